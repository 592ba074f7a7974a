import type { Frame } from "../../core/protocol/mavlink/codec.ts";
import {
  AUTOPILOT,
  COMMAND,
  floatOfIntegerBits,
  PARAM_TYPE,
  PX4_MODE,
  RESULT,
  SYSTEM_STATUS,
} from "../../core/protocol/mavlink/constants.ts";
import type { MessageName } from "../../core/protocol/mavlink/dialect.ts";
import { pitchOfQuaternion } from "../../core/protocol/mavlink/ned.ts";
import { type CommandLong, Imitation } from "./imitation.ts";

const FLOATS = { COM_OF_LOSS_T: 1, RTL_RETURN_ALT: 30 };
const INTEGERS = {
  COM_OBL_RC_ACT: 5,
  NAV_DLL_ACT: 1,
  NAV_RCL_ACT: 1,
  COM_LOW_BAT_ACT: 2,
  GF_ACTION: 2,
  COM_RC_OVERRIDE: 3,
};
const PAYLOAD = { MNT_MODE_IN: 4, TRIG_MODE: 4 };
const TRACKED = { EKF2_EV_CTRL: 3, EKF2_HGT_REF: 3, EKF2_GPS_CTRL: 0 };
const ESTIMATOR_START_S = 2;
/** As measured on the real firmware. */
const VISION_LOSS_S = 4.6;
const SINKING_MPS = 0.7;

export class Px4 extends Imitation {
  mode: number = PX4_MODE.hold;
  protected readonly autopilot = AUTOPILOT.px4;
  protected readonly periodsS = new Map<MessageName, number>([
    ["HEARTBEAT", 1],
    ["SYS_STATUS", 1],
    ["ATTITUDE", 0],
    ["LOCAL_POSITION_NED", 0],
  ]);
  private gimbalOwner?: number;

  private get parameters(): Record<string, number> {
    return { ...FLOATS, ...INTEGERS, ...PAYLOAD, ...(this.tracked && TRACKED), ...this.parts.parameters };
  }

  protected get hasPosition(): boolean {
    return this.timeS > (this.tracked ? this.visionSinceS : 0) + ESTIMATOR_START_S;
  }

  takeOver(): void {
    this.enter(PX4_MODE.position);
  }

  protected execute(command: CommandLong, timeS: number): number {
    const { param1, param2, param3 } = command;
    if (command.command === COMMAND.setMode) return this.enter((param3 << 24) | (param2 << 16));
    if (command.command === COMMAND.gimbalConfigure) this.gimbalOwner = param1;
    if (command.command !== COMMAND.arm || param1 !== 1) return this.executeCommon(command, timeS);
    if (this.hasPosition && (this.mode !== PX4_MODE.offboard || this.timeS - this.setpointS < 1)) return this.arm();
    this.warn("Arming denied: Resolve system health failures");
    return RESULT.tryLater;
  }

  protected read({ name, fields, system }: Frame, timeS: number): void {
    const { guidance } = this;
    if (name === "VISION_POSITION_ESTIMATE") this.fuse(fields, timeS);
    else if (name === "PARAM_REQUEST_READ") this.sendParameter(fields.param_id);
    else if (name === "SET_GPS_GLOBAL_ORIGIN" && this.tracked) guidance.frame.originM[2] += fields.altitude / 1000;
    else if (name === "GIMBAL_MANAGER_SET_ATTITUDE" && system === this.gimbalOwner) {
      guidance.gimbalPitchDeg = pitchOfQuaternion(fields.q);
    } else if (name === "SET_POSITION_TARGET_LOCAL_NED") {
      this.setpointS = timeS;
      if (this.armed && this.mode === PX4_MODE.offboard) guidance.follow(fields, timeS);
    }
  }

  protected checkFailsafes(): void {
    const { timeS, mode, parameters } = this;
    if (mode === PX4_MODE.offboard && timeS - this.setpointS > parameters.COM_OF_LOSS_T!) {
      this.failsafe({ 4: PX4_MODE.land, 5: PX4_MODE.hold }[parameters.COM_OBL_RC_ACT!] ?? PX4_MODE.position);
    }
    const needsPosition = mode !== PX4_MODE.land && mode !== PX4_MODE.altitude;
    if (this.tracked && needsPosition && timeS - this.visionS > VISION_LOSS_S) this.failsafe(PX4_MODE.altitude);
  }

  protected override disarm(): void {
    super.disarm();
    if (this.mode === PX4_MODE.land) this.mode = PX4_MODE.offboard;
  }

  private enter(mode: number): number {
    this.mode = mode;
    if (mode === PX4_MODE.land) this.guidance.land();
    else if (mode !== PX4_MODE.offboard) this.guidance.hold();
    return RESULT.accepted;
  }

  /** With no radio control, a mode that expects sticks sinks. */
  private failsafe(mode: number): void {
    this.enter(mode);
    this.status = SYSTEM_STATUS.critical;
    if (mode === PX4_MODE.position || mode === PX4_MODE.altitude) this.guidance.move([0, 0, -SINKING_MPS], 0);
  }

  private sendParameter(name: string): void {
    if (!Object.hasOwn(this.parameters, name)) return;
    const value = this.parameters[name]!;
    const [param_type, param_value] =
      name in FLOATS ? [PARAM_TYPE.float, value] : [PARAM_TYPE.int32, floatOfIntegerBits(value)];
    this.send("PARAM_VALUE", { param_id: name, param_type, param_value });
  }
}
