import { focalLengthPx } from "../../core/coverage/optics.ts";
import { RAD_PER_DEG } from "../../core/frames.ts";
import { type Camera, isGimbal } from "../../core/scenario/aircraft.ts";
import { CORNER_SHARE_OF_MARGIN } from "../../core/scenario/presets.ts";
import type { Scenario } from "../../core/scenario/scenario.ts";

/** After braking, the body needs this long to level, and the fixed cameras with it. */
const LEVELLING_S = 0.3;
/** A halt lasts this long past the exposure, since the shutter's delay varies. */
const AFTER_EXPOSURE_S = 0.1;
const GIMBAL_ACCEL_DEG_PER_S2 = 480;

export interface TurnLimits {
  rateDegPerS: number;
  accelDegPerS2: number;
  /** While a photo is exposed. */
  photoRateDegPerS: number;
}

/** All that a scenario says about timing. */
export interface Limits {
  speedMps: number;
  climbMps: number;
  descentMps: number;
  accelMps2: number;
  /** How far from a waypoint the path may pass. */
  cornerM: number;
  photoSpeedMps: number;
  /** The halt before and after each exposure. */
  settleS: number;
  lingerS: number;
  yaw: TurnLimits;
  gimbal: TurnLimits;
  cameras: readonly Camera[];
}

/** How fast the view may sweep across the most sensitive camera before its photo is too blurred to count. */
function sharpSweepRadPerS({ inspection, cameras }: Scenario): number {
  const blurPxPerRadPerS = cameras.map((camera) => camera.exposureS * focalLengthPx(camera));
  return (inspection.maxBlurPx ?? Infinity) / Math.max(...blurPxPerRadPerS);
}

export function limitsOf(scenario: Scenario): Limits {
  const { vehicle, inspection, cameras } = scenario;
  const gimbals = cameras.filter(isGimbal);
  const halts = inspection.capture === "stop";
  // Of the blur, 0.6 goes to travel past the nearest surface and 0.1 to each turn; the rest is left for wobble.
  const sweepRadPerS = halts ? 0 : sharpSweepRadPerS(scenario);
  const photoRateDegPerS = (0.1 * sweepRadPerS) / RAD_PER_DEG;
  return {
    speedMps: vehicle.maxSpeedMps,
    climbMps: vehicle.maxClimbMps ?? Infinity,
    descentMps: vehicle.maxDescentMps ?? Infinity,
    accelMps2: vehicle.maxAccelMps2,
    cornerM: CORNER_SHARE_OF_MARGIN * inspection.marginM,
    photoSpeedMps: Math.min(
      0.6 * sweepRadPerS * Math.max(inspection.rangeM[0], inspection.clearanceM),
      inspection.photoSpeedMps ?? Infinity,
    ),
    settleS: halts ? Math.max(LEVELLING_S, ...gimbals.map(({ settleS }) => settleS)) : 0,
    lingerS: halts ? AFTER_EXPOSURE_S : 0,
    yaw: { rateDegPerS: vehicle.maxYawRateDegPerS, accelDegPerS2: vehicle.maxYawAccelDegPerS2, photoRateDegPerS },
    gimbal: {
      rateDegPerS: Math.min(...gimbals.map(({ pitchRateDegPerS }) => pitchRateDegPerS)),
      accelDegPerS2: GIMBAL_ACCEL_DEG_PER_S2,
      photoRateDegPerS,
    },
    cameras,
  };
}
