// The planner's own samples of the target: other and coarser ones than the exam's.
import { Access, searchAccess } from "../core/coverage/access.ts";
import { examAreaEachM2 } from "../core/coverage/exam.ts";
import { deriveSeed } from "../core/random.ts";
import type { Scenario } from "../core/scenario/scenario.ts";
import { pickRows, pickSamples, type Samples, sampleSurface, targetAreaM2 } from "../core/scene/samples.ts";
import type { FreeSpace } from "../core/space/free-space.ts";

/** Samples that some safe pose can cover. The arrays have an entry for each. */
export interface Surface {
  samples: Samples;
  /** A camera position from which it shows, from the samples' origin. */
  witnesses: Float32Array;
  /** How many more distinct views it needs. */
  needs: Uint8Array;
  /** 0 for a sample so hard to see that the very edge of a photo will do. */
  care: Uint8Array;
}

const COARSER = 1.25;

/** The samples that pass a test, in their order. */
export function partOf(surface: Surface, keeps: (sample: number) => boolean): Surface {
  const list = new Int32Array(surface.samples.count).map((_, sample) => sample).filter(keeps);
  const pick = (values: Uint8Array): Uint8Array => new Uint8Array(list.length).map((_, index) => values[list[index]!]!);
  return {
    samples: pickSamples(surface.samples, list),
    witnesses: pickRows(surface.witnesses, 3, list),
    needs: pick(surface.needs),
    care: pick(surface.care),
  };
}

export function inspectableSurface(space: FreeSpace, scenario: Scenario, seed: number, done: (share: number) => void): Surface {
  const { scene } = space.airspace;
  const areaEachM2 = COARSER * examAreaEachM2(targetAreaM2(scene, scenario.targets), scenario);
  const samples = sampleSurface(scene, scenario.targets, areaEachM2, deriveSeed(seed, "planning samples"));
  const { access, witnesses } = searchAccess(samples, space, scenario, done);
  const needs = new Uint8Array(samples.count).fill(scenario.inspection.minViews);
  const care = new Uint8Array(samples.count).fill(1);
  return partOf({ samples, witnesses, needs, care }, (sample) => access[sample] === Access.inspectable);
}
