// The piece of surface that one point of a cloud stands for, worked out in its tangent plane with the point at (0, 0).

export interface Patch {
  areaM2: number;
  /** A small circle that holds the patch and the point. */
  centreU: number;
  centreV: number;
  radiusM: number;
  /** The angle about the point that triangles fill: a full turn inside a surface, half on its edge, none on a wire. */
  filledRad: number;
  /** The widest empty circle between the point and the neighbours that it is joined to. */
  gapM: number;
}

const NO_NEIGHBOUR = -1;

/**
 * The point's Voronoi cell tells its Delaunay triangles. Those with a small enough circumcircle are surface and the rest
 * are openings, as in an alpha shape. The point's share of each is its mixed Voronoi area (Meyer et al., 2003), which
 * never leaves the triangle, so a patch does not reach past the edge of what was scanned.
 */
export class PatchFinder {
  /** u and v of each neighbour, nearest first. The caller fills it. */
  readonly neighbours: Float64Array;
  /** For each corner of the cell: u, v, and the neighbour whose bisector leads to the next corner. */
  private cell: Float64Array;
  private spare: Float64Array;
  private corners = 0;
  private readonly outline: Float64Array;
  private outlineCount = 0;

  constructor(mostNeighbours: number) {
    this.neighbours = new Float64Array(2 * mostNeighbours);
    this.cell = new Float64Array(3 * (2 * mostNeighbours + 4));
    this.spare = this.cell.slice();
    this.outline = new Float64Array(2 * this.cell.length);
  }

  find(neighbourCount: number, widestRadiusM: number): Patch {
    this.findCell(neighbourCount, widestRadiusM);
    const { cell, corners, neighbours } = this;
    const patch: Patch = { areaM2: 0, centreU: 0, centreV: 0, radiusM: 0, filledRad: 0, gapM: 0 };
    this.outlineCount = 0;
    this.addToOutline(0, 0);
    for (let corner = 0; corner < corners; corner++) {
      const before = 3 * ((corner + corners - 1) % corners);
      const after = 3 * ((corner + 1) % corners);
      const a = cell[before + 2]!;
      const b = cell[3 * corner + 2]!;
      if (b === NO_NEIGHBOUR) continue;
      const u = cell[3 * corner]!;
      const v = cell[3 * corner + 1]!;
      if (a !== NO_NEIGHBOUR && u * u + v * v <= widestRadiusM ** 2) this.addTriangle(patch, a, b, u, v);

      // A neighbour with nothing between it and the point is joined to it even without a triangle, as along a wire.
      const bu = neighbours[2 * b]!;
      const bv = neighbours[2 * b + 1]!;
      const lengthM = Math.sqrt(bu * bu + bv * bv);
      if (lengthM <= widestRadiusM && (bu * v - bv * u) * (bu * cell[after + 1]! - bv * cell[after]!) <= 0) {
        this.addToOutline(bu / 2, bv / 2);
        patch.gapM = Math.max(patch.gapM, lengthM);
      }
    }
    this.enclose(patch);
    return patch;
  }

  private findCell(neighbourCount: number, halfWidthM: number): void {
    for (let corner = 0; corner < 4; corner++) {
      this.cell[3 * corner] = corner === 0 || corner === 3 ? -halfWidthM : halfWidthM;
      this.cell[3 * corner + 1] = corner < 2 ? -halfWidthM : halfWidthM;
      this.cell[3 * corner + 2] = NO_NEIGHBOUR;
    }
    this.corners = 4;
    for (let neighbour = 0; neighbour < neighbourCount; neighbour++) this.clip(neighbour);
  }

  /** Cuts off the part of the cell that is nearer to the neighbour than to the point. */
  private clip(neighbour: number): void {
    const { cell, spare, corners } = this;
    const u = this.neighbours[2 * neighbour]!;
    const v = this.neighbours[2 * neighbour + 1]!;
    const half = (u * u + v * v) / 2;
    let end = 0;
    for (let at = 0; at < 3 * corners; at += 3) {
      const next = at + 3 === 3 * corners ? 0 : at + 3;
      const beyond = cell[at]! * u + cell[at + 1]! * v - half;
      const nextBeyond = cell[next]! * u + cell[next + 1]! * v - half;
      if (beyond <= 0) {
        spare[end++] = cell[at]!;
        spare[end++] = cell[at + 1]!;
        spare[end++] = cell[at + 2]!;
      }
      if (beyond <= 0 === nextBeyond <= 0) continue;
      const share = beyond / (beyond - nextBeyond);
      spare[end++] = cell[at]! + share * (cell[next]! - cell[at]!);
      spare[end++] = cell[at + 1]! + share * (cell[next + 1]! - cell[at + 1]!);
      spare[end++] = beyond <= 0 ? neighbour : cell[at + 2]!;
    }
    this.corners = end / 3;
    this.cell = spare;
    this.spare = cell;
  }

  /** The triangle of the point and neighbours a and b, whose circumcentre is given. */
  private addTriangle(patch: Patch, a: number, b: number, centreU: number, centreV: number): void {
    const au = this.neighbours[2 * a]!;
    const av = this.neighbours[2 * a + 1]!;
    const bu = this.neighbours[2 * b]!;
    const bv = this.neighbours[2 * b + 1]!;
    const along = au * bu + av * bv;
    // An obtuse triangle's circumcentre lies outside it, so its three shares meet on its longest side instead.
    const obtuseAtA = along > au * au + av * av;
    const obtuseAtB = along > bu * bu + bv * bv;
    const u = along < 0 ? (au + bu) / 2 : obtuseAtA ? bu / 2 : obtuseAtB ? au / 2 : centreU;
    const v = along < 0 ? (av + bv) / 2 : obtuseAtA ? bv / 2 : obtuseAtB ? av / 2 : centreV;
    patch.areaM2 += (Math.abs(au * v - av * u) + Math.abs(u * bv - v * bu)) / 4;
    patch.filledRad += Math.atan2(Math.abs(au * bv - av * bu), along);
    patch.gapM = Math.max(patch.gapM, 2 * Math.sqrt(u * u + v * v));
    this.addToOutline(au / 2, av / 2);
    this.addToOutline(u, v);
    this.addToOutline(bu / 2, bv / 2);
  }

  private addToOutline(u: number, v: number): void {
    this.outline[2 * this.outlineCount] = u;
    this.outline[2 * this.outlineCount++ + 1] = v;
  }

  /** About the middle of the outline's bounds, which is within a few per cent of the smallest circle. */
  private enclose(patch: Patch): void {
    const { outline } = this;
    const end = 2 * this.outlineCount;
    let [lowU, highU, lowV, highV, farthest] = [0, 0, 0, 0, 0];
    for (let at = 0; at < end; at += 2) {
      lowU = Math.min(lowU, outline[at]!);
      highU = Math.max(highU, outline[at]!);
      lowV = Math.min(lowV, outline[at + 1]!);
      highV = Math.max(highV, outline[at + 1]!);
    }
    patch.centreU = (lowU + highU) / 2;
    patch.centreV = (lowV + highV) / 2;
    for (let at = 0; at < end; at += 2) {
      farthest = Math.max(farthest, (outline[at]! - patch.centreU) ** 2 + (outline[at + 1]! - patch.centreV) ** 2);
    }
    patch.radiusM = Math.sqrt(farthest);
  }
}
