import type { Setpoint, VehicleState } from "../../schema/messages.ts";

/** A setpoint that comes later than this after the state it answers is dropped. */
const LATE_S = 0.5;
/** With no setpoint for this long, a vehicle stops at the last one's refuge. */
export const SILENCE_S = 0.45;
/** With no pilot for this long, a vehicle lands where it is. */
export const ABANDONED_S = 60;
/** With no position for this long the pilot lands, as the drift grows with the square of the time. So does a vehicle that has no pilot. */
export const BLIND_S = 6;
/** An operator's command that comes later than this is dropped. */
export const COMMAND_DEADLINE_S = 2;
/** A pilot that is silent for this long loses the lease. */
const LEASE_S = 5;

/** Decides which setpoints a vehicle obeys: those of one pilot at a time, each once, in order and on time. */
export class SetpointGate {
  private pilotId: string | null = null;
  private sequence = -1;
  private acceptedS = 0;
  private delayS = 0;

  /** `nowS` is the vehicle's clock. */
  admits(setpoint: Setpoint, nowS: number): boolean {
    const delayS = nowS - setpoint.timeS;
    const holder = this.holderAt(nowS);
    if (holder !== null && holder !== setpoint.pilotId) return false;
    if (setpoint.sequence <= this.sequence || delayS > LATE_S || delayS < -1e-3) return false;
    this.pilotId = setpoint.mode === "release" ? null : setpoint.pilotId;
    this.sequence = setpoint.sequence;
    this.acceptedS = nowS;
    this.delayS = Math.max(0, delayS);
    return true;
  }

  silenceS(nowS: number): number {
    return nowS - this.acceptedS;
  }

  /** The gate's part of the vehicle's state. */
  status(nowS: number): Pick<VehicleState, "pilotId" | "setpointAgeS" | "linkDelayS"> {
    return { pilotId: this.holderAt(nowS), setpointAgeS: this.silenceS(nowS), linkDelayS: this.delayS };
  }

  private holderAt(nowS: number): string | null {
    return this.silenceS(nowS) > LEASE_S ? null : this.pilotId;
  }
}
