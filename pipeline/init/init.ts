import fs from "node:fs";
import path from "node:path";
import { sentenceCase } from "../../lib/text";
import { withWorkbench } from "../build/throwaway";
import { builtInDomains, checkedDomainName, domainFolder } from "../domain/domain";
import { withSchemas } from "../domain/json-schemas";
import { suggest, UsageError } from "../errors";
import { listFiles, listFolder, writeAtomically } from "../files";
import { guessCurrency } from "./currency";
import { doubtsAbout } from "./doubts";
import { planFacts } from "./plan";
import { profileFolder } from "./profile";
import { reportYaml } from "./propose-report";
import { domainYaml, factSql, factYaml } from "./propose-sources";
import { relate } from "./relate";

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

/** Writes a domain that fits a folder of tables, and gives the guesses to check. */
export async function initFromData(folder: string, data: string): Promise<Record<string, string[]>> {
  checkTarget(folder);
  const entities = await withWorkbench(async (bench) => relate(bench.local, await profileFolder(bench, data)));
  const facts = planFacts(entities);
  const { currency, doubts } = guessCurrency(entities);
  writeDomain(folder, {
    "domain.yml": domainYaml(
      sentenceCase(path.basename(path.resolve(folder)).replaceAll("-", " ")),
      currency,
      entities,
    ),
    "report.yml": reportYaml(facts),
    ...Object.fromEntries(
      facts.flatMap((fact) => [
        [`gold/${fact.table}.sql`, factSql(fact)],
        [`gold/${fact.table}.yml`, factYaml(fact)],
      ]),
    ),
  });
  return doubtsAbout(entities, facts, doubts);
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
