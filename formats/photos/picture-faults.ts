// Whether a picture is black, burnt out or blurred, from a small part of its data.
import type { Jpeg, ReadAt } from "./jpeg.ts";
import { type Coding, forEachBlock } from "./jpeg-blocks.ts";

/** Of the mean of a block of 8 by 8 pixels, from 0 to 255. */
const [BLACK, WHITE] = [16, 245];
/** A picture is of use if this share of it lies between the two. */
const LEAST_EXPOSED_SHARE = 0.05;
const [STRETCHES, STRETCH_BYTES] = [20, 6000];
/** So many bytes at the end of a whole scan may be zero. */
const LAST_BLOCK_ZEROS = 4;
/** The blocks with the strongest edges tell the blur, if enough of them change by this many levels in two pixels. */
const EDGES = { share: 0.1, least: 12, leastStep: 2.5 };
/** As the standard deviation of a Gaussian blur. A sharp photo has about 1. */
export const MOST_BLUR_PX = 2.7;

/** In a block at half size, what each of the first three frequencies adds to each of the three steps between its pixels. */
const STEPS = Float32Array.from({ length: 9 }, (_, at) => {
  const weightAt = (pixel: number): number => Math.cos(((2 * pixel + 1) * ((at % 3) + 1) * Math.PI) / 8) / 2;
  return weightAt(Math.floor(at / 3) + 1) - weightAt(Math.floor(at / 3));
});

/** Decodes the whole scan, so it is only for a file with no end marker. */
export function hasEveryBlock(read: ReadAt, { header, endByte, widthPx, heightPx }: Jpeg, coding: Coding): boolean {
  let missing = Math.ceil(widthPx / 8) * Math.ceil(heightPx / 8);
  const isOneScan = coding.blocks[0]!.ac !== undefined;
  if (!isOneScan) return false;
  const scan = read(header.length, endByte - header.length);
  // A copy that was broken off may have its full size, with zeros for the rest, and those decode as blocks.
  let length = scan.length;
  while (length > 0 && scan[length - 1] === 0) length--;
  return forEachBlock(scan.subarray(0, length + LAST_BLOCK_ZEROS), true, coding, () => --missing === 0);
}

export function exposureFaultOf(read: ReadAt, jpeg: Jpeg, coding: Coding): "black" | "burnt out" | undefined {
  const [startByte, scanBytes] = [jpeg.header.length, jpeg.endByte - jpeg.header.length];
  const wanted = (LEAST_EXPOSED_SHARE * jpeg.widthPx * jpeg.heightPx) / 64;
  let [dark, bright] = [0, 0];
  // Nearly every photo shows within its first rows that it is of use.
  for (const length of [0.06 * scanBytes, 0.4 * scanBytes, scanBytes]) {
    let exposed = 0;
    [dark, bright] = [0, 0];
    const isEnough = forEachBlock(read(startByte, Math.ceil(length)), true, coding, (mean) => {
      const level = 128 + mean / 8;
      if (level < BLACK) dark++;
      else if (level > WHITE) bright++;
      else exposed++;
      return exposed >= wanted;
    });
    if (isEnough) return undefined;
  }
  return dark > bright ? "black" : "burnt out";
}

/** The blocks that have an edge across one axis, by the mean squares of their first and second differences along it. */
class Edges {
  private readonly firsts: number[] = [];
  private readonly seconds: number[] = [];
  private blocks = 0;

  constructor(
    private readonly along: number,
    private readonly across: number,
  ) {}

  add(lowest: Float32Array): void {
    const { along, across } = this;
    let first = 0;
    let second = 0;
    // The transform is orthogonal, so the other axis can stay as coefficients.
    for (let line = 0; line < 4 * across; line += across) {
      const slope = lowest[line + along]!;
      const bend = lowest[line + 2 * along]!;
      const ripple = lowest[line + 3 * along]!;
      for (let step = 0, stepBefore = 0; step < 9; step += 3) {
        const rise = STEPS[step]! * slope + STEPS[step + 1]! * bend + STEPS[step + 2]! * ripple;
        first += rise * rise;
        if (step > 0) second += (rise - stepBefore) * (rise - stepBefore);
        stepBefore = rise;
      }
    }
    this.blocks++;
    if (first / 24 < EDGES.leastStep ** 2) return;
    this.firsts.push(first / 24);
    this.seconds.push(second / 16);
  }

  get blurPx(): number {
    const { firsts, seconds } = this;
    if (firsts.length < EDGES.least) return 0;
    const wanted = Math.min(firsts.length, Math.max(EDGES.least, Math.floor(EDGES.share * this.blocks)));
    const weakest = Float64Array.from(firsts).sort().at(-wanted)!;
    const sumOf = (values: number[]): number =>
      values.reduce((sum, value, at) => (firsts[at]! >= weakest ? sum + value : sum), 0);
    // On an edge with a Gaussian blur of σ, the ratio of the two is 2σ², here in pixels of twice the size.
    return 2 * Math.sqrt(sumOf(firsts) / sumOf(seconds) / 2);
  }
}

/** That of the worse of the picture's two directions; 0 where it has no edge to tell by. */
export function blurPxOf(read: ReadAt, jpeg: Jpeg, coding: Coding): number {
  const [startByte, scanBytes] = [jpeg.header.length, jpeg.endByte - jpeg.header.length];
  const [level, upright] = [new Edges(1, 4), new Edges(4, 1)];
  const stretches = scanBytes > STRETCHES * STRETCH_BYTES ? STRETCHES : 1;
  // Evenly by bytes, which favours the parts that have detail.
  for (let stretch = 0; stretch < stretches; stretch++) {
    const fromByte = stretches > 1 ? Math.floor(((stretch + 0.5) * (scanBytes - STRETCH_BYTES)) / stretches) : 0;
    const bytes = read(startByte + fromByte, stretches > 1 ? STRETCH_BYTES : scanBytes);
    forEachBlock(bytes, fromByte === 0, coding, (_, lowest) => {
      level.add(lowest);
      upright.add(lowest);
      return false;
    });
  }
  return Math.max(level.blurPx, upright.blurPx);
}
