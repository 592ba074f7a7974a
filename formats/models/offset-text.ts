// The contents of the files in which photogrammetry programs keep a model's offset and CRS.
import { decodeText, quote } from "../../core/base/decode.ts";
import { InputError } from "../../core/base/errors.ts";
import type { Vec3 } from "../../core/math/frames.ts";
import type { MapOffset } from "../../core/scene/model.ts";
import { mayBeGrouped, plainText } from "../text/row.ts";
import { childOf, readXml } from "../text/xml.ts";

export type StatedOffset = Pick<MapOffset, "shift" | "crsText" | "tangentAtDeg">;

const NUMBER = /^[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?$/i;

function linesOf(bytes: Buffer): string[] {
  const lines = decodeText(bytes)
    .replace(/(?![\t\r\n])\p{Cc}/gu, "")
    .split(/[\r\n]+/);
  return lines.map((line) => line.trim()).filter((line) => /[^\s,;"]/.test(line) && !/^(#|\/\/)/.test(line));
}

/** Commas part the numbers, unless blanks or semicolons do. */
function shiftOf(text: string): Vec3 {
  const words = text
    .replaceAll('"', " ")
    .split(/[ \t\r\n;|]+/)
    .filter(Boolean);
  const hasDecimalCommas = words.length > 1 && !/\.|,( |$)| ,/.test(words.join(" "));
  const cells = (hasDecimalCommas ? words : words.flatMap((word) => word.split(","))).map(plainText).filter(Boolean);
  if (cells.length < 2 || cells.length > 3 || !cells.every((cell) => NUMBER.test(cell))) {
    throw new InputError(`it has ${quote(text)} where two or three plain numbers belong`);
  }
  const withCommas = cells.filter((cell) => cell.includes(","));
  if (withCommas.length > 0 && withCommas.every(mayBeGrouped)) {
    throw new InputError(`it has ${quote(withCommas[0]!)}, whose comma could be for decimals or thousands`);
  }
  const [x, y, z = 0] = cells.map((cell) => Number(cell.replace(",", ".")));
  if (![x, y, z].every((value) => Math.abs(value!) < 1e9)) throw new InputError("its numbers lie on no map");
  return [x!, y!, z];
}

/** OpenDroneMap writes the CRS and then the offset. In coords.txt the photos' places follow. */
export function parseOdmOffset(bytes: Buffer): StatedOffset {
  const [first = "", numbers = ""] = linesOf(bytes);
  const crs = first.replace(/^["']|["',;]+$/g, "");
  const [, zone, half] = /^WGS\s?84[\s,;]+UTM[\s,;]+(\d\d?)\s?([NS])$/i.exec(crs) ?? [];
  const crsText = zone ? `EPSG:${(/n/i.test(half!) ? 32600 : 32700) + Number(zone)}` : crs;
  return { shift: shiftOf(numbers), crsText };
}

/** Pix4D writes x, y and z, and keeps the CRS in another file. */
export function parsePlainOffset(bytes: Buffer): StatedOffset {
  const lines = linesOf(bytes);
  if (/^["']?(WGS\s?84|EPSG|\+proj)/i.test(lines[0] ?? "")) return parseOdmOffset(bytes);
  // Names above the numbers are passed over only where they give the usual order.
  const hasHeader = /^\W*(x|e|east\w*)\W+(y|n|north\w*)\b/i.test(lines[0] ?? "");
  return { shift: shiftOf(lines.slice(hasHeader ? 1 : 0).join(" ")) };
}

/** The ModelMetadata of DJI Terra, Metashape and ContextCapture. Undefined for any other XML. */
export function parseModelMetadata(bytes: Buffer): StatedOffset | undefined {
  if (!/<(\w+:)?ModelMetadata\b/.test(decodeText(bytes))) return undefined;
  const root = readXml(bytes);
  const [srs, origin] = ["SRS", "SRSOrigin"].map((name) => childOf(root, name)?.text.trim());
  if (origin === undefined) throw new InputError("it has no SRSOrigin");
  const shift = shiftOf(origin);
  if (!srs || /^(LOCAL|ENGCRS)/i.test(srs)) return { shift };
  if (!/^ENU:/i.test(srs)) return { shift, crsText: srs };
  const [latDeg, lonDeg, heightM] = shiftOf(srs.slice(4));
  if (Math.abs(latDeg) > 90 || Math.abs(lonDeg) > 180)
    throw new InputError(`${quote(srs)} is no latitude and longitude`);
  return { shift: [shift[0], shift[1], shift[2] + heightM], tangentAtDeg: [lonDeg, latDeg] };
}
