// Tells KML, KMZ and GeoJSON apart by their content.
import { decodeText, encodingWarnings } from "../../core/base/decode.ts";
import { readBytes } from "../../core/base/disk.ts";
import { InputError } from "../../core/base/errors.ts";
import { ringsOf } from "../../core/math/polygon.ts";
import type { OutlineFile, ReadOutlines } from "../../core/schema/outline-file.ts";
import { readXml } from "../text/xml.ts";
import { zipEntries } from "../text/zip.ts";
import { outlinesInGeoJson } from "./geojson.ts";
import { outlinesInKml } from "./kml.ts";

const LIMIT_BYTES = 50e6;
const MAX_DOCUMENTS = 20;
const CONVERT = "Export it as KML, KMZ or GeoJSON; QGIS converts shapefiles, GeoPackage and DXF.";

const isArchive = (bytes: Buffer): boolean => bytes.toString("latin1", 0, 4) === "PK\x03\x04";

function readArchive(bytes: Buffer): OutlineFile {
  const entries = [...zipEntries(bytes, LIMIT_BYTES)].filter(([name]) => !name.startsWith("__MACOSX"));
  const documents = entries.filter(([name]) => /\.kml$/i.test(name));
  if (documents.length === 0) throw new InputError(`it is an archive with no KML file. ${CONVERT}`);
  if (documents.length > MAX_DOCUMENTS) {
    throw new InputError(`it holds more than ${MAX_DOCUMENTS} KML files. Save the site's outlines alone.`);
  }
  const files = documents.map(([, unpack]) => outlinesInKml(readXml(unpack())));
  if (files.every(({ outlines }) => outlines.length === 0) && entries.some(([name]) => /\.dae$/i.test(name))) {
    throw new InputError("it holds a model, and no outline. Unpack it, and name the .dae.");
  }
  return {
    outlines: files.flatMap(({ outlines }) => outlines),
    others: files.reduce((sum, { others }) => sum + others, 0),
  };
}

function readAny(bytes: Buffer): OutlineFile {
  if (isArchive(bytes)) return readArchive(bytes);
  const text = decodeText(bytes).replace(/\0+$/, "").trim();
  if (text.startsWith("<")) return outlinesInKml(readXml(bytes));
  if (text.startsWith("{")) return outlinesInGeoJson(text);
  throw new InputError(`it is not a file of outlines. ${CONVERT}`);
}

function checkDegrees({ outlines }: OutlineFile): void {
  const odd = outlines
    .flatMap(ringsOf)
    .flat()
    .find(([lon, lat]) => Math.abs(lon) > 180 || Math.abs(lat) >= 90);
  if (!odd) return;
  const [lon, lat] = odd;
  throw new InputError(
    Math.abs(lon) < 90 && Math.abs(lat) <= 180
      ? `it has a corner at latitude ${lat}, so latitude and longitude are swapped. The longitude must come first.`
      : `it has a corner at ${lon}, ${lat}, which is no longitude and latitude. Export it in WGS 84 (EPSG:4326).`,
  );
}

/** Errors do not name the file. */
export function parseOutlines(bytes: Buffer): OutlineFile {
  const file = readAny(bytes);
  if (file.outlines.length === 0) {
    const only = file.others > 0 ? ", only points, open lines or links" : "";
    throw new InputError(`it holds no polygon${only}. Draw the outline as a polygon, and save it again.`);
  }
  checkDegrees(file);
  return file;
}

export const readOutlines: ReadOutlines = (path) => {
  const bytes = readBytes(path, LIMIT_BYTES);
  try {
    return { ...parseOutlines(bytes), warnings: isArchive(bytes) ? [] : encodingWarnings(bytes) };
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${path}: ${error.message}`) : error;
  }
};
