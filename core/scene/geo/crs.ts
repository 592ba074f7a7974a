// Makes sense of a coordinate reference system given as an EPSG code, WKT or a PROJ string.
import { createRequire } from "node:module";
import proj4 from "proj4";
import { quote } from "../../base/decode.ts";
import { InputError } from "../../base/errors.ts";
import { METRES_PER_UNIT } from "../../schema/scenario/source.ts";
import { findWkt, parseWkt, type WktNode } from "./wkt.ts";

export interface Crs {
  name: string;
  /** The horizontal part, in a form that proj4 takes. */
  definition: string;
  /** Undefined where x and y are longitude and latitude. */
  metresPerUnit?: number;
  heights?: { name: string; datum: "amsl" | "ellipsoid"; metresPerUnit?: number };
  /** False for an old datum that comes with no shift to WGS 84, which may be hundreds of metres away. */
  tiedToWgs84: boolean;
  /** x, y and z are measured from the Earth's centre, so none of them is up. `definition` is not of use then. */
  isEarthCentred?: boolean;
}

export type Xy = [x: number, y: number];

const HEIGHT_NAMES: Record<string, string> = {
  3855: "EGM2008",
  5701: "ODN",
  5703: "NAVD88",
  5709: "NAP",
  5711: "AHD",
  5773: "EGM96",
  6360: "NAVD88",
  7837: "DHHN2016",
  8228: "NAVD88",
};
const HEIGHT_UNITS: Record<string, number> = { 6360: METRES_PER_UNIT["us-ft"], 8228: METRES_PER_UNIT.ft };
const MODERN_DATUM = /WGS.?(19)?84|GRS.?(19)?80|NAD83|towgs84|\+datum=(?!NAD27)|nadgrids=@null|CGCS/i;

/** The code in an OGC address, such as https://www.opengis.net/def/crs/EPSG/0/7415 or urn:ogc:def:crs:EPSG::7415. */
const CODE_IN_ADDRESS = /EPSG[/:][\d.]*[/:](\d+)/gi;

export function earthCentredCrs(name: string): Crs {
  const heights = { name: "ellipsoid", datum: "ellipsoid" } as const;
  return { name, definition: "WGS84", metresPerUnit: 1, heights, tiedToWgs84: true, isEarthCentred: true };
}

export function parseCrs(text: string): Crs {
  const addressed = /^\s*(https?|urn):/i.test(text) ? [...text.matchAll(CODE_IN_ADDRESS)].map(([, code]) => code) : [];
  const typed = addressed.join("+") || text.trim();
  const codes = /^(?:epsg\s*:*\s*)?(\d+)(?:\s*\+\s*(?:epsg:)?(\d+))?$/i.exec(typed);
  const crs = codes
    ? fromCodes(Number(codes[1]), codes[2])
    : typed.startsWith("+")
      ? fromProj(typed, typed)
      : fromWkt(typed);
  try {
    proj4(crs.definition);
  } catch {
    throw new InputError(`the projection of ${quote(crs.name)} is not supported`);
  }
  return crs;
}

/** To and from WGS 84 longitude and latitude in degrees. What cannot be converted comes back as NaN. */
export function projectionOf(definition: string): { toLonLat(xy: Xy): Xy; fromLonLat(lonLat: Xy): Xy } {
  const converter = proj4(definition, "WGS84");
  // Files hold easting first whatever order their WKT names, but a grid that runs west and south is really turned.
  const turned = definition.includes("+axis=");
  const attempt = (convert: () => number[] | null): Xy => {
    try {
      const [x = Number.NaN, y = Number.NaN] = convert() ?? [];
      return [x, y];
    } catch {
      return [Number.NaN, Number.NaN];
    }
  };
  return {
    toLonLat: (xy) => attempt(() => converter.forward([...xy], turned)),
    fromLonLat: (lonLat) => attempt(() => converter.inverse([...lonLat], turned)),
  };
}

/** A grid in metres whose y axis points to true north at (0, 0). */
export function localGrid([lonDeg, latDeg]: Xy, scale = 1): string {
  return `+proj=tmerc +lat_0=${latDeg} +lon_0=${lonDeg} +k=${scale} +x_0=0 +y_0=0 +datum=WGS84 +units=m`;
}

function definitionOfCode(code: number): string | undefined {
  // These are newer than the list: three-dimensional WGS 84, and the zones of GDA2020.
  if (code === 4979 || code === 7844) return definitionOfCode(4326);
  if (code >= 7846 && code <= 7859) return `+proj=utm +zone=${code - 7800} +south +ellps=GRS80 +units=m`;
  const list: Record<string, [string, string]> = createRequire(import.meta.url)("proj4-list");
  return list[`EPSG:${code}`]?.[1].trim() || undefined;
}

