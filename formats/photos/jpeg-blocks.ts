// The brightness blocks of any stretch of a JPEG's scan, as cosine coefficients.
//
// A library must decode a scan from its start, which for a large photo takes longer than all the rest of its grading.
// Huffman codes fall into step by themselves within some blocks, so a few stretches from the middle can stand for it.
import { isFrame, type Jpeg, MARKER } from "./jpeg.ts";

interface BlockCodes {
  /** By `codeOf`: the code's length in the high byte, and its symbol in the low one. */
  dc: Uint16Array;
  /** Absent in a progressive file, whose first scan has only each block's mean. */
  ac: Uint16Array | undefined;
  isBrightness: boolean;
}

export interface Coding {
  /** Those of one unit, in their order. */
  blocks: BlockCodes[];
  /** In zigzag order. */
  quantisers: Int32Array;
}

/** Given the mean's coefficient and the 4 by 4 lowest ones, by rows. Returns true to stop. */
export type BlockVisitor = (mean: number, lowest: Float32Array) => boolean | undefined;

/** For the first places in zigzag order, the index among the 4 by 4 lowest coefficients, or -1. */
const LOWEST_OF_ZIGZAG = [0, 1, 4, 8, 5, 2, 3, 6, 9, 12, -1, 13, 10, 7, -1, -1, -1, 11, 14, -1, -1, -1, -1, -1, 15];

/** Most codes are this short, and a table of them stays in the processor's cache. */
const SHORT_BITS = 9;
/** The codes of up to 16 bits come first, and then the short ones once more. */
const SHORT_AT = 1 << 16;

function lookupOf(counts: Buffer, symbols: Buffer): Uint16Array {
  const lookup = new Uint16Array(SHORT_AT + (1 << SHORT_BITS));
  for (let length = 1, at = 0, symbol = 0; length <= 16; length++) {
    for (let code = 0; code < counts[length - 1]! && at < SHORT_AT; code++, at += 1 << (16 - length)) {
      const [start, width] =
        length > SHORT_BITS ? [at, 16 - length] : [SHORT_AT + (at >> (16 - SHORT_BITS)), SHORT_BITS - length];
      lookup.fill((length << 8) | symbols[symbol++]!, start, start + (1 << width));
    }
  }
  return lookup;
}

const codeOf = (lookup: Uint16Array, bits: number): number =>
  lookup[SHORT_AT + (bits >> (16 - SHORT_BITS))] || lookup[bits]!;

/** The next 16 bits. */
const peek = (bytes: Uint8Array, bit: number): number =>
  (((bytes[bit >> 3]! << 16) | (bytes[(bit >> 3) + 1]! << 8) | bytes[(bit >> 3) + 2]!) >> (8 - (bit & 7))) & 0xffff;

function valueAt(bytes: Uint8Array, bit: number, size: number): number {
  const bits = peek(bytes, bit) >> (16 - size);
  return bits >> (size - 1) ? bits : bits + 1 - (1 << size);
}

function tablesOf({ segments }: Jpeg) {
  const [lookups, quantisers] = [new Map<number, Uint16Array>(), new Map<number, number[]>()];
  for (const { marker, data } of segments) {
    for (let at = 0; marker === MARKER.huffman && at + 17 <= data.length; ) {
      const counts = data.subarray(at + 1, at + 17);
      lookups.set(data[at]!, lookupOf(counts, data.subarray(at + 17)));
      at += 17 + counts.reduce((sum, count) => sum + count, 0);
    }
    for (let at = 0; marker === MARKER.quantisers && at + 65 <= data.length; at += data[at]! > 15 ? 129 : 65) {
      const isWide = data[at]! > 15;
      const stepAt = (index: number): number =>
        isWide ? 256 * data[at + 1 + 2 * index]! + data[at + 2 + 2 * index]! : data[at + 1 + index]!;
      quantisers.set(
        data[at]! & 15,
        Array.from({ length: 64 }, (_, index) => stepAt(index)),
      );
    }
  }
  return { lookups, quantisers };
}

