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

/** The inverse cosine transform to half size: the weight of each of four coefficients in each of four pixels. */
const BASIS = Float32Array.from({ length: 16 }, (_, at) => {
  const [pixel, frequency] = [at >> 2, at & 3];
  return (frequency === 0 ? Math.SQRT1_2 : Math.cos(((2 * pixel + 1) * frequency * Math.PI) / 8)) / 2;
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
  for (const length of [0.08 * scanBytes, 0.4 * scanBytes, scanBytes]) {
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

/** The mean squares of the first and second differences along one axis of a block at half size. */
function differencesOf(lowest: Float32Array, along: number, across: number): [first: number, second: number] {
  let [first, second] = [0, 0];
  // The transform is orthogonal, so the other axis can stay as coefficients.
  for (let line = 0; line < 4 * across; line += across) {
    let [before, stepBefore] = [0, 0];
    for (let pixel = 0; pixel < 4; pixel++) {
      let level = 0;
      for (let frequency = 1; frequency < 4; frequency++)
        level += BASIS[4 * pixel + frequency]! * lowest[line + frequency * along]!;
      if (pixel > 0) first += (level - before) ** 2;
      if (pixel > 1) second += (level - before - stepBefore) ** 2;
      [before, stepBefore] = [level, level - before];
    }
  }
  return [first / 24, second / 16];
}

function blurAlongPx(differences: [number, number][]): number {
  const strongest = differences
    .filter(([first]) => first >= EDGES.leastStep ** 2)
    .sort(([a], [b]) => b - a)
    .slice(0, Math.max(EDGES.least, EDGES.share * differences.length));
  if (strongest.length < EDGES.least) return 0;
  const [first, second] = [0, 1].map((order) => strongest.reduce((sum, each) => sum + each[order]!, 0));
  // On an edge with a Gaussian blur of σ, the ratio of the two is 2σ², here in pixels of twice the size.
  return 2 * Math.sqrt(first! / second! / 2);
}

/** That of the worse of the picture's two directions; 0 where it has no edge to tell by. */
export function blurPxOf(read: ReadAt, jpeg: Jpeg, coding: Coding): number {
  const [startByte, scanBytes] = [jpeg.header.length, jpeg.endByte - jpeg.header.length];
  const [level, upright]: [[number, number][], [number, number][]] = [[], []];
  const stretches = scanBytes > STRETCHES * STRETCH_BYTES ? STRETCHES : 1;
  // Evenly by bytes, which favours the parts that have detail.
  for (let stretch = 0; stretch < stretches; stretch++) {
    const fromByte = stretches > 1 ? Math.floor(((stretch + 0.5) * (scanBytes - STRETCH_BYTES)) / stretches) : 0;
    const bytes = read(startByte + fromByte, stretches > 1 ? STRETCH_BYTES : scanBytes);
    forEachBlock(bytes, fromByte === 0, coding, (_, lowest) => {
      level.push(differencesOf(lowest, 1, 4));
      upright.push(differencesOf(lowest, 4, 1));
      return false;
    });
  }
  return Math.max(blurAlongPx(level), blurAlongPx(upright));
}
