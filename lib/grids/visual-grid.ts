import type { Visual } from "../model/report";
import type { AnswerOf, Query } from "../query/query";
import { chartGrid } from "./chart-grid";
import { forecastGrid } from "./forecast-grid";
import { type Grid, plainGrid, type Viewing } from "./grid";
import { matrixGrid } from "./matrix-grid";
import { cadenceNotes } from "./notes";
import { pivotGrid } from "./pivot-grid";

function ownGrid(viewing: Viewing, visual: Visual, main: Query, answerOf: AnswerOf): Grid {
  const { type } = visual;
  if (type === "matrix") return matrixGrid(viewing, visual, answerOf);
  if (type === "pivot") return pivotGrid(viewing, visual, answerOf);
  if (type === "forecast") return forecastGrid(viewing, visual, answerOf(main));
  if (["cards", "table", "classifier"].includes(type)) return plainGrid(viewing, main, answerOf(main));
  return chartGrid(viewing, visual, answerOf);
}

/** What a visual shows, given the answers to all its queries. `main` is the first of them. */
export function gridOf(viewing: Viewing, visual: Visual, main: Query, answerOf: AnswerOf): Grid {
  const grid = ownGrid(viewing, visual, main, answerOf);
  return { ...grid, notes: [...cadenceNotes(viewing, main), ...grid.notes] };
}
