import type { Vec3 } from "./frames.ts";

export const DEFAULT_SEED = 1;

/** A seeded stream of numbers, even in [0, 1). */
export type Random = () => number;

function scramble(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), 0x21f0aaad);
  bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
  return (bits ^ (bits >>> 15)) >>> 0;
}

/** A seed for one purpose, so that drawing more numbers for one never shifts another's. */
export function deriveSeed(seed: number, ...purpose: (string | number)[]): number {
  let state = scramble(seed + 0x9e3779b9);
  for (const character of purpose.join("/")) state = scramble(state + character.charCodeAt(0));
  return state;
}

/** SplitMix32. */
export function createRandom(seed: number): Random {
  let state = scramble(seed) | 0;
  return () => {
    state = (state + 0x9e3779b9) | 0;
    return scramble(state) / 2 ** 32;
  };
}

/** A standard normal deviate, by Box and Muller. */
export function gaussian(random: Random): number {
  return Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
}

/** Three independent normal deviates. */
export const gaussianVec = (random: Random, deviation: number): Vec3 => [
  deviation * gaussian(random),
  deviation * gaussian(random),
  deviation * gaussian(random),
];
