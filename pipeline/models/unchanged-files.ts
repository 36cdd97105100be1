import path from "node:path";
import type { DuckDbEngine } from "../engines/duckdb";
import { FILE_COLUMN, parquetSql, rowHashSql } from "../engines/sql";
import { type DataFile, monthsOf, onlyMonths, rowCount, type Table } from "../tables/table";

/** Gives each file that an engine has just written the digest of its rows. */
async function withDigests(local: DuckDbEngine, table: Table): Promise<DataFile[]> {
  const paths = table.files.map((file) => file.path).filter((file) => path.isAbsolute(file));
  if (paths.length === 0) return table.files;
  const rows = await local.rows(
    `SELECT ${FILE_COLUMN} AS file, sum(${rowHashSql(table.columns)}) AS digest
     FROM ${parquetSql(paths, { withFile: true })} GROUP BY 1`,
  );
  const digests = new Map(rows.map(({ file, digest }) => [path.resolve(file as string), digest as string]));
  return table.files.map((file) => ({ ...file, digest: digests.get(file.path) ?? file.digest }));
}

function digestOf(table: Table): string | undefined {
  if (table.files.some(({ digest }) => digest === undefined)) return undefined;
  return `${rowCount(table)} ${table.files.reduce((total, { digest = "0" }) => total + BigInt(digest), 0n)}`;
}

/**
 * A table that has been computed again, with its earlier files for each month whose rows came out the same. What is
 * made from those months then has nothing to do, and other tools see no change.
 */
export async function keepUnchangedFiles(local: DuckDbEngine, written: Table, previous?: Table): Promise<DataFile[]> {
  const table = { ...written, files: await withDigests(local, written) };
  const shapeOf = ({ columns, partitionedBy }: Table): string => JSON.stringify([columns, partitionedBy]);
  const isComparable = previous && shapeOf(previous) === shapeOf(table);
  return monthsOf(table).flatMap((month) => {
    const now = onlyMonths(table, [month]);
    const before = isComparable ? onlyMonths(previous, [month]) : now;
    return digestOf(before) === digestOf(now) ? before.files : now.files;
  });
}
