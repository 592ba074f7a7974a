// Litchi's waypoint CSV.
import { InputError } from "../../core/base/errors.ts";
import { METRES_PER_UNIT } from "../../core/schema/scenario/source.ts";
import type { Tour } from "../../core/schema/tour.ts";
import { memoised } from "../helpers.ts";
import type { Row, Table } from "../text/table.ts";
import type { TourContext } from "../tours/context.ts";
import { APPROACH_NOTE, aimAt, CURVED_NOTE, MissionInterpreter, type StatedPosition } from "./interpreter.ts";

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

function visit(interpreter: MissionInterpreter, row: Row, read: CellReader): void {
  const position = positionOf(read);
  const headingDeg = read("heading");
  if (Number.isNaN(position.latDeg + position.lonDeg + position.heightM + headingDeg)) {
    throw row.fault("lacks its position or its heading. Mend the line; if it is the last, the file may be cut off");
  }
  const pointM = interpreter.pointOf(position);
  if (read("gimbalmode") === GIMBAL_MODE.interpolate) interpreter.tilt(read("gimbalpitchangle") || 0);
  if (read("gimbalmode") === GIMBAL_MODE.focus && read("poi_latitude")) {
    interpreter.tilt(aimAt(pointM, interpreter.pointOf(positionOf(read, "poi_"))).pitchDeg);
  }
  interpreter.goTo(pointM, headingDeg);
  for (let slot = 1; slot <= ACTIONS_EACH; slot++)
    act(interpreter, read(`actiontype${slot}`), read(`actionparam${slot}`) || 0);
  interpreter.setSpeed(read("speed"));
  const [everyS, everyM] = [read("photo_timeinterval"), read("photo_distinterval")];
  interpreter.shootEvery(everyM > 0 ? { everyM } : everyS > 0 ? { everyS } : undefined);
  if (read("curvesize") > LEAST_CURVE_M)
    interpreter.note(CURVED_NOTE, "On a curved path Litchi skips the waypoints' actions.");
}

export function readLitchi(table: Table, context: TourContext): Tour {
  const missing = ["longitude", "altitude", "heading"].filter((name) => table.column(name) === undefined);
  if (missing.length > 0) {
    throw new InputError(`it has latitudes but no column ${missing.join(", ")}. Name the columns as Litchi does.`);
  }
  const interpreter = new MissionInterpreter(context);
  const reader = readerOf(table);
  table.forEachRow((row) => visit(interpreter, row, reader(row)));
  interpreter.note(APPROACH_NOTE);
  return interpreter.tour("Litchi mission");
}
