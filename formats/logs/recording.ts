// What a flight log tells, whichever autopilot wrote it, and how that becomes a tour.
import { Euler, Quaternion } from "three";
import { InputError } from "../../core/base/errors.ts";
import {
  type Attitude,
  add,
  attitudeOf,
  axesOf,
  cross,
  lerp,
  norm,
  RAD_PER_DEG,
  scale,
  subtract,
  toScene,
  type Vec3,
  wrapDeg,
} from "../../core/math/frames.ts";
import { type GeoFrame, geoFrameOf } from "../../core/scene/geo/geo-frame.ts";
import type { Shot } from "../../core/schema/flight.ts";
import { type Camera, isGimbal } from "../../core/schema/scenario/aircraft.ts";
import type { GeoPoint } from "../../core/schema/scenario/source.ts";
import type { Stop, Tour } from "../../core/schema/tour.ts";
import { lastPassing } from "../helpers.ts";
import {
  cameraAt,
  checkCount,
  checkLatLon,
  firingCameras,
  frameOf,
  restingPitchDeg,
  restingPitchNotes,
  type TourContext,
  unnamedCameraNotes,
} from "../tours/context.ts";
import { homesOf, takeOffPoint } from "../tours/take-off.ts";

interface Timed {
  timeS: number;
}

/** The heading is clockwise from north; pitch and roll are as in the scene frame. */
interface LoggedAttitude {
  headingDeg: number;
  pitchDeg: number;
  rollDeg: number;
}

/** Each list is in order of time. */
export interface Recording {
  kind: string;
  /** `heightM` is above the take-off point. */
  global: (Timed & GeoPoint & { heightM: number })[];
  local: (Timed & { enuM: Vec3 })[];
  attitudes: (Timed & LoggedAttitude)[];
  gimbal: (Timed & LoggedAttitude & { fromNorth: boolean })[];
  /** `camera` tells several apart, counting from 0. */
  photos: (Timed & { camera: number })[];
  battery: (Timed & { leftPct: number })[];
  arming: (Timed & { armed: boolean })[];
  notes: string[];
}

type TimedPosition = Timed & { positionM: Vec3 };
type NorthReference = Pick<GeoFrame, "yawDegOf" | "vectorOfEnu">;

interface LogContext extends TourContext {
  recording: Recording;
  north: NorthReference;
  /** Whether the log tells its cameras apart. */
  numbered: boolean;
}

/** Over a longer silence, a straight line says too little about where the aircraft was. */
const MAX_SILENCE_S = 3;
const STEP_S = 0.08;
const Y_IS_NORTH: NorthReference = { yawDegOf: (headingDeg) => 90 - headingDeg, vectorOfEnu: (enu) => enu };

export const COMMANDED_GIMBAL_NOTE = "The gimbal did not report, so it is taken to point as commanded.";

export function emptyRecording(kind: string): Recording {
  return { kind, global: [], local: [], attitudes: [], gimbal: [], photos: [], battery: [], arming: [], notes: [] };
}

/** Keeps a list in order, and no denser than a score needs. What is not a number is left out. */
export function appendThinned<Entry extends Timed>(list: Entry[], entry: Entry): void {
  if (entry.timeS < (list.at(-1)?.timeS ?? -Infinity) + STEP_S) return;
  const values = Object.values(entry).flat();
  if (values.every((value) => typeof value !== "number" || Number.isFinite(value))) list.push(entry);
  checkCount(list.length, "positions");
}

/** From a quaternion as w, x, y, z, which turns north-east-down into forward-right-down. */
export function nedAttitudeOf([w, x, y, z]: readonly number[]): LoggedAttitude {
  const angles = new Euler().setFromQuaternion(new Quaternion(x, y, z, w).normalize(), "ZYX");
  const [headingDeg, pitchDeg, rollDeg] = [angles.z / RAD_PER_DEG, angles.y / RAD_PER_DEG, angles.x / RAD_PER_DEG];
  return { headingDeg, pitchDeg, rollDeg };
}

/** The index of the last entry at or before the time, or -1. */
const indexAt = (list: readonly Timed[], timeS: number): number =>
  lastPassing(-1, list.length - 1, (index) => list[index]!.timeS <= timeS);

