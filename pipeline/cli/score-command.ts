import type { Command } from "commander";
import { domainArgument, outOption } from "./options";
import { formatOption, printRows, type RowFormat } from "./print-rows";

export function addScoreCommand(program: Command): void {
  program
    .command("score")
    .description("score new rows with the last build's model")
    .addArgument(domainArgument())
    .argument("<file>", "rows in the layout of the model's source")
    .addOption(outOption())
    .addOption(formatOption())
    .action(async (domain: string, file: string, { out, format }: { out: string; format: RowFormat }) => {
      const { scoreFile } = await import("../build/score-file");
      await scoreFile(domain, file, out, (id, batches) =>
        printRows({ names: [id, "score", "reasons"], batches }, format),
      );
    });
}
