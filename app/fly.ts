// Wires a flight together: a broker, the pilot, the recorder and, unless another vehicle is there, the twin.

import { randomUUID } from "node:crypto";
import { rmSync } from "node:fs";
import { RunError } from "../core/base/errors.ts";
import { noProgress, type Progress } from "../core/base/progress.ts";
import type { FreeSpace } from "../core/coverage/space/free-space.ts";
import { type Bus, localNetwork, messagesOn, type Network } from "../core/protocol/bus/bus.ts";
import type { Scene } from "../core/scene/scene.ts";
import type { Flight } from "../core/schema/flight.ts";
import type { PilotEvent, Topic } from "../core/schema/messages.ts";
import type { Mission } from "../core/schema/mission.ts";
import { usesTracker } from "../core/schema/mission.ts";
import type { FreeSpaces } from "../pilot/course-builder.ts";
import { Pilot } from "../pilot/pilot.ts";
import { PILOT_LISTENS_TO, type PilotOptions, runPilot } from "../pilot/run-pilot.ts";
import { RECORDER_LISTENS_TO, Recorder } from "../report/recorder/recorder.ts";
import { type Disturbance, disturbanceOf } from "../sim/disturbance.ts";
import { type LockstepOptions, runInLockstep, TWIN_LISTENS_TO } from "../sim/lockstep.ts";
import type { Twin } from "../sim/twin.ts";
import type { LidarMode } from "./lidar.ts";

export interface FlyOptions extends PilotOptions {
  /** Where to write flight.mcap; without it no log is written. */
  logPath?: string;
  onLogFailure?: ((message: string) => void) | undefined;
  progress?: Progress;
  /** For the ways home, where the caller has it already. */
  space?: FreeSpace;
  spaces?: FreeSpaces;
}

interface TwinOptions extends FlyOptions, Pick<LockstepOptions, "speed" | "beforeState"> {
  seed: number;
  /** By default a broker is started on a free loopback port. With "none" the parts meet without one. */
  brokerUrl?: string;
  /** The vehicle's name in the topics. By default it is one that no other flight on the broker has. */
  name?: string;
  disturbance?: Disturbance;
  /** With LiDAR positioning. By default "packets", but "model" in a disturbed flight, of which campaigns fly many. */
  lidar?: LidarMode;
}

/** A part that runs beside the pilot, such as the vehicle. It resolves when released, and stops when signalled. */
interface Participant {
  listensTo: readonly Topic[];
  run(bus: Bus, signal: AbortSignal): Promise<void>;
}

/** Lends `use` the bus of a vehicle, on an embedded broker where no URL is given. */
export async function withNetwork<Result>(
  brokerUrl: string | undefined,
  name: string,
  use: (network: Network) => Promise<Result>,
): Promise<Result> {
  if (brokerUrl === "none") return use(localNetwork());
  const { mqttNetwork } = await import("./mqtt/client.ts");
  const broker = brokerUrl === undefined ? await (await import("./mqtt/broker.ts")).startBroker() : undefined;
  const buses: Bus[] = [];
  try {
    const join = mqttNetwork(brokerUrl ?? broker!.url, name);
    return await use(async (topics) => {
      const bus = await join(topics);
      buses.push(bus);
      return bus;
    });
  } finally {
    await Promise.all(buses.map((bus) => bus.close()));
    await broker?.close();
  }
}

/** Flies whichever vehicle is on the network, and records it. `fast` says that its clock outruns the wall's. */
export async function flyMission(
  mission: Mission,
  scene: Scene,
  network: Network,
  options: FlyOptions & { participants?: Participant[]; fast?: boolean },
): Promise<Flight> {
  const { logPath, progress = noProgress, space, participants = [], fast = false } = options;
  // A vehicle of this process can meet no second pilot, and a fixed id keeps its log the same from run to run.
  const pilot = new Pilot(fast ? "pilot" : `pilot-${randomUUID().slice(0, 8)}`, mission, scene, space, options.spaces);
  const recorderBus = await network(RECORDER_LISTENS_TO);
  const pilotBus = await network(PILOT_LISTENS_TO);
  const buses = await Promise.all(participants.map(({ listensTo }) => network(listensTo)));
  const log =
    logPath &&
    (await (
      await import("../report/recorder/log-writer.ts")
    ).LogWriter.open(logPath, mission, fast, options.onLogFailure));
  const recorder = new Recorder(recorderBus, log || undefined);
  const photos = Math.max(1, mission.summary.photos);
  messagesOn(recorderBus, "vehicle/photo").subscribe(() =>
    progress("Flying", Math.min(0.99, pilot.photosTaken / photos)),
  );

  const stop = new AbortController();
  const signal = options.signal ? AbortSignal.any([options.signal, stop.signal]) : stop.signal;
  const flying = runPilot(pilot, pilotBus, { ...options, signal });
  const running = participants.map((participant, index) => participant.run(buses[index]!, signal));
  let ending: PilotEvent;
  try {
    ending = await Promise.race([flying, Promise.all(running).then(() => flying)]);
  } catch (error) {
    stop.abort();
    await Promise.allSettled([flying, ...running, recorder.finish()]);
    throw error;
  }
  const finishing = recorder.finish(ending).finally(() => stop.abort());
  await Promise.allSettled([finishing, ...running]);
  progress("Flying", 1);
  return finishing;
}

