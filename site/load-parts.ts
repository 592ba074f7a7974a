import { createHash } from "node:crypto";
import { parse } from "node:path";
import { InputError } from "../core/base/errors.ts";
import { formatCount } from "../core/base/limits.ts";
import { noProgress, type Progress } from "../core/base/progress.ts";
import { type Box, boxCentre, distance } from "../core/math/frames.ts";
import type { Mesh, Model, ReadModel } from "../core/scene/model.ts";
import {
  filesOf,
  type Georeference,
  type Origin,
  placedOrigin,
  type SceneFile,
  type SceneInput,
} from "../core/schema/scenario/source.ts";
import type { Part } from "./build-geometry.ts";
import { dropFarPoints } from "./far-points.ts";
import { areaOf, boundsOfModel, countOf } from "./model-measures.ts";
import { type Placement, placeModel, placementOf } from "./place.ts";
import { formatLength, sizeWarning, upWarning } from "./plausibility.ts";

/** A model in the scene frame, and what it was in its file. */
export interface LoadedPart extends Part {
  file: string;
  format: string;
  count: number;
  fileBounds: Box;
  fileArea: number | null;
  boundsM: Box;
  placement: Placement;
  /** Its size has drawn a warning. */
  doubtfulSize?: boolean;
}

export interface LoadedParts {
  parts: LoadedPart[];
  hash: string;
  georeference?: Georeference;
  warnings: string[];
}

/** Farther than this from its origin, a model is in map coordinates rather than around a point of its own. */
const ORIGIN_REACH_M = 50_000;

const sha256 = (data: string | Int32Array): string => createHash("sha256").update(data).digest("hex");

/** Reads every model of a scene, and brings each into the scene frame. */
export async function loadParts(
  { scene, origin: given }: { scene: SceneInput; origin?: Origin },
  readModel: (path: string) => Promise<ReadModel & { hash: string }>,
  builtin?: Mesh,
  progress: Progress = noProgress,
): Promise<LoadedParts> {
  // Any other origin leaves the model on its own map.
  const origin = given?.correctsCrs ? undefined : placedOrigin(given);
  const entries = filesOf(builtin ? { ...scene, file: scene.builtin } : scene);
  if (entries.length === 0 && !scene.standIns?.length) {
    throw new InputError("The scene names no model. Give scene.file, scene.builtin or scene.standIns.");
  }
  const loaded: LoadedParts = { parts: [], hash: "", warnings: [] };
  const hashes: string[] = [];
  for (const [index, entry] of entries.entries()) {
    progress("Reading", index / entries.length);
    const file = builtin && index === 0 ? generated(builtin) : await readModel(entry.file);
    try {
      const { frameKey } = addPart(loaded, file, entry, origin);
      hashes.push(frameKey === undefined ? file.hash : sha256(file.hash + frameKey));
    } catch (error) {
      throw error instanceof InputError ? new InputError(`${entry.file}: ${error.message}`) : error;
    }
  }
  progress("Reading", 1);
  if (given?.correctsCrs && !loaded.georeference) {
    throw new InputError("origin.correctsCrs is set, but the model has no CRS. Remove it, or set scene.crs.");
  }
  if (origin && origin.latDeg === 0 && origin.lonDeg === 0) {
    loaded.warnings.push("origin is at latitude 0, longitude 0, in the open sea. Give the site's own place.");
  }
  return { ...loaded, hash: hashes.length === 1 ? hashes[0]! : sha256(hashes.join()) };
}

function generated(model: Model): ReadModel & { hash: string } {
  // Millimetres hide the last digits of a sine, which differ between machines. The shift keeps ties away.
  const hash = sha256(Int32Array.from(model.positions, (valueM) => Math.round(1e3 * valueM + 0.123)));
  return { model, format: "built-in", metresPerUnit: 1, up: "z", hash };
}

function addPart(loaded: LoadedParts, file: ReadModel, entry: SceneFile, origin: Origin | undefined): Placement {
  const { model, format } = file;
  const inFile = {
    count: countOf(model),
    fileBounds: boundsOfModel(model),
    fileArea: model.kind === "mesh" ? areaOf(model) : null,
  };
  const dropped = model.kind === "cloud" ? dropFarPoints(model) : 0;
  const placement = placementOf(
    file,
    dropped > 0 ? boundsOfModel(model) : inFile.fileBounds,
    entry,
    origin !== undefined,
  );
  if (origin && placement.crs) {
    const kind = placement.crs.isEarthCentred ? "Earth-centred coordinates" : "degrees";
    throw new InputError(`it is in ${kind}, so it has its place already. Remove origin, and plan again.`);
  }
  loaded.georeference = placeModel(file, placement, entry, loaded.georeference);
  const boundsM = boundsOfModel(model);
  if (origin) checkOrigin(origin, boundsM);

  const { name, base } = parse(entry.file);
  const role = entry.role ?? "target";
  const ofSize = sizeWarning(model.kind, boundsM, placement, entry.scale);
  loaded.parts.push({
    model,
    name,
    role,
    file: entry.file,
    format,
    ...inFile,
    boundsM,
    placement,
    doubtfulSize: !!ofSize,
  });
  const warnings = [
    ...(file.warnings ?? []),
    dropped > 0 && `Points far away from all the rest are left out: ${formatCount(dropped)}.`,
    ...placement.warnings,
    ofSize,
    upWarning(boundsM, placement),
    apartWarning(loaded.parts[0]!, boundsM, placement),
  ];
  for (const warning of warnings) if (warning) loaded.warnings.push(`${base}: ${warning}`);
  return placement;
}

function checkOrigin({ positionM = [0, 0, 0] }: Origin, boundsM: Box): void {
  const awayM = distance(positionM, boxCentre(boundsM));
  if (awayM <= ORIGIN_REACH_M) return;
  throw new InputError(
    `it lies ${formatLength(awayM)} from the point that origin places. If it is in map coordinates, give scene.crs ` +
      "in place of origin; else set origin.positionM to a point of the model, or check scene.unit.",
  );
}

/** An offset file moves one model onto the map, and leaves behind those that were drawn around it. */
function apartWarning(first: LoadedPart, boundsM: Box, placement: Placement): string | undefined {
  const apartM = distance(boxCentre(first.boundsM), boxCentre(boundsM));
  const placedBy = first.placement.placedBy ?? placement.placedBy;
  if (apartM <= ORIGIN_REACH_M || !placedBy) return undefined;
  return (
    `It lies ${formatLength(apartM)} from ${parse(first.file).base}, and one of them is placed by ${placedBy}. ` +
    "Give the other an offsetM on the same map, or set scene.crs: none."
  );
}
