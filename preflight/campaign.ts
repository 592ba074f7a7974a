// One verdict: the plan is reviewed, flown many times, and its hardest flights flown again in other winds. The campaign
// flies on a cheap and more hopeful model of the LiDAR tracker, so the tracker itself is tried as well, on packets: in a
// short hop at each station, and in one flight of the whole mission.

import { RunError } from "../core/base/errors.ts";
import type { Mission } from "../core/schema/mission.ts";
import { usesTracker } from "../core/schema/mission.ts";
import type { Preflight, Trial } from "../core/schema/preflight.ts";
import { conditionsOf } from "../core/schema/scenario/conditions.ts";
import { stationOf } from "../core/schema/scenario/positioning.ts";
import { hasFailed, judge } from "../core/verdict/judge.ts";
import { mishapsOf } from "../core/verdict/measures.ts";
import { trialSeeds } from "../sim/disturbance.ts";
import { singleFaultsOf } from "./faults/single-faults.ts";
import { judgeCampaign } from "./judge.ts";
import { type Review, reviewMission } from "./review.ts";
import { USUAL_CONFIDENCE_PCT } from "./statistics.ts";
import { timingOf } from "./timed-path.ts";
import type { TrialPool } from "./trial-pool.ts";
import { type FlyInWind, findWindLimit } from "./wind-limit.ts";

export interface CampaignOptions {
  name: string;
  seed: number;
  flights: number;
  modelChanged?: boolean;
  /** Which series of the seed's flights to fly. */
  series?: number;
  confidencePct?: number;
  /** The flights, where they have been flown already. */
  trials?: Trial[] | undefined;
}

/** What went wrong in a hop on the packet-level tracker, if anything did. */
async function hopFailure({ grading: { scene }, options }: TrialPool, hop: Mission): Promise<string[]> {
  try {
    const flight = await options.simulator.fly(hop, scene, { seed: hop.seed, brokerUrl: "none", lidar: "packets" });
    return flight.completed ? [] : [`In a hop on the tracker itself, ${flight.endReason}`];
  } catch (error) {
    if (error instanceof RunError) return [error.message];
    throw error;
  }
}

/** What went wrong in the undisturbed flight on the packet-level tracker. */
async function trackerMishaps({ grading, mission, options }: TrialPool): Promise<string[]> {
  try {
    const flight = await options.simulator.fly(mission, grading.scene, {
      seed: mission.seed,
      brokerUrl: "none",
      lidar: "packets",
      space: grading.space,
      signal: options.signal,
      progress: (_, share) => options.progress?.("Flying on the tracker itself", share),
    });
    options.signal?.throwIfAborted();
    return mishapsOf(flight);
  } catch (error) {
    options.signal?.throwIfAborted();
    if (error instanceof RunError) return [`the flight was given up. ${error.message}`];
    throw error;
  }
}

export async function review(pool: TrialPool, modelChanged = false): Promise<Review> {
  const { grading, mission } = pool;
  const hopFailures: string[] = [];
  for (const hop of hopsOf(mission)) hopFailures.push(...(await hopFailure(pool, hop)));
  return reviewMission(grading, mission, timingOf(mission), { modelChanged, hopFailures });
}

export async function runCampaign(pool: TrialPool, options: CampaignOptions): Promise<Preflight> {
  const { mission } = pool;
  const { name, seed, flights, series, modelChanged, confidencePct = USUAL_CONFIDENCE_PCT } = options;
  const conditions = conditionsOf(mission.scenario);
  const reviewed = await review(pool, modelChanged);
  // Flights on the model of a tracker that cannot find its place would show nothing.
  const trackerFails = hasFailed(reviewed.checks, "tracker-fit");
  if (usesTracker(mission) && !trackerFails) {
    const mishaps = await trackerMishaps(pool);
    const measures = { trackerMishaps: { value: mishaps.length, detail: mishaps[0] } };
    reviewed.checks.push(judge("tracker-flight", measures, mission.scenario, "campaign"));
  }
  const flownSeeds = trackerFails ? [] : trialSeeds(seed, flights, series);
  const trials = options.trials ?? (await pool.fly(flownSeeds, conditions, "Flying"));
  const flyInWind: FlyInWind = (seeds, windMps) =>
    pool.fly(seeds, { ...conditions, windMps: [windMps, windMps] }, `Trying a wind of ${windMps} m/s`);
  const windLimit = await findWindLimit(reviewed, { scenario: mission.scenario, trials, confidencePct }, flyInWind);
  const singleFaults = await singleFaultsOf(pool.grading, mission, timingOf(mission));
  const findings = { name, seed, confidencePct, review: reviewed, trials, windLimit, singleFaults };
  return judgeCampaign(pool.grading.scene, mission, findings);
}

/** For each station in use, a mission of the first leg from its home, out and back. */
function hopsOf(mission: Mission): Mission[] {
  const { faults: _, ...scenario } = mission.scenario;
  const byStation = new Map(mission.sorties.map((sortie) => [stationOf(scenario.positioning, sortie), sortie]));
  byStation.delete(undefined);
  return [...byStation.values()].map((sortie) => {
    const waypoints = [0, 1, 0].map((index) => ({ ...sortie.waypoints[index]!, shoot: [] }));
    return { ...mission, scenario, sorties: [{ ...sortie, waypoints }] };
  });
}
