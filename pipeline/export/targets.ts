// What differs between PostgreSQL and MySQL when tables are written to them.
import { literal } from "../../lib/sql-text";
import type { Cells } from "../sources/databases/dialect";

export type Run = (sql: string) => Promise<Cells[]>;

/** A table that is filled under a name of its own. All names here are quoted. */
export interface Staged {
  name: string;
  staging: string;
  /** Free for the table that it replaces. */
  retired: string;
  /** Of what it holds, as the table's comment. */
  mark: string;
  existing?: "same columns" | "other columns";
}

export interface Target {
  setUp(lockSeconds: number): string[];
  /** For each DuckDB type that has another name there. */
  types: Record<string, string>;
  /** The comment of a table, or no row if there is none of that name. */
  commentOf(table: string): string;
  createOptions(mark: string): string;
  /** Readers see all the old tables, or all the new. */
  swap(run: Run, tables: Staged[]): Promise<void>;
}

export const POSTGRES_TARGET: Target = {
  setUp: (seconds) => [
    "SET standard_conforming_strings = on",
    "SET client_encoding = 'UTF8'",
    `SET lock_timeout = '${seconds}s'`,
  ],
  types: {
    VARCHAR: "TEXT",
    DOUBLE: "DOUBLE PRECISION",
    FLOAT: "REAL",
    TINYINT: "SMALLINT",
    HUGEINT: "DECIMAL(39,0)",
  },
  commentOf: (table) =>
    `SELECT obj_description(oid, 'pg_class') FROM pg_class WHERE oid = to_regclass(quote_ident(${literal(table)}))`,
  createOptions: () => "",
  async swap(run, tables) {
    await run("BEGIN");
    for (const { name, staging, mark, existing } of tables) {
      // Filled in place where it can be, so that its grants, its indexes and the views on it stay.
      const statements =
        existing === "same columns"
          ? [
              `DELETE FROM ${name}`,
              `INSERT INTO ${name} SELECT * FROM ${staging}`,
              `DROP TABLE ${staging}`,
            ]
          : [`DROP TABLE IF EXISTS ${name}`, `ALTER TABLE ${staging} RENAME TO ${name}`];
      for (const sql of [...statements, `COMMENT ON TABLE ${name} IS ${literal(mark)}`])
        await run(sql);
    }
    await run("COMMIT");
  },
};

export const MYSQL_TARGET: Target = {
  setUp: (seconds) => [
    "SET NAMES utf8mb4",
    "SET SESSION sql_mode = 'STRICT_ALL_TABLES,NO_BACKSLASH_ESCAPES'",
    `SET SESSION lock_wait_timeout = ${seconds}`,
  ],
  types: { VARCHAR: "LONGTEXT", TIMESTAMP: "DATETIME(6)", HUGEINT: "DECIMAL(39,0)" },
  commentOf: (table) =>
    `SELECT table_comment FROM information_schema.tables WHERE table_schema = database() AND table_name = ${literal(table)}`,
  createOptions: (mark) => ` CHARACTER SET utf8mb4 COLLATE utf8mb4_bin COMMENT ${literal(mark)}`,
  async swap(run, tables) {
    const retired = tables.map((table) => table.retired).join(", ");
    const moves = tables.flatMap((table) => [
      ...(table.existing ? [`${table.name} TO ${table.retired}`] : []),
      `${table.staging} TO ${table.name}`,
    ]);
    await run(`DROP TABLE IF EXISTS ${retired}`);
    await run(`RENAME TABLE ${moves.join(", ")}`);
    await run(`DROP TABLE IF EXISTS ${retired}`);
  },
};
