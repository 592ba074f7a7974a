// The planner's own samples of the target: other and coarser ones than the grading samples.

import { Access, narrowAccess, searchAccess } from "../core/coverage/access.ts";
import { gradeShots } from "../core/coverage/grade.ts";
import { GradingSamples, gradingAreaEachM2 } from "../core/coverage/grading-samples.ts";
import { ENOUGH_H, reconstructabilityOf } from "../core/coverage/reconstruction.ts";
import { frustumsOf } from "../core/coverage/sight.ts";
import type { Airspace } from "../core/coverage/space/airspace.ts";
import { FreeSpace } from "../core/coverage/space/free-space.ts";
import { add, addScaled, clamp, orZero, type Vec3, vecAt } from "../core/math/frames.ts";
import { createRandom, deriveSeed, gaussian } from "../core/math/random.ts";
import { aimSigmaM } from "../core/positioning/receiver.ts";
import { footprintM2 } from "../core/scene/optics.ts";
import {
  pickRows,
  pickSamples,
  type Samples,
  samplePositionM,
  sampleSurface,
  samplesWhere,
  targetAreaM2,
} from "../core/scene/samples.ts";
import type { Scene } from "../core/scene/scene.ts";
import type { Shot } from "../core/schema/flight.ts";
import { avoidsShade, tracksShade } from "../core/schema/scenario/positioning.ts";
import type { Scenario } from "../core/schema/scenario/scenario.ts";
import { AIM_ERROR, insetM, SAMPLING } from "./tuning.ts";

/** Samples that some safe pose can cover. The arrays have an entry for each. */
export interface PlanningSurface {
  samples: Samples;
  /** A camera position from which it shows, from the samples' origin. */
  seenFromM: Float32Array;
  /** How many more distinct views it needs. */
  needs: Uint8Array;
  /** How far inside a photo it must lie, in insets. 0 for a sample so hard to see that the very edge will do. */
  insetScales: Float32Array;
  /** 1 for a sample that shows only where satellites give no position, and is left to a LiDAR station. */
  shaded: Uint8Array;
}

export const viewsNeeded = ({ needs }: PlanningSurface): number => needs.reduce((sum, need) => sum + need, 0);

/** A camera position from which a sample is known to show. */
export const knownViewM = (
  { samples, seenFromM }: Pick<PlanningSurface, "samples" | "seenFromM">,
  sample: number,
): Vec3 => add(samples.originM, vecAt(seenFromM, sample));
/** Counts the distinct views in photos that exist already. */
export function creditShots(surface: PlanningSurface, scene: Scene, scenario: Scenario, shots: readonly Shot[]): void {
  if (shots.length === 0) return;
  const { samples, needs } = surface;
  const access = new Uint8Array(samples.count).fill(Access.inspectable);
  const grading = new GradingSamples(scene, scenario, { samples, access });
  const { views } = gradeShots(grading, shots);
  const h = scenario.inspection.photogrammetry ? reconstructabilityOf(grading, shots) : undefined;
  for (let sample = 0; sample < samples.count; sample++) {
    const isWeak = h !== undefined && h[sample]! < ENOUGH_H && needs[sample]! > 0;
    needs[sample] = Math.max(Number(isWeak), needs[sample]! - views[sample]!);
  }
}

/** The samples that pass a test. */
export function partOf(surface: PlanningSurface, passes: (sample: number) => boolean): PlanningSurface {
  const list = samplesWhere(surface.samples, passes);
  const pick = (values: Uint8Array): Uint8Array => new Uint8Array(list.length).map((_, index) => values[list[index]!]!);
  return {
    samples: pickSamples(surface.samples, list),
    seenFromM: pickRows(surface.seenFromM, 3, list),
    needs: pick(surface.needs),
    insetScales: pickRows(surface.insetScales, 1, list),
    shaded: pick(surface.shaded),
  };
}

