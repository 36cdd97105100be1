import {
  BASES,
  type Comparison,
  compare,
  datesOf,
  during,
  hasTimeFilter,
  periodOfSelection,
} from "../analysis/comparison";
import { entry } from "../collections";
import type { Manifest } from "../model/manifest";
import { factsOf, type Visual } from "../model/report";
import { narrow } from "../selection";
import type { View } from "../view";
import { bytesFor } from "./cost";
import type { Query } from "./query";
import { optionOf } from "./visual-options";

export type Published = Pick<Manifest, "report" | "tables" | "dates">;

/** A trend is an extra, so it does not start a large download unless the reader asks for it. */
const MOST_EXTRA_BYTES = 3_000_000;

export interface CardPlan {
  totals: Query;
  /** By month, for the sparklines. */
  trend?: Query;
  comparison?: Comparison;
  /** The comparison's earlier and current period. */
  sides: Query[];
  /** Dated measures whose trend was left out for its cost. */
  deferred: string[];
}

function comparisonFor(
  manifest: Published,
  view: View,
  visual: Visual,
  period?: Comparison["current"],
): Comparison | undefined {
  const data = datesOf(manifest, visual.measures);
  const current = data && (period ?? periodOfSelection(view.selection, data));
  return (
    current && compare(current, data, BASES.find((basis) => basis === optionOf(view, visual, "compare")) ?? "previous")
  );
}

export function planCards(manifest: Published, visual: Visual, view: View): CardPlan {
  const { report } = manifest;
  const selection = narrow(view.selection, visual.filters);
  const totals: Query = { measures: visual.measures, by: [], selection };
  const comparison = comparisonFor(manifest, view, visual);
  const extras = (measures: string[]): Pick<CardPlan, "trend" | "sides"> => ({
    trend: { measures, by: ["month"], selection },
    sides: comparison
      ? [comparison.earlier, comparison.current].map((range) => ({
          measures,
          by: [],
          selection: during(selection, range),
        }))
      : [],
  });
  const dated = visual.measures.filter((name) =>
    factsOf(report, [name]).every((fact) => entry(report.facts, fact).date),
  );
  const isCheap = (measures: string[]): boolean => {
    const { trend, sides } = extras(measures);
    return (
      optionOf(view, visual, "trend") === "all" ||
      bytesFor(manifest, [trend as Query, ...sides], [totals]) <= MOST_EXTRA_BYTES
    );
  };
  const shown = dated.length === 0 || isCheap(dated) ? dated : dated.filter((name) => isCheap([name]));
  const deferred = dated.filter((name) => !shown.includes(name));
  if (shown.length === 0) return { totals, sides: [], deferred };
  const { trend, sides } = extras(shown);
  // When the selection is the whole current period, the cards' own figures are that side.
  const isSame = hasTimeFilter(selection) && !comparison?.isPartial;
  return {
    totals,
    trend,
    comparison,
    deferred,
    sides: sides.map((side, index) => (index === 1 && isSame ? totals : side)),
  };
}
