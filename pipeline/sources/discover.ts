import fs from "node:fs";
import path from "node:path";
import { slug } from "../../lib/text";
import type { Domain } from "../domain/domain";
import { AssayError } from "../errors";
import { listFolder } from "../files";
import {
  type FileFormat,
  formatOf,
  inLoadOrder,
  isIgnored,
  matchesPattern,
  matchName,
  type NameMatch,
  stemOf,
  UNSUPPORTED,
} from "./file-names";
import { sheetNames } from "./formats/workbook";
import { isRemote, SETTINGS_FILES, type Settings } from "./settings";

/** A file, or one sheet of a workbook. */
export interface SourceFile {
  /** `clients.csv` or `bank.xlsx#Clients`. */
  name: string;
  path: string;
  format: FileFormat;
  sheet?: string;
}

export interface Assignment extends SourceFile, Pick<NameMatch, "source"> {
  /** The name or alias that it was found by. */
  foundAs: string;
  /** Its name does not prove what it holds, as with `client_notes.csv` or a workbook's second sheet: its header must. */
  isDoubtful: boolean;
}

export interface Discovery {
  assignments: Assignment[];
  unread: string[];
}

/** None for a file of an unknown kind, and one for each sheet of a workbook. */
export async function tablesIn(file: string): Promise<SourceFile[]> {
  const name = path.basename(file);
  const format = formatOf(name);
  if (format !== "workbook") return format ? [{ name, path: file, format }] : [];
  return (await sheetNames(file)).map((sheet) => ({ name: `${name}#${sheet}`, path: file, format, sheet }));
}

export async function listTables(folder: string): Promise<SourceFile[]> {
  if (!fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
    throw new AssayError(`${folder} is not a folder. Pass --data the folder that holds your files.`);
  }
  const tables: SourceFile[] = [];
  for (const name of inLoadOrder(listFolder(folder).filter((file) => !isIgnored(file)))) {
    if (fs.statSync(path.join(folder, name), { throwIfNoEntry: false })?.isFile())
      tables.push(...(await tablesIn(path.join(folder, name))));
  }
  return tables;
}

function assign(domain: Domain, settings: Settings, table: SourceFile, hasSiblings: boolean): Assignment | undefined {
  const fileName = path.basename(table.path);
  for (const source of domain.sources) {
    const patterns = settings.sources[source.name]?.file ?? [];
    const isNamed = (name: string | undefined): boolean =>
      patterns.some((pattern) => name !== undefined && matchesPattern(name, pattern));
    const isExact = [table.name, table.sheet].some(isNamed);
    if (isExact || isNamed(fileName))
      return { ...table, source, foundAs: source.name, isDoubtful: !isExact && hasSiblings };
  }
  const open = domain.sources.filter(({ name }) => !settings.sources[name]?.file && !isRemote(settings, name));
  const byFile = matchName(stemOf(fileName), open, domain.name);
  const bySheet = table.sheet === undefined ? undefined : matchName(table.sheet, open, domain.name);
  // In a statement, a sheet called "Account 123" holds the statement's rows, not accounts.
  const match = bySheet && (!byFile || (hasSiblings && bySheet.rest === "")) ? bySheet : byFile;
  if (!match) return undefined;
  const isDoubtful = /\p{L}/u.test(match.rest) || (match === byFile && hasSiblings);
  return { ...table, source: match.source, foundAs: match.name, isDoubtful };
}

function checkComplete(
  domain: Domain,
  settings: Settings,
  folder: string,
  { assignments }: Discovery,
  found: string[],
): void {
  const faults = domain.sources.flatMap((source) => {
    const patterns = settings.sources[source.name]?.file;
    const isExcused =
      source.optional ||
      isRemote(settings, source.name) ||
      assignments.some(({ foundAs }) => source.optional_with.map(slug).includes(foundAs));
    if ((isExcused && !patterns) || assignments.some((assignment) => assignment.source === source)) return [];
    return `No file for "${source.name}" in ${folder}: expected ${patterns?.join(" or ") ?? `${source.name}.csv`}.`;
  });
  if (faults.length === 0) return;
  throw new AssayError(
    `${faults.join("\n")}\nFound: ${found.join(", ") || "nothing"}.\n` +
      "Workbooks, Parquet and JSON will do as well. For another name, set sources.<source>.file in assay.yml.\n" +
      "Each load needs a file for every source, if only an unchanged one, unless domain.yml marks the source optional.",
  );
}

/** Which files and sheets of a folder feed which source, in the order that they load. */
export async function discover(domain: Domain, settings: Settings, folder: string): Promise<Discovery> {
  const tables = await listTables(folder);
  const names = listFolder(folder).filter((name) => !isIgnored(name) && !SETTINGS_FILES.includes(name));
  const assignments = tables.flatMap(
    (table) =>
      assign(
        domain,
        settings,
        table,
        tables.some((other) => other !== table && other.path === table.path),
      ) ?? [],
  );
  for (const name of names.filter((file) => UNSUPPORTED.test(file))) {
    const isAlsoReadable = tables.some((table) => stemOf(path.basename(table.path)) === stemOf(name));
    if (!isAlsoReadable && matchName(stemOf(name), domain.sources, domain.name) && !name.endsWith(".zip")) {
      throw new AssayError(`${name} is in a format that Assay does not read. Save it as .xlsx or .csv.`);
    }
  }
  const unassigned = tables
    .filter((table) => !assignments.some(({ name }) => name === table.name))
    .map(({ name }) => name);
  const others = names.filter((name) => UNSUPPORTED.test(name) || fs.statSync(path.join(folder, name)).isDirectory());
  const discovery = { assignments, unread: [...unassigned, ...others] };
  checkComplete(domain, settings, folder, discovery, [
    ...tables.map(({ name }) => name),
    ...names.filter((name) => !formatOf(name)),
  ]);
  return discovery;
}
