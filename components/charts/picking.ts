import { dimensionOf, type Mark } from "../../lib/grids/marks";
import type { Visual } from "../../lib/model/report";
import { HIGHLIGHT } from "../../lib/query/visual-options";
import { pick, toggle, type Value } from "../../lib/selection";
import type { ReportState } from "../state/report-context";

/** Of a mark that is not chosen. */
export const DIMMED_OPACITY = 0.25;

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
