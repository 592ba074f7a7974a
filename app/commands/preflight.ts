import { InvalidArgumentError, Option } from "commander";
import { type CommandSpec, jsonOption, numberIn, outOption, seedOption } from "../cli/command.ts";
import { threadsOption } from "../cli/plan-flags.ts";
import type { PreflightFlags } from "../preflight-mission.ts";

const MOST = 100_000;

/** 0/n is the same as n/n, so that job indices may start at either 0 or 1. */
function shard(text: string): PreflightFlags["shard"] {
  const [index, count] = (/^\s*(\d+)\s*\/\s*(\d+)\s*$/.exec(text) ?? []).slice(1).map(Number);
  if (count && count <= MOST && index! <= count) return { index: index || count, count };
  throw new InvalidArgumentError("It must be i/n, such as 2/8, where i is no more than n.");
}

export const preflight: CommandSpec<PreflightFlags> = {
  usage: "preflight <mission>",
  summary: "fly a mission many times in varied conditions, for a verdict with odds",
  examples: [
    "preflight out/bridge/mission.json",
    "preflight mission.json --repair",
    "preflight mission.json --flights 3000 --shard 2/8 --out shards",
    "preflight mission.json --merge shards",
  ],
  options: [
    new Option("--flights <n>", "how many to fly (default: 100)").argParser(numberIn(1, MOST, "whole number")),
    new Option("--repair", "mend the mission until it is a go; the results go to repaired/").conflicts([
      "shard",
      "merge",
    ]),
    new Option("--time-budget <s>", "with --repair: stop mending after this many seconds (default: 240)").argParser(
      numberIn(0.01, 1e6),
    ),
    new Option("--shard <i/n>", "fly only this share of the flights, for a later --merge")
      .argParser(shard)
      .conflicts("merge"),
    new Option("--merge <shards...>", "judge the flights in these shard files or folders"),
    threadsOption(),
    outOption("the mission's folder"),
    seedOption(),
    jsonOption(),
  ],
  async run([path], flags, context) {
    const { preflightMission } = await import("../preflight-mission.ts");
    return preflightMission(path!, flags, context);
  },
};
