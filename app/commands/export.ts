import { Option } from "commander";
import { DJI_AIRCRAFT } from "../../formats/missions/export/dji-aircraft.ts";
import { type CommandSpec, jsonOption, numberIn, outOption } from "../cli/command.ts";
import { placeOptions } from "../cli/place-flags.ts";
import type { ExportFlags } from "../export-mission.ts";

export const exportCommand: CommandSpec<ExportFlags> = {
  usage: "export <mission>",
  summary: "write a mission for QGroundControl, Mission Planner, DJI, Litchi or Google Earth",
  examples: [
    "export out/bridge/mission.json --format qgc --home-at 47.3977,8.5456,488",
    "export mission.json --format dji --aircraft m30 --origin 47.3977,8.5456,488 --bearing 30",
  ],
  options: [
    new Option("--format <name>", "qgc is .plan, wpl is .waypoints, dji is .kmz, litchi is .csv; kml is for viewing")
      .choices(["qgc", "wpl", "dji", "litchi", "kml"])
      .default("qgc"),
    ...placeOptions(),
    new Option("--heights <datum>", "above the take-off point (default), or above mean sea level").choices([
      "home",
      "amsl",
    ]),
    new Option("--autopilot <name>", "for qgc (default: px4) and wpl (default: ardupilot)").choices([
      "px4",
      "ardupilot",
    ]),
    new Option("--aircraft <model>", "for dji (default: the mission's, or else m3e)").choices(
      Object.keys(DJI_AIRCRAFT),
    ),
    new Option("--max-items <n>", "the most items or waypoints in a file (default: the tool's limit)").argParser(
      numberIn(2, 65_535, "whole number"),
    ),
    outOption("export/ in the mission's folder"),
    jsonOption(),
  ],
  async run([path], flags, context) {
    const { exportToFolder } = await import("../export-mission.ts");
    return exportToFolder(path!, flags, context);
  },
};