/** The entries on either side of a time, and how far between them it lies. */
function around<Entry extends Timed>(list: readonly Entry[], timeS: number) {
  const index = indexAt(list, timeS);
  const [before, after] = [list[index] ?? list[0]!, list[index + 1] ?? list.at(-1)!];
  const spanS = after.timeS - before.timeS;
  return { before, after, spanS, share: spanS > 0 ? (timeS - before.timeS) / spanS : 0 };
}

/** The stretches during which the aircraft was armed, or all of it where it never was. */
function flightsOf<Entry extends Timed>(positions: Entry[], { arming }: Recording): Entry[][] {
  const flights: Entry[][] = [];
  let wasArmed = false;
  for (const position of positions) {
    const armed = arming[indexAt(arming, position.timeS)]?.armed ?? false;
    if (armed && !wasArmed) flights.push([]);
    if (armed) flights.at(-1)!.push(position);
    wasArmed = armed;
  }
  return flights.length > 0 ? flights : [positions];
}

function pathsOf({ recording, scenario, north }: LogContext, notes: string[]): TimedPosition[][] {
  if (recording.global.length === 0) {
    if (homesOf(scenario).length > 1) {
      throw new InputError(
        "it has no latitude and longitude, and a LiDAR station has a home of its own, so where it starts is unknown. " +
          "Score it against a scenario without that station, with --home X,Y,Z.",
      );
    }
    notes.push(
      "The log has no latitude and longitude, so it is taken to start at the scenario's home" +
        `${north === Y_IS_NORTH ? ", with +y to the north" : ""}. --home X,Y,Z sets another start.`,
    );
    const flights = flightsOf(recording.local, recording);
    const inScene = (enuM: Vec3) => add(scenario.home, north.vectorOfEnu(subtract(enuM, flights[0]![0]!.enuM)));
    return flights.map((flight) => flight.map(({ timeS, enuM }) => ({ timeS, positionM: inScene(enuM) })));
  }
  const frame = frameOf(scenario, "this log");
  return flightsOf(recording.global, recording).map((flight) => {
    const first = checkLatLon(flight[0]!);
    const pad = takeOffPoint(scenario, frame, { ...first, altitudeAmslM: first.altitudeAmslM - first.heightM });
    if (!notes.some((note) => note.startsWith("Heights"))) notes.push(...pad.notes);
    return flight.map((point) => {
      const [x, y] = frame.toScene(checkLatLon(point));
      return { timeS: point.timeS, positionM: [x, y, pad.pointM[2] + point.heightM] };
    });
  });
}

function attitudeAt({ recording, north }: LogContext, timeS: number): Attitude & { turnRateDegPerS: number } {
  const { before, after, share, spanS } = around(recording.attitudes, timeS);
  const turnDeg = wrapDeg(after.headingDeg - before.headingDeg);
  return {
    yawDeg: north.yawDegOf(before.headingDeg + share * turnDeg),
    pitchDeg: before.pitchDeg + share * (after.pitchDeg - before.pitchDeg),
    rollDeg: before.rollDeg + share * wrapDeg(after.rollDeg - before.rollDeg),
    turnRateDegPerS: spanS > 0 ? Math.abs(turnDeg) / spanS : 0,
  };
}

/** A gimbal keeps its own attitude, while a fixed camera leans with the aircraft. */
function shotOf(log: LogContext, camera: Camera, { timeS, positionM }: TimedPosition, velocityMps: Vec3): Shot {
  const { recording, north } = log;
  const body = attitudeAt(log, timeS);
  const bodyAxes = axesOf(body);
  const inScene = (inBody: Vec3) => toScene(bodyAxes, inBody);
  const aim = (): Attitude => {
    if (!isGimbal(camera)) {
      const { forward, left, up } = axesOf({ yawDeg: camera.yawDeg, pitchDeg: camera.pitchDeg as number, rollDeg: 0 });
      return attitudeOf({ forward: inScene(forward), left: inScene(left), up: inScene(up) });
    }
    const gimbal = recording.gimbal[indexAt(recording.gimbal, timeS)];
    if (!gimbal) return { yawDeg: body.yawDeg + camera.yawDeg, pitchDeg: restingPitchDeg(log), rollDeg: 0 };
    const yawDeg = gimbal.fromNorth
      ? north.yawDegOf(gimbal.headingDeg)
      : body.yawDeg + camera.yawDeg - gimbal.headingDeg;
    return { yawDeg, pitchDeg: gimbal.pitchDeg, rollDeg: gimbal.rollDeg };
  };
  const attitude = aim();
  const motion = {
    speedMps: norm(cross(velocityMps, axesOf(attitude).forward)),
    turnRateDegPerS: body.turnRateDegPerS,
  };
  return { timeS, camera: camera.name, positionM: add(positionM, inScene(camera.offsetM)), ...attitude, motion };
}

