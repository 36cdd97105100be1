import { Minus, Plus, RotateCcw } from "lucide-react";
import { type MouseEvent, memo, type ReactNode, useRef, useState } from "react";
import type { Target } from "../../lib/drawing/drawing";
import type { Visual } from "../../lib/model/report";
import { t } from "../../lib/words/words";
import { useReport } from "../state/report-context";
import type { Size } from "../state/use-size";
import { KeyboardMarks } from "./keyboard-marks";
import type { MapFrame } from "./map-frame";
import { pickMembers } from "./picking";
import { useMapZoom } from "./use-map-zoom";

export interface Paint extends Target {
  fill: string;
  isChosen: boolean;
  /** Of its dot, in pixels. */
  radius: number;
}

interface PlacesProps {
  frame: MapFrame;
  /** By place, for the places that the data has. */
  paints: Map<string, Paint>;
  land: string;
}

function painted(place: string, { fill, isChosen }: Paint): Record<string, string> {
  return {
    "data-place": place,
    fill,
    className: `cursor-pointer hover:stroke-ink ${isChosen ? "stroke-ink stroke-1" : ""}`,
  };
}

const Shapes = memo(function Shapes({ frame, paints, land }: PlacesProps): ReactNode {
  return [...frame.outlines.entries()].map(([index, { place, d }]) => {
    const paint = paints.get(place);
    return (
      <path
        key={index}
        d={d}
        vectorEffect="non-scaling-stroke"
        {...(paint ? painted(place, paint) : { fill: land })}
      />
    );
  });
});

function ZoomButton({
  label,
  onClick,
  children,
}: {
  label: string;
  onClick(): void;
  children: ReactNode;
}): ReactNode {
  return (
    <button
      type="button"
      aria-label={label}
      title={label}
      onClick={onClick}
      className="grid size-7 place-items-center text-muted -outline-offset-2 hover:text-ink"
    >
      {children}
    </button>
  );
}

export function MapDrawing({
  visual,
  size,
  ...places
}: PlacesProps & { visual: Visual; size: Size }): ReactNode {
  const state = useReport();
  const { frame, paints } = places;
  const svg = useRef<SVGSVGElement>(null);
  const { transform, isMoved, zoomBy, reset } = useMapZoom(svg, visual, frame, size);
  const [pointed, setPointed] = useState<string>();
  const placeAt = (event: MouseEvent): string | undefined =>
    (event.target as SVGElement).dataset.place;
  const tip = pointed === undefined ? undefined : paints.get(pointed)?.tip;
  const [x, y] = transform.apply(frame.centres[pointed ?? ""] ?? [0, 0]);
  const share = Math.max(0, Math.min(1, x / size.width));
  // The large dots lie under the small ones.
  const dots = [...paints]
    .filter(([place]) => Object.hasOwn(frame.dots, place))
    .sort(([, a], [, b]) => b.radius - a.radius);
  return (
    <>
      <KeyboardMarks
        targets={[...paints.values()]}
        onMove={(position) => setPointed([...paints.keys()][position ?? -1])}
      >
        <svg
          ref={svg}
          aria-hidden="true"
          viewBox={`0 0 ${size.width} ${size.height}`}
          className="absolute inset-0 size-full touch-pan-y stroke-surface stroke-[0.5]"
          onMouseMove={(event) => setPointed(placeAt(event))}
          onMouseLeave={() => setPointed(undefined)}
          onClick={(event) => pickMembers(state, paints.get(placeAt(event) ?? "")?.members, event)}
        >
          <g transform={transform.toString()}>
            <Shapes {...places} />
          </g>
          {dots.map(([place, paint]) => {
            const [cx, cy] = transform.apply(frame.dots[place] ?? [0, 0]);
            return (
              <circle
                key={place}
                cx={cx}
                cy={cy}
                r={paint.radius}
                stroke="var(--muted)"
                {...painted(place, paint)}
              />
            );
          })}
        </svg>
      </KeyboardMarks>
      <div
        data-screen-only
        className="absolute right-0 bottom-0 flex flex-col rounded-lg border border-line bg-surface print:hidden"
      >
        {isMoved && (
          <ZoomButton label={t("Reset the map")} onClick={reset}>
            <RotateCcw className="size-3.5" />
          </ZoomButton>
        )}
        <ZoomButton label={t("Zoom in")} onClick={() => zoomBy(2)}>
          <Plus className="size-3.5" />
        </ZoomButton>
        <ZoomButton label={t("Zoom out")} onClick={() => zoomBy(0.5)}>
          <Minus className="size-3.5" />
        </ZoomButton>
      </div>
      {tip && (
        <div
          role="tooltip"
          className="popover pointer-events-none absolute px-2.5 py-1.5 text-[13px] whitespace-nowrap"
          style={{
            left: `${share * 100}%`,
            top: Math.max(0, Math.min(y, size.height)) + 12,
            translate: `${-share * 100}%`,
          }}
        >
          <p className="font-semibold">{tip.title}</p>
          {tip.lines.map(([label, value]) => (
            <p key={label} className="flex justify-between gap-4">
              <span className="text-muted">{label}</span>{" "}
              <span className="font-medium tabular-nums">{value}</span>
            </p>
          ))}
        </div>
      )}
    </>
  );
}
