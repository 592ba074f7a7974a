// The brightness blocks of any stretch of a JPEG's scan, as cosine coefficients.
//
// A library must decode a scan from its start, which for a large photo takes longer than all the rest of its grading.
// Huffman codes fall into step by themselves within some blocks, so a few stretches from the middle can stand for it.
import { isFrame, type Jpeg, MARKER } from "./jpeg.ts";

interface BlockCodes {
  /** For the next 16 bits: the code's length in the high byte, and its symbol in the low one. */
  dc: Uint16Array;
  /** Absent in a progressive file, whose first scan has only each block's mean. */
  ac: Uint16Array | undefined;
  isBrightness: boolean;
}

export interface Coding {
  /** Those of one unit, in their order. */
  blocks: BlockCodes[];
  /** In zigzag order. */
  quantisers: number[];
}

/** Given the mean's coefficient and the 4 by 4 lowest ones, by rows. Returns true to stop. */
export type BlockVisitor = (mean: number, lowest: Float32Array) => boolean | undefined;

/** For the first places in zigzag order, the index among the 4 by 4 lowest coefficients, or -1. */
const LOWEST_OF_ZIGZAG = [0, 1, 4, 8, 5, 2, 3, 6, 9, 12, -1, 13, 10, 7, -1, -1, -1, 11, 14, -1, -1, -1, -1, -1, 15];

function lookupOf(counts: Buffer, symbols: Buffer): Uint16Array {
  const lookup = new Uint16Array(1 << 16);
  for (let length = 1, at = 0, symbol = 0; length <= 16; length++) {
    for (let code = 0; code < counts[length - 1]!; code++, at += 1 << (16 - length)) {
      lookup.fill((length << 8) | symbols[symbol++]!, at, at + (1 << (16 - length)));
    }
  }
  return lookup;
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
  return blocks.length > 0 ? { blocks, quantisers: steps.with(0, steps[0]! << (scan.at(-1)! & 15)) } : undefined;
}

/** The runs between restart markers, with the stuffed bytes taken out. Any other marker ends the scan. */
function* runsOf(bytes: Buffer): Generator<Buffer> {
  const plain = Buffer.allocUnsafe(bytes.length);
  let [start, length] = [0, 0];
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at]!;
    const next = byte === 0xff ? (bytes[++at] ?? 0) : 0;
    if (next === 0) plain[length++] = byte;
    else if (next === 0xff) at--;
    else if (next >> 3 === 0x1a) {
      yield plain.subarray(start, length);
      start = length;
    } else break;
  }
  yield plain.subarray(start, length);
}

function decodeRun(run: Buffer, { blocks, quantisers }: Coding, skipped: number, visit: BlockVisitor): boolean {
  const lowest = new Float32Array(16);
  const endBit = 8 * run.length;
  const peek = (bit: number): number => {
    const at = bit >> 3;
    return (
      ((((run[at] ?? 255) << 16) | ((run[at + 1] ?? 255) << 8) | (run[at + 2] ?? 255)) >> (8 - (bit & 7))) & 0xffff
    );
  };
  const valueAt = (bit: number, size: number): number => {
    const bits = peek(bit) >> (16 - size);
    return bits >> (size - 1) ? bits : bits + 1 - (1 << size);
  };
  for (let bit = 0, block = 0, mean = 0; bit < endBit; block++) {
    const { dc, ac, isBrightness } = blocks[block % blocks.length]!;
    const first = dc[peek(bit)]!;
    // Bits that are no code occur only while out of step, and in the padding at the end.
    bit += first >> 8 || 16;
    if (isBrightness && first & 15) mean += quantisers[0]! * valueAt(bit, first & 15);
    bit += first & 15;
    if (isBrightness) lowest.fill(0);
    for (let index = 1; ac && index < 64; index++) {
      const code = ac[peek(bit)]!;
      bit += code >> 8 || 1;
      if ((code & 255) === 0) break;
      index += (code >> 4) & 15;
      const place = isBrightness && code & 15 && index < LOWEST_OF_ZIGZAG.length ? LOWEST_OF_ZIGZAG[index]! : -1;
      if (place >= 0) lowest[place] = quantisers[index]! * valueAt(bit, code & 15);
      bit += code & 15;
    }
    if (isBrightness && block >= skipped && bit <= endBit && visit(mean, lowest)) return true;
  }
  return false;
}

/** By then a decoder that began anywhere is in step. */
const BLOCKS_OUT_OF_STEP = 36;

/** Unless `bytes` begin at the scan's start, the means are meaningless. Returns whether the visitor stopped it. */
export function forEachBlock(bytes: Buffer, isStart: boolean, coding: Coding, visit: BlockVisitor): boolean {
  let skipped = isStart ? 0 : BLOCKS_OUT_OF_STEP;
  for (const run of runsOf(bytes)) {
    if (decodeRun(run, coding, skipped, visit)) return true;
    skipped = 0;
  }
  return false;
}
