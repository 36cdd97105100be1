import { entry, unique } from "../collections";
import { type Measure, type Page, type Report, STEP_TABLES, type Visual } from "../model/report";
import { filterOn, narrow, type Selection, without } from "../selection";
import type { View } from "../view";
import { cardQueries, type Published, planCards } from "./card-queries";
import { pivotLevels, topQuery } from "./pivot-queries";
import type { Query } from "./query";
import { chosenSort, drilled, HIGHLIGHT, optionOf, shownMeasures } from "./visual-options";

const TABLE_PAGE_ROWS = 100;
const RANKED = 10;

function tableQueries(visual: Visual, view: View): Query[] {
  const text = optionOf(view, visual, "search")?.trim();
  const selection = narrow(view.selection, visual.filters);
  const total: Query = {
    measures: visual.measures,
    by: [],
    selection,
    search: text ? { dimensions: visual.by, text } : undefined,
  };
  return [
    { ...total, by: visual.by, sort: chosenSort(view, visual), limit: TABLE_PAGE_ROWS },
    ...(visual.total === false ? [] : [total]),
  ];
}

function stepQuery({ table }: Visual, step: keyof typeof STEP_TABLES, { selection }: View): Query {
  const columns = (names: string[]): string[] => names.map((name) => `${table}__${name}`);
  return { measures: columns(STEP_TABLES[step].measures), by: columns(STEP_TABLES[step].by), selection };
}

/** Whether a selected part of the measure can be drawn inside the whole. */
export function isCumulative({ value, divisor }: Measure): boolean {
  return !divisor && ["sum", "count", "distinct"].includes(value.kind);
}

/** The selection that a chart draws dimmed behind its own, when a click on another chart made the difference. */
export function wholeSelection(report: Report, visual: Visual, view: View): Selection | undefined {
  const clicked = view.options[HIGHLIGHT] ?? "";
  const canShow =
    ["bars", "histogram", "ring"].includes(visual.type) &&
    shownMeasures(view, visual).every((name) => isCumulative(entry(report.measures, name)));
  if (!canShow || !Object.hasOwn(view.selection.filters, clicked) || visual.by.includes(clicked) || visual.limit)
    return undefined;
  return narrow(without(view.selection, [...visual.by, clicked]), visual.filters);
}

function chartQueries(report: Report, visual: Visual, view: View): Query[] {
  const { type, by, sort, limit, leader } = visual;
  // A chart keeps all its own marks and dims the unchosen ones, so that a second click can clear the choice.
  const selection = narrow(without(view.selection, by), visual.filters);
  const measures = shownMeasures(view, visual);
  const largestFirst = `-${measures[0]}`;
  if (type === "ranking") {
    const ranked = { measures, by, selection, sort: largestFirst, limit: limit ?? RANKED };
    // A chosen member is drawn even when it is not among the first.
    return filterOn(view.selection, by[0] ?? "").include.length > 0
      ? [ranked, { ...ranked, selection: narrow(view.selection, visual.filters) }]
      : [ranked];
  }
  if (type === "matrix") {
    const rowMeasures = unique([...measures, ...visual.measures.filter((name) => name === sort?.replace(/^-/, ""))]);
    return [
      { measures, by, selection },
      { measures: rowMeasures, by: by.slice(0, 1), selection, sort: sort ?? (limit ? largestFirst : undefined), limit },
    ];
  }
  const own = { measures, by, selection, sort, limit };
  if (leader) return [own, { measures: [leader.by], by: [...by, leader.of], selection, sort: `-${leader.by}` }];
  const whole = wholeSelection(report, visual, view);
  return whole ? [own, { ...own, selection: whole }] : [own];
}

/** What a visual asks under a view; the first is its main question. The build and the browser both call this. */
export function visualQueries(manifest: Published, visual: Visual, view: View): Query[] {
  const { type } = visual;
  if (type === "table") return tableQueries(visual, view);
  if (type === "forecast" || type === "classifier") return [stepQuery(visual, type, view)];
  if (type === "pivot") {
    const selection = narrow(view.selection, visual.filters);
    return [...pivotLevels(visual, selection, [0]), ...topQuery(visual, selection)];
  }
  return type === "cards"
    ? cardQueries(planCards(manifest, visual, view))
    : chartQueries(manifest.report, visual, view);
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
  return needsMember(page, view) ? pickerFor(report, page) : page.visuals.map((visual) => drilled(view, visual));
}

export function pageQueries(manifest: Published, page: Page, view: View): Query[] {
  return visualsOf(manifest.report, page, view).flatMap((visual) => visualQueries(manifest, visual, view));
}
