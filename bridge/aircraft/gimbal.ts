import { clamp } from "../../core/math/frames.ts";
import { COMMAND, GIMBAL_LOCK, RESULT } from "../../core/protocol/mavlink/constants.ts";
import { quaternionOfPitch } from "../../core/protocol/mavlink/ned.ts";
import type { PhotoRequest, Target } from "../../core/schema/messages.ts";
import type { Camera } from "../../core/schema/scenario/aircraft.ts";
import { BRIDGE_ADDRESS, type Connection } from "./connection.ts";

const SEND_S = 0.1;
/** Even an angle that has not changed is sent this often, since a message may be lost. */
const REPEAT_S = 0.5;
/** About the time that an angle takes to reach the gimbal and to be followed. */
const LEAD_S = 0.1;
const REPORT_VALID_S = 1;
/** Both autopilots turn the attitude into Euler angles, whose roll and yaw flip at the vertical. */
const STEEPEST_DEG = 89.5;
export const AIMED_DEG = 3;
/** How far a report may trail a gimbal that moves. */
const REPORT_LAG_S = 0.3;

export type GimbalCamera = Camera & { pitchDeg: [number, number] };

/** Aims the gimbal in pitch. Its yaw stays with the nose. */
export interface Gimbal {
  readonly reportedDeg: number | undefined;
  readonly pitchDeg: number;
  readonly aimed: boolean;
  /** Why it cannot take the mission's photos, with the remedy. */
  readonly unfitness?: string;
  aim(target: Target, stepS: number): void;
  release(): void;
  /** For a gimbal that must be aimed ahead of the target: the sortie, the photos asked for, and their withdrawal. */
  prepareFor?(sortie: number): void;
  expect?(request: PhotoRequest, target: Target): void;
  cancelUnfired?(): void;
}

/** A gimbal that follows the target through the autopilot's gimbal manager. */
export class ManagedGimbal implements Gimbal {
  /** Where a gimbal that slews as the scenario says would be. */
  private modelledDeg = 0;
  private wanted = { pitchDeg: 0, rateDegPerS: 0 };
  private sent = { pitchDeg: Number.NaN, timeS: -Infinity };
  private inControl = false;

  constructor(
    private readonly connection: Connection,
    private readonly camera: GimbalCamera,
  ) {}

  /** Undefined while the gimbal reports nothing. */
  get reportedDeg(): number | undefined {
    const { telemetry, clock } = this.connection;
    const { gimbal } = telemetry;
    return gimbal && clock.nowS - gimbal.timeS < REPORT_VALID_S ? gimbal.pitchDeg : undefined;
  }

  get pitchDeg(): number {
    return this.reportedDeg ?? this.modelledDeg;
  }

  get aimed(): boolean {
    const { pitchDeg, rateDegPerS } = this.wanted;
    return Math.abs(this.pitchDeg - pitchDeg) <= AIMED_DEG + REPORT_LAG_S * Math.abs(rateDegPerS);
  }

  /** A reboot or another ground station may take the control away, so it is claimed for each flight. */
  release(): void {
    this.inControl = false;
  }

  aim({ gimbalPitchDeg, gimbalRateDegPerS }: Target, stepS: number): void {
    const { camera, sent, connection } = this;
    const within = (angleDeg: number) => clamp(angleDeg, camera.pitchDeg[0], camera.pitchDeg[1]);
    this.wanted = { pitchDeg: within(gimbalPitchDeg), rateDegPerS: gimbalRateDegPerS };
    const mostDeg = camera.pitchRateDegPerS * stepS;
    this.modelledDeg += clamp(this.wanted.pitchDeg - this.modelledDeg, -mostDeg, mostDeg);

    const pitchDeg = within(gimbalPitchDeg + LEAD_S * gimbalRateDegPerS);
    const settled = pitchDeg === sent.pitchDeg && Math.abs((this.reportedDeg ?? Infinity) - pitchDeg) < 1;
    if (connection.clock.nowS - sent.timeS < (settled ? REPEAT_S : SEND_S) - 0.02) return;
    this.sent = { pitchDeg, timeS: connection.clock.nowS };
    this.sendToManager(pitchDeg);
  }

  private sendToManager(pitchDeg: number): void {
    const { connection } = this;
    if (!this.inControl && !connection.commands.awaits(COMMAND.gimbalConfigure)) {
      const done = (result?: number) => {
        this.inControl = result === RESULT.accepted;
      };
      connection.command(COMMAND.gimbalConfigure, [BRIDGE_ADDRESS.system, BRIDGE_ADDRESS.component, -1, -1], { done });
    }
    // PX4 ignores the simpler GIMBAL_MANAGER_SET_PITCHYAW.
    const q = quaternionOfPitch(clamp(pitchDeg, -STEEPEST_DEG, STEEPEST_DEG));
    const noRates = { angular_velocity_x: Number.NaN, angular_velocity_y: Number.NaN, angular_velocity_z: Number.NaN };
    connection.send("GIMBAL_MANAGER_SET_ATTITUDE", { flags: GIMBAL_LOCK.roll | GIMBAL_LOCK.pitch, q, ...noRates });
  }
}
