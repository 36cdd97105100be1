import { groupBy } from "../collections";
import type { Row } from "../model/query";
import type { Visual } from "../model/report";
import type { Value } from "../selection";

export interface PivotLine {
  /**
   * The members that it is for; shorter for a subtotal, and empty for the total and for the rest.
   */
  path: Value[];
  kind: "members" | "rest" | "total";
  /** By column member, with the line's own total under undefined. */
  cells: Map<Value | undefined, Row>;
}

/** `answers` holds the answer without the column dimension and then, if there is one, with it. */
function linesAt(
  { by, across }: Visual,
  depth: number,
  [totals = [], spread = []]: Row[][],
  kind: PivotLine["kind"],
): PivotLine[] {
  const lines = new Map<string, PivotLine>();
  const lineOf = (row: Row): PivotLine => {
    const path = by.slice(0, depth).map((name) => row[name] ?? null);
    const line = lines.get(JSON.stringify(path)) ?? { path, kind, cells: new Map() };
    lines.set(JSON.stringify(path), line);
    return line;
  };
  for (const row of totals) lineOf(row).cells.set(undefined, row);
  for (const row of spread) lineOf(row).cells.set(row[across ?? ""] ?? null, row);
  return [...lines.values()];
}

/**
 * Each subtotal stands above its rows. `order` puts the members of one level in their place. A line
 * may have no figure of its own: a closed account has a balance in its months, and none at the end.
 */
export function pivotLines(
  visual: Visual,
  answers: Record<"body" | "rest" | "total", Row[][]>,
  order: (depth: number, members: Value[]) => Value[],
): PivotLine[] {
  const perLevel = visual.across ? 2 : 1;
  const all = visual.by.flatMap((_, index) =>
    linesAt(
      visual,
      index + 1,
      answers.body.slice(index * perLevel, (index + 1) * perLevel),
      "members",
    ),
  );
  const under = (path: Value[], lines: PivotLine[]): PivotLine[] => {
    const depth = path.length;
    const byMember = groupBy(
      lines.filter((line) => line.path.length > depth),
      (line) => JSON.stringify(line.path[depth]),
    );
    if (byMember.size === 0) return [];
    const members = [...byMember.values()].map(([line]) => line?.path[depth] ?? null);
    return order(depth, members).flatMap((member) => {
      const below = byMember.get(JSON.stringify(member)) ?? [];
      const own = below.find((line) => line.path.length === depth + 1);
      const line: PivotLine = own ?? { path: [...path, member], kind: "members", cells: new Map() };
      return [line, ...under(line.path, below)];
    });
  };
  const ends = [
    ...linesAt(visual, 0, answers.rest, "rest"),
    ...linesAt(visual, 0, answers.total, "total"),
  ];
  return [...under([], all), ...ends];
}
