// A solid texture that never repeats, in which a photogrammetry program finds features at every scale.
import { clamp, type Vec3 } from "../../math/frames.ts";

const COARSEST_M = 2;
/** Finer detail would differ from one photo to the next. */
const LEAST_PIXELS = 2;
const CONTRAST = 0.42;

function cornerValue(x: number, y: number, z: number): number {
  let hash = Math.imul(x, 0x9e3779b1) ^ Math.imul(y, 0x85ebca77) ^ Math.imul(z, 0xc2b2ae3d);
  hash = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d);
  return Math.imul(hash ^ (hash >>> 13), 0x297a2d39) / 2 ** 32;
}

const eased = (share: number): number => share * share * (3 - 2 * share);

/** Value noise from -0.5 to 0.5, on cells of size 1. */
function noiseAt(x: number, y: number, z: number): number {
  const [cellX, cellY, cellZ] = [Math.floor(x), Math.floor(y), Math.floor(z)];
  const [alongX, alongY, alongZ] = [eased(x - cellX), eased(y - cellY), eased(z - cellZ)];
  let sum = 0;
  for (let corner = 0; corner < 8; corner++) {
    const weight =
      (corner & 1 ? alongX : 1 - alongX) * (corner & 2 ? alongY : 1 - alongY) * (corner & 4 ? alongZ : 1 - alongZ);
    sum += weight * cornerValue(cellX + (corner & 1), cellY + ((corner >> 1) & 1), cellZ + (corner >> 2));
  }
  return sum;
}

/** The lightness of a point, from 0 to 1, in a pixel that spans `pixelM`. */
export function mottleAt([x, y, z]: Vec3, pixelM: number): number {
  let lightness = 0.5;
  for (let sizeM = COARSEST_M, octave = 0; sizeM > LEAST_PIXELS * pixelM && octave < 12; sizeM /= 2.1, octave++) {
    const fade = Math.min(1, sizeM / (LEAST_PIXELS * pixelM) - 1);
    // Each octave is shifted, so that no wall lies on the cells' faces in all of them.
    const shift = 17.37 * octave;
    lightness += CONTRAST * fade * noiseAt(x / sizeM + shift, y / sizeM + shift, z / sizeM + shift);
  }
  return clamp(lightness, 0, 1);
}
