// What a plan and a track show about safety. Nothing here trusts the planner's or the pilot's own figures.
import { distance, lerp, type Vec3 } from "../math/frames.ts";
import { depthInRegionM, middlesOfPiecesM, type Region } from "../math/region.ts";
import { surfacesAboveFloor } from "../scene/floor.ts";
import type { Scene } from "../scene/scene.ts";
import type { Flight, FlightPhase, TrackPoint } from "../schema/flight.ts";
import type { Mission } from "../schema/mission.ts";
import type { Scenario } from "../schema/scenario/scenario.ts";

/** The least of something, and where it was. */
export interface Least {
  value: number;
  positionM: Vec3;
}

export interface TrackMeasures {
  /** Over the step that ends at each track point. NaN on the ground, and near the floor where all else is far. */
  clearancesM: Float64Array;
  /** From the setpoint, at each track point. NaN on the ground. */
  trackingErrorsM: Float64Array;
  clearanceM: Least;
  /** To the fence or a keep-out; negative beyond it. */
  fenceRoomM: Least;
  trackingRmsM: number;
  /** NaN where the charge went unreported in the air. */
  minBatteryPct: number;
  lengthM: number;
  /** The longest time in the air for which no position was recorded. */
  longestSilenceS: number;
}

/** Farther than this is recorded as this, so that every figure is finite. */
const FAR_M = 1000;
/** Surfaces are looked for this far from a take-off or landing. */
const nearFloorM = ({ inspection }: Scenario): number => Math.max(10, 2 * inspection.clearanceM);
/** After this share of its endurance, a battery that still reads full is not being measured. */
const STUCK_SHARE = 0.05;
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

/** All but the floor, within `maxM` of a path that starts or ends on it at `placeM`. */
function aroundFloor(scene: Scene, placeM: Vec3, pathM: readonly Vec3[], maxM: number): Scene {
  const reachM = pathM.reduce((most, pointM) => Math.max(most, distance(pointM, placeM)), 0);
  return surfacesAboveFloor(scene, placeM, reachM + maxM);
}

/** Along every leg. In a vertical take-off from home and a vertical landing there, the floor is left out. */
export function plannedClearanceM(
  scene: Scene,
  { sorties, homeOnFloor, scenario }: Pick<Mission, "sorties" | "homeOnFloor" | "scenario">,
): Least {
  let least: Least | undefined;
  const measure = (among: Scene, fromM: Vec3, toM: Vec3): void => {
    const value = among.leastClearanceM(fromM, toM, least?.value ?? FAR_M);
    if (!least || !(least.value <= value)) least = lesser(least, value, closestOnLeg(among, fromM, toM));
  };
  for (const { waypoints } of sorties) {
    const pathM = waypoints.map(({ positionM }) => positionM);
    const homeM = pathM[0]!;
    const overHome = (pointM: Vec3) =>
      homeOnFloor && Math.hypot(pointM[0] - homeM[0], pointM[1] - homeM[1]) < VERTICAL_M;
    const takesOff = overHome(pathM[1]!);
    if (takesOff) pathM.shift();
    const lands = pathM.length > 1 && distance(pathM.at(-1)!, homeM) < VERTICAL_M && overHome(pathM.at(-2)!);
    if (lands) pathM.pop();
    for (const [index, toM] of pathM.entries()) measure(scene, pathM[index - 1] ?? toM, toM);
    const topsM = [...(takesOff ? [pathM[0]!] : []), ...(lands ? [pathM.at(-1)!] : [])];
    if (topsM.length === 0) continue;
    const around = aroundFloor(scene, homeM, topsM, Math.min(least!.value, nearFloorM(scenario)));
    for (const topM of topsM) measure(around, homeM, topM);
  }
  return least!;
}

/** A home may lie in the fence's floor, or on its edge: the fence then gives way by the margin, at such a home only. */
function fenceRoomM(
  { fence, keepOut, inspection }: Scenario,
  homeM: Vec3,
  { positionM, phase }: Pick<TrackPoint, "positionM" | "phase">,
): number {
  const walls: Region = phase === "cruise" ? fence : { ...fence, min: [fence.min[0], fence.min[1], -Infinity] };
  const atHome = distance(positionM, homeM) < 4 * (inspection.clearanceM + inspection.marginM);
  const [roomM, homeRoomM] = [depthInRegionM(walls, positionM), depthInRegionM(walls, homeM)];
  const excused = atHome && roomM < 0 && homeRoomM > -VERTICAL_M && roomM > homeRoomM - inspection.marginM;
  return Math.min(excused ? 0 : roomM, ...keepOut.map((region) => -depthInRegionM(region, positionM)));
}

/** The first and last index of each run of points that share their sortie and phase. */
function runsOf(track: Flight["track"]): [first: number, last: number][] {
  const starts = track.flatMap(({ sortie, phase }, index) =>
    sortie === track[index - 1]?.sortie && phase === track[index - 1]!.phase ? [] : [index],
  );
  return starts.map((first, run) => [first, (starts[run + 1] ?? track.length) - 1]);
}

