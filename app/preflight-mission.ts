// The `preflight` command: a whole campaign, one shard of it, a merge or a repair.
import { dirname, join, resolve } from "node:path";
import { writeAtomically } from "../core/base/disk.ts";
import { InputError } from "../core/base/errors.ts";
import { packageFile, packageVersion } from "../core/base/package-file.ts";
import { findPath } from "../core/base/paths.ts";
import { replaceResults } from "../core/base/results.ts";
import { type GradingSamples, sampleForGrading } from "../core/coverage/grading-samples.ts";
import { missionHash, siteNameOf, writeMission } from "../core/files/mission-file.ts";
import { DEFAULT_SEED } from "../core/math/random.ts";
import type { Mission } from "../core/schema/mission.ts";
import { PREFLIGHT_FILE, type Preflight } from "../core/schema/preflight.ts";
import { conditionsOf, USUAL_FLIGHTS } from "../core/schema/scenario/conditions.ts";
import { noGoFileOf, noGosIn, preflightsOf } from "../core/verdict/arming.ts";
import { runCampaign } from "../preflight/campaign.ts";
import { withEarlierNoGos } from "../preflight/earlier-no-go.ts";
import { judgeLostSite } from "../preflight/judge.ts";
import { junitOf } from "../preflight/junit.ts";
import { mergeShards, type Shard, type ShardPlace, shardName, shareOf, writeShard } from "../preflight/shards.ts";
import { preflightSummaryOf, type Row, replayRows, shardSummaryOf } from "../preflight/summary.ts";
import { TrialCache } from "../preflight/trial-cache.ts";
import { TrialPool, type TrialPoolOptions } from "../preflight/trial-pool.ts";
import { trialSeeds } from "../sim/disturbance.ts";
import type { Context, Outcome } from "./cli/command.ts";
import { flyInTwin } from "./fly.ts";
import { type OpenedMission, openMission } from "./open-scene.ts";

export interface PreflightFlags {
  flights?: number;
  repair?: boolean;
  timeBudget?: number;
  shard?: ShardPlace;
  merge?: string[];
  threads?: number;
  out?: string;
  seed?: number;
}

interface PreflightRun {
  missionPath: string;
  opened: OpenedMission;
  folder: string;
  campaign: Shard["campaign"];
  /** The flights of the shards, in a merge. */
  trials: Shard["flights"] | undefined;
  poolOptions: TrialPoolOptions;
}

const REPAIR_BUDGET_S = 240;
const JUNIT_FILE = "preflight.xml";
/** Keeps the mission that a repair would otherwise replace. */
const ORIGINAL_FILE = "mission-before-repair.json";

const textOf = (preflight: Preflight): string => `${JSON.stringify(preflight, null, 2)}\n`;

function campaignOf(
  { mission, modelHash }: OpenedMission,
  { merge, seed, flights }: PreflightFlags,
): Pick<PreflightRun, "campaign" | "trials"> {
  const known = { missionHash: missionHash(mission), modelHash, onceoverVersion: packageVersion() };
  if (merge) {
    const merged = mergeShards(merge, { ...known, seed, flights }, (campaign) =>
      trialSeeds(campaign.seed, campaign.flights),
    );
    return { campaign: merged.campaign, trials: merged.flights };
  }
  const usualFlights = mission.scenario.preflight?.flights ?? USUAL_FLIGHTS;
  return { campaign: { ...known, seed: seed ?? DEFAULT_SEED, flights: flights ?? usualFlights }, trials: undefined };
}

async function flyShard(
  { opened: { mission }, folder, campaign, poolOptions }: PreflightRun,
  grading: GradingSamples,
  place: ShardPlace,
): Promise<Outcome> {
  const seeds = shareOf(trialSeeds(campaign.seed, campaign.flights), place);
  const flights = await TrialPool.use(grading, mission, poolOptions, (pool) =>
    pool.fly(seeds, conditionsOf(mission.scenario), "Flying"),
  );
  const shard: Shard = { version: 1, ...place, campaign, flights };
  return { json: shard, text: shardSummaryOf(shard, writeShard(folder, shard)) };
}

/** The bridge and an export look beside the mission, where an earlier go may lie. Gives a row that tells of it. */
function keepNoGo({ missionPath, opened, folder }: PreflightRun, preflight: Preflight): Row[] {
  const missionFolder = dirname(findPath(missionPath, "."));
  const isOfMission = preflight.missionHash === missionHash(opened.mission);
  if (!isOfMission || resolve(folder) === resolve(missionFolder) || noGosIn(preflight).length === 0) return [];
  const path = join(missionFolder, noGoFileOf(opened.mission));
  try {
    writeAtomically(path, textOf(preflight));
    return [["Kept", `${path}, so that no other pre-flight of this mission can hide the no-go`]];
  } catch (error) {
    return [
      ["Not kept", `${(error as Error).message} Remove any go that lies beside the mission, since it would still arm.`],
    ];
  }
}

