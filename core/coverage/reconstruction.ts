// Whether photos will yield a 3D model: the reconstructability h of Smith, Moehrle, Goesele and Heidrich (2018).
// It sums, over every pair of views of a point, a weight for their parallax, their nearness and their incidence.
import { RAD_PER_DEG, type Vec3 } from "../math/frames.ts";
import type { Samples } from "../scene/samples.ts";
import type { Shot } from "../schema/flight.ts";
import { type Camera, sensorOf } from "../schema/scenario/aircraft.ts";
import type { Inspection } from "../schema/scenario/inspection.ts";
import type { GradingSamples } from "./grading-samples.ts";
import { cameraOf, PhotoSight } from "./photo-sight.ts";
import { type Frustum, frustumOf } from "./sight.ts";

/** The literature takes this as enough for a model. */
export const ENOUGH_H = 1.3;
const STEEPEST_DEG = 85;
/** A point with this many views is far beyond any doubt, and each further one would cost more than the last. */
const MOST_VIEWS = 64;

/** The paper's d_max. */
export const matchingRangeM = ({ rangeM }: Inspection): number => 2 * rangeM[1];

/** The limits within which a photo helps to place a point, which are wider than those within which it covers it. */
export function matchingFrustumOf(camera: Camera, inspection: Inspection, motion?: Shot["motion"]): Frustum {
  const wider = { rangeM: [0, matchingRangeM(inspection)] as [number, number], maxIncidenceDeg: STEEPEST_DEG };
  return frustumOf(camera, { ...inspection, ...wider, resolutionMmPerPx: undefined }, motion);
}

/** The weight of an angle between two sight lines, by their chord; it is next to nothing beyond 90°. */
const STEPS_PER_CHORD = 1024;
const PARALLAX_WEIGHTS = new Float32Array(2 * STEPS_PER_CHORD + 1).map((_, step) => {
  const angleRad = 2 * Math.asin(Math.min(1, (step + 0.5) / STEPS_PER_CHORD / 2));
  const logistic = (slope: number, middleDeg: number) =>
    1 / (1 + Math.exp(-slope * (angleRad - middleDeg * RAD_PER_DEG)));
  return logistic(32, 11.25) * (1 - logistic(8, 45));
});

/** A view is the unit vector to the eye, its nearness, the cosine of its incidence, and the next view of its sample. */
const VIEW_WORDS = 6;
const NONE = -1;

/** The h of every sample, as views are added and removed. */
export class Reconstructability {
  readonly h: Float32Array;
  private readonly firstViews: Int32Array;
  private readonly counts: Uint16Array;
  private floats = new Float32Array(VIEW_WORDS * 4096);
  private ints = new Int32Array(this.floats.buffer);
  /** The view at hand is written here, at the start, so that it can be compared like any other. */
  private used = VIEW_WORDS;
  private unused = NONE;

  constructor(
    private readonly samples: Samples,
    private readonly rangeM: number,
  ) {
    this.h = new Float32Array(samples.count);
    this.firstViews = new Int32Array(samples.count).fill(NONE);
    this.counts = new Uint16Array(samples.count);
  }

  reset(): void {
    this.h.fill(0);
    this.firstViews.fill(NONE);
    this.counts.fill(0);
    [this.used, this.unused] = [VIEW_WORDS, NONE];
  }

  /** What a view from `eyeM` would add to a sample's h. */
  gain(sample: number, eyeM: Vec3): number {
    this.look(sample, eyeM);
    const { floats, ints } = this;
    let sum = 0;
    for (let view = this.firstViews[sample]!; view !== NONE; view = ints[view + 5]!) {
      const cos = floats[0]! * floats[view]! + floats[1]! * floats[view + 1]! + floats[2]! * floats[view + 2]!;
      const weight = PARALLAX_WEIGHTS[(STEPS_PER_CHORD * Math.sqrt(Math.abs(2 - 2 * cos))) | 0]!;
      sum += weight * Math.min(floats[3]!, floats[view + 3]!) * Math.min(floats[4]!, floats[view + 4]!);
    }
    return sum;
  }

  add(sample: number, eyeM: Vec3): void {
    if (this.counts[sample]! >= MOST_VIEWS) return;
    this.h[sample]! += this.gain(sample, eyeM);
    const view = this.allocate();
    this.floats.copyWithin(view, 0, VIEW_WORDS - 1);
    this.ints[view + 5] = this.firstViews[sample]!;
    this.firstViews[sample] = view;
    this.counts[sample]!++;
  }

  /** Takes back an `add` with the same eye. */
  remove(sample: number, eyeM: Vec3): void {
    this.look(sample, eyeM);
    const { ints } = this;
    for (let before = NONE, view = this.firstViews[sample]!; view !== NONE; before = view, view = ints[view + 5]!) {
      if (ints[view] !== ints[0] || ints[view + 1] !== ints[1] || ints[view + 3] !== ints[3]) continue;
      if (before === NONE) this.firstViews[sample] = ints[view + 5]!;
      else ints[before + 5] = ints[view + 5]!;
      ints[view + 5] = this.unused;
      this.unused = view;
      this.h[sample] = --this.counts[sample]! < 2 ? 0 : this.h[sample]! - this.gain(sample, eyeM);
      return;
    }
  }

  private look(sample: number, eyeM: Vec3): void {
    const { floats } = this;
    const { originM, localM, normals } = this.samples;
    const at = 3 * sample;
    const x = eyeM[0] - originM[0] - localM[at]!;
    const y = eyeM[1] - originM[1] - localM[at + 1]!;
    const z = eyeM[2] - originM[2] - localM[at + 2]!;
    const distanceM = Math.sqrt(x * x + y * y + z * z);
    floats[0] = x / distanceM;
    floats[1] = y / distanceM;
    floats[2] = z / distanceM;
    floats[3] = 1 - distanceM / this.rangeM;
    floats[4] = Math.abs(x * normals[at]! + y * normals[at + 1]! + z * normals[at + 2]!) / distanceM;
  }

  private allocate(): number {
    const view = this.unused;
    if (view !== NONE) {
      this.unused = this.ints[view + 5]!;
      return view;
    }
    if (this.used === this.ints.length) {
      const ints = new Int32Array(2 * this.used);
      ints.set(this.ints);
      [this.ints, this.floats] = [ints, new Float32Array(ints.buffer)];
    }
    this.used += VIEW_WORDS;
    return this.used - VIEW_WORDS;
  }
}

/** The photos of the inspection's sensor, each with the limits within which it can be matched with others. */
export function matchableShots(
  grading: Pick<GradingSamples, "scenario">,
  shots: readonly Shot[],
): { shot: Shot; frustum: Frustum }[] {
  const { inspection } = grading.scenario;
  return shots.flatMap((shot) => {
    const camera = cameraOf(grading, shot);
    return sensorOf(camera) === sensorOf(inspection)
      ? { shot, frustum: matchingFrustumOf(camera, inspection, shot.motion) }
      : [];
  });
}

/** The h of each grading sample. */
export function reconstructabilityOf(grading: GradingSamples, shots: readonly Shot[]): Float32Array {
  const views = new Reconstructability(grading.samples, matchingRangeM(grading.scenario.inspection));
  for (const { shot, frustum } of matchableShots(grading, shots)) {
    for (const sample of new PhotoSight(grading, shot).covered(frustum)) views.add(sample, shot.positionM);
  }
  return views.h;
}
