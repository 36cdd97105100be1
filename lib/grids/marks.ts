import { isTimeGrain } from "../calendar";
import { entry } from "../collections";
import { inMemberOrder } from "../member-order";
import type { Row } from "../model/query";
import { type Dimension, isOrdered, type Visual } from "../model/report";
import type { ChartForm } from "../query/chart-queries";
import { admits, filterOn, type Value } from "../selection";
import type { Viewing } from "./grid";

/** One bar, point, segment or place. */
export interface Mark {
  value: Value;
  text: string;
  /** Absent for a period or a bin without rows. */
  row?: Row;
  /** Its figures without the highlighted filter, when there is one. */
  whole?: Row;
  /** Left out by the filter on the chart's own dimension. */
  isDimmed: boolean;
  /** Its share of the total. */
  share?: number | null;
  /** For a period without rows: the measures that it is known to have none of. */
  zeros?: string[];
  /** Why a period cannot be read like its neighbours. */
  caveat?: { kind: "partial" | "stray"; text: string };
  /** Stands for the empty time between a stray date and the others. */
  isBreak?: boolean;
}

const MOST_BINS = 500;

export function dimensionOf(visual: Visual): string {
  return visual.by[0] as string;
}

export function markOf(
  { format, view }: Viewing,
  dimension: string,
  value: Value,
  row?: Row,
): Mark {
  const isDimmed = !admits(filterOn(view.selection, dimension), value);
  return { value, text: format.member(value, dimension), row, isDimmed };
}

/**
 * Whether members stand in the dimension's own order. A limit picks the largest, but does not
 * shuffle dates.
 */
export function keepsOwnOrder(
  { sort, limit }: Visual,
  dimension: Dimension,
  form: ChartForm,
): boolean {
  if (sort !== undefined || form.ranks) return false;
  return !limit || form.isJoined || isOrdered(dimension);
}

/** The given bins, in order, with the empty ones between them. */
function binsBetween(bins: string[], width: number): string[] {
  const first = Number(bins[0]);
  const indexOf = (bin: string | undefined): number => Math.round((Number(bin) - first) / width);
  const count = indexOf(bins.at(-1)) + 1;
  if (count > MOST_BINS) return bins;
  const filled = new Map(bins.map((bin) => [indexOf(bin), bin]));
  return Array.from(
    { length: count },
    (_, index) => filled.get(index) ?? String(first + index * width),
  );
}

/** A year-to-date has a value until December, but a line that ran on flat would mislead. */
function withinData({ manifest }: Viewing, name: string, values: Value[]): Value[] {
  const periods = isTimeGrain(name) && manifest.members[name]?.flatMap(({ value }) => value ?? []);
  if (!periods) return values;
  const [first = "", last = ""] = [periods[0], periods.at(-1)];
  return values.filter((value) => value === null || (first <= value && value <= last));
}

/** A mark for each row, as sorted or else in the dimension's order. */
export function marksOf(
  viewing: Viewing,
  visual: Visual,
  rows: Row[],
  form: ChartForm = {},
): Mark[] {
  const name = dimensionOf(visual);
  const dimension = entry(viewing.manifest.report.dimensions, name);
  const byValue = new Map(rows.map((row) => [row[name] ?? null, row]));
  let values = [...byValue.keys()];
  if (keepsOwnOrder(visual, dimension, form)) {
    values = withinData(viewing, name, inMemberOrder(viewing.manifest, name, values));
    const bins = values.filter((value) => value !== null);
    if (dimension.bin && bins.length > 0 && !visual.limit)
      values = [...binsBetween(bins, dimension.bin), ...values.filter((value) => value === null)];
  }
  return values.map((value) => markOf(viewing, name, value, byValue.get(value)));
}
