// Whether the aircraft can come back from every point of its path: by the pilot's way, and by the autopilot's own.

import type { GradingSamples } from "../core/coverage/grading-samples.ts";
import { trackedBy } from "../core/coverage/space/airspace.ts";
import { FreeSpace } from "../core/coverage/space/free-space.ts";
import { tryLaunch } from "../core/coverage/space/launch.ts";
import { distance, pathLengthM, type Vec3 } from "../core/math/frames.ts";
import { autopilotClimbM, returnObstacle } from "../core/protocol/mavlink/own-return.ts";
import type { Scene } from "../core/scene/scene.ts";
import type { TimedPoint } from "../core/schema/flight.ts";
import type { Mission } from "../core/schema/mission.ts";
import type { Preflight } from "../core/schema/preflight.ts";
import { stationOf } from "../core/schema/scenario/positioning.ts";
import type { Scenario } from "../core/schema/scenario/scenario.ts";

/** ArduCopter's default. */
const USUAL_RETURN_HEIGHT_M = 15;
const AT_HOME_M = 0.05;
const MOST_PLACES = 10;

/** What the planner's timing model says of the mission. */
export interface Timing {
  paths: readonly TimedPoint[][];
  /** One battery less the reserve, in the worst conditions. */
  batteryS: number;
}

/** A point of the path, and the length of path that it stands for. */
interface PathPiece extends TimedPoint {
  lengthM: number;
}

interface PathShare {
  sharePct: number;
  /** A few, well apart. */
  placesM: Vec3[];
}

/** Where a sortie starts, and where its take-off ends. */
function padOf({ sorties, homeOnFloor }: Mission, sortie: number): { homeM: Vec3; takeOffEndM: Vec3 } {
  const { waypoints } = sorties[sortie]!;
  return { homeM: waypoints[0]!.positionM, takeOffEndM: waypoints[Number(homeOnFloor)]!.positionM };
}

/** Home, if a point lies on the sortie's take-off or landing. */
export function padUnder(mission: Mission, sortie: number, [x, y, z]: Vec3): Vec3 | undefined {
  const { homeM, takeOffEndM } = padOf(mission, sortie);
  const isOver = z < takeOffEndM[2] && z >= homeM[2] && Math.hypot(x - homeM[0], y - homeM[1]) < AT_HOME_M;
  return isOver ? homeM : undefined;
}

/** A sortie's path in pieces of about half the clearance, less the take-off and the landing. */
function piecesOf(mission: Mission, sortie: number, path: readonly TimedPoint[]): PathPiece[] {
  const { scenario } = mission;
  const pieces: PathPiece[] = [];
  let lengthM = 0;
  for (const [index, point] of path.entries()) {
    if (padUnder(mission, sortie, point.positionM)) continue;
    lengthM += distance(path[Math.max(0, index - 1)]!.positionM, point.positionM);
    if (lengthM < scenario.inspection.clearanceM / 2 && index < path.length - 1) continue;
    pieces.push({ ...point, lengthM });
    lengthM = 0;
  }
  return pieces;
}

function shareOf(failing: readonly PathPiece[], all: readonly PathPiece[]): PathShare {
  const lengthM = (pieces: readonly PathPiece[]) => pieces.reduce((sum, each) => sum + Math.max(1e-3, each.lengthM), 0);
  const apartM = lengthM(failing) / (4 * MOST_PLACES);
  const placesM: Vec3[] = [];
  for (const { positionM } of failing) {
    if (placesM.length < MOST_PLACES && placesM.every((otherM) => distance(otherM, positionM) > apartM))
      placesM.push(positionM);
  }
  return { sharePct: failing.length > 0 ? 100 * (lengthM(failing) / lengthM(all)) : 0, placesM };
}

/** Through the free space. A point on a rounded corner lies within the margin, and first has to regain it. */
function directWayS(space: FreeSpace, { inspection, vehicle }: Scenario, fromM: Vec3): number {
  const { airspace, launch } = space;
  const joinM = airspace.holds(fromM) ? fromM : airspace.nudge(fromM, inspection.marginM);
  if (!joinM || !airspace.scene.keepsClearance(fromM, joinM, inspection.clearanceM)) return Infinity;
  return (space.distanceHomeM(joinM) + pathLengthM(launch.pathM)) / vehicle.maxSpeedMps;
}

