import { slug } from "../../lib/text";
import type { Source, SourceColumn } from "../domain/domain";
import { AssayError } from "../errors";
import type { HeaderScore } from "./formats/sheet";
import { LIMITS, pastLimit } from "./limits";

/** For each position in a file's header, its column in bronze. Undefined for a secret. */
export type Layout = (string | undefined)[];

/** Of two rows with one key, the later by this column wins, whichever arrived first. */
export const VERSION_COLUMN = "_ingestion_timestamp";
/** What bronze keeps of a message beside its values: its version, its partition and offset, and its text if it is malformed. */
export const MESSAGE_COLUMNS = [VERSION_COLUMN, "_message", "_text"];

export interface HeaderRules {
  /** Declared column by position. */
  match(header: string[]): Map<number, SourceColumn>;
  score: HeaderScore;
  isSecret(cell: string): boolean;
  /** Whether a header is plainly that of this source, and not of a file that happens to share its name. */
  fits(header: string[]): boolean;
  layout(header: string[], file: string): Layout;
}

/** What is left of a header when case, spacing and accents do not count. */
export function squeeze(header: string | undefined): string {
  return slug(header?.slice(0, 200) ?? "").replaceAll("_", "");
}

/** `renames` is the column -> header map of `assay.yml`. */
export function headerRules(source: Source, renames: Record<string, string> = {}): HeaderRules {
  // In order of precedence: the user's names, the columns' own, then their aliases.
  const spellings = [
    ...source.columns.flatMap((column) => (renames[column.name] ? { column, text: renames[column.name] } : [])),
    ...source.columns.map((column) => ({ column, text: column.name })),
    ...source.columns.flatMap((column) => column.aliases.map((text) => ({ column, text }))),
  ].map(({ column, text }) => ({ column, text: squeeze(text) }));

  function match(given: (string | undefined)[]): Map<number, SourceColumn> {
    // A topic's `_text` is not a declared column called `text`.
    const isTopic = MESSAGE_COLUMNS.every((name) => given.includes(name));
    const header = isTopic ? given.map((cell = "") => (MESSAGE_COLUMNS.includes(cell) ? undefined : cell)) : given;
    const cells = header.slice(0, LIMITS.columns).map(squeeze);
    // "Deposit (EUR)" is the deposit, unless another header is so without its brackets.
    const bare = header
      .slice(0, LIMITS.columns)
      .map((cell) => squeeze(cell?.replace(/\s*[([](\p{Sc}|[A-Z]{3})[)\]]\s*$/u, "")));
    const matches = new Map<number, SourceColumn>();
    const taken = new Set<SourceColumn>();
    for (const texts of [cells, bare]) {
      for (const { column, text } of spellings) {
        const position = taken.has(column)
          ? -1
          : texts.findIndex((cell, index) => cell === text && !matches.has(index));
        if (position < 0) continue;
        matches.set(position, column);
        taken.add(column);
      }
    }
    return matches;
  }

  function missingFrom(matches: Map<number, SourceColumn>): string[][] {
    const found = [...matches.values()].map(({ name }) => name);
    const needed = source.columns.filter(({ name, required }) => required || renames[name]).map(({ name }) => [name]);
    return [...needed, ...(source.require_one_of ? [source.require_one_of] : [])].filter(
      (names) => !names.some((name) => found.includes(name)),
    );
  }

  const isSecret = (cell: string): boolean =>
    spellings.some(({ column, text }) => column.type === "secret" && squeeze(cell).includes(text));

  return {
    match,
    isSecret,
    score: (cells) => match(cells).size,
    fits(header) {
      const matches = match(header);
      return missingFrom(matches).length === 0 && matches.size >= Math.min(3, source.columns.length);
    },
    layout(header, file) {
      if (header.length > LIMITS.columns) throw pastLimit(file, "columns");
      const matches = match(header);
      const missing = missingFrom(matches);
      if (missing.length > 0) {
        const wanted = missing.map((names) => names.map((name) => `"${renames[name] ?? name}"`).join(" or "));
        // If the file has no header, these cells are data, and may hold a card number.
        const found =
          header
            .filter(Boolean)
            .join(", ")
            .replace(/\d{9,}/g, "…")
            .slice(0, 1000) || "nothing";
        throw new AssayError(
          `${file} has no column ${wanted.join(", and no column ")}. Found: ${found}.\n` +
            `Rename the header, or give yours in assay.yml as sources.${source.name}.columns.${missing[0]?.[0]}.`,
        );
      }
      const taken = new Set(
        source.columns.flatMap(({ name, type }) => (type === "country" ? [name, `${name}_code`] : name)),
      );
      return header.map((cell, position) => {
        const declared = matches.get(position);
        if (declared) return declared.type === "secret" ? undefined : declared.name;
        if (isSecret(cell)) return undefined;
        if (MESSAGE_COLUMNS.includes(cell)) return cell;
        if ([...matches.keys()].some((other) => squeeze(header[other]) === squeeze(cell))) {
          throw new AssayError(`${file} has two columns called "${cell}". Rename or remove the one that is not meant.`);
        }
        const base = slug(cell).slice(0, 100) || `column_${position + 1}`;
        let name = base;
        for (let copy = 2; taken.has(name); copy++) name = `${base}_${copy}`;
        taken.add(name);
        return name;
      });
    },
  };
}
