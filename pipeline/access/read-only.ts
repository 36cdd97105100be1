import path from "node:path";
import { StatementType } from "@duckdb/node-api";
import { identifier, literal } from "../../lib/sql-text";
import { leftOutSql } from "../bronze/left-out";
import { openDuckDb } from "../engines/duckdb";
import type { Session } from "../engines/duckdb-session";
import { tableSql } from "../engines/sql";
import { AssayError, messageOf } from "../errors";
import { quarantineSql } from "../silver/quarantine";
import { attachTables } from "../warehouse/job";
import { requireBuild } from "../warehouse/records";
import type { Warehouse } from "../warehouse/warehouse";
import type { RowStream } from "./result-text";

/** The last good build: gold tables by bare name, `silver.<t>`, `bronze.<t>`, `quarantine` and `left_out`. */
export async function openLastBuild(warehouse: Warehouse): Promise<Session> {
  const build = await requireBuild(warehouse);
  const engine = await openDuckDb({ locate: warehouse.files.localPath });
  await attachTables(engine, build.tables).catch((error: unknown) => {
    throw new AssayError(`${messageOf(error).split("\n")[0]}\nA file may be damaged. Run "assay verify".`);
  });
  const { session } = engine;
  for (const name of Object.keys(build.tables).filter((table) => table.startsWith("gold."))) {
    await session.run(`CREATE VIEW ${identifier(name.replace("gold.", ""))} AS FROM ${tableSql(name)}`);
  }
  await session.run(`CREATE OR REPLACE VIEW quarantine AS ${quarantineSql(build)}`);
  // A gold table that a domain has called so keeps its name.
  await session.run(`CREATE VIEW IF NOT EXISTS left_out AS ${leftOutSql(build)}`);
  await session.run(`SET allowed_directories = [${literal(warehouse.files.localFolder + path.sep)}]`);
  await session.run("SET enable_external_access = false; SET lock_configuration = true");
  return session;
}

/** Runs one SELECT. DuckDB's own parser says what the text is, so no spelling gets round the rule. */
export async function runSelect({ connection }: Session, sql: string): Promise<RowStream> {
  const refusal = (error: unknown): AssayError =>
    new AssayError(messageOf(error).replace(/^Failed to extract statements: /, ""));
  try {
    if (!sql.replace(/[\s;]/g, "")) throw new AssayError("The query is empty.");
    const statements = await connection.extractStatements(sql);
    if (statements.count !== 1) throw new AssayError("Give one statement at a time.");
    const prepared = await statements.prepare(0).catch((error: unknown) => {
      // The tables are views, so a write fails before its kind is known.
      if (!/base table|not an? table/.test(messageOf(error))) throw error;
    });
    if (prepared?.statementType !== StatementType.SELECT)
      throw new AssayError("Only SELECT is allowed: the data is read-only.");
    const result = await prepared.stream();
    const batches = async function* (): RowStream["batches"] {
      try {
        yield* result.yieldRows();
      } catch (error) {
        throw refusal(error);
      }
    };
    return { names: result.deduplicatedColumnNames(), batches: batches() };
  } catch (error) {
    throw refusal(error);
  }
}
