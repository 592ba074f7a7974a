// The waylines.wpml of a DJI .kmz, which is what the aircraft flies.
import { quote } from "../../core/base/decode.ts";
import { InputError } from "../../core/base/errors.ts";
import { type Camera, camerasOfSensor } from "../../core/schema/scenario/aircraft.ts";
import type { Tour } from "../../core/schema/tour.ts";
import { DJI_ROUTE } from "../../core/trajectory/route.ts";
import { allOf, finite, firstOf, numberIn, textIn } from "../text/markup.ts";
import type { XmlElement } from "../text/xml.ts";
import { mainAndThermalOf, type TourContext } from "../tours/context.ts";
import {
  APPROACH_NOTE,
  type HeightReference,
  type IntervalTrigger,
  MissionInterpreter,
  type StatedPosition,
  UNKNOWN_CURVES,
} from "./interpreter.ts";
import { curvedLegsM, type Sweep } from "./legs.ts";
import { kmlPositionOf } from "./read-kml.ts";

export const STOP_AT_POINT = "toPointAndStopWithDiscontinuityCurvature";
export const PASS_POINT = "toPointAndPassWithContinuityCurvature";
/** The focal length of DJI's wide lenses, as on a 35 mm camera. */
export const WIDE_MM = 24;

export const lensOf = (cameras: readonly Camera[]): Camera | undefined =>
  cameras.find(({ focalLengthMm }) => focalLengthMm !== undefined);

const DATUMS: Record<string, HeightReference> = {
  relativeToStartPoint: "home",
  WGS84: "ellipsoid",
  EGM96: "amsl",
  aboveGroundLevel: "ground",
  realTimeFollowSurface: "ground",
};

interface WpmlAction {
  name: string;
  params: XmlElement | undefined;
}

interface ActionGroup {
  trigger: string;
  interval: number;
  lastIndex: number;
  actions: WpmlAction[];
}

interface WpmlWaypoint {
  position: StatedPosition;
  mark: XmlElement;
  groups: ActionGroup[];
}

interface Wayline {
  speedMps: number;
  points: WpmlWaypoint[];
}

function groupOf(group: XmlElement): ActionGroup {
  return {
    trigger: textIn(group, "actionTrigger", "actionTriggerType"),
    interval: numberIn(group, "actionTrigger", "actionTriggerParam") ?? 0,
    lastIndex: numberIn(group, "actionGroupEndIndex") ?? 0,
    actions: allOf(group, "action").map((action) => ({
      name: textIn(action, "actionActuatorFunc"),
      params: firstOf(action, "actionActuatorFuncParam"),
    })),
  };
}

function waylineOf(folder: XmlElement): Wayline {
  const mode = textIn(folder, "executeHeightMode");
  if (!Object.hasOwn(DATUMS, mode)) {
    throw new InputError(
      `its executeHeightMode is ${quote(mode)}, so its heights have no known datum. Export it again.`,
    );
  }
  const points = allOf(folder, "Placemark").map((mark) => {
    const [lon = "", lat = ""] = textIn(mark, "Point", "coordinates").split(",");
    const position = kmlPositionOf([lon, lat, textIn(mark, "executeHeight")], DATUMS[mode]!);
    return { position, mark, groups: allOf(mark, "actionGroup").map(groupOf) };
  });
  return { speedMps: numberIn(folder, "autoFlightSpeed") ?? 0, points };
}

export const parseWpml = (root: XmlElement): Wayline[] => allOf(firstOf(root, "Document"), "Folder").map(waylineOf);

/** Undefined where the aircraft faces along the leg, or toward a point. */
function headingAt(interpreter: MissionInterpreter, { mark }: WpmlWaypoint, isFirst: boolean): number | undefined {
  const params = firstOf(mark, "waypointHeadingParam");
  const mode = textIn(params, "waypointHeadingMode");
  if (mode === "fixed" || mode === "manually") return interpreter.headingDeg;
  return mode === "smoothTransition" || isFirst ? numberIn(params, "waypointHeadingAngle") : undefined;
}

function sweepTo(
  interpreter: MissionInterpreter,
  { mark, position }: WpmlWaypoint,
  before: WpmlWaypoint | undefined,
): Sweep {
  const params = firstOf(mark, "waypointHeadingParam");
  const way = textIn(before?.mark, "waypointHeadingParam", "waypointHeadingPathMode");
  const tilt = before?.groups.flatMap(({ actions }) => actions).findLast(({ name }) => name === "gimbalEvenlyRotate");
  const sweep: Sweep = {
    turn: way === "clockwise" || way === "counterClockwise" ? way : "shortest",
    pitchDeg: numberIn(tilt?.params, "gimbalPitchRotateAngle"),
  };
  if (textIn(params, "waypointHeadingMode") !== "towardPOI") return sweep;
  const [latDeg = 0, lonDeg = 0] = textIn(params, "waypointPoiPoint")
    .split(",")
    .map((text) => finite(text, "waypointPoiPoint"));
  return { ...sweep, facingM: interpreter.pointOf({ ...position, latDeg, lonDeg }) };
}

