import { distance } from "../math/frames.ts";
import type { Shot } from "../schema/flight.ts";
import type { Inspection } from "../schema/scenario/inspection.ts";
import { Access } from "./access.ts";
import type { GradingData, GradingSamples } from "./grading-samples.ts";
import { cameraNamesOf, PhotoSight } from "./photo-sight.ts";

/** Views are counted up to this many. */
const MAX_VIEWS = 8;
/** Further cameras share the last bit of the mask. */
export const MOST_CAMERAS = 8;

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
  /** A bit for each camera that saw it, in the order of `cameraNamesOf`. */
  cameraMask: Uint8Array;
  /** The long side on the surface of the finest pixel that shows it; Infinity where it was not seen. */
  bestMmPerPx: Float32Array;
}

/** The samples that one photo covers. The result is valid until the next query on these samples. */
export const samplesSeenBy = (grading: GradingSamples, shot: Shot): Int32Array =>
  new PhotoSight(grading, shot).covered();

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
    const { motion: _, ...still } = shot;
    const atRest = new PhotoSight(grading, still, inspection);
    const sharpFromM = new PhotoSight(grading, shot, inspection).frustum.nearM;
    const tooNear = { ...atRest.frustum, farM: Math.min(atRest.frustum.farM, sharpFromM) };
    if (tooNear.farM <= tooNear.nearM) continue;
    for (const sample of atRest.covered(tooNear)) {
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
  const names = cameraNamesOf(scenario, shots);
  let coveredCount = 0;
  for (const [index, shot] of shots.entries()) {
    const photo = new PhotoSight(grading, shot, inspection);
    const cameraBit = 1 << Math.min(MOST_CAMERAS - 1, names.indexOf(shot.camera));
    for (const sample of photo.covered()) {
      cameraMask[sample]! |= cameraBit;
      const mmPerPx = photo.mmPerPx(sample);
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
