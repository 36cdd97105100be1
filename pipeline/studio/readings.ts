// What the studio shows of a table's rows.
import { entry, unique } from "../../lib/collections";
import type { Tally } from "../../lib/model/quality";
import { literal } from "../../lib/sql-text";
import type { ColumnView, Reading, SetAside, TableView } from "../../lib/studio/state";
import { countedOnce } from "../batches/counted";
import { leftOutSql } from "../bronze/left-out";
import { storedColumn } from "../edit/fields";
import { countRows } from "../engines/engine";
import { columnList, tableSql } from "../engines/sql";
import { quarantineSql } from "../silver/quarantine";
import { rowCount } from "../tables/table";
import { addTallies } from "../tables/tally";
import type { Preview } from "./preview";

const ROWS_SHOWN = 8;
const SET_ASIDE_SHOWN = 50;
const MOST_VALUES = 1000;

/** `sql` has the columns of the quarantine. */
export async function setAside({ local }: Preview, sql: string, condition: string, tally?: Tally): Promise<SetAside> {
  const from = `(${sql}) WHERE ${condition}`;
  const rows = await local.rows(
    `SELECT file, "row", reason, record FROM ${from} ORDER BY file, "row" LIMIT ${SET_ASIDE_SHOWN}`,
  );
  return { tally: tally ?? { rows: await countRows(local, from), amounts: {} }, rows: rows as SetAside["rows"] };
}

export async function readingOf(preview: Preview, { name, columns, gold, filters }: TableView): Promise<Reading> {
  const { build, local } = preview;
  const { batches, outcomes } = countedOnce(entry(build.sources, name));
  const shown = columns.filter(({ isRead, type }) => isRead && type !== "secret").map((column) => column.name);
  const first = `SELECT ${columnList(shown)} FROM ${tableSql(`silver.${name}`)} ORDER BY _batch, _row LIMIT ${ROWS_SHOWN}`;
  const isOwn = `source = ${literal(name)}`;
  return {
    files: unique(batches.map(({ file }) => file)),
    rows: await local.rows(first),
    kept: outcomes.kept,
    repeated: addTallies(outcomes.duplicate, outcomes.superseded),
    filtered: filters.length > 0 ? rowCount(build.tables[`gold.${gold}`]) : undefined,
    leftOut: await setAside(preview, leftOutSql(build), isOwn),
    refused: await setAside(preview, quarantineSql(build), isOwn, outcomes.quarantined),
  };
}

/** The commonest first. */
export async function valuesOf({ local }: Preview, table: TableView, column: ColumnView): Promise<[string, number][]> {
  const { from, cell } = storedColumn(table, column);
  const rows = await local.rows(
    `SELECT ${cell} AS v, count(*) AS n FROM ${from} WHERE ${cell} IS NOT NULL GROUP BY 1 ORDER BY 2 DESC, 1 LIMIT ${MOST_VALUES}`,
  );
  return rows.map(({ v, n }) => [v as string, Number(n)]);
}
