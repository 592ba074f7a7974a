// Keeps a simulated aircraft to the wall clock, or to a faster one. If the bridge takes its time from the aircraft, the
// aircraft waits for the other parts.
import { setImmediate, setTimeout as sleep } from "node:timers/promises";
import { filter, firstValueFrom, merge, NEVER, Subject, Subscription } from "rxjs";
import type { Bus } from "../../core/protocol/bus/bus.ts";
import { silenceOf } from "../../core/protocol/bus/silence.ts";
import { type Envelope, TICK_S, type Topic } from "../../core/schema/messages.ts";

export const SIM_CLOCK_LISTENS_TO: Topic[] = [
  "vehicle/info",
  "vehicle/state",
  "pilot/setpoint",
  "pilot/event",
  "tracker/status",
];

/** On the wall clock. A part that keeps the aircraft waiting for longer is taken to be gone. */
const PATIENCE_S = 5;
/** A tracker reports once a sweep, and not in step with the ticks. */
const TRACKER_LAG_S = 1.2 * TICK_S;

export class SimClock {
  /** When the autopilot's clock read zero on the vehicle's, once a bridge has said. */
  bootS?: number;
  /** How far each part that is there has got, on the vehicle's clock. */
  private readonly reachedS = new Map<"bridge" | "pilot" | "tracker", number>();
  private readonly news = new Subject<void>();
  private readonly listening = new Subscription();
  private state = { sequence: -1, timeS: 0 };
  /** What the parts must have reached, on the autopilot's clock; and by how little the sensor's clock has trailed it. */
  private wanted = { stampS: 0, stepS: TICK_S };
  private sensorBehindS = Infinity;
  private pilotEnded = false;
  /** Whether the other parts have no clock but the aircraft's. */
  private lockstep: boolean;
  private dueMs = performance.now();

  /** `speed` is the most simulated seconds for each second on the wall clock. */
  constructor(
    bus: Bus | undefined,
    private readonly speed: number,
  ) {
    this.lockstep = speed > 1;
    this.listening.add(bus?.deliveries.subscribe((delivery) => this.hear(delivery)));
  }

  /** How far the simulated present has run since the last step. In lockstep it stands still between steps. */
  sinceStepS(stepS: number): number {
    return this.lockstep
      ? 0
      : Math.max(0, Math.min(stepS, stepS - (this.speed * (this.dueMs - performance.now())) / 1000));
  }

  /** Waits until the next step is due. The parts must have reached `stampS`, on the autopilot's clock. */
  async wait(stampS: number, stepS: number): Promise<void> {
    this.wanted = { stampS, stepS };
    const inStep = this.lockstep && this.reachedS.has("bridge");
    const stepMs = (1000 * stepS) / (inStep ? this.speed : Math.min(1, this.speed));
    // On the wall clock a stall is made up for, as a real aircraft's clock would have run on. In lockstep that burst of
    // steps would outrun the pilot's answers.
    this.dueMs = Math.max(this.dueMs + stepMs, this.lockstep ? performance.now() - 20 : 0);
    if (this.dueMs > performance.now() + 1) await sleep(this.dueMs - performance.now());
    if (inStep) await this.awaitParts(stampS + (this.bootS ?? 0));
    // What the bridge sent before its state has yet to be read.
    await setImmediate();
  }

  close(): void {
    this.listening.unsubscribe();
  }

  private async awaitParts(timeS: number): Promise<void> {
    const behind = () => [...this.reachedS].filter(([, reachedS]) => reachedS < timeS);
    if (behind().length === 0) return;
    const caughtUp = this.news.pipe(filter(() => behind().length === 0));
    await firstValueFrom(merge(caughtUp, silenceOf(NEVER).pipe(filter((waitedS) => waitedS >= PATIENCE_S))));
    for (const [part] of behind()) this.reachedS.delete(part);
    if (!this.reachedS.has("tracker")) this.sensorBehindS = Infinity;
  }

  /** A tracker dates its fixes by the states that it hears, so one that has fallen behind does not show it in them. */
  private hearTracker(sensorS?: number): void {
    if (sensorS === undefined || this.bootS === undefined) return;
    const { stampS, stepS } = this.wanted;
    this.sensorBehindS = Math.min(this.sensorBehindS, stampS - sensorS);
    // Packets are sent once a tick, however small the steps between.
    this.reachedS.set("tracker", this.bootS + sensorS + this.sensorBehindS + TRACKER_LAG_S + TICK_S - stepS);
  }

  private hear({ topic, message }: Envelope): void {
    const { reachedS, state } = this;
    if (topic === "vehicle/info") {
      this.bootS = message.bootS;
      this.lockstep = this.speed > 1 || message.lockstep === true;
    } else if (topic === "vehicle/state") {
      this.state = message;
      if (this.bootS !== undefined) reachedS.set("bridge", message.timeS);
    } else if (topic === "pilot/setpoint" && !this.pilotEnded) {
      reachedS.set("pilot", message.sequence === state.sequence ? state.timeS : message.timeS);
    } else if (topic === "tracker/status") this.hearTracker(message.sensorS);
    else if (topic === "pilot/event") {
      this.pilotEnded = message.state === "ended";
      if (this.pilotEnded) reachedS.delete("pilot");
    }
    this.news.next();
  }
}
