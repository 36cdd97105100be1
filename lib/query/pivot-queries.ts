import type { Visual } from "../model/report";
import { narrow, type Selection, type Value } from "../selection";
import type { Query } from "./query";

/** A pivot shows at most this many cells at its finest level, and says so. */
export const MOST_PIVOT_CELLS = 5000;

/** One query for every level of subtotal, because a subtotal is never the sum of the rows under it. */
export function pivotLevels({ measures, by, across }: Visual, selection: Selection, depths: number[]): Query[] {
  return depths.flatMap((depth) =>
    [[], ...(across ? [[across]] : [])].map((columns) => ({
      measures,
      by: [...by.slice(0, depth), ...columns],
      selection,
      limit: MOST_PIVOT_CELLS,
    })),
  );
}

/** The first rows' members by the first measure, for a top N. */
export function topQuery({ measures, by, limit }: Visual, selection: Selection): Query[] {
  return limit && by.length > 0
    ? [{ measures: measures.slice(0, 1), by: by.slice(0, 1), selection, sort: `-${measures[0]}`, limit }]
    : [];
}

/** The pivot's body and, under a top N, "Others": everything that is not in the top, at its own level. */
export function pivotBody(
  visual: Visual,
  selection: Selection,
  top: Value[] | undefined,
): { body: Query[]; others: Query[] } {
  const depths = visual.by.map((_, index) => index + 1);
  const first = visual.by[0] ?? "";
  if (!top) return { body: pivotLevels(visual, selection, depths), others: [] };
  return {
    body: pivotLevels(visual, narrow(selection, { [first]: { include: top, exclude: [] } }), depths),
    others: pivotLevels(visual, narrow(selection, { [first]: { include: [], exclude: top } }), [0]),
  };
}
