import earcut from "earcut";
import { add, cross, dot, subtract, type Vec3, vecAt } from "../frames.ts";

/** Splits a roughly flat polygon, and returns three of its vertex numbers for each triangle. */
export function triangulate(positions: Float64Array, corners: number[], holes: number[][] = []): number[] {
  if (corners.length < 3) return [];
  const origin = vecAt(positions, corners[0]!);
  const pointOf = (vertex: number): Vec3 => subtract(vecAt(positions, vertex), origin);
  const outline = corners.map(pointOf);
  const normal = outline.reduce((sum, point, index) => add(sum, cross(outline.at(index - 1)!, point)), [0, 0, 0]);
  if (holes.length === 0 && isConvex(outline, normal)) {
    return corners.slice(2).flatMap((corner, index) => [corners[0]!, corners[index + 1]!, corner]);
  }

  const lengths = normal.map(Math.abs);
  const flatAxis = lengths.indexOf(Math.max(...lengths));
  const all = corners.concat(...holes);
  const flat = all.map(pointOf).flatMap((point) => [point[(flatAxis + 1) % 3]!, point[(flatAxis + 2) % 3]!]);
  const holeStarts = [corners.length];
  for (const hole of holes) holeStarts.push(holeStarts.at(-1)! + hole.length);
  const split = earcut(flat, holeStarts.slice(0, -1)).map((index) => all[index]!);
  // Corners in a straight line yield no triangle. Flat ones keep the count at two fewer than the corners.
  while (split.length < 3 * (corners.length - 2)) split.push(corners[0]!, corners[0]!, corners[0]!);
  return split;
}

function isConvex(outline: Vec3[], normal: Vec3): boolean {
  return outline.every((point, index) => {
    const before = outline.at(index - 1)!;
    const [incoming, outgoing] = [subtract(before, outline.at(index - 2)!), subtract(point, before)];
    // A repeated corner or a slit hides a turn, so those are left to the general method.
    const turn = dot(cross(incoming, outgoing), normal);
    return turn > 0 || (turn === 0 && dot(incoming, outgoing) > 0);
  });
}
