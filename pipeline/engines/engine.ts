import type { Row } from "../../lib/query/query";

export interface Column {
  name: string;
  /** The SQL type, as DuckDB spells it. */
  type: string;
}

export interface DataFile {
  /** Relative to the domain's warehouse folder. */
  path: string;
  bytes: number;
  rows: number;
}

/** A table is a list of Parquet files that never change. A column that a file lacks reads as null. */
export interface Table {
  columns: Column[];
  files: DataFile[];
}

/**
 * What the silver, gold and check stages need from an engine. Their SQL is the common subset of DuckDB and
 * Spark plus the functions in `macros.ts`, and names tables as `<schema>.<table>`.
 */
export interface Engine {
  /** A small result, with every value as text. */
  rows(sql: string): Promise<Row[]>;
  columns(sql: string): Promise<Column[]>;
  attach(name: string, table: Table): Promise<void>;
  view(name: string, sql: string): Promise<void>;
  /** Computes a result once and keeps it until `release` or the end of the build. */
  hold(name: string, sql: string): Promise<void>;
  release(name: string): Promise<void>;
  /** Writes a result as new files whose paths start with the stem. An empty result gives no file. */
  write(sql: string, stem: string): Promise<Table>;
  /** The table with the rows of `source` in place of those with the same key. The old files stay as they are. */
  merge(target: Table, source: string, key: string[], stem: string): Promise<Table>;
  close(): Promise<void>;
}

export const SCHEMAS = ["bronze", "left_out", "silver", "gold", "refused", "keys", "timeline", "work"] as const;

export function rowCount(table: Table | undefined): number {
  return table?.files.reduce((total, file) => total + file.rows, 0) ?? 0;
}

export function hasColumn(columns: readonly Column[], name: string): boolean {
  return columns.some((column) => column.name === name);
}

export async function firstRow(engine: Pick<Engine, "rows">, sql: string): Promise<Row> {
  return (await engine.rows(sql))[0] ?? {};
}

export async function countRows(engine: Pick<Engine, "rows">, from: string): Promise<number> {
  return Number((await firstRow(engine, `SELECT count(*) AS n FROM ${from}`)).n);
}
