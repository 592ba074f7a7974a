// One simulated flight, reduced to the few figures that a campaign keeps.
import type { Exam } from "../core/coverage/grading-samples.ts";
import { gradeShots, ofInspectablePct } from "../core/coverage/grade.ts";
import { earlierShots } from "../core/coverage/shot.ts";
import type { Check } from "../core/schema/check.ts";
import type { Flight } from "../core/schema/flight.ts";
import type { Mission } from "../core/schema/mission.ts";
import type { Trial } from "../core/schema/preflight.ts";
import { distance, subtract, type Vec3 } from "../core/math/frames.ts";
import type { Scenario } from "../core/schema/scenario/scenario.ts";
import { measureTrack } from "../core/verdict/measure-track.ts";

const PASSES_KEPT = 3;

/** Two passes nearer than this are at one place. */
export const placeRadiusM = ({ inspection }: Scenario): number => 2 * (inspection.clearanceM + inspection.marginM);

/** What a diverged simulation leaves is no number; it counts as the worst there can be. */
const orZero = (value: number): number => (Number.isFinite(value) ? value : 0);
const inMillimetres = (pointM: Vec3) => pointM.map((value) => Number(orZero(value).toFixed(3)) + 0) as Vec3;

function closePasses({ track, collisions }: Flight, clearancesM: Float64Array, apartM: number): Trial["closePasses"] {
  const passes = collisions.slice(0, 1).map(({ positionM }) => ({ positionM, clearanceM: 0 }));
  while (passes.length < PASSES_KEPT) {
    let closest: (typeof passes)[number] | undefined;
    for (const [index, { positionM }] of track.entries()) {
      const clearanceM = clearancesM[index]!;
      if (!(clearanceM < (closest?.clearanceM ?? Infinity))) continue;
      if (passes.every((pass) => distance(pass.positionM, positionM) > apartM)) closest = { positionM, clearanceM };
    }
    if (!closest) break;
    passes.push(closest);
  }
  return passes.map((pass) => ({ ...pass, positionM: inMillimetres(pass.positionM) }));
}

function strayOf({ track }: Flight): Trial["strayM"] {
  const errorsM = track
    .filter(({ phase }) => phase === "cruise")
    .map(({ positionM, setpointM }) => subtract(positionM, setpointM));
  const rootMeanM = (square: (errorM: Vec3) => number) =>
    orZero(Math.sqrt(errorsM.reduce((sum, errorM) => sum + square(errorM), 0) / errorsM.length));
  return [rootMeanM(([x, y]) => (x * x + y * y) / 2), rootMeanM(([, , z]) => z * z)];
}

export function failsafesOf({ events = [] }: Flight): Trial["failsafes"] {
  const reasons = new Map<string, string>();
  for (const { cause, reason } of events)
    if (cause && cause !== "operator" && !reasons.has(cause)) reasons.set(cause, reason);
  return [...reasons].map(([cause, reason]) => ({ cause, reason }));
}

export function trialOf(exam: Exam, mission: Mission, flight: Flight, windMps: number): Trial {
  const grade = gradeShots(exam, [...earlierShots(mission), ...flight.shots]);
  const measures = measureTrack(exam.scene, mission, flight.track);
  const blurredPct = (100 * grade.blurred.reduce((sum, blurred) => sum + blurred, 0)) / exam.samples.count;
  return {
    seed: flight.seed,
    windMps,
    coveragePct: grade.coveragePct,
    ofInspectablePct: grade.ofInspectablePct,
    blurredPct: ofInspectablePct(blurredPct, grade.inspectablePct),
    minClearanceM: orZero(measures.clearanceM.value),
    collisions: flight.collisions.length,
    minBatteryPct: orZero(measures.minBatteryPct),
    fenceRoomM: orZero(measures.fenceRoomM.value),
    strayM: strayOf(flight),
    durationS: flight.durationS,
    completed: flight.completed,
    endReason: flight.endReason,
    failsafes: failsafesOf(flight),
    closePasses: closePasses(flight, measures.clearancesM, placeRadiusM(mission.scenario)),
  };
}

/** What made a flight unsafe, in words; undefined if nothing did. */
export function hazardOf(trial: Trial, { inspection, vehicle }: Scenario): string | undefined {
  if (trial.collisions > 0) return "the aircraft collided";
  if (trial.failsafes[0]) return trial.failsafes[0].reason;
  if (!trial.completed) return trial.endReason;
  if (trial.minClearanceM < inspection.clearanceM) return "the aircraft came too close";
  if (trial.fenceRoomM < 0) return "the aircraft crossed the fence";
  if (trial.minBatteryPct < vehicle.reservePct) return "the battery fell below the reserve";
  return undefined;
}

/** Collisions, then other hazards, then photos short of the goal; among equals, the least clearance. */
export function worstFirst(trials: readonly Trial[], scenario: Scenario): Trial[] {
  const gravity = (trial: Trial): number =>
    4 * Math.sign(trial.collisions) +
    2 * Number(hazardOf(trial, scenario) !== undefined) +
    Number(trial.ofInspectablePct < scenario.inspection.goalPct);
  return trials.toSorted(
    (first, second) => gravity(second) - gravity(first) || first.minClearanceM - second.minClearanceM,
  );
}

export function allPass(
  { checks, trials }: { checks: readonly Check[]; trials: readonly Trial[] },
  scenario: Scenario,
): boolean {
  const passes = (trial: Trial) => !hazardOf(trial, scenario) && trial.ofInspectablePct >= scenario.inspection.goalPct;
  return checks.every(({ passed }) => passed) && trials.every(passes);
}
