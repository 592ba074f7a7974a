// The waylines.wpml of a DJI .kmz, which is what the aircraft flies.

import { quote } from "../../core/base/decode.ts";
import { InputError } from "../../core/base/errors.ts";
import type { Tour } from "../../core/schema/tour.ts";
import { allOf, finite, firstOf, numberIn, textIn } from "../text/markup.ts";
import type { XmlElement } from "../text/xml.ts";
import type { Site } from "../tours/site.ts";
import { APPROACH_NOTE, CURVED_NOTE, type Place, type Repeat, Walker } from "../tours/walker.ts";

export const STOP_AT_POINT = "toPointAndStopWithDiscontinuityCurvature";

const DATUMS: Record<string, Place["above"]> = {
  relativeToStartPoint: "home",
  WGS84: "ellipsoid",
  EGM96: "amsl",
  aboveGroundLevel: "ground",
  realTimeFollowSurface: "ground",
};

interface Action {
  name: string;
  params: XmlElement | undefined;
}

interface Group {
  trigger: string;
  interval: number;
  lastIndex: number;
  actions: Action[];
}

interface Point {
  place: Place;
  mark: XmlElement;
  groups: Group[];
}

interface Wayline {
  speedMps: number;
  points: Point[];
}

function groupOf(group: XmlElement): Group {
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
    const heightM = finite(textIn(mark, "executeHeight"), "executeHeight");
    const place = {
      latDeg: finite(lat, "a latitude"),
      lonDeg: finite(lon, "a longitude"),
      heightM,
      above: DATUMS[mode]!,
    };
    return { place, mark, groups: allOf(mark, "actionGroup").map(groupOf) };
  });
  return { speedMps: numberIn(folder, "autoFlightSpeed") ?? 0, points };
}

export const parseWpml = (root: XmlElement): Wayline[] => allOf(firstOf(root, "Document"), "Folder").map(waylineOf);

/** Undefined where the aircraft faces along the leg. */
function headingAt(walker: Walker, { mark, place }: Point, before: Point | undefined): number | undefined {
  const params = firstOf(mark, "waypointHeadingParam");
  const mode = textIn(params, "waypointHeadingMode");
  if (mode === "smoothTransition") return numberIn(params, "waypointHeadingAngle");
  if (mode === "fixed" || mode === "manually") return walker.headingDeg;
  if (mode !== "towardPOI") return before ? undefined : numberIn(params, "waypointHeadingAngle");
  const [latDeg = 0, lonDeg = 0] = textIn(params, "waypointPoiPoint")
    .split(",")
    .map((text) => finite(text, "waypointPoiPoint"));
  return walker.bearingDeg(walker.pointOf(place), walker.pointOf({ ...place, latDeg, lonDeg }));
}

function rotateGimbal(walker: Walker, params: XmlElement | undefined): void {
  const angle = (axis: string) =>
    numberIn(params, `gimbal${axis}RotateEnable`) === 0 ? undefined : numberIn(params, `gimbal${axis}RotateAngle`);
  const [pitchDeg, yawDeg] = [angle("Pitch"), angle("Yaw")];
  if (pitchDeg !== undefined) walker.tilt(pitchDeg);
  if (yawDeg !== undefined) walker.panTo(yawDeg, textIn(params, "gimbalHeadingYawBase") !== "aircraft");
}

function act(walker: Walker, { name, params }: Action): void {
  const headingDeg = numberIn(params, "aircraftHeading");
  if (headingDeg !== undefined) walker.turn(headingDeg);
  if (["gimbalRotate", "gimbalEvenlyRotate", "orientedShoot", "accurateShoot"].includes(name))
    rotateGimbal(walker, params);
  if (name === "hover") walker.hold(numberIn(params, "hoverTime") ?? 0);
  if (["takePhoto", "orientedShoot", "accurateShoot"].includes(name)) walker.shoot();
  if (name === "orientedShoot" || name === "accurateShoot") walker.panTo(0, false);
  if (name === "zoom" || (numberIn(params, "focalLength") ?? 0) > 24) {
    walker.note("The file zooms the camera, but every photo is graded with the scenario's field of view.");
  }
  if (name === "panoShot" || name === "startRecord") walker.note("Panoramas and video are not counted as photos.");
}

function repeatOf({ trigger, interval, actions }: Group): Repeat | undefined {
  if (!(interval > 0) || !actions.some(({ name }) => name === "takePhoto")) return undefined;
  if (trigger === "multipleTiming") return { everyS: interval };
  return trigger === "multipleDistance" ? { everyM: interval } : undefined;
}

function walk(walker: Walker, { speedMps, points }: Wayline): void {
  let repeatsUntil = Infinity;
  walker.setSpeed(speedMps);
  for (const [index, point] of points.entries()) {
    walker.goTo(walker.pointOf(point.place), headingAt(walker, point, points[index - 1]));
    if (index >= repeatsUntil) walker.shootEvery(undefined);
    for (const group of point.groups) {
      for (const action of group.actions) act(walker, action);
      const repeat = repeatOf(group);
      if (!repeat || group.lastIndex <= index) continue;
      walker.shootEvery(repeat);
      repeatsUntil = group.lastIndex;
    }
    walker.setSpeed(numberIn(point.mark, "waypointSpeed") ?? speedMps);
    const turnMode = textIn(point.mark, "waypointTurnParam", "waypointTurnMode");
    if (turnMode !== "" && turnMode !== STOP_AT_POINT) walker.note(CURVED_NOTE);
  }
  walker.shootEvery(undefined);
  walker.endRoute();
}

export function readWpml(root: XmlElement, site: Site): Tour {
  const waylines = parseWpml(root);
  const walker = new Walker(site);
  for (const wayline of waylines) walk(walker, wayline);
  walker.note(APPROACH_NOTE);
  return walker.tour("DJI route");
}
