import type { Feature, Geometry } from "geojson";
import type { Dimension } from "./report";

export type Point = [longitude: number, latitude: number];

/**
 * One map, as `assets/maps/<geography>.json` or a report's own file holds it. Ids are those of
 * `Member.place`.
 */
export interface Atlas {
  shapes: (Feature<Geometry> & { id: string })[];
  /** Places too small to see as a shape, or given by their coordinates. */
  dots: Record<string, Point>;
  /** Its shapes are in a plane, as on a floor plan, and not in degrees. */
  isFlat?: boolean;
}

/**
 * The built-in map that a dimension is drawn on, if any. Its own points lie on the world's land.
 */
export function builtInMapOf({ map, coordinates }: Dimension): string | undefined {
  if (coordinates) return "world";
  return map === "own" ? undefined : map;
}
