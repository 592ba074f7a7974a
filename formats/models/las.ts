// LAS 1.0 to 1.4, and LAZ and COPC, which are LAS with the points compressed.

import { InputError } from "../../core/base/errors.ts";
import { checkPromise, cutOff, damaged } from "../../core/base/limits.ts";
import { type Box, boundsOf } from "../../core/math/frames.ts";
import type { ModelFile, StatedCrs } from "../../core/scene/model.ts";
import { METRES_PER_UNIT } from "../../core/schema/scenario/source.ts";
import { PointList } from "./builders.ts";
import { type ByteSource, forEachRecord } from "./byte-source.ts";
import type { LasHeader } from "./las-header.ts";
import { PointLabels } from "./point-labels.ts";

const [HEADER_BYTES, HEADER_BYTES_1_4, SMALLEST_RECORD] = [227, 375, 20];
const [WKT_RECORD, GEOKEY_RECORD] = [2112, 34735];
const KEY = { model: 1024, geographic: 2048, projected: 3072, unit: 3076, vertical: 4096, heightUnit: 4099 };
/** Where red lies in a record, by point format. */
const COLOUR_AT: Record<number, number> = { 2: 20, 3: 28, 5: 28, 7: 30, 8: 30, 10: 30 };
const NOISE = 7;
const USER_DEFINED = 32767;
const UNIT_CODES = new Map([
  [9001, METRES_PER_UNIT.m],
  [9002, METRES_PER_UNIT.ft],
  [9003, METRES_PER_UNIT["us-ft"]],
]);

export async function read(source: ByteSource): Promise<ModelFile> {
  const bytes = source.read(0, HEADER_BYTES_1_4);
  if (bytes.toString("latin1", 0, 4) !== "LASF") throw new InputError('it is not LAS or LAZ, which begin with "LASF".');
  const header = readHeader(bytes, source);
  const [scaleX, scaleY, scaleZ, offsetX, offsetY, offsetZ] = [0, 1, 2, 3, 4, 5].map((field) =>
    bytes.readDoubleLE(131 + 8 * field),
  );
  if (!(scaleX! * scaleY! * scaleZ!)) throw damaged("its header has a scale of zero");

  const laz = bytes[104]! >= 64 ? await import("./laz.ts") : undefined;
  if (laz) laz.checkChunks(source, header);
  else checkPromise(header.count, "points", header.recordBytes, source.size - header.pointsAt);
  const points = new PointList(header.count);
  const labels = new PointLabels(header.count);
  const label = labeller(bytes[104]! % 64, header.recordBytes, labels);
  const addPoint = (view: DataView, at: number): void => {
    label(view, at, points.count);
    points.add(
      view.getInt32(at, true) * scaleX! + offsetX!,
      view.getInt32(at + 4, true) * scaleY! + offsetY!,
      view.getInt32(at + 8, true) * scaleZ! + offsetZ!,
    );
  };
  if (laz) await laz.forEachPoint(source, header, addPoint);
  else forEachRecord(source, { offset: header.pointsAt, count: header.count, size: header.recordBytes }, addPoint);
  const model = points.toCloud(labels);
  return { model, up: "z", crs: crsOf(header.records), warnings: boundsWarnings(bytes, boundsOf(model.positions)) };
}

/** Point formats 0 to 5 keep the class in one byte with the flags; later ones give it the next byte. */
function labeller(format: number, recordBytes: number, labels: PointLabels) {
  const colourAt = COLOUR_AT[format] ?? recordBytes;
  const hasColour = colourAt + 6 <= recordBytes;
  const [withheldBit, classAt, classBits] = format < 6 ? [0x80, 15, 0x1f] : [0x04, 16, 0xff];
  return (view: DataView, at: number, point: number): void => {
    labels.setClass(point, view.getUint8(at + 15) & withheldBit ? NOISE : view.getUint8(at + classAt) & classBits);
    if (!hasColour) return;
    const red = at + colourAt;
    labels.setColour(point, view.getUint16(red, true), view.getUint16(red + 2, true), view.getUint16(red + 4, true));
  };
}