export const twinListensTo = (lidar: LidarMode): Topic[] =>
  lidar === "bus" ? [...TWIN_LISTENS_TO, "tracker/status"] : TWIN_LISTENS_TO;

/** Puts the twin on the bus, with its LiDAR if the mission flies by one. */
export async function runTwin(twin: Twin, bus: Bus, options: LockstepOptions & { lidar: LidarMode }): Promise<void> {
  if (!usesTracker(twin.mission)) return runInLockstep(twin, bus, options);
  const step = (await import("./lidar.ts")).lidarStep(options.lidar, twin, bus, options.signal);
  const beforeState = async (): Promise<void> => {
    await options.beforeState?.(twin);
    if (twin.tracked) await step();
  };
  return runInLockstep(twin, bus, { ...options, beforeState });
}

export async function flyInTwin(mission: Mission, scene: Scene, options: TwinOptions): Promise<Flight> {
  const { seed, brokerUrl, speed, name = `twin-${randomUUID().slice(0, 8)}` } = options;
  const { disturbance = disturbanceOf(mission.scenario, seed) } = options;
  return withNetwork(brokerUrl, name, async (network) => {
    const { Twin } = await import("../sim/twin.ts");
    const twin = await Twin.create(mission, scene, seed, disturbance);
    const { lidar = disturbance ? "model" : "packets" } = options;
    const vehicle: Participant = {
      listensTo: twinListensTo(lidar),
      run: (bus, signal) => runTwin(twin, bus, { ...options, lidar, patienceS: undefined, signal }),
    };
    try {
      return await flyMission(mission, scene, network, {
        ...options,
        participants: [vehicle],
        fast: speed === undefined,
      });
    } catch (error) {
      // The seed can fly it again, so a simulation that was called off leaves nothing behind.
      if (options.signal?.aborted && options.logPath) rmSync(options.logPath, { force: true });
      throw error;
    } finally {
      twin.free();
    }
  });
}

/** Flies a vehicle that is on the network already. `remedy` says what to check if the flight does not start. */
export async function flyPresent(
  mission: Mission,
  scene: Scene,
  network: Network,
  { name, remedy, ...options }: FlyOptions & { name: string; remedy: string },
): Promise<Flight> {
  const events: PilotEvent[] = [];
  const onEvent = (event: PilotEvent) => {
    events.push(event);
    options.onEvent?.(event);
  };
  const flight = await flyMission(mission, scene, network, { ...options, onEvent });
  if (events.some(({ state }) => state === "inspecting")) return flight;
  throw new RunError(`The flight of "${name}" did not start: ${events.at(-1)?.reason.replace(/\.$/, "")}. ${remedy}`);
}

/** Flies a vehicle that runs elsewhere, under a name on a broker. */
export function flyRemote(mission: Mission, scene: Scene, brokerUrl: string, name: string, options: FlyOptions) {
  const remedy = 'Check --name, and that the vehicle is on the broker, at home and free; "onceover sim" starts a twin.';
  return withNetwork(brokerUrl, name, (network) => flyPresent(mission, scene, network, { ...options, name, remedy }));
}

/** Fails at once on a broker that cannot be used, before any long work is done. */
export async function checkBroker(brokerUrl: string | undefined, name = "check"): Promise<void> {
  if (brokerUrl !== undefined) await withNetwork(brokerUrl, name, (network) => network([]));
}
