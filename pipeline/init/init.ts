import fs from "node:fs";
import path from "node:path";
import { sentenceCase } from "../../lib/text";
import { builtInDomains, checkedDomainName, domainFolder } from "../domain/domain";
import { withSchemas } from "../domain/json-schemas";
import { readSettingsFile } from "../domain/settings";
import { settingsSchema } from "../domain/settings-schema";
import { type Workbench, withWorkbench } from "../engines/workbench";
import { suggest, UsageError } from "../errors";
import { listFiles, listFolder, writeAtomically } from "../files";
import { guessCurrency } from "./currency";
import { groupParts } from "./group-files";
import type { Guess } from "./guess";
import { learnConventions } from "./learn-conventions";
import { listGuesses } from "./list-guesses";
import { settleOverlaps } from "./overlaps";
import { planFacts } from "./plan";
import { type GuessLines, guessLines } from "./print-guesses";
import { profileTable, type TableProfile } from "./profile";
import { readParts } from "./read-files";
import { relate } from "./relate";
import { findSign } from "./signs";
import { domainYaml } from "./write-domain";
import { factSql, factYaml } from "./write-gold";
import { reportYaml } from "./write-report";

function checkTarget(folder: string): void {
  checkedDomainName(folder);
  const stats = fs.statSync(folder, { throwIfNoEntry: false });
  if (stats && (!stats.isDirectory() || listFolder(folder).length > 0))
    throw new UsageError(`${folder} is already there. Name a new or an empty folder; nothing is overwritten.`);
}

function writeDomain(folder: string, files: Record<string, string>): void {
  for (const [file, text] of Object.entries(withSchemas(files)))
    writeAtomically(path.join(folder, file), `${text.trimEnd()}\n`);
}

async function propose(
  bench: Workbench,
  title: string,
  data: string,
): Promise<{ files: Record<string, string>; guesses: Guess[] }> {
  const engine = bench.local;
  const settings = readSettingsFile(data)?.value ?? settingsSchema.parse({});
  const read = await readParts(bench, data, settings);
  const tables: TableProfile[] = [];
  for (const family of groupParts(read.parts)) tables.push(await profileTable(engine, family));
  await learnConventions(engine, tables);
  for (const table of tables) {
    await settleOverlaps(engine, table);
    await findSign(engine, table);
  }
  const entities = await relate(engine, tables);
  const facts = await planFacts(engine, entities);
  const { currency, guesses } = guessCurrency(entities, settings.currency);
  const gold = facts.flatMap((fact) => [
    [`gold/${fact.table}.sql`, factSql(fact)],
    [`gold/${fact.table}.yml`, factYaml(fact)],
  ]);
  return {
    files: {
      "domain.yml": domainYaml(title, currency, entities),
      "report.yml": reportYaml(facts),
      ...Object.fromEntries(gold),
    },
    guesses: [...guesses, ...listGuesses(entities, facts), ...read.guesses],
  };
}

/** Writes a domain that fits a folder of tables, and gives the guesses to check. */
export async function initFromData(folder: string, data: string): Promise<GuessLines> {
  checkTarget(folder);
  const title = sentenceCase(path.basename(path.resolve(folder)).replaceAll("-", " "));
  const { files, guesses } = await withWorkbench((bench) => propose(bench, title, data));
  writeDomain(folder, files);
  return guessLines(folder, guesses);
}

export function initFromBuiltIn(folder: string, name: string): void {
  if (!builtInDomains().includes(name))
    throw new UsageError(`"${name}" is not a built-in domain.${suggest(name, builtInDomains())}`);
  checkTarget(folder);
  const source = domainFolder(name);
  writeDomain(
    folder,
    Object.fromEntries(listFiles(source).map((file) => [file, fs.readFileSync(path.join(source, file), "utf8")])),
  );
}
