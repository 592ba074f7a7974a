import { Option } from "commander";
import { PROFILE_NAMES } from "../../core/protocol/mavlink/constants.ts";
import { type CommandSpec, jsonOption, numberIn, seedOption } from "../cli/command.ts";
import { DEFAULT_VEHICLE_NAME, nameOption, speedOption } from "../cli/flight-options.ts";
import { linkOption, northOption, refuseUnused } from "../cli/hardware-options.ts";
import type { LidarMode } from "../lidar.ts";
import type { AircraftFlags } from "../sim-aircraft.ts";

interface Flags extends AircraftFlags {
  lidar?: LidarMode;
}

export const sim: CommandSpec<Flags> = {
  usage: "sim <mission>",
  summary: "run the twin alone for one flight: on a broker, as a MAVLink aircraft, or under real firmware",
  examples: [
    "sim mission.json --broker mqtt://127.0.0.1:1883 --speed 1",
    "sim mission.json --vehicle ardupilot --link udp://127.0.0.1:14550",
    "sim mission.json --hil tcp://127.0.0.1:4560 --broker mqtt://127.0.0.1:1883",
    "sim mission.json --vehicle ardupilot --hil udp://127.0.0.1:9002 --broker mqtt://127.0.0.1:1883",
  ],
  options: [
    new Option("--broker <url>", "the MQTT broker (default: mqtt://127.0.0.1:1883, or none as an aircraft)"),
    new Option(
      "--lidar <how>",
      "with LiDAR positioning: track the packets here, use the tracker's model, or put the packets on the bus (default: packets)",
    ).choices(["packets", "model", "bus"]),
    new Option(
      "--vehicle <kind>",
      "answer as a MAVLink aircraft of this profile; with --hil, the firmware (default: px4)",
    ).choices(PROFILE_NAMES),
    new Option(
      "--hil <url>",
      "let real firmware fly the aircraft: the tcp:// that PX4 calls, a PX4 board's serial://, or the udp:// of ArduCopter's JSON model",
    ),
    linkOption(", as the bridge has it; with --hil, a link of the firmware's for the cameras"),
    new Option("--lidar-to <url>", "where an aircraft's VLP-16 sends its packets (default: udp://127.0.0.1:2368)"),
    new Option("--loss <pct>", "the share of MAVLink frames to lose, each way")
      .argParser(numberIn(0, 100))
      .conflicts("hil"),
    northOption(),
    nameOption(),
    speedOption(),
    seedOption(),
    jsonOption(),
  ],
  async run([path], flags, context) {
    if (flags.vehicle || flags.hil) {
      refuseUnused(flags, ["lidar"], "without --vehicle and --hil; an aircraft's LiDAR goes to --lidar-to");
      return (await import("../sim-aircraft.ts")).simulateAircraft(path!, flags, context);
    }
    refuseUnused(flags, ["link", "lidarTo", "loss", "north"], "with --vehicle or --hil");
    const { broker = "mqtt://127.0.0.1:1883", lidar = "packets", name = DEFAULT_VEHICLE_NAME, seed, speed } = flags;
    const { progress, note, interruption } = context;
    const { checkBroker, runTwin, twinListensTo, withNetwork } = await import("../fly.ts");
    await checkBroker(broker, name);
    const { openMission } = await import("../open-scene.ts");
    const { Twin } = await import("../../sim/twin.ts");

    const { mission, scene } = await openMission(path!, progress);
    const twin = await Twin.create(mission, scene, seed ?? mission.seed);
    await withNetwork(broker, name, async (network) => {
      const bus = await network(twinListensTo(lidar));
      note(`The twin "${name}" waits for a pilot, such as "onceover fly --vehicle remote".`);
      await runTwin(twin, bus, { lidar, speed, signal: interruption() });
    });
    const collisions = twin.collision ? 1 : 0;
    return {
      json: { durationS: twin.timeS, collisions },
      text: `The twin flew for ${twin.timeS} s and ${twin.collision ? "crashed" : "was released"}.`,
      noGo: collisions > 0,
    };
  },
};
