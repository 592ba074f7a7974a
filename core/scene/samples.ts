// Spreads points evenly by area over the target surface.

import { InputError } from "../base/errors.ts";
import {
  add,
  addScaled,
  type Box,
  boundsOf,
  boxesTouch,
  boxSize,
  distance,
  growBox,
  lerp,
  norm,
  tangentsOf,
  type Vec3,
  vecAt,
} from "../math/frames.ts";
import { createRandom, type Random } from "../math/random.ts";
import { type Region, regionContains } from "../math/region.ts";
import type { Target } from "../schema/scenario/inspection.ts";
import { DISC_STRIDE, TRIANGLE_STRIDE } from "./geometry.ts";
import { primitiveOrder } from "./kernel/bvh.ts";
import { spatialOrder } from "./kernel/sample-tree.ts";
import type { Scene } from "./scene.ts";
import { type TargetFilter, targetFilter } from "./targets.ts";

/** Points that each stand for the same area, ordered so that neighbours in the list are neighbours in space. */
export interface Samples {
  count: number;
  areaEachM2: number;
  originM: Vec3;
  /** x, y, z from `originM`. */
  localM: Float32Array;
  /** Unit normals, to either side. */
  normals: Float32Array;
  /** How far off the surface a sight line ends, so that the surface does not hide itself. */
  skinsM: Float32Array;
  primitives: Uint32Array;
}

const GOLDEN_ANGLE_RAD = Math.PI * (3 - Math.sqrt(5));

export const samplePositionM = ({ originM, localM }: Samples, sample: number): Vec3 =>
  add(originM, vecAt(localM, sample));

export function primitiveAreaM2({ geometry, triangleCount }: Scene, primitive: number): number {
  if (primitive >= triangleCount) return geometry.discAreasM2[primitive - triangleCount]!;
  const { triangles: corners } = geometry;
  const at = TRIANGLE_STRIDE * primitive;
  const abX = corners[at + 3]! - corners[at]!;
  const abY = corners[at + 4]! - corners[at + 1]!;
  const abZ = corners[at + 5]! - corners[at + 2]!;
  const acX = corners[at + 6]! - corners[at]!;
  const acY = corners[at + 7]! - corners[at + 1]!;
  const acZ = corners[at + 8]! - corners[at + 2]!;
  return Math.sqrt((abY * acZ - abZ * acY) ** 2 + (abZ * acX - abX * acZ) ** 2 + (abX * acY - abY * acX) ** 2) / 2;
}

/** Collects points, keeping those in the regions where there are any. */
class Scatter {
  readonly points: number[] = [];
  readonly primitives: number[] = [];
  regions: Region[] | undefined;
  primitive = 0;
  private readonly random: Random;

  constructor(random: Random) {
    this.random = random;
  }

  /** Cuts across the longest edge until each part holds one point, so that even a sliver is covered evenly. */
  onTriangle(a: Vec3, b: Vec3, c: Vec3, count: number): void {
    if (this.misses(() => boundsOf([...a, ...b, ...c]))) return;
    if (count === 1) {
      this.keep(lerp(a, lerp(b, c, this.random()), Math.sqrt(this.random())));
      return;
    }
    const [ab, bc, ca] = [distance(a, b), distance(b, c), distance(c, a)];
    const [from, to, apex] = ab >= bc && ab >= ca ? [a, b, c] : bc >= ca ? [b, c, a] : [c, a, b];
    const half = Math.floor(count / 2);
    const cut = lerp(from, to, half / count);
    this.onTriangle(from, cut, apex, half);
    this.onTriangle(cut, to, apex, count - half);
  }

  /** A sunflower spiral. */
  onDisc(centre: Vec3, normal: Vec3, radius: number, count: number): void {
    if (this.misses(() => growBox({ min: centre, max: centre }, radius))) return;
    const [first, second] = tangentsOf(normal);
    for (let index = 0, angle = 2 * Math.PI * this.random(); index < count; index++, angle += GOLDEN_ANGLE_RAD) {
      const out = radius * Math.sqrt((index + this.random()) / count);
      this.keep(addScaled(addScaled(centre, first, out * Math.cos(angle)), second, out * Math.sin(angle)));
    }
  }

  private misses(bounds: () => Box): boolean {
    if (!this.regions) return false;
    const around = bounds();
    return !this.regions.some((region) => boxesTouch(region, around));
  }

  private keep(point: Vec3): void {
    if (this.regions && !this.regions.some((region) => regionContains(region, point))) return;
    this.points.push(point[0], point[1], point[2]);
    this.primitives.push(this.primitive);
  }
}

