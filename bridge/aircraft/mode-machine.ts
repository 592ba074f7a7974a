// Who flies the aircraft, and the bridge's watchdogs. It never disarms: the autopilot does, once it has landed.
//
//   grounded ─▶ arming ─▶ following ◀─▶ holding ─▶ landing ─▶ grounded        and from any of them: manual

import { norm } from "../../core/math/frames.ts";
import { ABANDONED_S, BLIND_S, SILENCE_S } from "../../core/protocol/bus/gate.ts";
import { brakedTowards, restingAt, targetAt } from "../../core/protocol/bus/target.ts";
import { SYSTEM_STATUS } from "../../core/protocol/mavlink/constants.ts";
import type { Setpoint, Target, VehicleState } from "../../core/schema/messages.ts";
import type { Scenario } from "../../core/schema/scenario/scenario.ts";
import type { Connection } from "./connection.ts";
import { Guard } from "./guard.ts";
import { type Locator, NO_FIX_S } from "./locator.ts";
import { canHold, modeName } from "./profiles.ts";
import type { Steering } from "./steering.ts";
import { type Steps, takeOff } from "./take-off.ts";

/** With no position for this long, a pilot that has not begun to lead the way down is not waited for. */
const UNLED_S = 2 * BLIND_S;
/** An arming command may still be on its way when a take-off is called off. */
const DISARMED_FOR_SURE_S = 1.5;
const STOPPED_MPS = 0.3;
/** A landing is over once the aircraft has not sunk for `stillS`. ArduCopter may wait 4 s before it begins to. */
const TOUCHDOWN = { beginsS: 5, sinkMps: 0.15, stillS: 1 };

interface ModeMachineParts {
  connection: Connection;
  locator: Locator;
  steering: Steering;
  scenario: Scenario;
  liftM(): number;
  /** As reported, or else as estimated since the last report. */
  batteryPct(): number | undefined;
  /** Why the aircraft must not be armed now, if there is a reason. */
  armingRefusal(): string | undefined;
  notify(text: string): void;
}

export class VehicleModeMachine {
  mode: VehicleState["mode"] = "grounded";
  /** Why the mode is `manual`, or why a take-off failed. */
  reason?: string;
  /** What the aircraft is being asked for at this instant. */
  target: Target;
  private commanded: Target;
  private readonly guard: Guard;
  private takingOff?: Steps;
  /** After a failsafe, `follow` is refused until the pilot shows by `hold` that it knows. */
  private latched = false;
  /** Only the operator or a low battery ends the operator's pause. */
  private paused = false;
  private enteredS = 0;
  private wasBlind = false;
  private sankS = -Infinity;
  /** Set from a hand-over until the autopilot leaves the mode in which it obeys setpoints. */
  private standIn?: { target?: Target };

  constructor(private readonly parts: ModeMachineParts) {
    this.guard = new Guard(parts.scenario);
    this.target = this.commanded = this.here();
  }

  get steers(): boolean {
    return this.mode === "following" || this.mode === "holding";
  }

  get autopilotCanHold(): boolean {
    const { connection, locator, scenario } = this.parts;
    return canHold(connection.profile, locator.tracked, scenario);
  }

  /** The aircraft is handed over, but neither a person nor the autopilot's hold has taken it. */
  get standsIn(): boolean {
    return this.standIn !== undefined;
  }

  private get whyBlind(): string {
    const { locator, connection } = this.parts;
    const isTrackerSilent = locator.tracked && connection.silenceS < NO_FIX_S;
    return locator.rejection ?? (isTrackerSilent ? "the tracker gives no fix" : "no position comes");
  }

  /** Takes a setpoint that has passed the gate. */
  obey({ mode, target }: Setpoint): void {
    if (mode === "follow") this.follow(target);
    else if (mode === "land") this.land(this.wasBlind ? this.whyBlind : undefined);
    else {
      this.stop();
      this.latched = false;
      if (this.mode === "grounded") this.reason = undefined;
    }
  }

  /** Stops at the refuge. A reason makes it a failsafe. */
  stop(reason?: string): void {
    if (this.mode !== "following" && this.mode !== "arming") return;
    this.latched = true;
    if (this.mode === "arming") this.abortTakeOff(reason ?? "the pilot called the take-off off");
    else {
      this.enter("holding");
      if (reason) this.parts.notify(`Holding: ${reason}.`);
    }
  }

  pause(paused: boolean): void {
    this.paused = paused;
    if (paused) this.stop("the operator said to pause");
  }

