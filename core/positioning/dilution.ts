// How the geometry of the satellites in view multiplies the error of a range: the dilution of precision (DOP).
import type { Vec3 } from "../math/frames.ts";
import { CONSTELLATIONS } from "../schema/scenario/positioning.ts";

/** A symmetric matrix: xx, yy, zz, xy, xz, yz. */
export type Covariance = [number, number, number, number, number, number];

/** The variance along the level direction in which it is greatest. */
export const levelVariance = (matrix: Covariance): number =>
  (matrix[0] + matrix[1]) / 2 + Math.sqrt(((matrix[0] - matrix[1]) / 2) ** 2 + matrix[3] ** 2);

/** Gives three independent unit deviates the covariance, by its Cholesky factor. */
export function correlated([xx, yy, zz, xy, xz, yz]: Covariance, [first, second, third]: Vec3): Vec3 {
  const x = Math.sqrt(xx);
  const [yByFirst, zByFirst] = [xy / x || 0, xz / x || 0];
  const y = Math.sqrt(Math.max(0, yy - yByFirst ** 2));
  const zBySecond = y > 0 ? (yz - yByFirst * zByFirst) / y : 0;
  const z = Math.sqrt(Math.max(0, zz - zByFirst ** 2 - zBySecond ** 2));
  return [x * first, yByFirst * first + y * second, zByFirst * first + zBySecond * second + z * third];
}

/** The dilution for one set of satellites after another. It allocates nothing, since a plan asks for millions. */
export class Dilution {
  satellites = 0;
  /** The satellites less the constellations in use, since each of those costs one for its clock. */
  spare = 0;
  /** Infinite where the satellites give no position. */
  pdop = Infinity;
  /** The position's covariance for ranges of unit variance. */
  readonly cofactor: Covariance = [0, 0, 0, 0, 0, 0];
  /** For each constellation: the sum of its directions, and their number. */
  private readonly sums = new Float64Array(4 * CONSTELLATIONS.length);

  /** `rows` holds each satellite's direction and constellation; of those from `first` to `end`, `seen` marks the ones in view. */
  solve(rows: Float64Array, seen: Uint8Array, first = 0, end = rows.length / 4): this {
    const { sums, cofactor } = this;
    sums.fill(0);
    let [xx, yy, zz, xy, xz, yz] = [0, 0, 0, 0, 0, 0];
    for (let row = first; row < end; row++) {
      if (seen[row] === 0) continue;
      const x = rows[4 * row]!;
      const y = rows[4 * row + 1]!;
      const z = rows[4 * row + 2]!;
      const at = 4 * (rows[4 * row + 3]! | 0);
      xx += x * x;
      yy += y * y;
      zz += z * z;
      xy += x * y;
      xz += x * z;
      yz += y * z;
      sums[at]! += x;
      sums[at + 1]! += y;
      sums[at + 2]! += z;
      sums[at + 3]!++;
    }
    this.satellites = this.spare = 0;
    // Solving for a constellation's clock is the same as taking the mean off its directions.
    for (let at = 0; at < sums.length; at += 4) {
      const count = sums[at + 3]!;
      if (count === 0) continue;
      const x = sums[at]!;
      const y = sums[at + 1]!;
      const z = sums[at + 2]!;
      const share = 1 / count;
      xx -= x * x * share;
      yy -= y * y * share;
      zz -= z * z * share;
      xy -= x * y * share;
      xz -= x * z * share;
      yz -= y * z * share;
      this.satellites += count;
      this.spare += count - 1;
    }
    const determinant = xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * xz) + xz * (xy * yz - yy * xz);
    const inverse = 1 / determinant;
    cofactor[0] = (yy * zz - yz * yz) * inverse;
    cofactor[1] = (xx * zz - xz * xz) * inverse;
    cofactor[2] = (xx * yy - xy * xy) * inverse;
    cofactor[3] = (xz * yz - xy * zz) * inverse;
    cofactor[4] = (xy * yz - xz * yy) * inverse;
    cofactor[5] = (xy * xz - xx * yz) * inverse;
    this.pdop = this.spare >= 3 && determinant > 1e-12 ? Math.sqrt(cofactor[0] + cofactor[1] + cofactor[2]) : Infinity;
    return this;
  }
}
