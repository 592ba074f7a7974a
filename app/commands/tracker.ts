import { Option } from "commander";
import { type CommandSpec, jsonOption, numberIn } from "../cli/command.ts";
import { DEFAULT_VEHICLE_NAME, nameOption } from "../cli/flight-options.ts";

interface Flags {
  source: string;
  broker?: string;
  name?: string;
  station?: number;
  out?: string;
}

export const tracker: CommandSpec<Flags> = {
  usage: "tracker <mission>",
  summary: "follow the aircraft with a VLP-16 LiDAR, live or from a recording",
  examples: [
    "tracker mission.json --source udp://192.168.1.100:2368 --broker mqtt://127.0.0.1:1883",
    "tracker mission.json --source flight.pcap --out replay",
  ],
  options: [
    new Option("--source <source>", 'udp://ADDRESS:PORT to listen on, a pcap file, or "bus"').default(
      "udp://127.0.0.1:2368",
    ),
    new Option("--broker <url>", "the MQTT broker to publish the fixes on (default: none; only watch)"),
    nameOption(),
    new Option(
      "--station <index>",
      "the station at which the sensor stands (default: that of the sortie being flown)",
    ).argParser(numberIn(0, 31, "whole number")),
    new Option("--out <dir>", "write the fixes to track.csv in this folder, at the end"),
    jsonOption(),
  ],
  async run([path], flags, { progress, note, warn, interruption }) {
    const { InputError } = await import("../../core/base/errors.ts");
    const { parseSource } = await import("../../bridge/tracker/sources.ts");
    const { checkBroker, withNetwork } = await import("../fly.ts");
    const { broker, name = DEFAULT_VEHICLE_NAME, station, out } = flags;
    const source = parseSource(flags.source);
    if (source.kind === "bus" && !broker) throw new InputError("--source bus needs --broker, to say which bus.");
    if (source.kind === "file" && broker) {
      throw new InputError("A recording's positions are old, and must not reach an aircraft. Leave out --broker.");
    }
    await checkBroker(broker, name);
    const { openMission } = await import("../open-scene.ts");
    const { runTracker, trackerListensTo } = await import("../../bridge/tracker/run-tracker.ts");
    const { TrackLog } = await import("../../bridge/tracker/track-log.ts");

    const { mission, scene, modelChanged } = await openMission(path!, progress);
    if (modelChanged) warn("The model has changed since the mission was planned; the tracker uses it as it is now.");
    const trackLog = new TrackLog(note, out !== undefined);
    const signal = interruption();
    const publisher = await withNetwork(broker ?? "none", name, async (network) =>
      runTracker(mission, scene, await network(trackerListensTo(source)), {
        source,
        station,
        signal,
        onListening: (port) => note(`The tracker listens on UDP port ${port}. Ctrl-C stops it.`),
        onFix: (fix) => trackLog.addFix(fix),
        onStatus: (status, { tracker }) => trackLog.addStatus(status, tracker.fit),
      }),
    );
    if (source.kind === "file" && publisher.tracker.timeS === undefined) {
      throw new InputError(`${source.path}: It holds no VLP-16 data packets, which are UDP datagrams of 1206 bytes.`);
    }
    if (out !== undefined) {
      const { join } = await import("node:path");
      const { writeAtomically } = await import("../../core/base/disk.ts");
      writeAtomically(join(out, "track.csv"), trackLog.csv());
    }
    return trackLog.outcome(publisher.tracker.fit);
  },
};
