import { unique } from "../../../lib/collections";
import { identifier, literal } from "../../../lib/sql-text";
import { DELETION, storedName } from "../../batches/batch";
import { generatedKeyOf, identityColumns } from "../../domain/domain";
import { countRows, defineTable } from "../../engines/engine";
import { columnList, sameValues } from "../../engines/sql";
import { MESSAGE_KEY_COLUMN, VERSION_COLUMN } from "../../reading/header";
import type { TextRows } from "../../reading/read-rows";
import { hasColumn } from "../../tables/table";
import type { ServerReader } from "../arrival";

const IS_TOMBSTONE = `_error IS NOT DISTINCT FROM ${literal(DELETION)}`;

/**
 * Partitions are read one after another. This numbers their messages by time, and keeps the order
 * within each.
 */
function interleavedSql(from: string): string {
  const reached = `max(CAST(${VERSION_COLUMN} AS TIMESTAMP)) OVER (PARTITION BY split_part(_message, ':', 1) ORDER BY _row)`;
  const isPastTombstone = `bool_or(${IS_TOMBSTONE}) OVER (PARTITION BY split_part(_message, ':', 1) ORDER BY _row)`;
  return `SELECT * EXCLUDE (_reached, _is_past) REPLACE (row_number() OVER (ORDER BY _reached NULLS FIRST, _is_past, _row) AS _row)
    FROM (SELECT *, ${reached} AS _reached, ${isPastTombstone} AS _is_past FROM ${from})`;
}

/** The rows that bronze has, with some declared columns under their present names. */
async function storedSql(
  { bench, bronze, batches }: ServerReader,
  names: string[],
): Promise<string> {
  const cells = names.map((name) => {
    const stored = unique([name, ...batches.map((batch) => storedName(batch, name))]);
    return `coalesce(${columnList(stored)}) AS ${identifier(name)}`;
  });
  const key = hasColumn(bronze.columns, MESSAGE_KEY_COLUMN) ? MESSAGE_KEY_COLUMN : "NULL";
  const rows = await defineTable(bench.local, bronze);
  return `SELECT ${cells.join(", ")}, ${key} AS ${MESSAGE_KEY_COLUMN}, 0 AS _row FROM ${rows} WHERE _error IS NULL`;
}

/**
 * Puts in place of each tombstone a deletion for every row that it takes away: those that came with
 * its key, which need not be the source's. A row that came without one is found by its own key.
 * Also counts the tombstones that found none.
 */
export async function resolveTombstones(
  reader: ServerReader,
  rows: TextRows,
): Promise<{ rows: TextRows; unmatched: number }> {
  const { bench, source } = reader;
  const { local } = bench;
  if ((await countRows(local, `${rows.from} WHERE ${IS_TOMBSTONE}`)) === 0)
    return { rows, unmatched: 0 };

  const messages = await local.hold(interleavedSql(rows.from));
  const isKeyless = Boolean(generatedKeyOf(source));
  const names = identityColumns(source);
  const earlier = `(${await storedSql(reader, names)}
    UNION ALL SELECT ${columnList(names)}, ${MESSAGE_KEY_COLUMN}, _row FROM ${messages} WHERE _error IS NULL)`;
  const found = (condition: string): string =>
    `SELECT ${isKeyless ? "" : "DISTINCT"} ${columnList(names, "r")}, t.${VERSION_COLUMN}, t._message, t._row, t._error
     FROM (FROM ${messages} WHERE ${IS_TOMBSTONE}) AS t JOIN ${earlier} AS r ON ${condition} AND r._row < t._row`;
  const byOwnKey = `r.${MESSAGE_KEY_COLUMN} IS NULL AND ${sameValues("r", "t", source.key)}`;
  const deletions = await local.hold(
    `${found(sameValues("r", "t", [MESSAGE_KEY_COLUMN]))} UNION ALL ${found(byOwnKey)}`,
  );
  const unmatched = await countRows(
    local,
    `${messages} ANTI JOIN ${deletions} USING (_row) WHERE ${IS_TOMBSTONE}`,
  );
  const from = `(FROM ${messages} WHERE NOT ${IS_TOMBSTONE} UNION ALL BY NAME FROM ${deletions})`;
  return { rows: { ...rows, from }, unmatched };
}
