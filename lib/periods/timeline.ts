import { type DateRange, fineness, isEmptyRange, isTimeGrain, overlap, periodAround } from "../calendar";
import { entry } from "../collections";
import type { Catalog, Timeline } from "../model/manifest";
import { aggregatesOf, factsOf, fieldFor } from "../model/report";

type Dated = Pick<Catalog, "report" | "dates">;

/** How a measure lies in time. A ratio of two facts has the dates that both cover, and the coarser cadence. */
export function timelineOf({ report, dates }: Dated, measure: string): Timeline | undefined {
  const timelines = factsOf(report, [measure]).flatMap((fact) => dates[fact] ?? []);
  if (timelines.length < 2) return timelines[0];
  const covered = timelines.reduce<DateRange>(overlap, timelines[0] as Timeline);
  if (isEmptyRange(covered)) return undefined;
  const cadences = timelines.flatMap(({ cadence }) => cadence ?? []);
  const restated = timelines.flatMap((timeline) => Object.entries(timeline.restated ?? {}));
  const isInBoth = (name: string): boolean => timelines.every((timeline) => timeline.restated?.[name]?.spans);
  return {
    ...covered,
    hasStrays: timelines.some(({ hasStrays }) => hasStrays),
    cadence: cadences.toSorted((a, b) => fineness(a.grain) - fineness(b.grain))[0],
    restated: Object.fromEntries(restated.map(([name, how]) => [name, isInBoth(name) ? how : {}])),
  };
}

/** For comparing. A balance does not grow with the days, so its unfinished month is like any other. */
export function comparedTimeline(catalog: Dated, measure: string): Timeline | undefined {
  const timeline = timelineOf(catalog, measure);
  const isLevel = aggregatesOf(entry(catalog.report.measures, measure)).every(({ kind }) => kind === "last");
  return timeline?.cadence && isLevel
    ? { ...timeline, to: periodAround(timeline.to, timeline.cadence.grain).to }
    : timeline;
}

/** Whether a dimension tells a fact's rows apart by their date alone, as a month, a week or a season does. */
export function restatesDate({ report, dates }: Dated, fact: string, dimension: string): boolean {
  const { date } = entry(report.facts, fact);
  if (!date) return false;
  if (isTimeGrain(dimension) || fieldFor(report, fact, dimension) === date) return true;
  return Object.hasOwn(dates[fact]?.restated ?? {}, dimension);
}
