import { addScaled } from "../frames.ts";
import type { Target } from "./messages.ts";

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

export type Pose = Pick<Target, "positionM" | "yawDeg" | "gimbalPitchDeg">;

export function restingAt({ positionM, yawDeg, gimbalPitchDeg }: Pose, timeS: number): Target {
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
