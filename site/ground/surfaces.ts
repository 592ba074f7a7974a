// Triangles and discs alike, as the ground finder reads them.
import { DISC_STRIDE, type Geometry, TRIANGLE_STRIDE } from "../../core/scene/geometry.ts";

/** What a primitive is. Water is land that cannot be stood on; noise is an obstacle that shapes nothing. */
export const Label = { unknown: 0, land: 1, water: 2, vegetation: 3, structure: 4, foundation: 5, noise: 6 } as const;

export const isLand = (label: number): boolean => label === Label.land || label === Label.water;

export class Surfaces {
  readonly triangles: Float32Array;
  readonly discs: Float32Array;
  readonly triangleCount: number;
  readonly count: number;
  readonly areasM2: Float32Array;
  /** Unit normals that do not point down. */
  readonly normals: Float32Array;
  /** The usual distance between a cloud's points; 0 without one. */
  readonly spacingM: number;

  constructor(
    { triangles, discs, discAreasM2 }: Pick<Geometry, "triangles" | "discs" | "discAreasM2">,
    /** For each primitive, the `Label` that its file gives it. */
    readonly stated: Uint8Array,
    /** For each disc, 1 where it has the colour of leaves. */
    readonly green: Uint8Array,
  ) {
    [this.triangles, this.discs] = [triangles, discs];
    this.triangleCount = triangles.length / TRIANGLE_STRIDE;
    this.count = this.triangleCount + discAreasM2.length;
    this.areasM2 = new Float32Array(this.count);
    this.areasM2.set(discAreasM2, this.triangleCount);
    this.normals = new Float32Array(3 * this.count);
    for (let triangle = 0; triangle < this.triangleCount; triangle++) this.measureTriangle(triangle);
    for (let disc = 0, at = 3; disc < discAreasM2.length; disc++, at += DISC_STRIDE) {
      this.setNormal(this.triangleCount + disc, discs[at]!, discs[at + 1]!, discs[at + 2]!);
    }
    const areasM2 = discAreasM2.filter((areaM2, disc) => areaM2 > 0 && disc % 7 === 0).sort();
    this.spacingM = Math.sqrt(areasM2[areasM2.length >> 1] ?? 0);
  }

  /** Strays, wires and what a file calls noise say nothing of the ground. */
  counts(primitive: number): boolean {
    return this.areasM2[primitive]! > 0 && this.stated[primitive] !== Label.noise;
  }

  /** The cosine of the slope. */
  uprightness(primitive: number): number {
    return this.normals[3 * primitive + 2]!;
  }

  centre(primitive: number, axis: number): number {
    if (primitive >= this.triangleCount) return this.discs[DISC_STRIDE * (primitive - this.triangleCount) + axis]!;
    const at = TRIANGLE_STRIDE * primitive + axis;
    return (this.triangles[at]! + this.triangles[at + 3]! + this.triangles[at + 6]!) / 3;
  }

  private measureTriangle(triangle: number): void {
    const { triangles } = this;
    const at = TRIANGLE_STRIDE * triangle;
    const abX = triangles[at + 3]! - triangles[at]!;
    const abY = triangles[at + 4]! - triangles[at + 1]!;
    const abZ = triangles[at + 5]! - triangles[at + 2]!;
    const acX = triangles[at + 6]! - triangles[at]!;
    const acY = triangles[at + 7]! - triangles[at + 1]!;
    const acZ = triangles[at + 8]! - triangles[at + 2]!;
    const x = abY * acZ - abZ * acY;
    const y = abZ * acX - abX * acZ;
    const z = abX * acY - abY * acX;
    const length = Math.sqrt(x * x + y * y + z * z);
    this.areasM2[triangle] = length / 2;
    if (length > 0) this.setNormal(triangle, x / length, y / length, z / length);
  }

  private setNormal(primitive: number, x: number, y: number, z: number): void {
    const sign = z < 0 ? -1 : 1;
    this.normals[3 * primitive] = sign * x;
    this.normals[3 * primitive + 1] = sign * y;
    this.normals[3 * primitive + 2] = sign * z;
  }
}
