// What a KML, KMZ or GeoJSON file says about outlines.
import type { Polygon } from "../math/polygon.ts";

/** Its corners are WGS 84 longitude and latitude, as the file orders and repeats them. */
export interface MapOutline extends Polygon {
  name?: string;
  /** Of its top: above the ground, or else above mean sea level. */
  heightM?: number;
  topAmslM?: number;
}

export interface OutlineFile {
  outlines: MapOutline[];
  /** How many points, open lines and links it also holds. */
  others: number;
  warnings?: string[];
}

export type ReadOutlines = (path: string) => OutlineFile;
