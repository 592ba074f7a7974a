// The shape of the path, and the most speed that the shape allows. A corner taken at speed v, through an angle whose
// half has the sine s, is missed by (v s)² / 2a on the inside.
import { addScaled, clamp, distance, dot, norm, normalise, positionsOf, subtract, type Vec3 } from "../math/frames.ts";
import type { Waypoint } from "../schema/mission.ts";
import { haltAt, type Limits } from "./limits.ts";
import { DJI_ROUTE } from "./route.ts";

/** A corner moves by no more than this share of its shorter leg, so that the legs hardly turn. */
const MOST_SWING_OF_LEG = 0.1;

export interface Corner {
  /** Where the two legs meet: the waypoint, or a little outside it. */
  positionM: Vec3;
  speedMps: number;
  /** The sine of half the change in direction. */
  sharpness: number;
  /** The two differ only where the aircraft halts for a photo. */
  arriveS: number;
  departS: number;
}

export interface Leg {
  direction: Vec3;
  lengthM: number;
  topSpeedMps: number;
  durationS: number;
}

function legsThrough(positionsM: readonly Vec3[], waypoints: readonly Waypoint[], limits: Limits): Leg[] {
  return positionsM.slice(1).map((toM, index) => {
    const fromM = positionsM[index]!;
    const direction = normalise(subtract(toM, fromM));
    const verticalMps = direction[2] > 0 ? limits.climbMps : limits.descentMps;
    const topSpeedMps = Math.min(
      limits.speedMps,
      waypoints[index]!.route?.speedMps ?? Infinity,
      verticalMps / Math.abs(direction[2]),
    );
    return { direction, lengthM: distance(fromM, toM), topSpeedMps, durationS: 0 };
  });
}

/** How two legs meet, and the speed there if the waypoint could be missed by any amount. Nothing where it must halt. */
function bendAt(legs: readonly Leg[], index: number, waypoint: Waypoint, limits: Limits) {
  const [before, after] = [legs[index - 1], legs[index]];
  if (!before?.lengthM || !after?.lengthM || haltAt(waypoint, limits).settleS > 0) return undefined;
  const turn = subtract(after.direction, before.direction);
  const sharpness = norm(turn) / 2;
  const shorterM = Math.min(before.lengthM, after.lengthM);
  // The rounding may take up half of each leg, and in a route only what the file says.
  const roomM = waypoint.route ? Math.min(shorterM, 2 * DJI_ROUTE.turnM) : shorterM;
  const shortEnoughMps = Math.sqrt((limits.accelMps2 * roomM) / (2 * sharpness));
  const photoMps = waypoint.shoot.length > 0 ? limits.photoSpeedMps : Infinity;
  const speedMps = Math.min(before.topSpeedMps, after.topSpeedMps, shortEnoughMps, photoMps);
  const missM = (speedMps * sharpness) ** 2 / (2 * limits.accelMps2);
  return { inward: normalise(turn), sharpness, shorterM, speedMps, missM };
}

/**
 * The path keeps within `cornerM` of the straight legs. Like a racing line it uses both sides of that room: a tight
 * corner is moved outward, so that it can be rounded by twice as much and taken √2 times as fast.
 */
export function layOut(waypoints: readonly Waypoint[], limits: Limits): { corners: Corner[]; legs: Leg[] } {
  const { cornerM } = limits;
  const straightLegs = legsThrough(positionsOf(waypoints), waypoints, limits);
  const positionsM = waypoints.map((waypoint, index) => {
    const bend = bendAt(straightLegs, index, waypoint, limits);
    if (!bend) return waypoint.positionM;
    const swingM = clamp(bend.missM - cornerM, 0, Math.min(cornerM, MOST_SWING_OF_LEG * bend.shorterM));
    return addScaled(waypoint.positionM, bend.inward, -swingM);
  });
  const legs = legsThrough(positionsM, waypoints, limits);
  const corners = waypoints.map((waypoint, index): Corner => {
    const corner = { positionM: positionsM[index]!, speedMps: 0, sharpness: 0, arriveS: 0, departS: 0 };
    const bend = bendAt(legs, index, waypoint, limits);
    if (!bend) return corner;
    // How far inward from the corner the ball of `cornerM` around the waypoint ends.
    const backM = subtract(waypoint.positionM, corner.positionM);
    const alongM = dot(backM, bend.inward);
    const allowedM = Math.max(0, alongM + Math.sqrt(Math.max(0, cornerM ** 2 - dot(backM, backM) + alongM ** 2)));
    const share = bend.missM > allowedM + 1e-12 ? Math.sqrt(allowedM / bend.missM) : 1;
    return { ...corner, speedMps: share * bend.speedMps, sharpness: bend.sharpness };
  });
  return { corners, legs };
}
