// Adds photos between blocks that do not overlap, so that all the poses can be solved as one.
import { type BlockPhoto, photoBlocksOf } from "../core/coverage/photo-blocks.ts";
import { aimAlong, plannedShots } from "../core/coverage/shot.ts";
import {
  addScaled,
  distance,
  dot,
  lerp,
  normalise,
  positionsOf,
  RAD_PER_DEG,
  subtract,
  UP,
} from "../core/math/frames.ts";
import type { AimedPose } from "../core/schema/mission.ts";
import type { Detours } from "./detours.ts";
import { cheapestLeg } from "./hierarchy/coverage-planning.ts";
import { nodeAt, type PathNode, type Task, waypointOf } from "./task.ts";
import { LINKING } from "./tuning.ts";

/** How many steps lead from one photo's view to the other's, each of which turns and shifts it only a little. */
function stepsBetween(from: BlockPhoto, to: BlockPhoto): number {
  const [fromOut, toOut] = [from, to].map(({ shot, centreM }) => normalise(subtract(shot.positionM, centreM)));
  const turnDeg = Math.acos(Math.min(1, dot(fromOut!, toOut!))) / RAD_PER_DEG;
  const frameM = 2 * distance(from.shot.positionM, from.centreM) * from.frustum.tanHalfHeight;
  return Math.max(turnDeg / LINKING.turnDeg, distance(from.centreM, to.centreM) / (LINKING.shiftShare * frameM));
}

function posesBetween(from: BlockPhoto, to: BlockPhoto, steps: number, { rig, space }: Task): AimedPose[] {
  const [fromOutM, toOutM] = [from, to].map(({ shot, centreM }) => subtract(shot.positionM, centreM));
  return Array.from({ length: steps - 1 }, (_, step) => (step + 1) / steps).flatMap((share) => {
    const centreM = lerp(from.centreM, to.centreM, share);
    // Between opposite sides, the way leads over the top.
    const outward = normalise(addScaled(lerp(fromOutM!, toOutM!, share), UP, share * (1 - share) * rig.bestDistanceM));
    const eyeM = space.airspace.nudge(addScaled(centreM, outward, rig.bestDistanceM), rig.bestDistanceM);
    const poses = eyeM ? rig.cameras.map(({ camera }) => aimAlong(camera, eyeM, subtract(centreM, eyeM))) : [];
    const [pose] = poses.sort((first, second) => first.missDeg - second.missDeg);
    if (!pose || !space.reaches(pose.positionM)) return [];
    const aimed = rig.withinGimbal(pose);
    return rig.camerasFor(aimed).length > 0 ? [aimed] : [];
  });
}

export function linkBlocks(planned: readonly PathNode[], task: Task, detours: Detours): PathNode[] {
  const { scenario, space, rig } = task;
  const path = [...planned];
  const tried = new Set<string>();
  const keyOf = (from: BlockPhoto, to: BlockPhoto): string => [from.shot.positionM, to.shot.positionM].sort().join();
  for (let round = 0; round < LINKING.rounds; round++) {
    const shots = plannedShots([{ waypoints: path.map((node) => waypointOf(node, rig)) }], scenario.cameras);
    const blocks = photoBlocksOf(space.airspace.scene, scenario, shots, LINKING.sure);
    const isWorthLinking = ({ length }: BlockPhoto[]): boolean =>
      length >= Math.min(LINKING.leastPhotos, 0.01 * shots.length);
    const loose = blocks.slice(1).filter(isWorthLinking);
    if (loose.length === 0) break;
    for (const block of loose) {
      const others = blocks.filter((other) => other !== block && isWorthLinking(other)).flat();
      let best = { steps: LINKING.mostSteps, pair: undefined as [BlockPhoto, BlockPhoto] | undefined };
      for (const from of block) {
        for (const to of others) {
          const steps = stepsBetween(from, to);
          if (steps < best.steps && !tried.has(keyOf(from, to))) best = { steps, pair: [from, to] };
        }
      }
      if (!best.pair) continue;
      tried.add(keyOf(...best.pair));
      // On a slender part little overlaps, so a block that is still loose gets shorter steps.
      const steps = Math.max(2, Math.ceil(best.steps)) * (1 + round);
      for (const pose of posesBetween(...best.pair, steps, task)) {
        const leg = cheapestLeg(positionsOf(path), pose.positionM);
        path.splice(leg + 1, 0, ...detours.via(path[leg]!, nodeAt(pose, true), path[leg + 1]));
      }
    }
  }
  return path;
}
