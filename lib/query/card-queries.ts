import {
  BASES,
  type Comparison,
  compare,
  datesOf,
  during,
  hasTimeFilter,
  periodOfSelection,
} from "../analysis/comparison";
import type { DateRange } from "../calendar";
import { entry, groupBy } from "../collections";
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

/** Cards whose data covers the same dates, and so can be compared over the same periods. */
export interface ComparedCards {
  measures: string[];
  comparison: Comparison;
  /** The earlier and the current period. */
  sides: [Query, Query];
}

export interface CardPlan {
  totals: Query;
  /** By month, for the sparklines. */
  trend?: Query;
  compared: ComparedCards[];
  /** Dated measures whose trend was left out for its cost. */
  deferred: string[];
}

/** Each measure goes by its own dates: past the end of its data, it would seem to have fallen to nothing. */
function comparedCards(
  manifest: Published,
  visual: Visual,
  view: View,
  totals: Query,
  measures: string[],
): ComparedCards[] {
  const basis = BASES.find((candidate) => candidate === optionOf(view, visual, "compare")) ?? "previous";
  const comparisons = measures.flatMap((name) => {
    const data = datesOf(manifest, name);
    const period = data && periodOfSelection(view.selection, data);
    const comparison = period && compare(period, data, basis);
    return comparison ? { name, comparison } : [];
  });
  return [...groupBy(comparisons, ({ comparison }) => JSON.stringify(comparison)).values()].map((alike) => {
    const { comparison } = alike[0] as (typeof alike)[number];
    const names = alike.map(({ name }) => name);
    const over = (range: DateRange): Query => ({ measures: names, by: [], selection: during(totals.selection, range) });
    // When the selection is the whole current period, the cards' own figures are that side.
    const isSame = hasTimeFilter(totals.selection) && !comparison.isPartial;
    return {
      measures: names,
      comparison,
      sides: [over(comparison.earlier), isSame ? totals : over(comparison.current)],
    };
  });
}

/** The totals, the trend if there is one, and then two sides for each comparison. */
export function cardQueries({ totals, trend, compared }: Omit<CardPlan, "deferred">): Query[] {
  return [totals, ...(trend ? [trend] : []), ...compared.flatMap(({ sides }) => sides)];
}

export function planCards(manifest: Published, visual: Visual, view: View): CardPlan {
  const { report } = manifest;
  const selection = narrow(view.selection, visual.filters);
  const totals: Query = { measures: visual.measures, by: [], selection };
  const planFor = (measures: string[]): Omit<CardPlan, "deferred"> => ({
    totals,
    trend: measures.length > 0 ? { measures, by: ["month"], selection } : undefined,
    compared: comparedCards(manifest, visual, view, totals, measures),
  });
  const dated = visual.measures.filter((name) =>
    factsOf(report, [name]).every((fact) => entry(report.facts, fact).date),
  );
  const isCheap = (measures: string[]): boolean =>
    optionOf(view, visual, "trend") === "all" ||
    bytesFor(manifest, cardQueries(planFor(measures)).slice(1), [totals]) <= MOST_EXTRA_BYTES;
  const shown = isCheap(dated) ? dated : dated.filter((name) => isCheap([name]));
  return { ...planFor(shown), deferred: dated.filter((name) => !shown.includes(name)) };
}
