// Scene and cameras in, mission out.
import { availableParallelism } from "node:os";
import type { Exam } from "../core/coverage/exam.ts";
import { gradeShots } from "../core/coverage/grade.ts";
import { plannedShots } from "../core/coverage/shot.ts";
import { InputError } from "../core/errors.ts";
import type { Mission, Planned, Sortie } from "../core/files/mission.ts";
import { clamp, pathLengthM } from "../core/frames.ts";
import { noProgress, type Progress } from "../core/progress.ts";
import { Detours } from "./detours.ts";
import { planBaseline } from "./hierarchy/baseline.ts";
import { type Method, planHierarchically, type Tour } from "./hierarchy/coverage-planning.ts";
import { sampleViewpoints } from "./hierarchy/viewpoints.ts";
import { hireCrew } from "./refine/crew.ts";
import { refine } from "./refine/refine.ts";
import { RigSight } from "./rig-sight.ts";
import { cutIntoSorties } from "./sorties.ts";
import { inspectableSurface } from "./surface.ts";
import type { Task } from "./task.ts";
import { sortieDurationS } from "./trajectory/duration.ts";

export interface PlanOptions {
  seed: number;
  progress?: Progress;
  /** Ends the search early, with the best plan so far. */
  signal?: AbortSignal;
  threads?: number;
}

export function summarise(exam: Exam, sorties: Sortie[], homeOnFloor: boolean, planS: number): Planned {
  const { scene, scenario } = exam;
  const shots = plannedShots(sorties, scenario.cameras);
  const { coveragePct, inspectablePct, ofInspectablePct } = gradeShots(exam, shots);
  let minClearanceM = Infinity;
  for (const [index, { waypoints }] of sorties.entries()) {
    const lands = homeOnFloor && (scenario.planner.returnHome || index < sorties.length - 1);
    const flown = waypoints.slice(Number(homeOnFloor), waypoints.length - Number(lands));
    for (const [at, { positionM }] of flown.entries()) {
      minClearanceM = scene.leastClearanceM(flown[Math.max(0, at - 1)]!.positionM, positionM, minClearanceM);
    }
  }
  const sum = (measure: (sortie: Sortie) => number): number => sorties.reduce((total, sortie) => total + measure(sortie), 0);
  return {
    coveragePct,
    inspectablePct,
    ofInspectablePct,
    viewpoints: sum(({ waypoints }) => waypoints.filter(({ shoot }) => shoot.length > 0).length),
    photos: shots.length,
    lengthM: sum(({ waypoints }) => pathLengthM(waypoints.map(({ positionM }) => positionM))),
    durationS: sum((sortie) => sortieDurationS(sortie, scenario, homeOnFloor)),
    minClearanceM,
    planS,
  };
}

export async function planMission(exam: Exam, options: PlanOptions): Promise<Mission> {
  const { seed, progress = noProgress, signal, threads = availableParallelism() } = options;
  const { scene, scenario, space } = exam;
  const { method, effort, returnHome } = scenario.planner;
  const startMs = performance.now();
  const mark = (name: string) => process.env.MARK && console.error(name, performance.now().toFixed(0));
  mark("start");
  const crew = await hireCrew(scene, method === "refined" ? threads : 1);
  try {
    const surface = inspectableSurface(space, scenario, seed, (share) => progress("Sampling viewpoints", share));
    mark("surface");
    if (surface.samples.count === 0) throw new InputError("Nothing can be inspected.");
    const spareViews = (surface.samples.count * scenario.inspection.minViews * 0.4 * (100 - scenario.inspection.goalPct)) / 100;
    const task: Task = { scenario, space, surface, spareViews, startM: space.entryM, endM: returnHome ? space.entryM : undefined, seed };
    const viewpoints = sampleViewpoints(task, method === "refined" ? "best distance" : "stand-off");
    mark(`viewpoints ${viewpoints.length} samples ${surface.samples.count}`);
    const detours = new Detours(space);
    const how: Method = {
      rounds: method === "refined" ? 1 : 4 ** (effort - 1),
      detours,
      phase: (_, work) => work(),
      goOn: (share) => {
        progress("Choosing viewpoints", share);
        return true;
      },
    };
    const tour: Tour =
      method === "baseline"
        ? planBaseline(task, viewpoints, how)
        : planHierarchically(task, viewpoints, how, { weighted: method !== "no-heuristic", ...(method === "no-subdivision" && { most: Infinity }) });
    mark(`tour ${tour.viewpoints.length}`);
    let path = detours.through(tour.viewpoints, task.startM, task.endM);
    mark(`path ${path.length}`);
    if (method === "refined") {
      const visits = Number(process.env.VISITS ?? 4 ** (effort - 3) * clamp(40_000, 25 * path.length, 300 * path.length));
      const advance = (share: number): number => {
        progress("Refining", Math.min(1, share));
        return signal?.aborted ? 1 : share;
      };
      path = await refine(task, path, viewpoints, { visits, crew, detours, advance });
    }
    mark("refined");
    const rig = new RigSight(scene, scenario, surface);
    const waypoints = path.map((point) => ({ ...point, shoot: point.shoots ? rig.camerasFor(point) : [] }));
    const sorties = cutIntoSorties(waypoints, space, scenario, returnHome);
    mark("sorties");
    const homeOnFloor = space.launch.onFloor;
    const summary = summarise(exam, sorties, homeOnFloor, (performance.now() - startMs) / 1000);
    mark("summary");
    return { version: 1, seed, scenario, homeOnFloor, summary, sorties, subspaces: tour.subspaces };
  } finally {
    await crew.dismiss();
  }
}
