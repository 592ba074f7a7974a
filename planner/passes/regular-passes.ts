// Flies the plain parts of a surface in rows, as a pilot would, and leaves the rest to the search.
import { shotAt } from "../../core/coverage/shot.ts";
import { footprintM2 } from "../../core/scene/optics.ts";
import type { AimedPose } from "../../core/schema/mission.ts";
import { RigSight } from "../rig-sight.ts";
import { type PlanningSurface, partOf } from "../surface.ts";
import type { Task } from "../task.ts";
import { PASSES } from "../tuning.ts";
import { findPatches } from "./find-patches.ts";
import { type GridPose, gridOver } from "./grid.ts";
import { joinRows } from "./join-rows.ts";

export interface RegularPasses {
  /** In the order of flight. */
  poses: GridPose[];
  /** What they leave uncovered. */
  rest: PlanningSurface;
}

/** Undefined where too little of the surface is plain, or each point needs more than one view. */
export function regularPassesOf(task: Task, isInReach: (pose: AimedPose) => boolean): RegularPasses | undefined {
  const { scenario, surface, rig, space } = task;
  const { inspection, planner, cameras } = scenario;
  const { regularPasses = "auto", method } = planner;
  if (method !== "refined" || regularPasses === "never" || inspection.minViews > 1 || inspection.photogrammetry)
    return undefined;
  const leastShare = regularPasses === "always" ? 0 : PASSES.leastPlainShare;
  const photoM2 = footprintM2(cameras, { ...inspection, standoffM: rig.bestDistanceM });
  const grids = findPatches(task, photoM2, leastShare).flatMap((patch) => gridOver(task, patch, photoM2, isInReach));
  const poses = joinRows(grids, task.startM);
  if (poses.length === 0) return undefined;

  // A grid has its own room for errors, so what it covers is counted with no insets.
  const { count } = surface.samples;
  const exact = new RigSight(space.airspace.scene, scenario, { ...surface, insetScales: new Float32Array(count) });
  const covered = new Uint8Array(count);
  for (const pose of poses) {
    const { camera, frustum } = exact.cameras.find((each) => each.camera.name === pose.camera)!;
    for (const sample of exact.sight.covered(shotAt(pose, camera), frustum)) covered[sample] = 1;
  }
  const rest = partOf(surface, (sample) => covered[sample] === 0);
  return rest.samples.count <= (1 - leastShare) * count ? { poses, rest } : undefined;
}
