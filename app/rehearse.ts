// Wires the twin to a MAVLink link and a LiDAR's UDP port.

import type { Socket } from "node:dgram";
import type { Vec3 } from "../core/math/frames.ts";
import type { Bus } from "../core/protocol/bus/bus.ts";
import type { Link } from "../core/protocol/mavlink/link.ts";
import type { Scene } from "../core/scene/scene.ts";
import { TICK_S } from "../core/schema/messages.ts";
import type { Mission } from "../core/schema/mission.ts";
import { usesTracker } from "../core/schema/mission.ts";
import { HilAircraft } from "../sim/mavlink/hil.ts";
import { LidarSender } from "../sim/mavlink/lidar-sender.ts";
import { RehearsalAircraft, type RehearsalSettings } from "../sim/mavlink/rehearsal.ts";
import { runSimulation } from "../sim/mavlink/run.ts";
import { SimClock } from "../sim/mavlink/sim-clock.ts";
import type { SimulatedAircraft } from "../sim/mavlink/simulated.ts";

interface RehearseOptions extends Omit<RehearsalSettings, "sinceTickS"> {
  link: Link;
  /** With it, real PX4 firmware flies at the other end of `link`, and this link carries its trigger and cameras. */
  payloadLink?: Link;
  /** With `payloadLink`: the firmware is ArduCopter instead, and sends its outputs here. */
  servoSocket?: Socket;
  /** Where the VLP-16's packets go, if the mission flies by one. */
  lidar?: { host: string; port: number };
  /** For the truth, and for keeping in step on a fast clock. It listens to `SIM_CLOCK_LISTENS_TO`. */
  bus?: Bus;
  speed?: number;
  signal?: AbortSignal;
  onStart?: (aircraft: SimulatedAircraft) => void;
}

interface RehearsalOutcome {
  durationS: number;
  collisions: number;
  /** How the aircraft was left. */
  armed: boolean;
  positionM: Vec3;
}

export async function rehearse(mission: Mission, scene: Scene, options: RehearseOptions): Promise<RehearsalOutcome> {
  const { link, payloadLink, bus, seed, signal } = options;
  const tracked = usesTracker(mission);
  const lidar = tracked && options.lidar ? new LidarSender(scene, mission, seed, options.lidar) : undefined;
  const clock = new SimClock(bus, options.speed ?? 1);
  const aircraft = payloadLink
    ? await HilAircraft.create(mission, scene, { ...options, payloadLink })
    : await RehearsalAircraft.create(mission, scene, link, { ...options, sinceTickS: () => clock.sinceStepS(TICK_S) });
  try {
    options.onStart?.(aircraft);
    await runSimulation(aircraft, { clock, bus, signal, onTick: (truth, sortie) => lidar?.send(truth, sortie) });
    const { timeS: durationS, collision, armed } = aircraft;
    return { durationS, collisions: collision ? 1 : 0, armed, positionM: aircraft.truth().positionM };
  } finally {
    lidar?.close();
    clock.close();
    aircraft.free();
  }
}
