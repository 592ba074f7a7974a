// What the twin needs of real firmware, whichever simulator interface that speaks.
import { filter, firstValueFrom, map, merge, type Observable } from "rxjs";
import { silenceOf } from "../../core/protocol/bus/silence.ts";
import type { Motion } from "../physics/motion.ts";

/** On the wall clock. After this, the twin moves on without the firmware's answer. */
const ANSWER_S = 3;

export interface Firmware {
  /** How often it wants its inertial sensors. */
  readonly stepS: number;
  readonly armed: boolean;
  /** The thrust of motors 1 to 4, from 0 to 1; then the gimbal's pitch, from -1 straight down to 1 straight up. */
  readonly outputs: readonly number[];
  /** A board's clock, less the twin's. In lockstep the two are one. */
  readonly aheadS: number;
  /** Gives it the sensors of one step. In lockstep, resolves once it has answered. */
  sense(timeS: number, motion: Motion): Promise<void>;
  close(): void;
}

/** Whether the next answer comes in time. */
export function answered(answers: Observable<void>): Promise<boolean> {
  const givenUp = silenceOf(answers).pipe(filter((silentS) => silentS >= ANSWER_S));
  return firstValueFrom(merge(answers.pipe(map(() => true)), givenUp.pipe(map(() => false))));
}
