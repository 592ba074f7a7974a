// The planner's own samples of the target: other and coarser ones than the grading samples.
import { Access, searchAccess } from "../core/coverage/access.ts";
import { gradeShots } from "../core/coverage/grade.ts";
import { GradingSamples, gradingAreaEachM2 } from "../core/coverage/grading-samples.ts";
import type { FreeSpace } from "../core/coverage/space/free-space.ts";
import { add, type Vec3, vecAt } from "../core/math/frames.ts";
import { deriveSeed } from "../core/math/random.ts";
import { footprintM2 } from "../core/scene/optics.ts";
import {
  pickRows,
  pickSamples,
  type Samples,
  sampleSurface,
  samplesWhere,
  targetAreaM2,
} from "../core/scene/samples.ts";
import type { Scene } from "../core/scene/scene.ts";
import type { Shot } from "../core/schema/flight.ts";
import type { Scenario } from "../core/schema/scenario/scenario.ts";
import { SAMPLING } from "./tuning.ts";

/** Samples that some safe pose can cover. The arrays have an entry for each. */
export interface PlanningSurface {
  samples: Samples;
  /** A camera position from which it shows, from the samples' origin. */
  seenFromM: Float32Array;
  /** How many more distinct views it needs. */
  needs: Uint8Array;
  /** 0 for a sample so hard to see that the very edge of a photo will do. */
  useInset: Uint8Array;
}

export const viewsNeeded = ({ needs }: PlanningSurface): number => needs.reduce((sum, need) => sum + need, 0);

/** A camera position from which a sample is known to show. */
export const knownViewM = ({ samples, seenFromM }: PlanningSurface, sample: number): Vec3 =>
  add(samples.originM, vecAt(seenFromM, sample));
/** Counts the distinct views in photos that exist already. */
export function creditShots(surface: PlanningSurface, scene: Scene, scenario: Scenario, shots: readonly Shot[]): void {
  if (shots.length === 0) return;
  const { samples, needs } = surface;
  const access = new Uint8Array(samples.count).fill(Access.inspectable);
  const { views } = gradeShots(new GradingSamples(scene, scenario, { samples, access }), shots);
  for (let sample = 0; sample < samples.count; sample++) needs[sample] = Math.max(0, needs[sample]! - views[sample]!);
}

/** The samples that pass a test. */
export function partOf(surface: PlanningSurface, passes: (sample: number) => boolean): PlanningSurface {
  const list = samplesWhere(surface.samples, passes);
  const pick = (values: Uint8Array): Uint8Array => new Uint8Array(list.length).map((_, index) => values[list[index]!]!);
  return {
    samples: pickSamples(surface.samples, list),
    seenFromM: pickRows(surface.seenFromM, 3, list),
    needs: pick(surface.needs),
    useInset: pick(surface.useInset),
  };
}

export function inspectableSurface(
  space: FreeSpace,
  scenario: Scenario,
  seed: number,
  done: (share: number) => void,
): PlanningSurface {
  const { scene } = space.airspace;
  const areaEachM2 = Math.min(
    SAMPLING.coarserByEffort[scenario.planner.effort - 1]! *
      gradingAreaEachM2(targetAreaM2(scene, scenario.targets), scenario),
    footprintM2(scenario.cameras, scenario.inspection) / SAMPLING.leastPerPhoto,
  );
  const samples = sampleSurface(scene, scenario.targets, areaEachM2, deriveSeed(seed, "planning samples"));
  const { access, seenFromM } = searchAccess(samples, space, scenario, done);
  const needs = new Uint8Array(samples.count).fill(scenario.inspection.minViews);
  const useInset = new Uint8Array(samples.count).fill(1);
  return partOf({ samples, seenFromM, needs, useInset }, (sample) => access[sample] === Access.inspectable);
}
