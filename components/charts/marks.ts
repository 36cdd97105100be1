import { isTimeGrain, periodsBetween } from "../../lib/calendar";
import { entry } from "../../lib/collections";
import type { Manifest } from "../../lib/model/manifest";
import type { Visual } from "../../lib/model/report";
import type { Row } from "../../lib/query/query";
import { HIGHLIGHT } from "../../lib/query/visual-options";
import { admits, filterOn, pick, toggle, type Value } from "../../lib/selection";
import type { ReportState } from "../state/report-context";

/** One bar, segment or place. */
export interface Mark {
  value: Value;
  text: string;
  /** Absent for a period without rows. */
  row?: Row;
  /** Its figures without the highlighted filter, when there is one. */
  whole?: Row;
  /** Left out by the filter on the chart's own dimension. */
  isDimmed: boolean;
}

export const DIMMED_OPACITY = 0.25;

export function dimensionOf(visual: Visual): string {
  return visual.by[0] as string;
}

const MOST_BINS = 500;

/** The given bins, in order, with the empty ones between them. */
function binsBetween(bins: string[], width: number): string[] {
  const first = Number(bins[0]);
  const count = Math.round((Number(bins.at(-1)) - first) / width) + 1;
  if (count > MOST_BINS) return bins;
  return Array.from(
    { length: count },
    (_, index) =>
      bins.find((bin) => Math.round((Number(bin) - first) / width) === index) ?? String(first + index * width),
  );
}

export function inMemberOrder({ members }: Manifest, dimension: string, values: Value[]): Value[] {
  const present = new Set(values);
  return members[dimension]?.map(({ value }) => value).filter((value) => present.has(value)) ?? [...present];
}

/** A chart's marks in order: time without gaps, else as sorted, else as the dimension lists its members. */
export function marksOf({ manifest, format, view }: ReportState, visual: Visual, rows: Row[]): Mark[] {
  const dimension = dimensionOf(visual);
  const byValue = new Map(rows.map((row) => [row[dimension] ?? null, row]));
  let values = [...byValue.keys()];
  const dated = values.filter((value) => value !== null);
  const { bin } = entry(manifest.report.dimensions, dimension);
  const blank = byValue.has(null) ? [null] : [];
  const isSorted = visual.sort !== undefined || visual.type === "ranking";
  if (!isSorted && isTimeGrain(dimension) && dated.length > 0) {
    values = [...periodsBetween(dated[0] as string, dated.at(-1) as string, dimension), ...blank];
  } else if (!isSorted && bin && dated.length > 0) {
    values = [...binsBetween(dated, bin), ...blank];
  } else if (!isSorted) {
    values = inMemberOrder(manifest, dimension, values);
  }
  const filter = filterOn(view.selection, dimension);
  return values.map((value) => ({
    value,
    text: format.member(value, dimension),
    row: byValue.get(value),
    isDimmed: !admits(filter, value),
  }));
}

/** `more` is the chart's second answer: a ranking's chosen members, or the whole behind a highlighted part. */
export function chartMarks(state: ReportState, visual: Visual, rows: Row[], more: Row[] | undefined): Mark[] {
  if (visual.type === "ranking" || !more) return marksOf(state, visual, [...rows, ...(more ?? [])]);
  const dimension = dimensionOf(visual);
  const parts = new Map(rows.map((row) => [row[dimension] ?? null, row]));
  return marksOf(state, visual, more).map((mark) => ({ ...mark, whole: mark.row, row: parts.get(mark.value) }));
}

export type Modifiers = Pick<MouseEvent, "ctrlKey" | "metaKey" | "shiftKey" | "altKey">;

/** A click chooses a member alone; with Ctrl or Cmd it adds it, and with Alt it excludes it. */
export function pickValue(
  { view, show }: ReportState,
  dimension: string,
  value: Value,
  { ctrlKey, metaKey, shiftKey, altKey }: Modifiers,
): void {
  const { selection, options } = view;
  const next = altKey
    ? toggle(selection, dimension, value, "exclude")
    : (ctrlKey || metaKey || shiftKey ? toggle : pick)(selection, dimension, value);
  show({ selection: next, options: altKey ? options : { ...options, [HIGHLIGHT]: dimension } });
}

export function pickMark(state: ReportState, visual: Visual, mark: Mark | undefined, modifiers: Modifiers): void {
  if (mark?.row || mark?.whole) pickValue(state, dimensionOf(visual), mark.value, modifiers);
}

export function numberOf(row: Row | undefined, measure: string): number | null {
  const text = row?.[measure] ?? null;
  return text === null ? null : Number(text);
}
