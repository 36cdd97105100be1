import path from "node:path";
import { identifier, literal } from "../../lib/sql-text";
import { slug } from "../../lib/text";
import type { Source } from "../domain/domain";
import type { DuckDbEngine } from "../engines/duckdb";
import { firstRow } from "../engines/engine";
import { columnList } from "../engines/sql";
import { AssayError, messageOf } from "../errors";
import { remove } from "../files";
import type { Sheet } from "./formats/sheet";
import type { HeaderRules, Layout } from "./header";
import { spool } from "./spool";
import { findTotals } from "./totals";

export interface Workbench {
  local: DuckDbEngine;
  scratch: string;
}

function selectCells(layout: Layout, offset: number): string[] {
  return layout.flatMap((name, position) =>
    name ? `CAST(#${position + offset} AS VARCHAR) AS ${identifier(name)}` : [],
  );
}

/** Fills `work.cells`, and gives its layout and the SQL for `_row` and `_error`. */
async function holdCells(
  { local, scratch }: Workbench,
  name: string,
  sheet: Sheet,
  rules: HeaderRules,
): Promise<{ layout: Layout; origin: string }> {
  if (sheet.scan) {
    const layout = rules.layout(sheet.header, name);
    try {
      await local.hold("work.cells", `SELECT ${selectCells(layout, 1).join(", ")} FROM ${sheet.scan.sql}`);
      return { layout, origin: `rowid + ${sheet.scan.firstRow} AS _row, CAST(NULL AS VARCHAR) AS _error` };
    } catch (error) {
      if (/No space left|Out of Memory/.test(messageOf(error))) throw error;
      // The engine takes only well-formed files; line by line, a bad row can be set aside.
      if (!sheet.lines)
        throw new AssayError(`${name} could not be read: ${messageOf(error).split("\n")[0]}. Export it again.`);
    }
  }
  // A wrong header is reported before a long conversion, where the format has one.
  if (sheet.header.length > 0) rules.layout(sheet.header, name);
  const file = path.join(scratch, "spool.csv");
  const scan = await spool(sheet.lines?.() ?? [], sheet.header, rules.isSecret, file);
  const layout = rules.layout(sheet.header, name);
  await local.hold("work.cells", `SELECT ${selectCells(layout, 3).join(", ")}, _row, _error FROM ${scan}`);
  remove(file);
  return { layout, origin: "_row, _error" };
}

/**
 * Offers a sheet's rows of data as the view `work.raw`: text columns, `_row` and `_error`. Empty rows, repeated
 * headers, totals, and columns with neither name nor value are not data.
 */
export async function holdRawRows(
  bench: Workbench,
  source: Source,
  name: string,
  sheet: Sheet,
  rules: HeaderRules,
): Promise<Layout> {
  const { local } = bench;
  const held = await holdCells(bench, name, sheet, rules);
  const layout = [...held.layout];
  for (const [position, column] of layout.entries()) {
    if (!column || slug(sheet.header[position] ?? "")) continue;
    const { found } = await firstRow(
      local,
      `SELECT 1 AS found FROM work.cells WHERE trim(${identifier(column)}) NOT IN ('', '.') LIMIT 1`,
    );
    if (!found) layout[position] = undefined;
  }
  const columns = layout.filter((column) => column !== undefined);
  const select = `SELECT * FROM (SELECT ${columnList(columns)}, ${held.origin} FROM work.cells)`;
  const hasValue = `coalesce(${columns.map((column) => `CASE WHEN trim(${identifier(column)}) <> '' THEN true END`).join(", ")}, _error IS NOT NULL)`;
  const isHeader = layout.flatMap((column, position) =>
    column && sheet.header[position] ? `${identifier(column)} = ${literal(sheet.header[position])}` : [],
  );
  const filters = [hasValue, `(${isHeader.slice(0, 3).join(" AND ")}) IS NOT TRUE`];
  await local.view("work.raw", `${select} WHERE ${filters.join(" AND ")}`);

  const { rows: totals, grand } = sheet.isForPeople ? await findTotals(local, source, columns) : { rows: [] };
  sheet.total = grand;
  if (totals.length > 0) {
    const more = totals.length > 10 ? ` and ${totals.length - 10} more` : "";
    sheet.detected.push(`total in row ${totals.slice(0, 10).join(", ")}${more} left out`);
    await local.view("work.raw", `${select} WHERE ${filters.join(" AND ")} AND _row NOT IN (${totals.join(", ")})`);
  }
  return layout;
}
