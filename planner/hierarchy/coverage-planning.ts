// Algorithm 2 of Cao et al.: a global tour of the subspaces, then the best of K local tours in each.
import { type Box, distance, type Vec3 } from "../../core/math/frames.ts";
import { createRandom, deriveSeed, type Random } from "../../core/math/random.ts";
import type { Detours } from "../detours.ts";
import { SetCover } from "../set-cover.ts";
import type { Task, Viewpoint } from "../task.ts";
import { nearestNeighbours } from "../tsp/neighbours.ts";
import { solvePath } from "../tsp/solve.ts";
import { type Selection, selectViewpoints } from "./select.ts";
import { type Subspace, subspacesOf } from "./subdivide.ts";

/** The paper's N: the most viewpoints in a subspace. */
const SUBSPACE_VIEWPOINTS = 400;
/** Restarts of the tour solver for each stop, the same for every method. */
export const KICKS_PER_STOP = 0.25;
const NEIGHBOURS = 12;

export interface SearchOptions {
  /** The paper's K. */
  rounds: number;
  detours: Detours;
  /** Runs one phase, so that a caller can time it. */
  phase: <Result>(name: "selection" | "tours", work: () => Result) => Result;
  /** Told how far the work has come; false asks for the quickest finish. */
  goOn: (share: number) => Promise<boolean>;
}

export interface OrderedViewpoints {
  viewpoints: Viewpoint[];
  /** In the order of the global tour. */
  subspaces: Box[];
}

type Local = Subspace & Omit<Selection, "leastReward">;

/** Section III-C. Every viewpoint can be reached from home, so no two subspaces are infinitely far apart. */
function globalTour({ startM, endM }: Task, subspaces: Subspace[], random: Random): Subspace[] {
  const points = [startM, ...subspaces.map(({ centroidM }) => centroidM), endM ?? startM];
  const cost = (from: number, to: number): number => distance(points[from]!, points[to]!);
  return solvePath({ points, cost, random, kicks: 5 * points.length }, !endM).map((index) => subspaces[index - 1]!);
}

/** The paper leaves A_min open. This is about the largest with which selection still reaches the coverage aimed at. */
function findLeastReward(task: Task, locals: Local[], random: Random): number {
  let [enough, tooHigh] = [
    1,
    1 + locals.reduce((most, { viewpoints }) => Math.max(most, viewpoints[0]!.covers.length), 1),
  ];
  while (tooHigh > Math.max(enough + 1, 1.15 * enough)) {
    const leastReward = Math.max(enough + 1, Math.floor(Math.sqrt(enough * tooHigh)));
    const cover = new SetCover(task);
    for (const local of locals) selectViewpoints({ ...local, leastReward }, cover, random);
    // The shortest of K tours tends to be one that covers a little less.
    if (cover.missing <= 0.85 * task.spareViews) enough = leastReward;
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
    const pathM = [startM, ...tour.map(({ positionM }) => positionM), endM ?? viewpoint.positionM];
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

export async function planHierarchically(
  task: Task,
  viewpoints: Viewpoint[],
  { rounds, detours, phase, goOn }: SearchOptions,
  { most = SUBSPACE_VIEWPOINTS, weighted = true } = {},
): Promise<OrderedViewpoints> {
  const random = createRandom(deriveSeed(task.seed, "hierarchy"));
  const locals = globalTour(task, subspacesOf(viewpoints, most), random).map((subspace) => {
    const positionsM = subspace.viewpoints.map(({ positionM }) => positionM);
    return { ...subspace, neighbours: nearestNeighbours(positionsM, NEIGHBOURS), weighted };
  });
  const leastReward = findLeastReward(task, locals, random);

  // The cover carries what earlier subspaces covered into the later ones.
  const cover = new SetCover(task);
  const path: Viewpoint[] = [];
  for (const [index, local] of locals.entries()) {
    const next = locals[index + 1];
    const startM = path.at(-1)?.positionM ?? task.startM;
    const endM = next ? nearestTo(local.centroidM, next.viewpoints) : task.endM;
    let best = { places: [] as Viewpoint[], lengthM: Infinity };
    for (
      let round = 0;
      round < rounds && ((await goOn((index + round / rounds) / locals.length)) || round === 0);
      round++
    ) {
      const selected = phase("selection", () => selectViewpoints({ ...local, leastReward }, cover, random));
      const tour = phase("tours", () =>
        detours.order(selected, [startM, endM], KICKS_PER_STOP * selected.length, random),
      );
      for (const viewpoint of selected) cover.remove(viewpoint);
      if (tour.lengthM < best.lengthM) best = tour;
    }
    for (const viewpoint of best.places) {
      cover.add(viewpoint);
      path.push(viewpoint);
    }
  }
  // Every method ends at the same coverage, so that their lengths can be compared.
  const filled = insertCheaply(path, cover.fill(viewpoints, task.spareViews), task);
  return { viewpoints: cover.trim(filled, task.spareViews), subspaces: locals.map(({ box }) => box) };
}
