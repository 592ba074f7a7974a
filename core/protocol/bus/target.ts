import { addScaled, distance, norm, normalise, scale, subtract, type Vec3 } from "../../math/frames.ts";
import type { Target } from "../../schema/messages.ts";

const BRAKING_MPS2 = 2.5;

/** A target carried forward, or back, to another time by its rates. */
export function targetAt(target: Target, timeS: number): Target {
  const aheadS = timeS - target.timeS;
  const meanVelocityMps = addScaled(target.velocityMps, target.accelMps2, aheadS / 2);
  return {
    timeS,
    positionM: addScaled(target.positionM, meanVelocityMps, aheadS),
    velocityMps: addScaled(target.velocityMps, target.accelMps2, aheadS),
    accelMps2: target.accelMps2,
    yawDeg: target.yawDeg + target.yawRateDegPerS * aheadS,
    yawRateDegPerS: target.yawRateDegPerS,
    gimbalPitchDeg: target.gimbalPitchDeg + target.gimbalRateDegPerS * aheadS,
    gimbalRateDegPerS: target.gimbalRateDegPerS,
    refugeM: target.refugeM,
  };
}

export type AircraftPose = Pick<Target, "positionM" | "yawDeg" | "gimbalPitchDeg">;

export function restingAt({ positionM, yawDeg, gimbalPitchDeg }: AircraftPose, timeS: number): Target {
  return {
    timeS,
    positionM,
    velocityMps: [0, 0, 0],
    accelMps2: [0, 0, 0],
    yawDeg,
    yawRateDegPerS: 0,
    gimbalPitchDeg,
    gimbalRateDegPerS: 0,
    refugeM: positionM,
  };
}

/** A target one step on, at `timeS`, as it brakes along the straight line to a refuge. */
export function brakedTowards(refugeM: Vec3, target: Target, timeS: number, stepS: number): Target {
  const resting = restingAt(target, timeS);
  const leftM = distance(resting.positionM, refugeM);
  if (leftM < 0.01) return resting;
  const creepMps = Math.max(0.3, norm(target.velocityMps));
  const speedMps = Math.min(creepMps, Math.sqrt(2 * BRAKING_MPS2 * leftM), leftM / stepS);
  const direction = normalise(subtract(refugeM, resting.positionM));
  resting.velocityMps = scale(direction, speedMps);
  if (speedMps < creepMps) resting.accelMps2 = scale(direction, -BRAKING_MPS2);
  return targetAt({ ...resting, timeS: timeS - stepS }, timeS);
}
