// One simulated flight, reduced to the few figures that a campaign keeps.

import { gradeShots, ofInspectablePct } from "../core/coverage/grade.ts";
import type { GradingSamples } from "../core/coverage/grading-samples.ts";
import { earlierShots } from "../core/coverage/shot.ts";
import { distance, orZero, subtract, type Vec3 } from "../core/math/frames.ts";
import type { Flight } from "../core/schema/flight.ts";
import type { Mission } from "../core/schema/mission.ts";
import type { Trial } from "../core/schema/preflight.ts";
import { trialSchema } from "../core/schema/preflight.ts";
import type { Scenario } from "../core/schema/scenario/scenario.ts";
import { measureReconstruction } from "../core/verdict/measure-reconstruction.ts";
import { measureTrack } from "../core/verdict/measure-track.ts";
import { failsafesOf } from "../core/verdict/measures.ts";

const PASSES_KEPT = 3;

/** Two passes nearer than this are at one place. */
export const placeRadiusM = ({ inspection }: Scenario): number => 2 * (inspection.clearanceM + inspection.marginM);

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

export function trialOf(grading: GradingSamples, mission: Mission, flight: Flight, windMps: number): Trial {
  const shots = [...earlierShots(mission), ...flight.shots];
  const [grade, model] = [gradeShots(grading, shots), measureReconstruction(grading, shots)];
  const measures = measureTrack(grading.scene, mission, flight.track);
  const { clearanceM, fenceRoomM, minBatteryPct, longestSilenceS } = measures;
  const figures = { minClearanceM: clearanceM.value, minBatteryPct, fenceRoomM: fenceRoomM.value, longestSilenceS };
  const unmeasured = Object.entries(figures).flatMap(([key, value]) => (Number.isFinite(value) ? [] : [key]));
  const failsafes = failsafesOf(flight).filter(
    ({ cause }, at, all) => all.findIndex((each) => each.cause === cause) === at,
  );
  // In the order of keys that a stored trial is read back in, so that merged shards give the same file.
  return trialSchema.parse({
    seed: flight.seed,
    windMps,
    coveragePct: grade.coveragePct,
    ofInspectablePct: grade.ofInspectablePct,
    blurredPct: ofInspectablePct(grading, grade.blurred),
    ...(model && { reconstructablePct: model.reconstructablePct, blockPct: model.blockPct }),
    ...figures,
    ...(unmeasured.length > 0 && { ...Object.fromEntries(unmeasured.map((key) => [key, 0])), unmeasured }),
    collisions: flight.collisions.length,
    strayM: strayOf(flight),
    durationS: flight.durationS,
    completed: flight.completed,
    endReason: flight.endReason,
    failsafes: failsafes.map(({ cause, reason }) => ({ cause: cause!, reason })),
    closePasses: closePasses(flight, measures.clearancesM, placeRadiusM(mission.scenario)),
  });
}
