// Shares one round of annealing among jobs that cannot disturb each other, so that they can run in any order.
// Space is cut by random planes. A node that follows one of another region holds still, so that no leg has both ends
// moved by different jobs, and each view that a sample needs is assigned to exactly one job.
import { add, clamp, dot, normalise, positionsOf, subtract, type Vec3 } from "../../core/math/frames.ts";
import { gaussianVec, type Random } from "../../core/math/random.ts";
import { samplePositionM } from "../../core/scene/samples.ts";
import { nodeAt, type PathNode } from "../task.ts";
import { REGION_NODES } from "../tuning.ts";
import { ViewDeficit } from "../view-deficit.ts";
import { type AnnealingStage, FIXED_NODES, packNodes, type Round, unpackNodes } from "./job.ts";
import type { WorkerPool } from "./worker-pool.ts";

type Cut = number | { normal: Vec3; offset: number; below: Cut; above: Cut };

interface Region {
  /** The first node of each segment, and the one after its last. */
  spans: [number, number][];
  assigned: number[];
}

function cutSpace(pointsM: Vec3[], most: number, regions: Region[], random: Random): Cut {
  if (pointsM.length <= most) return regions.push({ spans: [], assigned: [] }) - 1;
  // Two random points mostly lie along the longer side, which keeps regions compact.
  const [a, b] = [0, 1].map(() => pointsM[Math.floor(random() * pointsM.length)]!) as [Vec3, Vec3];
  const normal = normalise(add(normalise(subtract(a, b)), gaussianVec(random, 0.2)));
  const sorted = pointsM.toSorted((first, second) => dot(first, normal) - dot(second, normal));
  const half = sorted.length >> 1;
  const below = cutSpace(sorted.slice(0, half), most, regions, random);
  const above = cutSpace(sorted.slice(half), most, regions, random);
  return { normal, offset: dot(sorted[half]!, normal), below, above };
}

function regionAt(root: Cut, pointM: Vec3): number {
  let cut = root;
  while (typeof cut !== "number") cut = dot(pointM, cut.normal) < cut.offset ? cut.below : cut.above;
  return cut;
}

function partition(
  path: readonly PathNode[],
  open: boolean,
  { surface, scenario }: AnnealingStage,
  random: Random,
): Region[] {
  const regions: Region[] = [];
  const most = scenario.inspection.photogrammetry
    ? Infinity
    : Math.min(REGION_NODES, Math.max(12, Math.ceil(path.length / 2)));
  const root = cutSpace(positionsOf(path), most, regions, random);
  const regionOf = path.map(({ positionM }) => regionAt(root, positionM));
  const unassigned = new ViewDeficit(surface.needs);
  const end = open ? path.length : path.length - 1;
  for (let first = 0; first < path.length; ) {
    unassigned.add(path[first]!.covers);
    let next = first + 1;
    while (next < end && regionOf[next] === regionOf[first]) next++;
    if (first < end) regions[regionOf[first]!]!.spans.push([first + 1, next]);
    first = next;
  }
  for (const { spans, assigned } of regions) {
    for (const { covers } of spans.flatMap((span) => path.slice(...span))) {
      for (let at = 0; at < covers.length; at++) if (unassigned.lack[covers[at]!]! > 0) assigned.push(covers[at]!);
      unassigned.add(covers);
    }
  }
  for (let sample = 0; sample < surface.samples.count; sample++) {
    for (let view = 0; view < unassigned.lack[sample]!; view++)
      regions[regionAt(root, samplePositionM(surface.samples, sample))]!.assigned.push(sample);
  }
  return regions.filter(({ spans }) => spans.length > 0);
}

/** The path after every region has been annealed once. Its first node stays, and its last unless it is `open`. */
export async function annealRegions(
  path: readonly PathNode[],
  open: boolean,
  round: Round,
  pool: WorkerPool,
  random: Random,
): Promise<PathNode[]> {
  const bare = path.map((node) => nodeAt(node, node.shoots));
  const fixed = (from: number): PathNode[] =>
    Array.from({ length: FIXED_NODES }, (_, step) => bare[clamp(from + step, 0, path.length - 1)]!);
  const segments = new Map<number, { next: number; nodes: PathNode[] }>();
  await Promise.all(
    partition(path, open, round.stage, random).map(async ({ spans, assigned }) => {
      const results = await pool.run({
        ...round,
        segments: spans.map(([first, next]) => ({
          nodes: packNodes([...fixed(first - FIXED_NODES), ...path.slice(first, next), ...fixed(next)]),
          open: next === path.length,
        })),
        assigned: Int32Array.from(assigned),
        seed: Math.floor(random() * 2 ** 32),
      });
      for (const [index, [first, next]] of spans.entries())
        segments.set(first, { next, nodes: unpackNodes(results[index]!) });
    }),
  );
  const joined: PathNode[] = [];
  for (let at = 0; at < path.length; ) {
    const segment = segments.get(at + 1);
    joined.push(path[at]!, ...(segment?.nodes ?? []));
    at = segment?.next ?? at + 1;
  }
  return joined;
}
