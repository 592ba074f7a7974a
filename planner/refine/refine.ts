// Improves a path's poses and order together. Rounds alternate between the regions' poses and the whole order, as the
// temperature falls; between rounds the price of a missing view is steered so that coverage lands on its aim.
import { clamp } from "../../core/frames.ts";
import { createRandom, deriveSeed } from "../../core/random.ts";
import type { Detours } from "../detours.ts";
import { Pace } from "../pace.ts";
import { RigSight } from "../rig-sight.ts";
import { credit, partOf, type Surface, samplesWhere, viewsNeeded } from "../surface.ts";
import type { PathPoint, Task, Viewpoint } from "../task.ts";
import type { Crew } from "./crew.ts";
import { type Knot, knotAt, type Stage } from "./job.ts";
import { mend } from "./mend.ts";
import { annealRegions } from "./regions.ts";
import { reorder } from "./reorder.ts";

const env = (name: string, usual: number): number => Number(process.env[name] ?? usual);
/** As shares of the time between two photos. */
const HOT = env("HOT", 0.15);
const COLD = env("COLD", 0.01);
/** Early rounds need only this many samples in a photo; each later stage has more, and the last has all. */
const COARSE_SAMPLES = env("COARSE", 40);
const STAGE_STARTS = [0, env("S1", 0.55), env("S2", 0.85)];
const LOOSE = env("LOOSE", 0.02);
const REORDERS = env("REORDERS", 10);

export interface Refinement {
  /** Visits to each knot of the first path. */
  sweeps: number;
  crew: Crew;
  detours: Detours;
  /** Given the share of the work done, returns the share of the schedule to go on from; 1 ends the search. */
  advance: (share: number) => Promise<number>;
}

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

function stageOf({ surface, scenario, space }: Task, stride: number): Stage {
  // Samples are in spatial order, so one from each run is an even choice.
  const part =
    stride === 1
      ? surface
      : partOf(
          surface,
          samplesWhere(
            surface.samples,
            (sample) => sample % stride === (Math.imul(Math.floor(sample / stride), 0x9e3779b1) >>> 8) % stride,
          ),
        );
  return {
    id: ++stages,
    scenario,
    station: space.airspace.view?.station,
    surface: shared({ ...part, samples: shared(part.samples) }),
    spacingM: Math.sqrt(surface.samples.areaEachM2),
  };
}

function missingViews(path: readonly Knot[], { needs }: Surface): number {
  const unmet = { needs: needs.slice() };
  for (const { covers } of path) credit(unmet, covers);
  return viewsNeeded(unmet);
}

export async function refine(
  task: Task,
  start: PathPoint[],
  viewpoints: Viewpoint[],
  { sweeps: allSweeps, crew, detours, advance }: Refinement,
): Promise<PathPoint[]> {
  const { scenario, surface, space } = task;
  const random = createRandom(deriveSeed(task.seed, "refine"));
  const pace = new Pace(scenario);
  const visits = allSweeps * start.length;
  const open = !task.endM;
  const allViews = missingViews([], surface);
  const photos = start.filter(({ shoots }) => shoots).length;
  const coarsest = Math.max(1, Math.round(surface.samples.count / (0.6 * photos) / COARSE_SAMPLES));
  const strides = [coarsest, Math.round(Math.sqrt(coarsest)), 1];

  let path = start.map((point) => knotAt(point, point.shoots));
  let stage: Stage | undefined;
  const restage = async (stride: number): Promise<Stage> => {
    const next = stageOf(task, stride);
    const rig = new RigSight(space.airspace.scene, scenario, next.surface, next.spacingM);
    path = path.map((knot) => knotAt(knot, knot.shoots, knot.shoots ? rig.covered(knot).slice() : undefined));
    return next;
  };
  /** What covering the whole surface is worth. */
  let worthS = env("WORTH", 3) * pace.pathS(start);
  let [stride, done] = [0, 0];
  for (let share = await advance(0); share < 1; share = await advance(done / visits)) {
    const wanted = strides[STAGE_STARTS.findLastIndex((from) => from <= share)]!;
    if (wanted !== stride || !stage) stage = await restage(wanted);
    stride = wanted;
    const temperatureS = pace.typicalS * HOT * (COLD / HOT) ** share;
    const sweeps = clamp(Math.round(visits / path.length / 60), 1, 8);
    const stageViews = missingViews([], stage.surface);
    path = await annealRegions(path, open, stage, { temperatureS, priceS: worthS / stageViews, sweeps }, crew, random);
    path = reorder(path, open, REORDERS * sweeps * path.length, temperatureS, {
      pace,
      airspace: space.airspace,
      random,
    });
    done += sweeps * path.length;
    const aim = task.spareViews / allViews + LOOSE * Math.max(0, 1 - share / 0.7) ** 2;
    const missing = missingViews(path, stage.surface) / stageViews;
    if (process.env.TRACE)
      console.error(
        share.toFixed(2),
        stride,
        "n",
        path.length,
        "photos",
        path.filter((k) => k.shoots).length,
        "t",
        pace.pathS(path).toFixed(0),
        "miss",
        (100 * missing).toFixed(2),
        (100 * aim).toFixed(2),
        "worth",
        (worthS / pace.pathS(path)).toFixed(1),
        performance.now().toFixed(0),
      );
    worthS *= clamp(((missing + 2e-4) / (0.97 * aim + 2e-4)) ** 0.5, 0.75, 1.35);
    worthS = Math.min(worthS, 300 * pace.pathS(path));
  }
  if (stride !== 1) await restage(1);
  const mended = mend(path, task, viewpoints, detours);
  return pace.pathS(mended) < pace.pathS(start) ? mended : start;
}
