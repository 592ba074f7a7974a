// What `onceover info` tells about the models of a scene.

import { basename } from "node:path";
import { formatCount, LIMITS } from "../core/base/limits.ts";
import type { Progress } from "../core/base/progress.ts";
import { type Box, boxCentre, boxSize, type Vec3 } from "../core/math/frames.ts";
import { geoFrameOf } from "../core/scene/geo/geo-frame.ts";
import type { Cloud, UpAxis } from "../core/scene/model.ts";
import { type GeoPoint, type Origin, unitOf } from "../core/schema/scenario/source.ts";
import { discsOfCloud } from "./cloud/discs.ts";
import type { LoadedPart, LoadedParts } from "./load-parts.ts";
import { areaOf } from "./model-measures.ts";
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
  /** In the scene frame. A cloud's area is an estimate. */
  boundsM: Box;
  areaM2: number | null;
  objects: string[];
  scan?: { discs: number; strays: number; spacingM: number };
}

/** The first model's facts stand at the top. */
interface SceneInfo extends ModelInfo {
  otherModels: ModelInfo[];
  /** Of the first model's middle. */
  place: (GeoPoint & { gridNorthDeg: number; description: string }) | null;
  hash: string;
  warnings: string[];
}

const NAMES_SHOWN = 12;

export function describeParts(loaded: LoadedParts, origin: Origin | undefined, progress: Progress): SceneInfo {
  const { parts, georeference, hash, warnings } = loaded;
  const [first, ...otherModels] = parts.map((part) => describePart(part, progress));
  const middleM = boxCentre(first!.boundsM);
  const frame = geoFrameOf({ origin, scene: { georeference }, home: middleM });
  const place = frame
    ? { ...frame.toGeo(middleM), gridNorthDeg: frame.gridNorthDeg, description: frame.description }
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
    boundsM,
    ...(model.kind === "mesh"
      ? { areaM2: areaOf(model), objects: [...new Set(model.objects.map(({ name }) => name))].filter(Boolean) }
      : { ...describeScan(model, boundsM, progress), objects: [] }),
  };
}

function unitName({ metresPerUnit, metresPerHeightUnit }: Placement): string {
  const nameOf = (metres: number): string => unitOf(metres) ?? `${metres} m`;
  const [across, upward] = [metresPerUnit ? nameOf(metresPerUnit) : "degrees", nameOf(metresPerHeightUnit)];
  return across === upward ? across : `${across}, heights in ${upward}`;
}

function describeScan({ positions }: Cloud, boundsM: Box, progress: Progress): Pick<ModelInfo, "areaM2" | "scan"> {
  if (!(Math.max(...boxSize(boundsM)) <= LIMITS.extentM)) return { areaM2: null };
  const { areasM2, gapsM } = discsOfCloud(positions, boxCentre(boundsM), progress);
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
    ? `Its middle is at latitude ${place.latDeg.toFixed(6)}, longitude ${place.lonDeg.toFixed(6)}, ` +
      `${place.altitudeAmslM.toFixed(1)} m above mean sea level.\n${place.description}`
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
  const rows = {
    Unit: `${info.unit} (${source[info.unitFrom]})`,
    "Up axis": `${info.up} (${source[info.upFrom]})`,
    CRS: info.crs,
    Size: `${boxSize(info.boundsM).map(figures).join(" × ")} m`,
    Bounds: `${corner(info.boundsM.min)} to ${corner(info.boundsM.max)} m, z up`,
    Area: areaM2 !== null && `${scan ? "about " : ""}${figures(areaM2)} m²`,
    Scan:
      scan &&
      `${formatCount(scan.discs)} points kept, about ${figures(scan.spacingM)} m apart; ${formatCount(scan.strays)} are strays`,
    Objects: objects.slice(0, NAMES_SHOWN).join(", ") + more,
  };
  const contents = `${formatCount(info.count)} ${info.kind === "mesh" ? "triangles" : "points"}`;
  return [
    `${basename(info.file)}: ${info.format} ${info.kind}, ${contents}${info.role === "obstacle" ? ", only an obstacle" : ""}`,
    ...Object.entries(rows).flatMap(([label, text]) => (text ? [`  ${label.padEnd(9)}${text}`] : [])),
  ].join("\n");
}
