// The courses that the pilot flies: a sortie, the rest of one, a way home and a way down.

import { Airspace } from "../core/coverage/space/airspace.ts";
import { FreeSpace } from "../core/coverage/space/free-space.ts";
import { floorBelow, isEvenFloor } from "../core/coverage/space/landing-sites.ts";
import { distance, lerp, positionsOf, type Vec3 } from "../core/math/frames.ts";
import type { AircraftPose } from "../core/protocol/bus/target.ts";
import type { Scene } from "../core/scene/scene.ts";
import type { FlightPhase } from "../core/schema/flight.ts";
import type { Mission, Sortie } from "../core/schema/mission.ts";
import { type Station, stationOf } from "../core/schema/scenario/positioning.ts";
import { endsAtHome, withFlare } from "../core/trajectory/duration.ts";
import { type Limits, limitsOf } from "../core/trajectory/limits.ts";
import { blindDescentM } from "./blind-descent.ts";
import { Course, type CoursePoint } from "./course.ts";
import type { PhotoScheduler } from "./photo-scheduler.ts";

const LANDING_SEARCH_STEP_M = 0.5;
/** So many steps past the first floor, an even one is still worth the way. */
const EVEN_FLOOR_TRIES = 4;

const pointAt = (pose: AircraftPose, positionM: Vec3, phase: FlightPhase): CoursePoint => ({
  positionM,
  yawDeg: pose.yawDeg,
  gimbalPitchDeg: pose.gimbalPitchDeg,
  shoot: [],
  phase,
});

/** Here, and then at short steps along the way home; each with the points that lead to it. */
function* placesToLandFrom(halted: Course, pose: AircraftPose, wayHome: () => Course): Generator<Vec3[]> {
  if (halted.phase === "cruise") yield [pose.positionM];
  const { points } = wayHome();
  for (let leg = 1; points[leg]?.phase === "cruise"; leg++) {
    const [fromM, toM] = [points[leg - 1]!.positionM, points[leg]!.positionM];
    const steps = Math.ceil(distance(fromM, toM) / LANDING_SEARCH_STEP_M);
    for (let step = 1; step <= steps; step++)
      yield [...positionsOf(points.slice(0, leg)), lerp(fromM, toM, step / steps)];
  }
}

export type FreeSpaces = ReadonlyMap<Station | undefined, FreeSpace>;

/** The free space of every sortie, worked out beforehand: a real aircraft does not wait while the pilot thinks. */
export function freeSpacesOf({ scenario, sorties }: Mission, scene: Scene): FreeSpaces {
  const stations = new Set(sorties.map((sortie) => stationOf(scenario.positioning, sortie)));
  return new Map([...stations].map((station) => [station, FreeSpace.of(scene, scenario, station)]));
}

export class CourseBuilder {
  private readonly limits: Limits;
  private station: Station | undefined;
  private airspace!: Airspace;
  private homeM!: Vec3;
  /** Over home, where take-off ends; home itself if that is in the air. */
  private entryM!: Vec3;

  /** Without `space`, the free space is worked out when a route is first needed, which can take seconds. */
  constructor(
    private readonly mission: Mission,
    private readonly scene: Scene,
    private readonly photos: PhotoScheduler,
    private space?: FreeSpace,
    private readonly prepared?: FreeSpaces,
  ) {
    this.limits = limitsOf(mission.scenario);
    this.beginSortie(mission.sorties[0]!);
  }

  /** From home through a sortie. Where part of it was flown on an earlier battery, it joins at the first photo not taken. */
  out(sortie: Sortie, pose: AircraftPose): Course {
    this.beginSortie(sortie);
    const onFloor = this.mission.homeOnFloor;
    const lands = onFloor && endsAtHome(sortie);
    const last = sortie.waypoints.length - 1;
    const phaseOf = (index: number): FlightPhase => {
      if (onFloor && index === 1) return "takeoff";
      return lands && index === last ? "landing" : "cruise";
    };
    let points: CoursePoint[] = sortie.waypoints.map((waypoint, source) => ({
      ...waypoint,
      shoot: this.photos.untakenAt(source),
      phase: phaseOf(source),
      source,
    }));
    const next = points.findIndex(({ shoot }) => shoot.length > 0);
    const entry = onFloor ? 1 : 0;
    if (next > sortie.waypoints.findIndex(({ shoot }) => shoot.length > 0)) {
      const shortcut = this.route(points[entry]!.positionM, points[next]!.positionM)?.slice(1, -1);
      const joining = shortcut?.map((positionM) => pointAt(pose, positionM, "cruise"));
      if (joining) points = [...points.slice(0, entry + 1), ...joining, ...points.slice(next)];
    }
    if (points[0]!.shoot.length === 0) points.shift();
    return this.course([pointAt(pose, pose.positionM, "cruise"), ...points], lands);
  }

