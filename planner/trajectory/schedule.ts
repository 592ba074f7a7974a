// How fast each waypoint is passed, and when. Legs are straight, and each corner is a parabola flown at the
// acceleration limit, which takes just as long as the two pieces of leg that it replaces would at its entry speed.
import type { Waypoint } from "../../core/files/mission.ts";
import { distance, norm, normalise, subtract, type Vec3 } from "../../core/frames.ts";
import type { Limits } from "./limits.ts";
import { greatestPassing, quickestS, type Stretch, slowestS } from "./stretch.ts";
import { gimbalTurns, type Turn, yawTurns } from "./turns.ts";

export interface Corner {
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

export interface Schedule {
  /** One for each waypoint. */
  corners: Corner[];
  legs: Leg[];
  yawTurns: Turn[];
  gimbalTurns: Turn[];
  durationS: number;
}

/** The least time from leaving one waypoint to reaching a later one. */
interface Demand {
  from: number;
  to: number;
  leastS: number;
}

/** Covers the variation in the shutter's delay, so that a camera is never asked too early. */
const INTERVAL_SLACK_S = 0.02;

/** Half the time spent rounding a corner. */
export const roundingS = ({ speedMps, sharpness }: Pick<Corner, "speedMps" | "sharpness">, limits: Limits): number =>
  (speedMps * sharpness) / limits.accelMps2;

/** The part of a leg between its two corners. */
export function straightOf(leg: Leg, start: Corner, end: Corner, limits: Limits): Stretch {
  const roundedM = start.speedMps * roundingS(start, limits) + end.speedMps * roundingS(end, limits);
  return {
    length: Math.max(0, leg.lengthM - roundedM),
    startSpeed: start.speedMps,
    endSpeed: end.speedMps,
    topSpeed: leg.topSpeedMps,
    acceleration: limits.accelMps2,
  };
}

function legBetween(fromM: Vec3, toM: Vec3, limits: Limits): Leg {
  const direction = normalise(subtract(toM, fromM));
  const verticalMps = direction[2] > 0 ? limits.climbMps : limits.descentMps;
  const topSpeedMps = Math.min(limits.speedMps, verticalMps / Math.abs(direction[2]));
  return { direction, lengthM: distance(fromM, toM), topSpeedMps, durationS: 0 };
}

function cornerBetween(before: Leg | undefined, after: Leg | undefined, shoots: boolean, limits: Limits): Corner {
  const corner = { speedMps: 0, sharpness: 0, arriveS: 0, departS: 0 };
  if (!before?.lengthM || !after?.lengthM) return corner;
  corner.sharpness = norm(subtract(after.direction, before.direction)) / 2;
  corner.speedMps = Math.min(before.topSpeedMps, after.topSpeedMps, shoots ? limits.photoSpeedMps : Infinity);
  if (corner.sharpness > 1e-9) {
    const nearEnoughMps = Math.sqrt(2 * limits.accelMps2 * limits.cornerM) / corner.sharpness;
    const roomM = Math.min(before.lengthM, after.lengthM) / 2;
    const shortEnoughMps = Math.sqrt((limits.accelMps2 * roomM) / corner.sharpness);
    corner.speedMps = Math.min(corner.speedMps, nearEnoughMps, shortEnoughMps);
  }
  return corner;
}

/** Lowers each corner's speed to what its neighbours can reach and brake from, then lengthens the legs to match. */
function settleSpeeds(corners: Corner[], legs: Leg[], limits: Limits): void {
  const limitFrom = (known: Corner, leg: Leg, next: Corner) => {
    const squared = known.speedMps ** 2 * (1 - 2 * known.sharpness) + 2 * limits.accelMps2 * leg.lengthM;
    const reachableMps = Math.sqrt(Math.max(known.speedMps ** 2, squared / (1 + 2 * next.sharpness)));
    next.speedMps = Math.min(next.speedMps, reachableMps);
  };
  for (let leg = 0; leg < legs.length; leg++) limitFrom(corners[leg]!, legs[leg]!, corners[leg + 1]!);
  for (let leg = legs.length - 1; leg >= 0; leg--) limitFrom(corners[leg + 1]!, legs[leg]!, corners[leg]!);
  legs.forEach((leg, index) => {
    const [start, end] = [corners[index]!, corners[index + 1]!];
    const straightS = quickestS(straightOf(leg, start, end, limits));
    leg.durationS = Math.max(leg.durationS, roundingS(start, limits) + straightS + roundingS(end, limits));
  });
}

function shutterDemands(waypoints: readonly Waypoint[], limits: Limits): Demand[] {
  return limits.cameras.flatMap(({ name, minIntervalS }) => {
    const firings = waypoints.flatMap(({ shoot }, index) => (shoot.includes(name) ? index : []));
    const leastS = minIntervalS + INTERVAL_SLACK_S - limits.settleS - limits.lingerS;
    return firings.slice(1).map((to, index) => ({ from: firings[index]!, to, leastS }));
  });
}

/** Shares each demand's shortfall among its legs, short demands first. Returns the legs that were lengthened. */
function meetDemands(demands: Demand[], legs: Leg[], haltsS: number[]): Set<number> {
  const lengthened = new Set<number>();
  for (const { from, to, leastS } of demands.sort((a, b) => a.to - a.from - (b.to - b.from))) {
    let [flyingS, haltedS] = [0, -haltsS[from]!];
    for (let leg = from; leg < to; leg++) {
      flyingS += legs[leg]!.durationS;
      haltedS += haltsS[leg]!;
    }
    const shortfallS = leastS - flyingS - haltedS;
    for (let leg = from; leg < to && shortfallS > 0; leg++) {
      legs[leg]!.durationS += shortfallS * (flyingS > 0 ? legs[leg]!.durationS / flyingS : 1 / (to - from));
      lengthened.add(leg);
    }
  }
  return lengthened;
}

/** Slows a leg's two corners only as far as it takes for the leg to last its time. */
function slowForDuration(leg: Leg, start: Corner, end: Corner, limits: Limits): void {
  const lastsAt = (capMps: number) => {
    const first = { ...start, speedMps: Math.min(start.speedMps, capMps) };
    const last = { ...end, speedMps: Math.min(end.speedMps, capMps) };
    const straightS = slowestS(straightOf(leg, first, last, limits));
    return roundingS(first, limits) + straightS + roundingS(last, limits) >= leg.durationS;
  };
  const capMps = greatestPassing(0, Math.max(start.speedMps, end.speedMps), lastsAt, 12);
  start.speedMps = Math.min(start.speedMps, capMps);
  end.speedMps = Math.min(end.speedMps, capMps);
}

/** The quickest timing of the waypoints, from rest to rest, that keeps every limit. */
export function scheduleOf(waypoints: readonly Waypoint[], limits: Limits): Schedule {
  const legs = waypoints.slice(1).map((to, index) => legBetween(waypoints[index]!.positionM, to.positionM, limits));
  const corners = waypoints.map(({ shoot }, at) => cornerBetween(legs[at - 1], legs[at], shoot.length > 0, limits));
  const haltsS = waypoints.map(({ shoot }) => (shoot.length > 0 ? limits.settleS + limits.lingerS : 0));
  const turns = { yawTurns: yawTurns(waypoints, limits), gimbalTurns: gimbalTurns(waypoints, limits) };
  const demands = [...turns.yawTurns, ...turns.gimbalTurns]
    .map((turn) => ({ from: turn.from, to: turn.to, leastS: quickestS(turn) }))
    .concat(shutterDemands(waypoints, limits));

  settleSpeeds(corners, legs, limits);
  for (const leg of meetDemands(demands, legs, haltsS)) {
    slowForDuration(legs[leg]!, corners[leg]!, corners[leg + 1]!, limits);
  }
  settleSpeeds(corners, legs, limits);

  let timeS = 0;
  corners.forEach((corner, index) => {
    corner.arriveS = timeS;
    corner.departS = timeS + haltsS[index]!;
    timeS = corner.departS + (legs[index]?.durationS ?? 0);
  });
  return { corners, legs, ...turns, durationS: timeS };
}
