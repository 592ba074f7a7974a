// The checks that need no flight. All are worked out from the waypoints and the model as it is now: what a mission says
// of itself is never read.

import { place } from "../core/base/wording.ts";
import type { GradingSamples } from "../core/coverage/grading-samples.ts";
import { positionsOf } from "../core/math/frames.ts";
import { StationView } from "../core/positioning/station-view.ts";
import type { Scene } from "../core/scene/scene.ts";
import type { Check } from "../core/schema/check.ts";
import type { Mission } from "../core/schema/mission.ts";
import { usesTracker } from "../core/schema/mission.ts";
import type { Preflight } from "../core/schema/preflight.ts";
import { conditionsOf } from "../core/schema/scenario/conditions.ts";
import { isTracked, stationOf } from "../core/schema/scenario/positioning.ts";
import type { CheckId } from "../core/verdict/checks.ts";
import { judge } from "../core/verdict/judge.ts";
import { groundChecksFor, groundMeasures } from "../core/verdict/measure-ground.ts";
import { shadeChecksFor, shadeMeasures } from "../core/verdict/measure-shade.ts";
import { plannedClearanceM } from "../core/verdict/measure-track.ts";
import { ratedForecastMps, ratedWindChecksFor, ratedWindMeasures } from "../core/verdict/measure-wind.ts";
import type { Figure, Measures } from "../core/verdict/measures.ts";
import { nearestObject } from "./risky-places.ts";
import { autopilotReturnOf, strandedShare, type Timing } from "./ways-home.ts";

export interface Review extends Pick<Preflight, "autopilotReturn" | "noSatellitesPct"> {
  checks: Check[];
  warnings: string[];
  /** The strongest forecast that the aircraft's maker allows for this mission. */
  ratedMps?: number;
}

const TRACKER_CHECKS: CheckId[] = ["tracker-sight", "tracker-fit"];

function longestBlindness(scene: Scene, { scenario, sorties }: Mission, { paths }: Timing): Figure {
  let longest: Figure = { value: 0 };
  for (const [sortie, path] of paths.entries()) {
    if (!isTracked(scenario.positioning, sorties[sortie]!)) continue;
    const station = stationOf(scenario.positioning, sorties[sortie]!);
    const view = station && new StationView(scene, station, scenario);
    let seen = path[0]!;
    for (const point of path) {
      const why = view ? view.blindness(point.positionM) : "without a station";
      const value = point.timeS - seen.timeS;
      if (!why) seen = point;
      else if (value > longest.value)
        longest = { value, detail: `sortie ${sortie + 1}, from ${place(seen.positionM)} on: it is ${why}` };
    }
  }
  return longest;
}

export function reviewMission(
  grading: GradingSamples,
  mission: Mission,
  timing: Timing,
  { modelChanged, hopFailures }: { modelChanged: boolean; hopFailures: readonly string[] },
): Review {
  const { scene } = grading;
  const { scenario } = mission;
  const tracked = usesTracker(mission);
  const autopilotReturn = autopilotReturnOf(scene, mission, timing.paths);
  const closest = plannedClearanceM(scene, mission);
  const stranded = strandedShare(grading, mission, timing);
  const measures: Measures = {
    ...groundMeasures(
      scene,
      scenario,
      mission.sorties.map(({ waypoints }) => positionsOf(waypoints)),
    ),
    ...shadeMeasures(scene, mission),
    ...ratedWindMeasures(mission, conditionsOf(scenario).windMps[1]),
    modelUnchanged: { value: Number(!modelChanged) },
    plannedClearanceM: { ...closest, detail: nearestObject(scene, closest.positionM, closest.value) },
    ...(tracked && { trackerBlindS: longestBlindness(scene, mission, timing) }),
    trackerFitFailures: { value: hopFailures.length, detail: hopFailures[0] },
    strandedPct: { value: stranded.sharePct, positionM: stranded.placesM[0] },
    returnBlockedPct: {
      value: autopilotReturn.blockedPct,
      positionM: autopilotReturn.placesM[0],
      detail: `${autopilotReturn.heightM} m`,
    },
  };
  const ids: CheckId[] = [
    "model-unchanged",
    ...groundChecksFor(scene, scenario),
    "planned-clearance",
    ...shadeChecksFor(scenario),
    ...(tracked ? TRACKER_CHECKS : []),
    ...ratedWindChecksFor(scenario),
    "way-home",
    "autopilot-return",
  ];
  const checks = ids.map((id) => judge(id, measures, scenario, "campaign"));
  const ownReturn = checks.find(({ id }) => id === "autopilot-return")!;
  return {
    checks,
    autopilotReturn,
    ratedMps: ratedForecastMps(mission),
    ...grading.shade,
    warnings: ownReturn.passed && ownReturn.value > 0 ? [ownReturn.finding] : [],
  };
}
