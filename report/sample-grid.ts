// Finds the samples near a point. The viewer shares this file, so it imports only types.
import type { Vec3 } from "../core/math/frames.ts";
import type { Samples } from "../core/scene/samples.ts";

type GridSamples = Pick<Samples, "localM" | "normals" | "areaEachM2">;

/** In sample spacings. Samples lie farther apart along a thin bar than on a plate, so a second search reaches out. */
const CELL_SIZE = 2;
const REACHES = [1, 4];

/** A hashed grid over samples, in their local coordinates. */
export class SampleGrid {
  readonly spacingM: number;
  private readonly localM: Float32Array;
  private readonly normals: Float32Array;
  private readonly cellsPerM: number;
  private readonly mask: number;
  /** Each bucket is a chain: its first sample, and after each sample the next, or -1. */
  private readonly firsts: Int32Array;
  private readonly nexts: Int32Array;
  private found = new Int32Array(256);

  constructor({ localM, normals, areaEachM2 }: GridSamples) {
    const count = localM.length / 3;
    this.localM = localM;
    this.normals = normals;
    this.spacingM = Math.sqrt(areaEachM2);
    this.cellsPerM = 1 / (CELL_SIZE * this.spacingM);
    this.mask = 2 ** Math.ceil(Math.log2(2 * count + 1)) - 1;
    this.firsts = new Int32Array(this.mask + 1).fill(-1);
    this.nexts = new Int32Array(count);
    for (let sample = 0, at = 0; sample < count; sample++, at += 3) {
      const bucket = this.bucketOf(
        this.cellOf(localM[at]!),
        this.cellOf(localM[at + 1]!),
        this.cellOf(localM[at + 2]!),
      );
      this.nexts[sample] = this.firsts[bucket]!;
      this.firsts[bucket] = sample;
    }
  }

  /** The samples within a distance of a point; one may come twice. The result is valid until the next query. */
  within(pointM: Vec3, radiusM: number): Int32Array {
    const count = this.gather(pointM, radiusM);
    return this.found.subarray(0, count);
  }

  /**
   * The sample that stands for a point of the surface, or -1. On a mesh, one in the same plane is preferred, so that the
   * two faces of a thin plate keep their own colours. A cloud is too rough for that, and gives no normal.
   */
  nearest(pointM: Vec3, normal?: Vec3): number {
    let best = -1;
    for (const reach of REACHES) {
      const reachM = reach * this.spacingM;
      let bestM2 = Infinity;
      for (let index = this.gather(pointM, reachM) - 1; index >= 0; index--) {
        const sample = this.found[index]!;
        const costM2 = this.costM2(3 * sample, pointM, normal);
        if (costM2 >= bestM2) continue;
        best = sample;
        bestM2 = costM2;
      }
      if (bestM2 <= 2 * reachM * reachM) break;
    }
    return best;
  }

  private costM2(at: number, pointM: Vec3, normal: Vec3 | undefined): number {
    const { localM, normals } = this;
    const x = localM[at]! - pointM[0];
    const y = localM[at + 1]! - pointM[1];
    const z = localM[at + 2]! - pointM[2];
    if (!normal) return x * x + y * y + z * z;
    const offPlaneM = x * normal[0] + y * normal[1] + z * normal[2];
    const turned = 1 - (normals[at]! * normal[0] + normals[at + 1]! * normal[1] + normals[at + 2]! * normal[2]);
    return x * x + y * y + z * z + 100 * offPlaneM * offPlaneM + 2 * turned * this.spacingM * this.spacingM;
  }

  private gather(pointM: Vec3, radiusM: number): number {
    const { localM, nexts } = this;
    const x = pointM[0];
    const y = pointM[1];
    const z = pointM[2];
    let count = 0;
    for (let i = this.cellOf(x - radiusM), lastI = this.cellOf(x + radiusM); i <= lastI; i++) {
      for (let j = this.cellOf(y - radiusM), lastJ = this.cellOf(y + radiusM); j <= lastJ; j++) {
        for (let k = this.cellOf(z - radiusM), lastK = this.cellOf(z + radiusM); k <= lastK; k++) {
          for (let sample = this.firsts[this.bucketOf(i, j, k)]!; sample >= 0; sample = nexts[sample]!) {
            const at = 3 * sample;
            const apartM2 = (localM[at]! - x) ** 2 + (localM[at + 1]! - y) ** 2 + (localM[at + 2]! - z) ** 2;
            if (apartM2 > radiusM * radiusM) continue;
            if (count === this.found.length) this.found = Int32Array.from([...this.found, ...this.found]);
            this.found[count++] = sample;
          }
        }
      }
    }
    return count;
  }

  private cellOf(alongM: number): number {
    return Math.floor(alongM * this.cellsPerM) | 0;
  }

  private bucketOf(i: number, j: number, k: number): number {
    return (Math.imul(i, 73856093) + Math.imul(j, 19349663) + k) & this.mask;
  }
}
