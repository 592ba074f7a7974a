import { utf8Of } from "../../core/base/decode.ts";
import { InputError } from "../../core/base/errors.ts";
import { checkLimit, checkPromise, cutOff, damaged, formatCount, LIMITS } from "../../core/base/limits.ts";
import type { ModelFile } from "../../core/scene/model.ts";
import { numberTypeNamed, viewOf } from "../binary.ts";
import { TextScanner } from "../text/scanner.ts";
import { PointList, SURPLUS_WARNING } from "./builders.ts";
import { type ByteSource, type RecordField, readPoints, readWhole } from "./byte-source.ts";

interface Coordinate extends RecordField {
  /** The words before it in a line of text. */
  column: number;
}

interface PcdLayout {
  count: number;
  recordBytes: number;
  columns: number;
  axes: [Coordinate, Coordinate, Coordinate];
}

const TYPE_NAMES = new Map(Object.entries({ f: "float", i: "int", u: "uint" }));
/** The most that LZF can shrink anything: three bytes stand for 264. */
const BEST_LZF_RATIO = 88;

export function read(source: ByteSource): ModelFile {
  const text = new TextScanner(utf8Of(source.read(0, 1 << 16)));
  const header = readHeader(text);
  const layout = layoutOf(header);
  const encoding = header.get("data")![0];
  if (encoding === "ascii") return readText(source, text, layout);
  if (encoding === "binary") return { model: readBinary(source, text.at, layout).toCloud() };
  if (encoding === "binary_compressed") return { model: readCompressed(source, text.at, layout).toCloud() };
  throw damaged("its DATA line names no known encoding");
}

function readHeader(text: TextScanner): Map<string, string[]> {
  const header = new Map<string, string[]>();
  for (; !header.has("data") && text.seekWord(); text.nextLine()) {
    header.set(text.keyword().replace("columns", "fields"), text.restOfLine().toLowerCase().split(/\s+/));
  }
  if (!header.has("fields")) throw new InputError("it is not PCD, whose header has a FIELDS line.");
  if (!header.has("data")) throw cutOff("its header has no DATA line");
  return header;
}

function layoutOf(header: Map<string, string[]>): PcdLayout {
  const found = new Map<string, Coordinate>();
  let [offset, column] = [0, 0];
  header.get("fields")!.forEach((name, field) => {
    const size = Number(header.get("size")?.[field] ?? 4);
    const repeats = Number(header.get("count")?.[field] ?? 1);
    const type = numberTypeNamed(`${TYPE_NAMES.get(header.get("type")?.[field] ?? "f")}${8 * size}`);
    if (!type || !Number.isInteger(repeats) || repeats < 1) throw damaged("a field has no valid SIZE, TYPE or COUNT");
    found.set(name, { ...type, offset, column });
    offset += size * repeats;
    column += repeats;
  });
  const [x, y, z] = ["x", "y", "z"].map((axis) => found.get(axis));
  if (!x || !y || !z) throw damaged("its FIELDS lack x, y or z");
  const numberOf = (key: string): number => Number(header.get(key)?.[0] ?? 1);
  const count = header.has("points") ? numberOf("points") : numberOf("width") * numberOf("height");
  return { count, recordBytes: offset, columns: column, axes: [x, y, z] };
}

function readText(source: ByteSource, header: TextScanner, { count, columns, axes: [x, y, z] }: PcdLayout): ModelFile {
  checkPromise(count, "points", 2 * columns, source.size - header.at + 1);
  const points = new PointList(count);
  const text = new TextScanner(utf8Of(readWhole(source)), header.at);
  const values: number[] = [];
  const lastColumn = Math.max(x.column, y.column, z.column);
  for (text.line = header.line; points.count < count; text.nextLine()) {
    if (!text.seekWord()) {
      throw cutOff(`its header promises ${formatCount(count)} points, but it holds ${formatCount(points.count)}`);
    }
    for (let column = 0; column <= lastColumn; column++) values[column] = text.number();
    points.add(values[x.column]!, values[y.column]!, values[z.column]!);
  }
  return { model: points.toCloud(), warnings: text.seekWord() ? [SURPLUS_WARNING] : [] };
}

function readBinary(source: ByteSource, offset: number, { count, recordBytes, axes }: PcdLayout): PointList {
  checkPromise(count, "points", recordBytes, source.size - offset);
  const points = new PointList(count);
  readPoints(source, { offset, count, size: recordBytes }, axes, true, points);
  return points;
}

/** Compressed files hold one whole field after another, not one point after another. */
function readCompressed(source: ByteSource, offset: number, { count, recordBytes, axes }: PcdLayout): PointList {
  const sizes = source.read(offset, 8);
  if (sizes.length < 8) throw cutOff("it ends with its header");
  const [packedBytes, plainBytes] = [sizes.readUInt32LE(0), sizes.readUInt32LE(4)];
  checkPromise(packedBytes, "bytes of points", 1, source.size - offset - 8);
  checkPromise(count, "points", recordBytes, Math.min(plainBytes, BEST_LZF_RATIO * packedBytes));
  checkLimit(count * recordBytes, LIMITS.wholeBytes, "bytes of points");
  const points = new PointList(count);
  const view = viewOf(unpackLzf(source.read(offset + 8, packedBytes), count * recordBytes));
  const value = ({ read, offset: before, size }: Coordinate, point: number): number =>
    read(view, before * count + point * size, true);
  for (let point = 0; point < count; point++) {
    points.add(value(axes[0], point), value(axes[1], point), value(axes[2], point));
  }
  return points;
}

/** LZF alternates runs of plain bytes with references to bytes already unpacked. */
function unpackLzf(packed: Buffer, length: number): Uint8Array {
  const plain = new Uint8Array(length);
  let [from, to] = [0, 0];
  while (from < packed.length && to < length) {
    const control = packed[from++]!;
    if (control < 32) {
      for (const end = to + control + 1; to < end; ) plain[to++] = packed[from++]!;
      continue;
    }
    const run = (control >> 5) + (control >> 5 === 7 ? packed[from++]! : 0) + 2;
    const back = ((control & 31) << 8) + packed[from++]! + 1;
    if (!(back <= to)) break;
    for (const end = to + run; to < end; to++) plain[to] = plain[to - back]!;
  }
  if (to < length || from > packed.length) throw damaged("its compressed points do not unpack");
  return plain;
}
