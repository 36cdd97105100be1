import type { Feature, Geometry } from "geojson";

export type Point = [longitude: number, latitude: number];

/** One map, as `assets/maps/<geography>.json` holds it. Ids are those of `Member.place`. */
export interface Atlas {
  shapes: (Feature<Geometry> & { id: string })[];
  /** Places too small to see as a shape. */
  dots: Record<string, Point>;
}