  /** On from a halt, by way of the first photo not taken. If that lies behind, the path is flown back to it. */
  onward(halted: Course, pose: AircraftPose): Course {
    const points = halted.points.map((point) => ({
      ...point,
      shoot: point.shoot.filter((camera) => this.photos.untakenAt(point.source).includes(camera)),
    }));
    const { index } = halted;
    const untaken = points.findIndex(({ shoot }) => shoot.length > 0);
    const first = untaken >= 0 && untaken <= index ? untaken : Math.min(index + 1, points.length - 1);
    const back = points.slice(first + 1, index + 1).map(({ positionM }) => pointAt(pose, positionM, "cruise"));
    const here = pointAt(pose, pose.positionM, halted.phase);
    return new Course([here, ...back.reverse(), ...points.slice(first)], halted.endsOnFloor, this.limits);
  }

  /** `trailM` lists the points passed since take-off, which are retraced if no shorter way is found. */
  home(halted: Course, pose: AircraftPose, trailM: readonly Vec3[]): Course {
    const onFloor = this.mission.homeOnFloor;
    const points =
      halted.phase === "cruise"
        ? this.pathToEntry(halted, pose.positionM, trailM).map((positionM) => pointAt(pose, positionM, "cruise"))
        : [pointAt(pose, pose.positionM, "landing")];
    return this.course(onFloor ? [...points, pointAt(pose, this.homeM, "landing")] : points, onFloor);
  }

  /**
   * To the nearest level floor with a clear descent, looking here first and then along the way home. Where the position
   * has been lost for `blindS`, to the one with the most room for the drift.
   */
  down(halted: Course, pose: AircraftPose, trailM: readonly Vec3[], blindS = 0): Course {
    const {
      scene,
      mission: { scenario },
    } = this;
    let home: Course | undefined;
    const wayHome = (): Course => {
      home ??= this.home(halted, pose, trailM);
      return home;
    };
    let wayM: Vec3[] | undefined;
    let triesLeft = EVEN_FLOOR_TRIES;
    for (const aboveM of placesToLandFrom(halted, pose, wayHome)) {
      if (wayM && triesLeft-- === 0) break;
      const floorM = floorBelow(scene, scenario, aboveM.at(-1)!);
      const isEven = floorM !== undefined && isEvenFloor(scene, scenario.vehicle, floorM);
      if (floorM && (isEven || !wayM)) wayM = [...aboveM, floorM];
      if (isEven) break;
    }
    if (blindS > 0 && halted.phase === "cruise")
      wayM = blindDescentM(scene, scenario, pose.positionM, blindS, wayM ? [wayM.slice(0, -1)] : []);
    if (!wayM) return wayHome();
    const last = wayM.length - 1;
    return this.course(
      wayM.map((pointM, index) => pointAt(pose, pointM, index === last ? "landing" : "cruise")),
      true,
    );
  }

  /** Every way keeps the sortie's positioning: under the open sky, or in sight of its station and to that one's home. */
  private beginSortie(sortie: Sortie): void {
    const { scenario, homeOnFloor } = this.mission;
    const station = stationOf(scenario.positioning, sortie);
    if (station !== this.station) this.space = undefined;
    this.station = station;
    this.airspace = Airspace.of(this.scene, scenario, station);
    this.homeM = sortie.waypoints[0]!.positionM;
    this.entryM = sortie.waypoints[homeOnFloor ? 1 : 0]!.positionM;
  }

  private course(points: CoursePoint[], endsOnFloor: boolean): Course {
    return new Course(endsOnFloor ? withFlare(points, this.mission.scenario) : points, endsOnFloor, this.limits);
  }

  private route(fromM: Vec3, toM: Vec3): Vec3[] | undefined {
    if (this.airspace.holdsLeg(fromM, toM)) return [fromM, toM];
    this.space ??= this.prepared?.get(this.station) ?? FreeSpace.of(this.scene, this.mission.scenario, this.station);
    return this.space.route(fromM, toM);
  }

  private pathToEntry({ points, index }: Course, hereM: Vec3, trailM: readonly Vec3[]): Vec3[] {
    // On a rounded corner the aircraft is inside the margin, so a route may have to start from an end of its leg.
    const legEndsM = points.slice(index, index + 2).map(({ positionM }) => positionM);
    for (const startM of [hereM, ...legEndsM.sort((a, b) => distance(a, hereM) - distance(b, hereM))]) {
      const routeM = this.airspace.holds(startM) ? this.route(startM, this.entryM) : undefined;
      if (routeM) return startM === hereM ? routeM : [hereM, ...routeM];
    }
    return [hereM, ...trailM.toReversed(), this.entryM];
  }
}
