// The one document that is wanted from a .kmz or an .ifczip. Its stated size is not trusted, so a zip bomb stops at the limit.
// fflate's unzipSync checks no checksum, so with it a damaged waypoint could be read as another.

import { inflateRawSync } from "node:zlib";
import { InputError } from "../../core/base/errors.ts";
import { cutOff, damaged } from "../../core/base/limits.ts";
import { crc32With } from "../binary.ts";

const END_MARK = "PK\x05\x06";
const ENTRY_MARK = 0x02014b50;
const [END_BYTES, ENTRY_BYTES, LOCAL_HEADER_BYTES] = [22, 46, 30];
const STORED = 0;
const crc32 = crc32With(0xedb88320);

function inflate(packed: Buffer, limitBytes: number): Buffer {
  try {
    return inflateRawSync(packed, { maxOutputLength: limitBytes });
  } catch (error) {
    if (!(error instanceof RangeError)) throw damaged("its content cannot be unpacked");
    throw new InputError(`it unpacks to more than the limit of ${limitBytes / 1e6} MB. Split it.`);
  }
}

function unpack(zip: Buffer, entryAt: number, limitBytes: number): Buffer {
  const headerAt = zip.readUInt32LE(entryAt + 42);
  if (headerAt + LOCAL_HEADER_BYTES > zip.length) throw damaged("its directory points past its end");
  const dataAt = headerAt + LOCAL_HEADER_BYTES + zip.readUInt16LE(headerAt + 26) + zip.readUInt16LE(headerAt + 28);
  const packed = zip.subarray(dataAt, dataAt + zip.readUInt32LE(entryAt + 20));
  const bytes = zip.readUInt16LE(entryAt + 10) === STORED ? packed : inflate(packed, limitBytes);
  if (crc32(bytes) !== zip.readUInt32LE(entryAt + 16)) throw damaged("its content fails its checksum");
  return bytes;
}

/** Each entry's name, and how to unpack it. */
export function zipEntries(zip: Buffer, limitBytes: number): Map<string, () => Buffer> {
  const endAt = zip.lastIndexOf(END_MARK, undefined, "latin1");
  if (endAt < 0 || endAt + END_BYTES > zip.length) throw cutOff("its archive has no end");
  const entries = new Map<string, () => Buffer>();
  let at = zip.readUInt32LE(endAt + 16);
  while (at + ENTRY_BYTES <= endAt && zip.readUInt32LE(at) === ENTRY_MARK) {
    const [entryAt, nameAt] = [at, at + ENTRY_BYTES];
    const nameEnd = nameAt + zip.readUInt16LE(at + 28);
    entries.set(zip.toString("utf8", nameAt, nameEnd), () => unpack(zip, entryAt, limitBytes));
    at = nameEnd + zip.readUInt16LE(at + 30) + zip.readUInt16LE(at + 32);
  }
  return entries;
}
