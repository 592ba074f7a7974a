import { type Box, boundsOf } from "../core/math/frames.ts";
import type { Mesh, Model } from "../core/scene/model.ts";

/** Triangles, or points. */
export const countOf = (model: Model): number => (model.kind === "mesh" ? model.indices : model.positions).length / 3;

/** Vertices that no face uses do not count. */
export function boundsOfModel(model: Model): Box {
  if (model.kind === "cloud") return boundsOf(model.positions);
  const { positions, indices } = model;
  const { min, max } = boundsOf([]);
  for (let corner = 0; corner < indices.length; corner++) {
    for (let axis = 0; axis < 3; axis++) {
      const value = positions[3 * indices[corner]! + axis]!;
      if (value < min[axis]!) min[axis] = value;
      if (value > max[axis]!) max[axis] = value;
    }
  }
  return { min, max };
}

export function areaOf({ positions, indices }: Mesh): number {
  const edge = (from: number, to: number, axis: number): number =>
    positions[3 * indices[to]! + axis]! - positions[3 * indices[from]! + axis]!;
  let twice = 0;
  for (let a = 0; a < indices.length; a += 3) {
    let squared = 0;
    for (let axis = 0; axis < 3; axis++) {
      const next = (axis + 1) % 3;
      squared += (edge(a, a + 1, axis) * edge(a, a + 2, next) - edge(a, a + 1, next) * edge(a, a + 2, axis)) ** 2;
    }
    twice += Math.sqrt(squared);
  }
  return twice / 2;
}
