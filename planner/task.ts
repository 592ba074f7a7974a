import type { FreeSpace } from "../core/coverage/space/free-space.ts";
import type { Vec3 } from "../core/math/frames.ts";
import type { AimedPose } from "../core/schema/mission.ts";
import type { Scenario } from "../core/schema/scenario/scenario.ts";
import type { PlanningSurface } from "./surface.ts";

/** One stretch of planning: a surface to cover on the way from one point to another. */
export interface Task {
  scenario: Scenario;
  space: FreeSpace;
  surface: PlanningSurface;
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
export interface PathPoint extends AimedPose {
  /** False where it only steers round an obstacle. */
  shoots: boolean;
}