/** A tight turn is as good as a corner. A wider one is drawn as a curve, but its true shape is not published. */
function turnAt({ mark }: WpmlWaypoint): { halts: boolean; curveM: number; isTight: boolean; isKnown: boolean } {
  const mode = textIn(mark, "waypointTurnParam", "waypointTurnMode");
  const turnM = numberIn(mark, "waypointTurnParam", "waypointTurnDampingDist") ?? 0;
  const halts = mode === "" || mode.startsWith("toPointAndStop");
  const hasStraightLegs = mode === "coordinateTurn" || numberIn(mark, "useStraightLine") === 1;
  const isTight = !halts && hasStraightLegs && turnM > 0 && turnM <= DJI_ROUTE.turnM;
  return {
    halts,
    isTight,
    curveM: !halts && hasStraightLegs && !isTight ? turnM : 0,
    isKnown: mode === "" || mode === STOP_AT_POINT || isTight || (halts && hasStraightLegs),
  };
}

function rotateGimbal(interpreter: MissionInterpreter, params: XmlElement | undefined): void {
  const angle = (axis: string) =>
    numberIn(params, `gimbal${axis}RotateEnable`) === 0 ? undefined : numberIn(params, `gimbal${axis}RotateAngle`);
  const [pitchDeg, yawDeg] = [angle("Pitch"), angle("Yaw")];
  if (pitchDeg !== undefined) interpreter.tilt(pitchDeg);
  if (yawDeg !== undefined) interpreter.panTo(yawDeg, textIn(params, "gimbalHeadingYawBase") !== "aircraft");
}

/** Undefined where the photo names no thermal lens that the scenario has, or the user has named the cameras. */
function camerasNamed({ context }: MissionInterpreter, params: XmlElement | undefined): Camera[] | undefined {
  const lenses = textIn(params, "payloadLensIndex").split(",");
  const thermal = camerasOfSensor(context.scenario.cameras, { sensor: "thermal" });
  if (context.cameras || !lenses.includes("ir") || thermal.length === 0) return undefined;
  return lenses.length > 1 ? mainAndThermalOf(context.scenario) : thermal;
}

function act(interpreter: MissionInterpreter, { name, params }: WpmlAction): void {
  const headingDeg = numberIn(params, "aircraftHeading");
  if (headingDeg !== undefined) interpreter.turn(headingDeg);
  if (["gimbalRotate", "orientedShoot", "accurateShoot"].includes(name)) rotateGimbal(interpreter, params);
  if (name === "hover") interpreter.hold(numberIn(params, "hoverTime") ?? 0);
  if (["takePhoto", "orientedShoot", "accurateShoot"].includes(name))
    interpreter.shoot(camerasNamed(interpreter, params));
  if (name === "orientedShoot" || name === "accurateShoot") interpreter.panTo(0, false);
  const focalLengthMm = numberIn(params, "focalLength") || (name === "zoom" ? 0 : undefined);
  const lensMm = lensOf(interpreter.context.scenario.cameras)?.focalLengthMm;
  const isOtherLens =
    lensMm === undefined ? name === "zoom" || focalLengthMm! > WIDE_MM : Math.abs(focalLengthMm! / lensMm - 1) > 0.02;
  if (isOtherLens) {
    interpreter.note("The file zooms the camera, but every photo is graded with the scenario's field of view.");
  }
  if (name === "panoShot" || name === "startRecord") interpreter.note("Panoramas and video are not counted as photos.");
}

function triggerOf({ trigger, interval, actions }: ActionGroup): IntervalTrigger | undefined {
  if (!(interval > 0) || !actions.some(({ name }) => name === "takePhoto")) return undefined;
  if (trigger === "multipleTiming") return { everyS: interval };
  return trigger === "multipleDistance" ? { everyM: interval } : undefined;
}

function interpretWayline(interpreter: MissionInterpreter, { speedMps, points }: Wayline): void {
  let triggerEndIndex = Infinity;
  interpreter.setSpeed(speedMps);
  const turns = points.map(turnAt);
  const legsM = curvedLegsM(
    points.map(({ position }, index) => ({ ...turns[index]!, pointM: interpreter.pointOf(position) })),
  );
  for (const [index, point] of points.entries()) {
    const sweep = sweepTo(interpreter, point, points[index - 1]);
    interpreter.goThrough(legsM[index]!, headingAt(interpreter, point, index === 0), sweep);
    if (index >= triggerEndIndex) interpreter.shootEvery(undefined);
    for (const group of point.groups) {
      const trigger = triggerOf(group);
      // An interval's first photo is sure only once the interval has passed.
      for (const action of group.actions) if (!trigger || action.name !== "takePhoto") act(interpreter, action);
      if (!trigger || group.lastIndex <= index) continue;
      interpreter.shootEvery(trigger);
      triggerEndIndex = group.lastIndex;
    }
    interpreter.setSpeed(numberIn(point.mark, "waypointSpeed") ?? speedMps);
    interpreter.markRoute(turns[index]!.halts);
    if (!turns[index]!.isKnown && points.length > 2) interpreter.doubtPath(UNKNOWN_CURVES);
  }
  interpreter.shootEvery(undefined);
  interpreter.endRoute();
}

export function readWpml(root: XmlElement, context: TourContext): Tour {
  const waylines = parseWpml(root);
  const interpreter = new MissionInterpreter(context);
  for (const wayline of waylines) interpretWayline(interpreter, wayline);
  interpreter.note(APPROACH_NOTE);
  const cutsCorners = waylines.some(({ points }) => points.some((point) => turnAt(point).isTight));
  return { ...interpreter.tour("DJI route"), cornerM: cutsCorners ? DJI_ROUTE.turnM / 2 : 0 };
}
