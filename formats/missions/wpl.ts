// The text missions of Mission Planner and MAVProxy: QGC WPL 110, whose row 0 is home, and 120, which has none.
import { quote } from "../../core/base/decode.ts";
import { InputError } from "../../core/base/errors.ts";
import type { GeoPoint } from "../../core/schema/scenario/source.ts";
import type { Tour } from "../../core/schema/tour.ts";
import { checkCount, type TourContext } from "../tours/context.ts";
import { MissionInterpreter } from "./interpreter.ts";
import { FRAME, ITEM, interpretItems, type MissionItem } from "./mavlink-items.ts";

const HEADER = { withHome: "QGC WPL 110", withoutHome: "QGC WPL 120" };
const FIELDS = 12;

function cellsOf(line: string): string[] {
  const blanks = line.split(/[\s;]+/).filter((cell) => cell !== "");
  const cells = blanks.length === FIELDS ? blanks : line.split(",");
  return cells.map((cell) => cell.replaceAll('"', "").trim().replace(",", "."));
}

function itemOf(line: string, lineNumber: number): MissionItem {
  const cells = cellsOf(line.slice(0, 1000));
  if (cells.length !== FIELDS) {
    throw new InputError(
      `line ${lineNumber} does not have ${FIELDS} fields. Mend it; if it is the last, the file may be cut off.`,
    );
  }
  const invalid = cells.find((cell) => !/^-?nan$/i.test(cell) && (cell === "" || !Number.isFinite(Number(cell))));
  if (invalid !== undefined)
    throw new InputError(`line ${lineNumber} has ${quote(invalid)}, where a number belongs. Mend it.`);
  const [id, , frame, command, ...rest] = cells.map(Number) as [number, number, number, number];
  return { id, frame, command, params: rest.slice(0, 7) };
}

/** Row 0 is home where it is a waypoint above sea level, as ArduPilot has it. */
export function parseWpl(text: string): { home: GeoPoint | undefined; items: MissionItem[] } {
  const lines = text.split(/\r\n?|\n/);
  checkCount(lines.length, "positions");
  const rows = lines.flatMap((line, index) => (/^[\s,;"]*(#|QGC|$)/i.test(line) ? [] : [itemOf(line, index + 1)]));
  const [first] = rows;
  if (
    /^"?QGC\s+WPL\s+120/im.test(text.slice(0, 1000)) ||
    first?.id !== 0 ||
    first.command !== ITEM.waypoint ||
    first.frame !== FRAME.amsl
  )
    return { home: undefined, items: rows };
  const [latDeg, lonDeg, altitudeAmslM] = first.params.slice(4) as [number, number, number];
  return { home: { latDeg, lonDeg, altitudeAmslM }, items: rows.slice(1) };
}

export function readWpl(text: string, context: TourContext): Tour {
  const { home, items } = parseWpl(text);
  const interpreter = new MissionInterpreter(context);
  if (home) interpreter.setHome(home);
  // The file names no autopilot. One made for ArduPilot turns by CONDITION_YAW, or leaves every waypoint's yaw at zero.
  const yawsByWaypoint =
    items.some(({ command, params }) => command === ITEM.waypoint && params[3] !== 0) &&
    !items.some(({ command }) => command === ITEM.yaw);
  interpretItems(interpreter, items, home !== undefined && !yawsByWaypoint);
  return interpreter.tour("WPL mission");
}

/** PX4 would fly to a home row, so it gets none. QGroundControl would take row 0 of version 110 for home regardless. */
export function wplText(home: GeoPoint | undefined, items: readonly MissionItem[]): string {
  const homeRow = home && {
    frame: FRAME.amsl,
    command: ITEM.waypoint,
    params: [0, 0, 0, 0, home.latDeg, home.lonDeg, home.altitudeAmslM],
  };
  const lines = [...(homeRow ? [homeRow] : []), ...items].map(({ frame, command, params }, index) => {
    const numbers = params.map((value, at) => (value || 0).toFixed(at < 6 ? 8 : 6));
    return [index, Number(index === 0), frame, command, ...numbers, 1].join("\t");
  });
  return `${[home ? HEADER.withHome : HEADER.withoutHome, ...lines].join("\n")}\n`;
}
