// Carries out a mission file's commands as an ideal aircraft would, so that every format becomes a tour in the same way.
import { InputError } from "../../core/base/errors.ts";
import { distance, lerp, pathLengthM, RAD_PER_DEG, subtract, type Vec3, wrapDeg } from "../../core/math/frames.ts";
import { type GeoFrame, geoidHeightM } from "../../core/scene/geo/geo-frame.ts";
import type { Camera } from "../../core/schema/scenario/aircraft.ts";
import type { GeoPoint } from "../../core/schema/scenario/source.ts";
import type { Stop, Tour } from "../../core/schema/tour.ts";
import {
  checkCount,
  checkLatLon,
  firingCameras,
  frameOf,
  restingPitchDeg,
  restingPitchNotes,
  shotFrom,
  type TourContext,
  unnamedCameraNotes,
} from "../tours/context.ts";
import { homeUnder, takeOffPoint } from "../tours/take-off.ts";
import { type Sweep, turnBetweenDeg } from "./legs.ts";

export type HeightReference = "home" | "amsl" | "ellipsoid" | "ground";

export interface StatedPosition {
  latDeg: number;
  lonDeg: number;
  heightM: number;
  above: HeightReference;
}

/** A shutter that fires by itself, so many metres or seconds apart. */
export interface IntervalTrigger {
  everyM?: number;
  everyS?: number;
  photosLeft?: number;
  cameras?: Camera[] | undefined;
}

/** A shorter leg has no direction to face. */
const STILL_M = 0.05;

/** A site that was put at latitude and longitude 0, 0, which elsewhere means no place at all. */
export const isAtZeroZero = ({ latDeg, lonDeg }: GeoPoint): boolean => Math.hypot(latDeg, lonDeg) < 0.2;

export function aimAt(fromM: Vec3, toM: Vec3): { yawDeg: number; pitchDeg: number } {
  const [x, y, z] = subtract(toM, fromM);
  return { yawDeg: Math.atan2(y, x) / RAD_PER_DEG, pitchDeg: Math.atan2(z, Math.hypot(x, y)) / RAD_PER_DEG };
}

export class MissionInterpreter {
  readonly context: TourContext;
  private readonly frame: GeoFrame;
  private readonly notes = new Set<string>();
  private readonly unchecked = new Set<string>();
  private readonly routes: Stop[][] = [[]];
  private readonly counts = { positions: 0, photos: 0 };
  private padM: Vec3;
  private padIsStated = false;
  private yawDeg = 90;
  private pitchDeg: number | undefined;
  private focusM: Vec3 | undefined;
  private trigger: IntervalTrigger | undefined;
  /** The share of the interval that has passed since the last triggered photo. */
  private triggerPhase = 0;
  private speedMps: number | undefined;
  private topSpeedMps: number | undefined;
  /** The gimbal's yaw: clockwise from the nose, or from north. */
  private pan = { deg: 0, fromNorth: false };

  constructor(context: TourContext) {
    this.context = context;
    this.frame = frameOf(context.scenario, "this file");
    this.padM = context.scenario.home;
    this.shootEvery(undefined);
  }

  get headingDeg(): number {
    return this.frame.headingDegOf(this.yawDeg);
  }

  private get here(): Stop | undefined {
    return this.routes.at(-1)!.at(-1);
  }

  bearingDeg(fromM: Vec3, toM: Vec3): number {
    return this.frame.headingDegOf(aimAt(fromM, toM).yawDeg);
  }

  note(...sentences: string[]): void {
    for (const sentence of sentences) this.notes.add(sentence);
  }

  /** Says why the real path may not be this one, which fails a score. */
  doubtPath(reason: string): void {
    this.unchecked.add(reason);
  }

  setHome(home: GeoPoint): void {
    if (home.latDeg === 0 && home.lonDeg === 0) return;
    const { pointM, notes } = takeOffPoint(this.context.scenario, this.frame, checkLatLon(home));
    [this.padM, this.padIsStated] = [pointM, true];
    this.note(...notes);
  }

