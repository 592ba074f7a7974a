// Cuts one long path into sorties that each leave home and come back within the battery and the app's limit.

import type { FreeSpace } from "../core/coverage/space/free-space.ts";
import { distance, pathLengthM, rounded, type Vec3 } from "../core/math/frames.ts";
import type { Sortie, Waypoint } from "../core/schema/mission.ts";
import { type Camera, sensorOf } from "../core/schema/scenario/aircraft.ts";
import type { Scenario } from "../core/schema/scenario/scenario.ts";
import { dependableFlightS, sortieDurationS } from "../core/trajectory/duration.ts";
import { limitsOf } from "../core/trajectory/limits.ts";
import { routeAppOf } from "../core/trajectory/route.ts";
import { scheduleOf } from "../core/trajectory/schedule.ts";
import { fitRoute } from "./fit-route.ts";
import { BATTERY_SWAP_S } from "./tuning.ts";

/** As a mission stores it: to the millimetre and the hundredth of a degree. */
function tidy({ positionM, yawDeg, gimbalPitchDeg, ...rest }: Waypoint): Waypoint {
  return {
    positionM: positionM.map((value) => rounded(value, 3)) as Vec3,
    yawDeg: rounded(yawDeg, 2),
    gimbalPitchDeg: rounded(gimbalPitchDeg, 2),
    ...rest,
  };
}

/** A camera whose photos do not count, such as a thermal one, fires along with those that do. */
function withOtherSensor(waypoint: Waypoint, { cameras, inspection }: Scenario): Waypoint {
  const fires = (camera: Camera) => waypoint.shoot.includes(camera.name) || sensorOf(camera) !== sensorOf(inspection);
  return waypoint.shoot.length === 0 ? waypoint : { ...waypoint, shoot: cameras.filter(fires).map(({ name }) => name) };
}

/** The waypoints as the aircraft will fly them. `ends` is how many at the start and at the end stand on the pad. */
function asFlown(planned: readonly Waypoint[], space: FreeSpace, scenario: Scenario, ends = [0, 0]): Waypoint[] {
  const waypoints = planned.map((waypoint) => withOtherSensor(waypoint, scenario));
  if (!routeAppOf(scenario.vehicle)) return waypoints;
  const [first, last] = [ends[0]!, waypoints.length - ends[1]!];
  const aloft = fitRoute(waypoints.slice(first, last), space.airspace, limitsOf(scenario));
  return [...waypoints.slice(0, first), ...aloft, ...waypoints.slice(last)];
}

/** About how long the way between home and a point takes, with take-off or landing. */
export function transitS(space: FreeSpace, { vehicle }: Scenario, pointM: Vec3): number {
  const straight = space.airspace.holdsLeg(pointM, space.entryM);
  const lengthM = straight ? distance(pointM, space.entryM) : 0.93 * space.distanceHomeM(pointM);
  const { maxSpeedMps, maxAccelMps2 } = vehicle;
  return 2 + (pathLengthM(space.launch.pathM) + lengthM) / maxSpeedMps + (2 * maxSpeedMps) / maxAccelMps2;
}

/** The sortie that flies a stretch of the path. */
function sortieAlong(stretch: readonly Waypoint[], space: FreeSpace, scenario: Scenario, returns: boolean): Sortie {
  const wayHome = (end: Waypoint): Waypoint[] =>
    [...(space.routeHome(end.positionM) ?? []).slice(1, -1), ...space.launch.pathM.toReversed()]
      .filter((positionM) => distance(positionM, end.positionM) > 0)
      .map((positionM) => ({ positionM, yawDeg: end.yawDeg, gimbalPitchDeg: end.gimbalPitchDeg, shoot: [] }));
  const planned = [...wayHome(stretch[0]!).reverse(), ...stretch, ...(returns ? wayHome(stretch.at(-1)!) : [])];
  const { onFloor } = space.launch;
  const waypoints = asFlown(planned, space, scenario, [Number(onFloor), Number(onFloor && returns)]);
  return { waypoints: (waypoints.length > 1 ? waypoints : [...waypoints, ...waypoints]).map(tidy) };
}

