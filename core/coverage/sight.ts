import { axesOf, RAD_PER_DEG, subtract, type Vec3 } from "../frames.ts";
import type { Kernel } from "../kernel/kernel.ts";
import { type SampleTree, writeSampleTree } from "../kernel/sample-tree.ts";
import type { Camera } from "../scenario/aircraft.ts";
import type { Inspection } from "../scenario/inspection.ts";
import type { Samples } from "../scene/samples.ts";
import type { Scene } from "../scene/scene.ts";
import { usefulRangeM } from "./optics.ts";
import type { Shot } from "./shot.ts";

/** The limits within which a photo counts, as the kernel takes them. */
export type Frame = [tanHalfWidth: number, tanHalfHeight: number, nearM: number, farM: number, cosIncidence: number];

export function frameOf(camera: Camera, inspection: Inspection, motion?: Shot["motion"]): Frame {
  const tanHalf = (fovDeg: number): number => Math.tan((fovDeg / 2) * RAD_PER_DEG);
  return [
    tanHalf(camera.fovDeg[0]),
    tanHalf(camera.fovDeg[1]),
    ...usefulRangeM(camera, inspection, motion),
    Math.cos(inspection.maxIncidenceDeg * RAD_PER_DEG),
  ];
}

/** The one meaning of "covered": which samples a photo shows. The planner, the twin and real flights all ask here. */
export class Sight {
  readonly samples: Samples;
  private readonly kernel: Kernel;
  private readonly tree: SampleTree;
  private readonly localGroundZ: number;
  /** Words in the kernel's memory. */
  private readonly camera: number;
  private readonly list: number;

  constructor(scene: Scene, samples: Samples) {
    this.samples = samples;
    this.kernel = scene.kernel;
    this.localGroundZ = (scene.groundZ ?? -Infinity) - samples.originM[2];
    this.tree = writeSampleTree(scene.kernel, samples.localM, samples.normals, samples.skinsM);
    this.camera = scene.kernel.allocate(17);
    this.list = scene.kernel.allocate(samples.count + 16);
  }

  /** The samples in frame, range and incidence, hidden or not. The result is valid until the next call. */
  framed(shot: Omit<Shot, "timeS" | "camera">, frame: Frame): Int32Array {
    const { forward, left, up } = axesOf(shot);
    const { floats, ints, queries } = this.kernel;
    floats.set([...subtract(shot.positionM, this.samples.originM), ...forward, ...left, ...up, ...frame], this.camera);
    const count = queries.framed(this.tree.root, this.tree.groups, 4 * this.camera, 4 * this.list);
    return ints.subarray(this.list, this.list + count);
  }

  /** The samples that a photo covers. The result is valid until the next call. */
  covered(shot: Omit<Shot, "timeS" | "camera">, frame: Frame): Int32Array {
    const framed = this.framed(shot, frame);
    const [x, y, z] = subtract(shot.positionM, this.samples.originM);
    const { queries } = this.kernel;
    return framed.subarray(
      0,
      queries.sighted(this.tree.groups, 4 * this.list, framed.length, x, y, z, this.localGroundZ),
    );
  }

  inSight(sample: number, eyeM: Vec3): boolean {
    const { originM } = this.samples;
    const { queries } = this.kernel;
    const { groups } = this.tree;
    return !!queries.sees(
      groups,
      sample,
      eyeM[0] - originM[0],
      eyeM[1] - originM[1],
      eyeM[2] - originM[2],
      this.localGroundZ,
    );
  }
}
