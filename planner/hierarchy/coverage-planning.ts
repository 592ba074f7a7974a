// Algorithm 2 of Cao et al.: a global tour of the subspaces, then the best of K local tours in each.
import { type Box, centroidOf, distance, positionsOf, type Vec3 } from "../../core/math/frames.ts";
import { createRandom, deriveSeed, type Random } from "../../core/math/random.ts";
import type { Detours } from "../detours.ts";
import { SetCover } from "../set-cover.ts";
import type { Task, Viewpoint } from "../task.ts";
import { nearestNeighbours } from "../tsp/neighbours.ts";
import { orderByDistance } from "../tsp/solve.ts";
import { KICKS_PER_STOP, QUEUED_NEIGHBOURS, SUBSPACE_VIEWPOINTS } from "../tuning.ts";
import { type Selection, selectViewpoints } from "./select.ts";
import { subspacesOf } from "./subdivide.ts";

export interface SearchOptions {
  /** The paper's K. */
  rounds: number;
  detours: Detours;
  /** Runs one phase, so that a caller can time it. */
  phase: <Result>(name: "selection" | "tours", work: () => Result) => Result;
  /** Told how far the work has come; false asks for the quickest finish. */
  goOn: (share: number) => Promise<boolean>;
}

export interface Ordering {
  viewpoints: Viewpoint[];
  /** In the order of the global tour. */
  subspaces: Box[];
}

/** The shortest tour of any of K selections. The first round is made however short the time. */
export async function shortestOf(
  select: () => Viewpoint[],
  ends: [Vec3, Vec3 | undefined],
  { rounds, detours, phase, goOn }: SearchOptions,
  random: Random,
): Promise<Viewpoint[]> {
  let best = { places: [] as Viewpoint[], lengthM: Infinity };
  for (let round = 0; round < rounds && ((await goOn(round / rounds)) || round === 0); round++) {
    const selected = select();
    const tour = phase("tours", () => detours.order(selected, ends, KICKS_PER_STOP * selected.length, random));
    if (tour.lengthM < best.lengthM) best = tour;
  }
  return best.places;
}

/** The paper leaves A_min open. This is about the largest with which selection still reaches the coverage aimed at. */
function findLeastReward(task: Task, locals: Omit<Selection, "leastReward">[], random: Random): number {
  let enough = 1;
  let tooHigh = 1 + locals.reduce((most, { viewpoints }) => Math.max(most, viewpoints[0]!.covers.length), 1);
  while (tooHigh > Math.max(enough + 1, 1.15 * enough)) {
    const leastReward = Math.max(enough + 1, Math.floor(Math.sqrt(enough * tooHigh)));
    const cover = new SetCover(task);
    for (const local of locals) selectViewpoints({ ...local, leastReward }, cover, random);
    // The shortest of K tours tends to be one that covers a little less.
    if (cover.deficit.missing <= 0.85 * task.spareViews) enough = leastReward;
    else tooHigh = leastReward;
  }
  return enough;
}

function nearestTo(pointM: Vec3, viewpoints: readonly Viewpoint[]): Vec3 {
  return viewpoints.reduce((best, each) =>
    distance(each.positionM, pointM) < distance(best.positionM, pointM) ? each : best,
  ).positionM;
}

/** Puts each viewpoint where it lengthens a tour least. */
function insertCheaply(tour: Viewpoint[], added: readonly Viewpoint[], { startM, endM }: Task): Viewpoint[] {
  for (const viewpoint of added) {
    const pathM = [startM, ...positionsOf(tour), endM ?? viewpoint.positionM];
    tour.splice(cheapestLeg(pathM, viewpoint.positionM), 0, viewpoint);
  }
  return tour;
}

/** The leg of a path that grows least by a visit to a point. */
export function cheapestLeg(pathM: readonly Vec3[], pointM: Vec3): number {
  let [best, leastM] = [0, Infinity];
  for (let leg = 0; leg + 1 < pathM.length; leg++) {
    const extraM =
      distance(pathM[leg]!, pointM) + distance(pointM, pathM[leg + 1]!) - distance(pathM[leg]!, pathM[leg + 1]!);
    if (extraM < leastM) [best, leastM] = [leg, extraM];
  }
  return best;
}

export async function planHierarchically(task: Task, viewpoints: Viewpoint[], how: SearchOptions): Promise<Ordering> {
  const { method } = task.scenario.planner;
  const random = createRandom(deriveSeed(task.seed, "hierarchy"));
  const subspaces = subspacesOf(viewpoints, method === "no-subdivision" ? Infinity : SUBSPACE_VIEWPOINTS);
  const centroidsM = subspaces.map((subspace) => centroidOf(positionsOf(subspace.viewpoints)));
  // Section III-C. Every viewpoint can be reached from home, so no two subspaces are infinitely far apart.
  const locals = orderByDistance(centroidsM, task.startM, task.endM, random).map((index) => {
    const neighbours = nearestNeighbours(positionsOf(subspaces[index]!.viewpoints), QUEUED_NEIGHBOURS);
    return { ...subspaces[index]!, centroidM: centroidsM[index]!, neighbours, weighted: method !== "no-heuristic" };
  });
  const leastReward = findLeastReward(task, locals, random);

  // The cover carries what earlier subspaces covered into the later ones.
  const cover = new SetCover(task);
  const path: Viewpoint[] = [];
  for (const [index, local] of locals.entries()) {
    const next = locals[index + 1];
    const startM = path.at(-1)?.positionM ?? task.startM;
    const endM = next ? nearestTo(local.centroidM, next.viewpoints) : task.endM;
    const select = (): Viewpoint[] => {
      const selected = how.phase("selection", () => selectViewpoints({ ...local, leastReward }, cover, random));
      for (const viewpoint of selected) cover.remove(viewpoint);
      return selected;
    };
    const goOn = (share: number) => how.goOn((index + share) / locals.length);
    for (const viewpoint of await shortestOf(select, [startM, endM], { ...how, goOn }, random)) {
      cover.add(viewpoint);
      path.push(viewpoint);
    }
  }
  // Every method ends at the same coverage, so that their lengths can be compared.
  const filled = insertCheaply(path, cover.fill(viewpoints, task.spareViews), task);
  return { viewpoints: cover.trim(filled, task.spareViews), subspaces: locals.map(({ box }) => box) };
}