  /** Latitude and longitude of zero stand for the present position, as in MAVLink. */
  pointOf(position: StatedPosition): Vec3 {
    const { latDeg, lonDeg, heightM, above } = position;
    const unplaced = !latDeg && !lonDeg && !isAtZeroZero(this.frame.toGeo(this.padM));
    const at = unplaced ? this.frame.toGeo(this.here?.positionM ?? this.padM) : checkLatLon({ latDeg, lonDeg });
    const seaLevelM = above === "ellipsoid" ? geoidHeightM(at.latDeg, at.lonDeg) : 0;
    const [x, y, z] = this.frame.toScene({ ...at, altitudeAmslM: heightM - seaLevelM });
    if (above === "amsl" || above === "ellipsoid") return [x, y, z];
    if (above === "ground")
      this.doubtPath(
        "Its heights are above the app's own terrain, which is taken to be level with the take-off point.",
      );
    if (!this.padIsStated) {
      const { scenario } = this.context;
      if (this.routes.length === 1 && !this.here) this.padM = homeUnder(scenario, [x, y, z]) ?? scenario.home;
      this.note(
        `Heights count from the scenario's home, at z = ${this.padM[2]}. --home X,Y,Z sets another take-off point.`,
      );
    }
    return [x, y, this.padM[2] + heightM];
  }

  atPresentHeight([x, y, z]: Vec3): Vec3 {
    return [x, y, this.here?.positionM[2] ?? z];
  }

  setSpeed(speedMps: number): void {
    if (speedMps >= 0.01 && speedMps < 100) this.speedMps = speedMps;
  }

  /** Straight up from the pad, then level to the point. */
  takeOff(toM: Vec3): void {
    if (!this.here) this.arrive(this.padM);
    const [x, y] = this.here!.positionM;
    this.goTo([x, y, toM[2]]);
    if (distance(this.here!.positionM, toM) > STILL_M) this.goTo(toM);
  }

  /** Level to the point, then straight down to the pad's height. */
  land([x, y]: Vec3): void {
    if (!this.here) return;
    const overM: Vec3 = [x, y, this.here.positionM[2]];
    if (distance(this.here.positionM, overM) > STILL_M) this.goTo(overM);
    this.goTo([x, y, this.padM[2]]);
    this.padM = this.here.positionM;
    this.endRoute();
  }

  returnHome(): void {
    this.note("The aircraft's own return to home depends on its settings. It is neither checked nor counted.");
    this.endRoute();
  }

  endRoute(): void {
    if (this.here) this.routes.push([]);
  }

  /** With no heading, the aircraft faces its point of interest, or else along the leg. */
  goTo(toM: Vec3, headingDeg?: number): void {
    this.goThrough([toM], headingDeg);
  }

  /** One leg, whose last point is the waypoint. */
  goThrough(pointsM: readonly Vec3[], headingDeg: number | undefined, { turn, pitchDeg, facingM }: Sweep = {}): void {
    const [fromYawDeg, fromPitchDeg] = [this.yawDeg, this.aim().gimbalPitchDeg];
    const toYawDeg = headingDeg === undefined ? undefined : this.frame.yawDegOf(headingDeg);
    const lengthM = pathLengthM(this.here ? [this.here.positionM, ...pointsM] : pointsM);
    let flownM = 0;
    for (const toM of pointsM) {
      const fromM = this.here?.positionM;
      const aimFrom = (atM: Vec3): void => {
        const share = lengthM > 0 ? (flownM + distance(fromM ?? atM, atM)) / lengthM : 1;
        const [eastward, northward] = subtract(toM, fromM ?? toM);
        if (facingM) this.yawDeg = aimAt(atM, facingM).yawDeg;
        else if (toYawDeg !== undefined)
          this.yawDeg = turn ? wrapDeg(fromYawDeg + share * turnBetweenDeg(fromYawDeg, toYawDeg, turn)) : toYawDeg;
        else if (Math.hypot(eastward, northward) > STILL_M) this.yawDeg = aimAt(fromM!, toM).yawDeg;
        if (pitchDeg !== undefined) this.tilt(fromPitchDeg + share * (pitchDeg - fromPitchDeg));
      };
      if (fromM) this.shootAlong(fromM, toM, aimFrom);
      if (fromM && this.speedMps) this.topSpeedMps = Math.max(this.topSpeedMps ?? 0, this.speedMps);
      aimFrom(toM);
      flownM += distance(fromM ?? toM, toM);
      this.arrive(toM);
    }
  }

  turn(headingDeg: number): void {
    this.yawDeg = this.frame.yawDegOf(headingDeg);
  }

  tilt(pitchDeg: number): void {
    this.pitchDeg = pitchDeg;
  }

  panTo(deg: number, fromNorth: boolean): void {
    this.pan = { deg, fromNorth };
  }

  lookAt(focusM: Vec3 | undefined): void {
    this.focusM = focusM;
    if (this.here) this.faceFocus(this.here.positionM);
  }

