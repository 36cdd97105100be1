import { pipeline } from "node:stream/promises";
import type { DuckDBResult } from "@duckdb/node-api";
import { type Command, Option } from "commander";
import { domainName } from "../domain/domain";
import { AssayError, messageOf } from "../errors";
import { openLastBuild, runSelect } from "../warehouse/read-only";
import { cellText, csvChunks, isNumeric, jsonChunks } from "../warehouse/result-text";
import { warehouseOf } from "../warehouse/warehouse";
import { domainArgument, outOption, progress } from "./options";
import { textTable } from "./text-table";

const MAX_TABLE_ROWS = 10_000;

async function* tableChunks(result: DuckDBResult): AsyncGenerator<string> {
  const rows = [];
  for await (const chunk of result.yieldRows()) {
    rows.push(...chunk);
    if (rows.length > MAX_TABLE_ROWS) break;
  }
  const shown = rows.slice(0, MAX_TABLE_ROWS);
  const alignRight = result.columnNames().map((_, column) => shown.some((row) => isNumeric(row[column] ?? null)));
  yield `${textTable(
    result.columnNames(),
    shown.map((row) => row.map(cellText)),
    alignRight,
  )}\n`;
  if (rows.length > shown.length)
    progress(`Only the first ${MAX_TABLE_ROWS} rows are shown. --format csv gives them all.`);
}

const WRITERS = { table: tableChunks, csv: csvChunks, json: jsonChunks };

export function addSqlCommand(program: Command): void {
  program
    .command("sql")
    .description("run a SELECT on the last good build")
    .addArgument(domainArgument())
    .argument("<query>", "reads gold tables by bare name, silver.<table>, bronze.<table> and quarantine")
    .addOption(outOption())
    .addOption(new Option("--format <format>", "how to print the rows").choices(Object.keys(WRITERS)).default("table"))
    .action(async (domain: string, query: string, options: { out: string; format: keyof typeof WRITERS }) => {
      const session = await openLastBuild(warehouseOf(options.out, domainName(domain)));
      try {
        await pipeline(WRITERS[options.format](await runSelect(session, query)), process.stdout, { end: false });
      } catch (error) {
        // `| head` closes the pipe early, and that is no fault.
        if ((error as NodeJS.ErrnoException).code !== "EPIPE") throw new AssayError(messageOf(error));
      } finally {
        await session.close();
      }
    });
}