/**
 * Each sample draws an error of aim, and counts as covered only by a photo that would still show it. A photo's count of
 * samples is then the surface that it is likely to cover: a view near the edge of frame, range or angle is worth less.
 */
function drawInsetScales(
  surface: Pick<PlanningSurface, "samples" | "seenFromM">,
  { positioning }: Airspace,
  scenario: Scenario,
  seed: number,
): Float32Array {
  const { count, areaEachM2 } = surface.samples;
  const random = createRandom(deriveSeed(seed, "errors of aim"));
  const [usualM, oneInsetM] = [
    aimSigmaM(scenario),
    insetM(frustumsOf(scenario)[0]!.camera, scenario, Math.sqrt(areaEachM2)),
  ];
  // Drift changes little from one photo to the next, whereas a poor sky moves each by itself.
  const sky = avoidsShade(scenario.positioning) ? positioning : undefined;
  return new Float32Array(count).map((_, sample) => {
    const extraM = orZero(sky?.extraMarginM(knownViewM(surface, sample)) ?? 0);
    const sigmaM = usualM + AIM_ERROR.ofExtraMargin * extraM;
    return 1 + (sigmaM / oneInsetM) * clamp(AIM_ERROR.mean + AIM_ERROR.spread * gaussian(random), 0, AIM_ERROR.most);
  });
}

/** Of the views straight at the target that have room, the share that the positioning rules out. */
function shadedShare(airspace: Airspace, { targets, inspection }: Scenario, seed: number): number {
  if (!airspace.positioning) return 0;
  const { scene } = airspace;
  const probes = sampleSurface(
    scene,
    targets,
    targetAreaM2(scene, targets) / SAMPLING.probes,
    deriveSeed(seed, "shade"),
  );
  let [views, shaded] = [0, 0];
  for (let probe = 0; probe < probes.count; probe++) {
    const [pointM, normal] = [samplePositionM(probes, probe), vecAt(probes.normals, probe)];
    for (const side of [1, -1]) {
      const eyeM = addScaled(pointM, normal, side * inspection.standoffM);
      const skinM = addScaled(pointM, normal, 2 * side * probes.skinsM[probe]!);
      if (airspace.shapeSlackM(eyeM, inspection.marginM) <= 0 || !scene.inSight(skinM, eyeM)) continue;
      views++;
      shaded += Number(airspace.slackM(eyeM, inspection.marginM) <= 0);
    }
  }
  return shaded / Math.max(1, views);
}

export function inspectableSurface(
  space: FreeSpace,
  scenario: Scenario,
  seed: number,
  done: (share: number) => void,
): PlanningSurface {
  const { scene } = space.airspace;
  const isShaded = shadedShare(space.airspace, scenario, seed) > SAMPLING.mostShadedShare;
  const coarser = SAMPLING.coarserByEffort[isShaded ? "shaded" : "open"][scenario.planner.effort - 1]!;
  const areaEachM2 = Math.min(
    coarser * gradingAreaEachM2(targetAreaM2(scene, scenario.targets), scenario),
    footprintM2(scenario.cameras, scenario.inspection) / SAMPLING.leastPerPhoto,
  );
  const samples = sampleSurface(scene, scenario.targets, areaEachM2, deriveSeed(seed, "planning samples"));
  const { access, seenFromM } = tracksShade(scenario.positioning)
    ? narrowAccess(searchAccess(samples, FreeSpace.anywhere(scene, scenario), scenario, done), samples, space, scenario)
    : searchAccess(samples, space, scenario, done);
  const shaded = access.map((each) => Number(each === Access.noSatellites));
  const needs = new Uint8Array(samples.count).fill(scenario.inspection.minViews);
  const whole = { samples, seenFromM, needs, insetScales: new Float32Array(samples.count), shaded };
  const surface = partOf(whole, (sample) => access[sample] === Access.inspectable || shaded[sample] === 1);
  return { ...surface, insetScales: drawInsetScales(surface, space.airspace, scenario, seed) };
}
