import { type Address, encodeFrame, type Frame } from "../../core/protocol/mavlink/codec.ts";
import {
  AUTOPILOT,
  COMMAND,
  GROUND_STATION,
  RALLY_LIST,
  SYSTEM_STATUS,
} from "../../core/protocol/mavlink/constants.ts";
import { DIALECT, type Fields, type MessageName } from "../../core/protocol/mavlink/dialect.ts";
import type { Clock } from "./clock.ts";
import { type Command, Commands } from "./commands.ts";
import type { Profile } from "./profiles.ts";
import { Telemetry } from "./telemetry.ts";

/** ArduPilot's failsafe counts only heartbeats from this system. */
export const BRIDGE_ADDRESS: Address = { system: 255, component: 190 };
const HEARTBEAT_S = 1;
/** Only the autopilot's heartbeat shows a take-over or a failsafe, so one that is older than this is asked for. */
const MODE_FRESH_S = 0.2;
/** A reboot forgets the streams, and a person may change a parameter, so on the ground both are asked for anew. */
const REFRESH_S = 5;
/** An autopilot does not answer for a parameter that it lacks, so this many requests in vain show that it does. */
const ABSENT_AFTER = 8;
/** A gap of this length between attitudes is a lost message, and marks the link for `rememberedS`. */
const LOSS = { gapS: 0.17, rememberedS: 30 };
/** A silence of this length is an outage. In as long again, each message that comes once a second has come. */
const OUTAGE_S = 1.5;

/** The conversation with one aircraft: the first autopilot heard, and the cameras and gimbal of its system. */
export class Connection {
  readonly telemetry: Telemetry;
  readonly commands = new Commands((command, confirmation) => this.transmit(command, confirmation));
  autopilot?: Address;
  /** When each component of the aircraft last sent a heartbeat. */
  readonly heardS = new Map<number, number>();
  /** Is told the component that reports a photo. */
  onPhoto: (component: number) => void = () => {};
  /** Whether to ask how many rally points the autopilot holds. */
  readsRallyPoints = false;
  private readonly unanswered = new Map<string, number>();
  private sequence = 0;
  private heartbeatS = -Infinity;
  private modeAskedS = -Infinity;
  private refreshedS = -Infinity;
  private lostS = -Infinity;
  private backS = -Infinity;

  constructor(
    readonly profile: Profile,
    readonly clock: Clock,
    private readonly parameterNames: readonly string[],
    private readonly write: (bytes: Uint8Array) => void,
  ) {
    this.telemetry = new Telemetry(clock);
  }

  get armed(): boolean {
    return this.telemetry.heartbeat?.armed ?? false;
  }

  /** Since the autopilot's last attitude, which every profile sends at 10 Hz or more. */
  get silenceS(): number {
    return this.clock.nowS - (this.telemetry.attitude?.timeS ?? -Infinity);
  }

  /** In an outage and just after it, the mode and the charge may be those from before. */
  get isOutOfDate(): boolean {
    return this.silenceS > OUTAGE_S || this.clock.nowS - this.backS < OUTAGE_S;
  }

  get losesMessages(): boolean {
    return this.clock.nowS - this.lostS < LOSS.rememberedS;
  }

  receive(frame: Frame): void {
    const { name, fields, system, component } = frame;
    // Cameras and companions share the autopilot's system id, and some claim to be armed.
    const isAutopilot = name === "HEARTBEAT" && fields.autopilot !== AUTOPILOT.none && fields.type !== GROUND_STATION;
    if (isAutopilot) this.autopilot ??= { system, component };
    if (system !== this.autopilot?.system) return;
    const gapS = name === "ATTITUDE" && this.telemetry.attitude ? this.silenceS : 0;
    if (gapS > LOSS.gapS) this.lostS = this.clock.nowS;
    if (gapS > OUTAGE_S) this.backS = this.clock.nowS;
    if (component === this.autopilot.component) this.telemetry.read(frame);
    if (name === "HEARTBEAT") this.heardS.set(component, this.clock.nowS);
    else if (name === "GIMBAL_DEVICE_ATTITUDE_STATUS") this.telemetry.readGimbal(fields);
    else if (name === "CAMERA_TRIGGER" || name === "CAMERA_FEEDBACK") this.onPhoto(component);
    else if (name === "CAMERA_IMAGE_CAPTURED" && fields.capture_result === 1) this.onPhoto(component);
    else if (name === "MISSION_COUNT" && fields.mission_type === RALLY_LIST) this.countRallyPoints(fields.count);
    else if (name === "COMMAND_ACK" && [0, BRIDGE_ADDRESS.system].includes(fields.target_system)) {
      this.commands.acknowledge(fields.command, component, fields.result, this.clock.nowS);
    }
  }

