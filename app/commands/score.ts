import { Option } from "commander";
import { type CommandSpec, jsonOption, numberIn, outOption, sceneOptions, seedOption } from "../cli/command.ts";
import { photoOptions } from "../cli/photo-flags.ts";
import { placeOptions } from "../cli/place-flags.ts";
import { aircraftOption, point } from "../cli/plan-flags.ts";
import type { ScoreFlags } from "../score-tour.ts";

export const score: CommandSpec<ScoreFlags> = {
  usage: "score <scenario> <poses...>",
  summary: "grade a folder of photos, or a tour, a mission file or a flight log from anywhere; several add up",
  examples: [
    "score site.yaml DCIM",
    "score site.yaml DCIM reconstruction.json",
    "score site.yaml tour.csv",
    "score out/bridge/mission.json flight.tlog --home-at 47.3977,8.5456,488",
    "score tower.stl survey.kmz --origin 47.3977,8.5456,488 --bearing 30",
  ],
  options: [
    ...placeOptions(),
    new Option(
      "--cameras <names>",
      "those that fire where the file names none, or all (default: the gimbal's)",
    ).argParser((text) => text.split(",").map((name) => name.trim())),
    new Option("--pitch <deg>", "the gimbal's pitch where the file gives none; -90 is down").argParser(
      numberIn(-90, 90),
    ),
    new Option("--photo-every <s>", "the camera ran on its own timer").argParser(numberIn(0.1, 3600)),
    new Option("--home <x,y,z>", "where the aircraft takes off, in metres").argParser(point),
    new Option("--standoff <m>", "the distance from which photos are meant to be taken").argParser(
      numberIn(0.01, 1000),
    ),
    ...photoOptions(),
    aircraftOption(),
    ...sceneOptions(),
    outOption("out/NAME/score-POSES"),
    seedOption().hideHelp(),
    jsonOption(),
  ],
  async run([scenario, ...poses], flags, context) {
    const { scoreTour } = await import("../score-tour.ts");
    const { reportOutcome } = await import("../report-flight.ts");
    const { report, folder } = await scoreTour(scenario!, poses.flat() as string[], flags, context);
    return { ...reportOutcome(report, folder), noGo: !report.source?.passed };
  },
};
