// `onceover sim` as an aircraft: the twin behind an imitated autopilot, or under real firmware.
import type { Socket } from "node:dgram";
import { InputError } from "../core/base/errors.ts";
import type { ProfileName } from "../core/protocol/mavlink/constants.ts";
import { type Link, openLink, openUdpSocket } from "../core/protocol/mavlink/link.ts";
import {
  farEnd,
  type LinkAddress,
  type NetworkAddress,
  parseLinkAddress,
} from "../core/protocol/mavlink/link-address.ts";
import { SIM_CLOCK_LISTENS_TO } from "../sim/mavlink/sim-clock.ts";
import type { Context, Outcome } from "./cli/command.ts";
import { DEFAULT_VEHICLE_NAME } from "./cli/flight-options.ts";
import { DEFAULT_LINKS, lidarAddress } from "./cli/hardware-options.ts";
import { checkBroker, withNetwork } from "./fly.ts";
import { openMission } from "./open-scene.ts";
import { rehearse } from "./rehearse.ts";

export interface AircraftFlags {
  vehicle?: ProfileName;
  hil?: string;
  link?: string;
  lidarTo?: string;
  loss?: number;
  north?: number;
  broker?: string;
  name?: string;
  seed?: number;
  speed?: number;
}

/** A PX4 build sends what a ground station should hear to this port, and ArduCopter can be told to. */
const GROUND_LINK = "udp://127.0.0.1:14550";

/** Where ArduCopter sends its outputs, if it is the firmware. */
function servoAddressOf({ vehicle = "px4", hil }: AircraftFlags): NetworkAddress | undefined {
  if (!hil || vehicle === "px4") return undefined;
  if (vehicle !== "ardupilot") throw new InputError("--hil works only with --vehicle px4 or ardupilot.");
  const address = parseLinkAddress(hil);
  if (address.kind === "udp" && address.listens) return address;
  throw new InputError("ArduCopter's JSON model calls a UDP port. Write --hil udp://127.0.0.1:9002.");
}

/** The link for flying, then any other that carries the cameras. */
function addressesOf({ vehicle, hil, link }: AircraftFlags): LinkAddress[] {
  if (!hil) return [farEnd(parseLinkAddress(link ?? DEFAULT_LINKS[vehicle!]))];
  if (vehicle === "ardupilot") return [parseLinkAddress(link ?? GROUND_LINK)];
  const address = parseLinkAddress(hil);
  if (address.kind === "tcp") return [{ ...address, listens: true }, parseLinkAddress(link ?? GROUND_LINK)];
  return link ? [address, parseLinkAddress(link)] : [address];
}

export async function simulateAircraft(path: string, flags: AircraftFlags, context: Context): Promise<Outcome> {
  const {
    vehicle: profile = "px4",
    hil,
    broker,
    name = DEFAULT_VEHICLE_NAME,
    speed,
    north: northDeg,
    loss = 0,
  } = flags;
  const [servos, addresses, lidar] = [servoAddressOf(flags), addressesOf(flags), lidarAddress(flags.lidarTo)];
  if (!broker && (speed ?? 1) > 1)
    throw new InputError("A --speed over 1 needs --broker, to keep in step with the bridge.");
  await checkBroker(broker, name);
  const { mission, scene } = await openMission(path, context.progress);
  if (!mission.homeOnFloor) throw new InputError("An aircraft starts on a floor. Put home on one, and plan again.");

  const links: Link[] = [];
  let servoSocket: Socket | undefined;
  try {
    servoSocket = servos && (await openUdpSocket(servos));
    for (const address of addresses) links.push(await openLink(address));
    const waiting = hil
      ? `The twin waits for ${servos ? "ArduCopter" : "PX4"} on ${(servos ?? addresses[0]!).text}.`
      : `The twin is a ${profile} aircraft for a bridge on ${addresses[0]!.text}.`;
    const outcome = await withNetwork(broker ?? "none", name, async (network) =>
      rehearse(mission, scene, {
        ...{ profile, northDeg, speed, lidar, lossShare: loss / 100, seed: flags.seed ?? mission.seed },
        link: links[0]!,
        payloadLink: hil ? links.at(-1) : undefined,
        servoSocket,
        bus: await network(SIM_CLOCK_LISTENS_TO),
        signal: context.interruption(),
        onStart: () => context.note(waiting),
      }),
    );
    const ending = outcome.collisions > 0 ? "crashed" : outcome.armed ? "was stopped in flight" : "stands disarmed";
    return {
      json: outcome,
      text: `The twin ran for ${outcome.durationS} s and ${ending}.`,
      noGo: outcome.collisions > 0,
    };
  } finally {
    for (const link of links) link.close();
    servoSocket?.close();
  }
}
