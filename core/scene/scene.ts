import { add, type Box, boundsOf, cross, distance, normalise, subtract, type Vec3, vecAt } from "../math/frames.ts";
import { DISC_STRIDE, type Geometry, TRIANGLE_STRIDE } from "./geometry.ts";
import { buildBvh } from "./kernel/bvh.ts";
import { Kernel, RESULT_WORD } from "./kernel/kernel.ts";

/** What a ray met, where it was no primitive. */
export const MISS = -1;
export const GROUND = -2;

/** Origin, unit direction and greatest distance. */
export const RAY_STRIDE = 7;
const RAYS_PER_BATCH = 2048;
/** A segment's clearance is found to within this. */
const TOLERANCE_M = 2e-4;

/** All that a worker thread needs to make the same scene. */
export interface SceneData {
  geometry: Geometry;
  bvh: Int32Array;
  /** Of the vertices and points, in the scene frame. */
  boundsM: Box;
  groundZ: number | null;
  /** Tables that are filled as the scene is queried. A thread shares those that existed when it was started. */
  tables: Map<string, Uint8Array>;
}

/** How many of them are kept. */
const MOST_TABLES = 4;

interface Engine {
  kernel: Kernel;
  /** Words in the kernel's memory for a batch of rays and their answers. */
  scratch: number;
  scratchWords: number;
}

function boundsOfPrimitives({ triangles, discs, originM }: Geometry): Box {
  const [meshes, clouds] = [boundsOf(triangles), boundsOf(discs, DISC_STRIDE)];
  const corners = [meshes, clouds].filter(({ min }) => min[0] < Infinity).flatMap(({ min, max }) => [...min, ...max]);
  const { min, max } = boundsOf(corners.length > 0 ? corners : [0, 0, 0]);
  return { min: add(min, originM), max: add(max, originM) };
}

/** Sight and distance among a scene's surfaces and its ground, in the scene frame. */
export class Scene {
  readonly data: SceneData;
  readonly geometry: Geometry;
  readonly boundsM: Box;
  readonly groundZ: number | null;
  readonly triangleCount: number;
  readonly kernel: Kernel;
  private readonly engine: Engine;
  private readonly originM: Vec3;

  static build(geometry: Geometry, groundZ: number | null): Scene {
    const boundsM = geometry.boundsM ?? boundsOfPrimitives(geometry);
    return new Scene({ geometry, bvh: buildBvh(geometry), boundsM, groundZ, tables: new Map() });
  }

  constructor(data: SceneData, engine?: Engine) {
    this.data = data;
    this.geometry = data.geometry;
    this.boundsM = data.boundsM;
    this.groundZ = data.groundZ;
    this.originM = data.geometry.originM;
    this.triangleCount = data.geometry.triangles.length / TRIANGLE_STRIDE;
    this.kernel = engine?.kernel ?? new Kernel(data.bvh);
    const scratchWords = RAYS_PER_BATCH * (RAY_STRIDE + 2);
    this.engine = engine ?? { kernel: this.kernel, scratch: this.kernel.allocate(scratchWords), scratchWords };
  }

  withGround(groundZ: number | null): Scene {
    return new Scene({ ...this.data, groundZ }, this.engine);
  }

  /** The distance to the nearest surface, the ground left out, or `maxM` if that is less. */
  surfaceDistanceM(pointM: Vec3, maxM = Infinity): number {
    return this.distanceAt(pointM[0], pointM[1], pointM[2], maxM);
  }

  /** The distance to the nearest surface or the ground (negative below it), or `maxM` if that is less. */
  clearanceM(pointM: Vec3, maxM = Infinity): number {
    const capM = Math.min(maxM, this.heightM(pointM));
    return capM <= 0 ? capM : this.surfaceDistanceM(pointM, capM);
  }

  /** The unit direction in which the clearance grows fastest. */
  awayFromSurface(pointM: Vec3): Vec3 {
    const heightM = Math.max(0, this.heightM(pointM));
    if (this.surfaceDistanceM(pointM, heightM) >= heightM) return [0, 0, 1];
    const { floats } = this.kernel;
    return normalise([floats[RESULT_WORD]!, floats[RESULT_WORD + 1]!, floats[RESULT_WORD + 2]!]);
  }

