import { type Command, Option } from "commander";
import { builtInDomains } from "../domain/domain";
import { UsageError } from "../errors";

function quoted(argument: string): string {
  return /^[\w./\\:-]+$/.test(argument) ? argument : `"${argument}"`;
}

function printGuesses(heading: string, lines: string[] = []): void {
  if (lines.length > 0) console.log(`${heading}\n${lines.map((line) => `  ${line}\n`).join("")}`);
}

export function addInitCommand(program: Command): void {
  program
    .command("init")
    .description("start a domain of your own")
    .argument("<folder>", "the folder to create")
    .option("--data <dir>", "propose a domain for the tables in this folder")
    .addOption(new Option("--from <domain>", "copy a built-in domain").conflicts("data"))
    .action(async (folder: string, { data, from }: { data?: string; from?: string }) => {
      const { initFromBuiltIn, initFromData } = await import("../init/init");
      if (from !== undefined) initFromBuiltIn(folder, from);
      else if (data === undefined)
        throw new UsageError("Pass --data DIR with your tables, or --from with a built-in domain.");
      const guesses = data === undefined ? undefined : await initFromData(folder, data);
      printGuesses("Check these guesses first, since each could change a figure:", guesses?.doubtful);
      printGuesses("Other guesses, each with the line that changes it:", guesses?.others);
      // A bare built-in name would mean the built-in domain.
      const domain = quoted(builtInDomains().includes(folder) ? `./${folder}` : folder);
      console.log(`Wrote ${folder}. Next: assay build ${domain}${data ? ` --data ${quoted(data)}` : ""}`);
    });
}
