import type { Frame } from "../../core/protocol/mavlink/codec.ts";
import {
  AUTOPILOT,
  COMMAND,
  floatOfIntegerBits,
  GIMBAL_LOCK,
  PARAM_TYPE,
  PX4_MODE,
  RESULT,
  SYSTEM_STATUS,
} from "../../core/protocol/mavlink/constants.ts";
import { DIALECT, type Fields, type MessageName } from "../../core/protocol/mavlink/dialect.ts";
import { pitchOfQuaternion } from "../../core/protocol/mavlink/ned.ts";
import { type CommandLong, Imitation } from "./imitation.ts";

const FLOATS = {
  ...{ COM_OF_LOSS_T: 1, COM_WIND_MAX: -1, COM_POS_LOW_EPH: -1 },
  ...{ RTL_RETURN_ALT: 30, RTL_MIN_DIST: 10, NAV_ACC_RAD: 2 },
};
const INTEGERS = {
  ...{ COM_OBL_RC_ACT: 5, NAV_DLL_ACT: 1, NAV_RCL_ACT: 1, COM_LOW_BAT_ACT: 2, GF_ACTION: 2, COM_RC_OVERRIDE: 3 },
  ...{ COM_RCL_EXCEPT: 4, COM_FLTT_LOW_ACT: 1, COM_FLT_TIME_MAX: -1, COM_WIND_MAX_ACT: 0, COM_POS_LOW_ACT: 3 },
  ...{ COM_ACT_FAIL_ACT: 0, COM_IMB_PROP_ACT: 0, COM_GNSSLOSS_ACT: 0, NAV_TRAFF_AVOID: 1, COM_TRAFF_AVOID: 0 },
  ...{ COM_PARACHUTE: 0, COM_ARM_ODID: 0, RTL_TYPE: 0, RTL_CONE_ANG: 45, MAV_0_RATE: 0 },
};
/** In bytes a second: the streams that the bridge asks for, and an estimate of those that PX4 sends unasked. */
const STREAMS_BPS = 2800 + 1200;
const PAYLOAD = { MNT_MODE_IN: 4, TRIG_MODE: 4 };
const TRACKED = { EKF2_EV_CTRL: 3, EKF2_HGT_REF: 3, EKF2_GPS_CTRL: 0 };
const ESTIMATOR_START_S = 2;
/** As measured on the real firmware with a tracker. */
const BLIND_LIMIT_S = 4.6;

export class Px4 extends Imitation {
  mode: number = PX4_MODE.hold;
  protected readonly autopilot = AUTOPILOT.px4;
  protected readonly periodsS = new Map<MessageName, number>([
    ["HEARTBEAT", 1],
    ["SYS_STATUS", 1],
    ["ATTITUDE", 0],
    ["LOCAL_POSITION_NED", 0],
  ]);
  private readonly offboardLossS = this.parameter("COM_OF_LOSS_T")!;
  private gimbalOwner?: number;

  protected get setUp(): Record<string, number> {
    return { ...FLOATS, ...INTEGERS, ...PAYLOAD, ...((this.tracked || this.hasVision) && TRACKED) };
  }

  protected override get streamShare(): number {
    return Math.min(1, (this.parts.parameters?.MAV_0_RATE || Infinity) / STREAMS_BPS);
  }

  protected override get isPlaced(): boolean {
    return !this.tracked && this.guidance.twin.mission.scenario.positioning.kind !== "onboard";
  }

  protected get hasPosition(): boolean {
    return this.timeS > (this.tracked ? this.visionSinceS : 0) + ESTIMATOR_START_S;
  }

  takeOver(): void {
    this.enter(PX4_MODE.position);
  }

