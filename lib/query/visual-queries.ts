import { unique } from "../collections";
import type { Page, Report, Visual } from "../model/report";
import { STEP_TABLES } from "../model/report";
import { filterOn, narrow, without } from "../selection";
import type { View } from "../view";
import type { Query } from "./query";

const TABLE_PAGE_ROWS = 100;
const RANKED = 10;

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
    selection: narrow(view.selection, visual.filters),
    search: text ? { dimensions: visual.by, text } : undefined,
  };
  return [{ ...total, by: visual.by, sort: chosenSort(view, visual), limit: TABLE_PAGE_ROWS }, total];
}

function stepQuery({ table }: Visual, step: keyof typeof STEP_TABLES, { selection }: View): Query {
  const columns = (names: string[]): string[] => names.map((name) => `${table}__${name}`);
  return { measures: columns(STEP_TABLES[step].measures), by: columns(STEP_TABLES[step].by), selection };
}

/** Whether the reader picks one of the visual's measures, instead of seeing them all. */
export function showsOneMeasure({ type }: Visual): boolean {
  return ["map", "matrix", "ranking"].includes(type);
}

export function shownMeasures(view: View, visual: Visual): string[] {
  return showsOneMeasure(visual) ? [chosenMeasure(view, visual)] : visual.measures;
}

/** What a visual asks under a view. The build and the browser both call this, so their keys agree. */
export function visualQueries(visual: Visual, view: View): Query[] {
  const { type, by, sort, limit, leader } = visual;
  if (type === "table") return tableQueries(visual, view);
  if (type === "forecast" || type === "classifier") return [stepQuery(visual, type, view)];
  // A chart keeps all its own marks and dims the unchosen ones, so that a second click can clear the choice.
  const selection = narrow(without(view.selection, by), visual.filters);
  const measures = shownMeasures(view, visual);
  const largestFirst = `-${measures[0]}`;
  if (type === "ranking") return [{ measures, by, selection, sort: largestFirst, limit: limit ?? RANKED }];
  if (type === "matrix") {
    const rowMeasures = unique([...measures, ...visual.measures.filter((name) => name === sort?.replace(/^-/, ""))]);
    return [
      { measures, by, selection },
      { measures: rowMeasures, by: by.slice(0, 1), selection, sort: sort ?? (limit ? largestFirst : undefined), limit },
    ];
  }
  const leaders = leader ? [{ measures: [leader.by], by: [...by, leader.of], selection, sort: `-${leader.by}` }] : [];
  return [{ measures, by, selection, sort, limit }, ...leaders];
}

/** The table whose rows lead to a drill-through page. */
function pickerFor({ pages }: Report, page: Page): Visual[] {
  const tables = pages
    .flatMap((other) => (other.for ? [] : other.visuals))
    .filter(({ type, by }) => type === "table" && by.includes(page.for ?? ""));
  return tables.slice(0, 1).map((table) => ({ ...table, width: 12 }));
}

export function needsMember(page: Page, view: View): boolean {
  return page.for !== undefined && filterOn(view.selection, page.for).include.length !== 1;
}

/** What a page draws: a drill-through page first asks which member it is to be about. */
export function visualsOf(report: Report, page: Page, view: View): Visual[] {
  return needsMember(page, view) ? pickerFor(report, page) : page.visuals;
}

export function pageQueries(report: Report, page: Page, view: View): Query[] {
  return visualsOf(report, page, view).flatMap((visual) => visualQueries(visual, view));
}
