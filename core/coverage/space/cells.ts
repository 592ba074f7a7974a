import { type Box, boxCentre, boxSize, norm, type Vec3, vecAt } from "../../math/frames.ts";
import type { Airspace } from "./airspace.ts";

/** Past this many cells the tree stays coarser, which can only hide a narrow passage, never invent one. */
const MAX_CELLS = 3_000_000;

/** A cell's point of the airspace, and the radius around it that keeps the usual margin too. */
export interface Anchor {
  positionM: Vec3;
  slackM: number;
}

/** The airspace cut into boxes by halving: large in the open, small along its edge. Cell 0 is the root. */
export class Cells {
  /** For each leaf that holds some airspace. */
  readonly anchors: (Anchor | undefined)[] = [];
  /** Six numbers a cell: the low corner and the high one. */
  private readonly corners: number[] = [];
  /** The first of two children, or 0 for a leaf. */
  private readonly children: number[] = [];
  private readonly axes: number[] = [];

  constructor(airspace: Airspace) {
    const finestM = 1.3 * airspace.keepM;
    this.add(airspace.boundsM);
    for (let cell = 0; cell < this.count; cell++) {
      const box = this.boxOf(cell);
      const [centreM, sizeM] = [boxCentre(box), boxSize(box)];
      const [reachM, longestM] = [norm(sizeM) / 2, Math.max(...sizeM)];
      const slackM = airspace.shapeSlackM(centreM, 2 * reachM);
      if (slackM <= -reachM) continue;
      if (slackM < reachM && longestM > finestM && this.count < MAX_CELLS) {
        this.split(cell, box, sizeM.indexOf(longestM));
      } else if (slackM > 0 && (!airspace.positioning || airspace.holds(centreM))) {
        if (airspace.isOnHomeSide(centreM)) this.anchors[cell] = { positionM: centreM, slackM };
      } else {
        const positionM = airspace.nudge(centreM, reachM);
        if (positionM) this.anchors[cell] = { positionM, slackM: airspace.shapeSlackM(positionM, reachM) };
      }
    }
  }

  get count(): number {
    return this.children.length;
  }

  /** The leaf that holds a point, or the nearest one to a point outside. */
  leafAt(pointM: Vec3): number {
    const { children, axes, corners } = this;
    let cell = 0;
    for (let first = children[0]!; first !== 0; first = children[cell]!) {
      const axis = axes[cell]!;
      cell = pointM[axis]! < corners[6 * first + 3 + axis]! ? first : first + 1;
    }
    return cell;
  }

  /** The leaves that share a face, an edge or a corner with a leaf, itself among them. */
  touching(leaf: number): number[] {
    const { children, axes, corners } = this;
    const found: number[] = [];
    for (const open = [0]; open.length > 0; ) {
      const cell = open.pop()!;
      const first = children[cell]!;
      if (first === 0) {
        found.push(cell);
        continue;
      }
      const axis = axes[cell]!;
      const cutM = corners[6 * first + 3 + axis]!;
      if (corners[6 * leaf + axis]! <= cutM) open.push(first);
      if (corners[6 * leaf + 3 + axis]! >= cutM) open.push(first + 1);
    }
    return found;
  }

  private boxOf(cell: number): Box {
    return { min: vecAt(this.corners, 2 * cell), max: vecAt(this.corners, 2 * cell + 1) };
  }

  private add({ min, max }: Box): void {
    this.corners.push(min[0], min[1], min[2], max[0], max[1], max[2]);
    this.children.push(0);
    this.axes.push(0);
    this.anchors.push(undefined);
  }

  private split(cell: number, { min, max }: Box, axis: number): void {
    const cutM = (min[axis]! + max[axis]!) / 2;
    this.children[cell] = this.count;
    this.axes[cell] = axis;
    this.add({ min, max: max.with(axis, cutM) as Vec3 });
    this.add({ min: min.with(axis, cutM) as Vec3, max });
  }
}
