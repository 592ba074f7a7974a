import { tangentsOf, type Vec3 } from "../../core/math/frames.ts";
import { type Patch, PatchFinder } from "./patch.ts";
import { fitPlane, type Plane } from "./plane.ts";
import { NeighbourSearch } from "./search.ts";

const REFITS = 2;
/** A neighbour this share of the reach off the plane counts a quarter in the next fit. */
const OFF_PLANE_SHARE = 0.2;
/** The sine of the steepest angle from the tangent plane at which a neighbour is on the same sheet. */
const SAME_SHEET = 0.85;

/** The points around one point of a cloud. `gather` moves it to the next. */
export class Neighbourhood {
  /** The distance to the farthest neighbour. */
  reachM = 0;
  private readonly pointsM: Float64Array;
  private readonly search: NeighbourSearch;
  private readonly patches: PatchFinder;
  private readonly offsetsM: Float64Array;
  private readonly weights: Float64Array;

  constructor(pointsM: Float64Array, mostNeighbours: number) {
    this.pointsM = pointsM;
    this.search = new NeighbourSearch(pointsM, mostNeighbours);
    this.patches = new PatchFinder(mostNeighbours);
    this.offsetsM = new Float64Array(3 * mostNeighbours);
    this.weights = new Float64Array(mostNeighbours);
  }

  /** The quickest order in which to visit the points. */
  get order(): Uint32Array {
    return this.search.order;
  }

  /** Whether the neighbours are all about equally far, as they are from a point that belongs to none of them. */
  get standsApart(): boolean {
    return Math.sqrt(this.search.squaredM2[0]!) > 0.7 * this.reachM;
  }

  medianReachM(neighbours: number): number {
    const trials = Math.min(this.order.length, 1001);
    const reachesM = Float64Array.from({ length: trials }, (_, trial) => {
      this.gather(this.order[Math.floor((trial * this.order.length) / trials)]!, neighbours);
      return this.reachM;
    });
    return reachesM.sort()[trials >> 1]!;
  }

  gather(point: number, wanted: number): void {
    const { search, pointsM, offsetsM } = this;
    search.search(point, wanted);
    for (let index = 0; index < search.count; index++) {
      for (let axis = 0; axis < 3; axis++) {
        offsetsM[3 * index + axis] = pointsM[3 * search.found[index]! + axis]! - pointsM[3 * point + axis]!;
      }
    }
    this.reachM = Math.sqrt(search.squaredM2[search.count - 1] ?? 0);
  }

  /** Of the nearest few, refitted with little weight on what lies off it: another face, or the back of a thin part. */
  plane(nearest: number): Plane {
    const count = Math.min(nearest, this.search.count);
    const plane = fitPlane(this.offsetsM, this.weights.fill(1, 0, count), count);
    const toleranceM2 = OFF_PLANE_SHARE ** 2 * this.search.squaredM2[count - 1]!;
    for (let round = 0; round < REFITS && plane.thickness > 1e-4; round++) {
      for (let index = 0; index < count; index++) {
        this.weights[index] = 1 / (1 + this.along(index, plane.normal) ** 2 / toleranceM2) ** 2;
      }
      plane.normal = fitPlane(this.offsetsM, this.weights, count).normal;
    }
    return plane;
  }

  /** Whether the point is among its neighbours, rather than hanging in front of them. */
  liesIn(normal: Vec3): boolean {
    let beside = 0;
    for (let index = 0; index < this.search.count; index++) {
      if (Math.abs(this.along(index, normal)) < 0.15 * this.reachM) beside++;
    }
    return beside > this.search.count / 2;
  }

  /** Neighbours are laid flat at their true distance, so that a curved surface keeps its area. */
  patchOn(normal: Vec3, widestRadiusM: number): Patch {
    const [alongU, alongV] = tangentsOf(normal);
    const { search, patches } = this;
    let count = 0;
    for (let index = 0; index < search.count; index++) {
      const u = this.along(index, alongU);
      const v = this.along(index, alongV);
      const flatShare = (u * u + v * v) / search.squaredM2[index]!;
      if (!(flatShare > 1 - SAME_SHEET ** 2)) continue;
      patches.neighbours[2 * count] = u / Math.sqrt(flatShare);
      patches.neighbours[2 * count++ + 1] = v / Math.sqrt(flatShare);
    }
    return patches.find(count, widestRadiusM);
  }

  private along(neighbour: number, direction: Vec3): number {
    const { offsetsM } = this;
    const at = 3 * neighbour;
    return offsetsM[at]! * direction[0] + offsetsM[at + 1]! * direction[1] + offsetsM[at + 2]! * direction[2];
  }
}
