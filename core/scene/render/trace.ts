import { type Box, dot, type Vec3 } from "../../math/frames.ts";
import { MISS, RAY_STRIDE, type Scene } from "../scene.ts";
import { type Colour, createImage, type Image, mix } from "./image.ts";
import type { View } from "./view.ts";

/** What one ray met. The same object is filled for every ray, so a painter must not keep it. */
export interface Hit {
  /** A primitive, `GROUND` or `MISS`. */
  primitive: number;
  pointM: Vec3;
  direction: Vec3;
  distanceM: number;
  /** Along the camera's axis. */
  aheadM: number;
}

export type Painter = (hit: Hit) => Colour;

export interface TraceOptions {
  /** Casts more rays where colours change sharply. */
  smoothEdges?: boolean;
  /** Spares the rays between neighbours that met the same primitive. What is thinner than two pixels may show gaps. */
  sparing?: boolean;
  /** Whatever lies between the camera and this box's near faces is left out, which opens up an interior. */
  cutawayM?: Box | undefined;
}

export interface Traced extends Image {
  /** From the camera to the surface in each pixel; infinite for the sky. */
  distancesM: Float32Array;
}

const BATCH = 2048;
const FAR_M = 1e6;
const EDGE_CONTRAST = 14;
/** Four points in a pixel, no two in the same row or column. */
const SUBPIXELS = [
  [0.375, 0.125],
  [0.875, 0.375],
  [0.125, 0.625],
  [0.625, 0.875],
] as const;

/** Gathers rays into batches for the kernel, and paints what they meet. */
class RayQueue {
  private readonly rays = new Float64Array(BATCH * RAY_STRIDE);
  private readonly skippedM = new Float64Array(BATCH);
  private readonly pixels = new Uint32Array(BATCH);
  private readonly distancesM = new Float32Array(BATCH);
  private readonly primitives = new Int32Array(BATCH);
  private readonly hit: Hit = {
    primitive: MISS,
    pointM: [0.5, 0.5, 0.5],
    direction: [0.5, 0.5, 0.5],
    distanceM: 0.5,
    aheadM: 0.5,
  };
  private count = 0;

  constructor(
    private readonly scene: Scene,
    private readonly view: View,
    private readonly cutawayM: Box | undefined,
    private readonly deliver: (pixel: number, hit: Hit) => void,
  ) {}

  add(pixel: number, xPx: number, yPx: number): void {
    const { rays, view } = this;
    const { forward, left, up } = view.axes;
    const leftward = (view.widthPx / 2 - xPx) / view.focalPx;
    const upward = (view.heightPx / 2 - yPx) / view.focalPx;
    const toUnit = 1 / Math.sqrt(1 + leftward * leftward + upward * upward);
    const at = this.count * RAY_STRIDE;
    for (let axis = 0; axis < 3; axis++) {
      rays[at + 3 + axis] = (forward[axis]! + left[axis]! * leftward + up[axis]! * upward) * toUnit;
    }
    const skippedM = this.cutawayM ? this.distanceToCutM(this.cutawayM, at + 3) : 0;
    for (let axis = 0; axis < 3; axis++) rays[at + axis] = view.positionM[axis]! + skippedM * rays[at + 3 + axis]!;
    rays[at + 6] = FAR_M;
    this.skippedM[this.count] = skippedM;
    this.pixels[this.count] = pixel;
    if (++this.count === BATCH) this.flush();
  }

  /** Paints a pixel whose hit is known without a ray. */
  addKnown(pixel: number, xPx: number, yPx: number, primitive: number, aheadM: number): void {
    const { hit, view } = this;
    const { forward, left, up } = view.axes;
    const leftward = (view.widthPx / 2 - xPx) / view.focalPx;
    const upward = (view.heightPx / 2 - yPx) / view.focalPx;
    const length = Math.sqrt(1 + leftward * leftward + upward * upward);
    for (let axis = 0; axis < 3; axis++) {
      const toward = forward[axis]! + left[axis]! * leftward + up[axis]! * upward;
      hit.direction[axis] = toward / length;
      hit.pointM[axis] = view.positionM[axis]! + aheadM * toward;
    }
    hit.primitive = primitive;
    hit.aheadM = aheadM;
    hit.distanceM = aheadM * length;
    this.deliver(pixel, hit);
  }

  flush(): void {
    const { rays, hit, count } = this;
    this.scene.castRays(rays.subarray(0, count * RAY_STRIDE), this.distancesM, this.primitives);
    for (let ray = 0, at = 0; ray < count; ray++, at += RAY_STRIDE) {
      const distanceM = this.distancesM[ray]!;
      hit.primitive = distanceM < Infinity ? this.primitives[ray]! : MISS;
      hit.distanceM = this.skippedM[ray]! + distanceM;
      for (let axis = 0; axis < 3; axis++) {
        hit.direction[axis] = rays[at + 3 + axis]!;
        hit.pointM[axis] = rays[at + axis]! + distanceM * rays[at + 3 + axis]!;
      }
      hit.aheadM = hit.distanceM * dot(hit.direction, this.view.axes.forward);
      this.deliver(this.pixels[ray]!, hit);
    }
    this.count = 0;
  }

