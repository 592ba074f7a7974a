// What a plan and a track show about safety. Nothing here trusts the planner's or the pilot's own figures.
import type { Flight, TrackPoint } from "../schema/flight.ts";
import type { Mission } from "../schema/mission.ts";
import { type Box, boxContains, clampToBox, distance, lerp, type Vec3 } from "../math/frames.ts";
import type { Scenario } from "../schema/scenario/scenario.ts";
import type { Scene } from "../scene/scene.ts";

/** The least of something, and where it was. */
export interface Least {
  value: number;
  positionM: Vec3;
}

export interface TrackMeasures {
  /** Over the step that ends at each track point. NaN where it does not apply, as on the pad. */
  clearancesM: Float64Array;
  /** From the setpoint, at each track point. NaN on the ground. */
  trackingErrorsM: Float64Array;
  clearanceM: Least;
  /** To the fence or a keep-out; negative beyond it. */
  fenceRoomM: Least;
  trackingRmsM: number;
  minBatteryPct: number;
  lengthM: number;
  /** The longest time in the air for which no position was recorded. */
  longestSilenceS: number;
}

/** Farther than this is recorded as this, so that every figure is finite. */
const FAR_M = 1000;
/** A leg with less sideways travel than this is a take-off or a landing. */
const VERTICAL_M = 0.01;

/** A NaN is kept, so that it fails its check. */
function lesser(least: Least | undefined, value: number, positionM: Vec3): Least {
  return least && (least.value <= value || Number.isNaN(least.value)) ? least : { value, positionM };
}

/** Halves the leg again and again, keeping the half that comes closer. */
function closestOnLeg(scene: Scene, fromM: Vec3, toM: Vec3, halvings = 12): Vec3 {
  const middleM = lerp(fromM, toM, 0.5);
  if (halvings === 0) return middleM;
  const firstIsCloser = scene.leastClearanceM(fromM, middleM, FAR_M) <= scene.leastClearanceM(middleM, toM, FAR_M);
  return closestOnLeg(scene, firstIsCloser ? fromM : middleM, firstIsCloser ? middleM : toM, halvings - 1);
}

/** Along every leg but a vertical take-off from home and a vertical landing there. */
export function plannedClearanceM(scene: Scene, { sorties, homeOnFloor }: Mission): Least {
  let least: Least | undefined;
  for (const { waypoints } of sorties) {
    const pathM = waypoints.map(({ positionM }) => positionM);
    const homeM = pathM[0]!;
    const overHome = (pointM: Vec3) => Math.hypot(pointM[0] - homeM[0], pointM[1] - homeM[1]) < VERTICAL_M;
    if (homeOnFloor && overHome(pathM[1]!)) pathM.shift();
    if (homeOnFloor && pathM.length > 1 && distance(pathM.at(-1)!, homeM) < VERTICAL_M && overHome(pathM.at(-2)!)) {
      pathM.pop();
    }
    for (const [index, toM] of pathM.entries()) {
      const fromM = pathM[index - 1] ?? toM;
      const value = scene.leastClearanceM(fromM, toM, least?.value ?? FAR_M);
      if (!least || !(least.value <= value)) least = lesser(least, value, closestOnLeg(scene, fromM, toM));
    }
  }
  return least!;
}

/** Negative outside the box. */
function depthInM(box: Box, pointM: Vec3): number {
  if (!boxContains(box, pointM)) return -distance(pointM, clampToBox(box, pointM));
  return Math.min(...pointM.map((value, axis) => Math.min(value - box.min[axis]!, box.max[axis]! - value)));
}

/** A LiDAR station may give its sorties a home of their own. */
const homeOf = ({ sorties }: Mission, { sortie }: TrackPoint): Vec3 =>
  (sorties[sortie] ?? sorties[0]!).waypoints[0]!.positionM;

/** The pad may lie in the fence's floor, or on its edge: the fence then gives way by the margin, at home only. */
function fenceRoomM({ fence, keepOut, inspection }: Scenario, home: Vec3, { positionM, phase }: TrackPoint): number {
  const walls: Box = phase === "cruise" ? fence : { ...fence, min: [fence.min[0], fence.min[1], -Infinity] };
  const atHome = distance(positionM, home) < 4 * (inspection.clearanceM + inspection.marginM);
  const roomM = depthInM(walls, positionM);
  const excused = atHome && roomM < 0 && roomM > depthInM(walls, home) - inspection.marginM;
  return Math.min(excused ? 0 : roomM, ...keepOut.map((box) => -depthInM(box, positionM)));
}

/** In take-off and landing the pad is rightly near, so a surface counts only if it is much nearer than the pad. */
function stepClearanceM(scene: Scene, mission: Mission, before: TrackPoint, point: TrackPoint): number {
  if (point.phase === "ground") return Number.NaN;
  if (point.phase === "cruise" || !mission.homeOnFloor) {
    const fromM = before.phase === "cruise" ? before.positionM : point.positionM;
    return scene.leastClearanceM(fromM, point.positionM, FAR_M);
  }
  const heightM = point.positionM[2] - homeOf(mission, point)[2];
  const clearanceM = scene.clearanceM(point.positionM, FAR_M);
  return heightM > mission.scenario.vehicle.radiusM && clearanceM < heightM / 2 ? clearanceM : Number.NaN;
}

export function measureTrack(scene: Scene, mission: Mission, track: Flight["track"]): TrackMeasures {
  const clearancesM = new Float64Array(track.length).fill(Number.NaN);
  const trackingErrorsM = new Float64Array(track.length).fill(Number.NaN);
  let [clearance, fenceRoom]: (Least | undefined)[] = [];
  let [squaredErrorsM2, airborne, lengthM, longestSilenceS, minBatteryPct] = [0, 0, 0, 0, 100];
  for (const [index, point] of track.entries()) {
    const before = track[index - 1]?.sortie === point.sortie ? track[index - 1]! : point;
    minBatteryPct = Math.min(minBatteryPct, point.batteryPct);
    if (before.phase !== "ground") longestSilenceS = Math.max(longestSilenceS, point.timeS - before.timeS);
    if (point.phase === "ground") continue;
    const clearanceM = stepClearanceM(scene, mission, before, point);
    clearancesM[index] = clearanceM;
    if (!Number.isNaN(clearanceM)) clearance = lesser(clearance, clearanceM, point.positionM);
    fenceRoom = lesser(fenceRoom, fenceRoomM(mission.scenario, homeOf(mission, point), point), point.positionM);
    trackingErrorsM[index] = distance(point.positionM, point.setpointM);
    squaredErrorsM2 += trackingErrorsM[index]! ** 2;
    lengthM += distance(before.positionM, point.positionM);
    airborne++;
  }
  // An aircraft that never left the pad has shown no clearance.
  const unproven: Least = { value: 0, positionM: mission.scenario.home };
  return {
    clearancesM,
    trackingErrorsM,
    clearanceM: clearance ?? unproven,
    fenceRoomM: fenceRoom ?? unproven,
    trackingRmsM: Math.sqrt(squaredErrorsM2 / Math.max(1, airborne)),
    minBatteryPct,
    lengthM,
    longestSilenceS,
  };
}