function fromCodes(code: number, heightCode: string | undefined): Crs {
  const definition = definitionOfCode(code);
  if (!definition) throw new InputError(`EPSG:${code} is not among the known codes`);
  const crs = fromProj(definition, `EPSG:${code}`);
  const height = Number(heightCode ?? code);
  // GeoTIFF keys number the ellipsoids from 5001 to 5033.
  if (height === 4979 || (heightCode && height > 5000 && height <= 5033)) {
    return { ...crs, heights: { name: "ellipsoid", datum: "ellipsoid" } };
  }
  if (!heightCode && definition.includes("+vunits=")) {
    return { ...crs, heights: { name: `as in EPSG:${code}`, datum: "amsl" } };
  }
  if (!heightCode || crs.isEarthCentred) return crs;
  const name = HEIGHT_NAMES[heightCode] ?? `EPSG:${heightCode}`;
  return { ...crs, heights: { name, datum: "amsl", metresPerUnit: HEIGHT_UNITS[heightCode] } };
}

function fromProj(definition: string, name: string): Crs {
  const value = (key: string): string | undefined => new RegExp(`\\+${key}=(\\S+)`).exec(definition)?.[1];
  if (value("proj") === "geocent") return earthCentredCrs(name);
  const units: Record<string, number> = { ...METRES_PER_UNIT, km: 1000, yd: 0.9144, link: 0.201168 };
  const metresPerUnit = Number(value("to_meter") ?? units[value("units") ?? "m"]);
  if (!(metresPerUnit > 0)) throw new InputError(`the unit of ${quote(name)} is not known`);
  const isGeographic = /^l(ong?lat|atlong?)$/.test(value("proj") ?? "");
  return {
    name,
    // proj4 would look for NAD27's correction grids, which are not shipped.
    definition: definition.replace("+datum=NAD27", "+ellps=clrk66"),
    ...(!isGeographic && { metresPerUnit }),
    tiedToWgs84: MODERN_DATUM.test(definition),
  };
}

function fromWkt(text: string): Crs {
  const root = parseWkt(text);
  const isCartesian = root && /^GEOD(ETIC)?CRS$/.test(root.keyword) && /CS\s*[[(]\s*Cartesian/i.test(text);
  if (root?.keyword === "GEOCCS" || isCartesian) return earthCentredCrs(root?.values[0] ?? "unnamed");
  const projected = root && findWkt(root, /^PROJ(CS|CRS|ECTEDCRS)$/);
  const horizontal = projected ?? (root && findWkt(root, /^GEO(GCS|GCRS|GRAPHICCRS)$/));
  if (!root || !horizontal) throw new InputError(`${quote(text)} is no EPSG code, PROJ string or WKT of a map`);
  const vertical = findWkt(root, /^VERT(_CS|CS|CRS|ICALCRS)$/);
  const heightName = vertical?.values[0] ?? "";
  const heights = vertical && {
    name: heightName,
    datum: /ellipsoid/i.test(vertical.text) ? ("ellipsoid" as const) : ("amsl" as const),
    metresPerUnit: lengthUnitOf(vertical),
  };
  const own: Crs = {
    name: horizontal.values[0] ?? "unnamed",
    // Some writers put the heights inside the horizontal part.
    definition: vertical ? horizontal.text.replace(vertical.text, "").replace(/,\s*([,\]])/, "$1") : horizontal.text,
    ...(projected && { metresPerUnit: lengthUnitOf(projected) ?? 1 }),
    heights: heights ?? (/ellipsoidal height/i.test(text) ? { name: "ellipsoid", datum: "ellipsoid" } : undefined),
    tiedToWgs84: MODERN_DATUM.test(horizontal.text),
  };
  // WKT often leaves out a datum's shift, which the list of codes has. Even one on GRS 80 may be 200 m from WGS 84.
  const code = Number(horizontal.children.find(({ keyword }) => /^(AUTHORITY|ID)$/.test(keyword))?.values[1]);
  const definition = code && !/TOWGS84/i.test(horizontal.text) ? definitionOfCode(code) : undefined;
  const addsShift = definition && (!own.tiedToWgs84 || /towgs84=\S*[1-9]|datum=(?!WGS84|NAD83)/.test(definition));
  const listed = addsShift ? fromProj(definition, own.name) : undefined;
  const sameUnit = Math.abs((listed?.metresPerUnit ?? 0) - (own.metresPerUnit ?? 0)) < 1e-9;
  return listed && sameUnit ? { ...own, ...listed } : own;
}

function lengthUnitOf({ children }: WktNode): number | undefined {
  const axes = children.filter(({ keyword }) => keyword === "AXIS").flatMap((axis) => axis.children);
  const [name = "", factor] =
    [...children, ...axes].find(({ keyword }) => /^(LENGTH)?UNIT$/.test(keyword))?.values ?? [];
  // A factor of 1 beside the name of a foot is a known slip of one LAS writer.
  if (/f(oo|ee)t/i.test(name) && Number(factor) === 1) return METRES_PER_UNIT[/us/i.test(name) ? "us-ft" : "ft"];
  return Number(factor) > 0 ? Number(factor) : undefined;
}
