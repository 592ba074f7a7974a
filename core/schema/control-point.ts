// Points that are known both in a model and on its site.
import type { Vec3 } from "../math/frames.ts";
import type { GeoPoint } from "./scenario/source.ts";

export interface ModelPoint {
  name: string;
  positionM: Vec3;
  /** On the level and at 95 %, of picking the point in the model and of finding it on site together. */
  accuracyM?: number | undefined;
  site?: GeoPoint | undefined;
}

export interface ControlPoint extends ModelPoint {
  accuracyM: number;
  site: GeoPoint;
}
