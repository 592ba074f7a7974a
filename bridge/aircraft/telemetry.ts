// The latest of all that the autopilot reports. Each `timeS` is when it was measured, on the vehicle's clock.
import { scale, type Vec3 } from "../../core/math/frames.ts";
import type { Frame } from "../../core/protocol/mavlink/codec.ts";
import { AUTOPILOT, BASE_MODE, integerOfFloatBits, PARAM_TYPE } from "../../core/protocol/mavlink/constants.ts";
import type { Fields } from "../../core/protocol/mavlink/dialect.ts";
import { type NedAttitude, pitchOfQuaternion } from "../../core/protocol/mavlink/ned.ts";
import type { GeoPoint } from "../../core/schema/scenario/source.ts";
import type { Clock } from "./clock.ts";

/** SYS_STATUS's bit for the autopilot's own checks before arming. */
const PREARM_CHECK = 1 << 28;
const TEXT_CHUNK = 50;
const WARNING = 4;
/** The charge comes at least once a second. */
const CHARGE_VALID_S = 5;
const POSITION_STEPS_KEPT = 9;

const allFinite = (fields: object): boolean => Object.values(fields).every(Number.isFinite);

export class Telemetry {
  heartbeat?: {
    timeS: number;
    autopilot: number;
    type: number;
    armed: boolean;
    simulated: boolean;
    mode: number;
    status: number;
  };
  attitude?: NedAttitude & { timeS: number; yawRadPerS: number };
  local?: { timeS: number; nedM: Vec3; nedMps: Vec3 };
  /** `point` is undefined while the aircraft does not know where on Earth it is. */
  global?: { timeS: number; point?: GeoPoint; heightM: number; nedMps: Vec3 };
  gimbal?: { timeS: number; pitchDeg: number };
  gpsFix?: number;
  /** Level and vertical, where the receiver says. */
  gpsAccuracyM?: [number, number] | undefined;
  passesOwnChecks?: boolean;
  version?: string;
  /** ArduCopter has said that its estimator takes the tracker's fixes. */
  usesExternalPosition = false;
  /** The last warning or error that the autopilot wrote. */
  warning?: { timeS: number; text: string };
  /** Null stands for a parameter that this firmware does not have. */
  readonly parameters = new Map<string, number | null>();
  rallyPoints?: number;
  onWarning: (text: string) => void = () => {};
  private text = "";
  private charge?: { timeS: number; pct: number };
  private positionStepsS: number[] = [];

  constructor(private readonly clock: Clock) {}

  /** Undefined if the autopilot does not know it, or has stopped saying. */
  get batteryPct(): number | undefined {
    const { charge, clock } = this;
    return charge && clock.nowS - charge.timeS < CHARGE_VALID_S ? charge.pct : undefined;
  }

  /** The median time between the last few local positions, which a lost message or two leave as it is. */
  get positionPeriodS(): number | undefined {
    const { positionStepsS: stepsS } = this;
    return stepsS.toSorted((a, b) => a - b)[Math.floor((stepsS.length - 1) / 2)];
  }

  /** Takes a frame from the autopilot itself. */
  read({ name, fields }: Frame): void {
    const { clock } = this;
    if (name === "HEARTBEAT") {
      const { autopilot, type, custom_mode: mode, system_status: status } = fields;
      const armed = (fields.base_mode & BASE_MODE.armed) !== 0;
      // One heartbeat of a real aircraft settles it, since a simulator may share the link.
      const simulated = (fields.base_mode & BASE_MODE.hil) !== 0 && this.heartbeat?.simulated !== false;
      this.heartbeat = { timeS: clock.nowS, autopilot, type, armed, simulated, mode, status };
    } else if (name === "ATTITUDE" && allFinite(fields)) {
      const { roll, pitch, yaw, yawspeed: yawRadPerS } = fields;
      this.keepNewer("attitude", { timeS: clock.timeOf(fields.time_boot_ms), roll, pitch, yaw, yawRadPerS });
    } else if (name === "LOCAL_POSITION_NED" && allFinite(fields)) {
      const { x, y, z, vx, vy, vz } = fields;
      const timeS = clock.timeOf(fields.time_boot_ms);
      if (this.local)
        this.positionStepsS = [...this.positionStepsS, timeS - this.local.timeS].slice(-POSITION_STEPS_KEPT);
      this.keepNewer("local", { timeS, nedM: [x, y, z], nedMps: [vx, vy, vz] });
    } else if (name === "GLOBAL_POSITION_INT") this.readGlobal(fields);
    else if (name === "SYSTEM_TIME") clock.timeOf(fields.time_boot_ms);
    else if (name === "GPS_RAW_INT") this.readSatellites(fields);
    else if (name === "SYS_STATUS") this.readStatus(fields);
    else if (name === "PARAM_VALUE") this.readParameter(fields);
    else if (name === "STATUSTEXT") this.readText(fields);
    else if (name === "AUTOPILOT_VERSION") {
      this.version = [24, 16, 8].map((shift) => (fields.flight_sw_version >>> shift) & 0xff).join(".");
    }
  }

