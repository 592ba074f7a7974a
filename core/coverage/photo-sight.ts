// What one photo shows, be it a planned one, the twin's, or a real one with a lens of its own.
import { InputError } from "../base/errors.ts";
import { type Axes, axesOf, dot, subtract, type Vec3, vecAt } from "../math/frames.ts";
import { LensModel } from "../scene/lens.ts";
import { equivalentDepthM, mmPerPxAt } from "../scene/optics.ts";
import type { Shot } from "../schema/flight.ts";
import { type Camera, cameraSchema, sensorOf } from "../schema/scenario/aircraft.ts";
import type { Inspection } from "../schema/scenario/inspection.ts";
import type { Scenario } from "../schema/scenario/scenario.ts";
import type { GradingSamples } from "./grading-samples.ts";
import { type Frustum, frustumOf } from "./sight.ts";

const ANY_CAMERA = cameraSchema.parse({ name: "photo", fovDeg: [1, 1], pitchDeg: [-90, 90] });

/** For a real photo, a pinhole camera of its focal length that takes in all of it. */
export function cameraOf({ scenario }: { scenario: Scenario }, shot: Shot): Camera {
  if (shot.lens) {
    const { focalPx, sensor, exposureS = ANY_CAMERA.exposureS } = shot.lens;
    const { fovDeg, tanHalf } = new LensModel(shot.lens);
    return { ...ANY_CAMERA, name: shot.camera, fovDeg, widthPx: 2 * focalPx * tanHalf[0], sensor, exposureS };
  }
  const camera = scenario.cameras.find(({ name }) => name === shot.camera);
  if (camera) return camera;
  const names = scenario.cameras.map(({ name }) => JSON.stringify(name)).join(", ");
  throw new InputError(
    `A photo names the camera ${JSON.stringify(shot.camera)}, but the scenario has only ${names}. Add it to cameras.`,
  );
}

/** The scenario's cameras, less those that real photos take the place of. */
export function cameraNamesOf({ cameras }: Scenario, shots: readonly Shot[]): string[] {
  const fired = new Set(shots.map(({ camera }) => camera));
  const own = cameras.map(({ name }) => name);
  return [...new Set([...(shots.every(({ lens }) => lens) && fired.size > 0 ? [] : own), ...fired])];
}

export class PhotoSight {
  /** False for a photo of the other sensor. */
  readonly counts: boolean;
  readonly frustum: Frustum;
  private readonly model: LensModel | undefined;
  private readonly axes: Axes;
  private readonly eyeM: Vec3;
  private readonly mmPerPxPerM: number;

  constructor(
    private readonly grading: GradingSamples,
    private readonly shot: Shot,
    private readonly inspection: Inspection = grading.scenario.inspection,
  ) {
    const camera = cameraOf(grading, shot);
    const { lens, motion, insetM = 0 } = shot;
    this.counts = sensorOf(camera) === sensorOf(inspection);
    this.frustum = { ...frustumOf(camera, inspection, motion), insetM };
    this.model = lens && (lens.distortion || lens.centrePx) ? new LensModel(lens) : undefined;
    this.axes = axesOf(shot);
    this.eyeM = subtract(shot.positionM, grading.samples.originM);
    this.mmPerPxPerM = mmPerPxAt(camera, 1);
  }

  /** Of the samples that are not yet marked in `known`, those that it covers. Valid until the next query on them. */
  covered(frustum = this.frustum, known?: Uint8Array): Int32Array {
    if (!this.counts) return new Int32Array();
    const seen = this.grading.sight.covered(this.shot, frustum, known);
    if (!this.model) return seen;
    const mostMm = frustum.sharpM < Infinity ? this.inspection.resolutionMmPerPx! : Number.MAX_VALUE;
    let kept = 0;
    for (const sample of seen) if (this.mmPerPx(sample) <= mostMm) seen[kept++] = sample;
    return seen.subarray(0, kept);
  }

  /** The long side of its pixel on the surface; infinite where a real lens puts the sample outside the picture. */
  mmPerPx(sample: number): number {
    const { localM, normals } = this.grading.samples;
    const toPointM = subtract(vecAt(localM, sample), this.eyeM);
    const pinholeMm = this.mmPerPxPerM * equivalentDepthM(this.axes, toPointM, vecAt(normals, sample));
    if (!this.model) return pinholeMm;
    const place = this.model.placeOfPoint(this.axes, toPointM);
    if (!place) return Infinity;
    const { widthPx, heightPx, focalPx } = this.model.lens;
    const roomPx = Math.min(
      widthPx * (0.5 - Math.abs(place.across - 0.5)),
      heightPx * (0.5 - Math.abs(place.down - 0.5)),
    );
    const roomM = (roomPx * dot(toPointM, this.axes.forward)) / (focalPx * place.scale);
    return roomM < this.frustum.insetM ? Infinity : pinholeMm / place.scale;
  }
}
