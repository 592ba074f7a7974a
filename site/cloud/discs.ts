// A cloud as the surface it stands for: a disc through each point, just large enough to close the gaps around it.

import { noProgress, type Progress } from "../../core/base/progress.ts";
import { addScaled, type Box, boundsOf, tangentsOf, type Vec3, vecAt } from "../../core/math/frames.ts";
import { DISC_STRIDE } from "../../core/scene/geometry.ts";
import type { Cloud } from "../../core/scene/model.ts";
import { Neighbourhood } from "./neighbourhood.ts";
import type { Patch } from "./patch.ts";
import { type CellTable, thinCloud } from "./thinning.ts";

/** See `Geometry`. A stray has no area and no gap; a wire has no area. */
export interface CloudDiscs {
  discs: Float32Array;
  areasM2: Float32Array;
  gapsM: Float32Array;
  slackM: number;
  /** What most of each disc's points have, where the cloud has any. */
  lasClasses: Uint8Array | undefined;
  green: Uint8Array | undefined;
  /** Of the file's points, strays and noise aside, in the scene frame. */
  boundsM: Box;
}

const NEIGHBOURS = 20;
const PLANE_NEIGHBOURS = 12;
/** For where the nearest ones all lie along one scan line. */
const MORE_NEIGHBOURS = 100;
const WIRE_NEIGHBOURS = 4;
/** The widest gap that is closed, as a radius, over the distance to the farthest neighbour. */
const GAP_SHARE = 0.8;
/** However lonely a point, it is joined to none farther than this, or than a few times the cloud's usual reach. */
const LONGEST_REACH_M = 1.5;
const LONGEST_WIRE_STEP_M = 5;
/** Neighbouring discs are not in one plane, so they must overlap to stop slanting rays. */
const OVERLAP = 1.35;
const STRAY_RADIUS_M = 0.005;
const STEP = "Fitting the scan";

export function discsOfCloud(cloud: Cloud, originM: Vec3, progress: Progress = noProgress): CloudDiscs {
  const { positions } = cloud;
  progress(STEP, 0);
  const { pointsM, cells } = thinCloud(positions, originM);
  const count = pointsM.length / 3;
  const around = new Neighbourhood(pointsM, MORE_NEIGHBOURS);
  const usualReachM = around.medianReachM(NEIGHBOURS);
  const discs = new Float32Array(DISC_STRIDE * count);
  const [areasM2, gapsM] = [new Float32Array(count), new Float32Array(count)];
  for (const [done, point] of around.order.entries()) {
    if (done % 4096 === 0) progress(STEP, done / count);
    const fit = fitAt(around, point, usualReachM);
    discs.set(discOf(vecAt(pointsM, point), fit), DISC_STRIDE * point);
    areasM2[point] = fit ? areaOf(fit.patch) : 0;
    gapsM[point] = fit?.patch.gapM ?? 0;
  }
  const fitted = { discs, areasM2, gapsM, ...compareWithPoints(cloud, originM, cells, discs, gapsM) };
  progress(STEP, 1);
  return fitted;
}

interface Fit {
  normal: Vec3;
  patch: Patch;
}

/** Undefined for a stray return. */
function fitAt(around: Neighbourhood, point: number, usualReachM: number): Fit | undefined {
  const patchOn = (normal: Vec3): Fit => {
    const reachM = Math.min(around.reachM, Math.max(LONGEST_REACH_M, 4 * usualReachM));
    return { normal, patch: around.patchOn(normal, GAP_SHARE * reachM) };
  };
  around.gather(point, NEIGHBOURS);
  const isLonely = around.reachM > 3 * usualReachM;
  if (isLonely && around.standsApart) return undefined;
  const near = around.plane(PLANE_NEIGHBOURS);
  if (near.width < 0.15) {
    around.gather(point, MORE_NEIGHBOURS);
    const wide = around.plane(MORE_NEIGHBOURS);
    const isScanLine = wide.width > 0.05 && wide.thickness < (isLonely ? 0.02 : 0.3) && around.liesIn(wide.normal);
    const sheet = isScanLine ? patchOn(wide.normal) : undefined;
    if (sheet && sheet.patch.areaM2 > 0) return sheet;
    around.gather(point, NEIGHBOURS);
  }
  // Far from the scanner a wall is sparse but flat. Dust and reflections are sparse and scattered.
  const isScattered = isLonely && !(near.thickness < 0.02 && around.liesIn(near.normal));
  const fit = isScattered ? undefined : patchOn(near.normal);
  if (fit && fit.patch.areaM2 > 0) return fit;
  return fitWire(around, point) ?? (fit?.patch.radiusM ? fit : undefined);
}

