// Puts the twin on the bus. Its clock moves only once the pilot has answered, so no flight depends on the machine's
// speed. Faults of the link are played here, on that same clock.
import { setTimeout as sleep } from "node:timers/promises";
import { filter } from "rxjs";
import { RunError } from "../core/base/errors.ts";
import { createRandom, deriveSeed, type Random } from "../core/math/random.ts";
import { type Bus, messagesOn } from "../core/protocol/bus/bus.ts";
import { silenceOf } from "../core/protocol/bus/silence.ts";
import { type Setpoint, TICK_S, type Topic, type VehicleState } from "../core/schema/messages.ts";
import { activeFault } from "../core/schema/scenario/faults.ts";
import type { Twin } from "./twin.ts";

export const TWIN_LISTENS_TO: Topic[] = ["pilot/setpoint", "tracker/fix"];

export interface LockstepOptions {
  /** How long the pilot may stay silent, on the wall clock, once it has first answered. */
  patienceS?: number;
  /** The most simulated seconds for each second on the wall clock. */
  speed?: number;
  /** Runs before each state is sent, while the clock stands: the place for a sensor that has a process of its own. */
  beforeState?: (twin: Twin) => Promise<void> | void;
  signal?: AbortSignal;
}

/** Sends states and waits for their answers, sending again what a real broker may have lost. */
class Exchange {
  private pilotId?: string;
  private waiting?: { state: VehicleState; resolve(setpoint: Setpoint): void; reject(error: unknown): void };
  private readonly watching;

  constructor(
    private readonly bus: Bus,
    private readonly seed: number,
    private readonly options: LockstepOptions,
  ) {
    const answers = messagesOn(bus, "pilot/setpoint").pipe(
      filter(({ sequence }) => sequence === this.waiting?.state.sequence),
      filter(({ pilotId }) => pilotId === (this.pilotId ?? pilotId)),
    );
    this.watching = silenceOf(messagesOn(bus, "pilot/setpoint")).subscribe((silentS) => this.remind(silentS));
    this.watching.add(answers.subscribe((setpoint) => this.answered(setpoint)));
  }

  ask(state: VehicleState): Promise<Setpoint> {
    return new Promise((resolve, reject) => {
      this.waiting = { state, resolve, reject };
      this.send(state);
    });
  }

  close(): void {
    this.watching.unsubscribe();
  }

  private send(state: VehicleState): void {
    if (this.pilotId === undefined) this.bus.publish("vehicle/info", { kind: "sim", seed: this.seed });
    this.bus.publish("vehicle/state", state);
  }

  private answered(setpoint: Setpoint): void {
    this.pilotId = setpoint.pilotId;
    this.waiting?.resolve(setpoint);
    this.waiting = undefined;
  }

  private remind(silentS: number): void {
    const { patienceS = 10, signal } = this.options;
    if (!this.waiting) return;
    if (signal?.aborted) this.waiting.reject(signal.reason);
    else if (this.pilotId === undefined || silentS < patienceS) this.send(this.waiting.state);
    else {
      const message = `The twin heard nothing from the pilot for ${patienceS} s. Check that it and the broker are running.`;
      this.waiting.reject(new RunError(message));
    }
  }
}

function linkLoses({ faults, timeS, collision }: Twin, random: Random): boolean {
  if (collision) return false;
  if (activeFault(faults, "broker-restart", timeS)) return true;
  const loss = activeFault(faults, "message-loss", timeS);
  return loss !== undefined && random() < loss.share;
}

/** The scenario's operator speaks a tick early, so that the pilot has heard by the time that is meant. */
function playOperator({ faults, timeS }: Twin, bus: Bus, played: Set<number>): void {
  faults.forEach((fault, index) => {
    if (fault.kind !== "operator" || played.has(index) || fault.atS > timeS + 2 * TICK_S) return;
    played.add(index);
    bus.publish("operator/command", { id: `scenario-${index}`, timeS: fault.atS, action: fault.action });
  });
}

/** Flies the twin until its pilot releases it. */
export async function runInLockstep(twin: Twin, bus: Bus, options: LockstepOptions = {}): Promise<void> {
  const { beforeState, speed, signal } = options;
  const random = createRandom(deriveSeed(twin.seed, "link"));
  const exchange = new Exchange(bus, twin.seed, options);
  const fixes = messagesOn(bus, "tracker/fix")
    .pipe(filter(() => !activeFault(twin.faults, "broker-restart", twin.timeS)))
    .subscribe((fix) => twin.receiveFix(fix));
  const played = new Set<number>();
  let dueMs = 0;
  try {
    for (let sequence = 0; ; sequence++) {
      signal?.throwIfAborted();
      if (beforeState) await beforeState(twin);
      // The first truth follows the first answer, since only then is a recorder sure to be listening.
      if (sequence > 0) bus.publish("twin/truth", twin.truth());
      if (twin.collision) bus.publish("twin/collision", twin.collision);
      if (sequence === 0 || !linkLoses(twin, random)) {
        const setpoint = await exchange.ask(twin.state(sequence));
        if (setpoint.mode === "release") return;
        const delayS = activeFault(twin.faults, "message-delay", twin.timeS)?.delayS ?? 0;
        if (!linkLoses(twin, random)) twin.receive(setpoint, delayS + (twin.disturbance.latencyS ?? 0));
      }
      if (sequence === 0) bus.publish("twin/truth", twin.truth());
      playOperator(twin, bus, played);
      for (const { real, believed } of twin.tick()) {
        bus.publish("twin/photo", real);
        bus.publish("vehicle/photo", believed);
      }
      if (speed !== undefined) {
        dueMs = Math.max(dueMs + (1000 * TICK_S) / speed, performance.now() - 100);
        if (dueMs > performance.now()) await sleep(dueMs - performance.now());
      }
    }
  } finally {
    exchange.close();
    fixes.unsubscribe();
  }
}
