import { clamp } from "../../core/math/frames.ts";
import { type PlanningSurface, partOf } from "../surface.ts";
import type { Task } from "../task.ts";
import { STAGES } from "../tuning.ts";
import type { AnnealingStage } from "./job.ts";

/** Tells a thread whether it has met a stage before. */
let stages = 0;

/** A copy whose arrays a thread can be sent without copying them again. */
function shared<Fields extends object>(fields: Fields): Fields {
  const entries = Object.entries(fields).map(([name, value]) => {
    if (!ArrayBuffer.isView(value)) return [name, value];
    const buffer = new SharedArrayBuffer(value.byteLength);
    new Uint8Array(buffer).set(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    return [name, Reflect.construct(value.constructor, [buffer])];
  });
  return Object.fromEntries(entries);
}

/** Samples are in spatial order, so one from each run of them is an even choice. */
const isOneIn = (run: number, sample: number): boolean =>
  sample % run === (Math.imul(Math.floor(sample / run), 0x9e3779b1) >>> 8) % run;

/** The samples that the path is fitted to, and some that it never meets, which tell how well the fit carries over. */
export function holdOut(surface: PlanningSurface): { fitted: PlanningSurface; heldOut: PlanningSurface } {
  const fitted = partOf(surface, (sample) => !isOneIn(STAGES.heldOneIn, sample));
  const heldOut = partOf(surface, (sample) => isOneIn(STAGES.heldOneIn, sample));
  heldOut.insetScales.fill(0);
  return { fitted, heldOut };
}

/** One sample in how many is used at a share of the schedule. */
export function strideAt(share: number, samples: number, photos: number): number {
  const coarsest = clamp(Math.round(samples / photos / STAGES.coarseSamples), 1, 32);
  return [coarsest, Math.floor(Math.sqrt(coarsest)), 1][STAGES.starts.findLastIndex((from) => from <= share)]!;
}

export function stageOf({ scenario, space }: Task, surface: PlanningSurface, stride: number): AnnealingStage {
  const part = partOf(surface, (sample) => isOneIn(stride, sample));
  return {
    id: ++stages,
    scenario,
    station: space.airspace.view?.station,
    surface: shared({ ...part, samples: shared(part.samples) }),
    // Wider than the truth, or the path would learn to leave its gaps between the coarse samples.
    spacingM: Math.sqrt(surface.samples.areaEachM2) * (1 + 2 * (Math.sqrt(stride) - 1)),
  };
}