/** A wire's points may be far apart, but they are in line. */
function fitWire(around: Neighbourhood, point: number): Fit | undefined {
  around.gather(point, WIRE_NEIGHBOURS);
  const { normal, width } = around.plane(WIRE_NEIGHBOURS);
  if (width > 0.01 || around.standsApart) return undefined;
  const patch = around.patchOn(normal, Math.min(around.reachM, LONGEST_WIRE_STEP_M));
  return patch.radiusM > 0 ? { normal, patch: { ...patch, areaM2: 0 } } : undefined;
}

/** A surface goes on a little past its outermost points, which their triangles leave out. */
function areaOf({ areaM2, filledRad }: Patch): number {
  return areaM2 * Math.sqrt((2 * Math.PI) / Math.max(filledRad, Math.PI / 2));
}

function discOf(pointM: Vec3, fit: Fit | undefined): number[] {
  if (!fit) return [...pointM, 0, 0, 1, STRAY_RADIUS_M];
  const { normal, patch } = fit;
  const [alongU, alongV] = tangentsOf(normal);
  const centreM = addScaled(addScaled(pointM, alongU, patch.centreU), alongV, patch.centreV);
  return [...centreM, ...normal, OVERLAP * patch.radiusM];
}

/** The value that most of each disc's points have, in one pass (Boyer and Moore, 1991). */
class MajorityVote {
  readonly winners: Uint8Array;
  private readonly leads: Int32Array;

  constructor(
    private readonly values: Uint8Array,
    discs: number,
  ) {
    this.winners = new Uint8Array(discs);
    this.leads = new Int32Array(discs);
  }

  add(disc: number, point: number): void {
    if (this.leads[disc] === 0) this.winners[disc] = this.values[point]!;
    this.leads[disc]! += this.winners[disc] === this.values[point] ? 1 : -1;
  }
}

/** Goes through every point of the file, so that thinning can hide no obstacle. */
function compareWithPoints(
  { positions, lasClasses, green }: Cloud,
  originM: Vec3,
  cells: CellTable,
  discs: Float32Array,
  gapsM: Float32Array,
): Omit<CloudDiscs, "discs" | "areasM2" | "gapsM"> {
  const [classVote, greenVote] = [lasClasses, green].map((values) => values && new MajorityVote(values, gapsM.length));
  let farthestM2 = 0;
  const { min, max } = boundsOf([]);
  for (let at = 0; at < positions.length; at += 3) {
    const cell = cells.cellOf(positions, at);
    classVote?.add(cell, at / 3);
    greenVote?.add(cell, at / 3);
    const disc = DISC_STRIDE * cell;
    const x = positions[at]! - originM[0] - discs[disc]!;
    const y = positions[at + 1]! - originM[1] - discs[disc + 1]!;
    const z = positions[at + 2]! - originM[2] - discs[disc + 2]!;
    const aboveM2 = (x * discs[disc + 3]! + y * discs[disc + 4]! + z * discs[disc + 5]!) ** 2;
    const besideM = Math.sqrt(Math.max(0, x * x + y * y + z * z - aboveM2)) - discs[disc + 6]!;
    farthestM2 = Math.max(farthestM2, aboveM2 + Math.max(0, besideM) ** 2);
    if (gapsM[cell] === 0 || lasClasses?.[at / 3] === 7 || lasClasses?.[at / 3] === 18) continue;
    for (let axis = 0; axis < 3; axis++) {
      min[axis] = Math.min(min[axis]!, positions[at + axis]!);
      max[axis] = Math.max(max[axis]!, positions[at + axis]!);
    }
  }
  const boundsM = min[0] < Infinity ? { min, max } : boundsOf(positions);
  return { slackM: Math.sqrt(farthestM2), boundsM, lasClasses: classVote?.winners, green: greenVote?.winners };
}
