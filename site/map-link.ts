// Decides what ties a model to the Earth: the scenario's CRS, the file's, an offset, or its coordinates alone.
import { quote } from "../core/base/decode.ts";
import { InputError } from "../core/base/errors.ts";
import { add, type Box, boxCentre, boxSize, scale, type Vec3 } from "../core/math/frames.ts";
import { type Crs, earthCentredCrs, localGrid, parseCrs, projectionOf, type Xy } from "../core/scene/geo/crs.ts";
import type { MapConversion, MapOffset, ModelFile, UpAxis } from "../core/scene/model.ts";
import { METRES_PER_UNIT, type SceneFile } from "../core/schema/scenario/source.ts";
import { liesOnEarth, mayBeOnMap } from "./earth-centred.ts";
import { groundPerMapMetre, liesOn } from "./map-grid.ts";

/** From the upright model in metres to its CRS: it is scaled, then turned, then shifted. */
export interface MapMove {
  scale?: Vec3;
  yawDeg?: number;
  offsetM: Vec3;
  /** The moved model is in metres east, north and up of this point of the ellipsoid. */
  tangentAtDeg?: Xy;
}

export interface MapLink {
  crs?: Crs;
  move?: MapMove;
  /** Where the file's axes are known to differ from its format's. */
  up?: UpAxis;
  /** Where the place came from, in words. */
  source?: string;
  /** Whether release 0.1 took the same CRS and move from the model's own bytes. */
  wasRead: boolean;
}

/** A model's bounds are in its file's units and axes. */
export interface LinkInput {
  file: ModelFile;
  bounds: Box;
  up: UpAxis;
  settings: Omit<SceneFile, "file">;
  /** The scenario's CRS. */
  given?: Crs;
  /** Whether the scenario sets maps aside, so that only the unit of a CRS is wanted. */
  isSetAside: boolean;
  warnings: string[];
}

/** A model farther than this from its zero has not had an offset taken off. */
const LOCAL_REACH_M = 50_000;
/** A scale that moves no point this far is the rounding of a unit. */
const LEAST_MOVE_M = 0.001;
const TRUE_SCALE_WITHIN = 0.01;

const uprightOf = ([x, y, z]: Vec3, up: UpAxis): Vec3 =>
  up === "z" ? [x, y, z] : up === "y" ? [x, -z, y] : [-y, -z, x];

const across = ([x, y]: Vec3): number => Math.hypot(x, y);

export function linkToMap(input: LinkInput): MapLink {
  const { file, given } = input;
  const own = given ? undefined : statedCrs(input);
  const crs = given ?? own;
  const link =
    (file.crs?.onMap && byConversion(input, file.crs.onMap, crs)) ??
    (file.offset && byOffset(input, file.offset)) ??
    (crs ? undefined : byCoordinates(input));
  return link ?? { crs, source: crs && (given ? "scene.crs" : "the file's CRS"), wasRead: !crs?.isEarthCentred };
}

/** A model with a CRS that cannot be used can still be planned on. */
function statedCrs({ file: { crs }, bounds, warnings }: LinkInput): Crs | undefined {
  return crs?.text ? usableCrs(crs.text, crs.onMap ? undefined : boxCentre(bounds), "Its CRS", warnings) : undefined;
}

function usableCrs(text: string, middle: Vec3 | undefined, subject: string, warnings: string[]): Crs | undefined {
  try {
    const crs = parseCrs(text);
    if (!middle || (crs.isEarthCentred ? liesOnEarth(middle) : liesOn(crs, [middle[0], middle[1]]))) return crs;
    throw new InputError(`its coordinates lie outside ${quote(crs.name)}`);
  } catch (error) {
    warnings.push(`${subject} is ignored: ${(error as Error).message}. Check the unit, and set scene.crs to place it.`);
    return undefined;
  }
}

function middleM({ file, bounds, up, settings }: LinkInput): Vec3 {
  const unitM = settings.unit ? METRES_PER_UNIT[settings.unit] : (file.metresPerUnit ?? 1);
  return scale(uprightOf(boxCentre(bounds), up), unitM);
}

/** A shift this long in the scenario is an offset that the user has applied already. */
const isPlacedByHand = ({ settings: { offsetM } }: LinkInput): boolean =>
  offsetM !== undefined && across(offsetM) > LOCAL_REACH_M;

