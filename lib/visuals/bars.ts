import { axisDrawing } from "../drawing/axis-drawing";
import { splitDrawing } from "../drawing/split-drawing";
import type { ChartGrid } from "../grids/chart-grid";
import { t } from "../words/words";
import { isSplit, splittableKind } from "./chart-kind";
import type { VisualKind } from "./kind";

export const kind: VisualKind<unknown, ChartGrid> = {
  ...splittableKind({ isAxis: true, highlights: true }, "stacked"),
  name: () => t("Bars"),
  periodPixels: ({ split, layout }, series) => (split && layout !== "clustered" ? 8 : 6.5 * series),
  draw: (painting, visual, grid) =>
    isSplit(grid)
      ? splitDrawing(painting, visual, grid, "bar")
      : axisDrawing(painting, visual, grid, "bar"),
};
