import type { Exam } from "../core/coverage/grading-samples.ts";
import { gradeShots } from "../core/coverage/grade.ts";
import { plannedShots, type Shot } from "../core/coverage/shot.ts";
import type { Planned, Sortie } from "../core/schema/mission.ts";
import { pathLengthM } from "../core/math/frames.ts";
import { endsAtHome, sortieDurationS } from "../core/trajectory/duration.ts";

/** Measures finished sorties, on the exam and not on the planner's samples. `taken` are photos that count as well. */
export function summarise(
  exam: Exam,
  sorties: Sortie[],
  homeOnFloor: boolean,
  taken: readonly Shot[] = [],
): Omit<Planned, "planS"> {
  const { scene, scenario } = exam;
  const shots = plannedShots(sorties, scenario.cameras);
  const { coveragePct, inspectablePct, ofInspectablePct } = gradeShots(exam, [...taken, ...shots]);
  let minClearanceM = Infinity;
  for (const sortie of sorties) {
    const lands = homeOnFloor && endsAtHome(sortie);
    const aloft = sortie.waypoints.slice(Number(homeOnFloor), lands ? -1 : undefined);
    for (const [at, { positionM }] of aloft.entries()) {
      minClearanceM = scene.leastClearanceM(aloft[Math.max(0, at - 1)]!.positionM, positionM, minClearanceM);
    }
  }
  const sum = (measure: (sortie: Sortie) => number): number =>
    sorties.reduce((total, sortie) => total + measure(sortie), 0);
  return {
    coveragePct,
    inspectablePct,
    ofInspectablePct,
    viewpoints: sum(({ waypoints }) => waypoints.filter(({ shoot }) => shoot.length > 0).length),
    photos: shots.length,
    lengthM: sum(({ waypoints }) => pathLengthM(waypoints.map(({ positionM }) => positionM))),
    durationS: sum((sortie) => sortieDurationS(sortie, scenario, homeOnFloor)),
    minClearanceM,
  };
}
