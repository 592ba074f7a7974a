import { type Bus, messagesOn } from "../../core/protocol/bus/bus.ts";
import { trim } from "../../core/protocol/bus/wire.ts";
import { type Message, TICK_S } from "../../core/schema/messages.ts";
import type { SimClock } from "./sim-clock.ts";
import type { SimulatedAircraft } from "./simulated.ts";

/** Time enough for the bridge to hear that the motors have stopped. */
const LINGER_S = 3;

interface SimulationOptions {
  clock: SimClock;
  /** Where the truth is published, for grading only. */
  bus?: Bus;
  /** Runs ten times a simulated second: the place for the LiDAR. */
  onTick?: (truth: Message<"twin/truth">, sortie: number) => void;
  signal?: AbortSignal;
}

/** Runs until the aircraft has crashed, or the pilot has ended and the motors are off, or until signalled. */
export async function runSimulation(aircraft: SimulatedAircraft, options: SimulationOptions): Promise<void> {
  const { clock, bus, onTick, signal } = options;
  const stepsPerTick = Math.round(TICK_S / aircraft.stepS);
  let [ended, wasArmed, landings, restS] = [false, false, 0, 0];
  let sortie: number | undefined;
  const listening = bus && messagesOn(bus, "pilot/setpoint").subscribe((setpoint) => (sortie = setpoint.sortie));
  listening?.add(messagesOn(bus!, "pilot/event").subscribe(({ state }) => (ended = state === "ended")));
  const publish: Bus["publish"] = (topic, message) => {
    if (clock.bootS === undefined || !("timeS" in message)) return;
    bus?.publish(topic, { ...message, timeS: trim(message.timeS + clock.bootS + aircraft.stampS - aircraft.timeS) });
  };
  try {
    for (let step = 1; !signal?.aborted && restS < LINGER_S; step++) {
      await clock.wait(aircraft.stampS - aircraft.leadS, aircraft.stepS);
      for (const { real } of await aircraft.advance()) publish("twin/photo", real);
      if (step % stepsPerTick !== 0 && !aircraft.collision) continue;
      publish("twin/truth", aircraft.truth());
      if (aircraft.collision) return publish("twin/collision", aircraft.collision);
      if (wasArmed && !aircraft.armed) landings++;
      wasArmed = aircraft.armed;
      restS = ended && !wasArmed ? restS + TICK_S : 0;
      if (!wasArmed) aircraft.prepareFor(sortie ?? landings);
      onTick?.(aircraft.truth(), sortie ?? landings);
    }
  } finally {
    listening?.unsubscribe();
  }
}
