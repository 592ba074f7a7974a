// Groups a sweep's echoes into things: first along each ring into short runs, then runs that lie beside or above each
// other.
import type { Echo } from "../../core/positioning/sighting.ts";
import { LASERS } from "../../core/protocol/vlp16.ts";

/** Level distances: between echoes of one thing, and the most across a run. */
const LINK_M = 0.25;
const RUN_M = 0.3;
/** One ring may be missing between two parts of a thing. */
const RINGS_APART = 2;

interface RingRun {
  echoes: Echo[];
  minX: number;
  maxX: number;
  minY: number;
  maxY: number;
  /** Another run of the same thing, nearer to the one that stands for it. */
  parent?: RingRun;
}

function runsOf(echoes: readonly Echo[]): RingRun[] {
  const runs: RingRun[] = [];
  const open = Array<RingRun | undefined>(LASERS);
  for (const echo of echoes) {
    const [x, y] = echo.pointM;
    const run = open[echo.ring];
    if (run && Math.max(x - run.minX, run.maxX - x, y - run.minY, run.maxY - y) < RUN_M) {
      run.echoes.push(echo);
      run.minX = Math.min(run.minX, x);
      run.maxX = Math.max(run.maxX, x);
      run.minY = Math.min(run.minY, y);
      run.maxY = Math.max(run.maxY, y);
    } else {
      open[echo.ring] = { echoes: [echo], minX: x, maxX: x, minY: y, maxY: y, parent: undefined };
      runs.push(open[echo.ring]!);
    }
  }
  return runs;
}

function rootOf(run: RingRun): RingRun {
  let root = run;
  while (root.parent) root = root.parent;
  if (root !== run) run.parent = root;
  return root;
}

/** `echoes` are in the order of firing. */
export function clustersOf(echoes: readonly Echo[]): Echo[][] {
  const runs = runsOf(echoes).sort((a, b) => a.minX - b.minX);
  for (const [index, run] of runs.entries()) {
    for (let next = index + 1; next < runs.length && runs[next]!.minX < run.maxX + LINK_M; next++) {
      const other = runs[next]!;
      if (other.minY > run.maxY + LINK_M || run.minY > other.maxY + LINK_M) continue;
      if (Math.abs(other.echoes[0]!.ring - run.echoes[0]!.ring) > RINGS_APART) continue;
      const [root, otherRoot] = [rootOf(run), rootOf(other)];
      if (root !== otherRoot) otherRoot.parent = root;
    }
  }
  for (const run of runs) if (run.parent) rootOf(run).echoes.push(...run.echoes);
  return runs.filter(({ parent }) => !parent).map((run) => run.echoes);
}