/** Undefined for the rare kinds of JPEG that cameras do not write. */
export function codingOf(jpeg: Jpeg): Coding | undefined {
  const [{ marker, data: frame }, scan] = [jpeg.segments.find(isFrame)!, jpeg.segments.at(-1)!.data];
  const { lookups, quantisers } = tablesOf(jpeg);
  const steps = quantisers.get(frame[8]!);
  if (marker > MARKER.progressive || frame[0] !== 8 || frame[5]! > 3 || scan[1] !== frame[6] || !steps)
    return undefined;
  const blocks: BlockCodes[] = [];
  for (let component = 0; component < scan[0]!; component++) {
    const [sampling, tables] = [frame[7 + 3 * component] ?? 0, scan[2 + 2 * component] ?? 0];
    const [dc, ac] = [lookups.get(tables >> 4), lookups.get(16 | (tables & 15))];
    if (!dc || (!ac && marker !== MARKER.progressive)) return undefined;
    const codes = { dc, ac: marker === MARKER.progressive ? undefined : ac, isBrightness: component === 0 };
    blocks.push(...Array<BlockCodes>(scan[0] === 1 ? 1 : (sampling >> 4) * (sampling & 15)).fill(codes));
  }
  return blocks.length > 0
    ? { blocks, quantisers: Int32Array.from(steps.with(0, steps[0]! << (scan.at(-1)! & 15))) }
    : undefined;
}

/** No block is longer, so a decoder that overruns the last one reads no further. */
const SPARE_BYTES = 300;

/** The scan less its stuffed bytes, and where each run between restart markers ends. Any other marker ends the scan. */
function unstuffed(bytes: Buffer): { plain: Uint8Array; ends: number[] } {
  const plain = new Uint8Array(bytes.length + SPARE_BYTES);
  const ends: number[] = [];
  let length = 0;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at]!;
    const next = byte === 0xff && at + 1 < bytes.length ? bytes[++at]! : 0;
    if (next === 0) plain[length++] = byte;
    else if (next === 0xff) at--;
    else if (next >> 3 === 0x1a) ends.push(length);
    else break;
  }
  return { plain, ends: [...ends, length] };
}

const lowest = new Float32Array(16);

function decodeRun(
  plain: Uint8Array,
  [start, end]: [number, number],
  coding: Coding,
  skipped: number,
  visit: BlockVisitor,
): boolean {
  const { blocks, quantisers } = coding;
  const endBit = 8 * end;
  for (let bit = 8 * start, block = 0, mean = 0; bit < endBit; block++) {
    const { dc, ac, isBrightness } = blocks[block % blocks.length]!;
    const first = codeOf(dc, peek(plain, bit));
    // Bits that are no code occur only while out of step, and in the padding at the end.
    bit += first >> 8 || 16;
    if (isBrightness && first & 15) mean += quantisers[0]! * valueAt(plain, bit, first & 15);
    bit += first & 15;
    const kept = isBrightness ? LOWEST_OF_ZIGZAG.length : 0;
    for (let place = 0; place < 16; place++) lowest[place] = 0;
    for (let index = 1; ac !== undefined && index < 64; index++) {
      const code = codeOf(ac, peek(plain, bit));
      const size = code & 15;
      bit += code >> 8 || 1;
      if ((code & 255) === 0) break;
      index += (code >> 4) & 15;
      if (index < kept && size > 0 && LOWEST_OF_ZIGZAG[index]! >= 0)
        lowest[LOWEST_OF_ZIGZAG[index]!] = quantisers[index]! * valueAt(plain, bit, size);
      bit += size;
    }
    if (isBrightness && block >= skipped && bit <= endBit && visit(mean, lowest)) return true;
  }
  return false;
}

/** By then a decoder that began anywhere is in step. */
const BLOCKS_OUT_OF_STEP = 36;

/** Unless `bytes` begin at the scan's start, the means are meaningless. Returns whether the visitor stopped it. */
export function forEachBlock(bytes: Buffer, isStart: boolean, coding: Coding, visit: BlockVisitor): boolean {
  const { plain, ends } = unstuffed(bytes);
  return ends.some((end, run) =>
    decodeRun(plain, [ends[run - 1] ?? 0, end], coding, isStart || run > 0 ? 0 : BLOCKS_OUT_OF_STEP, visit),
  );
}
