// Section III-A of Cao et al.: viewpoint sampling.

import { distinctViewsM } from "../../core/coverage/grade.ts";
import { add, addScaled, lerp, normalise, subtract, type Vec3, vecAt } from "../../core/math/frames.ts";
import { createRandom, deriveSeed, gaussianVec, type Random } from "../../core/math/random.ts";
import { footprintM2 } from "../../core/scene/optics.ts";
import { samplePositionM } from "../../core/scene/samples.ts";
import type { AimedPose } from "../../core/schema/mission.ts";
import { RigSight } from "../rig-sight.ts";
import type { Task, Viewpoint } from "../task.ts";

/** Viewpoints tried on each side of a patch the size of one photo. */
const PER_FOOTPRINT = 4;
/** The spread of the neighbourhood around the normal, in radians. */
const SPREAD = 0.25;

type Looking = (pose: AimedPose) => Viewpoint;

function lookingWith(rig: RigSight): Looking {
  return (pose) => ({ ...pose, covers: rig.covered(pose).slice() });
}

/** A pose about `distanceM` from a sample, near its normal, that keeps the aircraft clear and can be reached. */
function facing(
  { space, surface }: Task,
  rig: RigSight,
  sample: number,
  side: number,
  distanceM: number,
  random: Random,
): AimedPose | undefined {
  const pointM = samplePositionM(surface.samples, sample);
  const outward = normalise(addScaled(gaussianVec(random, SPREAD), vecAt(surface.samples.normals, sample), side));
  const wantedM = addScaled(pointM, outward, distanceM);
  if (!space.mayReach(wantedM) || !rig.sight.inSight(sample, lerp(pointM, wantedM, 0.5))) return undefined;
  const eyeM = space.airspace.nudge(wantedM, 0.7 * distanceM);
  if (!eyeM || !rig.sight.inSight(sample, eyeM)) return undefined;
  const pose = rig.aim(eyeM, subtract(pointM, eyeM));
  return space.reaches(pose.positionM) ? pose : undefined;
}

/** Poses at and around the place that proved a sample inspectable. */
function aroundKnownView(
  { space, surface, scenario }: Task,
  rig: RigSight,
  sample: number,
  random: Random,
): AimedPose[] {
  const pointM = samplePositionM(surface.samples, sample);
  const knownM = add(surface.samples.originM, vecAt(surface.seenFromM, sample));
  const shifts = Array.from({ length: 4 * (surface.needs[sample]! - 1) }, () =>
    gaussianVec(random, distinctViewsM(scenario.inspection)),
  );
  const eyesM: Vec3[] = [knownM, ...shifts.map((shiftM) => add(lerp(knownM, pointM, 0.15), shiftM))];
  return eyesM.map((eyeM) => rig.aim(eyeM, subtract(pointM, eyeM))).filter(({ positionM }) => space.reaches(positionM));
}

/**
 * The feasible viewpoints, with what each covers. Samples that none of the paper's viewpoints sees get viewpoints of
 * their own, and their `useInset` is cleared.
 */
export function sampleViewpoints(task: Task, from: "stand-off" | "best distance"): Viewpoint[] {
  const { space, surface, scenario } = task;
  const { samples, needs, useInset } = surface;
  const random = createRandom(deriveSeed(task.seed, "viewpoints"));
  const rig = new RigSight(space.airspace.scene, scenario, surface);
  const distanceM = Math.max(scenario.inspection.standoffM, from === "stand-off" ? 0 : rig.bestDistanceM);
  const photoM2 = footprintM2(scenario.cameras, scenario.inspection) * (distanceM / scenario.inspection.standoffM) ** 2;
  // A lattice has little area for its size, so even the smallest target gets some hundreds.
  const stride = Math.max(
    1,
    Math.min(photoM2 / samples.areaEachM2 / PER_FOOTPRINT, samples.count / 600) / scenario.inspection.minViews,
  );

  const viewpoints: Viewpoint[] = [];
  const seen = new Uint16Array(samples.count);
  const offer = (viewpoint: Viewpoint): void => {
    if (viewpoint.covers.length > 0) viewpoints.push(viewpoint);
    for (const sample of viewpoint.covers) seen[sample]!++;
  };
  const offerFacing = (sample: number): void => {
    for (const side of [1, -1]) {
      const pose = facing(task, rig, sample, side, distanceM, random);
      if (pose) offer(lookingWith(rig)(pose));
    }
  };
  for (let at = 0; at < samples.count; at += stride)
    offerFacing(Math.min(samples.count - 1, Math.floor(at + stride * random())));
  for (let sample = 0; sample < samples.count; sample++)
    if (seen[sample]! < needs[sample]! && random() < 0.25) offerFacing(sample);

  for (let sample = 0; sample < samples.count; sample++) useInset[sample] = Number(seen[sample]! >= needs[sample]!);
  const lenient = new RigSight(space.airspace.scene, scenario, surface);
  for (let sample = 0; sample < samples.count; sample++) {
    if (seen[sample]! >= needs[sample]!) continue;
    for (const pose of aroundKnownView(task, lenient, sample, random)) offer(lookingWith(lenient)(pose));
  }
  return viewpoints;
}