/** LAZ has no checksum, and damage to it unpacks as points flung far away. */
function boundsWarnings(header: Buffer, { min, max }: Box): string[] {
  const outside = [0, 1, 2].some((axis) => {
    const [high, low] = [header.readDoubleLE(179 + 16 * axis), header.readDoubleLE(187 + 16 * axis)];
    const leeway = 1 + 0.01 * (high - low);
    return high > low && (min[axis]! < low - leeway || max[axis]! > high + leeway);
  });
  return outside ? ["Some points lie outside the bounds that its header states. Check that it is not damaged."] : [];
}

function readHeader(bytes: Buffer, source: ByteSource): LasHeader {
  const isExtended = bytes[25]! >= 4;
  if (bytes.length < (isExtended ? HEADER_BYTES_1_4 : HEADER_BYTES)) throw cutOff("it is shorter than a LAS header");
  if (bytes[24] !== 1 || bytes[25]! > 4)
    throw new InputError(`it is LAS ${bytes[24]}.${bytes[25]}. Save it as LAS 1.0 to 1.4.`);
  const pointsAt = bytes.readUInt32LE(96);
  const recordBytes = bytes.readUInt16LE(105);
  if (recordBytes < SMALLEST_RECORD || pointsAt < HEADER_BYTES) throw damaged("its header describes no valid points");
  const count = (isExtended && Number(bytes.readBigUInt64LE(247))) || bytes.readUInt32LE(107);
  const records = new Map([
    ...readRecords(source, bytes.readUInt16LE(94), bytes.readUInt32LE(100), pointsAt),
    ...(isExtended ? readRecords(source, Number(bytes.readBigUInt64LE(235)), bytes.readUInt32LE(243)) : []),
  ]);
  return { pointsAt, count, recordBytes, records };
}

/** Records before the points end where those begin, whatever their count says. Those after them have longer heads. */
function* readRecords(source: ByteSource, at: number, count: number, pointsAt = Infinity): Generator<[number, Buffer]> {
  const extended = pointsAt === Infinity;
  const headBytes = extended ? 60 : 54;
  for (let index = 0; index < Math.min(count, 1000) && at + headBytes <= pointsAt; index++) {
    const head = source.read(at, headBytes);
    const length =
      head.length < headBytes ? Infinity : extended ? Number(head.readBigUInt64LE(20)) : head.readUInt16LE(20);
    // A record may hold the unit, so a file without it would be read at the wrong size.
    if (at + headBytes + length > source.size) throw cutOff("it lacks records that its header promises");
    if (/^(LASF_Projection|liblas|laszip encoded)/.test(head.toString("latin1", 2, 18)) && length < 1e6) {
      yield [head.readUInt16LE(18), source.read(at + headBytes, length)];
    }
    at += headBytes + length;
  }
}

function crsOf(records: Map<number, Buffer>): StatedCrs | undefined {
  const keys = geoKeysOf(records.get(GEOKEY_RECORD));
  const metresPerHeightUnit = UNIT_CODES.get(keys.get(KEY.heightUnit) ?? 0);
  const wkt = records.get(WKT_RECORD)?.toString("utf8").replace(/\0.*/s, "").trim();
  if (wkt && wkt.length > 4) return { text: wkt, ...(!/VERT/.test(wkt) && { metresPerHeightUnit }) };
  if (keys.size === 0) return undefined;
  const isGeographic = keys.get(KEY.model) === 2 || (keys.get(KEY.model) !== 1 && !keys.has(KEY.projected));
  const codes = [isGeographic ? KEY.geographic : KEY.projected, KEY.vertical].map(
    (key) => keys.get(key) ?? USER_DEFINED,
  );
  const text =
    codes[0] === USER_DEFINED ? undefined : `EPSG:${codes.filter((code) => code !== USER_DEFINED).join("+")}`;
  const metresPerUnit = text && isGeographic ? undefined : UNIT_CODES.get(keys.get(KEY.unit) ?? 0);
  return { text, metresPerUnit, metresPerHeightUnit };
}

/** The keys whose value is a code. Each is four 16-bit numbers: key, where the value is kept, count and value. */
function geoKeysOf(record: Buffer = Buffer.alloc(0)): Map<number, number> {
  const keys = new Map<number, number>();
  for (let at = 8; at + 8 <= record.length; at += 8) {
    const value = record.readUInt16LE(at + 6);
    if (record.readUInt16LE(at + 2) === 0 && value > 0) keys.set(record.readUInt16LE(at), value);
  }
  return keys;
}
