// The surface as triangles for the GPU. Coverage is painted on vertices, so a mesh is cut about as finely as its samples.
import {
  addScaled,
  cross,
  distance,
  dot,
  lerp,
  norm,
  normalise,
  subtract,
  tangentsOf,
  type Vec3,
  vecAt,
} from "../../core/math/frames.ts";
import { DISC_STRIDE, TRIANGLE_STRIDE } from "../../core/scene/geometry.ts";
import { type SiteData, SurfaceRole } from "./data.ts";

/** What a browser with no GPU can still turn. */
const MOST_TRIANGLES = 420_000;
/** The corners of a triangle around a unit circle. The shader cuts the circle out of it. */
const AROUND_DISC = [
  [2, 0],
  [-1, Math.sqrt(3)],
  [-1, -Math.sqrt(3)],
] as const;

export class Tessellation {
  readonly positions: number[] = [];
  readonly normals: number[] = [];
  /** Each vertex's place on its disc, in radii. Zero on a mesh. */
  readonly rims: number[] = [];
  readonly primitives: number[] = [];
  readonly indices: number[] = [];

  addVertex(pointM: Vec3, normal: Vec3, primitive: number, rimX = 0, rimY = 0): number {
    this.positions.push(pointM[0], pointM[1], pointM[2]);
    this.normals.push(normal[0], normal[1], normal[2]);
    this.rims.push(rimX, rimY);
    return this.primitives.push(primitive) - 1;
  }

  /** Fills the strip between two columns of vertices. */
  stitch(left: number[], right: number[]): void {
    for (let up = 0, other = 0; up < left.length - 1 || other < right.length - 1; ) {
      const leftIsBehind = up < left.length - 1 && (up + 1) / left.length <= (other + 1) / right.length;
      const advanceLeft = leftIsBehind || other === right.length - 1;
      this.indices.push(left[up]!, right[other]!, advanceLeft ? left[++up]! : right[++other]!);
    }
  }
}

type Corners = [Vec3, Vec3, Vec3];

const cornersOf = ({ triangles }: SiteData, triangle: number): Corners => [
  vecAt(triangles, 3 * triangle),
  vecAt(triangles, 3 * triangle + 1),
  vecAt(triangles, 3 * triangle + 2),
];

/** The same triangle, starting with its longest edge. */
function longestFirst([a, b, c]: Corners): Corners {
  const [ab, bc, ca] = [distance(a, b), distance(b, c), distance(c, a)];
  return ab >= bc && ab >= ca ? [a, b, c] : bc >= ca ? [b, c, a] : [c, a, b];
}

/** Cuts across the longest edge into columns, so that a sliver costs no more than its length. */
function addTriangle(tessellation: Tessellation, corners: Corners, primitive: number, stepM: number): void {
  const [start, end, apex] = longestFirst(corners);
  const base = subtract(end, start);
  const normal = normalise(cross(base, subtract(apex, start)));
  const vertex = (pointM: Vec3) => tessellation.addVertex(pointM, normal, primitive);
  if (norm(base) <= 1.5 * stepM) {
    tessellation.indices.push(vertex(start), vertex(end), vertex(apex));
    return;
  }
  const foot = addScaled(start, base, dot(subtract(apex, start), base) / dot(base, base));
  const column = (lowM: Vec3, highM: Vec3) => {
    const steps = Math.ceil(distance(lowM, highM) / stepM);
    const vertices = [vertex(lowM)];
    for (let step = 1; step <= steps; step++) vertices.push(vertex(lerp(lowM, highM, step / steps)));
    return vertices;
  };
  // The apex's foot leaves two right triangles. Each is swept along its longer leg.
  const middle = column(foot, apex);
  for (const corner of [start, end]) {
    const wide = distance(foot, corner) >= distance(foot, apex);
    const [top, tip] = wide ? [apex, corner] : [corner, apex];
    const steps = Math.ceil(distance(foot, tip) / stepM);
    if (distance(foot, corner) < 1e-9) continue;
    for (let step = 1, before = wide ? middle : column(foot, top); step <= steps; step++) {
      const next = step < steps ? column(lerp(foot, tip, step / steps), lerp(top, tip, step / steps)) : [vertex(tip)];
      tessellation.stitch(before, next);
      before = next;
    }
  }
}

function addDisc(tessellation: Tessellation, { discs }: SiteData, disc: number, primitive: number): void {
  const [x, y, z, normalX, normalY, normalZ, radiusM] = discs.subarray(DISC_STRIDE * disc, DISC_STRIDE * (disc + 1));
  const normal: Vec3 = [normalX!, normalY!, normalZ!];
  const [first, second] = tangentsOf(normal);
  for (const [rimX, rimY] of AROUND_DISC) {
    const cornerM = addScaled(addScaled([x!, y!, z!], first, rimX * radiusM!), second, rimY * radiusM!);
    tessellation.indices.push(tessellation.addVertex(cornerM, normal, primitive, rimX, rimY));
  }
}

const isTarget = (site: SiteData, primitive: number) =>
  site.objects[site.objectOf[primitive]!]!.part !== SurfaceRole.none;

/** The samples' spacing, or as near to it as the budget of triangles allows. */
export function affordableStepM(site: SiteData): number {
  let [areaM2, lengthM] = [0, 0];
  for (let triangle = 0; triangle < site.triangles.length / TRIANGLE_STRIDE; triangle++) {
    if (!isTarget(site, triangle)) continue;
    const [start, end, apex] = longestFirst(cornersOf(site, triangle));
    areaM2 += norm(cross(subtract(end, start), subtract(apex, start))) / 2;
    lengthM += distance(start, end);
  }
  let stepM = Math.sqrt(site.samples.areaEachM2);
  while ((2 * areaM2) / stepM ** 2 + (1.5 * lengthM) / stepM > MOST_TRIANGLES) stepM *= 1.05;
  return stepM;
}

/** With the target's triangles cut to `stepM`; infinity leaves them whole. */
export function tessellate(site: SiteData, stepM: number): Tessellation {
  const tessellation = new Tessellation();
  const triangleCount = site.triangles.length / TRIANGLE_STRIDE;
  for (let primitive = 0; primitive < site.objectOf.length; primitive++) {
    if (primitive >= triangleCount) addDisc(tessellation, site, primitive - triangleCount, primitive);
    else addTriangle(tessellation, cornersOf(site, primitive), primitive, isTarget(site, primitive) ? stepM : Infinity);
  }
  return tessellation;
}
