// Litchi's waypoint CSV.
import { InputError } from "../../core/base/errors.ts";
import type { Vec3 } from "../../core/math/frames.ts";
import { METRES_PER_UNIT } from "../../core/schema/scenario/source.ts";
import type { Stop, Tour } from "../../core/schema/tour.ts";
import { memoised } from "../helpers.ts";
import type { Row, Table } from "../text/table.ts";
import { checkCount, type TourContext } from "../tours/context.ts";
import { APPROACH_NOTE, aimAt, type IntervalTrigger, MissionInterpreter, type StatedPosition } from "./interpreter.ts";
import { curvedLegsM } from "./legs.ts";

export const ACTION = { none: -1, wait: 0, photo: 1, turn: 4, tilt: 5 } as const;
export const ACTIONS_EACH = 15;
export const GIMBAL_MODE = { focus: 1, interpolate: 2 } as const;
/** Litchi writes this size, not zero, for a corner with no curve. */
const LEAST_CURVE_M = 0.2;

type CellReader = (name: string) => number;

/** A missing column or an empty cell reads as NaN. An imperial account's feet become metres. */
function readerOf(table: Table): (row: Row) => CellReader {
  const columnOf = memoised((name: string) => table.column(name));
  return (row) => (name) => {
    const column = columnOf(name);
    if (column === undefined || row.text(column) === "") return Number.NaN;
    return row.finite(column) * (/\(ft\)/i.test(table.nameOf(column)) ? METRES_PER_UNIT.ft : 1);
  };
}

function positionOf(read: CellReader, prefix = ""): StatedPosition {
  return {
    latDeg: read(`${prefix}latitude`),
    lonDeg: read(`${prefix}longitude`),
    heightM: read(`${prefix}altitude`),
    above: read(`${prefix}altitudemode`) === 1 ? "ground" : "home",
  };
}

function act(interpreter: MissionInterpreter, type: number, param: number): void {
  if (type === ACTION.wait) interpreter.hold(param / 1000);
  if (type === ACTION.photo) interpreter.shoot();
  if (type === ACTION.turn) interpreter.turn(param);
  if (type === ACTION.tilt) interpreter.tilt(param);
}

interface LitchiWaypoint {
  position: StatedPosition;
  headingDeg: number;
  curveM: number;
  /** The gimbal's pitch here, or the point that it keeps to. */
  gimbal: number | StatedPosition | undefined;
  actions: [type: number, param: number][];
  speedMps: number;
  trigger: IntervalTrigger | undefined;
}

function waypointOf(row: Row, read: CellReader): LitchiWaypoint {
  const [position, headingDeg] = [positionOf(read), read("heading")];
  if (Number.isNaN(position.latDeg + position.lonDeg + position.heightM + headingDeg)) {
    throw row.fault("lacks its position or its heading. Mend the line; if it is the last, the file may be cut off");
  }
  const focus = read("gimbalmode") === GIMBAL_MODE.focus && read("poi_latitude") ? positionOf(read, "poi_") : undefined;
  const [everyS, everyM] = [read("photo_timeinterval"), read("photo_distinterval")];
  const slots = Array.from({ length: ACTIONS_EACH }, (_, index) => index + 1);
  return {
    position,
    headingDeg,
    curveM: read("curvesize") > LEAST_CURVE_M ? read("curvesize") : 0,
    gimbal: read("gimbalmode") === GIMBAL_MODE.interpolate ? read("gimbalpitchangle") || 0 : focus,
    actions: slots.flatMap((slot): LitchiWaypoint["actions"] =>
      read(`actiontype${slot}`) >= 0 ? [[read(`actiontype${slot}`), read(`actionparam${slot}`) || 0]] : [],
    ),
    speedMps: read("speed"),
    trigger: everyM > 0 ? { everyM } : everyS > 0 ? { everyS } : undefined,
  };
}

/** Returns the straight route where curves were flown: which of the two Litchi flies is not in the file. */
function fly(interpreter: MissionInterpreter, waypoints: readonly LitchiWaypoint[]): Stop[][] {
  const corners = waypoints.map(({ position, curveM }) => ({ pointM: interpreter.pointOf(position), curveM }));
  const isCurved = corners.slice(1, -1).some(({ curveM }) => curveM > 0);
  if (isCurved) {
    interpreter.note(
      "The file has curves, so it is flown as Litchi's Curved Turns, which skip the waypoints' actions and photos. Clearance and fence are checked on the straight legs too. For Straight Lines, set every curvesize to 0.2.",
    );
  }
  for (const [index, legM] of curvedLegsM(corners).entries()) {
    const { headingDeg, gimbal, actions, speedMps, trigger } = waypoints[index]!;
    const pitchDeg = typeof gimbal === "object" ? aimAt(legM.at(-1)!, interpreter.pointOf(gimbal)).pitchDeg : gimbal;
    interpreter.goThrough(legM, headingDeg, { turn: "shortest", pitchDeg });
    for (const [type, param] of isCurved ? [] : actions) act(interpreter, type, param);
    interpreter.setSpeed(speedMps);
    interpreter.shootEvery(trigger);
  }
  const stopAt = (positionM: Vec3): Stop => ({ positionM, yawDeg: 0, gimbalPitchDeg: 0, timeS: 0, shots: [] });
  return isCurved ? [corners.map(({ pointM }) => stopAt(pointM))] : [];
}

export function readLitchi(table: Table, context: TourContext): Tour {
  const missing = ["longitude", "altitude", "heading"].filter((name) => table.column(name) === undefined);
  if (missing.length > 0) {
    throw new InputError(
      `it has latitudes but no column ${missing.join(", ")}. A Litchi mission has those. A list of photos has name, latitude, longitude, altitude, yaw, pitch and roll.`,
    );
  }
  const interpreter = new MissionInterpreter(context);
  const reader = readerOf(table);
  const waypoints: LitchiWaypoint[] = [];
  table.forEachRow((row) => checkCount(waypoints.push(waypointOf(row, reader(row))), "positions"));
  const otherRoutes = fly(interpreter, waypoints);
  interpreter.note(APPROACH_NOTE);
  return { ...interpreter.tour("Litchi mission"), otherRoutes };
}
