import {
  type DateRange,
  datesIn,
  fineness,
  isEmptyRange,
  overlap,
  periodAround,
} from "../calendar";
import { entry } from "../collections";
import type { Catalog, Timeline } from "../model/manifest";
import { aggregatesOf, factOf, factsOf, fieldFor } from "../model/report";
import type { Selection } from "../selection";
import { admitsDate, wholePeriodsCounted } from "./selected-dates";

type Dated = Pick<Catalog, "report" | "dates">;

/** Two facts that share this much of their dates cover the same time. */
const LIKE_COVER = 0.95;

/**
 * How a measure lies in time. A ratio of two facts has the dates that both cover, and the coarser
 * cadence.
 */
export function timelineOf({ report, dates }: Dated, measure: string): Timeline | undefined {
  const timelines = factsOf(report, [measure]).flatMap((fact) => dates[fact] ?? []);
  if (timelines.length < 2) return timelines[0];
  const covered = timelines.reduce<DateRange>(overlap, timelines[0] as Timeline);
  if (isEmptyRange(covered)) return undefined;
  const cadences = timelines.flatMap(({ cadence }) => cadence ?? []);
  const restated = timelines.flatMap((timeline) => Object.entries(timeline.restated ?? {}));
  const isInBoth = (name: string): boolean =>
    timelines.every((timeline) => timeline.restated?.[name]?.spans);
  return {
    ...covered,
    hasStrays: timelines.some(({ hasStrays }) => hasStrays),
    cadence: cadences.toSorted((a, b) => fineness(a.grain) - fineness(b.grain))[0],
    restated: Object.fromEntries(restated.map(([name, how]) => [name, isInBoth(name) ? how : {}])),
  };
}

/**
 * For a ratio of two facts: whether a selection takes whole periods of one, and other days of the
 * other.
 */
export function dividesUnlikePeriods(
  catalog: Dated,
  measure: string,
  selection: Selection,
): boolean {
  const timelines = factsOf(catalog.report, [measure]).flatMap((fact) => catalog.dates[fact] ?? []);
  const taken = timelines.map((timeline) =>
    JSON.stringify(wholePeriodsCounted(selection, timeline)),
  );
  return new Set(taken).size > 1;
}

/**
 * For a ratio of two facts: the selected dates that both cover, if one has clearly more than those.
 */
export function datesBothFactsCover(
  catalog: Dated,
  measure: string,
  selection: Selection,
): DateRange | undefined {
  const timelines = factsOf(catalog.report, [measure]).flatMap((fact) => catalog.dates[fact] ?? []);
  if (timelines.length < 2) return undefined;
  const [one = [], other = []] = timelines.map((timeline) =>
    datesIn(timeline).filter((date) => admitsDate(selection, timeline, date)),
  );
  const inOther = new Set(other);
  const shared = one.filter((date) => inOther.has(date));
  const [from, to] = [shared[0], shared.at(-1)];
  return from && to && shared.length < LIKE_COVER * Math.max(one.length, other.length)
    ? { from, to }
    : undefined;
}

/**
 * For comparing. A balance does not grow with the days, so its unfinished month is like any other.
 */
export function comparedTimeline(catalog: Dated, measure: string): Timeline | undefined {
  const timeline = timelineOf(catalog, measure);
  const isLevel = aggregatesOf(entry(catalog.report.measures, measure)).every(
    ({ kind }) => kind === "last",
  );
  return timeline?.cadence && isLevel
    ? { ...timeline, to: periodAround(timeline.to, timeline.cadence.grain).to }
    : timeline;
}

/**
 * Whether a dimension tells a fact's rows apart by their date alone, as a month, a week or a season
 * does.
 */
export function restatesDate({ report, dates }: Dated, fact: string, dimension: string): boolean {
  const { date } = factOf(report, fact);
  if (!date) return false;
  if (fieldFor(report, fact, dimension) === date) return true;
  return Object.hasOwn(dates[fact]?.restated ?? {}, dimension);
}
