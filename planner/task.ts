import type { FreeSpace } from "../core/coverage/space/free-space.ts";
import type { Vec3 } from "../core/math/frames.ts";
import type { AimedPose, Waypoint } from "../core/schema/mission.ts";
import type { Scenario } from "../core/schema/scenario/scenario.ts";
import type { RigSight } from "./rig-sight.ts";
import type { PlanningSurface } from "./surface.ts";

/** One stretch of planning: a surface to cover on the way from one point to another. */
export interface Task {
  scenario: Scenario;
  space: FreeSpace;
  surface: PlanningSurface;
  /** Looks at `surface`. */
  rig: RigSight;
  /** How many of the views that the samples need may be left out. */
  spareViews: number;
  startM: Vec3;
  /** Absent where the path may end anywhere. */
  endM: Vec3 | undefined;
  seed: number;
}

/** A candidate for a photo stop. */
export interface Viewpoint extends AimedPose {
  covers: Int32Array;
}

/** A point of a path whose straight legs stay in the airspace. */
export interface PathNode extends AimedPose {
  /** False where it only steers round an obstacle. */
  shoots: boolean;
  /** What its photos cover, once a search has worked that out. */
  covers: Int32Array;
}

const NO_SAMPLES: Int32Array = new Int32Array();

/** All nodes are made here, so that they share one shape and the annealer's code stays fast. */
export function nodeAt(pose: AimedPose, shoots: boolean, covers = NO_SAMPLES): PathNode {
  return { positionM: pose.positionM, yawDeg: pose.yawDeg, gimbalPitchDeg: pose.gimbalPitchDeg, shoots, covers };
}

export function waypointOf(node: PathNode, cameras: { camerasFor(pose: AimedPose): string[] }): Waypoint {
  const { positionM, yawDeg, gimbalPitchDeg, shoots } = node;
  return { positionM, yawDeg, gimbalPitchDeg, shoot: shoots ? cameras.camerasFor(node) : [] };
}
