// What `onceover info` tells about the models of a scene.

import { basename } from "node:path";
import { formatCount, LIMITS } from "../core/base/limits.ts";
import type { Progress } from "../core/base/progress.ts";
import { percent } from "../core/base/wording.ts";
import { type Box, boxCentre, boxSize, type Vec3 } from "../core/math/frames.ts";
import { geoFrameOf } from "../core/scene/geo/geo-frame.ts";
import type { Cloud, Mesh, Model, UpAxis } from "../core/scene/model.ts";
import { type GeoPoint, type Origin, unitOf } from "../core/schema/scenario/source.ts";
import { discsOfCloud } from "./cloud/discs.ts";
import type { LoadedPart, LoadedParts } from "./load-parts.ts";
import { areaOf, countOf } from "./model-measures.ts";
import type { Placement } from "./place.ts";

interface ModelInfo {
  file: string;
  format: string;
  kind: "mesh" | "cloud";
  role: "target" | "obstacle";
  /** Triangles, or finite points. */
  count: number;
  /** In the file's own units and axes. A cloud has no area. */
  fileBounds: Box;
  fileArea: number | null;
  unit: string;
  unitFrom: Placement["unitFrom"];
  up: UpAxis;
  upFrom: Placement["upFrom"];
  crs: string | null;
  /** What gave the model its place on the map, and the shift that was added to its coordinates for that. */
  placedBy: string | null;
  offsetM: Vec3 | null;
  /** In the scene frame. A cloud's area is an estimate. */
  boundsM: Box;
  areaM2: number | null;
  objects: string[];
  /** How many triangles or points the file puts in each class, where it has classes. */
  classes?: Record<string, number>;
  /** The share of a cloud's points that have the colour of foliage. */
  greenPct?: number;
  levels?: Mesh["levels"];
  scan?: { discs: number; strays: number; spacingM: number };
}

/** The first model's facts stand at the top. */
interface SceneInfo extends ModelInfo {
  otherModels: ModelInfo[];
  /** Of the first model's middle. */
  place:
    | (Omit<GeoPoint, "altitudeAmslM"> & { altitudeAmslM: number | null; gridNorthDeg: number; description: string })
    | null;
  hash: string;
  warnings: string[];
}

const NAMES_SHOWN = 12;
/** Those that LAS 1.4 defines. */
const LAS_CLASS_NAMES: Record<number, string> = {
  0: "never classified",
  1: "unclassified",
  2: "ground",
  3: "low vegetation",
  4: "medium vegetation",
  5: "high vegetation",
  6: "building",
  7: "noise",
  9: "water",
  10: "rail",
  11: "road",
  13: "guard wire",
  14: "conductor",
  15: "tower",
  16: "insulator",
  17: "bridge deck",
  18: "high noise",
};

export function describeParts(loaded: LoadedParts, origin: Origin | undefined, progress: Progress): SceneInfo {
  const { parts, georeference, hash, warnings } = loaded;
  const [first, ...otherModels] = parts.map((part) => describePart(part, progress));
  const middleM = boxCentre(first!.boundsM);
  const frame = geoFrameOf({ origin, scene: { georeference }, home: middleM });
  const place = frame
    ? {
        ...frame.toGeo(middleM),
        ...(origin?.altitudeUnknown && { altitudeAmslM: null }),
        gridNorthDeg: frame.gridNorthDeg,
        description: frame.description,
      }
    : null;
  return { ...first!, otherModels, place, hash, warnings };
}

function describePart(part: LoadedPart, progress: Progress): ModelInfo {
  const { model, boundsM, placement } = part;
  return {
    file: part.file,
    format: part.format,
    kind: model.kind,
    role: part.role,
    count: part.count,
    fileBounds: part.fileBounds,
    fileArea: part.fileArea,
    unit: unitName(placement),
    unitFrom: placement.unitFrom,
    up: placement.up,
    upFrom: placement.upFrom,
    crs: placement.crs?.name ?? null,
    placedBy: placement.placedBy ?? null,
    offsetM: placement.move?.offsetM ?? null,
    ...describeLabels(model),
    boundsM,
    ...(model.kind === "mesh"
      ? { areaM2: areaOf(model), objects: [...new Set(model.objects.map(({ name }) => name))].filter(Boolean) }
      : { ...describeScan(model, boundsM, progress), objects: [] }),
  };
}

function describeLabels(model: Model): Pick<ModelInfo, "classes" | "greenPct" | "levels"> {
  const classes: Record<string, number> = {};
  if (model.kind === "mesh") {
    for (const [index, { surfaceClass, firstTriangle }] of model.objects.entries()) {
      const end = model.objects[index + 1]?.firstTriangle ?? countOf(model);
      if (surfaceClass) classes[surfaceClass] = (classes[surfaceClass] ?? 0) + end - firstTriangle;
    }
    return { ...(Object.keys(classes).length > 0 && { classes }), levels: model.levels };
  }
  const { lasClasses, green } = model;
  for (const [lasClass, count] of countsOf(lasClasses).entries()) {
    if (count > 0) classes[`${LAS_CLASS_NAMES[lasClass] ?? "class"} (${lasClass})`] = count;
  }
  return { classes: lasClasses && classes, greenPct: green && (100 * countsOf(green)[1]!) / green.length };
}

