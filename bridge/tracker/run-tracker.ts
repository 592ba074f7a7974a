// Runs the tracker on a source of packets, beside a vehicle on the bus.
import { fromEvent, lastValueFrom, map, NEVER, type Observable, of, share, takeUntil, tap } from "rxjs";
import { InputError } from "../../core/base/errors.ts";
import { type Bus, messagesOn } from "../../core/protocol/bus/bus.ts";
import { silenceOf } from "../../core/protocol/bus/silence.ts";
import type { Scene } from "../../core/scene/scene.ts";
import type { Fix, Topic, TrackerStatus } from "../../core/schema/messages.ts";
import type { Mission } from "../../core/schema/mission.ts";
import { stationsOf } from "../../core/schema/scenario/positioning.ts";
import { FixPublisher } from "./publisher.ts";
import { batchesOn, datagramsAt, datagramsIn, type PacketSource } from "./sources.ts";

interface TrackerOptions {
  source: PacketSource;
  /** Stays with this station, whichever sortie is flown. */
  station?: number | undefined;
  signal?: AbortSignal | undefined;
  onListening?: (port: number) => void;
  onFix?: (fix: Fix) => void;
  /** Is told of each change. */
  onStatus?: (status: TrackerStatus, publisher: FixPublisher) => void;
}

/** A tenth of a second of packets. */
const PACKETS_PER_STATUS = 75;
const SILENT_S = 0.5;

/** The twin's true state is not among them. */
export const trackerListensTo = ({ kind }: PacketSource): Topic[] => [
  "vehicle/state",
  "pilot/setpoint",
  ...(kind === "bus" ? (["lidar/packets"] as const) : []),
];

function checkStation({ scenario }: Mission, station = 0): void {
  const { length } = stationsOf(scenario.positioning);
  if (length === 0)
    throw new InputError("The mission has no LiDAR station. Plan it with positioning.kind or withoutSky set to lidar.");
  if (station >= length) throw new InputError(`There is no station ${station}: the mission's are 0 to ${length - 1}.`);
}

/** Resolves at the end of a recording, or when signalled. */
export async function runTracker(mission: Mission, scene: Scene, bus: Bus, options: TrackerOptions) {
  const { source, station, signal, onListening, onFix, onStatus } = options;
  checkStation(mission, station);
  const publisher = new FixPublisher(mission, scene, (topic, message) => bus.publish(topic, message), station);
  let told = "";
  const tell = (status: TrackerStatus): void => {
    const news = [status.state, status.station, status.reason].join();
    if (news !== told) onStatus?.(status, publisher);
    told = news;
  };
  let packets = 0;
  const take = (batch: Uint8Array[]): void => {
    for (const packet of batch) {
      const fix = publisher.push(packet);
      if (fix) onFix?.(fix);
    }
    // A simulated sensor waits for the status before it sends more.
    if (source.kind === "bus" || ++packets % PACKETS_PER_STATUS === 0) publisher.publishStatus();
    tell(publisher.status);
  };
  const noteSilence = (silentS: number): void => {
    if (silentS < SILENT_S || source.kind !== "udp") return;
    const status = { ...publisher.status, state: "lost", reason: "no packets come from the sensor" } as const;
    bus.publish("tracker/status", status);
    tell(status);
  };

  const batches = batchesOf(source, bus, onListening).pipe(share());
  const running = messagesOn(bus, "vehicle/state").subscribe(({ timeS }) => publisher.hearClock(timeS));
  if (station === undefined)
    running.add(messagesOn(bus, "pilot/setpoint").subscribe(({ sortie }) => publisher.hearSortie(sortie)));
  running.add(silenceOf(batches).subscribe({ next: noteSilence, error: () => {} }));
  try {
    const stopped = signal?.aborted ? of(true) : signal ? fromEvent(signal, "abort") : NEVER;
    await lastValueFrom(batches.pipe(takeUntil(stopped), tap(take)), { defaultValue: undefined });
  } finally {
    running.unsubscribe();
  }
  return publisher;
}

function batchesOf(source: PacketSource, bus: Bus, onListening?: (port: number) => void): Observable<Uint8Array[]> {
  if (source.kind === "bus") return batchesOn(bus);
  const datagrams =
    source.kind === "udp" ? datagramsAt(source.host, source.port, onListening) : datagramsIn(source.path);
  return datagrams.pipe(map((datagram) => [datagram]));
}
