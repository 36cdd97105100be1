import { entry } from "../collections";
import type { AnswerOf, Query } from "../model/query";
import { sortedBy } from "../model/query";
import { isZeroOverNoRows, type Report, type Visual } from "../model/report";
import { filterOn, type Selection, without } from "../selection";
import type { View } from "../view";
import { type Cut, cutOf, keptSelection, limited, restSelection } from "./limits";
import { chosenMeasure, highlighted, within } from "./visual-options";

/** How a chart of one dimension treats its members. */
export interface ChartForm {
  /** It shows one of its measures at a time. */
  picksMeasure?: boolean;
  /** The largest come first, and a chosen member is drawn wherever it ranks. */
  ranks?: boolean;
  /** How many members it keeps when the visual sets no limit. */
  limit?: number;
  /**
   * Its limit keeps the members that are furthest from zero, so that a large loss is among them.
   */
  isBySize?: boolean;
  /** After a click on another chart, it draws the whole behind the selected part. */
  highlights?: boolean;
  /** Its marks are parts of a total, and the rest is one of them. */
  hasTotal?: boolean;
  /** False where it has a total, and gives no shares of it. */
  hasShares?: boolean;
  /** Empty periods keep their place. */
  isAxis?: boolean;
  /** A line joins its marks, so that a limit must not reorder them. */
  isJoined?: boolean;
}

/** What a chart of one dimension asks first. */
export interface ChartPlan {
  own: Query;
  chosen?: Query;
  /** What is drawn dimmed behind a highlighted part. */
  backdrop?: Query;
  total?: Query;
  backdropTotal?: Query;
  /** For a map: the members that may lead each place. */
  leaders?: Query;
  /** The measures that reference lines stand at. */
  levels?: Query;
}

/**
 * The selection that a chart draws dimmed behind its own, when a click on another chart made the
 * difference.
 */
function wholeSelection(
  report: Report,
  visual: Visual,
  view: View,
  measures: string[],
): Selection | undefined {
  const clicked = highlighted(view).filter((name) => !visual.by.includes(name));
  const canShow = measures.every((name) => isZeroOverNoRows(entry(report.measures, name)));
  if (!canShow || clicked.length === 0 || visual.limit) return undefined;
  return within(without(view.selection, [...visual.by, ...clicked]), visual);
}

/**
 * A chart keeps all its own marks and dims the unchosen ones, so that a second click can clear the
 * choice.
 */
export function drawnSelection(visual: Visual, view: View): Selection {
  return within(without(view.selection, visual.by), visual);
}

/** The measures that a visual's reference lines stand at. */
function lineMeasures({ measures }: Report, { lines = [] }: Visual): string[] {
  return lines.flatMap(({ at }) =>
    typeof at === "string" && Object.hasOwn(measures, at) ? at : [],
  );
}

/** A sort by a measure follows the reader's choice of measure. */
function sortOf(
  { sort, by, measures }: Visual,
  { ranks }: ChartForm,
  shown: string[],
): string | undefined {
  if (!sort) return ranks ? `-${shown[0]}` : undefined;
  if ([...by, ...shown].includes(sortedBy(sort))) return sort;
  return measures.includes(sort) ? shown[0] : `-${shown[0]}`;
}

export function planChart(report: Report, visual: Visual, view: View, form: ChartForm): ChartPlan {
  const { by, leader } = visual;
  const selection = drawnSelection(visual, view);
  const measures = form.picksMeasure ? [chosenMeasure(view, visual)] : visual.measures;
  const sort = sortOf(visual, form, measures);
  const own = limited(
    { measures, by, selection, sort, isBySize: form.isBySize && !visual.sort },
    visual.limit ?? form.limit,
  );
  const hasChosen = form.ranks && filterOn(view.selection, by[0] ?? "").include.length > 0;
  const whole = form.highlights ? wholeSelection(report, visual, view, measures) : undefined;
  const levels = lineMeasures(report, visual);
  return {
    own,
    chosen: hasChosen
      ? { measures, by, sort, selection: within(view.selection, visual), selected: selection }
      : undefined,
    backdrop: whole && { ...own, selection: whole },
    total: form.hasTotal ? { measures, by: [], selection } : undefined,
    backdropTotal: whole && form.hasTotal ? { measures, by: [], selection: whole } : undefined,
    leaders: leader && {
      measures: [leader.by],
      by: [...by, leader.of],
      selection,
      sort: `-${leader.by}`,
    },
    levels: levels.length > 0 ? { measures: levels, by: [], selection } : undefined,
  };
}

export function chartCut({ own, chosen }: ChartPlan, answerOf: AnswerOf): Cut {
  return cutOf(own, answerOf(own), answerOf(chosen));
}

/** What a chart can ask only once it knows which members its limit keeps. */
export function chartFollowUps(
  visual: Visual,
  plan: ChartPlan,
  answerOf: AnswerOf,
): { rest?: Query; details?: Query } {
  const cut = chartCut(plan, answerOf);
  const { measures, by, selection: selected } = plan.own;
  return {
    rest:
      cut.hidden > 0
        ? { measures, by: [], selection: restSelection(plan.own, cut), selected }
        : undefined,
    // Apart from the chart's own measures, so that they add no marks.
    details: visual.details && {
      measures: visual.details,
      by,
      selection: keptSelection(plan.own, cut),
      selected,
    },
  };
}

export function asked(plan: object): Query[] {
  return Object.values(plan).filter((query) => query !== undefined);
}

export function* chartQueries(
  report: Report,
  visual: Visual,
  view: View,
  form: ChartForm,
  answerOf: AnswerOf,
): Generator<Query[]> {
  const plan = planChart(report, visual, view, form);
  yield asked(plan);
  yield asked(chartFollowUps(visual, plan, answerOf));
}
