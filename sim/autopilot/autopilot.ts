import { clamp } from "../../core/math/frames.ts";
import { ABANDONED_S, BLIND_S, SetpointGate, SILENCE_S } from "../../core/protocol/bus/gate.ts";
import { type AircraftPose, brakedTowards, restingAt, targetAt } from "../../core/protocol/bus/target.ts";
import type { Setpoint, Target, VehicleState } from "../../core/schema/messages.ts";
import type { Vehicle } from "../../core/schema/scenario/aircraft.ts";
import { LANDING_SPEED_MPS } from "../../core/trajectory/margins.ts";
import type { Motion } from "../physics/motion.ts";
import { Controller } from "./controller.ts";

const ARMING_S = 0.25;
/** How long the gear must bear the aircraft before it counts as landed. */
const TOUCHDOWN_S = 0.4;
const LOAD_LAG_S = 1;

/** The aircraft's own flight modes and failsafes. It sees only the estimate and whether its gear touches. */
export class Autopilot {
  mode: VehicleState["mode"];
  /** What the controller is being asked for at this instant. */
  target: Target;
  readonly gate = new SetpointGate();
  readonly smoothedLoads = new Float64Array(4);
  private readonly controller: Controller;
  private commanded: Target;
  /** After a failsafe, `follow` is refused until the pilot shows by `hold` that it knows. */
  private latched = false;
  private modeS = 0;
  private touchedS = 0;

  constructor(
    vehicle: Vehicle,
    start: AircraftPose,
    onFloor: boolean,
    private readonly stepS: number,
  ) {
    this.controller = new Controller(vehicle, stepS);
    this.mode = onFloor ? "grounded" : "holding";
    this.commanded = restingAt(start, 0);
    this.target = this.commanded;
  }

  /** Returns whether the setpoint passed the gate. */
  accept(setpoint: Setpoint, nowS: number): boolean {
    if (this.mode === "crashed" || !this.gate.admits(setpoint, nowS)) return false;
    if (setpoint.mode === "follow") {
      if (this.latched) return true;
      this.commanded = setpoint.target;
      if (this.mode === "grounded") this.enter("arming");
      else if (this.mode !== "arming") this.enter("following");
    } else if (setpoint.mode === "land") {
      this.enter(this.mode === "grounded" || this.mode === "arming" ? "grounded" : "landing");
    } else {
      this.stop();
      this.latched = this.mode === "landing";
    }
    return true;
  }

  /** The rotor commands for the step that begins at `nowS`. */
  step(nowS: number, estimate: Motion, fixAgeS: number, touching: boolean): Float64Array {
    const { controller } = this;
    this.modeS += this.stepS;
    this.touchedS =
      touching && this.mode === "landing" ? this.touchedS + this.stepS : Math.max(0, this.touchedS - this.stepS);
    this.changeMode(nowS, fixAgeS);
    this.target = this.nextTarget(nowS, estimate);
    if (this.mode === "grounded") controller.idle(0);
    else if (this.mode === "arming") controller.idle((0.5 * this.modeS) / ARMING_S);
    else if (this.mode === "landing" && this.touchedS > 0) controller.idle(0.2);
    else controller.follow(this.target, estimate, touching);
    for (let motor = 0; motor < 4; motor++) {
      this.smoothedLoads[motor]! += ((controller.loads[motor]! - this.smoothedLoads[motor]!) * this.stepS) / LOAD_LAG_S;
    }
    return controller.commandsRadPerS;
  }

  private changeMode(nowS: number, fixAgeS: number): void {
    const silenceS = this.gate.silenceS(nowS);
    if (this.mode === "arming" && this.modeS >= ARMING_S) this.enter("following");
    if (this.mode === "landing" && this.touchedS >= TOUCHDOWN_S) this.enter("grounded");
    if (this.mode === "following" && silenceS > SILENCE_S) {
      this.stop();
      this.latched = true;
    }
    const isLost = silenceS > SILENCE_S && fixAgeS > BLIND_S;
    if (this.mode === "holding" && (silenceS > ABANDONED_S || isLost)) this.enter("landing");
  }

  private nextTarget(nowS: number, estimate: Motion): Target {
    if (this.mode === "following") return targetAt(this.commanded, nowS);
    if (this.mode === "holding") return brakedTowards(this.commanded.refugeM, this.target, nowS, this.stepS);
    const resting = restingAt(this.target, nowS);
    if (this.mode === "landing") {
      // The target sinks with the aircraft, so that an error in height cannot hasten the descent.
      const [x, y, z] = resting.positionM;
      resting.positionM = [x, y, clamp(z, estimate.positionM[2] - 0.05, estimate.positionM[2] + 0.05)];
      resting.velocityMps = [0, 0, -LANDING_SPEED_MPS];
    }
    return targetAt({ ...resting, timeS: nowS - this.stepS }, nowS);
  }

  private stop(): void {
    if (this.mode === "following") this.enter("holding");
    if (this.mode === "arming") this.enter("grounded");
  }

  private enter(mode: VehicleState["mode"]): void {
    if (mode !== this.mode) this.modeS = 0;
    this.mode = mode;
  }
}
