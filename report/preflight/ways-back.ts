// Whether the aircraft can come back from every point of its path: by the pilot's way, and by the autopilot's own.
import type { TimedPoint } from "../../core/files/flight.ts";
import type { Mission } from "../../core/files/mission.ts";
import type { Preflight } from "../../core/files/preflight.ts";
import { distance, pathLengthM, type Vec3 } from "../../core/frames.ts";
import type { Scene } from "../../core/scene/scene.ts";
import type { FreeSpace } from "../../core/space/free-space.ts";

/** ArduCopter's default. */
const USUAL_RETURN_HEIGHT_M = 15;
const AT_HOME_M = 0.05;
const MOST_PLACES = 10;

/** A point of the path, and the length of path that it stands for. */
interface Stretch extends TimedPoint {
  lengthM: number;
}

export interface PathShare {
  sharePct: number;
  /** A few, well apart. */
  placesM: Vec3[];
}

/** The path in pieces no longer than about half the clearance, less the take-off and the landing. */
function stretchesOf(path: readonly TimedPoint[], { scenario, homeOnFloor, sorties }: Mission): Stretch[] {
  const [homeM, gateM] = sorties[0]!.waypoints.map(({ positionM }) => positionM) as [Vec3, Vec3];
  const overPad = ([x, y, z]: Vec3) =>
    homeOnFloor && z < gateM[2] && Math.hypot(x - homeM[0], y - homeM[1]) < AT_HOME_M;
  const stretches: Stretch[] = [];
  let lengthM = 0;
  for (const [index, point] of path.entries()) {
    if (overPad(point.positionM)) continue;
    lengthM += distance(path[Math.max(0, index - 1)]!.positionM, point.positionM);
    if (lengthM < scenario.inspection.clearanceM / 2 && index < path.length - 1) continue;
    stretches.push({ ...point, lengthM });
    lengthM = 0;
  }
  return stretches;
}

function shareOf(failing: readonly Stretch[], all: readonly Stretch[]): PathShare {
  const lengthM = (stretches: readonly Stretch[]) =>
    stretches.reduce((sum, each) => sum + Math.max(1e-3, each.lengthM), 0);
  const apartM = lengthM(failing) / (4 * MOST_PLACES);
  const placesM: Vec3[] = [];
  for (const { positionM } of failing) {
    if (placesM.length < MOST_PLACES && placesM.every((otherM) => distance(otherM, positionM) > apartM))
      placesM.push(positionM);
  }
  return { sharePct: failing.length > 0 ? (100 * lengthM(failing)) / lengthM(all) : 0, placesM };
}

/**
 * Where there is no way home that keeps the clearance and is within `batteryS` of take-off. A way may go back along the
 * path, on along it, or through the free space.
 */
export function strandedShare(
  space: FreeSpace,
  mission: Mission,
  paths: readonly TimedPoint[][],
  batteryS: number,
): PathShare {
  const { airspace, launch } = space;
  const { inspection, vehicle } = mission.scenario;
  const isHome = (positionM: Vec3) => distance(positionM, launch.pathM[0]!) < AT_HOME_M;
  const directS = (positionM: Vec3): number => {
    const joinM = airspace.holds(positionM) ? positionM : airspace.nudge(positionM, inspection.marginM);
    if (!joinM || !airspace.scene.keepsClearance(positionM, joinM, inspection.clearanceM)) return Infinity;
    return (space.distanceHomeM(joinM) + pathLengthM(launch.pathM)) / vehicle.maxSpeedMps;
  };
  const all = paths.map((path) => stretchesOf(path, mission));
  const stranded = all.flatMap((stretches, sortie) => {
    const { waypoints } = mission.sorties[sortie]!;
    if (!isHome(waypoints[0]!.positionM) || launch.onFloor !== mission.homeOnFloor) return stretches;
    const tooClose = stretches.filter(
      ({ positionM }) => airspace.scene.clearanceM(positionM, 2 * inspection.clearanceM) < inspection.clearanceM,
    );
    const endS = isHome(waypoints.at(-1)!.positionM) ? paths[sortie]!.at(-1)!.timeS : Infinity;
    return stretches.filter(({ timeS, positionM }) => {
      const backAtS = timeS < (tooClose[0]?.timeS ?? Infinity) ? 2 * timeS : Infinity;
      const onwardAtS = timeS > (tooClose.at(-1)?.timeS ?? -Infinity) ? endS : Infinity;
      const inTime = (atS: number) => atS < Infinity && atS <= batteryS;
      return !inTime(backAtS) && !inTime(onwardAtS) && !inTime(timeS + directS(positionM));
    });
  });
  return shareOf(stranded, all.flat());
}

/** Autopilots come home by climbing straight up, flying straight to home and descending, whatever is in the way. */
export function autopilotReturnOf(
  scene: Scene,
  mission: Mission,
  paths: readonly TimedPoint[][],
): NonNullable<Preflight["autopilotReturn"]> {
  const { vehicle, inspection, preflight } = mission.scenario;
  const heightM = preflight?.returnHeightM ?? USUAL_RETURN_HEIGHT_M;
  const { waypoints } = mission.sorties[0]!;
  const [homeM, gateM] = [waypoints[0]!.positionM, waypoints[Number(mission.homeOnFloor)]!.positionM];
  const roomM = vehicle.radiusM + inspection.marginM / 2;
  const all = paths.flatMap((path) => stretchesOf(path, mission));
  const blocked = all.filter(({ positionM }) => {
    const z = Math.max(positionM[2], homeM[2] + heightM);
    const wayM: Vec3[] = [positionM, [positionM[0], positionM[1], z], [homeM[0], homeM[1], z], gateM];
    return wayM.slice(1).some((toM, leg) => !scene.keepsClearance(wayM[leg]!, toM, roomM));
  });
  const { sharePct, placesM } = shareOf(blocked, all);
  return { heightM, blockedPct: sharePct, placesM };
}
