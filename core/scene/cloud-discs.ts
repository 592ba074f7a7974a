// A cloud as the surface it stands for: a disc through each point, just large enough to close the gaps around it.
import { addScaled, tangentsOf, type Vec3, vecAt } from "../frames.ts";
import { noProgress, type Progress } from "../progress.ts";
import { NeighbourSearch } from "./cloud-neighbours.ts";
import { type Patch, PatchFinder } from "./cloud-patch.ts";
import { fitPlane, type Plane } from "./cloud-plane.ts";
import { type CellTable, thinCloud } from "./cloud-thinning.ts";
import { DISC_STRIDE } from "./geometry.ts";

export interface CloudDiscs {
  discs: Float32Array;
  areasM2: Float32Array;
  gapsM: Float32Array;
  slackM: number;
}

const NEIGHBOURS = 20;
/** For where the nearest ones all lie along one scan line. */
const MORE_NEIGHBOURS = 80;
const PLANE_NEIGHBOURS = 12;
/** The widest gap that is closed, as a radius, over the distance to the farthest neighbour. */
const GAP_SHARE = 0.7;
/** Neighbouring discs are not in one plane, so they must overlap to stop slanting rays. */
const OVERLAP = 1.25;
/** The sine of the steepest angle from the tangent plane at which a neighbour is on the same sheet. */
const SAME_SHEET = 0.8;
const REFITS = 1;
const SHARP = 0.3;
const STRAY_RADIUS_M = 0.005;

export function discsOfCloud(positions: Float64Array, originM: Vec3, progress: Progress = noProgress): CloudDiscs {
  progress("Fitting the scan", 0);
  const { pointsM, cells } = thinCloud(positions, originM);
  const fitter = new DiscFitter(pointsM);
  const { order } = fitter.search;
  for (let index = 0; index < order.length; index++) {
    if (index % 4096 === 0) progress("Fitting the scan", index / order.length);
    fitter.fit(order[index]!);
  }
  const { discs, areasM2, gapsM } = fitter;
  const slackM = farthestFromDiscsM(positions, originM, cells, discs);
  progress("Fitting the scan", 1);
  return { discs, areasM2, gapsM, slackM };
}

class DiscFitter {
  readonly search: NeighbourSearch;
  readonly discs: Float32Array;
  readonly areasM2: Float32Array;
  readonly gapsM: Float32Array;
  private readonly pointsM: Float64Array;
  private readonly patches = new PatchFinder(MORE_NEIGHBOURS);
  private readonly offsetsM = new Float64Array(3 * MORE_NEIGHBOURS);
  private readonly weights = new Float64Array(MORE_NEIGHBOURS);
  /** The median distance to a point's farthest neighbour. */
  private readonly usualReachM: number;

  constructor(pointsM: Float64Array) {
    const count = pointsM.length / 3;
    this.pointsM = pointsM;
    this.search = new NeighbourSearch(pointsM, MORE_NEIGHBOURS);
    this.discs = new Float32Array(DISC_STRIDE * count);
    this.areasM2 = new Float32Array(count);
    this.gapsM = new Float32Array(count);
    const trials = Math.min(count, 1001);
    const reachesM = Float64Array.from({ length: trials }, (_, trial) =>
      this.gather(this.search.order[Math.floor((trial * count) / trials)]!, NEIGHBOURS),
    );
    this.usualReachM = reachesM.sort()[trials >> 1]!;
  }

  fit(point: number): void {
    let reachM = this.gather(point, NEIGHBOURS);
    let plane = this.planeOf(Math.min(PLANE_NEIGHBOURS, this.search.count));
    if (plane.width < 0.1) plane = this.planeOf(this.search.count);
    let patch = this.patchOn(plane, reachM);
    if (plane.width < 0.1 || patch.filledRad < 0.6 * Math.PI) {
      reachM = this.gather(point, MORE_NEIGHBOURS);
      const wider = this.planeOf(this.search.count);
      if (wider.width > 0.1 && wider.thickness < 0.02) {
        plane = wider;
        patch = this.patchOn(plane, reachM);
      }
    }
    const isStray =
      patch.radiusM === 0 || (reachM > 4 * this.usualReachM && plane.thickness > 0.02 && plane.width > 0.1);
    const [alongU, alongV] = tangentsOf(plane.normal);
    const pointM = vecAt(this.pointsM, point);
    const centreM = isStray ? pointM : addScaled(addScaled(pointM, alongU, patch.centreU), alongV, patch.centreV);
    const radiusM = isStray ? STRAY_RADIUS_M : OVERLAP * patch.radiusM;
    this.discs.set(centreM, DISC_STRIDE * point);
    this.discs.set(plane.normal, DISC_STRIDE * point + 3);
    this.discs[DISC_STRIDE * point + 6] = radiusM;
    this.areasM2[point] = isStray ? 0 : patch.areaM2;
    this.gapsM[point] = isStray ? 0 : patch.gapM;
  }

  /** Finds the offsets to a point's neighbours, and returns the length of the longest. */
  private gather(point: number, wanted: number): number {
    const { search, pointsM, offsetsM } = this;
    search.search(point, wanted);
    for (let index = 0; index < search.count; index++) {
      for (let axis = 0; axis < 3; axis++) {
        offsetsM[3 * index + axis] = pointsM[3 * search.found[index]! + axis]! - pointsM[3 * point + axis]!;
      }
    }
    return Math.sqrt(search.squaredM2[search.count - 1] ?? 0);
  }

  private along(neighbour: number, direction: Vec3): number {
    const { offsetsM } = this;
    const at = 3 * neighbour;
    return offsetsM[at]! * direction[0] + offsetsM[at + 1]! * direction[1] + offsetsM[at + 2]! * direction[2];
  }

  /** Refitted with little weight on what lies off the plane, which is another face or the back of a thin part. */
  private planeOf(count: number): Plane {
    const first = fitPlane(this.offsetsM, this.weights.fill(1), count);
    let { normal } = first;
    for (let round = 0; round < REFITS; round++) {
      for (let index = 0; index < count; index++) {
        const off = this.along(index, normal) ** 2 / (SHARP * SHARP * this.search.squaredM2[count - 1]!);
        this.weights[index] = 1 / (1 + off) ** 2;
      }
      normal = fitPlane(this.offsetsM, this.weights, count).normal;
    }
    return { ...first, normal };
  }

  /** Neighbours are laid flat at their true distance, so that a curved surface keeps its area. */
  private patchOn({ normal }: Plane, reachM: number): Patch {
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
    return patches.find(count, GAP_SHARE * Math.min(reachM, Math.max(1, 4 * this.usualReachM)));
  }
}

/** The farthest that any point of the file lies from the disc that replaced it. */
function farthestFromDiscsM(positions: Float64Array, originM: Vec3, cells: CellTable, discs: Float32Array): number {
  let farthestM2 = 0;
  for (let at = 0; at < positions.length; at += 3) {
    const disc = DISC_STRIDE * cells.cellOf(positions, at);
    const x = positions[at]! - originM[0] - discs[disc]!;
    const y = positions[at + 1]! - originM[1] - discs[disc + 1]!;
    const z = positions[at + 2]! - originM[2] - discs[disc + 2]!;
    const aboveM2 = (x * discs[disc + 3]! + y * discs[disc + 4]! + z * discs[disc + 5]!) ** 2;
    const besideM = Math.sqrt(Math.max(0, x * x + y * y + z * z - aboveM2)) - discs[disc + 6]!;
    farthestM2 = Math.max(farthestM2, aboveM2 + Math.max(0, besideM) ** 2);
  }
  return Math.sqrt(farthestM2);
}