  private readSatellites({ fix_type, h_acc, v_acc }: Fields<"GPS_RAW_INT">): void {
    this.gpsFix = fix_type;
    this.gpsAccuracyM = h_acc > 0 && v_acc > 0 ? [h_acc / 1000, v_acc / 1000] : undefined;
  }

  readGimbal({ q }: Fields<"GIMBAL_DEVICE_ATTITUDE_STATUS">): void {
    const pitchDeg = pitchOfQuaternion(q);
    if (Number.isFinite(pitchDeg)) this.gimbal = { timeS: this.clock.nowS, pitchDeg };
  }

  /** UDP may deliver out of order. */
  private keepNewer<Key extends "attitude" | "local" | "global">(
    key: Key,
    sample: this[Key] & { timeS: number },
  ): void {
    if (sample.timeS >= (this[key]?.timeS ?? -Infinity) - 0.01) this[key] = sample;
  }

  private readGlobal({ time_boot_ms, lat, lon, alt, relative_alt, vx, vy, vz }: Fields<"GLOBAL_POSITION_INT">): void {
    const known = (lat !== 0 || lon !== 0) && Math.abs(lat) <= 90e7 && Math.abs(lon) <= 180e7;
    this.keepNewer("global", {
      timeS: this.clock.timeOf(time_boot_ms),
      point: known ? { latDeg: lat / 1e7, lonDeg: lon / 1e7, altitudeAmslM: alt / 1000 } : undefined,
      heightM: relative_alt / 1000,
      nedMps: scale([vx, vy, vz], 0.01),
    });
  }

  private readStatus(status: Fields<"SYS_STATUS">): void {
    // -1 means unknown, not empty. RosettaDrone says 100 % at no voltage until it has heard from the battery.
    const { battery_remaining: pct, voltage_battery: voltageMv } = status;
    this.charge = pct >= 0 && pct <= 100 && voltageMv !== 0 ? { timeS: this.clock.nowS, pct } : undefined;
    const checked = (status.onboard_control_sensors_enabled & PREARM_CHECK) !== 0;
    this.passesOwnChecks = checked ? (status.onboard_control_sensors_health & PREARM_CHECK) !== 0 : undefined;
  }

  private readParameter({ param_id, param_value, param_type }: Fields<"PARAM_VALUE">): void {
    const asBits = this.heartbeat?.autopilot === AUTOPILOT.px4 && param_type !== PARAM_TYPE.float;
    this.parameters.set(param_id, asBits ? integerOfFloatBits(param_value) : param_value);
  }

  /** A long text comes in chunks, of which all but the last are full. */
  private readText({ text, severity, id, chunk_seq }: Fields<"STATUSTEXT">): void {
    this.text = chunk_seq > 0 ? (this.text + text).slice(0, 10 * TEXT_CHUNK) : text;
    if (id !== 0 && text.length === TEXT_CHUNK) return;
    const whole = this.text.trim();
    this.usesExternalPosition ||= whole.includes("is using external nav");
    if (severity > WARNING) return;
    if (whole !== this.warning?.text) this.onWarning(whole);
    this.warning = { timeS: this.clock.nowS, text: whole };
  }
}