  protected execute(command: CommandLong, timeS: number): number {
    const { param1, param2, param3 } = command;
    if (command.command === COMMAND.setMode) return this.request((param3 << 24) | (param2 << 16));
    const ofHeartbeat = param1 === DIALECT.HEARTBEAT[0];
    if (command.command === COMMAND.setMessageInterval && ofHeartbeat) return RESULT.failed;
    if (command.command === COMMAND.requestMessage && ofHeartbeat) {
      this.stream("HEARTBEAT");
      return RESULT.accepted;
    }
    if (command.command === COMMAND.gimbalConfigure) this.gimbalOwner = param1;
    if (command.command !== COMMAND.arm || param1 !== 1) return this.executeCommon(command, timeS);
    if (this.hasPosition && (this.mode !== PX4_MODE.offboard || this.timeS - this.setpointS < 1)) return this.arm();
    this.warn("Arming denied: Resolve system health failures");
    return RESULT.tryLater;
  }

  protected read({ name, fields, system }: Frame, timeS: number): void {
    const { guidance } = this;
    if (name === "VISION_POSITION_ESTIMATE") this.fuse(fields, timeS);
    else if (name === "SET_GPS_GLOBAL_ORIGIN" && this.tracked) guidance.frame.originM[2] += fields.altitude / 1000;
    else if (name === "GIMBAL_MANAGER_SET_ATTITUDE" && system === this.gimbalOwner) {
      const bodyDeg = fields.flags & GIMBAL_LOCK.pitch ? 0 : guidance.state.pitchDeg;
      guidance.gimbalPitchDeg = bodyDeg + pitchOfQuaternion(fields.q);
    } else if (name === "SET_POSITION_TARGET_LOCAL_NED") {
      this.setpointS = timeS;
      if (this.armed && this.mode === PX4_MODE.offboard) guidance.follow(fields, timeS);
    }
  }

  protected checkFailsafes(): void {
    const { timeS, mode } = this;
    if (mode === PX4_MODE.offboard && timeS - this.setpointS > this.offboardLossS) {
      const wanted = { 4: PX4_MODE.land, 5: PX4_MODE.hold }[this.parameter("COM_OBL_RC_ACT")!] ?? PX4_MODE.position;
      this.failsafe(this.canRun(wanted) ? wanted : PX4_MODE.land);
    }
    const needsPosition = mode !== PX4_MODE.land && mode !== PX4_MODE.altitude;
    if (needsPosition && this.blindS > BLIND_LIMIT_S) this.failsafe(PX4_MODE.altitude);
  }

  protected override disarm(): void {
    super.disarm();
    if (this.mode === PX4_MODE.land) this.mode = PX4_MODE.offboard;
  }

  protected override encodeParameter(name: string, value: number): Partial<Fields<"PARAM_VALUE">> {
    if (name in FLOATS || name === "MAN_OVERRIDE_SPD") return super.encodeParameter(name, value);
    return { param_type: PARAM_TYPE.int32, param_value: floatOfIntegerBits(value) };
  }

  /** With no place on the Earth it sends no global position at all. */
  protected override stream(name: MessageName): void {
    if (name !== "GLOBAL_POSITION_INT" || this.isPlaced) super.stream(name);
  }

  /** By `commander/ModeUtil/mode_requirements.cpp`. */
  private canRun(mode: number): boolean {
    if (mode === PX4_MODE.offboard) return this.timeS - this.setpointS <= this.offboardLossS;
    return this.isPlaced || (mode !== PX4_MODE.hold && mode !== PX4_MODE.return);
  }

  /** While disarmed it takes any mode. */
  private request(mode: number): number {
    if (!this.armed || this.canRun(mode)) return this.enter(mode);
    this.warn("Switching to this mode is currently not possible");
    return RESULT.tryLater;
  }

  private enter(mode: number): number {
    this.mode = mode;
    if (mode === PX4_MODE.land) this.guidance.land();
    else if (mode !== PX4_MODE.offboard) this.guidance.hold();
    return RESULT.accepted;
  }

  /** With no radio control, a mode that expects sticks sinks, and it disarms on the ground as in any other. */
  private failsafe(mode: number): void {
    this.enter(mode);
    this.status = SYSTEM_STATUS.critical;
    if (mode === PX4_MODE.position || mode === PX4_MODE.altitude) this.guidance.land();
  }
}
