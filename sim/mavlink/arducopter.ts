import type { Frame } from "../../core/protocol/mavlink/codec.ts";
import { ARDUCOPTER_MODE, AUTOPILOT, COMMAND, RESULT } from "../../core/protocol/mavlink/constants.ts";
import type { MessageName } from "../../core/protocol/mavlink/dialect.ts";
import { pitchOfQuaternion } from "../../core/protocol/mavlink/ned.ts";
import { type CommandLong, Imitation } from "./imitation.ts";

const FAILSAFES = {
  ...{ FS_GCS_ENABLE: 7, FS_THR_ENABLE: 7, FS_EKF_ACTION: 1, FS_DR_ENABLE: 1, BATT_FS_LOW_ACT: 0, BATT_FS_CRT_ACT: 1 },
  ...{ MAV_GCS_SYSID: 255, GUID_TIMEOUT: 1, FENCE_ACTION: 4, FENCE_ALT_MAX: 100, AVD_ENABLE: 0, AVD_F_ACTION: 1 },
  ...Object.fromEntries(
    [..."23456789"].flatMap((n) => [`BATT${n}_FS_LOW_ACT`, `BATT${n}_FS_CRT_ACT`]).map((name) => [name, 0]),
  ),
};
const RETURN = { RTL_ALT_M: 15, RTL_CLIMB_MIN_M: 0, RTL_ALT_FINAL_M: 0, RTL_ALT_TYPE: 0, RTL_CONE_SLOPE: 3 };
const TRACKED = {
  VISO_TYPE: 1,
  EK3_SRC1_POSXY: 6,
  EK3_SRC1_POSZ: 6,
  EK3_SRC1_VELXY: 0,
  EK3_SRC1_VELZ: 0,
  EK3_SRC1_YAW: 1,
};
const VISION = { VISO_TYPE: 2, EK3_SRC1_POSXY: 6, EK3_SRC2_POSXY: 6 };
const ESTIMATOR_START_S = 3;
/** As measured on the real firmware with a tracker. */
const BLIND_LIMIT_S = 8;

export class ArduCopter extends Imitation {
  mode: number = ARDUCOPTER_MODE.stabilize;
  protected readonly autopilot = AUTOPILOT.ardupilot;
  /** It sends no position until it is asked. */
  protected readonly periodsS = new Map<MessageName, number>([["HEARTBEAT", 1]]);
  private readonly timeoutS = this.parameter("GUID_TIMEOUT")!;
  private fusing = false;
  /** An origin that comes before the estimator runs is reported as set, and keeps it from ever arming. */
  private origin?: "set" | "too early";

  protected get setUp(): Record<string, number> {
    return { ...FAILSAFES, ...RETURN, CAM1_TYPE: 1, ...(this.hasVision && VISION), ...(this.tracked && TRACKED) };
  }

  protected get hasPosition(): boolean {
    return this.tracked ? this.fusing : this.timeS > ESTIMATOR_START_S;
  }

  protected override get isPlaced(): boolean {
    return this.tracked ? this.origin === "set" : this.hasPosition;
  }

  private get isBlind(): boolean {
    return this.blindS > BLIND_LIMIT_S;
  }

  takeOver(): void {
    this.enter(ARDUCOPTER_MODE.loiter);
  }

  protected execute(command: CommandLong, timeS: number): number {
    const { guidance } = this;
    if (command.command === COMMAND.setMode) return this.enter(command.param2);
    if (command.command === COMMAND.takeOff) {
      if (!this.armed || this.mode !== ARDUCOPTER_MODE.guided || guidance.activity !== "idle") return RESULT.failed;
      guidance.climb(command.param7);
      return RESULT.accepted;
    }
    if (command.command !== COMMAND.arm || command.param1 !== 1) return this.executeCommon(command, timeS);
    if (this.isPlaced && this.mode !== ARDUCOPTER_MODE.land) return this.arm();
    this.warn("Arm: AHRS: waiting for home");
    return RESULT.failed;
  }

  protected read({ name, fields }: Frame, timeS: number): void {
    const { guidance } = this;
    if (name === "VISION_POSITION_ESTIMATE") {
      this.fuse(fields, timeS);
      if (this.fusing || timeS < this.visionSinceS + ESTIMATOR_START_S) return;
      this.fusing = true;
      this.send("STATUSTEXT", { severity: 6, text: "EKF3 IMU0 is using external nav data" });
    } else if (name === "SET_GPS_GLOBAL_ORIGIN") this.origin ??= this.fusing ? "set" : "too early";
    else if (name === "GIMBAL_MANAGER_SET_ATTITUDE") guidance.gimbalPitchDeg = pitchOfQuaternion(fields.q);
    else if (
      name === "SET_POSITION_TARGET_LOCAL_NED" &&
      this.mode === ARDUCOPTER_MODE.guided &&
      guidance.activity !== "idle"
    ) {
      this.setpointS = timeS;
      guidance.follow(fields, timeS);
    }
  }

  protected checkFailsafes(): void {
    const { timeS, guidance } = this;
    if (guidance.activity === "following" && timeS - this.setpointS > this.timeoutS) {
      this.setpointS = Infinity;
      guidance.hold();
    }
    if (this.isBlind) this.enter(ARDUCOPTER_MODE.land);
  }

  private enter(mode: number): number {
    const needsPosition = mode !== ARDUCOPTER_MODE.land && mode !== ARDUCOPTER_MODE.stabilize;
    if (this.armed && needsPosition && this.isBlind) {
      this.warn("Mode change failed: requires position");
      return RESULT.failed;
    }
    if (mode === ARDUCOPTER_MODE.land) this.guidance.land();
    else if (mode !== this.mode) this.guidance.hold();
    this.mode = mode;
    return RESULT.accepted;
  }
}
