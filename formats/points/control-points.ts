// A table of points of a model, with where each lies on site.

import { csvOf } from "../../core/base/csv.ts";
import { quote } from "../../core/base/decode.ts";
import { InputError } from "../../core/base/errors.ts";
import { rounded } from "../../core/math/frames.ts";
import { type Crs, projectionOf } from "../../core/scene/geo/crs.ts";
import { geoidHeightM } from "../../core/scene/geo/geo-frame.ts";
import type { ControlPoint, ModelPoint } from "../../core/schema/control-point.ts";
import type { GeoPoint } from "../../core/schema/scenario/source.ts";
import { isNumeric } from "../text/row.ts";
import { type Row, Table } from "../text/table.ts";
import { type CellReader, readerOf } from "../text/units.ts";

const COLUMNS = ["name", "x", "y", "z", "lat", "lon", "alt", "accuracy"];
const FORM = COLUMNS.join(",");
const MOST_POINTS = 1000;
const LENGTHS = ["m", "mm", "cm", "ft"];

const missingColumns = (readers: Record<string, CellReader | undefined>): InputError =>
  new InputError(
    `it has no column ${Object.keys(readers)
      .filter((name) => !readers[name])
      .join(", ")}. The columns are ${FORM}.`,
  );

/** Undefined where the table has no column of the site at all. */
function lonLatReader(table: Table, crs: Crs | undefined): ((row: Row) => [number, number]) | undefined {
  const lat = readerOf(table, ["deg"], "lat", "latitude");
  const lon = readerOf(table, ["deg"], "lon", "long", "lng", "longitude");
  const [easting, northing] = [table.column("easting", "east", "e"), table.column("northing", "north", "n")];
  if (crs) {
    if (easting === undefined || northing === undefined)
      throw new InputError("--points-crs is for the columns easting and northing. Name them so, or leave it out.");
    const { toLonLat } = projectionOf(crs.definition);
    return (row) => toLonLat([row.finite(easting), row.finite(northing)]);
  }
  if (lat && lon) return (row) => [lon(row), lat(row)];
  if (lat || lon) throw missingColumns({ lat, lon });
  if (easting === undefined && northing === undefined) return undefined;
  throw new InputError("it has eastings and northings. Name their map with --points-crs, such as EPSG:25832.");
}

function siteReader(table: Table, crs: Crs | undefined): ((row: Row) => GeoPoint) | undefined {
  const lonLat = lonLatReader(table, crs);
  if (!lonLat) return undefined;
  const amsl = readerOf(table, LENGTHS, "alt", "altitude", "altitude_amsl", "elevation", "height");
  const ellipsoidal = readerOf(table, LENGTHS, "ellipsoid_height", "ellipsoidal_height");
  if (!amsl && !ellipsoidal) throw missingColumns({ alt: amsl });
  return (row) => {
    const [lonDeg, latDeg] = lonLat(row);
    if (!(Math.abs(latDeg) < 90 && Math.abs(lonDeg) <= 180))
      throw row.fault("is at no place on the Earth. Give decimal degrees, with south and west negative");
    const altitudeAmslM = amsl ? amsl(row) : ellipsoidal!(row) - geoidHeightM(latDeg, lonDeg);
    return { latDeg, lonDeg, altitudeAmslM };
  };
}

/** `crs` is the map of the columns easting and northing. Errors name the line but not the file. */
export function readControlPoints(bytes: Buffer, crs?: Crs): ModelPoint[] {
  const table = new Table(bytes);
  if (!table.hasNames) throw new InputError(`its columns have no names. Start it with the line ${FORM}.`);
  // The table takes a first row with empty cells for a title.
  const skipped = table.headings.find((cells) => cells.filter(isNumeric).length >= 3);
  if (skipped) throw new InputError(`the row of ${quote(skipped[0]!)} has empty cells. Fill them in, or remove it.`);
  const [x, y, z] = ["x", "y", "z"].map((name) => readerOf(table, LENGTHS, name));
  if (!x || !y || !z) throw missingColumns({ x, y, z });
  const [site, accuracy] = [siteReader(table, crs), readerOf(table, LENGTHS, "accuracy")];
  const name = table.column("name", "point", "id", "label");
  const points: ModelPoint[] = [];
  table.forEachRow((row) => {
    if (points.length === MOST_POINTS) throw new InputError(`it has over ${MOST_POINTS} points. Keep the best.`);
    const accuracyM = accuracy?.(row);
    if (accuracyM !== undefined && accuracyM <= 0) throw row.fault("needs an accuracy of more than 0");
    points.push({
      name: (name !== undefined && row.text(name)) || `point ${points.length + 1}`,
      positionM: [x(row), y(row), z(row)],
      accuracyM,
      site: site?.(row),
    });
  });
  if (points.length < 2)
    throw new InputError("it has only one point, which gives no north. Add a second, far from it.");
  return points;
}

export const controlPointsCsv = (points: readonly ControlPoint[]): string =>
  csvOf([
    COLUMNS,
    ...points.map(({ name, positionM, site: { latDeg, lonDeg, altitudeAmslM }, accuracyM }) => [
      ...[name, ...positionM, rounded(latDeg, 9), rounded(lonDeg, 9)],
      ...[rounded(altitudeAmslM, 3), rounded(accuracyM, 3)],
    ]),
  ]);
