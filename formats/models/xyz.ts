// Text clouds: XYZ, PTS and CSV.
import { encodingWarnings } from "../../core/base/decode.ts";
import { InputError } from "../../core/base/errors.ts";
import { cutOff, formatCount } from "../../core/base/limits.ts";
import type { ModelFile } from "../../core/scene/model.ts";
import { METRES_PER_UNIT, UNITS } from "../../core/schema/scenario/source.ts";
import { Table } from "../text/table.ts";
import { PointList } from "./builders.ts";
import { type ByteSource, readWhole } from "./byte-source.ts";

const named = (...names: string[]): string[] => names.flatMap((name) => [name, ...UNITS.map((unit) => name + unit)]);
const X = named("x", "easting", "east", "e", "posx", "positionx", "rechtswert");
const Y = named("y", "northing", "north", "n", "posy", "positiony", "hochwert");
const Z = named("z", "elevation", "elev", "height", "altitude", "alt", "h", "up", "posz", "positionz", "höhe");

export function read(source: ByteSource): ModelFile {
  const bytes = readWhole(source);
  const table = new Table(bytes);
  const {
    columns: [x, y, z],
    ...stated
  } = coordinatesOf(table);
  const points = new PointList();
  // In PTS, a line with one number begins each scan and counts its points.
  const lastHeading = table.headings.at(-1);
  let promised = lastHeading?.length === 1 && /^\d+$/.test(lastHeading[0]!) ? Number(lastHeading[0]) : undefined;
  table.forEachRow((row) => {
    if (row.length === 1 && promised === points.count) promised += row.number(0);
    else points.add(row.number(x), row.number(y), row.number(z));
  });
  if (promised !== undefined && promised > points.count) {
    throw cutOff(`it promises ${formatCount(promised)} points, but holds ${formatCount(points.count)}`);
  }
  return { model: points.toCloud(), ...stated, warnings: encodingWarnings(bytes) };
}

function coordinatesOf(table: Table): Omit<ModelFile, "model"> & { columns: [number, number, number] } {
  const [x, y, z] = [X, Y, Z].map((names) => table.column(...names));
  if (x !== undefined && y !== undefined && z !== undefined) {
    const unit = UNITS.find((each) => new RegExp(`[_([ ]${each}[)\\]]?$`, "i").test(table.nameOf(x)));
    return { columns: [x, y, z], metresPerUnit: unit && METRES_PER_UNIT[unit] };
  }
  const [lon, lat] = [
    table.column("longitude", "lon", "long", "lng", "londeg"),
    table.column("latitude", "lat", "latdeg"),
  ];
  if (lon !== undefined && lat !== undefined && z !== undefined)
    return { columns: [lon, lat, z], crs: { text: "EPSG:4326" } };

  const remedy = "Add a header row that names the columns x, y and z.";
  if ((x ?? y ?? z ?? lon ?? lat) !== undefined)
    throw new InputError(`its header names only some of the axes. ${remedy}`);
  const rows = table.sample.filter((cells) => cells.length > 1);
  const countsUp = rows.every(
    ([first], index) => /^\d+$/.test(first!) && Number(first) === Number(rows[0]![0]) + index,
  );
  if (rows.length > 3 && rows[0]!.length > 3 && countsUp) {
    throw new InputError(`its first column numbers the points, and northing or easting may come next. ${remedy}`);
  }
  const first = rows.every(([label]) => !/^[+\-−]?[.,]?\d/.test(label!)) && rows[0]!.length > 3 ? 1 : 0;
  return { columns: [first, first + 1, first + 2] };
}
