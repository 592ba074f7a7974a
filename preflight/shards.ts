// One campaign spread over several machines: each flies every nth flight, and a merge judges them all.
import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { namesIn, writeAtomically } from "../core/base/disk.ts";
import { InputError } from "../core/base/errors.ts";
import { readJsonFile } from "../core/files/json-file.ts";
import { trialSchema } from "../core/schema/preflight.ts";
import { MAX_FLIGHTS } from "../core/schema/scenario/conditions.ts";

const shardSchema = z.object({
  version: z.literal(1),
  /** From 1 to `count`. */
  index: z.int().min(1),
  count: z.int().min(1).max(MAX_FLIGHTS),
  /** What all the shards of a campaign share. The model's hash is of the one that was flown. */
  campaign: z.object({
    missionHash: z.string(),
    modelHash: z.string(),
    onceoverVersion: z.string(),
    seed: z.int(),
    flights: z.int().min(1).max(MAX_FLIGHTS),
  }),
  flights: z.array(trialSchema),
});

export type Shard = z.infer<typeof shardSchema>;
export type ShardPlace = Pick<Shard, "index" | "count">;

const SHARD_FILE = /^preflight-shard-\d+-of-\d+\.json$/;
const DIFFERENCES: Record<keyof Shard["campaign"], string> = {
  missionHash: "another mission",
  modelHash: "another model",
  onceoverVersion: "another release of Onceover",
  seed: "another --seed",
  flights: "another number of --flights",
};

export const shardName = ({ index, count }: ShardPlace): string => `preflight-shard-${index}-of-${count}`;

export const shareOf = <Item>(items: readonly Item[], { index, count }: ShardPlace): Item[] =>
  items.filter((_, at) => at % count === index - 1);

export function writeShard(folder: string, shard: Shard): string {
  const path = join(folder, `${shardName(shard)}.json`);
  writeAtomically(path, `${JSON.stringify(shard)}\n`);
  return path;
}

const isFolder = (path: string): boolean => existsSync(path) && statSync(path).isDirectory();

/** A folder stands for the shards in it and in its own folders, which is how CI servers hand back artefacts. */
function shardFiles(path: string, depth = 2): string[] {
  if (!isFolder(path)) return [path];
  return namesIn(path).flatMap((name) => {
    if (SHARD_FILE.test(name)) return [join(path, name)];
    return depth > 1 && isFolder(join(path, name)) ? shardFiles(join(path, name), depth - 1) : [];
  });
}

/** The whole campaign, in the order of one machine's. It must agree with `expected` and have each shard once. */
export function mergeShards(
  paths: readonly string[],
  expected: Partial<Shard["campaign"]>,
  seedsOf: (campaign: Shard["campaign"]) => number[],
): Pick<Shard, "campaign" | "flights"> {
  const remedy = 'Make one with "onceover preflight --shard".';
  const shards = paths
    .flatMap((path) => shardFiles(path))
    .map((path) => ({ path, ...readJsonFile(path, shardSchema, "pre-flight shard", remedy) }));
  const [first] = shards;
  if (!first) throw new InputError(`There is no shard in ${paths.join(", ")}. ${remedy}`);
  const found = new Map<number, string>();
  for (const { path, campaign, index, count } of shards) {
    for (const key of Object.keys(DIFFERENCES) as (keyof typeof DIFFERENCES)[]) {
      if (campaign[key] === (expected[key] ?? first.campaign[key])) continue;
      throw new InputError(
        `${path} was flown with ${DIFFERENCES[key]}. Fly that shard again with "onceover preflight --shard", or leave it out.`,
      );
    }
    if (count !== first.count)
      throw new InputError(
        `${path} is one of ${count} shards, but ${first.path} is one of ${first.count}. Leave out one set.`,
      );
    if (found.has(index))
      throw new InputError(`Shard ${index}/${count} is given twice: ${found.get(index)} and ${path}. Leave one out.`);
    found.set(index, path);
  }
  const bySeed = new Map(shards.flatMap(({ flights }) => flights.map((trial) => [trial.seed, trial])));
  const seeds = seedsOf(first.campaign);
  const missing = new Set(
    seeds.flatMap((seed, at) => (bySeed.has(seed) ? [] : `${(at % first.count) + 1}/${first.count}`)),
  );
  if (missing.size > 0) {
    throw new InputError(
      `Flights are missing from shard ${[...missing].slice(0, 20).join(", ")}. Fly each with --shard, then merge again.`,
    );
  }
  return { campaign: first.campaign, flights: seeds.map((seed) => bySeed.get(seed)!) };
}
