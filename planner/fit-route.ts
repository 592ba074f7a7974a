// Makes a sortie's waypoints those of a stored route: spaced as the app asks, each with its aim, halt and speed.
import type { Airspace } from "../core/coverage/space/airspace.ts";
import { spacingPointsM } from "../core/coverage/space/spacing.ts";
import { distance, rounded, wrapDeg } from "../core/math/frames.ts";
import type { Waypoint } from "../core/schema/mission.ts";
import { haltAt, type Limits, passingS } from "../core/trajectory/limits.ts";
import { DJI_ROUTE } from "../core/trajectory/route.ts";

/** A steering point that is too near a neighbour goes where the path allows, which saves stepping aside. */
function withoutCrowding(waypoints: readonly Waypoint[], airspace: Airspace): Waypoint[] {
  const kept: Waypoint[] = [];
  for (const [index, waypoint] of waypoints.entries()) {
    const [fromM, toM] = [kept.at(-1)?.positionM, waypoints[index + 1]?.positionM];
    const isSpare =
      fromM &&
      toM &&
      waypoint.shoot.length === 0 &&
      Math.min(distance(fromM, waypoint.positionM), distance(waypoint.positionM, toM)) < DJI_ROUTE.leastLegM &&
      airspace.holdsLeg(fromM, toM);
    if (!isSpare) kept.push(waypoint);
  }
  return kept;
}

function spaced(waypoints: readonly Waypoint[], airspace: Airspace): Waypoint[] {
  // A mission stores millimetres, which must not bring a leg back over a limit.
  const [leastM, mostM] = [DJI_ROUTE.leastLegM + 0.003, DJI_ROUTE.mostLegM - 1];
  return waypoints.flatMap((to, index) => {
    const fromM = waypoints[index - 1]?.positionM;
    const viaM = fromM ? spacingPointsM(airspace, fromM, to.positionM, leastM, mostM) : [];
    return [...viaM.map((positionM) => ({ ...to, positionM, shoot: [] })), to];
  });
}

/** A route turns evenly along each leg, so a steering point takes its share of the turn between two photos. */
function aimedEvenly(waypoints: readonly Waypoint[]): Waypoint[] {
  const alongM = [0];
  for (let at = 1; at < waypoints.length; at++)
    alongM.push(alongM[at - 1]! + distance(waypoints[at - 1]!.positionM, waypoints[at]!.positionM));
  const photos = waypoints.flatMap(({ shoot }, index) => (shoot.length > 0 ? [index] : []));
  let passed = 0;
  return waypoints.map((waypoint, index) => {
    if (waypoint.shoot.length > 0) passed++;
    if (waypoint.shoot.length > 0 || photos.length === 0) return waypoint;
    const [before, after] = [photos[passed - 1] ?? photos[0]!, photos[passed] ?? photos.at(-1)!];
    const share = before === after ? 0 : (alongM[index]! - alongM[before]!) / (alongM[after]! - alongM[before]!);
    const [from, to] = [waypoints[before]!, waypoints[after]!];
    return {
      ...waypoint,
      yawDeg: wrapDeg(from.yawDeg + share * wrapDeg(to.yawDeg - from.yawDeg)),
      gimbalPitchDeg: from.gimbalPitchDeg + share * (to.gimbalPitchDeg - from.gimbalPitchDeg),
    };
  });
}

/**
 * A route never waits for a turn or a shutter on the move. So a leg is flown slowly enough for both, and where that
 * would be under the least speed, the aircraft halts at its end instead.
 */
function withHalts(waypoints: readonly Waypoint[], limits: Limits): Waypoint[] {
  const passingMps = waypoints.map((to, index) => {
    const from = waypoints[index - 1];
    if (!from || index === waypoints.length - 1 || !limits.route?.passes || haltAt(to, limits).settleS > 0) return 0;
    const readyMps = distance(from.positionM, to.positionM) / passingS(from, to, to.shoot.length > 0, limits);
    const mostMps = Math.min(limits.speedMps, readyMps, to.shoot.length > 0 ? limits.photoSpeedMps : Infinity);
    return mostMps >= DJI_ROUTE.leastSpeedMps ? Math.floor(100 * mostMps) / 100 : 0;
  });
  return waypoints.map((waypoint, index) => ({
    ...waypoint,
    route: { halts: passingMps[index] === 0, speedMps: passingMps[index + 1] || rounded(limits.speedMps, 2) },
  }));
}

/** `aloft` leaves out the pad, as a route does. */
export function fitRoute(aloft: readonly Waypoint[], airspace: Airspace, limits: Limits): Waypoint[] {
  return withHalts(aimedEvenly(spaced(withoutCrowding(aloft, airspace), airspace)), limits);
}
