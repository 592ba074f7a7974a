// Tables with a row for each photo: geotags in latitude and longitude, or omega, phi and kappa on the model's map.
import { decodeText } from "../../../core/base/decode.ts";
import { InputError } from "../../../core/base/errors.ts";
import { RAD_PER_DEG, rotated, scale, type Vec3 } from "../../../core/math/frames.ts";
import { type Row, Table } from "../../text/table.ts";
import { type CellReader, readerOf } from "../../text/units.ts";
import { checkCount, checkLatLon } from "../../tours/context.ts";
import type { Geotag, PoseFile, SolvedPose } from "./pose-file.ts";

const NAMES = ["filename", "file", "imagename", "image", "photoid", "photo", "label", "name", "sourcefile"];

/** Orthority quotes its cells with apostrophes. */
function tableOf(bytes: Buffer): Table {
  const text = decodeText(bytes);
  return new Table(text.startsWith("'") ? Buffer.from(text.replace(/'([^'\n]*)'/g, '"$1"')) : bytes);
}

function rowsOf<Entry>(table: Table, read: (row: Row) => Entry): Entry[] {
  const entries: Entry[] = [];
  table.forEachRow((row) => checkCount(entries.push(read(row)), "photos"));
  return entries;
}

/** Rx(omega) Ry(phi) Rz(kappa) turns a camera with x right, y up and z backward into the world. */
function axesOfOpk([omegaDeg, phiDeg, kappaDeg]: number[]): SolvedPose["axes"] {
  const inWorld = (vector: Vec3): Vec3 =>
    rotated(
      rotated(rotated(vector, [0, 0, 1], kappaDeg! * RAD_PER_DEG), [0, 1, 0], phiDeg! * RAD_PER_DEG),
      [1, 0, 0],
      omegaDeg! * RAD_PER_DEG,
    );
  return { forward: scale(inWorld([0, 0, 1]), -1), left: scale(inWorld([1, 0, 0]), -1), up: inWorld([0, 1, 0]) };
}

function readOpk(table: Table, nameColumn: number): PoseFile {
  const columns = {
    x: ["x", "easting", "east"],
    y: ["y", "northing", "north"],
    z: ["z", "altitude", "height", "elevation"],
  };
  const lengths = Object.values(columns).map((names) => table.column(...names));
  const angles = ["omega", "phi", "kappa"].map((name) => readerOf(table, ["deg", "rad"], name));
  if (lengths.includes(undefined) || angles.includes(undefined)) {
    throw new InputError("it needs the columns x, y, z, omega, phi and kappa, in the model's own coordinates.");
  }
  const poses = rowsOf(table, (row) => ({
    name: row.text(nameColumn),
    positionM: lengths.map((column) => row.finite(column!)) as Vec3,
    axes: axesOfOpk(angles.map((read) => read!(row))),
  }));
  return { kind: "omega-phi-kappa list", poses, frame: "model" };
}

function readGeotags(table: Table, nameColumn: number): PoseFile {
  const angle = (...names: string[]) => readerOf(table, ["deg", "rad"], ...names);
  const length = (...names: string[]) => readerOf(table, ["m", "ft"], ...names);
  const [lat, lon] = [
    angle("latitude", "lat", "gpslatitude"),
    angle("longitude", "lon", "lng", "long", "gpslongitude"),
  ];
  const height = length("absolutealtitude", "altitude", "alt", "height", "elevation", "gpsaltitude", "ellh");
  if (!lat || !lon || !height)
    throw new InputError("a list of geotags needs the columns latitude, longitude and altitude.");
  const readers: Partial<Record<keyof Geotag, CellReader | undefined>> = {
    heightM: height,
    aboveTakeOffM: length("relativealtitude"),
    headingDeg: angle("gimbalyawdegree", "gimbalyaw", "yaw", "heading"),
    pitchDeg: angle("gimbalpitchdegree", "gimbalpitch", "pitch"),
    rollDeg: angle("gimbalrolldegree", "gimbalroll", "roll"),
    levelSigmaM: length("horizontalaccuracy", "accuracyhorz", "accuracyhorizontal", "xyaccuracy", "accuracy"),
    heightSigmaM: length("verticalaccuracy", "accuracyvert", "accuracyvertical", "zaccuracy"),
  };
  const geotags = rowsOf(table, (row) => ({
    name: row.text(nameColumn),
    ...checkLatLon({ latDeg: lat(row), lonDeg: lon(row) }),
    ...Object.fromEntries(Object.entries(readers).flatMap(([key, read]) => (read ? [[key, read(row)]] : []))),
  }));
  return { kind: "geotag list", geotags };
}

function namesPictures(table: Table, nameColumn: number): boolean {
  let found = false;
  table.forEachRow((row) => {
    found ||= /\.(jpe?g|tiff?|png|dng)$/i.test(row.text(nameColumn));
  });
  return found;
}

/** A route's waypoints may have names and latitudes too, and a route that is taken for photos has its legs unchecked. */
function isRoute(table: Table, nameColumn: number): boolean {
  const has = (...names: string[]): boolean => table.column(...names) !== undefined;
  if (has("x")) return has("yaw", "yaw_deg", "yaw_rad") && !(has("omega", "omega_deg") && has("kappa", "kappa_deg"));
  return has("latitude") && has("heading") && !namesPictures(table, nameColumn);
}

/** Undefined for a table of another kind, such as a tour or a Litchi mission. Beside photos, it is none of those. */
export function readPoseTable(bytes: Buffer, isBesidePhotos: boolean): PoseFile | undefined {
  let table: Table;
  try {
    table = tableOf(bytes);
  } catch {
    return undefined;
  }
  const nameColumn = table.column(...NAMES);
  if (nameColumn === undefined || table.column("curvesize", "actiontype1") !== undefined) return undefined;
  if (!isBesidePhotos && isRoute(table, nameColumn)) return undefined;
  if (table.column("pose_from") !== undefined && table.column("status") !== undefined)
    throw new InputError("it is a report's list of files, which holds no lenses. Score the photos' folder instead.");
  if (readerOf(table, ["deg", "rad"], "kappa")) return readOpk(table, nameColumn);
  return readerOf(table, ["deg"], "latitude", "lat", "gpslatitude") && readGeotags(table, nameColumn);
}
