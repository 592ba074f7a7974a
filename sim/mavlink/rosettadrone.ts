// From the app's source code alone: neither it nor a DJI aircraft has been run beside this.
import { clamp, RAD_PER_DEG } from "../../core/math/frames.ts";
import type { Frame } from "../../core/protocol/mavlink/codec.ts";
import {
  ARDUCOPTER_MODE,
  AUTOPILOT,
  COMMAND,
  DJI_TAKEOFF_M,
  GPS_FIX,
  IGNORE,
  RESULT,
  ROSETTA_GIMBAL,
} from "../../core/protocol/mavlink/constants.ts";
import { DIALECT, type Fields, type MessageName } from "../../core/protocol/mavlink/dialect.ts";
import { type CommandLong, Imitation, type SatelliteReport } from "./imitation.ts";

const VELOCITY_VALID_S = 0.2;
const STICKS_BLOCK_S = 5;
/** DJI reports velocity in steps of this many centimetres a second. */
const VELOCITY_STEP = 10;
/** The app waits 0.1 s and then for the camera. An estimate. */
const PHOTO_ANSWER_S = 0.3;

export class RosettaDrone extends Imitation {
  mode: number = ARDUCOPTER_MODE.loiter;
  protected readonly autopilot = AUTOPILOT.ardupilot;
  protected readonly hasPosition = true;
  protected readonly periodsS = new Map<MessageName, number>([
    ["HEARTBEAT", 1],
    ["SYS_STATUS", 1],
    ["GPS_RAW_INT", 0.3],
    ["ATTITUDE", 0.1],
    ["GLOBAL_POSITION_INT", 0.2],
  ]);
  protected readonly setUp = { DJI_FAILSAFE: 0, DJI_SMART_RTH: 0, DJI_SERIOUS_BAT: 10 };
  private blockedUntilS = 0;
  private turn = { fromDeg: 0, toDeg: 0, startS: 0 };
  private photoAnswersS: number[] = [];

  protected override get stampMs(): number {
    return 0;
  }

  /** The heartbeat goes on showing the mode that was last asked for. */
  takeOver(): void {
    this.blockedUntilS = this.timeS + STICKS_BLOCK_S;
    this.guidance.move([0, 0, 0], 0);
  }

  override tick(): void {
    const { timeS, guidance } = this;
    const { fromDeg, toDeg, startS } = this.turn;
    guidance.gimbalPitchDeg = fromDeg + (toDeg - fromDeg) * clamp((timeS - startS) / ROSETTA_GIMBAL.turnS, 0, 1);
    while (timeS >= (this.photoAnswersS[0] ?? Infinity)) {
      this.photoAnswersS.shift();
      this.send("COMMAND_ACK", { command: COMMAND.digicamControl, result: RESULT.accepted });
    }
    super.tick();
  }

  protected execute({ command, param1, param2 }: CommandLong, timeS: number): number | undefined {
    const { guidance } = this;
    if (command === COMMAND.arm && param1 === 1) return this.arm();
    if (command === COMMAND.digicamControl) {
      // A camera that fails gets no answer, and each copy of the command is another photo.
      if (this.parts.cameras.fire(0, timeS) === RESULT.accepted) this.photoAnswersS.push(timeS + PHOTO_ANSWER_S);
      return undefined;
    }
    if (command === COMMAND.setMode) {
      this.mode = param2;
      if (param2 === ARDUCOPTER_MODE.land) guidance.land();
    } else if (command === COMMAND.takeOff) {
      if (guidance.activity === "idle") guidance.climb(DJI_TAKEOFF_M);
    } else if (command === COMMAND.setServo && param1 === ROSETTA_GIMBAL.servo) {
      const toDeg = (param2 - ROSETTA_GIMBAL.centreUs) / ROSETTA_GIMBAL.usPerDeg;
      this.turn = { fromDeg: guidance.gimbalPitchDeg, toDeg, startS: timeS };
    } else if (command !== COMMAND.setMessageInterval && command !== COMMAND.requestMessage) return undefined;
    return RESULT.accepted;
  }

  protected read({ name, fields }: Frame, timeS: number): void {
    if (name !== "SET_POSITION_TARGET_LOCAL_NED" || timeS < this.blockedUntilS) return;
    this.send("COMMAND_ACK", { command: DIALECT[name][0], result: RESULT.inProgress });
    if ((fields.type_mask & IGNORE.position) === 0) return;
    this.setpointS = timeS;
    // Each setpoint cancels a landing that the aircraft began by itself.
    if (this.guidance.activity === "landing" && this.mode !== ARDUCOPTER_MODE.land) this.guidance.hold();
    // `vz` goes to DJI unchanged, where positive climbs. The parameter imitates a build that corrects this.
    const downMps = this.parts.parameters?.POSITIVE_VZ_DOWN ? fields.vz : -fields.vz;
    this.guidance.move(
      this.guidance.frame.vectorOfNed([fields.vx, fields.vy, downMps]),
      -fields.yaw_rate / RAD_PER_DEG,
    );
  }

  protected checkFailsafes(): void {
    const expired = this.timeS - this.setpointS > VELOCITY_VALID_S + 0.01;
    if (expired && this.guidance.activity === "moving") this.guidance.move([0, 0, 0], 0);
    // The heartbeat does not show this landing.
    if ((this.guidance.state.batteryPct ?? Infinity) <= this.parameter("DJI_SERIOUS_BAT")!) this.guidance.land();
  }

  protected override stream(name: MessageName): void {
    if (name === "ATTITUDE") this.send(name, this.guidance.frame.nedOfAttitude(this.guidance.state));
    else super.stream(name);
  }

  /** It knows only how strong the signal is, so RTK reads as a plain fix of no stated accuracy. */
  protected override satellites(): SatelliteReport {
    return { fix_type: Math.min(super.satellites().fix_type, GPS_FIX.threeD), h_acc: 0, v_acc: 0 };
  }

  protected override globalPosition(): Fields<"GLOBAL_POSITION_INT"> {
    const exact = super.globalPosition();
    const coarse = (speed: number) => VELOCITY_STEP * Math.round(speed / VELOCITY_STEP);
    return { ...exact, vx: coarse(exact.vx), vy: coarse(exact.vy), vz: coarse(exact.vz) };
  }
}
