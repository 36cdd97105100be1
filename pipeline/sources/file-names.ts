import { slug } from "../../lib/text";
import type { Source } from "../domain/domain";

export type FileFormat = "delimited" | "workbook" | "parquet" | "json";

const FORMATS: [RegExp, FileFormat][] = [
  [/\.(csv|tsv|asc|txt)(\.gz)?$/i, "delimited"],
  [/\.xls[xm]$/i, "workbook"],
  [/\.parquet$/i, "parquet"],
  [/\.(json|jsonl|ndjson)(\.gz)?$/i, "json"],
];

/** Spreadsheets and archives that hold data in a form that is not read. */
export const UNSUPPORTED = /\.(xls|xlsb|ods|numbers|zip)$/i;

export function formatOf(name: string): FileFormat | undefined {
  return FORMATS.find(([extension]) => extension.test(name))?.[1];
}

/** Whether a batch is from a file or a sheet, and not from a topic or a database. */
export function isFileName(origin: string): boolean {
  return Boolean(formatOf(origin) ?? formatOf(origin.replace(/#.*/s, "")));
}

/** Hidden files, and the lock files that Office keeps beside an open document. */
export function isIgnored(name: string): boolean {
  return /^(\.|~\$)/.test(name);
}

export function stemOf(name: string): string {
  return name.replace(/\.\w+(\.gz)?$/i, "");
}

export interface NameMatch {
  source: Source;
  /** The source's name or alias that matched. */
  name: string;
  /** What follows it, such as `2024_01`. */
  rest: string;
}

/** The source whose name a file or sheet starts with; the longest name wins. The domain's name may come first. */
export function matchName(title: string, sources: Source[], domain: string): NameMatch | undefined {
  const whole = slug(title).replace(/(\p{L})(\d)/gu, "$1_$2");
  // Without the domain's name or a leading date first, so that bank_clients is clients even if "bank" is a name too.
  for (const text of [whole.replace(new RegExp(`^(${slug(domain)}_|\\d+_)+`), ""), whole]) {
    const matches = sources.flatMap((source) =>
      [source.name, ...source.files]
        .map((name) => slug(name).replace(/(\p{L})(\d)/gu, "$1_$2"))
        .filter((name) => `${text}_`.startsWith(`${name}_`))
        .map((name) => ({ source, name, rest: text.slice(name.length + 1) })),
    );
    if (matches.length > 0) return matches.sort((a, b) => b.name.length - a.name.length)[0];
  }
  return undefined;
}

export function matchesPattern(name: string, pattern: string): boolean {
  const escaped = pattern.normalize().replace(/[.+?^${}()|[\]\\]/g, "\\$&");
  return new RegExp(`^${escaped.replaceAll("*", ".*")}$`, "i").test(name.normalize());
}

const collator = new Intl.Collator("en", { numeric: true });

/** Later files win a key, so `_2` must come before `_10`, and the plain name before both. */
export function inLoadOrder(names: string[]): string[] {
  return names.toSorted((a, b) => collator.compare(stemOf(a), stemOf(b)) || collator.compare(a, b));
}
