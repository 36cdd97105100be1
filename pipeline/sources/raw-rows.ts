import path from "node:path";
import type { Row } from "../../lib/query/query";
import { identifier, literal } from "../../lib/sql-text";
import { slug } from "../../lib/text";
import type { Source } from "../domain/domain";
import type { DuckDbEngine } from "../engines/duckdb";
import { countRows, firstRow } from "../engines/engine";
import { columnList } from "../engines/sql";
import { AssayError, messageOf } from "../errors";
import { remove } from "../files";
import type { Sheet } from "./formats/sheet";
import type { HeaderRules, Layout } from "./header";
import { spool } from "./spool";

export interface Workbench {
  local: DuckDbEngine;
  scratch: string;
}

const TOTAL_LABEL = /^(grand_|sub_?|sous_)?(totals?|totaux|sum|somme|summe|gesamt)(_|$)/;
const LAST_ROWS_SEARCHED = 3;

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

/** A total is one of the last rows that starts with the word, or the last row if it holds only amounts. */
async function findTotalRows({ local }: Workbench, source: Source, columns: string[]): Promise<string[]> {
  const lastOf = (from: string): Promise<Row[]> =>
    local.rows(`FROM ${from} ORDER BY _row DESC LIMIT ${LAST_ROWS_SEARCHED}`);
  // Rows are numbered from one at least, so this bound skips nearly all of a long file, unless it ends in empty rows.
  const nearEnd = await lastOf(`work.raw WHERE _row > ${(await countRows(local, "work.cells")) - 1000}`);
  const last = nearEnd.length === LAST_ROWS_SEARCHED ? nearEnd : await lastOf("work.raw");
  const isAmount = (name: string): boolean =>
    source.columns.some((column) => column.name === name && column.type === "money");
  const totals = last.filter((row, index) => {
    const filled = columns.filter((name) => row[name]?.trim());
    const isLabelled =
      TOTAL_LABEL.test(slug(row[filled[0] ?? ""] ?? "")) &&
      filled.slice(1).every((name) => !/\p{L}{4}/u.test(row[name] ?? ""));
    return (
      filled.length > 0 && filled.length < columns.length && (isLabelled || (index === 0 && filled.every(isAmount)))
    );
  });
  return totals.map((row) => row._row as string);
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

  const totals = sheet.isForPeople ? await findTotalRows(bench, source, columns) : [];
  if (totals.length > 0) {
    sheet.detected.push(`total in row ${totals.join(", ")} left out`);
    await local.view("work.raw", `${select} WHERE ${filters.join(" AND ")} AND _row NOT IN (${totals.join(", ")})`);
  }
  return layout;
}