function photosDuring(path: TimedPosition[], { recording: { photos }, photoEveryS }: LogContext): Recording["photos"] {
  const [startS, endS] = [path[0]!.timeS, path.at(-1)!.timeS];
  if (photoEveryS === undefined) return photos.slice(indexAt(photos, startS) + 1, indexAt(photos, endS) + 1);
  const count = Math.floor((endS - startS) / photoEveryS);
  checkCount(count, "photos");
  return Array.from({ length: count }, (_, index) => ({ timeS: startS + (index + 1) * photoEveryS, camera: 0 }));
}

function routeAlong(path: TimedPosition[], log: LogContext): Stop[] {
  const { battery } = log.recording;
  const stopAt = (position: TimedPosition, shots: Shot[]): Stop => ({
    ...position,
    yawDeg: attitudeAt(log, position.timeS).yawDeg,
    gimbalPitchDeg: shots[0]?.pitchDeg ?? 0,
    batteryPct: battery[Math.max(0, indexAt(battery, position.timeS))]?.leftPct,
    shots,
  });
  const photoStops = photosDuring(path, log).flatMap(({ timeS, camera }) => {
    const { before, after, share, spanS } = around(path, timeS);
    if (spanS > MAX_SILENCE_S) return [];
    const position = { timeS, positionM: lerp(before.positionM, after.positionM, share) };
    const velocityMps = scale(subtract(after.positionM, before.positionM), spanS > 0 ? 1 / spanS : 0);
    const cameras = log.numbered ? [cameraAt(log.scenario, camera)] : firingCameras(log);
    const shots = cameras.map((each) => shotOf(log, each, position, velocityMps));
    return [stopAt(position, shots)];
  });
  const stops = [...path.map((position) => stopAt(position, [])), ...photoStops];
  return stops.sort((first, second) => first.timeS! - second.timeS!);
}

function notesOn(paths: TimedPosition[][], routes: Stop[][], log: LogContext): string[] {
  const { recording, photoEveryS, numbered } = log;
  const gapsS = paths.flatMap((path) => path.map(({ timeS }, index) => timeS - (path[index - 1]?.timeS ?? timeS)));
  const silenceS = gapsS.reduce((longest, gapS) => Math.max(longest, gapS), 0);
  const placed = routes.flat().filter(({ shots }) => shots.length > 0);
  const lost = photoEveryS === undefined ? recording.photos.length - placed.length : 0;
  const silence = `No position was recorded for up to ${silenceS.toFixed(0)} s; the path there is a guess.`;
  const unaimed = placed.some(({ timeS }) => indexAt(recording.gimbal, timeS!) < 0);
  return [
    ...(recording.arming.some(({ armed }) => armed) ? [] : ["The aircraft was never armed in this log."]),
    ...(silenceS > MAX_SILENCE_S ? [silence] : []),
    ...(lost > 0 ? [`${lost} of the log's photos have no position in flight, and are left out.`] : []),
    ...(unaimed ? restingPitchNotes(log) : []),
    ...(placed.length > 0 && !numbered ? unnamedCameraNotes(log) : []),
  ];
}

export function tourOfRecording(recording: Recording, context: TourContext): Tour {
  if (recording.global.length + recording.local.length === 0 || recording.attitudes.length === 0) {
    const missing = recording.attitudes.length === 0 ? "attitude" : "position";
    throw new InputError(`it records no ${missing} of the aircraft. Have the autopilot send or log it, and fly again.`);
  }
  const numbered =
    context.photoEveryS === undefined && recording.photos.some(({ camera }) => camera !== recording.photos[0]!.camera);
  const log = { ...context, recording, numbered, north: geoFrameOf(context.scenario) ?? Y_IS_NORTH };
  const notes = [...recording.notes];
  const paths = pathsOf(log, notes);
  const routes = paths.map((path) => routeAlong(path, log));
  return { kind: recording.kind, nature: "log", routes, notes: [...notes, ...notesOn(paths, routes, log)] };
}
