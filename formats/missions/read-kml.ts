// KML: its lines are the path, and its cameras are the photos.

import { InputError } from "../../core/base/errors.ts";
import type { Tour } from "../../core/schema/tour.ts";
import { allOf, descendants, finite, firstOf, localName, numberIn, textIn, tuplesIn } from "../text/markup.ts";
import type { XmlElement } from "../text/xml.ts";
import { cameraNamed, checkCount, type TourContext } from "../tours/context.ts";
import { type HeightReference, MissionInterpreter, type StatedPosition } from "./interpreter.ts";

function datumOf(geometry: XmlElement): HeightReference | undefined {
  const mode = textIn(geometry, "altitudeMode");
  if (mode === "absolute") return "amsl";
  return mode === "relativeToGround" ? "ground" : undefined;
}

/** KML gives the longitude first. */
export function kmlPositionOf([lon = "", lat = "", height = ""]: string[], above: HeightReference): StatedPosition {
  return {
    latDeg: finite(lat, "a latitude"),
    lonDeg: finite(lon, "a longitude"),
    heightM: finite(height, "a height"),
    above,
  };
}

/** None for a line that is drawn on the ground. */
function positionsOf(line: XmlElement): StatedPosition[] {
  const above = datumOf(line);
  if (!above) return [];
  const tuples =
    localName(line) === "Track" ? allOf(line, "coord").map(({ text }) => text.trim().split(/\s+/)) : tuplesIn(line);
  checkCount(tuples.length, "positions");
  return tuples.map((tuple) => kmlPositionOf(tuple, above));
}

const dataIn = (mark: XmlElement, name: string): string | undefined =>
  firstOf(
    allOf(firstOf(mark, "ExtendedData"), "Data").find(({ attributes }) => attributes.name === name),
    "value",
  )?.text;

/** KML tilts from straight down, and its heading is the camera's, not the aircraft's. */
function shoot(interpreter: MissionInterpreter, mark: XmlElement): void {
  const [view, name] = [firstOf(mark, "Camera"), dataIn(mark, "camera")];
  const camera = name === undefined ? undefined : cameraNamed(interpreter.context.scenario, name);
  interpreter.turn((numberIn(view, "heading") ?? 0) + (camera?.yawDeg ?? 0));
  interpreter.tilt((numberIn(view, "tilt") ?? 0) - 90);
  interpreter.shoot(camera && [camera]);
}

function cameraPositionOf(mark: XmlElement): StatedPosition {
  const view = firstOf(mark, "Camera")!;
  const tuple = ["longitude", "latitude", "altitude"].map((name) => textIn(view, name));
  return kmlPositionOf(tuple, datumOf(view) ?? "ground");
}

export function readKml(root: XmlElement, context: TourContext): Tour {
  const marks = descendants(root, ["Placemark", "PhotoOverlay"]);
  const lines = marks.flatMap((mark) => descendants(mark, ["LineString", "Track"]).map(positionsOf));
  const paths = lines.filter((positions) => positions.length > 0);
  const photos = marks.filter((mark) => firstOf(mark, "Camera"));
  if (paths.length === 0 && photos.length === 0) {
    throw new InputError("it holds no line above the ground and no camera. Give its path an altitudeMode and heights.");
  }
  const interpreter = new MissionInterpreter(context);
  // Our own photos say at which point of which line they are taken. Others cannot be put on a path.
  const keys = photos.map((mark) => `${dataIn(mark, "sortie")}/${dataIn(mark, "waypoint")}`);
  if (paths.length === 0 || keys.some((key) => !/^\d+\/\d+$/.test(key))) {
    for (const mark of photos) {
      interpreter.goTo(interpreter.pointOf(cameraPositionOf(mark)));
      shoot(interpreter, mark);
    }
    return { ...interpreter.tour("KML file"), nature: "photos" };
  }
  const photosAt = new Map<string, XmlElement[]>(keys.map((key) => [key, []]));
  for (const [index, key] of keys.entries()) photosAt.get(key)!.push(photos[index]!);
  for (const [sortie, positions] of paths.entries()) {
    for (const [waypoint, position] of positions.entries()) {
      interpreter.goTo(interpreter.pointOf(position));
      for (const mark of photosAt.get(`${sortie + 1}/${waypoint + 1}`) ?? []) shoot(interpreter, mark);
    }
    interpreter.endRoute();
  }
  return interpreter.tour("KML file");
}
