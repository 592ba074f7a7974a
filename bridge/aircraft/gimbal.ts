import { clamp } from "../../core/math/frames.ts";
import { COMMAND, RESULT, ROSETTA_GIMBAL } from "../../core/protocol/mavlink/constants.ts";
import { quaternionOfPitch } from "../../core/protocol/mavlink/ned.ts";
import type { Target } from "../../core/schema/messages.ts";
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
const AIMED_DEG = 3;
/** How far a report may trail a gimbal that moves. */
const REPORT_LAG_S = 0.3;
/** The flags that lock roll and pitch to the horizon. */
const LEVEL = 4 | 8;

/** Aims the gimbal in pitch. Its yaw stays with the nose. */
export class Gimbal {
  /** Where a gimbal that slews as the scenario says would be. */
  private modelledDeg = 0;
  private wanted = { pitchDeg: 0, rateDegPerS: 0 };
  private sent = { pitchDeg: Number.NaN, timeS: -Infinity };
  private inControl = false;

  constructor(
    private readonly connection: Connection,
    private readonly camera: Camera & { pitchDeg: [number, number] },
  ) {}

  /** Undefined where the gimbal reports nothing, as behind RosettaDrone. */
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
    if (connection.profile.name === "rosettadrone") this.sendAsServo(pitchDeg);
    else this.sendToManager(pitchDeg);
  }

  private sendAsServo(pitchDeg: number): void {
    const { servo, centreUs, usPerDeg } = ROSETTA_GIMBAL;
    this.connection.commands.cancel(COMMAND.setServo);
    this.connection.command(COMMAND.setServo, [servo, centreUs + usPerDeg * pitchDeg], { tries: 1 });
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
    connection.send("GIMBAL_MANAGER_SET_ATTITUDE", { flags: LEVEL, q, ...noRates });
  }
}
