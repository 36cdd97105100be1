import { type DateRange, datesIn, isEmptyRange, isSameRange, overlap } from "../calendar";
import type { Timeline } from "../model/manifest";
import type { Selection } from "../selection";
import { narrowsDates } from "./comparison";
import { admitsDate } from "./selected-dates";

/** How much of a period the data and the selection leave. For a part, `range` runs from its first day to its last. */
export type Coverage = { kind: "whole" | "outside" | "unselected" } | { kind: "part"; range: DateRange };

function possibleDates(range: DateRange, { cadence }: Timeline): string[] {
  return cadence ? cadence.dates.filter((date) => range.from <= date && date <= range.to) : datesIn(range);
}

export function coverageOf(period: DateRange, timeline: Timeline, selection: Selection): Coverage {
  const covered = overlap(period, timeline);
  if (isEmptyRange(covered)) return { kind: "outside" };
  const dates = narrowsDates(selection, timeline) ? possibleDates(covered, timeline) : [];
  const kept = dates.filter((date) => admitsDate(selection, timeline, date));
  if (kept.length === dates.length)
    return isSameRange(covered, period) ? { kind: "whole" } : { kind: "part", range: covered };
  const [from, to] = [kept[0], kept.at(-1)];
  return from && to ? { kind: "part", range: { from, to } } : { kind: "unselected" };
}
