import { type Attitude, type Axes, axesOf, dot, norm, RAD_PER_DEG, subtract, type Vec3 } from "../math/frames.ts";
import type { Kernel } from "../scene/kernel/kernel.ts";
import { type SampleTree, writeInsetScales, writeSampleTree } from "../scene/kernel/sample-tree.ts";
import { equivalentDepthM, sharpDepthM, usefulRangeM } from "../scene/optics.ts";
import type { Samples } from "../scene/samples.ts";
import type { Scene } from "../scene/scene.ts";
import type { Shot } from "../schema/flight.ts";
import { type Camera, camerasOfSensor } from "../schema/scenario/aircraft.ts";
import type { Inspection } from "../schema/scenario/inspection.ts";
import type { Scenario } from "../schema/scenario/scenario.ts";

/** The limits within which a photo counts. */
export interface Frustum {
  tanHalfWidth: number;
  tanHalfHeight: number;
  nearM: number;
  farM: number;
  cosIncidence: number;
  /** The most `equivalentDepthM`; infinite where no resolution is asked for. */
  sharpM: number;
  /** How far inside the frustum and the range a sample must lie. Zero in grading; a plan leaves room for error. */
  insetM: number;
  /** Likewise, added to `cosIncidence`. */
  cosInset: number;
}

export type CameraFrustum = { camera: Camera; frustum: Frustum };
type CameraPose = Attitude & { positionM: Vec3 };

export function frustumOf(camera: Camera, inspection: Inspection, motion?: Shot["motion"]): Frustum {
  const [nearM, farM] = usefulRangeM(camera, inspection, motion);
  return {
    tanHalfWidth: Math.tan((camera.fovDeg[0] / 2) * RAD_PER_DEG),
    tanHalfHeight: Math.tan((camera.fovDeg[1] / 2) * RAD_PER_DEG),
    nearM,
    farM,
    cosIncidence: Math.cos(inspection.maxIncidenceDeg * RAD_PER_DEG),
    sharpM: sharpDepthM(camera, inspection),
    insetM: 0,
    cosInset: 0,
  };
}

/** Of the cameras whose photos count. */
export const frustumsOf = ({ cameras, inspection }: Scenario): CameraFrustum[] =>
  camerasOfSensor(cameras, inspection).map((camera) => ({ camera, frustum: frustumOf(camera, inspection) }));

/** How far a point is from breaking the nearest of a frustum's limits, as a distance; negative beyond it. No insets. */
export function roomInFrustumM(frustum: Frustum, axes: Axes, toPointM: Vec3, normal: Vec3): number {
  const [depthM, rangeM] = [dot(toPointM, axes.forward), norm(toPointM)];
  return Math.min(
    depthM * frustum.tanHalfWidth - Math.abs(dot(toPointM, axes.left)),
    depthM * frustum.tanHalfHeight - Math.abs(dot(toPointM, axes.up)),
    rangeM - frustum.nearM,
    frustum.farM - rangeM,
    Math.abs(dot(toPointM, normal)) - rangeM * frustum.cosIncidence,
    frustum.sharpM === Infinity ? Infinity : frustum.sharpM - equivalentDepthM(axes, toPointM, normal),
  );
}

/** The one meaning of "covered": which samples a photo shows. The planner, the twin and real flights all ask here. */
export class Sight {
  private readonly originM: Vec3;
  private readonly kernel: Kernel;
  private readonly tree: SampleTree;
  private readonly localGroundZ: number;
  /** Words in the kernel's memory. */
  private readonly camera: number;
  private readonly list: number;

  constructor(scene: Scene, samples: Samples) {
    this.originM = samples.originM;
    this.kernel = scene.kernel;
    this.localGroundZ = (scene.groundZ ?? -Infinity) - samples.originM[2];
    this.tree = writeSampleTree(scene.kernel, samples.localM, samples.normals, samples.skinsM);
    this.camera = scene.kernel.allocate(20);
    this.list = scene.kernel.allocate(samples.count + 16);
  }

  /** What a frustum's insets are multiplied by for each sample. At 0 it is exempt from them. */
  setInsetScales(insetScales: Float32Array): void {
    writeInsetScales(this.kernel, this.tree, insetScales);
  }

  /** The samples in frame, range, incidence and resolution, hidden or not. The result is valid until the next call. */
  framed(pose: CameraPose, frustum: Frustum): Int32Array {
    const { forward, left, up } = axesOf(pose);
    const { camera, list, tree } = this;
    const { floats, ints, queries } = this.kernel;
    for (let axis = 0; axis < 3; axis++) {
      floats[camera + axis] = pose.positionM[axis]! - this.originM[axis]!;
      floats[camera + 3 + axis] = forward[axis]!;
      floats[camera + 6 + axis] = left[axis]!;
      floats[camera + 9 + axis] = up[axis]!;
    }
    floats[camera + 12] = frustum.tanHalfWidth;
    floats[camera + 13] = frustum.tanHalfHeight;
    floats[camera + 14] = frustum.nearM;
    floats[camera + 15] = frustum.farM;
    floats[camera + 16] = frustum.cosIncidence;
    floats[camera + 17] = frustum.insetM;
    floats[camera + 18] = frustum.cosInset;
    floats[camera + 19] = frustum.sharpM;
    return ints.subarray(list, list + queries.framed(tree.root, tree.groups, 4 * camera, 4 * list));
  }

  /** The samples that a photo covers, less those marked in `known`. The result is valid until the next call. */
  covered(pose: CameraPose, frustum: Frustum, known?: Uint8Array): Int32Array {
    const framed = this.framed(pose, frustum);
    let count = known ? 0 : framed.length;
    if (known) for (let at = 0; at < framed.length; at++) if (!known[framed[at]!]) framed[count++] = framed[at]!;
    const [x, y, z] = subtract(pose.positionM, this.originM);
    const { queries } = this.kernel;
    return framed.subarray(0, queries.sighted(this.tree.groups, 4 * this.list, count, x, y, z, this.localGroundZ));
  }

  inSight(sample: number, eyeM: Vec3): boolean {
    const { originM, tree, localGroundZ } = this;
    const { sees } = this.kernel.queries;
    return !!sees(tree.groups, sample, eyeM[0] - originM[0], eyeM[1] - originM[1], eyeM[2] - originM[2], localGroundZ);
  }
}