  /** Only the operator may land an aircraft that a person has taken over. */
  land(reason?: string, byOperator = false): void {
    if (!this.steers && this.mode !== "arming" && !(byOperator && this.mode === "manual")) return;
    const { steering, connection, notify } = this.parts;
    steering.yieldTo();
    steering.askForMode(connection.profile.modes.land);
    this.enter("landing");
    if (reason) notify(`Landing: ${reason}.`);
  }

  /** Gives the aircraft to the autopilot's own hold. While it has none, the bridge keeps the aircraft still. */
  handOver(reason: string): void {
    if (this.mode === "arming") this.abortTakeOff(reason);
    if (!this.steers) return;
    const { steering, connection } = this.parts;
    if (connection.profile.steering === "velocity") steering.move([0, 0, 0]);
    if (this.autopilotCanHold) steering.askForMode(connection.profile.modes.hold);
    this.enterManual(reason);
    if (connection.profile.steering === "position") this.standIn = {};
    if (!this.autopilotCanHold)
      this.parts.notify(
        "The autopilot has no hold without satellites, so the bridge keeps it still. Take over, or land.",
      );
  }

  /** `silenceS` is the time since the last setpoint that passed the gate. */
  tick(stepS: number, silenceS: number): void {
    this.checkArmed();
    this.checkSources(silenceS);
    if (this.mode === "arming") this.climb();
    if (this.steers) this.steer(stepS);
    else this.target = this.here();
    if (this.standIn) this.keepStill(this.standIn);
    if (this.steers || this.standIn || (this.mode === "landing" && this.stillDescends())) this.parts.locator.reckon();
  }

  /** On the ground, an autopilot that believes a drifting estimate leans against it, never disarms, and tips over. */
  private stillDescends(): boolean {
    const { connection, locator } = this.parts;
    const { nowS } = connection.clock;
    if (nowS > Math.max(this.enteredS + TOUCHDOWN.beginsS, this.sankS + TOUCHDOWN.stillS)) return false;
    if (-locator.velocityMps[2] > TOUCHDOWN.sinkMps) this.sankS = nowS;
    return true;
  }

  private follow(target: Target): void {
    const { connection, locator, steering, liftM, armingRefusal, notify } = this.parts;
    if (this.latched || this.paused) return;
    if (this.mode === "grounded") {
      this.reason = armingRefusal();
      this.latched = this.reason !== undefined;
      notify(this.reason ? `Not arming: ${this.reason}` : "Arming.");
      if (this.reason) return;
      this.takingOff = takeOff(connection, locator, steering, liftM());
      this.enter("arming");
    } else if (this.steers && (locator.fixAgeS <= NO_FIX_S || locator.canReckon)) {
      const objection = this.guard.objection(target, locator.positionM);
      if (objection) this.stop(`a setpoint was refused, as ${objection}`);
      else {
        if (this.wasBlind && this.mode === "holding")
          notify("The pilot leads on by dead reckoning. Take over if you can.");
        this.commanded = target;
        this.enter("following");
      }
    }
  }

  private checkArmed(): void {
    const { connection, steering, notify } = this.parts;
    const { armed, telemetry } = connection;
    if (this.mode === "grounded") {
      if (armed) this.enterManual("the aircraft was armed by someone else");
      return;
    }
    if (this.mode === "crashed") return;
    if (!armed && this.steers && connection.isOutOfDate) {
      notify("The aircraft disarmed while the link was lost, as it does after its own landing. Check it for damage.");
      this.latched = true;
      this.enter("landing");
    } else if (!armed && this.steers) {
      notify("The autopilot disarmed in flight.");
      this.enter("crashed");
    } else if (armed || this.mode === "arming") this.checkMode();
    else if (telemetry.heartbeat!.timeS >= this.enteredS + DISARMED_FOR_SURE_S) {
      steering.yieldTo();
      this.enter("grounded");
    }
  }

  /** No message announces a take-over: any mode that the bridge did not ask for is one. */
  private checkMode(): void {
    const { connection, steering, notify } = this.parts;
    const { profile, telemetry } = connection;
    const unasked = steering.confirmMode();
    if (unasked === undefined) return;
    const lands = unasked === profile.modes.land && this.mode !== "manual";
    steering.yieldTo(lands ? unasked : undefined);
    this.latched = true;
    if (lands) {
      this.enter("landing");
      notify("The autopilot is landing by itself.");
    } else {
      const who = telemetry.heartbeat!.status >= SYSTEM_STATUS.critical ? "the autopilot's failsafe" : "a person";
      this.enterManual(`${who} took over, in mode ${modeName(profile, unasked)}`);
    }
  }

