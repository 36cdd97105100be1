import type { Visual } from "../model/report";
import { without } from "../selection";
import type { View } from "../view";
import type { Query } from "./query";

export const TABLE_PAGE_ROWS = 100;

export function optionOf(view: View, visual: Visual, option: string): string | undefined {
  return view.options[`${visual.id}.${option}`];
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

function tableQueries(visual: Visual, view: View): Query[] {
  const text = optionOf(view, visual, "search")?.trim();
  const total: Query = {
    measures: visual.measures,
    by: [],
    selection: view.selection,
    search: text ? { dimensions: visual.by, text } : undefined,
  };
  return [{ ...total, by: visual.by, sort: chosenSort(view, visual), limit: TABLE_PAGE_ROWS }, total];
}

/** What a visual asks under a view. The build and the browser both call this, so their keys agree. */
export function visualQueries(visual: Visual, view: View): Query[] {
  const { type, measures, by, sort, limit } = visual;
  if (type === "table") return tableQueries(visual, view);
  // A chart keeps all its own marks and dims the unchosen ones, so that a second click can clear the choice.
  const selection = without(view.selection, by);
  return [{ measures: type === "map" ? [chosenMeasure(view, visual)] : measures, by, selection, sort, limit }];
}
