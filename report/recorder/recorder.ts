import { filter, firstValueFrom, merge, type Subscription } from "rxjs";
import type { Bus, Delivery } from "../../core/protocol/bus/bus.ts";
import { silenceOf } from "../../core/protocol/bus/silence.ts";
import type { Flight } from "../../core/schema/flight.ts";
import type { PilotEvent, Topic } from "../../core/schema/messages.ts";
import { TOPICS } from "../../core/schema/messages.ts";
import { FlightBuilder } from "./flight-builder.ts";
import type { LogWriter } from "./log-writer.ts";

/** A LiDAR's packets would add a megabyte a second. */
export const RECORDER_LISTENS_TO: Topic[] = TOPICS.filter((topic) => topic !== "lidar/packets");

/** Listens to a flight, and writes it to a log if given one. */
export class Recorder {
  private readonly builder = new FlightBuilder();
  private readonly listening: Subscription;
  private readonly startMs = performance.now();
  private readonly endedPilots = new Set<string>();

  constructor(
    private readonly bus: Bus,
    private readonly log?: LogWriter,
  ) {
    this.listening = bus.deliveries.subscribe((delivery) => this.record(delivery));
  }

  /** Waits for what is still on its way. If the broker was lost, the pilot's last event is taken from the caller. */
  async finish(ending?: PilotEvent): Promise<Flight> {
    const heardAll = () => ending === undefined || this.endedPilots.has(ending.pilotId);
    if (!heardAll()) {
      const { deliveries } = this.bus;
      const silent = silenceOf(deliveries).pipe(filter((silentS) => silentS >= 1));
      await firstValueFrom(merge(deliveries.pipe(filter(heardAll)), silent));
    }
    this.listening.unsubscribe();
    if (!heardAll()) this.record({ topic: "pilot/event", message: ending! });
    const wallS = (performance.now() - this.startMs) / 1000;
    await this.log?.close(wallS);
    return this.builder.flight(wallS);
  }

  private record(delivery: Delivery): void {
    const { topic, message } = delivery;
    this.builder.add(delivery);
    this.log?.add(delivery);
    if (topic === "pilot/event" && message.state === "ended") this.endedPilots.add(message.pilotId);
  }
}
