// Groups the uncovered samples into patches that a person can go and look at.
import type { GradingSamples } from "../core/coverage/grading-samples.ts";
import { add, boundsOf, distance, scale, type Vec3, vecAt } from "../core/math/frames.ts";
import { samplePositionM } from "../core/scene/samples.ts";
import { CAUSE_STYLES } from "./cause-styles.ts";
import { CAUSES } from "./coverage-causes.ts";
import type { SampleGrid } from "./sample-grid.ts";
import type { Gap } from "./schema.ts";

/** Samples this many spacings apart are neighbours. */
const LINK_SPACINGS = 2;
const LISTED_OF_EACH_KIND = 10;

function describe({ scene, samples }: GradingSamples, members: number[], cause: Gap["cause"]): Gap {
  const pointsM = members.map((sample) => samplePositionM(samples, sample));
  const centreM = scale(pointsM.reduce<Vec3>(add, [0, 0, 0]), 1 / members.length);
  const offCentreM = pointsM.map((pointM) => distance(pointM, centreM));
  const middle = offCentreM.reduce((best, offM, index) => (offM < offCentreM[best]! ? index : best), 0);
  const { min, max } = boundsOf(pointsM.flat());
  const { objects, objectOf } = scene.geometry;
  return {
    cause,
    areaM2: members.length * samples.areaEachM2,
    object: objects[objectOf[samples.primitives[members[middle]!]!]!]!.name,
    positionM: pointsM[middle]!,
    spanM: distance(min, max) + Math.sqrt(samples.areaEachM2),
  };
}

/** Every gap, the largest first. */
export function findGaps(grading: GradingSamples, grid: SampleGrid, causes: Uint8Array): Gap[] {
  const taken = causes.map((cause) => Number(CAUSES[cause] === "covered"));
  const gaps: Gap[] = [];
  for (const [seed, cause] of causes.entries()) {
    if (taken[seed]) continue;
    taken[seed] = 1;
    const members = [seed];
    for (const member of members) {
      for (const neighbour of grid.within(vecAt(grading.samples.localM, member), LINK_SPACINGS * grid.spacingM)) {
        if (taken[neighbour] || causes[neighbour] !== cause) continue;
        taken[neighbour] = 1;
        members.push(neighbour);
      }
    }
    gaps.push(describe(grading, members, CAUSES[cause]!));
  }
  return gaps.sort((first, second) => second.areaM2 - first.areaM2);
}

/** The largest that a flight could close, then the largest that none could. What is enclosed cannot be looked at. */
export function largestGaps(gaps: readonly Gap[]): Gap[] {
  const visible = gaps.filter(({ cause }) => cause !== "enclosed");
  return [true, false].flatMap((closable) =>
    visible.filter(({ cause }) => CAUSE_STYLES[cause].closable === closable).slice(0, LISTED_OF_EACH_KIND),
  );
}
