// The checks that need no flight. All are worked out from the waypoints and the model as it is now: what a mission says
// of itself is never read.
import type { Exam } from "../core/coverage/grading-samples.ts";
import type { Check } from "../core/schema/check.ts";
import type { Mission } from "../core/schema/mission.ts";
import type { Preflight } from "../core/schema/preflight.ts";
import type { Vec3 } from "../core/math/frames.ts";
import { type Blindness, COAST_S, StationView } from "../core/positioning/station-view.ts";
import { stationOf } from "../core/schema/scenario/positioning.ts";
import type { Scene } from "../core/scene/scene.ts";
import { check, MODEL_CHANGED } from "../core/verdict/checks.ts";
import { plannedClearanceM } from "../core/verdict/measure-track.ts";
import { percent, place } from "../core/base/wording.ts";
import { nearestObject } from "./risky-places.ts";
import { trackerFitCheck } from "./tracker-checks.ts";
import { autopilotReturnOf, strandedShare, type Timing } from "./ways-back.ts";

export interface Review extends Pick<Preflight, "autopilotReturn"> {
  checks: Check[];
  warnings: string[];
}

const MODEL_UNCHANGED: Check = {
  ...MODEL_CHANGED,
  passed: true,
  value: 1,
  finding: "The model is the one that the mission was planned on.",
};

function plannedClearanceCheck(scene: Scene, mission: Mission): Check {
  const limit = mission.scenario.inspection.clearanceM;
  const { value, positionM } = plannedClearanceM(scene, mission);
  return check({
    name: "planned clearance",
    value,
    bound: "at least",
    limit,
    unit: "m",
    finding: (words, passed) =>
      passed
        ? `The planned path stays ${words} or more from every surface.`
        : `The planned path comes within ${words} of ${nearestObject(scene, positionM)} at ${place(positionM)}; it must keep ${limit} m.`,
    remedy: 'Run "onceover preflight --repair" to lead the path around it, or plan again.',
  });
}

function wayHomeCheck(exam: Exam, mission: Mission, timing: Timing): Check {
  const { sharePct, placesM } = strandedShare(exam, mission, timing);
  return check({
    name: "way home",
    value: sharePct,
    bound: "at most",
    limit: 0,
    unit: "%",
    finding: () =>
      placesM[0]
        ? `From ${percent(sharePct)} of the path, first at ${place(placesM[0])}, no way leads home that keeps the clearance and is within the battery.`
        : "From every point a way leads home that keeps the clearance and is within the battery.",
    remedy: 'Run "onceover preflight --repair", or plan again with home nearer.',
  });
}

function autopilotReturnCheck(
  { scenario }: Mission,
  { heightM, blockedPct, placesM }: NonNullable<Review["autopilotReturn"]>,
): Check {
  const way = `The autopilot's own return, straight up to ${heightM} m and straight home,`;
  const returns = scenario.preflight?.autopilotReturns ?? false;
  return check({
    name: "autopilot return",
    value: blockedPct,
    bound: "at most",
    limit: returns ? 0 : 100,
    unit: "%",
    finding: () =>
      placesM[0]
        ? `${way} would hit the structure from ${percent(blockedPct)} of the path, first at ${place(placesM[0])}.` +
          (returns ? "" : " Its failsafes must hold or land, and nobody may press return-to-home there.")
        : `${way} is clear from every point.`,
    remedy: "Set the autopilot's failsafes to hold or land, or raise its return height and preflight.returnHeightM.",
  });
}

function trackerCheck(scene: Scene, { scenario, sorties }: Mission, { paths }: Timing): Check {
  let longest: { durationS: number; positionM: Vec3; why: Blindness | "without a station"; sortie: number } | undefined;
  for (const [sortie, path] of paths.entries()) {
    const station = stationOf(scenario.positioning, sorties[sortie]!);
    const view = station && new StationView(scene, station, scenario);
    let seen = path[0]!;
    for (const point of path) {
      const why = view ? view.blindness(point.positionM) : "without a station";
      if (!why) seen = point;
      else if (point.timeS - seen.timeS > (longest?.durationS ?? 0)) {
        longest = { durationS: point.timeS - seen.timeS, positionM: seen.positionM, why, sortie };
      }
    }
  }
  return check({
    name: "tracker sight",
    value: longest?.durationS ?? 0,
    bound: "at most",
    limit: COAST_S,
    unit: "s",
    finding: (value, passed) => {
      if (!longest) return "The tracker sees the aircraft all along.";
      return passed
        ? `The tracker loses sight of the aircraft for ${value} at most, which it predicts through.`
        : `The tracker cannot see the aircraft for ${value} of sortie ${longest.sortie + 1}, from ${place(longest.positionM)} on: it is ${longest.why}.`;
    },
    remedy: "Move the station or add one under positioning.stations, and plan again.",
  });
}

export function reviewMission(
  exam: Exam,
  mission: Mission,
  timing: Timing,
  { modelChanged, hopFailures }: { modelChanged: boolean; hopFailures: readonly string[] },
): Review {
  const { scene } = exam;
  const autopilotReturn = autopilotReturnOf(scene, mission, timing.paths);
  const ownReturn = autopilotReturnCheck(mission, autopilotReturn);
  const checks = [
    modelChanged ? MODEL_CHANGED : MODEL_UNCHANGED,
    plannedClearanceCheck(scene, mission),
    ...(mission.scenario.positioning.kind === "lidar"
      ? [trackerCheck(scene, mission, timing), trackerFitCheck(hopFailures)]
      : []),
    wayHomeCheck(exam, mission, timing),
    ownReturn,
  ];
  return { checks, autopilotReturn, warnings: ownReturn.passed && ownReturn.value > 0 ? [ownReturn.finding] : [] };
}
