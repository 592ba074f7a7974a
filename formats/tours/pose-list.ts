// Lists of poses in the scene frame: a planner's tour, or shots.csv.
import { quote } from "../../core/base/decode.ts";
import { InputError } from "../../core/base/errors.ts";
import { shotAt } from "../../core/coverage/shot.ts";
import { subtract, type Vec3 } from "../../core/math/frames.ts";
import type { Shot } from "../../core/schema/flight.ts";
import type { Camera } from "../../core/schema/scenario/aircraft.ts";
import type { Stop, Tour } from "../../core/schema/tour.ts";
import type { Row, Table } from "../text/table.ts";
import { readerOf } from "../text/units.ts";
import {
  cameraNamed,
  checkCount,
  firingCameras,
  mainCameraOf,
  restingPitchDeg,
  restingPitchNotes,
  shotFrom,
  type TourContext,
  unnamedCameraNotes,
} from "./context.ts";

const FORMS = "x,y,z,pitch_deg,yaw_deg,is_viewpoint, or t,camera,x,y,z,yaw_deg,pitch_deg,roll_deg";
const [YES, NO] = [/^(1([.,]0*)?|true|yes|y|x|wahr|vrai)$/i, /^(0([.,]0*)?|false|no|n|falsch|faux|)$/i];

function columnsOf(table: Table) {
  if (!table.hasNames) throw new InputError(`its columns have no names. Start it with the line ${FORMS}.`);
  const length = (name: string) => readerOf(table, ["m", "mm", "cm", "ft"], name);
  const angle = (...names: string[]) => readerOf(table, ["deg", "rad"], ...names);
  const [x, y, z, yaw] = [length("x"), length("y"), length("z"), angle("yaw")];
  if (!x || !y || !z || !yaw) {
    const missing = Object.entries({ x, y, z, yaw_deg: yaw }).flatMap(([name, reader]) => (reader ? [] : [name]));
    throw new InputError(
      `it has no column ${missing.join(", ")}. The columns are ${FORMS}; yaw is anticlockwise from +x.`,
    );
  }
  return {
    position: (row: Row): Vec3 => [x(row), y(row), z(row)],
    yaw,
    pitch: angle("pitch", "gimbal_pitch"),
    roll: angle("roll"),
    time: readerOf(table, ["s"], "t", "time"),
    camera: table.column("camera"),
    viewpoint: table.column("is_viewpoint", "viewpoint"),
  };
}

function isYes(row: Row, column: number): boolean {
  const cell = row.text(column);
  if (YES.test(cell) || NO.test(cell)) return YES.test(cell);
  throw row.fault(`has ${quote(cell)} for is_viewpoint, which must be 1 or 0`);
}

function cameraIn(row: Row, column: number, { scenario }: TourContext, hasFiles: boolean): Camera {
  try {
    return row.text(column) === "" ? mainCameraOf(scenario) : cameraNamed(scenario, row.text(column));
  } catch (error) {
    const otherwise = hasFiles ? " If these are real photos, score their folder, which has their lenses." : "";
    throw new InputError(`line ${row.line}: ${(error as Error).message}${otherwise}`);
  }
}

/** The aircraft behind a photo. */
function stopBehind(shot: Shot, camera: Camera): Stop {
  const aim = { yawDeg: shot.yawDeg - camera.yawDeg, gimbalPitchDeg: shot.pitchDeg };
  const offsetM = shotAt({ ...aim, positionM: [0, 0, 0] }, camera).positionM;
  return { ...aim, positionM: subtract(shot.positionM, offsetM), shots: [shot] };
}

/** A photo list may be in any order; a tour's order is its path, so times that run backward there are dropped. */
function withUsableTimes(stops: Stop[], mayReorder: boolean): Stop[] {
  const ordered = stops.toSorted((first, second) => first.timeS! - second.timeS!);
  const usable =
    ordered.at(-1)!.timeS! > ordered[0]!.timeS! && (mayReorder || ordered.every((stop, at) => stop === stops[at]));
  return usable ? ordered : stops.map(({ timeS: _, ...stop }) => stop);
}

export function readPoseList(table: Table, context: TourContext): Tour {
  const { position, yaw, pitch, roll, time, camera, viewpoint } = columnsOf(table);
  const firing = firingCameras(context);
  const hasFiles = table.column("file") !== undefined;
  const stops: Stop[] = [];
  const marked: boolean[] = [];
  table.forEachRow((row) => {
    checkCount(stops.length + 1, "photos");
    const [positionM, yawDeg, rollDeg, timeS] = [position(row), yaw(row), roll?.(row) ?? 0, time?.(row) ?? 0];
    const pitchDeg = pitch?.(row) ?? restingPitchDeg(context);
    marked.push(viewpoint === undefined || isYes(row, viewpoint));
    if (camera !== undefined) {
      const fired = cameraIn(row, camera, context, hasFiles);
      const shot = { timeS, camera: fired.name, positionM, yawDeg, pitchDeg, rollDeg };
      stops.push({ ...stopBehind(shot, fired), timeS });
      return;
    }
    const pose = { positionM, yawDeg, gimbalPitchDeg: pitchDeg };
    stops.push({
      ...pose,
      timeS,
      shots: firing.map((each) => ({ ...shotFrom(context.scenario, pose, each), rollDeg })),
    });
  });
  const [first, last] = [marked.indexOf(true), marked.lastIndexOf(true)];
  if (first < 0) throw new InputError("no row has is_viewpoint 1, so it holds no photo. Mark the viewpoints.");
  for (const stop of [...stops.slice(0, first), ...stops.slice(last + 1)]) stop.shots = [];
  const isPhotoList = camera !== undefined && viewpoint === undefined;
  const stretch =
    "Every pose from the first viewpoint to the last counts as a photo, and the length is of that stretch.";
  return {
    kind: isPhotoList ? "photo list" : "pose list",
    nature: isPhotoList ? "photos" : "plan",
    routes: [withUsableTimes(stops, isPhotoList)],
    lengthBetweenPhotos: true,
    notes: [
      ...(marked.includes(false) ? [stretch] : []),
      ...(camera === undefined ? unnamedCameraNotes(context) : []),
      ...(pitch ? [] : restingPitchNotes(context)),
    ],
  };
}
