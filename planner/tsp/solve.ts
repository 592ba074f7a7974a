import { distance, type Vec3 } from "../../core/math/frames.ts";
import type { Random } from "../../core/math/random.ts";
import { LIN_KERNIGHAN } from "../tuning.ts";
import { type Cost, LinKernighan } from "./lin-kernighan.ts";
import { nearestNeighbours } from "./neighbours.ts";

interface TspProblem {
  /** Used only to find the stops that are worth joining. */
  points: readonly Vec3[];
  cost: Cost;
  random: Random;
  kicks: number;
  /** Checks an edge that a tour uses, and says whether its cost has just gone up. */
  inspect?: (from: number, to: number) => boolean;
}

const MAX_INSPECTIONS = 12;
/** Outweighs any real tour, yet leaves a double room for micrometres. */
const PINNED = -1e7;

/** Goes on to the nearest stop not yet visited, beginning with the path's last point and its first. */
function nearestFirst(cost: Cost, neighbours: number[][]): number[] {
  const order = [neighbours.length - 1, 0];
  const left = new Set(neighbours.keys());
  for (const stop of order) left.delete(stop);
  while (left.size > 0) {
    const from = order.at(-1)!;
    const near = neighbours[from]!.filter((stop) => left.has(stop));
    let [best, least] = [-1, Infinity];
    for (const stop of near.length > 0 ? near : left) {
      const price = cost(from, stop);
      if (price < least) [best, least] = [stop, price];
    }
    order.push(best);
    left.delete(best);
  }
  return order;
}

function closedTour({ cost, random, kicks, inspect }: TspProblem, neighbours: number[][]): number[] {
  const tour = new LinKernighan(nearestFirst(cost, neighbours), cost, neighbours);
  const { order } = tour;
  const settle = (): void => {
    for (let round = 0; inspect && round < MAX_INSPECTIONS; round++) {
      const dearer = [...order].flatMap((stop, place) => {
        const before = order.at(place - 1)!;
        return inspect(before, stop) ? [before, stop] : [];
      });
      if (dearer.length === 0) return;
      tour.descend(dearer);
    }
  };
  tour.descend(order);
  settle();
  for (let kick = 0; kick < kicks; kick++) tour.kick(random);
  if (kicks > 0) settle();
  return [...order];
}

/**
 * A short path from the first point to the last, and returns the points between, in order. With `openEnd` the last
 * point is a dummy, and the path may end anywhere.
 */
export function solvePath(problem: TspProblem, openEnd = false): number[] {
  const last = problem.points.length - 1;
  if (last < 3) return last === 2 ? [1] : [];
  const neighbours = nearestNeighbours(problem.points, LIN_KERNIGHAN.neighbours);
  const isFree = (from: number, to: number): boolean =>
    (from === last || to === last) && (openEnd || from === 0 || to === 0);
  // A path is a tour in which the edge between its ends is too good to give up.
  const cost: Cost = (from, to) => (!isFree(from, to) ? problem.cost(from, to) : from === 0 || to === 0 ? PINNED : 0);
  const inspect = (from: number, to: number): boolean => !isFree(from, to) && !!problem.inspect?.(from, to);
  for (const [stop, near] of neighbours.entries())
    if (openEnd && stop !== last && !near.includes(last)) near.push(last);
  const order = closedTour({ ...problem, cost, inspect }, neighbours);
  const start = order.indexOf(0);
  const between = [...order.slice(start + 1), ...order.slice(0, start)];
  return (between[0] === last ? between.reverse() : between).slice(0, -1);
}

/** The indices of the points in a short order by straight legs, from `startM` to `endM` or to wherever is best. */
export function orderByDistance(pointsM: Vec3[], startM: Vec3, endM: Vec3 | undefined, random: Random): number[] {
  const points = [startM, ...pointsM, endM ?? startM];
  const cost: Cost = (from, to) => distance(points[from]!, points[to]!);
  return solvePath({ points, cost, random, kicks: 5 * points.length }, !endM).map((index) => index - 1);
}
