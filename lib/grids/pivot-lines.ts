import type { Visual } from "../model/report";
import type { Row } from "../query/query";
import type { Value } from "../selection";

export interface PivotLine {
  /** The members that it is for; shorter for a subtotal, and empty for the total and for the rest. */
  path: Value[];
  kind: "members" | "rest" | "total";
  /** By column member, with the line's own total under undefined. */
  cells: Map<Value | undefined, Row>;
}

/** `levels` holds, for each depth, the answer without the column dimension and then, if there is one, with it. */
function linesAt(
  { by, across }: Visual,
  depth: number,
  [totals = [], spread = []]: Row[][],
  kind: PivotLine["kind"],
): PivotLine[] {
  const keyOf = (row: Row): string => JSON.stringify(by.slice(0, depth).map((name) => row[name]));
  const lines = new Map(
    totals.map((row) => [
      keyOf(row),
      {
        path: by.slice(0, depth).map((name) => row[name] ?? null),
        kind,
        cells: new Map<Value | undefined, Row>([[undefined, row]]),
      },
    ]),
  );
  for (const row of spread) lines.get(keyOf(row))?.cells.set(row[across ?? ""] ?? null, row);
  return [...lines.values()];
}

/** Each subtotal stands above its rows. `order` puts the members of one level in their place. */
export function pivotLines(
  visual: Visual,
  answers: Record<"body" | "rest" | "total", Row[][]>,
  order: (depth: number, members: Value[]) => Value[],
): PivotLine[] {
  const perLevel = visual.across ? 2 : 1;
  const levels = visual.by.map((_, index) =>
    linesAt(visual, index + 1, answers.body.slice(index * perLevel, (index + 1) * perLevel), "members"),
  );
  const under = (path: Value[]): PivotLine[] => {
    if (path.length === levels.length) return [];
    const children = (levels[path.length] ?? []).filter((line) =>
      path.every((member, index) => line.path[index] === member),
    );
    const byMember = new Map(children.map((line) => [line.path.at(-1) ?? null, line]));
    return order(path.length, [...byMember.keys()]).flatMap((member) => [
      byMember.get(member) as PivotLine,
      ...under([...path, member]),
    ]);
  };
  return [...under([]), ...linesAt(visual, 0, answers.rest, "rest"), ...linesAt(visual, 0, answers.total, "total")];
}
