import type { Command } from "commander";
import { openLastBuild, runSelect } from "../access/read-only";
import { domainName } from "../domain/domain";
import { warehouseOf } from "../warehouse/warehouse";
import { domainArgument, outOption } from "./options";
import { formatOption, printRows, type RowFormat } from "./print-rows";

export function addSqlCommand(program: Command): void {
  program
    .command("sql")
    .description("run a SELECT on the last good build")
    .addArgument(domainArgument())
    .argument("<query>", "reads gold tables by bare name, silver.<table>, bronze.<table> and quarantine")
    .addOption(outOption())
    .addOption(formatOption())
    .action(async (domain: string, query: string, { out, format }: { out: string; format: RowFormat }) => {
      const session = await openLastBuild(warehouseOf(out, domainName(domain)));
      try {
        await printRows(await runSelect(session, query), format);
      } finally {
        await session.close();
      }
    });
}
