import { RAD_PER_DEG, wrapDeg } from "../math/frames.ts";
import { focalLengthPx } from "../scene/optics.ts";
import type { AimedPose, Waypoint } from "../schema/mission.ts";
import { type Camera, camerasOfSensor, GRAVITY_MPS2, isGimbal } from "../schema/scenario/aircraft.ts";
import type { Scenario } from "../schema/scenario/scenario.ts";
import { CORNER_SHARE_OF_MARGIN } from "./margins.ts";
import { DJI_ROUTE, routeAppOf } from "./route.ts";

/** After braking, the body needs this long to level, and the fixed cameras with it. */
const LEVELLING_S = 0.25;
/** A halt lasts this long past the exposure, since the body begins to tilt before it moves off. */
const AFTER_EXPOSURE_S = 0.15;
/** The longer halt after which next to no wobble is left. */
const STEADY_HALT = { settleS: 0.7, lingerS: 0.3 };
const NO_HALT = { settleS: 0, lingerS: 0 };
const ROUTE_HALTS = {
  steering: { settleS: DJI_ROUTE.arrivalS, lingerS: 0 },
  photo: { settleS: DJI_ROUTE.arrivalS + DJI_ROUTE.aimS + DJI_ROUTE.hoverS, lingerS: DJI_ROUTE.storeS },
};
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
  /** The cameras whose limit on blur leaves no room for the wobble of a turn or of a short halt. */
  steadyCameras: string[];
  yaw: TurnLimits;
  gimbal: TurnLimits;
  cameras: readonly Camera[];
  /** Present where a stored route flies the plan. It may pass waypoints, or else halts at every one. */
  route?: { passes: boolean };
}

/** How fast the view may sweep across a camera before its photo is too blurred to count. */
const sharpSweepRadPerS = (camera: Camera, { inspection }: Scenario): number =>
  (inspection.maxBlurPx ?? Infinity) / (camera.exposureS * focalLengthPx(camera));

/** How fast a camera swings where the acceleration reverses, as the twin shows it. A gimbal feels only the yaw. */
function wobbleRadPerS(camera: Camera, { vehicle }: Scenario): number {
  const yawRadPerS = 0.06 * vehicle.maxYawAccelDegPerS2 * RAD_PER_DEG;
  return isGimbal(camera) ? yawRadPerS : Math.max(yawRadPerS, (7 * vehicle.maxAccelMps2) / GRAVITY_MPS2);
}

/** The halt at a waypoint, before and after the exposure; zero where it is passed on the move. */
export function haltAt(
  { shoot, route }: Pick<Waypoint, "shoot" | "route">,
  limits: Limits,
): { settleS: number; lingerS: number } {
  if (shoot.length === 0) return route?.halts ? ROUTE_HALTS.steering : NO_HALT;
  if (route) return route.halts ? ROUTE_HALTS.photo : NO_HALT;
  const isSteady = shoot.some((camera) => limits.steadyCameras.includes(camera));
  if (limits.route) return isSteady || !limits.route.passes ? ROUTE_HALTS.photo : NO_HALT;
  return isSteady ? { settleS: Math.max(limits.settleS, STEADY_HALT.settleS), lingerS: STEADY_HALT.lingerS } : limits;
}

/** The least time for a leg of a route whose end is passed on the move: for its turns and, before a photo, the shutter. */
export function passingS(from: AimedPose, to: AimedPose, shoots: boolean, { yaw, gimbal, cameras }: Limits): number {
  const turnS = (angleDeg: number, { rateDegPerS, accelDegPerS2 }: TurnLimits): number =>
    angleDeg === 0 ? 0 : Math.abs(angleDeg) / rateDegPerS + rateDegPerS / accelDegPerS2;
  return Math.max(
    turnS(wrapDeg(to.yawDeg - from.yawDeg), yaw),
    turnS(to.gimbalPitchDeg - from.gimbalPitchDeg, gimbal),
    shoots ? 1.05 * Math.max(...cameras.map(({ minIntervalS }) => minIntervalS)) : 0,
  );
}

export function limitsOf(scenario: Scenario): Limits {
  const { vehicle, inspection, cameras } = scenario;
  const gimbals = cameras.filter(isGimbal);
  const halts = inspection.capture === "stop";
  const counted = camerasOfSensor(cameras, inspection);
  const cornerM = CORNER_SHARE_OF_MARGIN * inspection.marginM;
  // A route's turn misses its waypoint by up to half of `turnM`, however slowly it is flown.
  const passes = !halts && cornerM >= DJI_ROUTE.turnM / 2;
  // Of the blur, 0.6 goes to travel past the nearest surface and 0.1 to each turn; the rest is left for wobble.
  const sweepRadPerS = halts ? 0 : Math.min(...counted.map((camera) => sharpSweepRadPerS(camera, scenario)));
  const photoRateDegPerS = (0.1 * sweepRadPerS) / RAD_PER_DEG;
  return {
    speedMps: vehicle.maxSpeedMps,
    climbMps: vehicle.maxClimbMps ?? Infinity,
    descentMps: vehicle.maxDescentMps ?? Infinity,
    accelMps2: vehicle.maxAccelMps2,
    cornerM,
    photoSpeedMps: Math.min(
      0.6 * sweepRadPerS * Math.max(inspection.rangeM[0], inspection.clearanceM),
      inspection.photoSpeedMps ?? Infinity,
    ),
    settleS: halts ? Math.max(LEVELLING_S, ...gimbals.map(({ settleS }) => settleS)) : 0,
    lingerS: halts ? AFTER_EXPOSURE_S : 0,
    steadyCameras: counted
      .filter((camera) => wobbleRadPerS(camera, scenario) > 0.5 * sharpSweepRadPerS(camera, scenario))
      .map(({ name }) => name),
    yaw: { rateDegPerS: vehicle.maxYawRateDegPerS, accelDegPerS2: vehicle.maxYawAccelDegPerS2, photoRateDegPerS },
    gimbal: {
      rateDegPerS: Math.min(...gimbals.map(({ pitchRateDegPerS }) => pitchRateDegPerS)),
      accelDegPerS2: GIMBAL_ACCEL_DEG_PER_S2,
      photoRateDegPerS,
    },
    cameras,
    ...(routeAppOf(vehicle) && { route: { passes } }),
  };
}
