// Where the ground is in a design that has no terrain. Too high a guess only hides some surface, so the highest wins.

import type { Mesh, Model } from "../../core/scene/model.ts";
import { boundsOfModel } from "../model-measures.ts";

export interface StatedLevel {
  z: number;
  /** What it was taken from, in words. */
  source: string;
}

const GROUND_STOREY =
  /\bground\b|erdgescho|^eg\b|begane|rez.de.ch|^rdc\b|planta baja|piano terra|t[ée]rreo|parter|^(level|storey|floor|niveau|ebene|l)?\s*0+\b/i;
/** A building's own zero is its ground floor, and so the ground, if a storey or the foundations end about this near it. */
const NEAR_ZERO_M = 2;

function foundationTopZ({ objects, positions, indices }: Mesh): number {
  let topZ = -Infinity;
  for (const [index, { surfaceClass, firstTriangle }] of objects.entries()) {
    if (surfaceClass !== "foundation") continue;
    const end = 3 * (objects[index + 1]?.firstTriangle ?? indices.length / 3);
    for (let corner = 3 * firstTriangle; corner < end; corner++)
      topZ = Math.max(topZ, positions[3 * indices[corner]! + 2]!);
  }
  return topZ;
}

function levelsOf(mesh: Mesh): StatedLevel[] {
  const { zeroZ = Number.NaN, storeys = [] } = mesh.levels ?? {};
  const topZ = foundationTopZ(mesh);
  const nearestZero = storeys
    .filter(({ z }) => Math.abs(z - zeroZ) < NEAR_ZERO_M)
    .sort((a, b) => Math.abs(a.z - zeroZ) - Math.abs(b.z - zeroZ));
  const storey =
    storeys.find(({ name }) => GROUND_STOREY.test(name) && !/under|below|sub/i.test(name)) ?? nearestZero[0];
  const levels = [
    ...(storey ? [{ z: storey.z, source: `the storey ${JSON.stringify(storey.name)}` }] : []),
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