function byConversion(input: LinkInput, conversion: MapConversion, crs: Crs | undefined): MapLink | undefined {
  const { file, given, isSetAside, warnings } = input;
  const { yawDeg, offsetM, lonLatDeg } = conversion;
  const source = given ? `${conversion.source} and scene.crs` : conversion.source;
  if (!crs && !file.crs?.text && !isSetAside && across(offsetM) > 0) {
    warnings.push(`Its ${source} names no CRS. Set scene.crs (--crs) to place it.`);
  }
  if (!crs) return undefined;
  if (isSetAside && crs.metresPerUnit !== undefined) return { crs, wasRead: true };
  const middle = middleM(input);
  const isOnMap = across(middle) > LOCAL_REACH_M;
  if (given && (isPlacedByHand(input) || (isOnMap && across(offsetM) > LOCAL_REACH_M))) return undefined;
  if (crs.metresPerUnit === undefined) {
    if (!liesOn(crs, lonLatDeg)) {
      warnings.push(`Its CRS is ignored: its ${source} lies outside ${quote(crs.name)}. Set scene.crs to place it.`);
      return { wasRead: false };
    }
    const definition = localGrid(projectionOf(crs.definition).toLonLat(lonLatDeg));
    const local = { ...crs, name: `${crs.name}, on a local grid`, definition, metresPerUnit: 1 };
    return { crs: local, move: { yawDeg, offsetM: [0, 0, offsetM[2]] }, source, wasRead: false };
  }

  const factors = scaleOnMap(conversion, crs, isOnMap, warnings);
  const reachM = Math.hypot(...middle) + Math.hypot(...boxSize(input.bounds)) * (file.metresPerUnit ?? 1);
  const isScaled = factors.some((factor) => Math.abs(factor - 1) * reachM > LEAST_MOVE_M);
  const isMoved = yawDeg !== 0 || offsetM.some((value) => value !== 0);
  const wasRead = !isScaled && !crs.isEarthCentred && (given ? !isMoved : conversion.wasRead);
  return { crs, move: { yawDeg, offsetM, ...(isScaled && { scale: factors }) }, source, wasRead };
}

/** A building is drawn at its true size, so on a map such as Web Mercator it takes the map's scale, stated or not. */
function scaleOnMap(
  { scale: stated, offsetM, source }: MapConversion,
  crs: Crs,
  isOnMap: boolean,
  warnings: string[],
): Vec3 {
  const isTrue = (factor: number): boolean => Math.abs(factor - 1) < TRUE_SCALE_WITHIN;
  const [groundX, groundY] = isOnMap || crs.isEarthCentred ? [1, 1] : groundPerMapMetre(crs, [offsetM[0], offsetM[1]]);
  const mapScale = 2 / (groundX + groundY);
  const isStretched = Number.isFinite(mapScale) && !isTrue(mapScale);
  if (isStretched && stated.every((factor) => isTrue(factor) || isTrue(factor / mapScale)))
    return [mapScale, mapScale, 1];
  if (!stated.every(isTrue)) {
    const factors = [...new Set(stated.map((factor) => Number(factor.toPrecision(4))))].join(", ");
    warnings.push(
      `Its ${source} scales it by ${factors}, which is neither a unit nor the map's scale. Check its size; ` +
        "if that is wrong, mend the file, or set scene.crs: none and give origin.",
    );
  }
  return stated;
}

