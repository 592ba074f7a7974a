// How fast each waypoint is passed, and when. Legs are straight, and each corner is a parabola flown at the
// acceleration limit, which takes just as long as the two pieces of leg that it replaces would at its entry speed.
import type { Waypoint } from "../schema/mission.ts";
import { type AxisMove, greatestPassing, quickestS, slowestS } from "./axis-move.ts";
import { type Corner, type Leg, layOut } from "./layout.ts";
import { haltAt, type Limits } from "./limits.ts";
import { type Turn, turnsOf } from "./turns.ts";

interface Schedule {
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
export function straightOf(leg: Leg, start: Corner, end: Corner, limits: Limits): AxisMove {
  const roundedM = start.speedMps * roundingS(start, limits) + end.speedMps * roundingS(end, limits);
  return {
    length: Math.max(0, leg.lengthM - roundedM),
    startSpeed: start.speedMps,
    endSpeed: end.speedMps,
    topSpeed: leg.topSpeedMps,
    acceleration: limits.accelMps2,
  };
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
    return firings.slice(1).map((to, index) => {
      const from = firings[index]!;
      const haltedS = haltAt(waypoints[from]!, limits).lingerS + haltAt(waypoints[to]!, limits).settleS;
      return { from, to, leastS: minIntervalS + INTERVAL_SLACK_S - haltedS };
    });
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
  const { corners, legs } = layOut(waypoints, limits);
  const haltsS = waypoints.map((waypoint) => haltAt(waypoint, limits)).map(({ settleS, lingerS }) => settleS + lingerS);
  const yawTurns = turnsOf(waypoints, "yawDeg", limits);
  const gimbalTurns = turnsOf(waypoints, "gimbalPitchDeg", limits);
  const demands = [...yawTurns, ...gimbalTurns]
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
  return { corners, legs, yawTurns, gimbalTurns, durationS: timeS };
}
