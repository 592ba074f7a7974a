// Section III-A of Cao et al.: viewpoint sampling.
import { distinctViewsM } from "../../core/coverage/grade.ts";
import { add, addScaled, lerp, normalise, vecAt } from "../../core/math/frames.ts";
import { createRandom, deriveSeed, gaussianVec, type Random } from "../../core/math/random.ts";
import { footprintM2 } from "../../core/scene/optics.ts";
import { samplePositionM } from "../../core/scene/samples.ts";
import type { AimedPose } from "../../core/schema/mission.ts";
import { knownViewM } from "../surface.ts";
import type { Task, Viewpoint } from "../task.ts";
import { VIEWPOINTS } from "../tuning.ts";

/** Poses at and around the place that proved a sample inspectable. */
function aroundKnownView({ space, surface, scenario, rig }: Task, sample: number, random: Random): AimedPose[] {
  const knownM = knownViewM(surface, sample);
  const nearerM = lerp(knownM, samplePositionM(surface.samples, sample), 0.15);
  const aroundM = Array.from({ length: 4 * (surface.needs[sample]! - 1) }, () =>
    add(nearerM, gaussianVec(random, distinctViewsM(scenario.inspection))),
  );
  return [knownM, ...aroundM]
    .map((eyeM) => rig.aimAt(sample, eyeM))
    .filter(({ positionM }) => space.reaches(positionM));
}

/**
 * The feasible viewpoints, with what each covers. Samples that none of the paper's viewpoints sees get viewpoints of
 * their own, and they need no inset.
 */
export function sampleViewpoints(task: Task, from: "stand-off" | "best distance"): Viewpoint[] {
  const { space, surface, scenario, rig } = task;
  const { samples, needs, insetScales } = surface;
  const random = createRandom(deriveSeed(task.seed, "viewpoints"));
  const distanceM = Math.max(scenario.inspection.standoffM, from === "stand-off" ? 0 : rig.bestDistanceM);
  const photoM2 = footprintM2(scenario.cameras, scenario.inspection) * (distanceM / scenario.inspection.standoffM) ** 2;
  // A lattice has little area for its size, so even the smallest target gets some hundreds.
  const stride = Math.max(
    1,
    Math.min(photoM2 / samples.areaEachM2 / VIEWPOINTS.perFootprint, samples.count / 600) /
      scenario.inspection.minViews,
  );

  const viewpoints: Viewpoint[] = [];
  const seen = new Uint16Array(samples.count);
  const offer = (pose: AimedPose): void => {
    const covers = rig.covered(pose).slice();
    if (covers.length > 0) viewpoints.push({ ...pose, covers });
    for (const sample of covers) seen[sample]!++;
  };
  /** On each side, a pose about `distanceM` from the sample and near its normal. */
  const offerFacing = (sample: number): void => {
    const pointM = samplePositionM(samples, sample);
    for (const side of [1, -1]) {
      const outward = normalise(
        addScaled(gaussianVec(random, VIEWPOINTS.spreadRad), vecAt(samples.normals, sample), side),
      );
      const wantedM = addScaled(pointM, outward, distanceM);
      if (!space.mayReach(wantedM) || !rig.sight.inSight(sample, lerp(pointM, wantedM, 0.5))) continue;
      const pose = rig.poseNear(space, sample, wantedM, 0.7 * distanceM);
      if (pose) offer(pose);
    }
  };
  for (let at = 0; at < samples.count; at += stride)
    offerFacing(Math.min(samples.count - 1, Math.floor(at + stride * random())));
  for (let sample = 0; sample < samples.count; sample++)
    if (seen[sample]! < needs[sample]! && random() < 0.25) offerFacing(sample);

  for (let sample = 0; sample < samples.count; sample++) if (seen[sample]! < needs[sample]!) insetScales[sample] = 0;
  rig.sight.setInsetScales(insetScales);
  for (let sample = 0; sample < samples.count; sample++) {
    if (seen[sample]! >= needs[sample]!) continue;
    for (const pose of aroundKnownView(task, sample, random)) offer(pose);
  }
  return viewpoints;
}
