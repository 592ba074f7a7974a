// The base of the imitated autopilots. Each keeps the habits and traps of the real one, so that a rehearsal meets them.

import { addScaled, RAD_PER_DEG, scale, subtract } from "../../core/math/frames.ts";
import type { Frame } from "../../core/protocol/mavlink/codec.ts";
import {
  BASE_MODE,
  COMMAND,
  GPS_FIX,
  gpsFixOf,
  PARAM_TYPE,
  QUADROTOR,
  RALLY_LIST,
  RESULT,
  SYSTEM_STATUS,
} from "../../core/protocol/mavlink/constants.ts";
import { DIALECT, type Fields, type MessageName } from "../../core/protocol/mavlink/dialect.ts";
import { quaternionOfPitch } from "../../core/protocol/mavlink/ned.ts";
import type { GeoFrame } from "../../core/scene/geo/geo-frame.ts";
import { TICK_S } from "../../core/schema/messages.ts";
import { fliesBy } from "../../core/schema/scenario/positioning.ts";
import type { Cameras, Send } from "./cameras.ts";
import type { Guidance } from "./guidance.ts";

export type CommandLong = Fields<"COMMAND_LONG">;
export type SatelliteReport = Pick<Fields<"GPS_RAW_INT">, "fix_type" | "h_acc" | "v_acc">;

interface ImitationParts {
  guidance: Guidance;
  cameras: Cameras;
  geo: GeoFrame;
  /** Whether the crew has set the autopilot up to take the tracker's position, as it does before such a sortie. */
  isTracked(): boolean;
  send: Send;
  /** Replace those of an aircraft that is set up as the docs say. Null takes one away, as in another release. */
  parameters?: Record<string, number | null>;
  rallyPoints?: number;
}

const DISARM_IDLE_S = 10;
const DISARM_LANDED_S = 1;
const VISION_SIGMA_M = 0.02;
/** A fix as unsure as this keeps a real estimator going, and hardly moves it. */
const IGNORED_SIGMA_M = 0.9;
const BATTERY_MV = 15_200;

export abstract class Imitation {
  armed = false;
  abstract mode: number;
  protected abstract readonly autopilot: number;
  /** The period of each message that is streamed. */
  protected abstract readonly periodsS: Map<MessageName, number>;
  protected status: number = SYSTEM_STATUS.standby;
  protected readonly guidance: Guidance;
  protected readonly send: Send;
  /** When each last came. */
  protected setpointS = -Infinity;
  protected visionS = -Infinity;
  protected visionSinceS = Infinity;
  private disarmS = Infinity;
  private readonly sentS = new Map<MessageName, number>();

  constructor(protected readonly parts: ImitationParts) {
    [this.guidance, this.send] = [parts.guidance, parts.send];
  }

  protected get hasVision(): boolean {
    return fliesBy(this.guidance.twin.mission.scenario.positioning, "onboard");
  }

  protected get tracked(): boolean {
    return this.parts.isTracked();
  }

  protected get timeS(): number {
    return this.guidance.twin.timeS;
  }

  /** Since the last fix of the tracker, or else of its own receiver. */
  protected get blindS(): number {
    return this.tracked ? this.timeS - this.visionS : this.guidance.state.fixAgeS;
  }

  protected get stampMs(): number {
    return 1000 * this.timeS;
  }

  protected abstract get hasPosition(): boolean;

  /** Those of an aircraft that is set up as the docs say. */
  protected abstract get setUp(): Record<string, number>;

  /** The share of its rate at which each stream but the heartbeat is sent. */
  protected get streamShare(): number {
    return 1;
  }

  /** Whether it knows where on Earth it is. */
  protected get isPlaced(): boolean {
    return !this.tracked;
  }

  /** What a person at the sticks does. */
  abstract takeOver(): void;

  /** Returns MAVLink's result, or undefined for a command that gets no answer. */
  protected abstract execute(command: CommandLong, timeS: number): number | undefined;

  protected abstract read(frame: Frame, timeS: number): void;

  /** The autopilot's own failsafes. */
  protected abstract checkFailsafes(): void;

  receive(frame: Frame, timeS: number): void {
    const { name, fields } = frame;
    if (name === "PARAM_REQUEST_READ") this.sendParameter(fields.param_id);
    else if (name === "MISSION_REQUEST_LIST" && fields.mission_type === RALLY_LIST) {
      this.send("MISSION_COUNT", {
        target_system: frame.system,
        count: this.parts.rallyPoints,
        mission_type: RALLY_LIST,
      });
    } else if (name !== "COMMAND_LONG") this.read(frame, timeS);
    else if (fields.target_component <= 1) {
      const result = this.execute(fields, timeS);
      if (result !== undefined)
        this.send("COMMAND_ACK", { command: fields.command, result, target_system: frame.system });
    }
  }

  /** Call after each tick of the twin. */
  tick(): void {
    if (this.guidance.activity !== "idle") this.disarmS = this.timeS + DISARM_LANDED_S;
    if (this.armed && this.timeS > this.disarmS) this.disarm();
    if (this.armed) this.checkFailsafes();
    const { streamShare } = this;
    for (const [name, askedS] of this.periodsS) {
      const periodS = name === "HEARTBEAT" ? askedS : askedS / streamShare;
      if (this.timeS - (this.sentS.get(name) ?? -Infinity) < periodS - TICK_S / 2) continue;
      this.sentS.set(name, this.timeS);
      this.stream(name);
    }
  }

