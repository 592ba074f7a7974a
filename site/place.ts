// From a file's own units, axes and map to the scene frame.

import { quote } from "../core/base/decode.ts";
import { InputError } from "../core/base/errors.ts";
import { boxCentre, RAD_PER_DEG, type Vec3 } from "../core/math/frames.ts";
import { type Crs, parseCrs, projectionOf } from "../core/scene/geo/crs.ts";
import { geoidHeightM } from "../core/scene/geo/geo-frame.ts";
import type { Model, ModelFile, StatedCrs, UpAxis } from "../core/scene/model.ts";
import { type Georeference, METRES_PER_UNIT, type SceneFile } from "../core/schema/scenario/source.ts";
import { chooseGrid, liesOn, reproject } from "./map-grid.ts";
import { boundsOfModel } from "./model-measures.ts";

type Settings = Omit<SceneFile, "file">;
type Source = "scenario" | "file" | "assumed";

export interface Placement {
  /** Undefined where x and y are degrees. The scenario's scale is not in these. */
  metresPerUnit?: number;
  metresPerHeightUnit: number;
  unitFrom: Source;
  up: UpAxis;
  upFrom: Source;
  crs?: Crs;
  warnings: string[];
}

/** The scenario's word counts first, then the file's. An origin in the scenario sets the file's CRS aside. */
export function placementOf(file: ModelFile, settings: Settings, hasOrigin = false): Placement {
  const warnings: string[] = [];
  const noCrs = /^none$/i.test(settings.crs ?? "");
  const given = noCrs || settings.crs === undefined ? undefined : givenCrs(settings.crs, hasOrigin);
  const stated = given ? undefined : statedCrs(file, noCrs ? [] : warnings);
  // Degrees are no lengths, so a model in them cannot do without its CRS.
  const isSetAside = noCrs || (stated?.metresPerUnit !== undefined && (hasOrigin || !stated.tiedToWgs84));
  const crs = given ?? (isSetAside ? undefined : stated);
  if (!noCrs && !hasOrigin && (given ?? stated)?.tiedToWgs84 === false) {
    const outcome = crs
      ? "its latitudes and longitudes may be hundreds of metres out"
      : "it is given no place on the Earth";
    warnings.push(`Its CRS has no shift to WGS 84, so ${outcome}. Set scene.crs to a PROJ string with +towgs84.`);
  }

  const chosen = settings.unit && METRES_PER_UNIT[settings.unit];
  const { across, upward } = unitsOf(file, given ?? stated, given ? undefined : file.crs);
  const inDegrees = crs !== undefined && crs.metresPerUnit === undefined;
  if (!chosen && across && upward && Math.abs(across / upward - 1) > 0.01) {
    warnings.push("Its CRS gives x and y one unit and z another, which is often a slip. If so, set scene.unit.");
  }
  return {
    metresPerUnit: inDegrees ? undefined : (chosen ?? across ?? 1),
    metresPerHeightUnit: chosen ?? upward ?? (inDegrees ? 1 : (across ?? 1)),
    unitFrom: chosen || (given && !file.metresPerUnit) ? "scenario" : across || inDegrees ? "file" : "assumed",
    up: settings.up ?? file.up ?? "z",
    upFrom: settings.up ? "scenario" : file.up || (given ?? stated) ? "file" : "assumed",
    crs,
    warnings,
  };
}

/** A format's own unit counts before one stated beside the CRS, and that before the CRS's. */
function unitsOf(
  file: ModelFile,
  crs: Crs | undefined,
  beside: StatedCrs | undefined,
): { across?: number; upward?: number } {
  return {
    across: file.metresPerUnit ?? beside?.metresPerUnit ?? crs?.metresPerUnit,
    upward: file.metresPerUnit ?? beside?.metresPerHeightUnit ?? crs?.heights?.metresPerUnit,
  };
}

function givenCrs(text: string, hasOrigin: boolean): Crs {
  if (hasOrigin) throw new InputError("the scenario places it twice, by scene.crs and by origin. Keep one.");
  try {
    return parseCrs(text);
  } catch (error) {
    throw new InputError(`scene.crs: ${(error as Error).message}. Give a map's EPSG code, WKT or PROJ string.`);
  }
}

/** A model with a CRS that cannot be used can still be planned on. */
function statedCrs({ crs, model }: ModelFile, warnings: string[]): Crs | undefined {
  try {
    if (!crs?.text) return undefined;
    const stated = parseCrs(crs.text);
    const [x, y] = boxCentre(boundsOfModel(model));
    if (crs.onMap || liesOn(stated, [x, y])) return stated;
    throw new InputError(`its coordinates lie outside ${quote(stated.name)}`);
  } catch (error) {
    warnings.push(`Its CRS is ignored: ${(error as Error).message}. Check the unit, and set scene.crs to place it.`);
    return undefined;
  }
}

