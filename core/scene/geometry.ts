import type { Box, Vec3 } from "../math/frames.ts";

import { depthInOutlineM, type Region } from "../math/region.ts";

import type { Ground } from "./ground.ts";

import type { SurfaceClass } from "./model.ts";
import type { Rooms } from "./rooms.ts";

export const TRIANGLE_STRIDE = 9;
export const DISC_STRIDE = 7;

/** Several may share a name. */
export interface SceneObject {
  name: string;
  /** An obstacle blocks sight and flight but is never inspected. */
  role: "target" | "obstacle";
  /** Absent means structure. */
  surfaceClass?: SurfaceClass | "noise";
  lasClass?: number;
  ifcType?: string;
}

export const isOverStandIn = ({ standIns = [] }: Geometry, pointM: Vec3): boolean =>
  standIns.some((region) => depthInOutlineM(region, pointM) >= 0);

/** What is filled in where a survey saw no surface, but there must be one. */
export const FILL: SceneObject = { name: "(under the scan)", role: "obstacle", surfaceClass: "land" };

/**
 * Every surface of a scene as plain arrays, which a worker thread can be sent. Primitives are numbered triangles first,
 * then discs. Coordinates are metres from `originM`, so that 32 bits keep the millimetres of survey coordinates.
 */
export interface Geometry {
  originM: Vec3;
  /** Of the models, stray returns aside, in the scene frame. Without it, every primitive counts. */
  boundsM?: Box;
  /** Three corners a triangle. */
  triangles: Float32Array;
  /** A cloud's points as overlapping discs: centre, unit normal, radius. */
  discs: Float32Array;
  /** The surface that each disc stands for, overlap removed. Zero makes it an obstacle only. */
  discAreasM2: Float32Array;
  /** The widest gap between points that each disc closes. */
  discGapsM?: Float32Array;
  /** Where the site has land. */
  ground?: Ground;
  /** The model is a block with a building on top, which could be terrain as well as a structure. */
  isLandInDoubt?: boolean;
  /** For each sparse cloud that encloses any. A flight stays in the room that it starts in. */
  rooms?: Rooms[];
  /** The farthest that a point of a thinned cloud lies from its disc. It is taken off every distance. */
  slackM?: number;
  /** In the scene frame, a region around each stand-in. Its surfaces are not real, so nothing can stand on them. */
  standIns?: Region[];
  /** Each primitive's index into `objects`. */
  objectOf: Uint32Array;
  objects: SceneObject[];
}
