import { axisDrawing } from "../drawing/axis-drawing";
import { splitDrawing } from "../drawing/split-drawing";
import type { ChartGrid } from "../grids/chart-grid";
import { t } from "../words/words";
import { isSplit, splittableKind } from "./chart-kind";
import type { VisualKind } from "./kind";

export const kind: VisualKind<unknown, ChartGrid> = {
  ...splittableKind({ isAxis: true, isJoined: true }, "stacked"),
  name: () => t("Area"),
  periodPixels: () => 3,
  draw: (painting, visual, grid) =>
    isSplit(grid)
      ? splitDrawing(painting, visual, grid, "area")
      : axisDrawing(painting, visual, grid, "area"),
};
