import { numberOf, type Query, ROW_COUNT, type Row, sortedBy } from "../model/query";
import { narrow, narrowTo, type Selection, type Value } from "../selection";

/** This many rows past a limit are fetched too, to see whether it cuts through a tie. */
const LOOKAHEAD = 50;

/** A limit keeps the largest members, unless the visual is sorted otherwise. */
export function limited(query: Query, limit: number | undefined): Query {
  return limit
    ? { ...query, sort: query.sort ?? `-${query.measures[0]}`, limit: limit + LOOKAHEAD }
    : query;
}

export interface Cut {
  kept: Row[];
  /** How many members are left out. */
  hidden: number;
  /** Those of them that have the same value as the last one kept. */
  tie?: { measure: string; value: string; count: number; mayBeMore: boolean };
}

/**
 * What a limit keeps of the answer to a `limited` query. `chosen` rows are kept wherever they rank.
 */
export function cutOf(query: Query, rows: Row[], chosen: Row[] = []): Cut {
  if (!query.limit) return { kept: rows, hidden: 0 };
  const limit = query.limit - LOOKAHEAD;
  const dimension = query.by[0] as string;
  const isIn = (list: Row[], row: Row): boolean =>
    list.some((other) => other[dimension] === row[dimension]);
  const first = rows.slice(0, limit);
  const kept = [...first, ...chosen.filter((row) => !isIn(first, row))];
  const all = Number(rows[0]?.[ROW_COUNT] ?? 0);
  const cut = { kept, hidden: Math.max(0, all - kept.length) };

  const measure = query.measures.find((name) => name === sortedBy(query.sort));
  const value = measure && first.at(-1)?.[measure];
  if (!measure || !value) return cut;
  // Equal averages may differ in their last digits.
  const isTied = (row: Row | undefined): boolean =>
    numberOf(row, measure)?.toPrecision(13) === Number(value).toPrecision(13);
  const count = rows.filter((row) => isTied(row) && !isIn(kept, row)).length;
  const mayBeMore = rows.length < all && isTied(rows.at(-1));
  return count > 0 ? { ...cut, tie: { measure, value, count, mayBeMore } } : cut;
}

export function membersOf(rows: Row[], dimension: string): Value[] {
  return rows.map((row) => row[dimension] ?? null);
}

/**
 * All that a cut leaves out. It is asked for at its own level, since few measures can be had by
 * subtracting.
 */
export function restSelection(
  { selection, by: [dimension = ""] }: Query,
  { kept }: Cut,
): Selection {
  return narrow(selection, { [dimension]: { include: [], exclude: membersOf(kept, dimension) } });
}

/** All that a cut keeps. */
export function keptSelection(
  { selection, by: [dimension = ""] }: Query,
  { kept, hidden }: Cut,
): Selection {
  return hidden > 0 ? narrowTo(selection, dimension, membersOf(kept, dimension)) : selection;
}
