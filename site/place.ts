// From a file's own units, axes and map to the scene frame.

import { InputError } from "../core/base/errors.ts";
import { add, type Box, boxCentre, RAD_PER_DEG, type Vec3 } from "../core/math/frames.ts";
import { type Crs, parseCrs, projectionOf } from "../core/scene/geo/crs.ts";
import { geoidHeightM } from "../core/scene/geo/geo-frame.ts";
import type { Model, ModelFile, StatedCrs, UpAxis } from "../core/scene/model.ts";
import { type Georeference, METRES_PER_UNIT, type SceneFile } from "../core/schema/scenario/source.ts";
import { leaveTangentPlane, liesOnEarth, standUpright } from "./earth-centred.ts";
import { chooseGrid, reproject } from "./map-grid.ts";
import { linkToMap, type MapMove } from "./map-link.ts";
import { boundsOfModel } from "./model-measures.ts";
import { placeWarning } from "./place-warning.ts";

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
  move?: MapMove;
  /** Where its place came from, in words. */
  placedBy?: string;
  /**
   * Set where the model's bytes alone no longer tell a stored mission that its frame is the same: where another file
   * places the model, or a rule that release 0.1 did not have. It enters the model's hash.
   */
  frameKey?: string;
  warnings: string[];
}

/**
 * The scenario's word counts first, then the file's. An origin in the scenario sets the file's map aside. `bounds` are
 * the model's, in its file's units and axes.
 */
export function placementOf(file: ModelFile, bounds: Box, settings: Settings, hasOrigin = false): Placement {
  const warnings: string[] = [];
  const noCrs = /^none$/i.test(settings.crs ?? "");
  const given = noCrs || settings.crs === undefined ? undefined : givenCrs(settings.crs, hasOrigin);
  const usualUp = settings.up ?? file.writerUp ?? file.up ?? "z";
  const link = linkToMap({
    file,
    bounds,
    up: usualUp,
    settings,
    given,
    isSetAside: noCrs || hasOrigin,
    warnings: noCrs ? [] : warnings,
  });
  // Degrees are no lengths and Earth-centred axes have no up, so a model in either cannot do without its CRS.
  const needsCrs = link.crs !== undefined && (link.crs.metresPerUnit === undefined || link.crs.isEarthCentred === true);
  const isSetAside = noCrs || (!needsCrs && (hasOrigin || (!given && link.crs?.tiedToWgs84 === false)));
  const crs = isSetAside ? undefined : link.crs;
  if (!noCrs && !hasOrigin && link.crs?.tiedToWgs84 === false) {
    const outcome = crs
      ? "its latitudes and longitudes may be hundreds of metres out"
      : "it is given no place on the Earth";
    warnings.push(`Its CRS has no shift to WGS 84, so ${outcome}. Set scene.crs to a PROJ string with +towgs84.`);
  }
  if (noCrs && link.crs?.isEarthCentred) {
    warnings.push(
      "It seems to be in Earth-centred coordinates, so with scene.crs: none it is tilted. Remove that setting.",
    );
  }

  const chosen = settings.unit && METRES_PER_UNIT[settings.unit];
  const { across, upward } = unitsOf(file, link.crs, given ? undefined : file.crs);
  const inDegrees = crs !== undefined && crs.metresPerUnit === undefined;
  if (!chosen && across && upward && Math.abs(across / upward - 1) > 0.01) {
    warnings.push("Its CRS gives x and y one unit and z another, which is often a slip. If so, set scene.unit.");
  }
  const frame = {
    metresPerUnit: inDegrees ? undefined : (chosen ?? across ?? 1),
    metresPerHeightUnit: chosen ?? upward ?? (inDegrees ? 1 : (across ?? 1)),
    up: (crs && link.up) ?? usualUp,
    move: isSetAside ? undefined : link.move,
  };
  const keepsItsUnit = !chosen && !file.metresPerUnit && frame.metresPerUnit !== 1;
  const isNew = frame.up !== (settings.up ?? file.up ?? "z") || (!link.wasRead && (!isSetAside || keepsItsUnit));
  return {
    ...frame,
    unitFrom: chosen || (given && !file.metresPerUnit) ? "scenario" : across || inDegrees ? "file" : "assumed",
    upFrom: settings.up ? "scenario" : file.up || link.crs ? "file" : "assumed",
    crs,
    placedBy: isSetAside ? undefined : link.source,
    frameKey: isNew ? JSON.stringify([frame, crs?.definition, crs?.heights?.datum], withoutLastDigits) : undefined,
    warnings,
  };
}

/** The last digits of a computed figure may differ between machines. */
const withoutLastDigits = (_: string, value: unknown): unknown =>
  typeof value === "number" ? Number(value.toPrecision(12)) : value;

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

/**
 * Moves a model into the scene frame. The first model with a CRS sets the scene's grid, which is returned; later ones
 * are brought onto it. A doubt about the place is added to the placement's warnings. Works in place, since a large scan has no room for a copy.
 */
export function placeModel(
  file: ModelFile,
  placement: Placement,
  settings: Settings,
  sceneGrid?: Georeference,
): Georeference | undefined {
  const { model } = file;
  const { crs, move: onMap } = placement;
  const { scale = 1, yawDeg = 0, offsetM = [0, 0, 0] } = settings;
  if (crs && (scale !== 1 || yawDeg !== 0)) {
    throw new InputError("scaling or turning it would move it off its place on the map. Set scene.crs: none as well.");
  }
  turnUpright(model, placement.up, (placement.metresPerUnit ?? 1) * scale, placement.metresPerHeightUnit * scale);
  if (onMap?.scale) stretch(model, onMap.scale);
  if (onMap) move(model, onMap.yawDeg ?? 0, onMap.offsetM);
  if (onMap?.tangentAtDeg) leaveTangentPlane(model.positions, onMap.tangentAtDeg);
  const map = crs?.isEarthCentred ? uprightOnEarth(model, crs) : crs;
  if (map) {
    const boundsM = boundsOfModel(model);
    // Heights from the Earth's centre are above the ellipsoid, whatever is set for the scene's other models.
    const heightDatum = crs?.isEarthCentred && !onMap?.tangentAtDeg ? undefined : settings.heightDatum;
    const grid = bringOntoGrid(model, boundsM, map, heightDatum, sceneGrid);
    const doubt = placeWarning(map, add(boxCentre(boundsM), map.metresPerUnit ? offsetM : [0, 0, 0]));
    if (doubt) placement.warnings.push(doubt);
    move(model, yawDeg, offsetM);
    return grid;
  }
  move(model, yawDeg, offsetM);
  return sceneGrid;
}

function uprightOnEarth(model: Model, crs: Crs): Crs {
  const boundsM = boundsOfModel(model);
  if (!liesOnEarth(boxCentre(boundsM))) {
    throw new InputError(
      "as Earth-centred coordinates, it lies far from the Earth's surface. Check scene.crs, scene.unit and scene.up.",
    );
  }
  if (model.kind === "mesh") delete model.levels;
  return standUpright(model.positions, boundsM, crs);
}

function bringOntoGrid(
  model: Model,
  bounds: Box,
  crs: Crs,
  givenDatum: Settings["heightDatum"],
  sceneGrid?: Georeference,
): Georeference {
  const heightDatum = givenDatum ?? crs.heights?.datum ?? "unstated";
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

function stretch(model: Model, factors: Vec3): void {
  changeLevels(model, (z) => factors[2] * z);
  const { positions } = model;
  for (let at = 0; at < positions.length; at++) positions[at]! *= factors[at % 3]!;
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
