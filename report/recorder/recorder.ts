import { filter, firstValueFrom, merge, type Subscription } from "rxjs";
import { type Bus, messagesOn } from "../../core/bus/bus.ts";
import type { PilotEvent, Topic } from "../../core/bus/messages.ts";
import { TOPICS } from "../../core/bus/messages.ts";
import { silenceOf } from "../../core/bus/silence.ts";
import type { Flight } from "../../core/files/flight.ts";
import { FlightBuilder } from "./flight-builder.ts";
import type { LogWriter } from "./log-writer.ts";

export const RECORDER_LISTENS_TO: Topic[] = TOPICS;

/** Listens to a flight, and writes it to a log if given one. */
export class Recorder {
  private readonly builder = new FlightBuilder();
  private readonly listening: Subscription;
  private readonly startMs = performance.now();
  private ended = false;

  constructor(
    private readonly bus: Bus,
    private readonly log?: LogWriter,
  ) {
    this.listening = bus.deliveries.subscribe((delivery) => {
      this.builder.add(delivery);
      log?.add(delivery);
      this.ended ||= delivery.topic === "pilot/event" && delivery.message.state === "ended";
    });
  }

  /** Waits for what is still on its way. If the broker was lost, the pilot's last event is taken from the caller. */
  async finish(ending?: PilotEvent): Promise<Flight> {
    if (ending && !this.ended) {
      const heard = messagesOn(this.bus, "pilot/event").pipe(filter(({ state }) => state === "ended"));
      await firstValueFrom(merge(heard, silenceOf(this.bus.deliveries).pipe(filter((silentS) => silentS >= 1))));
    }
    this.listening.unsubscribe();
    if (ending && !this.ended) {
      this.builder.add({ topic: "pilot/event", message: ending });
      this.log?.add({ topic: "pilot/event", message: ending });
    }
    const wallS = (performance.now() - this.startMs) / 1000;
    await this.log?.close(wallS);
    return this.builder.flight(wallS);
  }
}
