import { ofInspectablePct } from "../coverage/grade.ts";
import type { GradingSamples } from "../coverage/grading-samples.ts";
import { photoBlocksOf } from "../coverage/photo-blocks.ts";
import { ENOUGH_H, reconstructabilityOf } from "../coverage/reconstruction.ts";
import type { Shot } from "../schema/flight.ts";
import type { Measures } from "./measures.ts";

export interface Reconstruction {
  /** For each grading sample. */
  h: Float32Array;
  /** The share of the inspectable surface whose h is enough. */
  reconstructablePct: number;
  blocks: number;
  /** The share of the photos that are in the largest block. */
  blockPct: number;
}

/** Undefined unless the inspection is for a 3D model. */
export function measureReconstruction(grading: GradingSamples, shots: readonly Shot[]): Reconstruction | undefined {
  if (!grading.scenario.inspection.photogrammetry) return undefined;
  const blocks = photoBlocksOf(grading.scene, grading.scenario, shots);
  // A photo outside the block has no solved pose, so it adds nothing to the model.
  const h = reconstructabilityOf(grading, blocks[0]?.map(({ shot }) => shot) ?? []);
  return {
    h,
    reconstructablePct: ofInspectablePct(
      grading,
      Uint8Array.from(h, (each) => Number(each >= ENOUGH_H)),
    ),
    blocks: blocks.length,
    blockPct: (100 * (blocks[0]?.length ?? 0)) / Math.max(1, blocks.flat().length),
  };
}

export const reconstructionMeasures = (
  figures: { reconstructablePct?: number | undefined; blockPct?: number | undefined } = {},
): Measures => ({
  reconstructablePct: { value: figures.reconstructablePct ?? Number.NaN },
  blockPct: { value: figures.blockPct ?? Number.NaN },
});
