import fs from "node:fs";
import path from "node:path";
import { literal, literalList } from "../../lib/sql-text";
import { flush } from "../files";
import { openSession, type Session } from "./duckdb-session";
import { type Column, type DataFile, type Engine, firstRow, SCHEMAS, type Table } from "./engine";
import { MACROS } from "./macros";
import { alignedColumns, columnList, sameValues, storedType, tableSql } from "./sql";

/** The default engine. Its session also does the work that is always local: reading files and publishing. */
export interface DuckDbEngine extends Engine {
  session: Session;
}

/** DuckDB reads `*`, `?` and `[` in a path as a pattern. */
export function exactPath(file: string): string {
  return file.replace(/[*?[]/g, "[$&]");
}

/** `root` is the folder that the tables' file paths start from. */
export async function openDuckDb(root: string, settings: Record<string, string> = {}): Promise<DuckDbEngine> {
  const session = await openSession(settings);
  for (const schema of SCHEMAS) await session.run(`CREATE SCHEMA ${schema}`);
  for (const [name, { parameters, duckdb }] of Object.entries(MACROS)) {
    await session.run(`CREATE MACRO ${name}(${parameters.join(", ")}) AS ${duckdb}`);
  }

  async function selectFrom(columns: Column[], files: DataFile[]): Promise<string> {
    if (files.length === 0) return `SELECT ${alignedColumns(columns, [])} WHERE false`;
    const paths = literalList(files.map((file) => exactPath(path.resolve(root, file.path))));
    const scan = `read_parquet([${paths}], union_by_name = true, hive_partitioning = false)`;
    return `SELECT ${alignedColumns(columns, await session.columns(`FROM ${scan}`))} FROM ${scan}`;
  }

  async function write(sql: string, stem: string): Promise<Table> {
    const found = await session.columns(sql);
    const columns = found.map(({ name, type }) => ({ name, type: storedType(type) }));
    const file = path.resolve(root, `${stem}.parquet`);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    const select = `SELECT ${alignedColumns(columns, found)} FROM (${sql}\n)`;
    const rows = Number((await firstRow(session, `COPY (${select}) TO ${literal(file)} (FORMAT parquet)`)).Count);
    if (rows === 0) {
      fs.rmSync(file);
      return { columns, files: [] };
    }
    flush(file);
    return { columns, files: [{ path: `${stem}.parquet`, bytes: fs.statSync(file).size, rows }] };
  }

  const view = (name: string, sql: string): Promise<void> =>
    session.run(`CREATE OR REPLACE VIEW ${tableSql(name)} AS ${sql}`);

  return {
    session,
    rows: session.rows,
    columns: session.columns,
    close: session.close,
    view,
    write,
    attach: async (name, table) => view(name, await selectFrom(table.columns, table.files)),
    hold: (name, sql) => session.run(`CREATE OR REPLACE TABLE ${tableSql(name)} AS ${sql}`),
    release: (name) => session.run(`DROP TABLE IF EXISTS ${tableSql(name)}`),
    async merge(target, source, key, stem) {
      const incoming = `SELECT * FROM ${tableSql(source)}`;
      const columns = await session.columns(incoming);
      const matching = `(SELECT ${columnList(key)} FROM ${tableSql(source)}) AS new ON ${sameValues("old", "new", key)}`;
      const untouched: DataFile[] = [];
      const touched: DataFile[] = [];
      for (const file of target.files) {
        const replaced = await session.rows(
          `SELECT 1 FROM (${await selectFrom(columns, [file])}) AS old SEMI JOIN ${matching} LIMIT 1`,
        );
        (replaced.length > 0 ? touched : untouched).push(file);
      }
      const survivors = `SELECT old.* FROM (${await selectFrom(columns, touched)}) AS old ANTI JOIN ${matching}`;
      const written = await write(touched.length > 0 ? `${survivors} UNION ALL ${incoming}` : incoming, stem);
      return { columns: written.columns, files: [...untouched, ...written.files] };
    },
  };
}
