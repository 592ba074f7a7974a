// The polygons of a GeoJSON document (RFC 7946).
import { quote } from "../../core/base/decode.ts";
import { InputError } from "../../core/base/errors.ts";
import { damaged } from "../../core/base/limits.ts";
import type { Xy } from "../../core/math/polygon.ts";
import type { OutlineFile } from "../../core/schema/outline-file.ts";
import { statedHeightM } from "./stated-height.ts";

type Fields = Record<string, unknown>;

/** Before the RFC, a file could name another CRS. */
const WGS_84 = /CRS:?84|\b(4326|4979)\b/i;

const fieldsOf = (value: unknown): Fields => (typeof value === "object" && value !== null ? (value as Fields) : {});

function listOf(value: unknown, what: string): unknown[] {
  if (Array.isArray(value)) return value;
  throw damaged(`its ${what} are no list`);
}

function cornerOf(position: unknown): Xy {
  const corner = listOf(position, "coordinates")
    .slice(0, 2)
    .map((value) => (typeof value === "string" && value.trim() !== "" ? Number(value) : value));
  if (corner.length === 2 && corner.every(Number.isFinite)) return corner as Xy;
  throw damaged("a corner is not a longitude and a latitude");
}

const ringOf = (positions: unknown): Xy[] => listOf(positions, "coordinates").map(cornerOf);

/** The rings of each polygon. A line that ends where it began is meant as an outline too; other shapes have none. */
function shapesOf(type: string, coordinates: unknown): (Xy[][] | undefined)[] {
  const members = type.startsWith("multi") ? listOf(coordinates, "coordinates") : [coordinates];
  if (type === "polygon" || type === "multipolygon")
    return members.map((rings) => listOf(rings, "coordinates").map(ringOf));
  if (type === "point" || type === "multipoint") return members.map(() => undefined);
  if (type === "linestring" || type === "multilinestring") {
    return members
      .map(ringOf)
      .map((ring) => (ring.length > 3 && `${ring[0]}` === `${ring.at(-1)}` ? [ring] : undefined));
  }
  const found = type ? `has the type ${quote(type)}` : "has no type";
  throw new InputError(`it is JSON, but not GeoJSON: an object ${found}. Export it as GeoJSON or KML.`);
}

function parse(text: string): unknown {
  try {
    // Python writes an empty cell of a table as NaN, which JSON does not allow.
    return JSON.parse(text.replace(/("\s*:\s*)(?:NaN|-?Infinity)(?=\s*[,}])/g, "$1null"));
  } catch (error) {
    throw damaged(`its JSON is not valid (${(error as Error).message.slice(0, 120)})`);
  }
}

export function outlinesInGeoJson(text: string): OutlineFile {
  const file: OutlineFile = { outlines: [], others: 0 };
  // Without recursion, since collections may nest to any depth.
  for (const pending: [unknown, Fields][] = [[parse(text), {}]]; pending.length > 0; ) {
    const [value, properties] = pending.pop()!;
    const node = fieldsOf(value);
    const type = typeof node.type === "string" ? node.type.trim().toLowerCase() : "";
    const { name: crs = fieldsOf(fieldsOf(node.crs).properties).code } = fieldsOf(fieldsOf(node.crs).properties);
    if ((typeof crs === "string" || typeof crs === "number") && !WGS_84.test(`${crs}`)) {
      throw new InputError(`its CRS is ${quote(`${crs}`)}. Export it in WGS 84 (EPSG:4326).`);
    }
    if (type === "feature") {
      if (node.geometry) pending.push([node.geometry, fieldsOf(node.properties)]);
    } else if (type === "featurecollection" || type === "geometrycollection") {
      const members = type === "featurecollection" ? "features" : "geometries";
      for (const member of listOf(node[members], members).toReversed()) pending.push([member, properties]);
    } else {
      const entries = Object.entries(properties);
      const name = entries.find(([key]) => /^name$/i.test(key.trim()))?.[1];
      const stated = { name: typeof name === "string" ? name.trim() : undefined, heightM: statedHeightM(entries) };
      for (const rings of shapesOf(type, node.coordinates)) {
        if (rings) file.outlines.push({ ...stated, outline: rings[0] ?? [], holes: rings.slice(1) });
        else file.others++;
      }
    }
  }
  return file;
}