/**
 * Moves a model into the scene frame. The first model with a CRS sets the scene's grid, which is returned; later ones
 * are brought onto it. Works in place, since a large scan has no room for a copy.
 */
export function placeModel(
  file: ModelFile,
  placement: Placement,
  settings: Settings,
  sceneGrid?: Georeference,
): Georeference | undefined {
  const { model } = file;
  const { crs } = placement;
  const { scale = 1, yawDeg = 0, offsetM = [0, 0, 0] } = settings;
  const onMap = crs && settings.crs === undefined ? file.crs?.onMap : undefined;
  if (crs && (scale !== 1 || yawDeg !== 0)) {
    throw new InputError("scaling or turning it would move it off its place on the map. Set scene.crs: none as well.");
  }
  turnUpright(model, placement.up, (placement.metresPerUnit ?? 1) * scale, placement.metresPerHeightUnit * scale);
  if (onMap) move(model, onMap.yawDeg, onMap.offsetM);
  const grid = crs ? bringOntoGrid(model, crs, settings, sceneGrid) : sceneGrid;
  move(model, yawDeg, offsetM);
  return grid;
}

function bringOntoGrid(model: Model, crs: Crs, settings: Settings, sceneGrid?: Georeference): Georeference {
  const bounds = boundsOfModel(model);
  const heightDatum = settings.heightDatum ?? crs.heights?.datum ?? "unstated";
  const heightName = heightDatum === crs.heights?.datum ? crs.heights.name : undefined;
  const own: Georeference = { ...chooseGrid(crs, bounds), heightDatum, ...(heightName && { heightName }) };
  const grid = sceneGrid ?? own;
  if (grid.definition !== crs.definition) reproject(model.positions, bounds, crs, grid);
  if ((heightDatum === "ellipsoid") !== (grid.heightDatum === "ellipsoid")) {
    if (heightDatum === "unstated" || grid.heightDatum === "unstated") {
      throw new InputError(
        "one model has heights above the ellipsoid and another names no datum. Set its heightDatum.",
      );
    }
    const [x, y] = boxCentre(boundsOfModel(model));
    const [lonDeg, latDeg] = projectionOf(grid.definition).toLonLat([x / grid.metresPerUnit, y / grid.metresPerUnit]);
    move(model, 0, [0, 0, (heightDatum === "ellipsoid" ? -1 : 1) * geoidHeightM(latDeg, lonDeg)]);
  }
  return grid;
}

/** Each change of axes is a turn, never a mirroring. */
function turnUpright(model: Model, up: UpAxis, across: number, upward: number): void {
  if (up === "z" && across === 1 && upward === 1) return;
  // Levels are heights along the file's z, and mean nothing once another axis is up.
  if (up !== "z" && model.kind === "mesh") delete model.levels;
  changeLevels(model, (z) => upward * z);
  const { positions } = model;
  for (let at = 0; at < positions.length; at += 3) {
    const x = positions[at]!;
    const y = positions[at + 1]!;
    const z = positions[at + 2]!;
    positions[at] = across * (up === "x" ? -y : x);
    positions[at + 1] = across * (up === "z" ? y : -z);
    positions[at + 2] = upward * (up === "x" ? x : up === "y" ? y : z);
  }
}

function move(model: Model, yawDeg: number, offsetM: Vec3): void {
  if (yawDeg === 0 && offsetM.every((value) => value === 0)) return;
  changeLevels(model, (z) => z + offsetM[2]);
  const { positions } = model;
  const [cos, sin] = [Math.cos(yawDeg * RAD_PER_DEG), Math.sin(yawDeg * RAD_PER_DEG)];
  for (let at = 0; at < positions.length; at += 3) {
    const x = positions[at]!;
    const y = positions[at + 1]!;
    positions[at] = cos * x - sin * y + offsetM[0];
    positions[at + 1] = sin * x + cos * y + offsetM[1];
    positions[at + 2]! += offsetM[2];
  }
}

function changeLevels(model: Model, change: (z: number) => number): void {
  if (model.kind !== "mesh" || !model.levels) return;
  const { zeroZ, storeys } = model.levels;
  model.levels = { zeroZ: change(zeroZ), storeys: storeys.map(({ name, z }) => ({ name, z: change(z) })) };
}
