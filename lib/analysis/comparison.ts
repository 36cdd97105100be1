import { addDays, addMonths, type DateRange, isTimeGrain, periodOf, periodRange, TIME_GRAINS } from "../calendar";
import type { Manifest } from "../model/manifest";
import { factsOf } from "../model/report";
import { type Selection, without } from "../selection";

export const BASES = ["previous", "last_year"] as const;
export type Basis = (typeof BASES)[number];

export interface Comparison {
  current: DateRange;
  earlier: DateRange;
  /** The data covers only part of a period, so both are cut to the same part. */
  isPartial: boolean;
}

/** The dates that a measure's data covers; for a ratio of two facts, those that both cover. */
export function datesOf({ report, dates }: Pick<Manifest, "report" | "dates">, measure: string): DateRange | undefined {
  const spans = factsOf(report, [measure]).flatMap((fact) => dates[fact] ?? []);
  const [from, to] = [
    spans
      .map((span) => span.from)
      .sort()
      .at(-1),
    spans.map((span) => span.to).sort()[0],
  ];
  return from && to && from <= to ? { from, to } : undefined;
}

export function hasTimeFilter({ filters, from, to }: Selection): boolean {
  return Boolean(from || to || Object.keys(filters).some(isTimeGrain));
}

/** The one unbroken range of dates that a selection means, if it means one. With no time filter, the latest month. */
export function periodOfSelection(selection: Selection, data: DateRange): DateRange | undefined {
  if (!hasTimeFilter(selection)) return periodRange(periodOf(data.to, "month"), "month");
  let { from = "", to = "9999" } = selection;
  for (const grain of TIME_GRAINS) {
    const { include = [], exclude = [] } = selection.filters[grain] ?? {};
    const ranges = include.toSorted().map((value) => periodRange(value ?? "", grain));
    const isUnbroken = ranges.every(
      (range, index) => range && (index === 0 || range.from === addDays(ranges[index - 1]?.to ?? range.to, 1)),
    );
    if (exclude.length > 0 || !isUnbroken) return undefined;
    [from, to] = [[from, ranges[0]?.from ?? ""].sort()[1] as string, [to, ranges.at(-1)?.to ?? to].sort()[0] as string];
  }
  const range = { from: from || data.from, to: to === "9999" ? data.to : to };
  return range.from <= range.to ? range : undefined;
}

function isMonthEnd(date: string): boolean {
  return addDays(date, 1).endsWith("-01");
}

/** Moves a date back or forth by the distance between a period and the one that it is compared with. */
function shifter({ from, to }: DateRange, basis: Basis): (date: string, direction: 1 | -1) => string {
  const monthNumber = (date: string): number => Number(date.slice(0, 4)) * 12 + Number(date.slice(5, 7));
  const months =
    basis === "last_year" ? 12 : from.endsWith("-01") && isMonthEnd(to) ? monthNumber(to) - monthNumber(from) + 1 : 0;
  const days = (Date.parse(to) - Date.parse(from)) / 86_400_000 + 1;
  return (date, direction) => {
    if (months === 0) return addDays(date, direction * days);
    return isMonthEnd(date)
      ? addDays(addMonths(addDays(date, 1), direction * months), -1)
      : addMonths(date, direction * months);
  };
}

/** Undefined when the data has nothing on one side. */
export function compare(period: DateRange, data: DateRange, basis: Basis): Comparison | undefined {
  const shift = shifter(period, basis);
  const [to = data.to] = [period.to, data.to].sort();
  const wholeStart = shift(period.from, -1);
  // Data that starts in a period's first month is taken to cover that month: a first row is seldom on the 1st.
  const isCutAtStart = wholeStart.slice(0, 7) < data.from.slice(0, 7);
  const earlier = { from: isCutAtStart ? `${data.from.slice(0, 7)}-01` : wholeStart, to: shift(to, -1) };
  const current = { from: isCutAtStart ? shift(earlier.from, 1) : period.from, to };
  if (current.from > current.to || earlier.from > earlier.to) return undefined;
  return { current, earlier, isPartial: isCutAtStart || to !== period.to };
}

/** A selection's other filters, over these dates. */
export function during(selection: Selection, range: DateRange): Selection {
  return { ...without(selection, TIME_GRAINS), ...range };
}

/** The ranges that cards compare when no time, or one year, is chosen. The build prepares for them. */
export function usualRanges(data: DateRange): DateRange[] {
  const years = [data.to, addMonths(data.from, 12)].map((date) => periodRange(date.slice(0, 4), "year"));
  const periods = [periodOfSelection({ filters: {} }, data), ...years].filter((period) => period !== undefined);
  const ranges = periods
    .flatMap((period) => BASES.flatMap((basis) => compare(period, data, basis) ?? []))
    .flatMap(({ current, earlier }) => [current, earlier]);
  const isYear = ({ from, to }: DateRange): boolean => from.endsWith("-01-01") && to.endsWith("-12-31");
  return [...new Map(ranges.filter((range) => !isYear(range)).map((range) => [range.from + range.to, range])).values()];
}
