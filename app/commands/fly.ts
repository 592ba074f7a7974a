import { dirname, resolve } from "node:path";
import { Option } from "commander";
import { InputError } from "../../core/errors.ts";
import { type CommandSpec, jsonOption, outOption, seedOption } from "../cli/command.ts";
import { DEFAULT_VEHICLE_NAME, type FlightFlags, flightOptions } from "../cli/flight-options.ts";
import type { FlyOptions } from "../fly.ts";

interface Flags extends FlightFlags {
  vehicle: "sim" | "remote";
  out?: string;
  seed?: number;
}

export const fly: CommandSpec<Flags> = {
  usage: "fly <mission>",
  summary: "fly a mission and report what the cameras saw",
  examples: [
    "fly out/bridge/mission.json --seed 7 --images",
    "fly mission.json --vehicle remote --broker mqtt://127.0.0.1:1883",
  ],
  options: [
    new Option("--vehicle <kind>", "sim is the twin; remote is whichever vehicle is already on the broker")
      .choices(["sim", "remote"])
      .default("sim"),
    ...flightOptions(),
    outOption("the mission's folder"),
    // The upper half are the seeds of pre-flight campaigns.
    seedOption(2 ** 32 - 1),
    jsonOption(),
  ],
  async run([path], flags, { progress, note }) {
    const { vehicle, broker: brokerUrl, name, speed, images: imageWidthPx, out: folder = dirname(path!) } = flags;
    if (vehicle === "remote" && brokerUrl === undefined) {
      throw new InputError("--vehicle remote needs the broker that the vehicle is on. Add --broker URL.");
    }
    const { checkBroker, flyInTwin, flyRemote } = await import("../fly.ts");
    await checkBroker(brokerUrl, name);
    const { openMission, siteNameOf } = await import("../open-scene.ts");
    const { setExam } = await import("../../core/coverage/exam.ts");
    const { writeMission } = await import("../../core/files/mission-file.ts");
    const { replaceResults } = await import("../../core/files/results.ts");
    const { FLIGHT_FILES, flyAndReport } = await import("../fly-and-report.ts");
    const { reportOutcome } = await import("../report-flight.ts");

    const { mission, scene, modelChanged, warnings } = await openMission(path!, progress);
    const exam = setExam(scene, mission.scenario, progress);
    const flyIt = (options: FlyOptions) =>
      vehicle === "sim"
        ? flyInTwin(mission, scene, { ...options, seed: flags.seed ?? mission.seed, brokerUrl, name, speed })
        : flyRemote(mission, scene, brokerUrl!, name ?? DEFAULT_VEHICLE_NAME, options);
    const details = {
      name: siteNameOf(mission),
      modelChanged,
      warnings,
      missionFolder: dirname(path!),
      imageWidthPx,
      progress,
      note,
    };
    const report = await replaceResults(folder, FLIGHT_FILES, (staging) => {
      // The report's folder holds the mission that was flown.
      if (resolve(folder) !== dirname(resolve(path!))) writeMission(resolve(staging, "mission.json"), mission);
      return flyAndReport(staging, exam, mission, flyIt, details);
    });
    return reportOutcome(report, folder);
  },
};
