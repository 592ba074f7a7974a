// Flying object by object, which Cao et al. name as future work.
import { add, distance, scale, type Vec3 } from "../core/math/frames.ts";
import type { Random } from "../core/math/random.ts";
import { samplePositionM } from "../core/scene/samples.ts";
import type { Scene } from "../core/scene/scene.ts";
import type { PlanningSurface } from "./surface.ts";
import { solvePath } from "./tsp/solve.ts";

/** The samples of each named object, with the objects in a short order from `startM` and back. */
export function objectsInOrder(
  { geometry }: Scene,
  { samples }: PlanningSurface,
  startM: Vec3,
  random: Random,
): number[][] {
  const byName = new Map<string, number[]>();
  for (const [sample, primitive] of samples.primitives.entries()) {
    const { name } = geometry.objects[geometry.objectOf[primitive]!]!;
    if (!byName.has(name)) byName.set(name, []);
    byName.get(name)!.push(sample);
  }
  const objects = [...byName.values()];
  const centroidsM = objects.map((own) =>
    scale(
      own.reduce<Vec3>((sumM, sample) => add(sumM, samplePositionM(samples, sample)), [0, 0, 0]),
      1 / own.length,
    ),
  );
  const points = [startM, ...centroidsM, startM];
  const cost = (from: number, to: number): number => distance(points[from]!, points[to]!);
  return solvePath({ points, cost, random, kicks: 5 * points.length }).map((index) => objects[index - 1]!);
}
