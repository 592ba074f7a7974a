// The polygons of a KML document.
import { quote } from "../../core/base/decode.ts";
import { InputError } from "../../core/base/errors.ts";
import type { Vec3 } from "../../core/math/frames.ts";
import type { Xy } from "../../core/math/polygon.ts";
import type { MapOutline, OutlineFile } from "../../core/schema/outline-file.ts";
import { allOf, descendants, finite, firstOf, localName, textIn, tuplesIn } from "../text/markup.ts";
import type { XmlElement } from "../text/xml.ts";
import { statedHeightM } from "./stated-height.ts";

const SHAPES = ["Polygon", "LinearRing", "LineString", "Point", "Track", "Model"];

function cornersOf(ring: XmlElement | undefined): Vec3[] {
  return tuplesIn(ring).map((tuple) => {
    if (tuple.length > 3) {
      throw new InputError(`it has ${quote(tuple.join())} for a corner. Write longitude,latitude with decimal points.`);
    }
    const [lon = "", lat = "", height] = tuple;
    return [finite(lon, "a longitude"), finite(lat, "a latitude"), height ? finite(height, "a height") : 0];
  });
}

const level = (corners: Vec3[]): Xy[] => corners.map(([lon, lat]) => [lon, lat]);

/** A path that ends where it began is meant as an outline too. */
function outerCornersOf(shape: XmlElement): Vec3[] | undefined {
  const kind = localName(shape);
  if (kind === "Polygon") return cornersOf(firstOf(shape, "outerBoundaryIs", "LinearRing"));
  if (kind === "LinearRing") return cornersOf(shape);
  const corners = kind === "LineString" ? cornersOf(shape) : [];
  return corners.length > 3 && [0, 1].every((axis) => corners[0]![axis] === corners.at(-1)![axis])
    ? corners
    : undefined;
}

function outlineOf(shape: XmlElement, mark: XmlElement): MapOutline | undefined {
  const corners = outerCornersOf(shape);
  if (!corners) return undefined;
  const holes = allOf(shape, "innerBoundaryIs").flatMap((boundary) => allOf(boundary, "LinearRing"));
  const data = descendants(mark, ["Data", "SimpleData"]).map((field): [string, string] => [
    field.attributes.name ?? "",
    (firstOf(field, "value") ?? field).text,
  ]);
  const mode = textIn(shape, "altitudeMode");
  const topM = corners.reduce((most, [, , z]) => Math.max(most, z), -Infinity);
  const isExtruded = /^(1|true)$/i.test(textIn(shape, "extrude"));
  return {
    name: textIn(mark, "name"),
    outline: level(corners),
    holes: holes.map((ring) => level(cornersOf(ring))),
    // A polygon that is not extruded may be raised only to show above the terrain.
    heightM: Math.max(statedHeightM(data) ?? 0, isExtruded && mode === "relativeToGround" ? topM : 0) || undefined,
    topAmslM: isExtruded && mode === "absolute" ? topM : undefined,
  };
}

export function outlinesInKml(root: XmlElement): OutlineFile {
  if (localName(root) !== "kml") throw new InputError("it is XML, but not KML. Export it as KML or GeoJSON.");
  const shapes = descendants(root, ["Placemark"]).flatMap((mark) =>
    descendants(mark, SHAPES).map((shape) => outlineOf(shape, mark)),
  );
  const outlines = shapes.filter((shape) => shape !== undefined);
  return { outlines, others: shapes.length - outlines.length + descendants(root, ["NetworkLink"]).length };
}