/** A point of the path at which a sortie may start or end. */
interface CutPoint {
  index: number;
  /** When it is reached if the path is flown in one go. */
  atS: number;
  transitS: number;
}

/** The first and last point of each sortie in the quickest split (Beasley, 1983). */
function split(points: readonly CutPoint[], allowedS: number, allowedPoints: number): [CutPoint, CutPoint][] {
  const totalS = [0, ...points.map(() => Infinity)];
  const startOf = points.map((_, point) => point);
  for (const [end, last] of points.entries()) {
    for (let start = end; start >= 0 && last.atS - points[start]!.atS <= allowedS; start--) {
      if (start < end && last.index - points[start]!.index >= allowedPoints) break;
      const sortieS = points[start]!.transitS + last.atS - points[start]!.atS + last.transitS;
      const sumS = totalS[start]! + sortieS + BATTERY_SWAP_S;
      if ((sortieS > allowedS && start < end) || sumS >= totalS[end + 1]!) continue;
      totalS[end + 1] = sumS;
      startOf[end] = start;
    }
  }
  const cuts: [CutPoint, CutPoint][] = [];
  for (let end = points.length - 1; end >= 0; end = startOf[end]! - 1)
    cuts.unshift([points[startOf[end]!]!, points[end]!]);
  return cuts;
}

/** `path` starts at the free space's entry, and ends there too if `returns`. */
export function cutIntoSorties(
  planned: readonly Waypoint[],
  space: FreeSpace,
  scenario: Scenario,
  returns: boolean,
): Sortie[] {
  const usableS = dependableFlightS(scenario);
  const durationS = (sortie: Sortie): number => sortieDurationS(sortie, scenario, space.launch.onFloor);
  // The pad is no waypoint of a route.
  const mostPoints = routeAppOf(scenario.vehicle)?.mostWaypoints ?? Infinity;
  const excessPoints = ({ waypoints }: Sortie): number => waypoints.filter(({ route }) => route).length - mostPoints;
  const whole = sortieAlong(planned, space, scenario, returns);
  if (durationS(whole) <= usableS && excessPoints(whole) <= 0) return [whole];

  const path = asFlown(planned, space, scenario);
  const { corners } = scheduleOf(path, limitsOf(scenario));
  const photos = path.flatMap(({ shoot }, index) => (shoot.length > 0 ? [index] : []));
  if (photos.length < 2) return [whole];
  const ends = [0, ...photos.slice(1, -1), path.length - 1];
  const points = ends.map((index) => ({
    index,
    atS: corners[index]!.arriveS,
    transitS: index === path.length - 1 && !returns ? 0 : transitS(space, scenario, path[index]!.positionM),
  }));
  // The path's two ends stand for its first and last photo, which a sortie of that point alone must still take.
  const between = (first: CutPoint, last: CutPoint) =>
    path
      .slice(Math.min(first.index, photos.at(-1)!), Math.max(last.index, photos[0]!) + 1)
      .map(({ route: _, ...waypoint }) => waypoint);
  // The transits are estimates, so each sortie is timed exactly, and the split is tightened until all fit.
  for (let [round, allowedS, allowedPoints] = [0, usableS, mostPoints]; ; round++) {
    const sorties = split(points, allowedS, allowedPoints).map(([first, last]) =>
      sortieAlong(between(first, last), space, scenario, returns || last !== points.at(-1)),
    );
    const overS = Math.max(...sorties.map(durationS)) - usableS;
    const overPoints = Math.max(...sorties.map(excessPoints));
    if ((overS <= 0 && overPoints <= 0) || round === 12) return sorties;
    if (overPoints > 0) allowedPoints -= overPoints;
    if (overS > 0) allowedS -= Math.min(overS, 0.05 * usableS) + 0.002 * usableS;
  }
}
