import { mapValues } from "../collections";
import { formulaMeasure, tryAnalysing } from "../formula/define";
import { FormulaError } from "../formula/tokens";
import { FORMATS, type Measure, PALETTE_SIZE, type Report } from "../model/report";
import type { View } from "../view";
import { t } from "../words/words";
import { listOf, type Recipe } from "./own-visuals";

/**
 * A reader's measure as a link writes it: `M1.name=Kept&M1.formula=[net]-[fees]&M1.format=money`.
 */
export interface Draft {
  name: string;
  formula: string;
  format: string;
}

export type Drafts = Record<string, Draft>;

export const NO_DRAFT: Draft = { name: "", formula: "", format: "" };
const MOST_DRAFTS = 24;

/** By id. Its capital keeps a formula from naming it, so that pinning can number it anew. */
export function draftsOf(options: View["options"]): Drafts {
  const ids = Object.keys(options).flatMap((key) => key.match(/^(M\d{1,3})\.formula$/)?.[1] ?? []);
  const draftOf = (id: string): Draft => ({
    name: options[`${id}.name`] || id,
    formula: options[`${id}.formula`] ?? "",
    format: options[`${id}.format`] ?? "",
  });
  return Object.fromEntries(ids.slice(0, MOST_DRAFTS).map((id) => [id, draftOf(id)]));
}

export function draftOptions(id: string, draft: Draft): View["options"] {
  return Object.fromEntries(Object.entries(draft).map(([key, value]) => [`${id}.${key}`, value]));
}

export function freeId({ measures, dimensions }: Report, drafts: Drafts): string {
  const taken = Object.keys({ ...measures, ...dimensions, ...drafts }).map((name) =>
    name.toLowerCase(),
  );
  let number = 1;
  while (taken.includes(`m${number}`)) number++;
  return `M${number}`;
}

/** A reader's measure must not pass for one of the report's. */
function isTaken({ measures }: Report, name: string): boolean {
  const names = Object.entries(measures).flatMap(([key, { label, writtenLabel = label }]) => [
    key,
    label,
    writtenLabel,
  ]);
  return names.some((other) => other.toLowerCase() === name.trim().toLowerCase());
}

/** Each draft as a measure, or why it is refused. */
export function checkDrafts(
  report: Report,
  drafts: Drafts,
): Record<string, Measure | FormulaError> {
  const own = mapValues(drafts, ({ name, formula, format }, id) => ({
    ...formulaMeasure(
      name,
      formula,
      FORMATS.find((one) => one === format),
    ),
    color: (Number(id.slice(1)) + 2) % PALETTE_SIZE,
  }));
  const all = { ...report, measures: { ...report.measures, ...own } };
  return mapValues(drafts, ({ name }, id) =>
    isTaken(report, name)
      ? new FormulaError(
          t("The report has a measure called “{name}”. Choose another name.", { name }),
          {
            at: 0,
            end: 0,
          },
        )
      : tryAnalysing(all, id),
  );
}

/**
 * A page's options with a reader's measures added, and a recipe that names them as that page does.
 */
export function withDrafts(
  report: Report,
  page: View["options"],
  drafts: Drafts,
  recipe: Recipe,
): { options: View["options"]; recipe: Recipe } {
  const options = { ...page };
  const ids = mapValues(drafts, (draft) => {
    const present = draftsOf(options);
    const same = Object.keys(present).find(
      (id) => JSON.stringify(present[id]) === JSON.stringify(draft),
    );
    const id = same ?? freeId(report, present);
    Object.assign(options, draftOptions(id, draft));
    return id;
  });
  const measures = listOf(recipe.measures).map((name) => ids[name] ?? name);
  return { options, recipe: { ...recipe, measures: measures.join(",") } };
}
