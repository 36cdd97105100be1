import { slug } from "../../lib/text";
import type { Source, SourceColumn } from "../domain/domain";
import { AssayError } from "../errors";

/** For each position in a file's header, its column in bronze. Undefined for what is not read. */
export type Layout = (string | undefined)[];

function squeeze(header: string): string {
  return slug(header).replaceAll("_", "");
}

/** Declared column by position. A column's own name wins over an alias, and an earlier alias over a later one. */
function matchColumns(source: Source, header: string[]): Map<number, SourceColumn> {
  const cells = header.map(squeeze);
  const matches = new Map<number, SourceColumn>();
  const claim = (column: SourceColumn, name: string): void => {
    const position = cells.findIndex((cell, index) => cell === squeeze(name) && !matches.has(index));
    if (position >= 0 && ![...matches.values()].includes(column)) matches.set(position, column);
  };
  for (const column of source.columns) claim(column, column.name);
  for (const column of source.columns) for (const alias of column.aliases) claim(column, alias);
  return matches;
}

export function layoutOf(source: Source, header: string[], file: string): Layout {
  const matches = matchColumns(source, header);
  const found = [...matches.values()].map(({ name }) => name);
  const missing = source.columns
    .filter(({ name, required }) => required && !found.includes(name))
    .map(({ name }) => `"${name}"`);
  if (source.require_one_of && !source.require_one_of.some((name) => found.includes(name))) {
    missing.push(source.require_one_of.map((name) => `"${name}"`).join(" or "));
  }
  if (missing.length > 0) {
    throw new AssayError(
      `${file} has no column ${missing.join(", and no column ")}. Found: ${header.join(", ")}. Rename the header in the file.`,
    );
  }
  return header.map((cell, position) => matches.get(position)?.name ?? (slug(cell) || `column_${position + 1}`));
}
