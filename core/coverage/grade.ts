import { InputError } from "../base/errors.ts";
import { axesOf, distance, subtract, vecAt } from "../math/frames.ts";
import { equivalentDepthM, mmPerPxAt } from "../scene/optics.ts";
import type { Shot } from "../schema/flight.ts";
import { type Camera, sensorOf } from "../schema/scenario/aircraft.ts";
import type { Inspection } from "../schema/scenario/inspection.ts";
import { Access } from "./access.ts";
import type { GradingData, GradingSamples } from "./grading-samples.ts";
import { frustumOf } from "./sight.ts";

/** Views are counted up to this many. */
const MAX_VIEWS = 8;

/** Two photos are distinct views when they are taken at least this far apart: about 11° of parallax. */
export const distinctViewsM = ({ standoffM }: Inspection): number => 0.2 * standoffM;

/** The arrays have an entry for each grading sample. */
export interface Grade {
  coveragePct: number;
  inspectablePct: number;
  ofInspectablePct: number;
  /** 1 where there are as many distinct views as the scenario asks. */
  covered: Uint8Array;
  /** 1 where a photo would have counted but for its blur. */
  blurred: Uint8Array;
  views: Uint8Array;
  /** The index of the shot that completed the sample, or -1. */
  coveredAtShot: Int32Array;
  /** A bit for each of the scenario's cameras that saw it. */
  cameraMask: Uint8Array;
  /** The long side on the surface of the finest pixel that shows it; Infinity where it was not seen. */
  bestMmPerPx: Float32Array;
}

export function cameraOf({ scenario }: Pick<GradingSamples, "scenario">, shot: Shot): Camera {
  const camera = scenario.cameras.find(({ name }) => name === shot.camera);
  if (camera) return camera;
  const names = scenario.cameras.map(({ name }) => JSON.stringify(name)).join(", ");
  throw new InputError(
    `A photo names the camera ${JSON.stringify(shot.camera)}, but the scenario has only ${names}. Add it to cameras.`,
  );
}

/** The samples that one photo covers. The result is valid until the next query on these samples. */
export function samplesSeenBy(
  grading: GradingSamples,
  shot: Shot,
  inspection = grading.scenario.inspection,
): Int32Array {
  const camera = cameraOf(grading, shot);
  if (sensorOf(camera) !== sensorOf(inspection)) return new Int32Array();
  return grading.sight.covered(shot, frustumOf(camera, inspection, shot.motion));
}

/** The share of the inspectable samples that are marked. One that is marked but not inspectable does not count. */
export function ofInspectablePct({ access }: GradingData, marked: Uint8Array): number {
  let [both, inspectable] = [0, 0];
  for (let sample = 0; sample < access.length; sample++) {
    if (access[sample] !== Access.inspectable) continue;
    inspectable++;
    both += marked[sample]!;
  }
  return (100 * both) / Math.max(1, inspectable);
}

function markBlurred(
  grading: GradingSamples,
  shots: readonly Shot[],
  covered: Uint8Array,
  inspection: Inspection,
): Uint8Array {
  const blurred = new Uint8Array(covered.length);
  for (const shot of inspection.maxBlurPx === undefined ? [] : shots) {
    const camera = cameraOf(grading, shot);
    if (sensorOf(camera) !== sensorOf(inspection)) continue;
    const atRest = frustumOf(camera, inspection);
    const tooNear = { ...atRest, farM: Math.min(atRest.farM, frustumOf(camera, inspection, shot.motion).nearM) };
    if (tooNear.farM <= tooNear.nearM) continue;
    for (const sample of grading.sight.covered(shot, tooNear)) {
      blurred[sample] = 1 - covered[sample]!;
    }
  }
  return blurred;
}

/** With `inspection`, by other rules than those that the samples were drawn for. */
export function gradeShots(
  grading: GradingSamples,
  shots: readonly Shot[],
  inspection = grading.scenario.inspection,
): Grade {
  const { samples, scenario, inspectablePct } = grading;
  const { count } = samples;
  const apartM = distinctViewsM(inspection);
  const [covered, views, cameraMask] = [new Uint8Array(count), new Uint8Array(count), new Uint8Array(count)];
  const coveredAtShot = new Int32Array(count).fill(-1);
  const bestMmPerPx = new Float32Array(count).fill(Infinity);
  const viewShots = new Int32Array(MAX_VIEWS * count);
  let coveredCount = 0;
  for (const [index, shot] of shots.entries()) {
    const camera = cameraOf(grading, shot);
    const [cameraBit, mmPerPxPerM] = [1 << scenario.cameras.indexOf(camera), mmPerPxAt(camera, 1)];
    const [axes, eyeM] = [axesOf(shot), subtract(shot.positionM, samples.originM)];
    for (const sample of samplesSeenBy(grading, shot, inspection)) {
      cameraMask[sample]! |= cameraBit;
      const toPointM = subtract(vecAt(samples.localM, sample), eyeM);
      const mmPerPx = mmPerPxPerM * equivalentDepthM(axes, toPointM, vecAt(samples.normals, sample));
      if (mmPerPx < bestMmPerPx[sample]!) bestMmPerPx[sample] = mmPerPx;
      const first = MAX_VIEWS * sample;
      let distinct = views[sample]! < MAX_VIEWS;
      for (let at = first; distinct && at < first + views[sample]!; at++) {
        distinct = distance(shots[viewShots[at]!]!.positionM, shot.positionM) >= apartM;
      }
      if (!distinct) continue;
      viewShots[first + views[sample]!] = index;
      if (++views[sample]! !== inspection.minViews) continue;
      covered[sample] = 1;
      coveredAtShot[sample] = index;
      coveredCount++;
    }
  }
  const coveragePct = (100 * coveredCount) / count;
  return {
    coveragePct,
    inspectablePct,
    ofInspectablePct: ofInspectablePct(grading, covered),
    covered,
    blurred: markBlurred(grading, shots, covered, inspection),
    views,
    coveredAtShot,
    cameraMask,
    bestMmPerPx,
  };
}
