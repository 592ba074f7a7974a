import { Option } from "commander";
import { type CommandSpec, jsonOption, seedOption } from "../cli/command.ts";
import { DEFAULT_VEHICLE_NAME, nameOption, speedOption } from "../cli/flight-options.ts";
import type { LidarMode } from "../lidar.ts";

interface Flags {
  broker: string;
  lidar: LidarMode;
  name?: string;
  seed?: number;
  speed?: number;
}

export const sim: CommandSpec<Flags> = {
  usage: "sim <mission>",
  summary: "run the twin alone on a broker, for one flight by a pilot elsewhere",
  examples: ["sim mission.json --broker mqtt://127.0.0.1:1883 --speed 1"],
  options: [
    new Option("--broker <url>", "the MQTT broker").default("mqtt://127.0.0.1:1883"),
    new Option(
      "--lidar <how>",
      "with LiDAR positioning: track the packets here, use the tracker's model, or put the packets on the bus",
    )
      .choices(["packets", "model", "bus"])
      .default("packets"),
    nameOption(),
    speedOption(),
    seedOption(),
    jsonOption(),
  ],
  async run([path], { broker, lidar, name = DEFAULT_VEHICLE_NAME, seed, speed }, { progress, note, interruption }) {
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
