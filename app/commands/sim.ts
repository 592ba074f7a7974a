import { Option } from "commander";
import { type CommandSpec, jsonOption, seedOption } from "../cli/command.ts";
import { DEFAULT_VEHICLE_NAME, nameOption, speedOption } from "../cli/flight-options.ts";

interface Flags {
  broker: string;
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
    nameOption(),
    speedOption(),
    seedOption(),
    jsonOption(),
  ],
  async run([path], { broker, name = DEFAULT_VEHICLE_NAME, seed, speed }, { progress, note, interruption }) {
    const { checkBroker, withNetwork } = await import("../fly.ts");
    await checkBroker(broker, name);
    const { openMission } = await import("../open-scene.ts");
    const { runInLockstep, TWIN_LISTENS_TO } = await import("../../sim/lockstep.ts");
    const { Twin } = await import("../../sim/twin.ts");

    const { mission, scene } = await openMission(path!, progress);
    const twin = await Twin.create(mission, scene, seed ?? mission.seed);
    await withNetwork(broker, name, async (network) => {
      const bus = await network(TWIN_LISTENS_TO);
      note(`The twin "${name}" waits for a pilot, such as "onceover fly --vehicle remote".`);
      await runInLockstep(twin, bus, { speed, signal: interruption() });
    });
    const collisions = twin.collision ? 1 : 0;
    return {
      json: { durationS: twin.timeS, collisions },
      text: `The twin flew for ${twin.timeS} s and ${twin.collision ? "crashed" : "was released"}.`,
      noGo: collisions > 0,
    };
  },
};