function byOffset(input: LinkInput, offset: MapOffset): MapLink | undefined {
  const { bounds, settings, given, warnings } = input;
  const { source, shift, crsText, tangentAtDeg } = offset;
  if (!crsText && liesOnEarth(shift) && !mayBeOnMap(shift) && !offset.doubt) {
    return fixedToEarth(input, source, { offsetM: shift });
  }
  const middle = uprightOf(boxCentre(bounds), input.up);
  const isLocal = across(middleM(input)) < LOCAL_REACH_M;
  const isShifted = across(add(middle, scale(shift, -1))) < Math.min(across(middle), 2 * LOCAL_REACH_M);
  const isBareCrs = shift.every((value) => value === 0) && !tangentAtDeg && !offset.fault;
  if (!isLocal && !isShifted && !isBareCrs) return undefined;

  const isResized = (settings.scale ?? 1) !== 1 || (settings.yawDeg ?? 0) !== 0;
  const isWanted = !input.isSetAside && !isPlacedByHand(input);
  const doubt =
    offset.doubt ?? (isResized ? `${source} is not used, since the scenario scales or turns the model.` : undefined);
  if (doubt && isWanted && isLocal) warnings.push(doubt);
  if (doubt || isPlacedByHand(input) || (!isWanted && (offset.fault || !crsText))) return undefined;
  if (offset.fault) {
    throw new InputError(
      `its offset file ${source} cannot be used: ${offset.fault.replace(/\.$/, "")}. Mend it, or set scene.crs: none.`,
    );
  }
  if (tangentAtDeg) return fixedToEarth(input, source, { offsetM: shift, tangentAtDeg });

  const onMap = isBareCrs ? middle : shift;
  const crs =
    given ?? (crsText === undefined ? undefined : usableCrs(crsText, onMap, `The CRS in ${source}`, warnings));
  // With the map set aside, only a unit of length is of use.
  if (!isWanted)
    return crs?.metresPerUnit && !crs.isEarthCentred ? { crs, wasRead: crs.metresPerUnit === 1 } : undefined;
  const isDegrees = crs !== undefined && crs.metresPerUnit === undefined;
  // A model a whole degree wide would be 100 km, so it is in metres around the offset's longitude and latitude.
  if (
    isDegrees &&
    !isBareCrs &&
    across(uprightOf(boxSize(bounds), input.up)) > 1 &&
    liesOn(crs, [shift[0], shift[1]])
  ) {
    const at = projectionOf(crs.definition).toLonLat([shift[0], shift[1]]);
    const local = { ...crs, name: `${crs.name}, on a local grid`, definition: localGrid(at), metresPerUnit: 1 };
    return { crs: local, move: { offsetM: [0, 0, shift[2]] }, source, wasRead: false };
  }
  if (isShifted || isBareCrs)
    return given || !crs ? undefined : { crs, source: `the CRS in ${source}`, wasRead: false };
  if (!crs && crsText === undefined)
    warnings.push(`Its offset, from ${source}, comes with no CRS. Set scene.crs (--crs) to place it.`);
  const unitM = crs ? (crs.metresPerUnit ?? 1) : settings.unit ? METRES_PER_UNIT[settings.unit] : 1;
  const offsetM: Vec3 = [shift[0] * unitM, shift[1] * unitM, shift[2] * (crs?.heights?.metresPerUnit ?? unitM)];
  return { crs, move: { offsetM }, source: given ? `${source} and scene.crs` : source, wasRead: false };
}

/** What is measured from the Earth's centre, or from a point on it, cannot be on another map. */
function fixedToEarth({ given, isSetAside, warnings }: LinkInput, source: string, move: MapMove): MapLink | undefined {
  if (isSetAside && move.tangentAtDeg) return undefined;
  if (given && !given.isEarthCentred) warnings.push(`${source} gives its place, so scene.crs is not used for it.`);
  const name = move.tangentAtDeg ? "East, north and up on WGS 84" : "Earth-centred WGS 84";
  return { crs: earthCentredCrs(name), move, source, wasRead: false };
}

/** glTF should turn Earth-centred coordinates to y up, but not every writer does, and only one reading may fit. */
function byCoordinates(input: LinkInput): MapLink | undefined {
  const ups: UpAxis[] = input.settings.up ? [input.up] : [input.up, "z"];
  const middles = ups.map((up) => middleM({ ...input, up }));
  if ((input.settings.scale ?? 1) !== 1) return undefined;
  if (mayBeOnMap(middles[0]!)) {
    // On the equator the Earth's z runs north, so a site would be about as large along it as across.
    const size = uprightOf(boxSize(input.bounds), input.up);
    if (liesOnEarth(middles[0]!) && Math.abs(size[2]) > 0.3 * across(size)) {
      input.warnings.push(
        "Its coordinates are taken as a map's, but could be Earth-centred. Set scene.crs to the map's code, or to EPSG:4978.",
      );
    }
    return undefined;
  }
  const up = ups.find((_, index) => liesOnEarth(middles[index]!));
  return (
    up && {
      crs: earthCentredCrs("Earth-centred WGS 84"),
      up,
      source: "its coordinates, which are Earth-centred",
      wasRead: false,
    }
  );
}
