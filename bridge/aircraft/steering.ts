// Turns targets in the scene into the modes and setpoints of one profile.
import { addScaled, clamp, norm, RAD_PER_DEG, scale, subtract, type Vec3, wrapDeg } from "../../core/math/frames.ts";
import { COMMAND, FRAME_LOCAL_NED, IGNORE } from "../../core/protocol/mavlink/constants.ts";
import type { Target } from "../../core/schema/messages.ts";
import type { Connection } from "./connection.ts";
import type { Locator } from "./locator.ts";
import { modeParameters } from "./profiles.ts";

/** The position loop of an aircraft that takes only velocities. The lag is an estimate of a DJI aircraft's. */
const LOOP = { positionPerS: 1.2, yawPerS: 2.5, lagS: 0.2, catchUpMps: 1, catchUpDegPerS: 45 };
const ASK_AGAIN_S = 1;

/** Which way a positive `vz` moves an aircraft behind RosettaDrone. MAVLink says down; the app passes it on as up. */
export type VerticalSense = "up" | "down";

export class Steering {
  /** The mode asked for, and the one that the autopilot may still show until it has obeyed. */
  private asked?: { mode: number; before?: number; timeS: number };

  constructor(
    private readonly connection: Connection,
    private readonly locator: Locator,
    readonly positiveVz: VerticalSense = "up",
  ) {}

  get modeConfirmed(): boolean {
    return this.asked !== undefined && this.asked.mode === this.connection.telemetry.heartbeat?.mode;
  }

  askForMode(mode: number): void {
    const { connection } = this;
    this.asked = { mode, before: connection.telemetry.heartbeat?.mode, timeS: connection.clock.nowS };
    connection.commands.cancel(COMMAND.setMode);
    connection.command(COMMAND.setMode, modeParameters(connection.profile, mode));
  }

  /** From now on, `mode` is the one expected. No command that is still on its way is sent again. */
  yieldTo(mode?: number): void {
    for (const id of [COMMAND.setMode, COMMAND.arm, COMMAND.takeOff]) this.connection.commands.cancel(id);
    this.asked = mode === undefined ? undefined : { mode, timeS: this.connection.clock.nowS };
  }

  /** Keeps asking until a heartbeat confirms the mode. Returns a mode that the bridge did not ask for. */
  confirmMode(): number | undefined {
    const { asked, connection } = this;
    const mode = connection.telemetry.heartbeat?.mode;
    if (!asked) return undefined;
    if (mode === asked.mode) asked.before = undefined;
    else if (mode !== asked.before) return mode;
    else if (!connection.commands.awaits(COMMAND.setMode) && connection.clock.nowS > asked.timeS + ASK_AGAIN_S) {
      this.askForMode(asked.mode);
    }
    return undefined;
  }

  follow(target: Target): void {
    if (this.connection.profile.steering === "velocity") this.closeLoop(target);
    else this.sendPosition(target);
  }

  /** For an aircraft that is steered by velocity. Any aircraft takes a velocity of zero. */
  move(velocityMps: Vec3, yawRateDegPerS = 0): void {
    const [vx, vy, downMps] = this.locator.frame.nedOfVector(velocityMps);
    const vz = this.positiveVz === "up" ? -downMps : downMps;
    const type_mask = IGNORE.position | IGNORE.acceleration | IGNORE.yaw;
    this.sendSetpoint({ type_mask, vx, vy, vz, yaw_rate: -yawRateDegPerS * RAD_PER_DEG });
  }

  private sendPosition({ positionM, velocityMps, accelMps2, yawDeg, yawRateDegPerS }: Target): void {
    const { frame } = this.locator;
    const [x, y, z] = frame.nedOfPoint(positionM);
    const [vx, vy, vz] = frame.nedOfVector(velocityMps);
    const [afx, afy, afz] = frame.nedOfVector(accelMps2);
    const turn = { yaw: frame.headingRadOf(yawDeg), yaw_rate: -yawRateDegPerS * RAD_PER_DEG };
    this.sendSetpoint({ type_mask: 0, x, y, z, vx, vy, vz, afx, afy, afz, ...turn });
  }

  private closeLoop(target: Target): void {
    const { positionM, attitude } = this.locator;
    const errorM = subtract(target.positionM, positionM);
    const catchUpMps = scale(errorM, Math.min(LOOP.positionPerS, LOOP.catchUpMps / norm(errorM)));
    const velocityMps = addScaled(addScaled(target.velocityMps, target.accelMps2, LOOP.lagS), catchUpMps, 1);
    const turnDegPerS = LOOP.yawPerS * wrapDeg(target.yawDeg - attitude.yawDeg);
    this.move(velocityMps, target.yawRateDegPerS + clamp(turnDegPerS, -LOOP.catchUpDegPerS, LOOP.catchUpDegPerS));
  }

  private sendSetpoint(fields: Record<string, number>): void {
    const time_boot_ms = 1000 * this.connection.clock.nowS;
    this.connection.send("SET_POSITION_TARGET_LOCAL_NED", {
      time_boot_ms,
      coordinate_frame: FRAME_LOCAL_NED,
      ...fields,
    });
  }
}
