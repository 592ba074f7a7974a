import { checkLimit, LIMITS } from "../../core/base/limits.ts";

/** A file's bytes, wherever they are kept. */
export interface ByteSource {
  size: number;
  /** Fewer bytes than asked for where the file ends first. */
  read(offset: number, length: number): Buffer;
  /** Another file that this one names. */
  sibling(reference: string): Buffer;
}

export function sourceOfBytes(bytes: Buffer, sibling: ByteSource["sibling"] = () => Buffer.alloc(0)): ByteSource {
  return { size: bytes.length, read: (offset, length) => bytes.subarray(offset, offset + length), sibling };
}

export function readWhole(source: ByteSource, limit: number = LIMITS.wholeBytes): Buffer {
  checkLimit(source.size, limit, "bytes");
  return source.read(0, source.size);
}

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);

const CHUNK_BYTES = 1 << 22;

/** Visits records of one size, holding only a few megabytes of them at a time. */
export function forEachRecord(
  source: ByteSource,
  { offset, count, size }: { offset: number; count: number; size: number },
  visit: (view: DataView, at: number) => void,
): void {
  const perChunk = Math.ceil(CHUNK_BYTES / size);
  for (let first = 0; first < count; first += perChunk) {
    const length = Math.min(perChunk, count - first) * size;
    const view = viewOf(source.read(offset + first * size, length));
    for (let at = 0; at < length; at += size) visit(view, at);
  }
}

export interface NumberType {
  size: number;
  read(view: DataView, at: number, littleEndian: boolean): number;
}

export const NUMBER_TYPES = {
  int8: { size: 1, read: (view, at) => view.getInt8(at) },
  uint8: { size: 1, read: (view, at) => view.getUint8(at) },
  int16: { size: 2, read: (view, at, little) => view.getInt16(at, little) },
  uint16: { size: 2, read: (view, at, little) => view.getUint16(at, little) },
  int32: { size: 4, read: (view, at, little) => view.getInt32(at, little) },
  uint32: { size: 4, read: (view, at, little) => view.getUint32(at, little) },
  int64: { size: 8, read: (view, at, little) => Number(view.getBigInt64(at, little)) },
  uint64: { size: 8, read: (view, at, little) => Number(view.getBigUint64(at, little)) },
  float32: { size: 4, read: (view, at, little) => view.getFloat32(at, little) },
  float64: { size: 8, read: (view, at, little) => view.getFloat64(at, little) },
} satisfies Record<string, NumberType>;

export function numberTypeNamed(name: string): NumberType | undefined {
  return Object.hasOwn(NUMBER_TYPES, name) ? NUMBER_TYPES[name as keyof typeof NUMBER_TYPES] : undefined;
}
