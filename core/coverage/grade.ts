import { InputError } from "../base/errors.ts";
import { distance } from "../math/frames.ts";
import { mmPerPxAt } from "../scene/optics.ts";
import { samplePositionM } from "../scene/samples.ts";
import type { Shot } from "../schema/flight.ts";
import type { Camera } from "../schema/scenario/aircraft.ts";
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
  /** Infinity where it was not seen. */
  bestMmPerPx: Float32Array;
}

function cameraOf({ scenario }: GradingSamples, shot: Shot): Camera {
  const camera = scenario.cameras.find(({ name }) => name === shot.camera);
  if (camera) return camera;
  const names = scenario.cameras.map(({ name }) => JSON.stringify(name)).join(", ");
  throw new InputError(
    `A photo names the camera ${JSON.stringify(shot.camera)}, but the scenario has only ${names}. Add it to cameras.`,
  );
}

/** The samples that one photo covers. The result is valid until the next query on these samples. */
export function samplesSeenBy(grading: GradingSamples, shot: Shot): Int32Array {
  return grading.sight.covered(shot, frustumOf(cameraOf(grading, shot), grading.scenario.inspection, shot.motion));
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

function markBlurred(grading: GradingSamples, shots: readonly Shot[], covered: Uint8Array): Uint8Array {
  const blurred = new Uint8Array(covered.length);
  const { inspection } = grading.scenario;
  for (const shot of inspection.maxBlurPx === undefined ? [] : shots) {
    const frustum = frustumOf(cameraOf(grading, shot), inspection, shot.motion);
    const tooNear = { ...frustum, nearM: inspection.rangeM[0], farM: Math.min(frustum.farM, frustum.nearM) };
    if (tooNear.farM <= tooNear.nearM) continue;
    for (const sample of grading.sight.covered(shot, tooNear)) {
      blurred[sample] = 1 - covered[sample]!;
    }
  }
  return blurred;
}

export function gradeShots(grading: GradingSamples, shots: readonly Shot[]): Grade {
  const { samples, scenario, inspectablePct } = grading;
  const { count } = samples;
  const apartM = distinctViewsM(scenario.inspection);
  const [covered, views, cameraMask] = [new Uint8Array(count), new Uint8Array(count), new Uint8Array(count)];
  const coveredAtShot = new Int32Array(count).fill(-1);
  const bestMmPerPx = new Float32Array(count).fill(Infinity);
  const viewShots = new Int32Array(MAX_VIEWS * count);
  let coveredCount = 0;
  for (const [index, shot] of shots.entries()) {
    const camera = cameraOf(grading, shot);
    const [cameraBit, mmPerPxPerM] = [1 << scenario.cameras.indexOf(camera), mmPerPxAt(camera, 1)];
    for (const sample of samplesSeenBy(grading, shot)) {
      cameraMask[sample]! |= cameraBit;
      const mmPerPx = mmPerPxPerM * distance(shot.positionM, samplePositionM(samples, sample));
      if (mmPerPx < bestMmPerPx[sample]!) bestMmPerPx[sample] = mmPerPx;
      const first = MAX_VIEWS * sample;
      let distinct = views[sample]! < MAX_VIEWS;
      for (let at = first; distinct && at < first + views[sample]!; at++) {
        distinct = distance(shots[viewShots[at]!]!.positionM, shot.positionM) >= apartM;
      }
      if (!distinct) continue;
      viewShots[first + views[sample]!] = index;
      if (++views[sample]! !== scenario.inspection.minViews) continue;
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
    blurred: markBlurred(grading, shots, covered),
    views,
    coveredAtShot,
    cameraMask,
    bestMmPerPx,
  };
}
