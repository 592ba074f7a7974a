// Where a point falls in a real photo, whose lens may be off centre and may distort.
import { type Axes, dot, RAD_PER_DEG, type Vec3 } from "../math/frames.ts";
import type { PhotoLens } from "../schema/photo.ts";

/** Of the tangent from the axis. No lens is followed beyond 72°. */
const [STEP, MOST_TANGENT] = [0.01, 3];

export class LensModel {
  /** Of a pinhole frustum that holds the whole picture. */
  readonly tanHalf: [wide: number, high: number];
  /** Past the picture's corners, the polynomial may fold points back into it. */
  private readonly mostSquared: number;
  private readonly terms: [k1: number, k2: number, p1: number, p2: number, k3: number];

  constructor(readonly lens: PhotoLens) {
    const { widthPx, heightPx, focalPx, centrePx = [0, 0], distortion = [] } = lens;
    const [k1 = 0, k2 = 0, p1 = 0, p2 = 0, k3 = 0] = distortion;
    this.terms = [k1, k2, p1, p2, k3];
    const [wide, high] = [widthPx, heightPx].map((sidePx, axis) => (sidePx / 2 + Math.abs(centrePx[axis]!)) / focalPx);
    const corner = Math.hypot(wide!, high!);
    let [tangent, leastFactor] = [0, 1];
    while (tangent * this.factorAt(tangent ** 2) < corner && tangent < MOST_TANGENT && this.slopeAt(tangent ** 2) > 0) {
      tangent += STEP;
      leastFactor = Math.min(leastFactor, this.factorAt(tangent ** 2));
    }
    this.mostSquared = tangent ** 2;
    this.tanHalf = [wide! / leastFactor, high! / leastFactor];
  }

  get fovDeg(): [number, number] {
    return this.tanHalf.map((tangent) => (2 * Math.atan(tangent)) / RAD_PER_DEG) as [number, number];
  }

  /**
   * For a sight line that leans `right` and `down` for each unit ahead: its place as shares of the picture's width and
   * height from the top left, and how large things are drawn there against the middle. Undefined outside the picture.
   */
  placeOf(right: number, down: number): { across: number; down: number; scale: number } | undefined {
    const squared = right * right + down * down;
    if (squared > this.mostSquared) return undefined;
    const { widthPx, heightPx, focalPx, centrePx = [0, 0] } = this.lens;
    const [, , p1, p2] = this.terms;
    const factor = this.factorAt(squared);
    const x = right * factor + 2 * p1 * right * down + p2 * (squared + 2 * right * right);
    const y = down * factor + 2 * p2 * right * down + p1 * (squared + 2 * down * down);
    const [across, downward] = [(focalPx * x + centrePx[0]) / widthPx, (focalPx * y + centrePx[1]) / heightPx];
    if (Math.abs(across) > 0.5 || Math.abs(downward) > 0.5) return undefined;
    return { across: across + 0.5, down: downward + 0.5, scale: Math.min(factor, this.slopeAt(squared)) };
  }

  /** The same for a point, given from the camera. */
  placeOfPoint({ forward, left, up }: Axes, toPointM: Vec3): ReturnType<LensModel["placeOf"]> {
    const depthM = dot(toPointM, forward);
    return depthM > 0 ? this.placeOf(-dot(toPointM, left) / depthM, -dot(toPointM, up) / depthM) : undefined;
  }

  private factorAt(squared: number): number {
    const { terms } = this;
    return 1 + squared * (terms[0] + squared * (terms[1] + squared * terms[4]));
  }

  private slopeAt(squared: number): number {
    const { terms } = this;
    return 1 + squared * (3 * terms[0] + squared * (5 * terms[1] + squared * 7 * terms[4]));
  }
}
