import type { GeoPoint } from "./scenario/source.ts";

/** What an export tells its pilot, whatever files it is in. */
export interface ExportFindings {
  title: string;
  unit: string;
  heights: "home" | "amsl";
  /** That of the first file. */
  home: GeoPoint;
  /** The source of the position, the north and the model's height datum, in words. */
  place: string;
  /** Of the files as they read back. */
  coveragePct: number;
  ofInspectablePct: number;
  minClearanceM: number;
  errorM: number;
  errorDeg: number;
  notCarried: string[];
  dangers: string[];
  settings: string[];
}
