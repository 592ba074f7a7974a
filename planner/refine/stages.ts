// Early rounds settle the path's shape, which a few samples in each photo are enough for; later stages have more.
import { clamp } from "../../core/frames.ts";
import { partOf, samplesWhere } from "../surface.ts";
import type { Task } from "../task.ts";
import type { Stage } from "./job.ts";

const env = (name: string, usual: number): number => Number(process.env[name] ?? usual);
/** Samples for each photo of the first path, in the first stage. */
const COARSE_SAMPLES = env("COARSE", 24);
/** The share of the schedule at which each stage begins. */
const STARTS = [0, env("S1", 0.6), env("S2", 0.9)];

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

/** One sample in how many is used at a share of the schedule. */
export function strideAt(share: number, samples: number, photos: number): number {
  const coarsest = clamp(Math.round(samples / photos / COARSE_SAMPLES), 1, 32);
  return [coarsest, Math.floor(Math.sqrt(coarsest)), 1][STARTS.findLastIndex((from) => from <= share)]!;
}

export function stageOf({ surface, scenario, space }: Task, stride: number): Stage {
  // Samples are in spatial order, so one from each run of them is an even choice.
  const chosen = (sample: number): boolean =>
    sample % stride === (Math.imul(Math.floor(sample / stride), 0x9e3779b1) >>> 8) % stride;
  const part = partOf(surface, samplesWhere(surface.samples, chosen));
  return {
    id: ++stages,
    scenario,
    station: space.airspace.view?.station,
    surface: shared({ ...part, samples: shared(part.samples) }),
    // Wider than the truth, or the path would learn to leave its gaps between the coarse samples.
    spacingM: Math.sqrt(surface.samples.areaEachM2) * (1 + env("WIDEN", 2) * (Math.sqrt(stride) - 1)),
  };
}
