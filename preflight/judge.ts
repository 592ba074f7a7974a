// A campaign's flights and a review of its plan in, preflight.json out.

import { packageVersion } from "../core/base/package-file.ts";
import { count, counted } from "../core/base/wording.ts";
import { missionHash } from "../core/files/mission-file.ts";
import type { Scene } from "../core/scene/scene.ts";
import { isSimulated } from "../core/schema/flight.ts";
import type { Mission } from "../core/schema/mission.ts";
import type { Preflight, Trial } from "../core/schema/preflight.ts";
import { conditionsOf } from "../core/schema/scenario/conditions.ts";
import { armingOf } from "../core/verdict/arming.ts";
import { failedOf, judge, verdictOf } from "../core/verdict/judge.ts";
import { conditionsLeftOut } from "../core/verdict/measure-conditions.ts";
import { skyAssumedIn } from "../core/verdict/measure-shade.ts";
import type { Measures } from "../core/verdict/measures.ts";
import { untrackedPointsM } from "../core/verdict/model-place.ts";
import { boundInWords } from "../core/verdict/wording.ts";
import { type Campaign, campaignChecks, collisionBoundPct, worstFirst } from "./campaign-checks.ts";
import type { Review } from "./review.ts";
import { riskyPlacesOf } from "./risky-places.ts";
import { confidentRank, flightsToShow, spreadOf, USUAL_CONFIDENCE_PCT } from "./statistics.ts";

interface Findings extends Pick<Preflight, "name" | "seed" | "confidencePct" | "windLimit" | "singleFaults"> {
  review: Review;
  trials: Trial[];
}

function warningsOf({ earlier }: Mission, campaign: Campaign): string[] {
  const { trials, confidencePct } = campaign;
  const warnings: string[] = [];
  if (trials.length > 0 && confidentRank(trials.length, confidencePct) === 0) {
    warnings.push(
      `With only ${counted(trials.length, "flight")}, the chance of a collision could be as high as ` +
        `${boundInWords(collisionBoundPct(campaign))}. It takes ${count(flightsToShow(5, confidencePct))} flights to bound it ` +
        `at 5 %, and ${count(flightsToShow(1, confidencePct))} at 1 %.`,
    );
  }
  if (earlier) {
    const kind = isSimulated(earlier) ? "simulated" : "real";
    warnings.push(
      `The coverage counts ${counted(earlier.shots.length, `earlier ${kind} photo`)}, as the mission lists them.`,
    );
  }
  return warnings;
}

function spreadsOf({ trials, confidencePct }: Campaign): Preflight["spread"] {
  const of = (measure: (trial: Trial) => number) => spreadOf(trials.map(measure), confidencePct);
  return {
    coveragePct: of(({ coveragePct }) => coveragePct),
    ofInspectablePct: of(({ ofInspectablePct }) => ofInspectablePct),
    minClearanceM: of(({ minClearanceM }) => minClearanceM),
    minBatteryPct: of(({ minBatteryPct }) => minBatteryPct),
  };
}

function placeAccuracyOf(mission: Mission): Preflight["placeAccuracy"] {
  const { accuracyM = 0, bearingAccuracyDeg = 0 } = mission.scenario.origin ?? {};
  const isFlown = accuracyM + bearingAccuracyDeg > 0 && untrackedPointsM(mission).length > 0;
  return isFlown ? { accuracyM, bearingAccuracyDeg } : undefined;
}

export function judgeCampaign(scene: Scene, mission: Mission, findings: Findings): Preflight {
  const { name, seed, confidencePct, windLimit, review, trials } = findings;
  const { scenario } = mission;
  const campaign = { scenario, trials, confidencePct };
  const flown = trials.length > 0;
  const measures: Measures = windLimit
    ? { windLimitMps: { value: windLimit.speedMps, detail: windLimit.beyond } }
    : { passesInStillAir: { value: 0 } };
  const conditions = conditionsOf(scenario);
  const leftOut = { conditionsLeftOut: conditionsLeftOut(conditions, scenario.wind) };
  const checks = [
    ...review.checks,
    // The default ranges always pass, so this is listed only where it fails.
    ...failedOf([judge("conditions", leftOut, scenario, "campaign")]),
    ...(windLimit ? [judge("wind", measures, scenario, "campaign")] : []),
    ...(flown ? campaignChecks(campaign) : []),
  ];
  // The wind is blamed only where some wind is low enough, and still air only where nothing else is at fault.
  if (!windLimit && verdictOf(checks) === "go") checks.push(judge("still-air", measures, scenario, "campaign"));
  const preflight: Preflight = {
    version: 1,
    name,
    verdict: verdictOf(checks),
    armable: false,
    whyNotArmable: [],
    checks,
    warnings: [...warningsOf(mission, campaign), ...review.warnings],
    missionHash: missionHash(mission),
    onceoverVersion: packageVersion(),
    seed,
    positioning: scenario.positioning.kind,
    ...skyAssumedIn(scenario),
    conditions,
    placeAccuracy: placeAccuracyOf(mission),
    noSatellitesPct: review.noSatellitesPct,
    confidencePct,
    collisionChanceAtMostPct: collisionBoundPct(campaign),
    spread: flown ? spreadsOf(campaign) : undefined,
    windLimit,
    autopilotReturn: review.autopilotReturn,
    singleFaults: findings.singleFaults,
    riskyPlaces: riskyPlacesOf(scene, scenario, trials),
    worstSeed: worstFirst(trials, scenario)[0]?.seed,
    flights: trials,
  };
  return { ...preflight, ...armingOf(mission, preflight) };
}

/** Where the model has changed so much that the mission cannot even be tried, for the `reason` given. */
export function judgeLostSite(
  scene: Scene,
  mission: Mission,
  { name, seed }: Pick<Findings, "name" | "seed">,
  reason: string,
): Preflight {
  const review = {
    checks: [judge("model-unchanged", { modelUnchanged: { value: 0 } }, mission.scenario, "campaign")],
    warnings: [reason],
  };
  return judgeCampaign(scene, mission, {
    name,
    seed,
    confidencePct: USUAL_CONFIDENCE_PCT,
    windLimit: null,
    review,
    trials: [],
  });
}
