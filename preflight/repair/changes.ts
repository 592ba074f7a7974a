import { percent } from "../../core/base/wording.ts";
import { missionHash } from "../../core/files/mission-file.ts";
import type { Mission } from "../../core/schema/mission.ts";
import type { Preflight } from "../../core/schema/preflight.ts";
import { sortieDurationS } from "../../core/trajectory/duration.ts";
import { failedOf } from "../../core/verdict/judge.ts";
import type { RepairState } from "./amend.ts";

/** Counted from the waypoints, since an edited mission's summary may be out of date. */
function measure({ scenario, sorties, homeOnFloor }: Mission) {
  return {
    durationS: sorties.reduce((sum, sortie) => sum + sortieDurationS(sortie, scenario, homeOnFloor), 0),
    viewpoints: sorties.flatMap(({ waypoints }) => waypoints.filter(({ shoot }) => shoot.length > 0)).length,
  };
}

/** What a repair did, for preflight.json. */
export function describeRepair(
  original: Mission,
  repaired: Mission,
  state: RepairState,
  unmended: string[],
): NonNullable<Preflight["repair"]> {
  const [before, after] = [measure(original), measure(repaired)];
  const [was, is] = [original.scenario, repaired.scenario];
  const viewpoints = `${after.viewpoints} viewpoints (${before.viewpoints} before)`;
  const changes: [made: boolean, words: string][] = [
    [state.replanned, `Planned anew, with ${viewpoints}.`],
    [
      repaired.summary.coveragePct < original.summary.coveragePct - 1,
      `Less is photographed: ${percent(repaired.summary.coveragePct)} of the whole target, down from ${percent(original.summary.coveragePct)}.`,
    ],
    [state.rerouted && !state.replanned, `Led the path anew, through ${viewpoints}.`],
    [
      is.inspection.marginM !== was.inspection.marginM,
      `More margin: inspection.marginM is ${is.inspection.marginM}, up from ${was.inspection.marginM}.`,
    ],
    [state.overlapRounds > 0, "More overlap: photos were moved, and added where flights miss."],
    [
      state.slowdowns > 0,
      `A slower flight: vehicle.maxSpeedMps is ${is.vehicle.maxSpeedMps}, down from ${was.vehicle.maxSpeedMps}.`,
    ],
    [is.inspection.capture !== was.inspection.capture, "A halt for each photo: inspection.capture is stop."],
    [
      is.inspection.capture === "moving" && is.inspection.photoSpeedMps !== was.inspection.photoSpeedMps,
      `A slower pass: inspection.photoSpeedMps is ${is.inspection.photoSpeedMps}.`,
    ],
    [
      repaired.sorties.length !== original.sorties.length || state.batteryShare < 1,
      `A new cut: the number of sorties is ${repaired.sorties.length}, and was ${original.sorties.length}.`,
    ],
  ];
  return {
    originalHash: missionHash(original),
    durationS: [before.durationS, after.durationS],
    changes: changes.filter(([made]) => made).map(([, words]) => words),
    unmended,
  };
}

/** Why a repair ended short of a go: the reasons for which it gave up, or else the checks that still fail. */
export function unmendedIn({ verdict, checks }: Preflight, reasons: readonly string[]): string[] {
  if (verdict === "go") return [];
  const failed = failedOf(checks);
  const coverage = failed.find(({ id }) => id === "coverage");
  const onlyCoverage = failed.every(({ id }) => id === "coverage" || id === "wind");
  return [
    ...(reasons.length > 0
      ? reasons
      : [`The last verdict still fails on ${failed.map(({ name }) => name).join(", ")}.`]),
    ...(coverage && onlyCoverage ? [reachableGoalInWords(coverage.value)] : []),
  ];
}

/** Half a point is left for the flights of another campaign. */
const reachableGoalInWords = (leastPct: number): string =>
  `This mission holds a goal of ${Math.floor(leastPct - 0.5)} %. If that will do, set inspection.goalPct to it in the repaired mission.json, and run "onceover preflight" on that.`;
