import type { Row } from "../../lib/query/query";
import { identifier, literal } from "../../lib/sql-text";
import { slug } from "../../lib/text";
import type { Source } from "../domain/domain";
import { countRows, type Engine, firstRow } from "../engines/engine";
import { nullableSql, parseSql, tidySql } from "./values/cells";
import type { Conventions } from "./values/conventions";

const TOTAL_LABEL = /^(grand_|sub_?|sous_)?(totals?|totaux|sum|somme|summe|gesamt)(_|$)/;
/** Within a table, a label must be plainer than at its end. Excel writes "North Total". */
const SUBTOTAL_LABEL = String.raw`(?i)^\s*((sub|sous)[- ]?total\b.*|(.+ )?total\s*:?\s*)$`;
const WORD_OR_DATE = String.raw`\pL{4}|\d[-/.]\d+[-/.]\d+$`;
const LAST_ROWS_SEARCHED = 4;
const MOST_SUBTOTALS = 10_000;

export interface Totals {
  /** The numbers of the rows that are not data. */
  rows: string[];
  /** The last total, unless subtotals make it uncertain what that covers. */
  grand?: Row;
}

/** Rows that are at least half empty, and hold such a label and otherwise only numbers. */
async function findSubtotals(engine: Engine, columns: string[]): Promise<Row[]> {
  const cells = columns.map(identifier);
  const filled = cells.map((cell) => `CAST(coalesce(${cell} <> '', false) AS INTEGER)`).join(" + ");
  const sparse = `SELECT * FROM work.raw WHERE _error IS NULL AND ${filled} BETWEEN 2 AND ${columns.length / 2}`;
  // One call for all cells, since the pattern is slow to compile.
  const wordsAndDates = `list_filter([${cells.join(", ")}], lambda cell: regexp_matches(cell, ${literal(WORD_OR_DATE)}))`;
  return engine.rows(
    `WITH sparse AS MATERIALIZED (${sparse}) FROM sparse
     WHERE regex_contains(coalesce(${cells.map((cell) => `nullif(${cell}, '')`).join(", ")}), ${literal(SUBTOTAL_LABEL)})
       AND len(${wordsAndDates}) = 1 ORDER BY _row LIMIT ${MOST_SUBTOTALS}`,
  );
}

/**
 * A total is one of the last rows that starts with the word, or the last row if it holds only amounts. A lone
 * note below it is no data either.
 */
export async function findTotals(engine: Engine, source: Source, columns: string[]): Promise<Totals> {
  const lastOf = (from: string): Promise<Row[]> =>
    engine.rows(`FROM ${from} ORDER BY _row DESC LIMIT ${LAST_ROWS_SEARCHED}`);
  // Rows are numbered from one at least, so this bound skips nearly all of a long file, unless it ends in empty rows.
  const nearEnd = await lastOf(`work.raw WHERE _row > ${(await countRows(engine, "work.cells")) - 1000}`);
  const last = nearEnd.length === LAST_ROWS_SEARCHED ? nearEnd : await lastOf("work.raw");
  const isAmount = (name: string): boolean =>
    source.columns.some((column) => column.name === name && column.type === "money");
  const filledIn = (row: Row): string[] => columns.filter((name) => row[name]?.trim());
  const totals = last.filter((row, index) => {
    const filled = filledIn(row);
    const isLabelled =
      TOTAL_LABEL.test(slug(row[filled[0] ?? ""] ?? "")) &&
      filled.slice(1).every((name) => !/\p{L}{4}/u.test(row[name] ?? ""));
    return (
      filled.length > 0 && filled.length < columns.length && (isLabelled || (index === 0 && filled.every(isAmount)))
    );
  });
  const [grand] = totals;
  const notes = last.slice(0, grand ? last.indexOf(grand) : 0).filter((row) => filledIn(row).length === 1);
  const subtotals = columns.length >= 4 ? await findSubtotals(engine, columns) : [];
  const rows = [...new Set([...subtotals, ...totals, ...notes].map((row) => row._row as string))];
  const isWhole =
    rows.length - notes.length === 1 || /^(grand|totals?$)/.test(slug(grand?.[filledIn(grand)[0] ?? ""] ?? ""));
  return { rows: rows.sort((a, b) => Number(a) - Number(b)), grand: isWhole ? grand : undefined };
}

/** Where a file's own total is not the sum of the rows of `work.raw`, in words. */
export async function totalMismatches(
  engine: Engine,
  source: Source,
  total: Row,
  conventions: Conventions,
): Promise<string[]> {
  const mismatches: string[] = [];
  for (const column of source.columns.filter(({ name, type }) => type === "money" && total[name])) {
    const sumOf = (cell: string): string =>
      `(SELECT sum(${parseSql("cell", column, { decimal: ".", ...conventions[column.name] }, 4)})
        FROM (SELECT ${nullableSql("tidy", "money")} AS cell FROM (SELECT ${tidySql("text")} AS tidy FROM (${cell}))))`;
    const { stated, added } = await firstRow(
      engine,
      `SELECT CAST(round(stated, 2) AS DECIMAL(38,2)) AS stated, CAST(round(added, 2) AS DECIMAL(38,2)) AS added FROM (SELECT
         ${sumOf(`SELECT ${literal(total[column.name] as string)} AS text`)} AS stated,
         ${sumOf(`SELECT ${identifier(column.name)} AS text FROM work.raw`)} AS added)`,
    );
    if (stated && added && stated !== added)
      mismatches.push(`gives a total of ${stated} for ${column.name}, but its rows add up to ${added}`);
  }
  return mismatches;
}