  /** Whether every point of a segment has the clearance. Within a fifth of a millimetre of it, the answer may be no. */
  keepsClearance(fromM: Vec3, toM: Vec3, clearanceM: number): boolean {
    if (Math.min(this.heightM(fromM), this.heightM(toM)) < clearanceM) return false;
    const lengthM = distance(fromM, toM);
    for (let alongM = 0; ; ) {
      const leftM = lengthM - alongM;
      const enoughM = Math.sqrt(leftM * leftM + clearanceM * clearanceM) + 2 * TOLERANCE_M;
      const freeM = this.distanceAlong(fromM, toM, lengthM > 0 ? alongM / lengthM : 0, enoughM);
      if (freeM < clearanceM + TOLERANCE_M) return false;
      if (leftM <= 0) return true;
      // An empty ball holds the tube around the segment for this far.
      alongM = Math.min(lengthM, alongM + Math.sqrt(freeM * freeM - clearanceM * clearanceM));
    }
  }

  /** The least clearance along a segment, or `maxM` if that is less. */
  leastClearanceM(fromM: Vec3, toM: Vec3, maxM = Infinity): number {
    const lengthM = distance(fromM, toM);
    let leastM = Math.min(this.clearanceM(fromM, maxM), this.clearanceM(toM, maxM));
    for (let alongM = 0; alongM < lengthM && leastM > TOLERANCE_M && leastM < Infinity; ) {
      const freeM = this.distanceAlong(fromM, toM, alongM / lengthM, leastM + lengthM);
      leastM = Math.min(leastM, freeM);
      alongM += Math.max(TOLERANCE_M, Math.sqrt(freeM * freeM - Math.max(0, leastM - TOLERANCE_M) ** 2));
    }
    return leastM;
  }

  /** For each ray (see `RAY_STRIDE`), the distance to its first hit or infinity, and what it hit. */
  castRays(rays: Float64Array, distancesM: Float32Array, primitives?: Int32Array): void {
    const { floats, ints, queries } = this.kernel;
    const [originX, originY, originZ] = this.originM;
    const input = this.engine.scratch;
    const distances = input + RAYS_PER_BATCH * RAY_STRIDE;
    const hits = distances + RAYS_PER_BATCH;
    for (let first = 0, total = rays.length / RAY_STRIDE; first < total; first += RAYS_PER_BATCH) {
      const count = Math.min(RAYS_PER_BATCH, total - first);
      for (
        let from = first * RAY_STRIDE, to = input;
        to < input + count * RAY_STRIDE;
        from += RAY_STRIDE, to += RAY_STRIDE
      ) {
        floats[to] = rays[from]! - originX;
        floats[to + 1] = rays[from + 1]! - originY;
        floats[to + 2] = rays[from + 2]! - originZ;
        for (let word = 3; word < RAY_STRIDE; word++) floats[to + word] = rays[from + word]!;
      }
      queries.firstHits(4 * input, count, 4 * distances, 4 * hits);
      for (let index = 0; index < count; index++) {
        const at = (first + index) * RAY_STRIDE;
        const groundM = this.groundHitM(rays[at + 2]!, rays[at + 5]!, rays[at + 6]!);
        const onGround = groundM + TOLERANCE_M < floats[distances + index]!;
        distancesM[first + index] = onGround ? groundM : floats[distances + index]!;
        if (primitives) primitives[first + index] = onGround ? GROUND : ints[hits + index]!;
      }
    }
  }

  firstHit(fromM: Vec3, direction: Vec3, maxM: number): { distanceM: number; primitive: number } | undefined {
    const { originM, kernel } = this;
    const distanceM = kernel.queries.firstHit(
      fromM[0] - originM[0],
      fromM[1] - originM[1],
      fromM[2] - originM[2],
      direction[0],
      direction[1],
      direction[2],
      maxM,
    );
    const groundM = this.groundHitM(fromM[2], direction[2], maxM);
    if (groundM + TOLERANCE_M < distanceM) return { distanceM: groundM, primitive: GROUND };
    return distanceM < Infinity ? { distanceM, primitive: kernel.ints[RESULT_WORD]! } : undefined;
  }

