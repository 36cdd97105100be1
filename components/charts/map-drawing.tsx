import type { GeoPath } from "d3-geo";
import { type MouseEvent, memo, type ReactNode, useMemo } from "react";
import { ComposableMap, Marker, useMapContext } from "react-simple-maps/core";
import type { Atlas } from "../../lib/model/atlas";
import type { Geography as GeographyName } from "../../lib/model/report";
import { zoomTo } from "./map-zoom";

export interface Paint {
  fill: string;
  isChosen: boolean;
}

interface MapDrawingProps {
  geography: GeographyName;
  atlas: Atlas;
  /** By place, for the places that the data has. */
  paints: Map<string, Paint>;
  land: string;
  onHover(place: string | undefined, event: MouseEvent): void;
  onPick(place: string, event: MouseEvent): void;
}

const FRAMES = {
  world: { projection: "geoEqualEarth", width: 800, height: 400, projectionConfig: { scale: 153, center: [2, 7] } },
  usa: { projection: "geoAlbersUsa", width: 800, height: 480, projectionConfig: { scale: 1000 } },
  brazil: {
    projection: "geoMercator",
    width: 520,
    height: 500,
    projectionConfig: { scale: 680, center: [-54, -15.2] },
  },
} satisfies Record<GeographyName, Parameters<typeof ComposableMap>[0]>;

function placeAt(event: MouseEvent): string | undefined {
  return (event.target as SVGElement).dataset.place;
}

function painted(place: string, paint: Paint): Record<string, string | number> {
  return {
    "data-place": place,
    fill: paint.fill,
    className: `cursor-pointer outline-none hover:stroke-ink ${paint.isChosen ? "stroke-ink stroke-1" : ""}`,
  };
}

/** Draws its own paths, since the library's list serialises every outline each time that a colour changes. */
function Places({ atlas, paints, land }: Pick<MapDrawingProps, "atlas" | "paints" | "land">): ReactNode {
  const { path, width, height } = useMapContext();
  const outlines = useMemo(
    () => atlas.shapes.map((shape) => ({ place: shape.id, d: path(shape) ?? "" })),
    [atlas, path],
  );
  // The places are those of all the data, so no selection moves the map.
  const places = [...paints.keys()].join();
  const { scale, transform } = useMemo(
    () => zoomTo(places.split(","), atlas, path as GeoPath, width, height),
    [places, atlas, path, width, height],
  );
  return (
    <g transform={transform} className="**:[vector-effect:non-scaling-stroke]">
      {[...outlines.entries()].map(([index, { place, d }]) => {
        const paint = paints.get(place);
        return <path key={index} d={d} {...(paint ? painted(place, paint) : { fill: land })} />;
      })}
      {Object.entries(atlas.dots).map(([place, point]) => {
        const paint = paints.get(place);
        return (
          paint && (
            <Marker key={place} coordinates={point}>
              <circle r={5 / scale} stroke="var(--muted)" {...painted(place, paint)} />
            </Marker>
          )
        );
      })}
    </g>
  );
}

export const MapDrawing = memo(function MapDrawing({
  geography,
  atlas,
  paints,
  land,
  onHover,
  onPick,
}: MapDrawingProps): ReactNode {
  return (
    <ComposableMap
      {...FRAMES[geography]}
      aria-hidden="true"
      className="size-full stroke-surface stroke-[0.4]"
      onMouseMove={(event) => onHover(placeAt(event), event)}
      onMouseLeave={(event) => onHover(undefined, event)}
      onClick={(event) => onPick(placeAt(event) ?? "", event)}
    >
      <Places atlas={atlas} paints={paints} land={land} />
    </ComposableMap>
  );
});
