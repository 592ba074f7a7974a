import { dirname, join, resolve } from "node:path";
import { Option } from "commander";
import { InputError } from "../../core/base/errors.ts";
import { PROFILE_NAMES, type ProfileName } from "../../core/protocol/mavlink/constants.ts";
import { parseLinkAddress } from "../../core/protocol/mavlink/link-address.ts";
import { type CommandSpec, jsonOption, outOption, seedOption } from "../cli/command.ts";
import { DEFAULT_VEHICLE_NAME, type FlightFlags, flightOptions } from "../cli/flight-options.ts";
import {
  DEFAULT_LINKS,
  type HardwareFlags,
  hardwareOptions,
  lidarAddress,
  linkOption,
  refuseUnused,
} from "../cli/hardware-options.ts";
import type { Reporting } from "../fly-aircraft.ts";

interface Flags extends FlightFlags, HardwareFlags {
  vehicle: "sim" | "remote" | ProfileName;
  tracker?: string;
  out?: string;
  seed?: number;
}

const AIRCRAFT_FLAGS = [
  "link",
  "arm",
  "preflight",
  "north",
  "shutter",
  "positiveVz",
  "clock",
  "wait",
  "tracker",
] as const;

/** A real flight cannot be made again, so each gets a folder that no later flight replaces. */
const datedFolder = (): string => `flight-${new Date().toISOString().slice(0, 19).replaceAll(":", "")}Z`;

function bridgeFlags(profile: ProfileName, flags: Flags) {
  if (flags.link === "twin") {
    refuseUnused(flags, ["tracker"], "with a link to an aircraft; the twin brings its own LiDAR");
    return { ...flags, profile, link: "twin" as const, tracker: lidarAddress("udp://127.0.0.1:0") };
  }
  refuseUnused(flags, ["speed"], "with the twin, as --vehicle sim or --link twin");
  const tracker = flags.tracker === "none" ? undefined : lidarAddress(flags.tracker);
  return { ...flags, profile, link: parseLinkAddress(flags.link ?? DEFAULT_LINKS[profile]), tracker };
}

export const fly: CommandSpec<Flags> = {
  usage: "fly <mission>",
  summary: "fly a mission, in the twin or on an aircraft, and report what the cameras saw",
  examples: [
    "fly out/bridge/mission.json --seed 7 --images",
    "fly mission.json --vehicle px4 --link twin --arm --speed 20",
    "fly mission.json --vehicle px4 --link udp://127.0.0.1:14540 --arm",
    "fly mission.json --vehicle remote --broker mqtt://127.0.0.1:1883",
  ],
  options: [
    new Option("--vehicle <kind>", "sim is the twin; remote is whichever vehicle is already on the broker")
      .choices(["sim", ...PROFILE_NAMES, "remote"])
      .default("sim"),
    ...flightOptions(),
    linkOption('; "twin" rehearses'),
    ...hardwareOptions(),
    new Option(
      "--tracker <url>",
      'where the LiDAR\'s packets arrive, or "none" if the tracker runs elsewhere (default: udp://127.0.0.1:2368)',
    ),
    outOption("the mission's folder, or a new one in it for an aircraft"),
    // The upper half are the seeds of pre-flight campaigns.
    seedOption(2 ** 32 - 1),
    jsonOption(),
  ],
  async run([path], flags, { progress, note, interruption }) {
    const { vehicle, broker: brokerUrl, name, speed, images: imageWidthPx } = flags;
    const bridged = vehicle === "sim" || vehicle === "remote" ? undefined : bridgeFlags(vehicle, flags);
    if (!bridged) refuseUnused(flags, AIRCRAFT_FLAGS, `with --vehicle ${PROFILE_NAMES.join(", ")}`);
    if (vehicle === "remote" && brokerUrl === undefined) {
      throw new InputError("--vehicle remote needs the broker that the vehicle is on. Add --broker URL.");
    }
    const { checkBroker, flyInTwin } = await import("../fly.ts");
    await checkBroker(brokerUrl, name);
    const { openMission } = await import("../open-scene.ts");
    const { sampleForGrading } = await import("../../core/coverage/grading-samples.ts");
    const { siteNameOf, writeMission } = await import("../../core/files/mission-file.ts");
    const { replaceResults } = await import("../../core/base/results.ts");
    const { FLIGHT_FILES, flyAndReport } = await import("../fly-and-report.ts");
    const { reportOutcome } = await import("../report-flight.ts");

    const site = await openMission(path!, progress);
    const { mission, scene, modelChanged, warnings } = site;
    const missionFolder = dirname(path!);
    const { out: folder = vehicle === "sim" ? missionFolder : join(missionFolder, datedFolder()) } = flags;
    // A checklist needs no grading samples, and a flight must not wait for them with the bridge running.
    const grading = !bridged || flags.arm ? sampleForGrading(scene, mission.scenario, progress) : undefined;
    const details = { name: siteNameOf(mission), modelChanged, warnings, missionFolder, imageWidthPx, progress, note };
    const report: Reporting = async (flyIt) => {
      const written = await replaceResults(folder, FLIGHT_FILES, (staging) => {
        // The report's folder holds the mission that was flown.
        if (resolve(folder) !== resolve(missionFolder)) writeMission(resolve(staging, "mission.json"), mission);
        return flyAndReport(staging, grading!, mission, flyIt, details);
      });
      return reportOutcome(written, folder);
    };
    const seed = flags.seed ?? mission.seed;
    if (vehicle === "sim")
      return report((options) =>
        flyInTwin(mission, scene, { ...options, seed, brokerUrl, name, speed, signal: interruption() }),
      );

    const { flyElsewhere, flyThroughBridge } = await import("../fly-aircraft.ts");
    const place = { brokerUrl: brokerUrl!, name: name ?? DEFAULT_VEHICLE_NAME };
    return bridged
      ? flyThroughBridge(site, place, { ...bridged, missionPath: path!, note }, report)
      : flyElsewhere(site, place, note, report);
  },
};
