import { gradeShots } from "../core/coverage/grade.ts";
import type { GradingSamples } from "../core/coverage/grading-samples.ts";
import { plannedShots } from "../core/coverage/shot.ts";
import { pathLengthM } from "../core/math/frames.ts";
import type { Shot } from "../core/schema/flight.ts";
import type { Planned, Sortie } from "../core/schema/mission.ts";
import { sortieDurationS } from "../core/trajectory/duration.ts";
import { plannedClearanceM } from "../core/verdict/measure-track.ts";

/** Measures finished sorties, on the grading samples and not on the planner's samples. `taken` are photos that count as well. */
export function summarise(
  grading: GradingSamples,
  sorties: Sortie[],
  homeOnFloor: boolean,
  taken: readonly Shot[] = [],
): Omit<Planned, "planS"> {
  const { scene, scenario } = grading;
  const shots = plannedShots(sorties, scenario.cameras);
  const { coveragePct, inspectablePct, ofInspectablePct } = gradeShots(grading, [...taken, ...shots]);

  const sum = (measure: (sortie: Sortie) => number): number =>
    sorties.reduce((total, sortie) => total + measure(sortie), 0);
  return {
    coveragePct,
    inspectablePct,
    ofInspectablePct,
    ...grading.shade,
    viewpoints: sum(({ waypoints }) => waypoints.filter(({ shoot }) => shoot.length > 0).length),
    photos: shots.length,
    lengthM: sum(({ waypoints }) => pathLengthM(waypoints.map(({ positionM }) => positionM))),
    durationS: sum((sortie) => sortieDurationS(sortie, scenario, homeOnFloor)),
    minClearanceM: plannedClearanceM(scene, { sorties, homeOnFloor, scenario }).value,
  };
}
