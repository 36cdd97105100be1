import { addMonths, type DateRange, isEmptyRange, isSameRange, overlap, periodAround, TIME_GRAINS } from "../calendar";
import type { Span, Timeline } from "../model/manifest";
import { admits, filterOn, type Selection, without } from "../selection";
import { BASES, type Basis, pairOf, pairOfSpans, type RangePair } from "./earlier-range";
import { calendarRange, hasCalendarFilter, restatingFilters, wholePeriods } from "./selected-dates";

/** The one unbroken range of dates that a selection means. */
export interface Period extends DateRange {
  /** Set when it is a run of members of a dimension such as the week. */
  run?: { spans: Span[]; first: number; last: number };
}

export interface Comparison extends RangePair {
  /** The selection's other filters, over the earlier and over the current dates. */
  sides: [Selection, Selection];
}

/** Why nothing can be compared. */
export type Obstacle = "no period" | "nothing earlier";

export function narrowsDates(selection: Selection, timeline: Timeline): boolean {
  return hasCalendarFilter(selection) || restatingFilters(selection, timeline).length > 0;
}

function runOf(selection: Selection, timeline: Timeline, dimension: string): Period | undefined {
  const spans = timeline.restated?.[dimension]?.spans ?? [];
  const kept = spans.map(({ member }) => admits(filterOn(selection, dimension), member));
  const [first, last] = [kept.indexOf(true), kept.lastIndexOf(true)];
  const [from, to] = [spans[first]?.from, spans[last]?.to];
  if (!from || !to || kept.slice(first, last).includes(false)) return undefined;
  return { from, to, run: { spans, first, last } };
}

/** A selection's period, whichever dimensions narrowed the dates. If none did, the latest month of the data. */
export function periodOfSelection(selection: Selection, timeline: Timeline): Period | undefined {
  const { cadence } = timeline;
  if (!narrowsDates(selection, timeline)) return periodAround(timeline.to, cadence?.grain ?? "month");
  const { isUnbroken, ...calendar } = calendarRange(selection, timeline);
  const runs = restatingFilters(selection, timeline).map((name) => runOf(selection, timeline, name));
  if (!isUnbroken || runs.includes(undefined)) return undefined;
  const ranges = [...(hasCalendarFilter(selection) ? [calendar] : []), ...runs] as Period[];
  const shared = ranges.reduce<DateRange>(overlap, ranges[0] as Period);
  if (isEmptyRange(shared)) return undefined;
  const period = ranges.find((range) => isSameRange(range, shared)) ?? shared;
  if (!cadence || "run" in period) return period;
  const whole = wholePeriods(period, cadence);
  return isEmptyRange(whole) ? undefined : whole;
}

/** A selection without all that narrows its dates. */
export function undated(selection: Selection, timeline: Timeline): Selection {
  return { filters: without(selection, [...TIME_GRAINS, ...restatingFilters(selection, timeline)]).filters };
}

/** What a selection is compared with, like with like. Cards and explanations both ask here. */
export function comparisonOf(
  selection: Selection,
  timeline: Timeline,
  basis: Basis,
  period: Period | undefined = periodOfSelection(selection, timeline),
): Comparison | Obstacle {
  if (!period) return "no period";
  const { run } = period;
  const pair =
    run && basis === "previous" ? pairOfSpans(run.spans, run.first, run.last) : pairOf(period, timeline, basis);
  if (!pair) return "nothing earlier";
  const others = undated(selection, timeline);
  const during = ({ from, to }: DateRange): Selection => ({ ...others, from, to });
  return { ...pair, sides: [during(pair.earlier), during(pair.current)] };
}

/** The ranges that cards compare when no time, or one year, is chosen. The build prepares for them. */
export function usualRanges(timeline: Timeline): DateRange[] {
  const years = [timeline.to, addMonths(timeline.from, 12)].map((date) => periodAround(date, "year"));
  const periods = [periodOfSelection({ filters: {} }, timeline) ?? [], years].flat();
  return periods
    .flatMap((period) => BASES.flatMap((basis) => pairOf(period, timeline, basis) ?? []))
    .flatMap(({ current, earlier }) => [current, earlier])
    .filter(({ from, to }) => !(from.endsWith("-01-01") && to.endsWith("-12-31")));
}
