import type { Row } from "../../../lib/query/query";

/** One row, numbered as a spreadsheet would show it. */
export interface Line {
  row: number;
  cells: (string | undefined)[];
  /** Why its cells cannot be trusted to be in their columns. */
  error?: string;
}

/** One table of one file, on its way to bronze: either as SQL for the engine to scan, or as lines. */
export interface Sheet {
  /** JSON has no header of its own, so this may grow while the lines are read. */
  header: string[];
  /** What was detected, in words. */
  detected: string[];
  /** No one is there to answer a question, so a value in doubt is unreadable and does not stop the load. */
  mustGoOn?: boolean;
  /** Laid out to be read, so it may end in a total. */
  isForPeople?: boolean;
  /** Its own total row, once its rows have been read. */
  total?: Row;
  /** By header position: the currencies that its cells are formatted in, once its rows have been read. */
  currencyMarks?: Set<string>[];
  /** Whether numbers that the format stores as numbers arrive as `1234.5`, whatever convention its text has. */
  hasTypedCells?: boolean;
  /** Header positions that hold nothing but such numbers. */
  typedColumns?: number[];
  /** The day that a date serial counts from, if not Excel's usual one. */
  epoch?: string;
  /** A FROM clause with one column for each header cell, and the number of its first row. */
  scan?: { sql: string; firstRow: number };
  /** In batches, since a promise for each line would be slow. Used when there is no scan or the engine refuses it. */
  lines?(): AsyncIterable<Line[]>;
}

/** How many of a row's cells name a column of the source. */
export type HeaderScore = (cells: (string | undefined)[]) => number;

/** A title and notes may take this many rows above the header. */
export const HEADER_SEARCH_ROWS = 50;

/** The row that names the most columns; failing that, the first of the widest. */
export function findHeader(rows: Line[], score: HeaderScore): { line: Line; rank: number } | undefined {
  const ranked = rows.map((line) => ({
    line,
    rank: score(line.cells) + line.cells.filter((cell) => cell?.trim()).length / 1e6,
  }));
  const scored = ranked.some(({ rank }) => rank >= 1)
    ? ranked.map(({ line, rank }) => ({ line, rank: Math.floor(rank) }))
    : ranked;
  return scored.reduce<(typeof scored)[number] | undefined>(
    (best, next) => (next.rank > (best?.rank ?? 0) ? next : best),
    undefined,
  );
}

/** `1.234` from a typed cell must not be taken for a thousand and more, so it is given a fourth decimal. */
export function typedNumber(text: string): string {
  return /^-?[1-9]\d{0,2}\.\d{3}$/.test(text) ? `${text}0` : text;
}