/** Gives a test of whether, from a point of a sortie's path, some way home keeps the clearance and takes at most so long. */
export function waysHomeOf(
  grading: GradingSamples,
  mission: Mission,
  sortie: number,
  path: readonly TimedPoint[],
): (from: TimedPoint, withinS: number) => boolean {
  const { scene } = grading;
  const { scenario, sorties, homeOnFloor } = mission;
  const { clearanceM, marginM } = scenario.inspection;
  const station = stationOf(scenario.positioning, sorties[sortie]!);
  const launch = tryLaunch(scene, trackedBy(scenario, station));
  if (typeof launch === "string" || launch.onFloor !== homeOnFloor) return () => false;
  const isHome = (positionM: Vec3) => distance(positionM, launch.pathM[0]!) < AT_HOME_M + marginM;
  if (!isHome(padOf(mission, sortie).homeM)) return () => false;

  const tooClose = piecesOf(mission, sortie, path).filter(
    ({ positionM }) => scene.clearanceM(positionM, 2 * clearanceM) < clearanceM,
  );
  const endS = isHome(sorties[sortie]!.waypoints.at(-1)!.positionM) ? path.at(-1)!.timeS : Infinity;
  let space: FreeSpace | undefined;
  return ({ timeS, positionM }, withinS) => {
    const inTime = (wayS: number) => wayS < Infinity && wayS <= withinS;
    const backS = timeS < (tooClose[0]?.timeS ?? Infinity) ? timeS : Infinity;
    const onwardS = timeS > (tooClose.at(-1)?.timeS ?? -Infinity) ? endS - timeS : Infinity;
    if (inTime(backS) || inTime(onwardS)) return true;
    space ??= station ? FreeSpace.of(scene, scenario, station) : grading.space;
    return inTime(directWayS(space, scenario, positionM));
  };
}

/**
 * Where there is no way home that keeps the clearance and is within the battery. A way may go back along the path, on
 * along it, or through the free space.
 */
export function strandedShare(grading: GradingSamples, mission: Mission, timing: Timing): PathShare {
  const all = timing.paths.map((path, sortie) => piecesOf(mission, sortie, path));
  // An unplanned return may spend half the reserve, below which the pilot lands where it is.
  const { reservePct } = mission.scenario.vehicle;
  const lastS = (timing.batteryS * (100 - reservePct / 2)) / (100 - reservePct);
  const stranded = all.flatMap((pieces, sortie) => {
    const isHomeWithin = waysHomeOf(grading, mission, sortie, timing.paths[sortie]!);
    return pieces.filter((piece) => !isHomeWithin(piece, lastS - piece.timeS));
  });
  return shareOf(stranded, all.flat());
}

/** Where the autopilot's own return is not clear, on PX4 or on ArduCopter. */
export function autopilotReturnOf(
  scene: Scene,
  mission: Mission,
  paths: readonly TimedPoint[][],
): NonNullable<Preflight["autopilotReturn"]> {
  const { vehicle, inspection, preflight } = mission.scenario;
  const heightM = preflight?.returnHeightM ?? USUAL_RETURN_HEIGHT_M;
  const roomM = vehicle.radiusM + inspection.marginM / 2;
  const all = paths.map((path, sortie) => piecesOf(mission, sortie, path));
  const blocked = all.flatMap((pieces, sortie) => {
    const { homeM, takeOffEndM } = padOf(mission, sortie);
    const way = { homeM, descentEndM: takeOffEndM, heightM, leastClimbM: autopilotClimbM, roomM };
    return pieces.filter(({ positionM }) => returnObstacle(scene, mission.scenario, way, positionM));
  });
  const { sharePct, placesM } = shareOf(blocked, all.flat());
  return { heightM, blockedPct: sharePct, placesM, coneChecked: true };
}