  protected parameter(name: string): number | undefined {
    const source = [this.parts.parameters ?? {}, this.setUp].find((values) => Object.hasOwn(values, name));
    return source?.[name] ?? undefined;
  }

  protected encodeParameter(_name: string, value: number): Partial<Fields<"PARAM_VALUE">> {
    return { param_type: PARAM_TYPE.float, param_value: value };
  }

  /** A parameter that it lacks gets no answer. */
  private sendParameter(name: string): void {
    const value = this.parameter(name);
    if (value !== undefined) this.send("PARAM_VALUE", { param_id: name, ...this.encodeParameter(name, value) });
  }

  protected arm(): number {
    if (!this.armed) this.disarmS = this.timeS + DISARM_IDLE_S;
    [this.armed, this.status] = [true, SYSTEM_STATUS.active];
    return RESULT.accepted;
  }

  protected disarm(): void {
    [this.armed, this.status] = [false, SYSTEM_STATUS.standby];
  }

  protected warn(text: string): void {
    this.send("STATUSTEXT", { severity: 2, text });
  }

  /** The commands that PX4 and ArduCopter answer alike. */
  protected executeCommon({ command, param1, param2 }: CommandLong, timeS: number): number {
    if (command === COMMAND.digicamControl) return this.parts.cameras.fire(0, timeS);
    if (command === COMMAND.gimbalConfigure) return RESULT.accepted;
    const name = (Object.keys(DIALECT) as MessageName[]).find((known) => DIALECT[known][0] === param1);
    if (command !== COMMAND.setMessageInterval || !name) return RESULT.unsupported;
    this.periodsS.set(name, param2 < 0 ? Infinity : param2 / 1e6);
    return RESULT.accepted;
  }

  /** The first fix after a gap on the ground sets the estimator's frame, as it does in the real ones. */
  protected fuse({ x, y, z, covariance }: Fields<"VISION_POSITION_ESTIMATE">, timeS: number): void {
    const { frame, state, twin } = this.guidance;
    if (!this.tracked) return;
    if (!this.armed && timeS - this.visionS > 1) {
      frame.originM = subtract(state.positionM, frame.vectorOfNed([x, y, z]));
      this.visionSinceS = timeS;
    }
    this.visionS = timeS;
    // NaN stands for a variance that is not known.
    const [levelM, verticalM] = [covariance[0]!, covariance[11]!].map((m2) =>
      Math.max(VISION_SIGMA_M, Math.sqrt(m2) || 0),
    );
    const positionM = addScaled(frame.pointOfNed([x, y, z]), state.velocityMps, twin.timeS - timeS);
    twin.receiveFix({
      timeS: twin.timeS,
      positionM,
      sigmaM: [levelM!, levelM!, verticalM!],
      coasting: levelM! >= IGNORED_SIGMA_M,
    });
  }

  protected stream(name: MessageName): void {
    const { state, frame, yawRateDegPerS } = this.guidance;
    const { send, stampMs: time_boot_ms } = this;
    if (name === "HEARTBEAT") {
      const base_mode = BASE_MODE.custom | BASE_MODE.hil | (this.armed ? BASE_MODE.armed : 0);
      const { autopilot, mode: custom_mode, status: system_status } = this;
      send(name, { type: QUADROTOR, autopilot, base_mode, custom_mode, system_status, mavlink_version: 3 });
    } else if (name === "ATTITUDE") {
      send(name, { time_boot_ms, ...frame.nedOfAttitude(state), yawspeed: -yawRateDegPerS * RAD_PER_DEG });
    } else if (name === "LOCAL_POSITION_NED" && this.hasPosition) {
      const [[x, y, z], [vx, vy, vz]] = [frame.nedOfPoint(state.positionM), frame.nedOfVector(state.velocityMps)];
      send(name, { time_boot_ms, x, y, z, vx, vy, vz });
    } else if (name === "GLOBAL_POSITION_INT") send(name, this.globalPosition());
    else if (name === "SYS_STATUS")
      send(name, { voltage_battery: BATTERY_MV, battery_remaining: state.batteryPct ?? -1 });
    else if (name === "GPS_RAW_INT") send(name, this.satellites());
    else if (name === "GIMBAL_DEVICE_ATTITUDE_STATUS" && state.gimbalPitchDeg !== null) {
      send(name, { time_boot_ms, q: quaternionOfPitch(state.gimbalPitchDeg) });
    }
  }

  protected satellites(): SatelliteReport {
    const { positioning, fixAgeS } = this.guidance.state;
    const { state: fix = "none", sigmaM = [0, 0] } = positioning ?? {};
    const fix_type = this.tracked || fixAgeS > 0.25 ? GPS_FIX.none : gpsFixOf(fix);
    return { fix_type, h_acc: 1000 * sigmaM[0], v_acc: 1000 * sigmaM[1] };
  }

  protected globalPosition(): Fields<"GLOBAL_POSITION_INT"> {
    const { state, frame, heightM } = this.guidance;
    const nowhere = { latDeg: 0, lonDeg: 0, altitudeAmslM: 0 };
    const { latDeg, lonDeg, altitudeAmslM } = this.isPlaced ? this.parts.geo.toGeo(state.positionM) : nowhere;
    const [vx, vy, vz] = scale(frame.nedOfVector(state.velocityMps), 100);
    const place = { lat: 1e7 * latDeg, lon: 1e7 * lonDeg, alt: 1000 * altitudeAmslM, relative_alt: 1000 * heightM };
    return { time_boot_ms: this.stampMs, ...place, vx, vy, vz, hdg: 65_535 };
  }
}
