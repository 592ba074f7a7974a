import earcut from "earcut";
import { add, cross, subtract, type Vec3, vecAt } from "../../core/math/frames.ts";

/** Splits a roughly flat polygon, and returns three of its vertex numbers for each triangle. */
export function triangulate(positions: Float64Array, corners: number[], holes: number[][] = []): number[] {
  if (corners.length < 3) return [];
  const origin = vecAt(positions, corners[0]!);
  const pointOf = (vertex: number): Vec3 => subtract(vecAt(positions, vertex), origin);
  const outline = corners.map(pointOf);
  const normal = outline.reduce((sum, point, index) => add(sum, cross(outline.at(index - 1)!, point)), [0, 0, 0]);
  const lengths = normal.map(Math.abs);
  const flatAxis = lengths.indexOf(Math.max(...lengths));
  const all = corners.concat(holes.flat());
  const flat = all.map(pointOf).flatMap((point) => [point[(flatAxis + 1) % 3]!, point[(flatAxis + 2) % 3]!]);
  const holeStarts = [corners.length];
  for (const hole of holes) holeStarts.push(holeStarts.at(-1)! + hole.length);
  const split = earcut(flat, holeStarts.slice(0, -1)).map((index) => all[index]!);
  // Corners in a straight line yield no triangle. Flat ones keep the count at two fewer than the corners.
  while (split.length < 3 * (corners.length - 2)) split.push(corners[0]!, corners[0]!, corners[0]!);
  return split;
}

/** Whether every corner turns the same way, so that a fan will do. Most faces are such quads, so this makes no arrays. */
export function isConvex(positions: Float64Array, corners: number[]): boolean {
  let firstX = 0;
  let firstY = 0;
  let firstZ = 0;
  for (let index = 0; index < corners.length; index++) {
    const before = 3 * corners[index]!;
    const at = 3 * corners[(index + 1) % corners.length]!;
    const after = 3 * corners[(index + 2) % corners.length]!;
    const x = turnAbout(positions, before, at, after, 1, 2);
    const y = turnAbout(positions, before, at, after, 2, 0);
    const z = turnAbout(positions, before, at, after, 0, 1);
    if (index === 0) [firstX, firstY, firstZ] = [x, y, z];
    // A straight or repeated corner hides a turn, so those are left to the general method.
    if (!(x * firstX + y * firstY + z * firstZ > 0)) return false;
  }
  return true;
}

function turnAbout(flat: Float64Array, before: number, at: number, after: number, u: number, v: number): number {
  return (
    (flat[at + u]! - flat[before + u]!) * (flat[after + v]! - flat[at + v]!) -
    (flat[at + v]! - flat[before + v]!) * (flat[after + u]! - flat[at + u]!)
  );
}