  hold(durationS: number): void {
    if (this.here && durationS > 0) this.here.holdS = (this.here.holdS ?? 0) + durationS;
  }

  /** Records how a stored route treats the waypoint that was just reached. */
  markRoute(halts: boolean): void {
    const speedMps = this.speedMps ?? this.context.scenario.vehicle.maxSpeedMps;
    if (this.here) this.here.route = { halts, speedMps };
  }

  /** For a command to fire every camera, unless the user has said which there are. */
  allCameras(): Camera[] {
    const { scenario, cameras } = this.context;
    if (cameras) return firingCameras(this.context);
    const { length } = scenario.cameras;
    if (length > 1)
      this.note(
        `The file fires every camera, so all ${length} of the scenario's count. If the aircraft has fewer, name them with --cameras.`,
      );
    return scenario.cameras;
  }

  shoot(cameras?: Camera[]): void {
    if (!this.here) return;
    if (!cameras) this.note(...unnamedCameraNotes(this.context));
    if (this.pitchDeg === undefined) this.note(...restingPitchNotes(this.context));
    const aim = this.aim();
    const aimedElsewhere = this.here.yawDeg !== aim.yawDeg || this.here.gimbalPitchDeg !== aim.gimbalPitchDeg;
    if (aimedElsewhere && this.here.shots.length > 0) this.addStop(this.here.positionM);
    const stop = Object.assign(this.here, aim);
    for (const camera of cameras ?? firingCameras(this.context)) {
      checkCount(++this.counts.photos, "photos");
      stop.shots.push(shotFrom(this.context.scenario, stop, camera));
    }
  }

  /** With no trigger, the shutter goes back to the camera's own timer, if it has one. */
  shootEvery(trigger: IntervalTrigger | undefined): void {
    const { photoEveryS } = this.context;
    const next = trigger ?? (photoEveryS === undefined ? undefined : { everyS: photoEveryS });
    if (next?.everyM !== this.trigger?.everyM || next?.everyS !== this.trigger?.everyS) this.triggerPhase = 0;
    this.trigger = next && { ...next };
  }

  tour(kind: string): Tour {
    const routes = this.routes.filter((route) => route.length > 0);
    if (routes.length === 0) throw new InputError("it holds no waypoint. Add some in the tool that made it.");
    const [notes, unchecked] = [[...this.notes], [...this.unchecked]];
    return { kind, nature: "plan", routes, speedMps: this.topSpeedMps, notes, unchecked };
  }

  private aim(): Pick<Stop, "yawDeg" | "gimbalPitchDeg"> {
    const { deg, fromNorth } = this.pan;
    const yawDeg = fromNorth ? this.frame.yawDegOf(deg) : this.yawDeg - deg;
    return { yawDeg, gimbalPitchDeg: this.pitchDeg ?? restingPitchDeg(this.context) };
  }

  private faceFocus(fromM: Vec3): void {
    if (!this.focusM) return;
    ({ yawDeg: this.yawDeg, pitchDeg: this.pitchDeg } = aimAt(fromM, this.focusM));
  }

  private arrive(positionM: Vec3): void {
    this.faceFocus(positionM);
    this.addStop(positionM);
  }

  private addStop(positionM: Vec3): void {
    checkCount(++this.counts.positions, "positions");
    this.routes.at(-1)!.push({ positionM, ...this.aim(), shots: [] });
  }

  private shootAlong(fromM: Vec3, toM: Vec3, aimFrom: (atM: Vec3) => void): void {
    const { trigger } = this;
    if (!trigger) return;
    if (!trigger.everyM) this.note("Timed photos are placed as if the aircraft kept its speed.");
    const apartM = trigger.everyM ?? trigger.everyS! * (this.speedMps ?? this.context.scenario.vehicle.maxSpeedMps);
    const intervals = distance(fromM, toM) / apartM;
    if (!(intervals > 0)) return;
    for (let due = 1 - this.triggerPhase; due <= intervals && trigger.photosLeft !== 0; due++) {
      const atM = lerp(fromM, toM, due / intervals);
      aimFrom(atM);
      this.arrive(atM);
      this.shoot(trigger.cameras);
      if (trigger.photosLeft !== undefined) trigger.photosLeft--;
    }
    this.triggerPhase = (this.triggerPhase + intervals) % 1;
  }
}

export const UNKNOWN_CURVES =
  "It asks for curves whose shape the aircraft chooses; the figures are those of a likely one.";
export const APPROACH_NOTE = "The file holds no way to its first waypoint or from its last, so these are not checked.";
