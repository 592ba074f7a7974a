// Why each sample is covered or not, and the coverage of each object.
import { Access } from "../core/coverage/access.ts";
import type { Grade } from "../core/coverage/grade.ts";
import type { GradingSamples } from "../core/coverage/grading-samples.ts";
import { untrackedSamples } from "../core/coverage/tracked.ts";

export const CAUSES = [
  "covered",
  "enclosed",
  "out of reach",
  "no camera angle",
  "not planned",
  "missed in flight",
  "blurred",
  "no tracker",
  "no satellites",
  "not photographed",
  "spoilt photo",
] as const;

export type Cause = (typeof CAUSES)[number];

export const CAUSE_OF_ACCESS: Record<number, Cause> = {
  [Access.enclosed]: "enclosed",
  [Access.outOfReach]: "out of reach",
  [Access.noCameraAngle]: "no camera angle",
  [Access.inspectable]: "not planned",
  [Access.noSatellites]: "no satellites",
};

/** For each sample, its index into `CAUSES`. A mission's scenario also has the LiDAR stations that the planner added. */
export function causesOf(
  grading: GradingSamples,
  planned: Grade,
  flown: Grade,
  scenario = grading.scenario,
): Uint8Array {
  const untracked = untrackedSamples(grading, scenario, planned.covered);
  const causeOf = (access: number, sample: number): Cause => {
    if (flown.covered[sample]) return "covered";
    if (flown.blurred[sample]) return "blurred";
    if (untracked[sample]) return "no tracker";
    return planned.covered[sample] ? "missed in flight" : CAUSE_OF_ACCESS[access]!;
  };
  return grading.access.map((access, sample) => CAUSES.indexOf(causeOf(access, sample)));
}

interface ObjectCoverage {
  name: string;
  areaM2: number;
  coveragePct: number;
  inspectablePct: number;
  ofInspectablePct: number;
}

/** Objects of one name count as one; those with no sample are left out. */
export function coverageByObject(
  { scene, samples, access }: GradingSamples,
  { covered }: Pick<Grade, "covered">,
): ObjectCoverage[] {
  const { objects, objectOf } = scene.geometry;
  const tallies = new Map(objects.map(({ name }) => [name, { all: 0, seen: 0, inspectable: 0, both: 0 }]));
  for (let sample = 0; sample < samples.count; sample++) {
    const tally = tallies.get(objects[objectOf[samples.primitives[sample]!]!]!.name)!;
    tally.all++;
    tally.seen += covered[sample]!;
    if (access[sample] !== Access.inspectable) continue;
    tally.inspectable++;
    tally.both += covered[sample]!;
  }
  return [...tallies]
    .filter(([, { all }]) => all > 0)
    .map(([name, { all, seen, inspectable, both }]) => ({
      name,
      areaM2: all * samples.areaEachM2,
      coveragePct: (100 * seen) / all,
      inspectablePct: (100 * inspectable) / all,
      ofInspectablePct: (100 * both) / Math.max(1, inspectable),
    }));
}