  tick(): void {
    const { nowS } = this.clock;
    this.commands.tick(nowS);
    if (this.profile.heartbeatOnRequest) this.askForHeartbeat();
    if (nowS - this.heartbeatS < HEARTBEAT_S - 1e-6) return;
    this.heartbeatS = nowS;
    const status = { system_status: SYSTEM_STATUS.active, mavlink_version: 3 };
    this.send("HEARTBEAT", { type: GROUND_STATION, autopilot: AUTOPILOT.none, ...status });
    if (!this.autopilot) return;
    const refresh = nowS - this.refreshedS >= REFRESH_S && (!this.armed || this.silenceS > 1);
    if (refresh) this.askForStreams();
    if (!this.armed) this.askForSettings(refresh);
  }

  /** Addressed to the autopilot, unless the fields say otherwise. */
  send<Name extends MessageName>(name: Name, fields: Partial<Fields<Name>>): void {
    const target = { target_system: this.autopilot?.system, target_component: this.autopilot?.component };
    this.write(encodeFrame(name, { ...target, ...fields }, BRIDGE_ADDRESS, this.sequence++ & 0xff));
  }

  command(id: number, parameters: number[], options: Partial<Command> = {}): void {
    if (!this.autopilot) return;
    this.commands.send({ id, parameters, component: this.autopilot.component, ...options }, this.clock.nowS);
  }

  private askForHeartbeat(): void {
    const { nowS } = this.clock;
    const { heartbeat } = this.telemetry;
    if (!heartbeat || nowS - Math.max(heartbeat.timeS, this.modeAskedS) < MODE_FRESH_S - 0.01) return;
    this.modeAskedS = nowS;
    this.send("COMMAND_LONG", { command: COMMAND.requestMessage, param1: DIALECT.HEARTBEAT[0] });
  }

  private askForSettings(refresh: boolean): void {
    const { parameters, rallyPoints } = this.telemetry;
    // Silence counts only on a link that carries other parameters.
    const answers = this.silenceS < 1 && parameters.size > 0;
    for (const name of this.parameterNames.filter((name) => refresh || !parameters.has(name))) {
      const count = answers ? (this.unanswered.get(name) ?? 0) + 1 : 0;
      this.unanswered.set(name, count);
      if (count > ABSENT_AFTER && !parameters.has(name)) parameters.set(name, null);
      this.send("PARAM_REQUEST_READ", { param_id: name, param_index: -1 });
    }
    if (this.readsRallyPoints && (refresh || rallyPoints === undefined))
      this.send("MISSION_REQUEST_LIST", { mission_type: RALLY_LIST });
  }

  /** The acknowledgement ends the download, which PX4 would otherwise keep open against other ground stations. */
  private countRallyPoints(count: number): void {
    this.telemetry.rallyPoints = count;
    if (this.readsRallyPoints) this.send("MISSION_ACK", { mission_type: RALLY_LIST });
  }

  private askForStreams(): void {
    this.refreshedS = this.clock.nowS;
    if (this.commands.awaits(COMMAND.setMessageInterval)) return;
    for (const [name, rateHz] of Object.entries(this.profile.streams)) {
      this.command(COMMAND.setMessageInterval, [DIALECT[name as MessageName][0], 1e6 / rateHz]);
    }
    if (!this.telemetry.version) this.command(COMMAND.requestMessage, [DIALECT.AUTOPILOT_VERSION[0]], { tries: 1 });
  }

  private transmit({ id, component, parameters }: Command, confirmation: number): void {
    const [param1, param2, param3, param4, param5, param6, param7] = parameters;
    const numbered = { param1, param2, param3, param4, param5, param6, param7 };
    this.send("COMMAND_LONG", { command: id, target_component: component, confirmation, ...numbered });
  }
}
