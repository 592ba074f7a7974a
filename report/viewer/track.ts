import { lerp, type Vec3, wrapDeg } from "../../core/math/frames.ts";
import { TRACK_STRIDE } from "./data.ts";

export interface TrackPose {
  timeS: number;
  sortie: number;
  positionM: Vec3;
  yawDeg: number;
  batteryPct: number;
  /** An index into `FIX_STYLES`; -1 where the flight did not record it. */
  fix: number;
}

/** How many of `count` items, in order of time, come no later than `timeS`. */
export function countUntil(count: number, timeOf: (index: number) => number, timeS: number): number {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (timeOf(middle) <= timeS) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function posesOf(track: Float32Array): TrackPose[] {
  return Array.from({ length: track.length / TRACK_STRIDE }, (_, index) => {
    const [timeS, sortie, x, y, z, yawDeg, batteryPct, fix] = track.subarray(TRACK_STRIDE * index);
    return { timeS, sortie, positionM: [x, y, z], yawDeg, batteryPct, fix } as TrackPose;
  });
}

export const posesUntil = (poses: readonly TrackPose[], timeS: number): number =>
  countUntil(poses.length, (index) => poses[index]!.timeS, timeS);

export function poseAt(poses: readonly TrackPose[], timeS: number): TrackPose | undefined {
  const passed = posesUntil(poses, timeS);
  const [before, after] = [poses[passed - 1], poses[passed]];
  if (!before || !after || before.sortie !== after.sortie) return before ?? after;
  const share = (timeS - before.timeS) / (after.timeS - before.timeS);
  const yawDeg = before.yawDeg + share * wrapDeg(after.yawDeg - before.yawDeg);
  return { ...before, timeS, positionM: lerp(before.positionM, after.positionM, share), yawDeg };
}
