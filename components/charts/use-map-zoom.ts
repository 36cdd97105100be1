import { select } from "d3-selection";
import { type D3ZoomEvent, type ZoomTransform, zoom, zoomIdentity } from "d3-zoom";
import { type RefObject, useEffect, useMemo, useState } from "react";
import type { Visual } from "../../lib/model/report";
import { optionOf } from "../../lib/query/visual-options";
import { useReport } from "../state/report-context";
import type { Size } from "../state/use-size";
import { type MapFrame, middleOf, type Zoom, zoomAt } from "./map-frame";

/** How much closer than it opens the reader can go. */
const MOST_STEPS_IN = 64;

export interface MapZoom {
  transform: ZoomTransform;
  isMoved: boolean;
  zoomBy(factor: number): void;
  reset(): void;
}

/**
 * The wheel and one finger scroll the page. The map takes Ctrl with the wheel, two fingers, and a
 * drag.
 */
function isForMap(event: Event): boolean {
  if (event instanceof WheelEvent) return event.ctrlKey;
  if (event instanceof MouseEvent)
    return event.type === "mousedown" && event.button === 0 && !event.ctrlKey;
  return (event as TouchEvent).touches.length > 1;
}

function parseZoom(text: string | undefined): Zoom | undefined {
  const numbers = text?.split(",").map(Number) ?? [];
  return numbers.length === 3 && numbers.every(Number.isFinite) && (numbers[0] ?? 0) >= 1
    ? (numbers as Zoom)
    : undefined;
}

/** Where the reader has moved a map to. It goes into the link when a gesture ends. */
export function useMapZoom(
  svg: RefObject<SVGSVGElement | null>,
  visual: Visual,
  frame: MapFrame,
  { width, height }: Size,
): MapZoom {
  const { view, setOption } = useReport();
  const option = optionOf(view, visual, "zoom");
  const [moving, setMoving] = useState<ZoomTransform>();
  const { bounds, home } = frame;
  const current = useMemo(() => parseZoom(option) ?? home, [option, home]);
  const settled = useMemo(() => {
    const [x, y] = middleOf(bounds, current);
    return zoomIdentity
      .translate(width / 2, height / 2)
      .scale(current[0])
      .translate(-x, -y);
  }, [bounds, current, width, height]);
  const most = MOST_STEPS_IN * home[0];
  const save = (next: Zoom): void =>
    setOption(visual, "zoom", next.map((part) => Number(part.toPrecision(7))).join(), "replace");

  const behaviour = useMemo(
    () => zoom<SVGSVGElement, unknown>().filter(isForMap).clickDistance(4),
    [],
  );
  useEffect(() => {
    if (svg.current) select(svg.current).call(behaviour);
  }, [svg, behaviour]);
  useEffect(() => {
    if (svg.current) select(svg.current).call(behaviour.transform, settled);
  }, [svg, behaviour, settled]);
  behaviour
    .scaleExtent([1, most])
    .translateExtent([
      [-width / 4, -height / 4],
      [1.25 * width, 1.25 * height],
    ])
    .on(
      "zoom",
      ({ transform, sourceEvent }: D3ZoomEvent<SVGSVGElement, unknown>) =>
        sourceEvent && setMoving(transform),
    )
    .on("end", ({ transform, sourceEvent }: D3ZoomEvent<SVGSVGElement, unknown>) => {
      setMoving(undefined);
      const distance = Math.hypot(transform.x - settled.x, transform.y - settled.y);
      if (sourceEvent && distance > 4)
        save(zoomAt(bounds, transform.k, transform.invert([width / 2, height / 2])));
    });

  return {
    transform: moving ?? settled,
    isMoved: option !== undefined,
    zoomBy: (factor) =>
      save([Math.max(1, Math.min(most, current[0] * factor)), current[1], current[2]]),
    reset: () => setOption(visual, "zoom", undefined, "replace"),
  };
}
