import { isTimeGrain } from "../calendar";
import type { Visual } from "../model/report";
import { narrow, type Selection } from "../selection";
import type { View } from "../view";

/** The dimension whose filter came from a click on a chart, and so is highlighted in the others. */
export const HIGHLIGHT = "highlight.by";

export function optionOf(view: View, { id }: Pick<Visual, "id">, option: string): string | undefined {
  return view.options[`${id}.${option}`] || undefined;
}

/** The measure that a one-measure visual shows: the reader's choice, else the first. */
export function chosenMeasure(view: View, visual: Visual): string {
  const chosen = optionOf(view, visual, "measure");
  return visual.measures.find((name) => name === chosen) ?? (visual.measures[0] as string);
}

export function chosenSort(view: View, visual: Visual): string | undefined {
  const chosen = optionOf(view, visual, "sort");
  const isKnown = [...visual.by, ...visual.measures].includes(chosen?.replace(/^-/, "") ?? "");
  return isKnown ? chosen : visual.sort;
}

/** Whether the reader picks one of the visual's measures, instead of seeing them all. */
export function showsOneMeasure({ type }: Pick<Visual, "type">): boolean {
  return ["map", "matrix", "ranking", "ring"].includes(type);
}

export function shownMeasures(view: View, visual: Visual): string[] {
  return showsOneMeasure(visual) ? [chosenMeasure(view, visual)] : visual.measures;
}

export function isTimeChart({ type, by }: Visual): boolean {
  return (type === "bars" || type === "line") && isTimeGrain(by[0] ?? "");
}

/** A time chart at the grain that the reader has drilled to. */
export function drilled(view: View, visual: Visual): Visual {
  const grain = optionOf(view, visual, "grain");
  return grain && isTimeGrain(grain) && isTimeChart(visual) && !visual.sort ? { ...visual, by: [grain] } : visual;
}

/** A selection under a visual's own `where`. */
export function within(selection: Selection, { filters, dates }: Pick<Visual, "filters" | "dates"> = {}): Selection {
  const narrowed = narrow(selection, filters);
  if (!dates) return narrowed;
  const [starts, ends] = (["from", "to"] as const).map((end) => [selection[end], dates[end]].filter(Boolean).sort());
  return { ...narrowed, from: starts?.at(-1), to: ends?.[0] };
}
