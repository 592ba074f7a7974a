import { InputError } from "../core/base/errors.ts";
import { RAD_PER_DEG } from "../core/math/frames.ts";
import {
  type Camera,
  GRAVITY_MPS2,
  hullRadiusM,
  levelDragN,
  type Vehicle,
  type Wind,
  windAtMps,
} from "../core/schema/scenario/aircraft.ts";
import type { Fault } from "../core/schema/scenario/faults.ts";
import type { Positioning } from "../core/schema/scenario/positioning.ts";
import { DJI_ROUTE, routeAppOf } from "../core/trajectory/route.ts";
import { DATA_SHEET_KEYS, type DataSheet, estimateVehicle } from "./estimate-vehicle.ts";
import { PRESETS } from "./presets.ts";
import { twoFigures } from "./resolve-inspection.ts";

/** Below this an aircraft has too little thrust left to steer with. */
const LEAST_THRUST_TO_WEIGHT = 1.15;

function estimatedFrom(given: Partial<Vehicle>): Omit<Vehicle, "preset"> {
  const missing = DATA_SHEET_KEYS.filter((key) => given[key] === undefined);
  if (missing.length === 0) return estimateVehicle(given as DataSheet);
  throw new InputError(
    `An aircraft of your own needs ${missing.map((key) => `vehicle.${key}`).join(", ")}. Add that, or start from a vehicle.preset.`,
  );
}

export function camerasOf({ preset }: Vehicle, given: Camera[] | undefined): Camera[] {
  const cameras = given ?? (preset === "custom" ? undefined : PRESETS[preset].cameras);
  if (cameras) return cameras;
  throw new InputError("An aircraft of your own needs cameras. List each with its name, fovDeg, pitchDeg and widthPx.");
}

function checkRouteSpeed(vehicle: Vehicle): void {
  const [app, { leastSpeedMps, mostSpeedMps }] = [routeAppOf(vehicle), DJI_ROUTE];
  if (!app || (vehicle.maxSpeedMps >= leastSpeedMps && vehicle.maxSpeedMps <= mostSpeedMps)) return;
  throw new InputError(
    `vehicle.maxSpeedMps is ${vehicle.maxSpeedMps}, but ${app.title} flies a route at ${leastSpeedMps} to ${mostSpeedMps} m/s. Change it, or set vehicle.route: none.`,
  );
}

/** A preset with the user's figures laid over it. Refuses an aircraft that could not fly as described. */
export function resolveVehicle(given: Partial<Vehicle> = {}): Vehicle {
  const { preset = "mavic-air" } = given;
  const vehicle = { ...(preset === "custom" ? estimatedFrom(given) : PRESETS[preset].vehicle), ...given, preset };
  checkRouteSpeed(vehicle);
  const { massKg, thrustCoefficient, maxRotorRadPerS, maxAccelMps2, maxTiltDeg } = vehicle;

  const hullM = Math.ceil(100 * hullRadiusM(vehicle) - 1e-9) / 100;
  if (given.radiusM !== undefined && given.radiusM < hullM) {
    throw new InputError(
      `vehicle.radiusM is ${given.radiusM}, but the rotors, gear or pole reach ${hullM} m from the centre. ` +
        "Raise it, or lower armM, rotorRadiusM, gearHeightM or poleHeightM.",
    );
  }
  const liftKg = (4 * thrustCoefficient * maxRotorRadPerS ** 2) / GRAVITY_MPS2;
  if (liftKg < LEAST_THRUST_TO_WEIGHT * massKg) {
    throw new InputError(
      `vehicle.massKg is ${massKg}, but the rotors can fly at most ${(liftKg / LEAST_THRUST_TO_WEIGHT).toFixed(2)} kg. ` +
        "Lower it, or raise thrustCoefficient or maxRotorRadPerS.",
    );
  }
  const mostMps2 = GRAVITY_MPS2 * Math.tan(maxTiltDeg * RAD_PER_DEG);
  if (maxAccelMps2 > mostMps2) {
    throw new InputError(
      `vehicle.maxAccelMps2 is ${maxAccelMps2}, but ${maxTiltDeg}° of tilt gives at most ${mostMps2.toFixed(1)} m/s². ` +
        "Lower it, or raise maxTiltDeg.",
    );
  }
  return { ...vehicle, radiusM: given.radiusM ?? Math.max(vehicle.radiusM, hullM) };
}

/** An aircraft without RTK must not be planned and cleared as if it had it. */
export function positioningFor(
  { hasRtk, preset }: Vehicle,
  given?: Partial<Positioning>,
): Partial<Positioning> | undefined {
  if (hasRtk !== false) return given;
  if (given?.kind !== "rtk") return { ...given, kind: given?.kind ?? "gnss" };
  throw new InputError(`positioning.kind is rtk, but the ${preset} aircraft has no RTK. Use gnss.`);
}

/** A fault of a camera that is not aboard would do nothing, and the flight would seem to have survived it. */
export function checkFaults(faults: readonly Fault[], cameras: readonly Camera[]): void {
  const names = cameras.map(({ name }) => name);
  for (const fault of faults) {
    if (fault.kind !== "dead-camera" || fault.camera === undefined || names.includes(fault.camera)) continue;
    throw new InputError(`A fault names the camera "${fault.camera}". The cameras are ${names.join(", ")}.`);
  }
}

/** The top of a pre-flight's winds, and a gust in the open on top of that, over the forecast. */
const STRONG_GUST = 1.2 * 1.36;
/** In a wind that leaves even less, slowing further only drains the battery. */
const LEAST_SPEED_SHARE = 0.4;

/** A speed, lowered until the aircraft can still lean into a strong gust at a height while it flies against it. */
export function speedInWindMps(speedMps: number, vehicle: Vehicle, wind: Wind, heightM: number): number {
  const mostDragN = vehicle.massKg * GRAVITY_MPS2 * Math.tan(vehicle.maxTiltDeg * RAD_PER_DEG);
  const gustMps = STRONG_GUST * windAtMps(wind, heightM);
  const shares = [1, 0.85, 0.7, 0.55];
  const share = shares.find((each) => levelDragN(vehicle, gustMps + each * speedMps) <= mostDragN) ?? LEAST_SPEED_SHARE;
  const leastMps = routeAppOf(vehicle) ? DJI_ROUTE.leastSpeedMps : 0;
  return Math.max(leastMps, share < 1 && wind.speedMps > 0 ? twoFigures(share * speedMps) : speedMps);
}

/** The check itself goes by the highest waypoint, which is not known yet. */
export function ratedWindWarnings({ maxWindMps = Infinity }: Vehicle, wind: Wind, heightM: number): string[] {
  const topMps = windAtMps(wind, heightM);
  if (topMps <= maxWindMps) return [];
  return [
    `The wind is ${topMps.toFixed(1)} m/s at the model's top, and the aircraft is rated for ${maxWindMps} m/s. A flight there is a no-go.`,
  ];
}