function countsOf(labels: Uint8Array = new Uint8Array()): Uint32Array {
  const counts = new Uint32Array(256);
  for (let point = 0; point < labels.length; point++) counts[labels[point]!]!++;
  return counts;
}

function unitName({ metresPerUnit, metresPerHeightUnit }: Placement): string {
  const nameOf = (metres: number): string => unitOf(metres) ?? `${metres} m`;
  const [across, upward] = [metresPerUnit ? nameOf(metresPerUnit) : "degrees", nameOf(metresPerHeightUnit)];
  return across === upward ? across : `${across}, heights in ${upward}`;
}

function describeScan({ positions }: Cloud, boundsM: Box, progress: Progress): Pick<ModelInfo, "areaM2" | "scan"> {
  if (!(Math.max(...boxSize(boundsM)) <= LIMITS.extentM)) return { areaM2: null };
  const { areasM2, gapsM } = discsOfCloud({ kind: "cloud", positions }, boxCentre(boundsM), progress);
  const surface = areasM2.filter((areaM2) => areaM2 > 0).sort();
  const strays = gapsM.filter((gapM) => gapM === 0).length;
  return {
    areaM2: surface.reduce((sum, areaM2) => sum + areaM2, 0),
    scan: { discs: areasM2.length, strays, spacingM: Math.sqrt(surface[surface.length >> 1] ?? 0) },
  };
}

export function infoText(info: SceneInfo): string {
  const { place } = info;
  const where = place
    ? `Its middle is at latitude ${place.latDeg.toFixed(6)}, longitude ${place.lonDeg.toFixed(6)}` +
      `${place.altitudeAmslM === null ? "" : `, ${place.altitudeAmslM.toFixed(1)} m above mean sea level`}.\n${place.description}`
    : "It has no place on the Earth. For an export or a real flight, give origin or scene.crs in a scenario.";
  return [...[info, ...info.otherModels].map(modelText), where].join("\n\n");
}

function modelText(info: ModelInfo): string {
  const { objects, scan, areaM2 } = info;
  const figures = (value: number): string =>
    Number(value.toPrecision(3)).toLocaleString("en-US", { maximumFractionDigits: 6 });
  const corner = (point: Vec3): string => `[${point.map((value) => Number(value.toFixed(3))).join(", ")}]`;
  const source = { scenario: "as you set it", file: "from the file", assumed: "assumed: the file does not say" };
  const more = objects.length > NAMES_SHOWN ? ` and ${formatCount(objects.length - NAMES_SHOWN)} more` : "";
  const total = Object.values(info.classes ?? {}).reduce((sum, count) => sum + count, 0);
  const storeys = info.levels?.storeys ?? [];
  const rows = {
    Unit: `${info.unit} (${source[info.unitFrom]})`,
    "Up axis": `${info.up} (${source[info.upFrom]})`,
    CRS: info.crs,
    Place:
      info.placedBy &&
      `from ${info.placedBy}${info.offsetM?.some(Boolean) ? `; offset by ${corner(info.offsetM)} m` : ""}`,
    Size: `${boxSize(info.boundsM).map(figures).join(" × ")} m`,
    Bounds: `${corner(info.boundsM.min)} to ${corner(info.boundsM.max)} m, z up`,
    Area: areaM2 !== null && `${scan ? "about " : ""}${figures(areaM2)} m²`,
    Scan:
      scan &&
      `${formatCount(scan.discs)} points kept, about ${figures(scan.spacingM)} m apart; ${formatCount(scan.strays)} are strays`,
    Classes: Object.entries(info.classes ?? {})
      .map(([name, count]) => `${name} ${percent((100 * count) / total)}`)
      .join(", "),
    Colour: info.greenPct !== undefined && `${percent(info.greenPct)} of the points are as green as foliage`,
    Storeys:
      storeys.length > 0 &&
      `${storeys.length}, from z = ${storeys[0]!.z.toFixed(2)} to ${storeys.at(-1)!.z.toFixed(2)} m; the building's zero is at ${info.levels!.zeroZ.toFixed(2)} m`,
    Objects: objects.slice(0, NAMES_SHOWN).join(", ") + more,
  };
  const contents = `${formatCount(info.count)} ${info.kind === "mesh" ? "triangles" : "points"}`;
  return [
    `${basename(info.file)}: ${info.format} ${info.kind}, ${contents}${info.role === "obstacle" ? ", only an obstacle" : ""}`,
    ...Object.entries(rows).flatMap(([label, text]) => (text ? [`  ${label.padEnd(9)}${text}`] : [])),
  ].join("\n");
}
