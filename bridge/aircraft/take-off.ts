import { addScaled, norm } from "../../core/math/frames.ts";
import { restingAt } from "../../core/protocol/bus/target.ts";
import { COMMAND, DJI_TAKEOFF_M, RESULT } from "../../core/protocol/mavlink/constants.ts";
import type { Connection } from "./connection.ts";
import type { Locator } from "./locator.ts";
import type { Steering } from "./steering.ts";

/** PX4 wants setpoints for over a second before it enters offboard mode. */
const PRIMING_S = 1.2;
const TIMEOUT_S = { mode: 5, arming: 12, climb: 15, probe: 4 };
const ASK_AGAIN_S = 1;
const STEADY_MPS = 0.2;
/** The climb by which the vertical sense of a velocity-steered aircraft is tried. */
const PROBE = { speedMps: 0.25, heightM: 0.2 };

/** It yields once a tick, and returns why it failed, if it did. */
export type Steps = Generator<void, string | undefined>;

/** From standing disarmed to a steady hover `heightM` up. This is the only code that arms an aircraft. */
export function* takeOff(connection: Connection, locator: Locator, steering: Steering, heightM: number): Steps {
  const { profile, clock, telemetry } = connection;
  const startS = clock.nowS;
  const standing = restingAt({ positionM: locator.positionM, ...locator.attitude, gimbalPitchDeg: 0 }, startS);
  const bySetpoint = profile.liftOff === "setpoint";
  const risenM = () => locator.positionM[2] - standing.positionM[2];
  let target = standing;

  function* until(done: () => boolean, timeoutS: number, eachTick?: () => void): Generator<void, boolean> {
    for (const endS = clock.nowS + timeoutS; !done(); yield) {
      if (clock.nowS > endS) return false;
      if (bySetpoint) steering.follow(target);
      eachTick?.();
    }
    return true;
  }

  /** An autopilot that is not quite ready refuses a command that it takes a moment later. */
  function retry(id: number, parameters: number[]): () => void {
    let againS = clock.nowS;
    const done = (result?: number) => {
      againS = result === RESULT.accepted ? Infinity : clock.nowS + ASK_AGAIN_S;
    };
    return () => {
      if (clock.nowS >= againS && !connection.commands.awaits(id)) connection.command(id, parameters, { done });
    };
  }

  function refusal(what: string): string {
    const { warning } = telemetry;
    return `${profile.title} ${what}${warning && warning.timeS >= startS ? `: ${warning.text}` : ""}`;
  }

  if (bySetpoint) yield* until(() => false, PRIMING_S);
  steering.askForMode(profile.modes.control);
  if (!(yield* until(() => steering.modeConfirmed, TIMEOUT_S.mode))) return refusal("did not give the bridge control");
  if (!(yield* until(() => connection.armed, TIMEOUT_S.arming, retry(COMMAND.arm, [1, 0])))) {
    return refusal("refused to arm");
  }
  connection.commands.cancel(COMMAND.arm);

  const liftM = profile.steering === "velocity" ? DJI_TAKEOFF_M : heightM;
  target = { ...standing, positionM: addScaled(standing.positionM, [0, 0, 1], liftM) };
  const climb = bySetpoint ? undefined : retry(COMMAND.takeOff, [0, 0, 0, 0, 0, 0, liftM]);
  const hovers = () => risenM() > 0.7 * liftM && norm(locator.velocityMps) < STEADY_MPS;
  if (!(yield* until(hovers, TIMEOUT_S.climb, climb))) return refusal("did not lift off into a steady hover");
  connection.commands.cancel(COMMAND.takeOff);
  if (profile.steering === "position") return undefined;

  const hoverM = risenM();
  const moved = () => Math.abs(risenM() - hoverM) > PROBE.heightM;
  if (!(yield* until(moved, TIMEOUT_S.probe, () => steering.move([0, 0, PROBE.speedMps])))) {
    return "the aircraft does not obey velocities";
  }
  const other = steering.positiveVz === "up" ? "down" : "up";
  return risenM() > hoverM ? undefined : `the aircraft sank when told to climb. Add --positive-vz ${other}`;
}
