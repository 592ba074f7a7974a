// Flying object by object, which Cao et al. name as future work.
import { centroidOf, type Vec3 } from "../core/math/frames.ts";
import type { Random } from "../core/math/random.ts";
import { type Samples, samplePositionM } from "../core/scene/samples.ts";
import type { Scene } from "../core/scene/scene.ts";
import { orderByDistance } from "./tsp/solve.ts";

/** The samples of each named object, with the objects in a short order from `startM` and back. */
export function objectsInOrder({ geometry }: Scene, samples: Samples, startM: Vec3, random: Random): number[][] {
  const byName = new Map<string, number[]>();
  for (const [sample, primitive] of samples.primitives.entries()) {
    const { name } = geometry.objects[geometry.objectOf[primitive]!]!;
    if (!byName.has(name)) byName.set(name, []);
    byName.get(name)!.push(sample);
  }
  const objects = [...byName.values()];
  const centroidsM = objects.map((own) => centroidOf(own.map((sample) => samplePositionM(samples, sample))));
  return orderByDistance(centroidsM, startM, startM, random).map((index) => objects[index]!);
}