/** Fills in the clearance of each step in the air. A flight that never left the ground is measured where it stood. */
function measureClearance(
  scene: Scene,
  { scenario }: Mission,
  track: Flight["track"],
  clearancesM: Float64Array,
): Least {
  const unknown = track.find(({ positionM }) => !positionM.every(Number.isFinite));
  if (unknown || track.length === 0) return { value: Number.NaN, positionM: scenario.home };
  let least: Least | undefined;
  const measure = (among: Scene, [first, last]: [number, number], maxM: number): void => {
    for (let index = first; index <= last; index++) {
      const { positionM, sortie, phase } = track[index]!;
      const before = track[index - 1];
      // The step into the cruise may start within the clearance of the floor.
      const joined = before?.sortie === sortie && (index > first || phase === "landing");
      const value = among.leastClearanceM(joined ? before.positionM : positionM, positionM, maxM);
      if (phase === "cruise" || (phase !== "ground" && value < maxM)) clearancesM[index] = value;
      least = lesser(least, value, positionM);
    }
  };
  const runs = runsOf(track);
  const inPhase = (...phases: FlightPhase[]) => runs.filter(([first]) => phases.includes(track[first]!.phase));
  for (const run of inPhase("cruise")) measure(scene, run, FAR_M);
  const maxM = Math.min(least?.value ?? FAR_M, nearFloorM(scenario));
  const flew = inPhase("ground").length < runs.length;
  for (const [first, last] of flew ? inPhase("takeoff", "landing") : runs) {
    const pathM = track
      .slice(Math.max(0, first - Number(track[first]!.phase === "landing")), last + 1)
      .map(({ positionM }) => positionM);
    const placeM = track[first]!.phase === "landing" ? pathM.at(-1)! : pathM[0]!;
    // Where the cruise was farther from everything than is looked around the floor, its figure stands.
    const before = least;
    measure(aroundFloor(scene, placeM, pathM, maxM), [first, last], maxM);
    if (before && least!.value >= maxM) least = before;
  }
  return least!;
}

/** `homeOf` gives the home of a sortie, since a LiDAR station may have one of its own. */
export function measureTrack(
  scene: Scene,
  mission: Mission,
  track: Flight["track"],
  homeOf = (sortie: number): Vec3 => (mission.sorties[sortie] ?? mission.sorties[0]!).waypoints[0]!.positionM,
): TrackMeasures {
  const { scenario } = mission;
  const clearancesM = new Float64Array(track.length).fill(Number.NaN);
  const trackingErrorsM = new Float64Array(track.length).fill(Number.NaN);
  const flew = track.some(({ phase }) => phase !== "ground");
  const regions = [scenario.fence, ...scenario.keepOut];
  let fenceRoom: Least | undefined;
  let [squaredErrorsM2, airborne, airborneS, lengthM, longestSilenceS, minBatteryPct] = [0, 0, 0, 0, 0, Infinity];
  for (const [index, point] of track.entries()) {
    const before = track[index - 1]?.sortie === point.sortie ? track[index - 1]! : point;
    const onGround = point.phase === "ground";
    if (!onGround || !Number.isNaN(point.batteryPct)) minBatteryPct = Math.min(minBatteryPct, point.batteryPct);
    if (before.phase !== "ground") longestSilenceS = Math.max(longestSilenceS, point.timeS - before.timeS);
    if (onGround && flew) continue;
    // The step out of the take-off may come through the fence's floor.
    const phase = point.phase === "cruise" ? before.phase : point.phase;
    const between = middlesOfPiecesM(regions, before.positionM, point.positionM).map((positionM) => ({
      positionM,
      phase,
    }));
    for (const each of [point, ...between]) {
      fenceRoom = lesser(fenceRoom, fenceRoomM(scenario, homeOf(point.sortie), each), each.positionM);
    }
    if (onGround) continue;
    trackingErrorsM[index] = distance(point.positionM, point.setpointM);
    squaredErrorsM2 += trackingErrorsM[index]! ** 2;
    lengthM += distance(before.positionM, point.positionM);
    airborneS += point.timeS - before.timeS;
    airborne++;
  }
  // An autopilot with no battery monitor may report a full battery for ever.
  const { enduranceMin } = scenario.vehicle;
  const stuck = minBatteryPct === 100 && enduranceMin !== "unlimited" && airborneS > STUCK_SHARE * 60 * enduranceMin;
  return {
    clearancesM,
    trackingErrorsM,
    clearanceM: measureClearance(scene, mission, track, clearancesM),
    fenceRoomM: fenceRoom ?? { value: Number.NaN, positionM: scenario.home },
    trackingRmsM: Math.sqrt(squaredErrorsM2 / Math.max(1, airborne)),
    minBatteryPct: stuck || minBatteryPct === Infinity ? Number.NaN : minBatteryPct,
    lengthM,
    longestSilenceS,
  };
}
