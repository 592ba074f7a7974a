// Plans the path that covers a surface, as a whole or object by object.
import type { FreeSpace } from "../core/coverage/space/free-space.ts";
import type { Box } from "../core/math/frames.ts";
import { createRandom, deriveSeed } from "../core/math/random.ts";
import type { Waypoint } from "../core/schema/mission.ts";
import type { Scenario } from "../core/schema/scenario/scenario.ts";
import type { Resources } from "./methods.ts";
import { objectsInOrder } from "./objects.ts";
import { planTask } from "./plan-task.ts";
import { RigSight } from "./rig-sight.ts";
import { type PlanningSurface, partOf } from "./surface.ts";
import { type Task, waypointOf } from "./task.ts";
import { spareSharePct } from "./tuning.ts";

export interface Cover {
  /** From the free space's entry, and back to it if asked. */
  path: Waypoint[];
  subspaces: Box[];
  /** The views given up because a battery does not last that far. */
  beyondBattery: number;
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
    const budget = resources.budget.part(done / count, (done + part.length) / count);
    const share = (resources.share * part.length) / count;
    const { path, cameraAt, subspaces, beyondBattery } = await planTask(task, { ...resources, budget, share });
    for (const node of path.slice(Math.min(index, 1))) {
      const only = cameraAt?.get(node);
      const waypoint = waypointOf(node, only ? { camerasFor: () => [only] } : rig);
      cover.path.push(waypoint);
      // A photo that covers another object in passing does little for a model of it.
      if (!node.shoots || parts.length === 1 || scenario.inspection.photogrammetry) continue;
      const fired = rig.cameras.filter(({ camera }) => waypoint.shoot.includes(camera.name));
      for (const sample of rig.covered(node, fired)) if (surface.needs[sample]! > 0) surface.needs[sample]!--;
    }
    cover.subspaces.push(...subspaces);
    cover.beyondBattery += beyondBattery;
    done += part.length;
  }
  return cover;
}
