import type { ECharts } from "echarts/core";

export interface PointerHandlers {
  /** Receives the position of the clicked mark in the data. */
  onPick?(index: number, event: MouseEvent): void;
  /** Receives the first and last position that a drag covered. */
  onBrush?(first: number, last: number): void;
}

const LEAST_DRAG_PIXELS = 8;

/**
 * Along a category axis, a click anywhere in a category's band counts, however thin its mark. `handlers` is
 * asked at the time of each event, and `showBrush` draws the stretch that is being dragged over.
 */
export function listenToPointer(
  chart: ECharts,
  along: "x" | "y" | undefined,
  handlers: () => PointerHandlers,
  showBrush: (stretch?: [number, number]) => void,
): void {
  if (!along) {
    chart.on("click", ({ dataIndex, event }) => handlers().onPick?.(dataIndex, event?.event as MouseEvent));
    return;
  }
  const surface = chart.getZr();
  const indexAt = (pixel: number): number => chart.convertFromPixel({ [`${along}AxisIndex`]: 0 }, pixel);
  let start: number | undefined;
  const isDrag = (x: number): boolean => start !== undefined && Math.abs(x - start) >= LEAST_DRAG_PIXELS;
  const stop = (): void => {
    start = undefined;
    showBrush();
  };
  surface.on("click", ({ offsetX, offsetY, event }) => {
    if (chart.containPixel("grid", [offsetX, offsetY]))
      handlers().onPick?.(indexAt(along === "x" ? offsetX : offsetY), event as MouseEvent);
  });
  surface.on("mousedown", ({ offsetX, offsetY }) => {
    start = handlers().onBrush && chart.containPixel("grid", [offsetX, offsetY]) ? offsetX : undefined;
  });
  surface.on("mousemove", ({ offsetX }) => {
    if (start !== undefined && isDrag(offsetX)) showBrush([Math.min(start, offsetX), Math.max(start, offsetX)]);
  });
  surface.on("mouseup", ({ offsetX }) => {
    if (start !== undefined && isDrag(offsetX))
      handlers().onBrush?.(indexAt(Math.min(start, offsetX)), indexAt(Math.max(start, offsetX)));
    stop();
  });
  surface.on("globalout", stop);
}
