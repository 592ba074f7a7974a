// One verdict: the plan is reviewed, flown many times, and its hardest flights flown again in other winds.
import type { Exam } from "../core/coverage/grading-samples.ts";
import { RunError } from "../core/base/errors.ts";
import type { Mission } from "../core/schema/mission.ts";
import type { Preflight, Trial } from "../core/schema/preflight.ts";
import { conditionsOf } from "../core/schema/scenario/conditions.ts";
import { dependableFlightS } from "../core/trajectory/duration.ts";
import { timedPaths } from "./timed-path.ts";
import { judgeCampaign } from "./judge.ts";
import { type Review, reviewMission } from "./review.ts";
import { USUAL_CONFIDENCE_PCT } from "./statistics.ts";
import { hopsOf, mishapsOf, trackerFails, trackerFlightCheck } from "./tracker-checks.ts";
import { type FlyInWind, findWindLimit } from "./wind-limit.ts";
import { trialSeeds } from "../sim/disturbance.ts";
import { flyInTwin } from "../app/fly.ts";
import type { Fleet } from "./trial-pool.ts";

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
async function hopFailure({ scene }: Exam, hop: Mission): Promise<string[]> {
  try {
    const flight = await flyInTwin(hop, scene, { seed: hop.seed, brokerUrl: "none", lidar: "packets" });
    return flight.completed ? [] : [`In a hop on the tracker itself, ${flight.endReason}`];
  } catch (error) {
    if (error instanceof RunError) return [error.message];
    throw error;
  }
}

/** What went wrong in the undisturbed flight on the packet-level tracker. */
async function trackerMishaps({ exam, mission, options }: Fleet): Promise<string[]> {
  try {
    const flight = await flyInTwin(mission, exam.scene, {
      seed: mission.seed,
      brokerUrl: "none",
      lidar: "packets",
      space: exam.space,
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

export async function review(exam: Exam, mission: Mission, modelChanged = false): Promise<Review> {
  const hopFailures: string[] = [];
  for (const hop of hopsOf(mission)) hopFailures.push(...(await hopFailure(exam, hop)));
  const timing = { paths: timedPaths(mission), batteryS: dependableFlightS(mission.scenario) };
  return reviewMission(exam, mission, timing, { modelChanged, hopFailures });
}

export async function runCampaign(fleet: Fleet, options: CampaignOptions): Promise<Preflight> {
  const { mission } = fleet;
  const { name, seed, flights, series, modelChanged, confidencePct = USUAL_CONFIDENCE_PCT } = options;
  const conditions = conditionsOf(mission.scenario);
  const reviewed = await review(fleet.exam, mission, modelChanged);
  if (mission.scenario.positioning.kind === "lidar" && !trackerFails(reviewed)) {
    reviewed.checks.push(trackerFlightCheck(await trackerMishaps(fleet)));
  }
  const flownSeeds = trackerFails(reviewed) ? [] : trialSeeds(seed, flights, series);
  const trials = options.trials ?? (await fleet.fly(flownSeeds, conditions, "Flying"));
  const flyInWind: FlyInWind = (seeds, windMps) =>
    fleet.fly(seeds, { ...conditions, windMps: [windMps, windMps] }, `Trying a wind of ${windMps} m/s`);
  const windLimit = await findWindLimit(reviewed, { scenario: mission.scenario, trials, confidencePct }, flyInWind);
  return judgeCampaign(fleet.exam.scene, mission, { name, seed, confidencePct, review: reviewed, trials, windLimit });
}
