import { InputError } from "../../core/base/errors.ts";
import { checkLimit, checkPromise, cutOff, damaged, LIMITS } from "../../core/base/limits.ts";
import { crc32With } from "../binary.ts";
import type { ByteSource } from "./byte-source.ts";

const HEADER_BYTES = 48;
const CHECKSUM_BYTES = 4;
const crc32c = crc32With(0x82f63b78);

/** Every page of the file ends in a checksum. Logical offsets leave those out. */
export class PagedFile {
  private readonly source: ByteSource;
  private readonly header: Buffer;
  private readonly pageBytes: number;

  constructor(source: ByteSource) {
    this.source = source;
    this.header = source.read(0, HEADER_BYTES);
    if (this.header.toString("latin1", 0, 8) !== "ASTM-E57")
      throw new InputError('it is not E57, which begins with "ASTM-E57".');
    if (this.header.length < HEADER_BYTES) throw cutOff("it is shorter than an E57 header");
    checkPromise(this.field(16), "bytes", 1, source.size);
    this.pageBytes = this.field(40);
    if (this.pageBytes < 64 || this.pageBytes > 1 << 20) throw damaged("its page size is not valid");
  }

  xml(): Buffer {
    checkPromise(this.field(32), "bytes of XML", 1, this.source.size);
    checkLimit(this.field(32), LIMITS.documentBytes, "bytes of XML");
    return this.read(this.logicalOf(this.field(24)), this.field(32));
  }

  logicalOf(physical: number): number {
    return physical - CHECKSUM_BYTES * Math.floor(physical / this.pageBytes);
  }

  read(logical: number, length: number): Buffer {
    const { pageBytes, source } = this;
    const payload = pageBytes - CHECKSUM_BYTES;
    const [first, end] = [Math.floor(logical / payload), Math.ceil((logical + length) / payload)];
    if (end * pageBytes > source.size) throw damaged("it points past its own end");
    const pages = source.read(first * pageBytes, (end - first) * pageBytes);
    const joined = Buffer.allocUnsafe((end - first) * payload);
    for (let page = 0; page < end - first; page++) {
      const at = page * pageBytes;
      if (crc32c(pages, at, at + payload) !== pages.readUInt32BE(at + payload))
        throw damaged("a checksum does not match");
      pages.copy(joined, page * payload, at, at + payload);
    }
    return joined.subarray(logical - first * payload).subarray(0, length);
  }

  private field(at: number): number {
    return Number(this.header.readBigUInt64LE(at));
  }
}

/** One field's values: floats, or integers packed into as few bits as their range needs, least significant first. */
export class FieldStream {
  readonly bits: number;
  private readonly isFloat: boolean;
  private readonly minimum: bigint;
  private readonly lowest: number;
  private readonly scale: number;
  private readonly offset: number;
  private bytes: Buffer = Buffer.alloc(0);
  private bitAt = 0;

  constructor({ type, precision, minimum, maximum, scale, offset }: Record<string, string>) {
    this.isFloat = type === "Float";
    this.minimum = this.isFloat ? 0n : wholeNumber(minimum, -(2n ** 63n));
    const range = this.isFloat ? 0n : wholeNumber(maximum, 2n ** 63n - 1n) - this.minimum;
    this.bits = this.isFloat ? (precision === "single" ? 32 : 64) : range === 0n ? 0 : range.toString(2).length;
    this.lowest = Number(this.minimum);
    this.scale = Number(scale ?? 1);
    this.offset = Number(offset ?? 0);
    if (range < 0n || this.bits > 64 || !Number.isFinite(this.scale + this.offset))
      throw damaged("a field's range is not valid");
  }

  /** How many values have arrived in full. A constant takes no bits, so it is always ready. */
  get ready(): number {
    return this.bits === 0 ? Infinity : Math.floor((8 * this.bytes.length - this.bitAt) / this.bits);
  }

  feed(more: Buffer): void {
    this.bytes = Buffer.concat([this.bytes.subarray(Math.floor(this.bitAt / 8)), more]);
    this.bitAt %= 8;
  }

  next(): number {
    const { bytes, bits } = this;
    const first = Math.floor(this.bitAt / 8);
    const skipped = this.bitAt % 8;
    this.bitAt += bits;
    if (this.isFloat) return bits === 32 ? bytes.readFloatLE(first) : bytes.readDoubleLE(first);
    if (bits > 52) return this.wideInteger(first, skipped) * this.scale + this.offset;
    let raw = 0;
    for (let done = 0, at = first, skip = skipped, weight = 1; done < bits; at++, skip = 0) {
      const taken = Math.min(8 - skip, bits - done);
      raw += ((bytes[at]! >> skip) & ((1 << taken) - 1)) * weight;
      weight *= 1 << taken;
      done += taken;
    }
    return (raw + this.lowest) * this.scale + this.offset;
  }

  /** Too many bits for a double until the minimum is added. */
  private wideInteger(first: number, skipped: number): number {
    const packed = this.bytes.subarray(first, first + 9).reduceRight((sum, byte) => (sum << 8n) | BigInt(byte), 0n);
    return Number(BigInt.asUintN(this.bits, packed >> BigInt(skipped)) + this.minimum);
  }
}

function wholeNumber(text: string | undefined, fallback: bigint): bigint {
  if (text === undefined) return fallback;
  if (!/^\s*[+-]?\d{1,20}\s*$/.test(text)) throw damaged("a field's range is not valid");
  return BigInt(text);
}
