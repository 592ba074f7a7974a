// The flat ground under a model that has no land of its own. It is a guess, so this says what the guess costs.

import { percent } from "../core/base/wording.ts";
import { addScaled, boxSize, dot, RAD_PER_DEG, type Vec3, vecAt } from "../core/math/frames.ts";
import { type Samples, samplePositionM } from "../core/scene/samples.ts";
import type { Scene } from "../core/scene/scene.ts";
import type { Inspection } from "../core/schema/scenario/inspection.ts";
import { AROUND } from "./survey-site.ts";

/** A guess matters where it hides this much that does not rest on the ground, or this much of a slab that lies on it. */
const [NOTABLE_PCT, NOTABLE_OF_SLAB_PCT] = [10, 30];
const RESTING_M = 0.05;

export interface GroundLevel {
  z: number;
  /** What it was taken from, in words, where that is not the model's lowest point. */
  source?: string | undefined;
}

/** `stated` is what a design's storeys or foundations suggest. Land that lies all round the model overrules it. */
export function guessLevel(model: Scene, homeM: Vec3 | undefined, stated: GroundLevel | undefined): GroundLevel {
  const level = (!model.geometry.ground?.surrounds && stated) || { z: model.boundsM.min[2] };
  const { z, source } = homeM && homeM[2] < level.z ? { z: homeM[2], source: "the height of home" } : level;
  return { z: Math.floor(1000 * z + 1e-3) / 1000, source };
}

/** The samples that could be photographed but for the ground. */
function hiddenByGround(
  scene: Scene,
  samples: Samples,
  { clearanceM, marginM, rangeM, maxIncidenceDeg }: Inspection,
): number[] {
  const model = scene.withGround(null);
  const keepM = clearanceM + marginM;
  const nearM = Math.max(rangeM[0], keepM);
  return [...samples.skinsM.keys()].filter((sample) => {
    const [pointM, normal] = [samplePositionM(samples, sample), vecAt(samples.normals, sample)];
    if (pointM[2] > scene.groundZ! + keepM + nearM) return false;
    const open = AROUND.filter((direction) => {
      const facing = dot(direction, normal);
      const skinM = addScaled(pointM, normal, Math.sign(facing) * samples.skinsM[sample]!);
      return Math.abs(facing) >= Math.cos(maxIncidenceDeg * RAD_PER_DEG) && !model.firstHit(skinM, direction, Infinity);
    });
    const hasRoom = (among: Scene) =>
      open.some((direction) =>
        [0, 0.3, 0.6, 1].some(
          (share) =>
            among.clearanceM(addScaled(pointM, direction, nearM + share * (rangeM[1] - nearM)), keepM) >= keepM,
        ),
      );
    return (pointM[2] < scene.groundZ! || !hasRoom(scene)) && hasRoom(model);
  });
}

export function describeFlatGround(
  scene: Scene,
  samples: Samples,
  inspection: Inspection,
  source: string | undefined,
  indoors: boolean,
): { chosen: string[]; warnings: string[] } {
  const groundZ = scene.groundZ!;
  if (scene.geometry.ground && !source)
    return { chosen: [`scene.groundZ: ${groundZ} (under all of the model's own land)`], warnings: [] };
  const hidden = indoors ? [] : hiddenByGround(scene, samples, inspection);
  const pctOf = (some: number[]): number => (100 * some.length) / samples.count;
  const above = hidden.filter((sample) => samplePositionM(samples, sample)[2] > groundZ + RESTING_M);
  const share = pctOf(hidden) < 1 ? percent(pctOf(hidden)) : `${Math.round(pctOf(hidden))} %`;
  const cost = pctOf(hidden) >= 1 ? `, which ${source ? "buries or " : ""}hides about ${share} of the target` : "";
  const chosen = `scene.groundZ: ${groundZ} (assumed flat, at ${source ?? "the lowest point"}${cost})`;
  const [widthM, depthM, heightM] = boxSize(scene.boundsM);
  const isSlab = heightM < 0.15 * Math.max(widthM, depthM) && !source && pctOf(hidden) >= NOTABLE_OF_SLAB_PCT;
  const warning =
    `The model shows no ground, so a flat one is assumed at z = ${groundZ}, its lowest point. That hides about ${share} of the target. ` +
    "If the structure stands higher, as a deck does on its piers, set scene.groundZ to the real ground's height, and add what holds it up as an obstacle.";
  return { chosen: [chosen], warnings: isSlab || (!source && pctOf(above) >= NOTABLE_PCT) ? [warning] : [] };
}