  inSight(fromM: Vec3, toM: Vec3): boolean {
    if (this.heightM(fromM) < 0 || this.heightM(toM) < 0) return false;
    const { originM, kernel } = this;
    return !kernel.queries.blocked(
      fromM[0] - originM[0],
      fromM[1] - originM[1],
      fromM[2] - originM[2],
      toM[0] - fromM[0],
      toM[1] - fromM[1],
      toM[2] - fromM[2],
      1,
    );
  }

  /** Whether a ray that rises from a point meets nothing. */
  isOpenToward(fromM: Vec3, direction: Vec3): boolean {
    const [x, y, z] = this.originM;
    const { blocked } = this.kernel.queries;
    return !blocked(fromM[0] - x, fromM[1] - y, fromM[2] - z, direction[0], direction[1], direction[2], Infinity);
  }

  /** A table in shared memory, all zero at first. `key` must name all that its entries depend on. */
  sharedBytes(key: string, length: number): Uint8Array {
    const { tables } = this.data;
    const table = tables.get(key) ?? new Uint8Array(new SharedArrayBuffer(length));
    tables.set(key, table);
    if (tables.size > MOST_TABLES) tables.delete(tables.keys().next().value!);
    return table;
  }

  /** A unit normal, to either side. */
  normalOf(primitive: number): Vec3 {
    if (primitive === GROUND) return [0, 0, 1];
    const { triangles, discs } = this.geometry;
    if (primitive >= this.triangleCount) {
      const at = (primitive - this.triangleCount) * DISC_STRIDE;
      return [discs[at + 3]!, discs[at + 4]!, discs[at + 5]!];
    }
    const corner = vecAt(triangles, 3 * primitive);
    return normalise(
      cross(
        subtract(vecAt(triangles, 3 * primitive + 1), corner),
        subtract(vecAt(triangles, 3 * primitive + 2), corner),
      ),
    );
  }

  /** The primitives that come within the radius of a point, in rising order. */
  primitivesNear(pointM: Vec3, radiusM: number): number[] {
    const [x, y, z] = subtract(pointM, this.originM);
    const { kernel, engine } = this;
    const count = kernel.queries.within(x, y, z, radiusM, 4 * engine.scratch, engine.scratchWords);
    if (count > engine.scratchWords) {
      engine.scratchWords = 2 * count;
      engine.scratch = kernel.allocate(engine.scratchWords);
      return this.primitivesNear(pointM, radiusM);
    }
    const list = engine.scratch;
    return [...new Set(kernel.ints.subarray(list, list + count).sort())];
  }

  private heightM(pointM: Vec3): number {
    return this.groundZ === null ? Infinity : pointM[2] - this.groundZ;
  }

  /** The ground is seen from above only, so that a picture can be taken from below it. */
  private groundHitM(fromZ: number, towardZ: number, maxM: number): number {
    if (this.groundZ === null || towardZ >= 0 || fromZ < this.groundZ) return Infinity;
    const distanceM = (this.groundZ - fromZ) / towardZ;
    return distanceM < maxM ? distanceM : Infinity;
  }

  private distanceAt(x: number, y: number, z: number, maxM: number): number {
    const { originM, slackM = 0 } = this.geometry;
    const nearestM = this.kernel.queries.nearest(x - originM[0], y - originM[1], z - originM[2], maxM + slackM);
    return Math.min(maxM, Math.max(0, nearestM - slackM));
  }

  private distanceAlong(fromM: Vec3, toM: Vec3, share: number, maxM: number): number {
    return this.distanceAt(
      fromM[0] + (toM[0] - fromM[0]) * share,
      fromM[1] + (toM[1] - fromM[1]) * share,
      fromM[2] + (toM[2] - fromM[2]) * share,
      maxM,
    );
  }
}