  private checkSources(silenceS: number): void {
    const { locator, connection, scenario } = this.parts;
    const { fixAgeS } = locator;
    // It stops once. From there the pilot may lead it back or down by dead reckoning, as in the twin.
    if (fixAgeS > NO_FIX_S && (!this.wasBlind || !locator.canReckon)) this.stop(this.whyBlind);
    this.wasBlind = fixAgeS > NO_FIX_S;
    if (silenceS > SILENCE_S - 0.05) this.stop("the pilot's setpoints stopped");
    const batteryPct = this.parts.batteryPct() ?? 0;
    if (this.steers && batteryPct <= this.ownLandingPct()) this.land("the aircraft is about to land on a low battery");
    if (this.mode !== "holding" && !this.standIn) return;
    const batteryLow = batteryPct < scenario.vehicle.reservePct / 2;
    const isLed = silenceS <= SILENCE_S && locator.canReckon && !this.latched;
    // With no link, no order would reach the autopilot; and a person may have taken over while it was lost.
    const isInTouch = connection.silenceS < NO_FIX_S && !connection.isOutOfDate;
    if (fixAgeS > (isLed ? UNLED_S : BLIND_S) && isInTouch) this.land(this.whyBlind, this.standsIn);
    // Once it is handed over it waits for a person, and not for the pilot.
    else if (silenceS > ABANDONED_S && !this.standsIn) this.land(`no pilot has been heard for ${ABANDONED_S} s`);
    else if (silenceS > SILENCE_S && batteryLow) this.land("the battery is low, and no pilot is heard", this.standsIn);
  }

  /** Just over the charge at which the aircraft lands unannounced. Each setpoint would cancel that landing. */
  private ownLandingPct(): number {
    const { profile, telemetry } = this.parts.connection;
    const landing = profile.unannouncedLanding;
    return landing ? 1 + Math.max(landing.leastPct, telemetry.parameters.get(landing.parameter) ?? 0) : -Infinity;
  }

  /** If setpoints stopped, an autopilot that cannot hold would land on whatever is below. */
  private keepStill(standIn: { target?: Target }): void {
    const { connection, locator, steering } = this.parts;
    if (connection.telemetry.heartbeat?.mode !== connection.profile.modes.control) {
      this.standIn = undefined;
      return;
    }
    // It brakes first, and is given no place to go to in a frame that has leapt.
    if (locator.jumped) standIn.target = undefined;
    else if (norm(locator.velocityMps) < STOPPED_MPS) standIn.target ??= this.here();
    if (standIn.target) steering.follow(standIn.target);
    else steering.move([0, 0, 0]);
  }

  private climb(): void {
    const { done, value: failure } = this.takingOff!.next();
    if (!done) return;
    if (failure) this.abortTakeOff(failure);
    else {
      this.target = this.commanded = this.here();
      this.enter("following");
    }
  }

  private abortTakeOff(reason: string): void {
    this.latched = true;
    this.reason = reason;
    this.land();
    this.parts.notify(`The take-off is called off: ${reason}.`);
  }

  private steer(stepS: number): void {
    const { connection, locator, steering } = this.parts;
    const { nowS } = connection.clock;
    this.target =
      this.mode === "following"
        ? targetAt(this.commanded, nowS)
        : brakedTowards(this.commanded.refugeM, this.target, nowS, stepS);
    const blind = locator.fixAgeS > NO_FIX_S;
    const breach = blind ? undefined : this.guard.breach(locator.positionM, locator.velocityMps, this.target.positionM);
    if (locator.jumped || breach) this.handOver(locator.jumped ? "the autopilot's position leapt" : breach!);
    // A loop closed on a position that is not believed would fly the aircraft away.
    else if (blind && !locator.canReckon && connection.profile.steering === "velocity") steering.move([0, 0, 0]);
    else steering.follow(this.target);
  }

  private enterManual(reason: string): void {
    this.reason = reason;
    this.latched = true;
    this.enter("manual");
    this.parts.notify(`The bridge steers no more: ${reason}.`);
  }

  private here(): Target {
    const { locator, connection } = this.parts;
    const gimbalPitchDeg = this.target?.gimbalPitchDeg ?? 0;
    return restingAt({ positionM: locator.positionM, ...locator.attitude, gimbalPitchDeg }, connection.clock.nowS);
  }

  private enter(mode: VehicleState["mode"]): void {
    if (mode !== this.mode) this.enteredS = this.parts.connection.clock.nowS;
    this.mode = mode;
    this.standIn = undefined;
  }
}
