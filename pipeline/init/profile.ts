import { groupBy } from "../../lib/collections";
import { identifier } from "../../lib/sql-text";
import { slug } from "../../lib/text";
import type { Source } from "../domain/domain";
import { countRows, firstRow } from "../engines/engine";
import { AssayError } from "../errors";
import { listTables, type SourceFile } from "../sources/discover";
import { stemOf } from "../sources/file-names";
import { UNCALCULATED, UNCALCULATED_CURE } from "../sources/formats/workbook";
import { headerRules } from "../sources/header";
import { holdRawRows, type Workbench } from "../sources/raw-rows";
import { openFile, whileReading } from "../sources/read-file";
import { nullableSql, tidySql } from "../sources/values/cells";
import { type Guess, guessType, SECRET_HEADERS } from "./guess-type";

export interface ColumnProfile extends Guess {
  name: string;
  /** As the file spells it. */
  header: string;
  /** Empty unless it has only a few. */
  values: string[];
  /** Whether each of the table's files has it. */
  isEverywhere?: boolean;
  filled: number;
  distinct: number;
}

export interface TableProfile {
  name: string;
  /** What its files or sheets are called, without dates or part numbers. */
  fileName: string;
  rows: number;
  columns: ColumnProfile[];
  /** Its cleaned text, in the workbench. */
  held: string;
}

interface Heading {
  header: string;
  file: string;
  /** The currency that a workbook formats the column in. */
  formatMark?: string;
}

const MOST_VALUES_LISTED = 50;

/** A source with no known column, so that any header will do. */
const ANY_SOURCE: Source = {
  name: "",
  place: "",
  rulePlaces: {},
  files: [],
  optional: false,
  optional_with: [],
  key: [],
  quarantine: {},
  checks: [],
  columns: [],
};

/** A name that YAML, links and both engines' SQL accept. */
function safeName(text: string, fallback: string): string {
  const plain = slug(text.replace(/([a-z])([A-Z])/g, "$1_$2"))
    .replace(/[^a-z0-9]+/g, "_")
    .replace(/^_|_$/g, "");
  return /^[a-z]/.test(plain) ? plain : [fallback, plain].filter(Boolean).join("_");
}

export function freeName(wanted: string, taken: string[]): string {
  let name = wanted;
  for (let copy = 2; taken.includes(name); copy++) name = `${wanted}_${copy}`;
  return name;
}

/** `sales_2023.csv` and `sales_2024.csv` are one table. A workbook's only sheet goes by the workbook's name. */
function familyOf(table: SourceFile, all: SourceFile[]): string {
  const hasSiblings = all.some((other) => other !== table && other.path === table.path);
  const title = slug(hasSiblings ? (table.sheet as string) : stemOf(table.name.split("#")[0] as string));
  return title.replace(/^(\d+_)+|(_(q|part_?)?\d+)+$/g, "") || title;
}

/** Leaves out the words that every name starts with, and those that say nothing. */
function shortNames(families: string[]): string[] {
  const words = families.map((family) => family.split("_"));
  const sharers = (word?: string): string[][] => words.filter((list) => list[0] === word && list.length > 1);
  const isBrand = (word?: string): boolean => sharers(word).length > Math.max(2, 0.7 * families.length);
  const names: string[] = [];
  for (const list of words) {
    const short = list.slice(isBrand(list[0]) && list.length > 1 ? 1 : 0).join("_");
    names.push(freeName(safeName(short.replace(/_(dataset|data|export|table)$/, ""), "sheet"), names));
  }
  return names;
}

/** Reads a file as a build will, into `held`: one text column for each header. Gives what the file says of each. */
async function holdFile(bench: Workbench, file: SourceFile, held: string): Promise<Map<string, Heading>> {
  const rules = headerRules(ANY_SOURCE);
  const sheet = await openFile(bench, file, ANY_SOURCE, rules.score);
  const layout = await holdRawRows(bench, ANY_SOURCE, file.name, sheet, rules);
  const headers = new Map<string, Heading>();
  const cells = layout.flatMap((column, position) => {
    const header = sheet.header[position]?.trim();
    if (!column || !header || !slug(header)) return [];
    const name = freeName(safeName(header, "column"), [...headers.keys()]);
    headers.set(name, { header, file: file.name, formatMark: [...(sheet.currencyMarks?.[position] ?? [])][0] });
    return `${nullableSql(tidySql(identifier(column)), "label")} AS ${identifier(name)}`;
  });
  if (cells.length > 0) await bench.local.hold(held, `SELECT ${cells.join(", ")} FROM work.raw WHERE _error IS NULL`);
  return headers;
}

async function profileColumn(
  { local }: Workbench,
  held: string,
  name: string,
  { header, file, formatMark }: Heading,
): Promise<ColumnProfile> {
  const cell = identifier(name);
  const row = await firstRow(
    local,
    `SELECT count(${cell}) AS filled, count(DISTINCT ${cell}) AS kinds, bool_or(${cell} = '${UNCALCULATED}') AS uncalculated FROM ${held}`,
  );
  if (row.uncalculated === "true") throw new AssayError(`${file}, column "${header}": ${UNCALCULATED_CURE}`);
  const counts = { filled: Number(row.filled), distinct: Number(row.kinds) };
  const listed =
    counts.distinct > MOST_VALUES_LISTED
      ? []
      : await local.rows(`SELECT DISTINCT ${cell} AS v FROM ${held} WHERE ${cell} IS NOT NULL ORDER BY 1`);
  const guess: Guess = SECRET_HEADERS.test(name)
    ? { type: "secret" }
    : await guessType(local, held, name, { ...counts, formatMark });
  return { name, header, values: listed.map(({ v }) => v as string), ...counts, ...guess };
}

/** What each table of a folder holds. The tables stay in the workbench, for keys and relationships to be tried on. */
export async function profileFolder(bench: Workbench, folder: string): Promise<TableProfile[]> {
  const files = await listTables(folder);
  const families = [...groupBy(files, (file) => familyOf(file, files))];
  const names = shortNames(families.map(([family]) => family));
  const tables: TableProfile[] = [];
  for (const [index, [fileName, members]] of families.entries()) {
    const held = `work.table_${index}`;
    const headers = new Map<string, Heading>();
    const parts: { select: string; found: Map<string, Heading> }[] = [];
    for (const [part, file] of members.entries()) {
      const found = await whileReading(file, () => holdFile(bench, file, `${held}_${part}`));
      for (const [name, header] of found) headers.set(name, header);
      if (found.size > 0) parts.push({ select: `FROM ${held}_${part}`, found });
    }
    if (parts.length === 0) continue;
    await bench.local.view(held, parts.map(({ select }) => select).join(" UNION ALL BY NAME "));
    const rows = await countRows(bench.local, held);
    const columns: ColumnProfile[] = [];
    for (const [name, heading] of headers)
      columns.push({
        ...(await profileColumn(bench, held, name, heading)),
        isEverywhere: parts.every(({ found }) => found.has(name)),
      });
    if (rows > 0) tables.push({ name: names[index] as string, fileName, rows, columns, held });
  }
  if (tables.length === 0)
    throw new AssayError(`${folder} holds no table with rows. Assay reads CSV, XLSX, JSON and Parquet files.`);
  return tables;
}
