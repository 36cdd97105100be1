import { unique } from "../collections";
import { groupsOf, repeatedNotes } from "../describe";
import type { Grid, Viewing } from "../grids/grid";
import { datesNotes } from "../grids/notes";
import type { Catalog } from "../model/manifest";
import type { AnswerOf, Query } from "../model/query";
import type { Visual } from "../model/report";
import type { View } from "../view";
import { kindOf } from "../visuals/registry";

/** What a visual asks under a view, in rounds. The build and the browser both call this. */
export function roundsOf(
  catalog: Catalog,
  visual: Visual,
  view: View,
  answerOf: AnswerOf,
): Iterable<Query[]> {
  return kindOf(visual).queries(catalog, visual, view, answerOf);
}

/**
 * What it is likely to ask, as far as that can be told without any answer. The first is its main
 * question.
 */
export function visualQueries(catalog: Catalog, visual: Visual, view: View): Query[] {
  return [...roundsOf(catalog, visual, view, () => [])].flat();
}

/** A visual's figures, with what the panel around them must know. */
export interface Shown {
  grid: Grid;
  isEmpty: boolean;
}

/** The measures that a selection may fail to reach. */
export function measuresAsked(firstRound: Query[]): string[] {
  return unique(firstRound.flatMap(({ measures }) => measures));
}

/**
 * What a visual shows, given the answers to all its queries. `main` is the first of them, if it has
 * any.
 */
export function shownOf(
  viewing: Viewing,
  visual: Visual,
  main: Query | undefined,
  answerOf: AnswerOf,
): Shown {
  const kind = kindOf(visual);
  const grid = kind.grid(viewing, visual, answerOf);
  if (!main) return { grid, isEmpty: false };
  const rows = answerOf(main);
  const hasNoFigures =
    kind.isEmpty?.(rows) ?? rows.every((row) => main.measures.every((name) => row[name] === null));
  const repeated = repeatedNotes(viewing.manifest.report, main.measures, groupsOf(visual));
  const dates = datesNotes(viewing, main);
  // Of a chart without marks, all that is worth saying is why.
  const notes = hasNoFigures ? dates : [...dates, ...grid.notes, ...repeated];
  return { grid: { ...grid, notes }, isEmpty: hasNoFigures || grid.columns.length === 0 };
}
