import { isTimeGrain, periodsBetween } from "../../lib/calendar";
import type { Visual } from "../../lib/model/report";
import type { Row } from "../../lib/query/query";
import { admits, filterOn, pick, type Value } from "../../lib/selection";
import type { ReportState } from "../state/report-context";

/** One bar, segment or place. */
export interface Mark {
  value: Value;
  text: string;
  /** Absent for a period without rows. */
  row?: Row;
  /** Left out by the filter on the chart's own dimension. */
  isDimmed: boolean;
}

export const DIMMED_OPACITY = 0.25;

export function dimensionOf(visual: Visual): string {
  return visual.by[0] as string;
}

/** A chart's marks in order: time without gaps, else as sorted, else as the dimension lists its members. */
export function marksOf({ manifest, format, view }: ReportState, visual: Visual, rows: Row[]): Mark[] {
  const dimension = dimensionOf(visual);
  const byValue = new Map(rows.map((row) => [row[dimension] ?? null, row]));
  let values = [...byValue.keys()];
  const dated = values.filter((value) => value !== null);
  if (!visual.sort && isTimeGrain(dimension) && dated.length > 0) {
    values = [
      ...periodsBetween(dated[0] as string, dated.at(-1) as string, dimension),
      ...(byValue.has(null) ? [null] : []),
    ];
  } else if (!visual.sort) {
    values = manifest.members[dimension]?.map(({ value }) => value).filter((value) => byValue.has(value)) ?? values;
  }
  const filter = filterOn(view.selection, dimension);
  return values.map((value) => ({
    value,
    text: format.member(value, dimension),
    row: byValue.get(value),
    isDimmed: !admits(filter, value),
  }));
}

export function pickMark({ view, select }: ReportState, visual: Visual, mark: Mark | undefined): void {
  if (mark?.row) select(pick(view.selection, dimensionOf(visual), mark.value));
}

export function numberOf(row: Row | undefined, measure: string): number | null {
  const text = row?.[measure] ?? null;
  return text === null ? null : Number(text);
}
