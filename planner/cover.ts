// Plans the path that covers a surface: as a whole or object by object, and only as far from home as a battery goes.
import type { FreeSpace } from "../core/coverage/space/free-space.ts";
import type { Box } from "../core/math/frames.ts";
import { createRandom, deriveSeed } from "../core/math/random.ts";
import type { Waypoint } from "../core/schema/mission.ts";
import type { Scenario } from "../core/schema/scenario/scenario.ts";
import { dependableFlightS } from "../core/trajectory/duration.ts";
import { sampleViewpoints } from "./hierarchy/viewpoints.ts";
import { planPath, type Resources } from "./methods.ts";
import { objectsInOrder } from "./objects.ts";
import { RigSight } from "./rig-sight.ts";
import { transitS } from "./sorties.ts";
import { type PlanningSurface, partOf } from "./surface.ts";
import { type Task, type Viewpoint, waypointOf } from "./task.ts";
import { LONGEST_TRANSIT, spareSharePct } from "./tuning.ts";
import { ViewDeficit } from "./view-deficit.ts";

export interface Cover {
  /** From the free space's entry, and back to it if asked. */
  path: Waypoint[];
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

function viewpointsFor(task: Task): { viewpoints: Viewpoint[]; beyondBattery: number } {
  const { scenario, space, surface } = task;
  const sampled = sampleViewpoints(task, scenario.planner.method === "refined" ? "best distance" : "stand-off");
  forgoUnseen(surface, sampled);
  const longestS = LONGEST_TRANSIT * dependableFlightS(scenario);
  const viewpoints = sampled.filter(
    ({ positionM }) => longestS === Infinity || transitS(space, scenario, positionM) < longestS,
  );
  return { viewpoints, beyondBattery: viewpoints.length < sampled.length ? forgoUnseen(surface, viewpoints) : 0 };
}

export async function coverSurface(
  surface: PlanningSurface,
  { scenario, space, seed, returns }: { scenario: Scenario; space: FreeSpace; seed: number; returns: boolean },
  resources: Resources,
): Promise<Cover> {
  const { scene } = space.airspace;
  const { count } = surface.samples;
  const parts = scenario.planner.byObject
    ? objectsInOrder(scene, surface.samples, space.entryM, createRandom(deriveSeed(seed, "objects")))
    : [Array.from({ length: count }, (_, sample) => sample)];
  const rig = new RigSight(scene, scenario, { ...surface, insetScales: new Float32Array(count) });
  const cover: Cover = { path: [], subspaces: [], beyondBattery: 0 };
  let done = 0;
  for (const [index, part] of parts.entries()) {
    const inPart = new Uint8Array(count);
    for (const sample of part) inPart[sample] = 1;
    const own = partOf(surface, (sample) => surface.needs[sample]! > 0 && inPart[sample] === 1);
    const task: Task = {
      scenario,
      space,
      surface: own,
      rig: new RigSight(scene, scenario, own),
      spareViews: (part.length * spareSharePct(scenario)) / 100,
      startM: cover.path.at(-1)?.positionM ?? space.entryM,
      endM: returns && index === parts.length - 1 ? space.entryM : undefined,
      seed: deriveSeed(seed, index),
    };
    const { viewpoints, beyondBattery } = viewpointsFor(task);
    const budget = resources.budget.part(done / count, (done + part.length) / count);
    const share = (resources.share * part.length) / count;
    const { path, subspaces } = await planPath(task, viewpoints, { ...resources, budget, share });
    for (const node of path.slice(Math.min(index, 1))) {
      cover.path.push(waypointOf(node, rig));
      if (!node.shoots || parts.length === 1) continue;
      for (const sample of rig.covered(node)) if (surface.needs[sample]! > 0) surface.needs[sample]!--;
    }
    cover.subspaces.push(...subspaces);
    cover.beyondBattery += beyondBattery;
    done += part.length;
  }
  return cover;
}
