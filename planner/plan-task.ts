// Plans one task: by patterns, or by a search, beside which regular passes are tried where the surface is plain.
import { type Box, positionsOf } from "../core/math/frames.ts";
import { deriveSeed } from "../core/math/random.ts";
import type { AimedPose } from "../core/schema/mission.ts";
import { dependableFlightS } from "../core/trajectory/duration.ts";
import { Detours } from "./detours.ts";
import { sampleViewpoints } from "./hierarchy/viewpoints.ts";
import { LegCost } from "./leg-cost.ts";
import { planPath, type Resources } from "./methods.ts";
import { type RegularPasses, regularPassesOf } from "./passes/regular-passes.ts";
import { RigSight } from "./rig-sight.ts";
import { transitS } from "./sorties.ts";
import { type PlanningSurface, viewsNeeded } from "./surface.ts";
import type { PathNode, Task, Viewpoint } from "./task.ts";
import { LONGEST_TRANSIT, MODEL, passesAllowance } from "./tuning.ts";
import { ViewDeficit } from "./view-deficit.ts";

export interface PlannedTask {
  path: PathNode[];
  /** The one camera that fires at a node of a regular pass. Elsewhere, all fire that show anything. */
  cameraAt?: Map<PathNode, string>;
  subspaces: Box[];
  /** The views given up because a battery does not last that far. */
  beyondBattery: number;
}

/** Lowers each sample's need to what the viewpoints can give it, and returns the views given up. */
function forgoUnseen({ needs }: PlanningSurface, viewpoints: readonly Viewpoint[]): number {
  const deficit = new ViewDeficit(needs);
  for (const { covers } of viewpoints) deficit.add(covers);
  for (let sample = 0; sample < needs.length; sample++) needs[sample]! -= Math.max(0, deficit.lack[sample]!);
  return deficit.missing;
}

function batteryReachOf({ scenario, space }: Task): (pose: AimedPose) => boolean {
  const longestS = LONGEST_TRANSIT * dependableFlightS(scenario);
  return ({ positionM }) => longestS === Infinity || transitS(space, scenario, positionM) < longestS;
}

/** The first path toward a 3D model has several views of each sample, since dropping photos is easier than finding them. */
function firstTaskOf(task: Task): Task {
  const { scenario, surface } = task;
  if (!scenario.inspection.photogrammetry) return task;
  const minViews = Math.max(scenario.inspection.minViews, MODEL.firstViews);
  return {
    ...task,
    scenario: { ...scenario, inspection: { ...scenario.inspection, minViews } },
    surface: { ...surface, needs: surface.needs.map(() => minViews) },
    spareViews: minViews * task.spareViews,
  };
}

async function search(task: Task, resources: Resources): Promise<PlannedTask> {
  const first = firstTaskOf(task);
  const sampled = sampleViewpoints(first, task.scenario.planner.method === "refined" ? "best distance" : "stand-off");
  const viewpoints = sampled.filter(batteryReachOf(task));
  forgoUnseen(task.surface, sampled);
  const beyondBattery = viewpoints.length < sampled.length ? forgoUnseen(task.surface, viewpoints) : 0;
  if (first !== task) forgoUnseen(first.surface, viewpoints);
  return { ...(await planPath(task, first, viewpoints, resources)), beyondBattery };
}

/** The passes, and then a search for what they leave, if that is more than the task may miss. */
async function withPasses(task: Task, { poses, rest }: RegularPasses, resources: Resources): Promise<PlannedTask> {
  const { scenario, space } = task;
  const isEnough = viewsNeeded(rest) <= task.spareViews;
  const path = new Detours(space).through(poses, task.startM, isEnough ? task.endM : undefined);
  const cameraAt = new Map(path.filter(({ shoots }) => shoots).map((node, index) => [node, poses[index]!.camera]));
  if (isEnough) return { path, cameraAt, subspaces: [], beyondBattery: 0 };
  const rig = new RigSight(space.airspace.scene, scenario, rest);
  const restShare = rest.samples.count / task.surface.samples.count;
  const restTask = {
    ...task,
    // All that the task may miss would make real holes in so small a part.
    spareViews: task.spareViews * restShare,
    surface: rest,
    rig,
    startM: positionsOf(path).at(-1)!,
    seed: deriveSeed(task.seed, "rest"),
  };
  const searched = await search(restTask, resources);
  return { ...searched, path: [...path, ...searched.path.slice(1)], cameraAt };
}

export async function planTask(task: Task, resources: Resources): Promise<PlannedTask> {
  const { method, regularPasses } = task.scenario.planner;
  if (method === "patterns") {
    const { patternPoses } = await import("./passes/patterns.ts");
    const path = new Detours(task.space).through(patternPoses(task, batteryReachOf(task)), task.startM, task.endM);
    return { path, subspaces: [], beyondBattery: 0 };
  }
  const passes = regularPassesOf(task, batteryReachOf(task));
  if (!passes) return search(task, resources);
  if (regularPasses === "always") return withPasses(task, passes, resources);

  const restShare = passes.rest.samples.count / task.surface.samples.count;
  const split = 1 / (1 + restShare);
  const free = await search(task, { ...resources, budget: resources.budget.part(0, split) });
  const cost = new LegCost(task.scenario);
  const allowedS = cost.pathS(free.path) * passesAllowance(1 - restShare);
  const passesS = cost.pathS(new Detours(task.space).through(passes.poses, task.startM, undefined));
  // What the passes leave is at least as dear, for its area, as the whole is.
  if (passesS + restShare * cost.pathS(free.path) > allowedS) return free;
  const regular = await withPasses(task, passes, { ...resources, budget: resources.budget.part(split, 1) });
  return cost.pathS(regular.path) <= allowedS ? regular : free;
}