/** `repaired` is the mission that the verdict is of, where that is not the one given. */
async function deliver(run: PreflightRun, judged: Preflight, repaired?: Mission): Promise<Outcome> {
  const { missionPath, opened, folder } = run;
  const mission = repaired ?? opened.mission;
  const preflight = {
    ...withEarlierNoGos(mission, judged, preflightsOf(mission, [folder, dirname(missionPath)])),
    warnings: [...judged.warnings, ...opened.warnings],
  };
  const judgedPath = repaired ? join(folder, "mission.json") : missionPath;
  const replacesOriginal =
    repaired && repaired !== opened.mission && resolve(judgedPath) === findPath(missionPath, ".");
  await replaceResults(folder, [], (staging) => {
    if (replacesOriginal) writeMission(join(staging, ORIGINAL_FILE), opened.mission);
    if (repaired) writeMission(join(staging, "mission.json"), repaired);
    writeAtomically(join(staging, PREFLIGHT_FILE), textOf(preflight));
    writeAtomically(join(staging, JUNIT_FILE), junitOf(preflight));
  });
  const files = [
    PREFLIGHT_FILE,
    JUNIT_FILE,
    ...(repaired ? ["mission.json"] : []),
    ...(replacesOriginal ? [ORIGINAL_FILE] : []),
  ];
  const rows: Row[] = [
    ...replayRows(preflight, judgedPath, join(folder, "replay")),
    ["Files", `${files.join(", ")} in ${folder}`],
    ...keepNoGo(run, preflight),
  ];
  return { json: preflight, text: preflightSummaryOf(preflight, rows), noGo: preflight.verdict === "no-go" };
}

async function judgeOrFly(run: PreflightRun, flags: PreflightFlags, note: Context["note"]): Promise<Outcome> {
  const { opened, campaign, trials, poolOptions } = run;
  const { mission, scene, modelChanged } = opened;
  const options = { name: siteNameOf(mission), seed: campaign.seed, flights: campaign.flights, modelChanged, trials };
  let grading: GradingSamples;
  try {
    grading = sampleForGrading(scene, mission.scenario, poolOptions.progress);
  } catch (error) {
    if (!(modelChanged && error instanceof InputError) || flags.shard) throw error;
    return deliver(run, judgeLostSite(scene, mission, options, error.message));
  }
  if (flags.shard) return flyShard(run, grading, flags.shard);
  if (!flags.repair)
    return deliver(run, await TrialPool.use(grading, mission, poolOptions, (pool) => runCampaign(pool, options)));
  const { repairMission } = await import("../preflight/repair/repair.ts");
  const repaired = await repairMission(
    grading,
    mission,
    { ...options, timeBudgetS: flags.timeBudget ?? REPAIR_BUDGET_S, nowS: () => performance.now() / 1000, note },
    poolOptions,
  );
  return deliver(run, repaired.preflight, repaired.mission);
}

export async function preflightMission(missionPath: string, flags: PreflightFlags, context: Context): Promise<Outcome> {
  const { progress, note } = context;
  if (flags.timeBudget !== undefined && !flags.repair)
    throw new InputError("--time-budget limits a repair. Add --repair, or use --flights for a shorter campaign.");
  const opened = await openMission(missionPath, progress);
  const campaign = campaignOf(opened, flags);
  const folder = flags.out ?? join(dirname(missionPath), flags.repair ? "repaired" : "");
  const cache = new TrialCache(join(folder, `${flags.shard ? shardName(flags.shard) : "preflight"}-unfinished.jsonl`));
  const signal = context.interruption();
  const simulator = { fly: flyInTwin, workerFile: packageFile("dist/app/preflight-worker.js") };
  const poolOptions = { simulator, modelHash: opened.modelHash, threads: flags.threads, cache, progress, signal };
  try {
    const outcome = await judgeOrFly({ missionPath, opened, folder, ...campaign, poolOptions }, flags, note);
    if (cache.resumed > 0) note(`Resumed: ${cache.resumed} of the flights had been flown before.`);
    cache.discard();
    return outcome;
  } catch (error) {
    if (signal.aborted) note("The flights so far are kept. The same command goes on from them.");
    throw error;
  }
}
