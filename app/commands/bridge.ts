import { Option } from "commander";
import { PROFILE_NAMES, type ProfileName } from "../../core/protocol/mavlink/constants.ts";
import { parseLinkAddress } from "../../core/protocol/mavlink/link-address.ts";
import { type CommandSpec, jsonOption } from "../cli/command.ts";
import { DEFAULT_VEHICLE_NAME, nameOption } from "../cli/flight-options.ts";
import { DEFAULT_LINKS, type HardwareFlags, hardwareOptions, linkOption } from "../cli/hardware-options.ts";

interface Flags extends HardwareFlags {
  vehicle: ProfileName;
  broker: string;
  name?: string;
}

export const bridge: CommandSpec<Flags> = {
  usage: "bridge <mission>",
  summary: "put a MAVLink aircraft on a broker, for one mission by a pilot elsewhere",
  examples: [
    "bridge mission.json --vehicle px4 --link udp://127.0.0.1:14540",
    "bridge mission.json --vehicle ardupilot --link serial:///dev/ttyUSB0:57600 --arm",
  ],
  options: [
    new Option("--vehicle <kind>", "the aircraft's profile").choices(PROFILE_NAMES).makeOptionMandatory(),
    linkOption(),
    new Option("--broker <url>", "the MQTT broker").default("mqtt://127.0.0.1:1883"),
    nameOption(),
    ...hardwareOptions(),
    jsonOption(),
  ],
  async run([path], flags, { progress, note }) {
    const { vehicle: profile, broker, name = DEFAULT_VEHICLE_NAME } = flags;
    const link = parseLinkAddress(flags.link ?? DEFAULT_LINKS[profile]);
    const { checkBroker, withNetwork } = await import("../fly.ts");
    await checkBroker(broker, name);
    const { openMission } = await import("../open-scene.ts");
    const { withBridge } = await import("../hardware.ts");
    const { flightOver } = await import("../../bridge/aircraft/waits.ts");

    const site = await openMission(path!, progress);
    const request = { ...flags, profile, link, missionPath: path!, note };
    return withNetwork(broker, name, (network) =>
      withBridge(site, network, request, async ({ running, leaving, shutDown }) => {
        note(`The aircraft "${name}" arms as soon as a pilot asks, such as "onceover fly --vehicle remote".`);
        await flightOver(running, leaving);
        await shutDown();
        const { hasFlown: armed, modes } = running.bridge;
        return { json: { armed, mode: modes.mode }, text: `The bridge has stopped; the aircraft is ${modes.mode}.` };
      }),
    );
  },
};
