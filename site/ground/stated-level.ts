// Where the ground is in a design that has no terrain. Too high a guess only hides some surface, so the highest wins.

import type { Box } from "../../core/math/frames.ts";
import type { Mesh, Model } from "../../core/scene/model.ts";
import { boundsOfModel } from "../model-measures.ts";

export interface StatedLevel {
  z: number;
  /** What it was taken from, in words. */
  source: string;
}

const GROUND_STOREY =
  /\bground\b|erdgescho|^eg\b|begane|rez.de.ch|^rdc\b|planta baja|piano terra|t[ée]rreo|parter|^(level|storey|floor|niveau|ebene|l)?\s*0+\b/i;
const OVER_STOREY = /ceiling|roof|decke|dach|plafond|mezz/i;
/** A building's own zero is its ground floor, and so the ground, if a storey or the foundations end about this near it. */
const NEAR_ZERO_M = 2;

/** A footing that stands on the structure, as a machine's plinth does, says nothing of the ground. */
function foundationTopZ(mesh: Mesh): number {
  const { objects, indices } = mesh;
  const parts = objects.map(({ surfaceClass, firstTriangle }, index) => ({
    surfaceClass,
    ...boundsOfModel({
      ...mesh,
      indices: indices.subarray(3 * firstTriangle, 3 * (objects[index + 1]?.firstTriangle ?? indices.length / 3)),
    }),
  }));
  const structure = parts.filter(({ surfaceClass }) => surfaceClass === "structure");
  const isCarried = (footing: Box): boolean =>
    structure.some(
      ({ min, max }) =>
        min[2] < footing.min[2] - 0.1 &&
        [0, 1].every((axis) => min[axis]! <= footing.min[axis]! && max[axis]! >= footing.max[axis]!),
    );
  const footings = parts
    .filter(({ surfaceClass }) => surfaceClass === "foundation")
    .sort((first, second) => second.max[2] - first.max[2]);
  return footings.find((footing) => !isCarried(footing))?.max[2] ?? -Infinity;
}

function levelsOf(mesh: Mesh): StatedLevel[] {
  const { zeroZ = Number.NaN, storeys = [] } = mesh.levels ?? {};
  const topZ = foundationTopZ(mesh);
  const nearestZero = storeys
    .filter(({ z }) => Math.abs(z - zeroZ) < NEAR_ZERO_M)
    .sort((a, b) => Math.abs(a.z - zeroZ) - Math.abs(b.z - zeroZ));
  const named = storeys.filter(({ name }) => GROUND_STOREY.test(name) && !OVER_STOREY.test(name));
  const levels = [
    ...[...named, ...nearestZero.slice(0, 1)].map(({ name, z }) => ({
      z,
      source: `the storey ${JSON.stringify(name)}`,
    })),
    ...(zeroZ >= topZ && zeroZ < topZ + NEAR_ZERO_M
      ? [{ z: zeroZ, source: "the model's own zero, just above its foundations" }]
      : []),
    { z: topZ, source: "the top of the foundations" },
  ];
  const { min, max } = boundsOfModel(mesh);
  return levels.filter(({ z }) => z > min[2] + 0.01 && z < max[2] - 1);
}

/** Undefined where the files say nothing that puts the ground above their lowest point. */
export function statedLevelOf(parts: readonly { model: Model }[]): StatedLevel | undefined {
  return parts
    .flatMap(({ model }) => (model.kind === "mesh" && model.levels ? levelsOf(model) : []))
    .sort((first, second) => second.z - first.z)[0];
}
