// MAVLink frames: reads versions 1 and 2, and writes version 2. Signatures are skipped, not checked.
import type { Fields, MavlinkMessage, MessageName } from "./dialect.ts";
import { checksum, type Field, LAYOUT_BY_ID, LAYOUT_BY_NAME } from "./layout.ts";

const START = { v1: 0xfe, v2: 0xfd };
const HEADER_BYTES = { v1: 6, v2: 10 };
const CHECKSUM_BYTES = 2;
const SIGNED = 1;
const SIGNATURE_BYTES = 13;

export interface Address {
  system: number;
  component: number;
}

export type Frame = MavlinkMessage & Address & { sequence: number };

/** The length of the frame that starts at `at`, by its first three bytes; undefined where none starts there. */
export function frameLength(bytes: Uint8Array, at: number): number | undefined {
  if (at + 3 > bytes.length) return undefined;
  const bodyBytes = bytes[at + 1]! + CHECKSUM_BYTES;
  if (bytes[at] === START.v1) return HEADER_BYTES.v1 + bodyBytes;
  if (bytes[at] !== START.v2 || bytes[at + 2]! > SIGNED) return undefined;
  return HEADER_BYTES.v2 + bodyBytes + (bytes[at + 2] === SIGNED ? SIGNATURE_BYTES : 0);
}

/** The id of the message in the frame at `at`. */
function messageId(bytes: Uint8Array, at: number): number {
  return bytes[at] === START.v1 ? bytes[at + 5]! : bytes[at + 7]! | (bytes[at + 8]! << 8) | (bytes[at + 9]! << 16);
}

/** The frame that starts at `at`. Undefined where it is cut off, is not of the dialect, or fails its checksum. */
export function decodeFrame(bytes: Uint8Array, at = 0): Frame | undefined {
  const length = frameLength(bytes, at);
  const layout = length !== undefined && at + length <= bytes.length && LAYOUT_BY_ID.get(messageId(bytes, at));
  if (!layout) return undefined;
  const isV1 = bytes[at] === START.v1;
  const payloadAt = at + (isV1 ? HEADER_BYTES.v1 : HEADER_BYTES.v2);
  const end = payloadAt + bytes[at + 1]!;
  const crc = checksum([layout.crcExtra], checksum(bytes.subarray(at + 1, end)));
  if (crc !== (bytes[end]! | (bytes[end + 1]! << 8))) return undefined;

  // Trailing zeros are left off on the wire, and a newer sender may add fields.
  const payload = Buffer.alloc(layout.payloadBytes);
  payload.set(bytes.subarray(payloadAt, Math.min(end, payloadAt + payload.length)));
  const fields: Record<string, unknown> = {};
  for (const field of layout.fields) fields[field.name] = readField(payload, field);
  const from = at + (isV1 ? 2 : 4);
  return {
    name: layout.name,
    fields,
    sequence: bytes[from],
    system: bytes[from + 1],
    component: bytes[from + 2],
  } as Frame;
}

function readField(payload: Buffer, { type, length, at }: Field): number | number[] | string {
  if (length === undefined) return type.read(payload, at);
  if (type.name === "char") return payload.toString("utf8", at, at + length).split("\0")[0]!;
  return Array.from({ length }, (_, index) => type.read(payload, at + index * type.bytes));
}

function writeField(payload: Buffer, { type, length = 1, at }: Field, value: unknown): void {
  if (typeof value === "number") type.write(payload, value, at);
  else if (typeof value === "string") payload.write(value, at, length);
  else if (Array.isArray(value)) {
    for (const [index, entry] of value.slice(0, length).entries()) type.write(payload, entry, at + index * type.bytes);
  }
}

/** Fields that are left out are zero. */
export function encodeFrame<Name extends MessageName>(
  name: Name,
  fields: Partial<Fields<Name>>,
  { system, component }: Address,
  sequence = 0,
): Buffer {
  const { id, payloadBytes, crcExtra, fields: layout } = LAYOUT_BY_NAME.get(name)!;
  const frame = Buffer.alloc(HEADER_BYTES.v2 + payloadBytes + CHECKSUM_BYTES);
  const payload = frame.subarray(HEADER_BYTES.v2);
  for (const field of layout) writeField(payload, field, (fields as Record<string, unknown>)[field.name]);
  const sentBytes = Math.max(1, payload.findLastIndex((byte) => byte !== 0) + 1);
  frame.set([START.v2, sentBytes, 0, 0, sequence, system, component, id, id >> 8, id >> 16]);
  const end = HEADER_BYTES.v2 + sentBytes;
  frame.writeUInt16LE(checksum([crcExtra], checksum(frame.subarray(1, end))), end);
  return frame.subarray(0, end + CHECKSUM_BYTES);
}

const isStart = (byte: number | undefined): boolean => byte === START.v1 || byte === START.v2;

/** Finds the frames in a stream that comes in pieces, with noise and with messages of other dialects between them. */
export class FrameSplitter {
  private rest: Uint8Array = new Uint8Array(0);

  push(piece: Uint8Array): Frame[] {
    const bytes = this.rest.length > 0 ? Buffer.concat([this.rest, piece]) : piece;
    const frames: Frame[] = [];
    let keepFrom: number | undefined;
    for (let at = 0; at < bytes.length; at++) {
      if (!isStart(bytes[at])) continue;
      const length = at + 3 > bytes.length ? Infinity : frameLength(bytes, at);
      if (length === undefined) continue;
      // Only a checksum proves a start. So the search goes on inside an unfinished frame, which may be noise.
      if (at + length > bytes.length) keepFrom ??= at;
      const frame = decodeFrame(bytes, at);
      if (!frame) continue;
      frames.push(frame);
      keepFrom = undefined;
      at += length - 1;
    }
    this.rest = Buffer.from(bytes.subarray(keepFrom ?? bytes.length));
    return frames;
  }
}
