import type { GeoPath } from "d3-geo";
import type { Geometry } from "geojson";
import type { Atlas } from "../../lib/model/atlas";

export interface Zoom {
  scale: number;
  transform?: string;
}

/** Past this, the outlines look coarse. */
const MOST_ZOOM = 6;
/** Less would only crop a map that is fine whole. */
const LEAST_ZOOM = 1.5;
const FILLED_SHARE = 0.8;

/** Without overseas parts, which would keep a map of Europe as wide as the Atlantic. */
function mainland(geometry: Geometry, path: GeoPath): Geometry {
  if (geometry.type !== "MultiPolygon") return geometry;
  const parts = geometry.coordinates.map((coordinates): Geometry => ({ type: "Polygon", coordinates }));
  return parts.reduce((largest, part) => (path.area(part) > path.area(largest) ? part : largest));
}

/** Moves in on some places, if they lie close together. */
export function zoomTo(places: string[], { shapes, dots }: Atlas, path: GeoPath, width: number, height: number): Zoom {
  const geometries = places.flatMap((place): Geometry[] => {
    const dot = dots[place];
    if (dot) return [{ type: "Point", coordinates: dot }];
    return shapes.filter(({ id }) => id === place).map(({ geometry }) => mainland(geometry, path));
  });
  const [[left, top], [right, bottom]] = path.bounds({ type: "GeometryCollection", geometries });
  const scale = Math.min(MOST_ZOOM, (FILLED_SHARE * width) / (right - left), (FILLED_SHARE * height) / (bottom - top));
  if (!(right >= left && scale >= LEAST_ZOOM)) return { scale: 1 };
  const [x, y] = [width / 2 - (scale * (left + right)) / 2, height / 2 - (scale * (top + bottom)) / 2];
  return { scale, transform: `translate(${x} ${y}) scale(${scale})` };
}
