// Where each field of a message lies in its payload, and the checksum that both ends must agree on.
import { DIALECT, type MessageName } from "./dialect.ts";

interface WireType {
  /** As the specification spells it. */
  name: string;
  bytes: number;
  read(payload: Buffer, at: number): number;
  write(payload: Buffer, value: number, at: number): void;
}

function integer(name: string, bytes: number): WireType {
  const signed = name.startsWith("int");
  if (bytes === 8) {
    return {
      name,
      bytes,
      read: (payload, at) => Number(signed ? payload.readBigInt64LE(at) : payload.readBigUInt64LE(at)),
      write: (payload, value, at) => payload.writeBigUInt64LE(BigInt.asUintN(64, BigInt(Math.round(value))), at),
    };
  }
  const span = 256 ** bytes;
  return {
    name,
    bytes,
    read: (payload, at) => (signed ? payload.readIntLE(at, bytes) : payload.readUIntLE(at, bytes)),
    write: (payload, value, at) => payload.writeUIntLE(((Math.round(value) % span) + span) % span, at, bytes),
  };
}

const TYPES: Record<string, WireType> = {
  char: integer("char", 1),
  u8: integer("uint8_t", 1),
  i8: integer("int8_t", 1),
  u16: integer("uint16_t", 2),
  i16: integer("int16_t", 2),
  u32: integer("uint32_t", 4),
  i32: integer("int32_t", 4),
  u64: integer("uint64_t", 8),
  i64: integer("int64_t", 8),
  f32: {
    name: "float",
    bytes: 4,
    read: (payload, at) => payload.readFloatLE(at),
    write: (payload, value, at) => payload.writeFloatLE(value, at),
  },
};

export interface Field {
  name: string;
  type: WireType;
  /** Undefined for a single value. */
  length?: number;
  at: number;
}

interface MessageLayout {
  name: MessageName;
  id: number;
  fields: Field[];
  payloadBytes: number;
  /** A digest of the definition, which goes into each frame's checksum. */
  crcExtra: number;
}

/** CRC-16/MCRF4XX, carried on from `crc`. */
export function checksum(bytes: Iterable<number>, crc = 0xffff): number {
  for (const byte of bytes) {
    let mixed = byte ^ (crc & 0xff);
    mixed = (mixed ^ (mixed << 4)) & 0xff;
    crc = (crc >> 8) ^ (mixed << 8) ^ (mixed << 3) ^ (mixed >> 4);
  }
  return crc;
}

function parseFields(text: string): Field[] {
  return [...text.matchAll(/(\w+):(\w+)(?:\[(\d+)\])?/g)].map(([, name, type, length]) => ({
    name: name!,
    type: TYPES[type!]!,
    length: length === undefined ? undefined : Number(length),
    at: 0,
  }));
}

export function layOut(name: MessageName, [id, ...lines]: readonly [number, ...string[]]): MessageLayout {
  const [base, extensions = ""] = lines.join(" ").split("|");
  const widestFirst = parseFields(base!).sort((a, b) => b.type.bytes - a.type.bytes);
  let crc = checksum(Buffer.from(`${name} `));
  for (const field of widestFirst) {
    crc = checksum(Buffer.from(`${field.type.name} ${field.name} `), crc);
    if (field.length !== undefined) crc = checksum([field.length], crc);
  }
  const fields = [...widestFirst, ...parseFields(extensions)];
  let payloadBytes = 0;
  for (const field of fields) {
    field.at = payloadBytes;
    payloadBytes += field.type.bytes * (field.length ?? 1);
  }
  return { name, id, fields, payloadBytes, crcExtra: (crc & 0xff) ^ (crc >> 8) };
}

const layouts = (Object.keys(DIALECT) as MessageName[]).map((name) => layOut(name, DIALECT[name]));
export const LAYOUT_BY_NAME = new Map(layouts.map((layout) => [layout.name, layout]));
export const LAYOUT_BY_ID = new Map(layouts.map((layout) => [layout.id, layout]));
