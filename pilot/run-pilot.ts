import { distinctUntilKeyChanged } from "rxjs";
import { type Bus, messagesOn } from "../core/protocol/bus/bus.ts";
import { silenceOf } from "../core/protocol/bus/silence.ts";
import type { PilotEvent, Setpoint, Topic } from "../core/schema/messages.ts";
import type { Pilot } from "./pilot.ts";

/** The twin's true state is not among them. */
export const PILOT_LISTENS_TO: Topic[] = ["vehicle/state", "operator/command"];

/** The twin sends a state again until it hears the answer. */
const UNHEARD_REPEATS = 3;

export interface PilotOptions {
  /** How long the vehicle may stay silent, on the wall clock, before the pilot gives up. */
  patienceS?: number;
  onEvent?: (event: PilotEvent) => void;
  signal?: AbortSignal;
  /** Ends the flight where it is, with its log and report, where `signal` would fail it. */
  leaving?: AbortSignal;
}

/** Answers the vehicle's states until the flight ends, and resolves with the pilot's last event. */
export function runPilot(pilot: Pilot, bus: Bus, options: PilotOptions = {}) {
  const { patienceS = 15, onEvent, signal, leaving } = options;
  return new Promise<PilotEvent>((resolve, reject) => {
    const states = messagesOn(bus, "vehicle/state");
    let last: Setpoint | undefined;
    let repeats = 0;
    let ending: PilotEvent | undefined;
    const announce = (event: PilotEvent) => {
      bus.publish("pilot/event", event);
      onEvent?.(event);
    };
    const finish = (event: PilotEvent) => {
      running.unsubscribe();
      announce(event);
      resolve(event);
    };
    const giveUp = (reason: string, cause: string) =>
      finish({ pilotId: pilot.id, timeS: last?.timeS ?? 0, state: "ended", reason, cause, completed: false });
    const fail = (error: unknown) => {
      running.unsubscribe();
      reject(error);
    };
    // The end is announced after the last setpoint, so that a recorder which stops on it has everything.
    pilot.onEvent = (event) => {
      if (event.state === "ended") ending = event;
      else announce(event);
    };

    const running = states.subscribe((state) => {
      if (leaving?.aborted) return giveUp("the operator quit", "operator");
      if (last && state.sequence < last.sequence) return;
      try {
        // A state sent again gets the same answer.
        repeats = state.sequence === last?.sequence ? repeats + 1 : 0;
        if (!last || repeats === 0) last = pilot.answer(state);
        bus.publish("pilot/setpoint", last);
        if (ending) finish(ending);
      } catch (error) {
        fail(error);
      }
    });
    running.add(messagesOn(bus, "operator/command").subscribe((command) => pilot.failsafes.hear(command)));
    running.add(bus.online.subscribe((online) => online && pilot.failsafes.noteReconnect()));
    running.add(
      silenceOf(states.pipe(distinctUntilKeyChanged("sequence"))).subscribe((silentS) => {
        if (signal?.aborted) fail(signal.reason);
        else if (leaving?.aborted) giveUp("the operator quit", "operator");
        else if (silentS >= patienceS && repeats >= UNHEARD_REPEATS)
          giveUp(
            `the vehicle has not heard the pilot for ${patienceS} s; the broker's user needs the role "command"`,
            "link",
          );
        else if (silentS >= patienceS) giveUp(`nothing was heard from the vehicle for ${patienceS} s`, "link");
      }),
    );
  });
}
