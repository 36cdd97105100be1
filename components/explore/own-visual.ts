import type { Visual } from "../../lib/model/report";
import { type Recipe, recipeOf, visualOfRecipe } from "../../lib/own-visuals";
import { drilled } from "../../lib/query/visual-options";
import type { ReportState } from "../state/report-context";

/** The visual that a link describes under an id, or why it cannot be drawn. */
export function ownVisual(
  { manifest, report, view }: ReportState,
  id: string,
  recipe: Recipe = recipeOf(view, id),
): Visual | string {
  const visual = visualOfRecipe(report, (dimension) => dimension in manifest.members, id, recipe);
  return typeof visual === "string" ? visual : drilled(view, visual);
}
