import { isIPv4 } from "node:net";
import { Option } from "commander";
import { InputError } from "../../core/base/errors.ts";
import { numberIn } from "./command.ts";

/** Where each profile's simulator, or its app, is found without further ado. */
export const DEFAULT_LINKS = {
  px4: "udp://127.0.0.1:14540",
  ardupilot: "tcp://127.0.0.1:5760",
  rosettadrone: "udp://127.0.0.1:14550",
};
const DEFAULT_LIDAR = "udp://127.0.0.1:2368";

/** The flags of a flight through the bridge, which `fly` and `bridge` share. */
export interface HardwareFlags {
  link?: string;
  arm?: boolean;
  preflight?: string;
  north?: number;
  shutter?: string[];
  positiveVz?: "up" | "down";
  clock?: "wall" | "aircraft";
  wait?: number;
}

export const linkOption = (more = ""): Option =>
  new Option("--link <url>", `the MAVLink link: udp://HOST:PORT, udpout://…, tcp://… or serial://PORT:BAUD${more}`);

export const northOption = (): Option =>
  new Option("--north <deg>", "the compass bearing of the scene's +y, where the scenario has no origin").argParser(
    numberIn(-360, 360),
  );

export const hardwareOptions = (): Option[] => [
  new Option("--arm", "start the motors if the checklist passes (default: print the checklist and stop)"),
  new Option("--preflight <file>", "the twin's verdict (default: preflight.json beside the mission)"),
  northOption(),
  new Option(
    "--shutter <camera=how>",
    'fire a camera by the autopilot\'s "trigger", or as this MAVLink component',
  ).argParser((choice, earlier: string[] = []) => [...earlier, choice]),
  new Option("--positive-vz <way>", "for RosettaDrone: where a positive vz goes (default: up)").choices(["up", "down"]),
  new Option("--clock <whose>", "aircraft follows a simulator that does not run in real time (default: wall)").choices([
    "wall",
    "aircraft",
  ]),
  new Option("--wait <s>", "how long to wait for the aircraft (default: 15, and 60 for the checklist)").argParser(
    numberIn(1, 86_400),
  ),
];

/** A flag that would do nothing is refused, since its user believes that it does something. */
export function refuseUnused<Flags>(flags: Flags, names: readonly (keyof Flags & string)[], where: string): void {
  const given = names.find((name) => flags[name] !== undefined);
  if (given) throw new InputError(`--${given.replace(/[A-Z]/g, "-$&").toLowerCase()} works only ${where}.`);
}

export function lidarAddress(text = DEFAULT_LIDAR): { kind: "udp"; host: string; port: number } {
  const [, host = "", port = 2368] =
    /^udp:\/\/([^:/]+)(?::(\d+))?\/?$/i.exec(text.trim().replace("localhost", "127.0.0.1")) ?? [];
  if (isIPv4(host) && Number(port) <= 65_535) return { kind: "udp", host, port: Number(port) };
  throw new InputError(`The LiDAR's address is not valid. Write it as ${DEFAULT_LIDAR}, with an IPv4 address.`);
}