function scatterOver(scene: Scene, filter: TargetFilter, areaEachM2: number, random: Random): Scatter {
  const { triangles, discs, objectOf } = scene.geometry;
  const scatter = new Scatter(random);
  const regionsOf = filter.regionsOf.map((own) => own.map((region) => filter.localRegions[region]!));
  // What a primitive is owed beyond a whole number of points passes to its neighbour.
  let owed = random();
  for (const primitive of primitiveOrder(scene.data.bvh, objectOf.length)) {
    const part = filter.objects[objectOf[primitive]!];
    if (part === "none") continue;
    const areaM2 = primitiveAreaM2(scene, primitive);
    owed += areaM2 / areaEachM2;
    const count = Math.floor(owed);
    if (count === 0) continue;
    owed -= count;
    scatter.primitive = primitive;
    scatter.regions = part === "regions" ? regionsOf[objectOf[primitive]!] : undefined;
    if (primitive < scene.triangleCount) {
      const corner = (index: number): Vec3 => vecAt(triangles, 3 * primitive + index);
      scatter.onTriangle(corner(0), corner(1), corner(2), count);
    } else {
      const at = (primitive - scene.triangleCount) * DISC_STRIDE;
      const radius = Math.min(discs[at + 6]!, Math.sqrt(areaM2 / Math.PI));
      scatter.onDisc([discs[at]!, discs[at + 1]!, discs[at + 2]!], scene.normalOf(primitive), radius, count);
    }
  }
  return scatter;
}

/** Exact for whole objects; what regions cut out is counted from some thousands of points. */
export function targetAreaM2(scene: Scene, targets: readonly Target[]): number {
  const filter = targetFilter(scene.geometry, targets);
  const { objectOf } = scene.geometry;
  let areaM2 = 0;
  for (let primitive = 0; primitive < objectOf.length; primitive++) {
    if (filter.objects[objectOf[primitive]!] !== "none") areaM2 += primitiveAreaM2(scene, primitive);
  }
  if (areaM2 > 0 && filter.objects.includes("regions")) {
    for (let round = 0, areaEachM2 = areaM2 / 2e4; round < 5; round++, areaEachM2 /= 10) {
      const found = scatterOver(scene, filter, areaEachM2, createRandom(round)).primitives.length;
      areaM2 = found * areaEachM2;
      if (found >= 2000) break;
    }
  }
  if (areaM2 > 0) return areaM2;
  const span = (corner: Vec3): string => `[${corner.map((value) => value.toFixed(1)).join(", ")}]`;
  throw new InputError(
    targets.length > 0
      ? `targets: no surface lies in them. The model spans ${span(scene.boundsM.min)} to ${span(scene.boundsM.max)} m; ` +
          "move a box or an outline there, or leave targets out to inspect everything."
      : "The scene has no surface to inspect: it is all obstacles, lines or stray points. Give a model with some area.",
  );
}

export function sampleSurface(scene: Scene, targets: readonly Target[], areaEachM2: number, seed: number): Samples {
  const { discs, originM } = scene.geometry;
  const { points, primitives } = scatterOver(
    scene,
    targetFilter(scene.geometry, targets),
    areaEachM2,
    createRandom(seed),
  );
  // A millimetre, or what 32 bits can resolve in a large scene.
  const meshSkinM = Math.max(1e-3, 1e-6 * norm(boxSize(scene.boundsM)));
  // A scan resolves nothing finer than its discs.
  const skinOf = (primitive: number): number =>
    primitive < scene.triangleCount ? meshSkinM : discs[(primitive - scene.triangleCount) * DISC_STRIDE + 6]!;
  const normals = new Float32Array(points.length);
  for (const [sample, primitive] of primitives.entries()) normals.set(scene.normalOf(primitive), 3 * sample);
  const scattered: Samples = {
    count: primitives.length,
    areaEachM2,
    originM,
    localM: Float32Array.from(points),
    normals,
    skinsM: Float32Array.from(primitives.map(skinOf)),
    primitives: Uint32Array.from(primitives),
  };
  return pickSamples(scattered, spatialOrder(scattered.localM));
}

/** The listed samples, in the list's order. */
export function pickSamples(samples: Samples, list: ArrayLike<number>): Samples {
  return {
    ...samples,
    count: list.length,
    localM: pickRows(samples.localM, 3, list),
    normals: pickRows(samples.normals, 3, list),
    skinsM: pickRows(samples.skinsM, 1, list),
    primitives: new Uint32Array(list.length).map((_, index) => samples.primitives[list[index]!]!),
  };
}

export function pickRows(rows: Float32Array, stride: number, list: ArrayLike<number>): Float32Array {
  const picked = new Float32Array(stride * list.length);
  for (let index = 0; index < list.length; index++) {
    for (let word = 0; word < stride; word++) picked[stride * index + word] = rows[stride * list[index]! + word]!;
  }
  return picked;
}

/** The indices of the samples that pass a test. */
export const samplesWhere = ({ count }: Samples, passes: (sample: number) => boolean): Int32Array =>
  new Int32Array(count).map((_, sample) => sample).filter(passes);