  private distanceToCutM({ min, max }: Box, directionAt: number): number {
    let distanceM = 0;
    for (let axis = 0; axis < 3; axis++) {
      const from = this.view.positionM[axis]!;
      const toFaceM = Math.min(Math.max(from, min[axis]!), max[axis]!) - from;
      if (toFaceM === 0) continue;
      const alongM = toFaceM / this.rays[directionAt + axis]!;
      distanceM = Math.max(distanceM, alongM > 0 ? Math.min(alongM, FAR_M) : FAR_M);
    }
    return distanceM;
  }
}

function contrast(first: Colour, second: Colour): number {
  const gap = (shift: number) => Math.abs(((first >> shift) & 255) - ((second >> shift) & 255));
  return first === second ? 0 : Math.max(gap(16), gap(8), gap(0));
}

/** Marks both sides of every sharp change in colour. */
function findEdges({ widthPx, pixels }: Image): Uint8Array {
  const edges = new Uint8Array(pixels.length);
  const compare = (pixel: number, other: number) => {
    if (contrast(pixels[pixel]!, pixels[other]!) > EDGE_CONTRAST) edges[pixel] = edges[other] = 1;
  };
  for (let pixel = 0; pixel < pixels.length - widthPx; pixel++) {
    compare(pixel, pixel + 1);
    compare(pixel, pixel + widthPx);
  }
  return edges;
}

function smoothEdges(scene: Scene, view: View, paint: Painter, image: Image, cutawayM: Box | undefined): void {
  const { pixels, widthPx } = image;
  const edges = findEdges(image);
  // An edge's mark goes on to count the rays in its running mean.
  const queue = new RayQueue(scene, view, cutawayM, (pixel, hit) => {
    pixels[pixel] = mix(pixels[pixel]!, paint(hit), 1 / ++edges[pixel]!);
  });
  for (let pixel = 0; pixel < pixels.length; pixel++) {
    if (edges[pixel] === 0) continue;
    for (const [x, y] of SUBPIXELS) queue.add(pixel, (pixel % widthPx) + x, Math.floor(pixel / widthPx) + y);
  }
  queue.flush();
}

/** Fills in around the pixels of even row and column. On a plane, nearness (one over the depth) is linear in the picture. */
function fillBetween(
  queue: RayQueue,
  { widthPx, heightPx }: View,
  primitives: Int32Array,
  nearness: Float32Array,
): void {
  for (let row = 0; row < heightPx; row++) {
    const down = (row % 2) * widthPx;
    for (let column = down > 0 ? 0 : 1; column < widthPx; column += down > 0 ? 1 : 2) {
      const pixel = row * widthPx + column;
      const across = column % 2;
      const first = pixel - down - across;
      const last = pixel + down + across;
      const primitive = primitives[first]!;
      const surrounded =
        column + across < widthPx &&
        primitives[last] === primitive &&
        primitives[first + 2 * across] === primitive &&
        primitives[last - 2 * across] === primitive;
      if (surrounded)
        queue.addKnown(pixel, column + 0.5, row + 0.5, primitive, 2 / (nearness[first]! + nearness[last]!));
      else queue.add(pixel, column + 0.5, row + 0.5);
    }
  }
  queue.flush();
}

/** A picture of a scene by ray casting. */
export function trace(scene: Scene, view: View, paint: Painter, options: TraceOptions = {}): Traced {
  const image = createImage(view.widthPx, view.heightPx);
  const { length } = image.pixels;
  const [distancesM, nearness, primitives] = [
    new Float32Array(length),
    new Float32Array(length),
    new Int32Array(length),
  ];
  const queue = new RayQueue(scene, view, options.cutawayM, (pixel, hit) => {
    image.pixels[pixel] = paint(hit);
    distancesM[pixel] = hit.distanceM;
    nearness[pixel] = 1 / hit.aheadM;
    primitives[pixel] = hit.primitive;
  });
  const step = options.sparing ? 2 : 1;
  for (let row = 0; row < view.heightPx; row += step) {
    for (let column = 0; column < view.widthPx; column += step)
      queue.add(row * view.widthPx + column, column + 0.5, row + 0.5);
  }
  queue.flush();
  if (options.sparing) fillBetween(queue, view, primitives, nearness);
  if (options.smoothEdges) smoothEdges(scene, view, paint, image, options.cutawayM);
  return { ...image, distancesM };
}
