// Wires the twin's LiDAR to a tracker. The twin's clock stands until the tracker has answered.
import { filter, firstValueFrom, merge, type Observable, tap } from "rxjs";
import { localise } from "../bridge/tracker/localise.ts";
import { FixPublisher } from "../bridge/tracker/publisher.ts";
import { RunError } from "../core/base/errors.ts";
import { fixOf } from "../core/positioning/fix.ts";
import { poseOfStation } from "../core/positioning/sensor-pose.ts";
import { type Bus, messagesOn } from "../core/protocol/bus/bus.ts";
import { silenceOf } from "../core/protocol/bus/silence.ts";
import { type Fix, TICK_S } from "../core/schema/messages.ts";
import { type Station, stationOf } from "../core/schema/scenario/positioning.ts";
import { Scanner } from "../sim/lidar/scanner.ts";
import { TrackerModel } from "../sim/lidar/tracker-model.ts";
import type { Twin } from "../sim/twin.ts";

/** The tracker on packets in this process, its cheaper model, or packets on the bus for a tracker elsewhere. */
export type LidarMode = "packets" | "model" | "bus";

type Step = () => Promise<void>;

/** A tracker that refuses its fit for this long will go on refusing, since nobody in the twin moves the tripod. */
const REFUSING_S = 3;
/** On the wall clock: for a fix to come back from the broker, and for a tracker that has answered before. */
const ECHO_S = 1;
const PATIENCE_S = 10;

const silentFor = (stream: Observable<unknown>, seconds: number) =>
  silenceOf(stream).pipe(filter((silentS) => silentS >= seconds));

/** Resolves once the twin has heard the last of the fixes, which were just published. */
async function heard(bus: Bus, fixes: readonly (Fix | undefined)[]): Promise<void> {
  const last = fixes.findLast((fix) => fix !== undefined);
  if (!last) return;
  const echoes = messagesOn(bus, "tracker/fix").pipe(filter(({ timeS }) => timeS === last.timeS));
  await firstValueFrom(merge(echoes, silentFor(echoes, ECHO_S)));
}

const refusedAt = (station: number, reason: string): RunError =>
  new RunError(`The tracker cannot find its place at LiDAR station ${station}: ${reason}.`);

const localised = new WeakSet<Station>();

/** The model takes localising for granted, so the tracker itself tries each station, once for all flights. */
function tryStations(twin: Twin): void {
  const { mission, scene } = twin;
  for (const [sortie, flown] of mission.sorties.entries()) {
    const station = stationOf(mission.scenario.positioning, flown);
    if (!station || localised.has(station)) continue;
    const scanner = new Scanner(scene, mission, mission.seed);
    const turn = [0, TICK_S].flatMap((timeS) => scanner.packetsUntil({ ...twin.truth(), timeS }, sortie));
    const { refusal } = localise(scene, turn, poseOfStation(station));
    if (refusal) throw refusedAt(flown.station ?? 0, refusal);
    localised.add(station);
  }
}

function trackPackets(twin: Twin, bus: Bus): Step {
  const { mission, scene } = twin;
  const scanner = new Scanner(scene, mission, twin.seed, twin.disturbance.positionErrorScale);
  const publisher = new FixPublisher(mission, scene, (topic, message) => bus.publish(topic, message));
  let acceptedS: number | undefined;
  return () => {
    publisher.hearSortie(twin.sortie);
    const fixes = scanner.packetsUntil(twin.truth(), twin.sortie).map((packet) => publisher.push(packet));
    publisher.hearClock(twin.timeS);
    const { reason, station } = publisher.status;
    if (!reason || acceptedS === undefined) acceptedS = twin.timeS;
    else if (twin.timeS > acceptedS + REFUSING_S) throw refusedAt(station, reason);
    return heard(bus, fixes);
  };
}

function trackByModel(twin: Twin, bus: Bus): Step {
  const { mission, scene } = twin;
  tryStations(twin);
  const model = new TrackerModel(scene, mission, twin.seed, twin.disturbance.positionErrorScale);
  return () => {
    const fixes = model.sweepsUntil(twin.truth(), twin.sortie).map((sweep) => fixOf(sweep));
    for (const fix of fixes) if (fix) bus.publish("tracker/fix", fix);
    return heard(bus, fixes);
  };
}

function sendPackets(twin: Twin, bus: Bus, signal?: AbortSignal): Step {
  const { mission, scene } = twin;
  const scanner = new Scanner(scene, mission, twin.seed, twin.disturbance.positionErrorScale);
  const answers = messagesOn(bus, "tracker/status");
  let answered = false;
  return async () => {
    const packets = Buffer.concat(scanner.packetsUntil(twin.truth(), twin.sortie));
    const remind = (silentS: number): void => {
      signal?.throwIfAborted();
      if (!answered) bus.publish("lidar/packets", packets);
      else if (silentS >= PATIENCE_S)
        throw new RunError(`The twin heard nothing from the tracker for ${PATIENCE_S} s.`);
    };
    const reminders = silenceOf(answers).pipe(
      tap(remind),
      filter(() => false),
    );
    const answer = firstValueFrom(merge(answers, reminders));
    bus.publish("lidar/packets", packets);
    await answer;
    answered = true;
  };
}

/** What the twin must do before it sends each state. */
export const lidarStep = (mode: LidarMode, twin: Twin, bus: Bus, signal?: AbortSignal): Step =>
  ({ packets: trackPackets, model: trackByModel, bus: sendPackets })[mode](twin, bus, signal);
