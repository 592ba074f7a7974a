import { checkLimit, LIMITS } from "../../core/base/limits.ts";
import { type NumberType, viewOf } from "../binary.ts";
import type { PointList } from "./builders.ts";

/** A file's bytes, wherever they are kept. */
export interface ByteSource {
  size: number;
  /** Fewer bytes than asked for where the file ends first. */
  read(offset: number, length: number): Buffer;
  /** Another file that this one names. */
  sibling(reference: string): Buffer;
}

export function readWhole(source: ByteSource, limit: number = LIMITS.wholeBytes): Buffer {
  checkLimit(source.size, limit, "bytes");
  return source.read(0, source.size);
}

const CHUNK_BYTES = 1 << 22;

type Records = { offset: number; count: number; size: number };

/** Visits records of one size, holding only a few megabytes of them at a time. */
export function forEachRecord(
  source: ByteSource,
  { offset, count, size }: Records,
  visit: (view: DataView, at: number) => void,
): void {
  const perChunk = Math.ceil(CHUNK_BYTES / size);
  for (let first = 0; first < count; first += perChunk) {
    const length = Math.min(perChunk, count - first) * size;
    const view = viewOf(source.read(offset + first * size, length));
    for (let at = 0; at < length; at += size) visit(view, at);
  }
}

/** A number that lies `offset` bytes into each record. */
export type RecordField = NumberType & { offset: number };

/** Adds the point that each record holds. */
export function readPoints(
  source: ByteSource,
  records: Records,
  axes: RecordField[],
  littleEndian: boolean,
  points: PointList,
): void {
  const [x, y, z] = axes as [RecordField, RecordField, RecordField];
  forEachRecord(source, records, (view, at) =>
    points.add(
      x.read(view, at + x.offset, littleEndian),
      y.read(view, at + y.offset, littleEndian),
      z.read(view, at + z.offset, littleEndian),
    ),
  );
}
