import { type Address, encodeFrame, type Frame } from "../../core/protocol/mavlink/codec.ts";
import { AUTOPILOT, COMMAND, GROUND_STATION, SYSTEM_STATUS } from "../../core/protocol/mavlink/constants.ts";
import { DIALECT, type Fields, type MessageName } from "../../core/protocol/mavlink/dialect.ts";
import type { Clock } from "./clock.ts";
import { type Command, Commands } from "./commands.ts";
import type { Profile } from "./profiles.ts";
import { Telemetry } from "./telemetry.ts";

/** ArduPilot's failsafe counts only heartbeats from this system. */
export const BRIDGE_ADDRESS: Address = { system: 255, component: 190 };
const HEARTBEAT_S = 1;
/** A reboot forgets the streams, and a person may change a parameter, so on the ground both are asked for anew. */
const REFRESH_S = 5;

/** The conversation with one aircraft: the first autopilot heard, and the cameras and gimbal of its system. */
export class Connection {
  readonly telemetry: Telemetry;
  readonly commands = new Commands((command, confirmation) => this.transmit(command, confirmation));
  autopilot?: Address;
  /** When each component of the aircraft last sent a heartbeat. */
  readonly heardS = new Map<number, number>();
  /** Is told the component that reports a photo. */
  onPhoto: (component: number) => void = () => {};
  private sequence = 0;
  private heartbeatS = -Infinity;
  private refreshedS = -Infinity;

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

  receive(frame: Frame): void {
    const { name, fields, system, component } = frame;
    // Cameras and companions share the autopilot's system id, and some claim to be armed.
    const isAutopilot = name === "HEARTBEAT" && fields.autopilot !== AUTOPILOT.none && fields.type !== GROUND_STATION;
    if (isAutopilot) this.autopilot ??= { system, component };
    if (system !== this.autopilot?.system) return;
    if (component === this.autopilot.component) this.telemetry.read(frame);
    if (name === "HEARTBEAT") this.heardS.set(component, this.clock.nowS);
    else if (name === "GIMBAL_DEVICE_ATTITUDE_STATUS") this.telemetry.readGimbal(fields);
    else if (name === "CAMERA_TRIGGER" || name === "CAMERA_FEEDBACK") this.onPhoto(component);
    else if (name === "CAMERA_IMAGE_CAPTURED" && fields.capture_result === 1) this.onPhoto(component);
    else if (name === "COMMAND_ACK" && [0, BRIDGE_ADDRESS.system].includes(fields.target_system)) {
      this.commands.acknowledge(fields.command, component, fields.result, this.clock.nowS);
    }
  }

  tick(): void {
    const { nowS } = this.clock;
    this.commands.tick(nowS);
    if (nowS - this.heartbeatS < HEARTBEAT_S - 1e-6) return;
    this.heartbeatS = nowS;
    const status = { system_status: SYSTEM_STATUS.active, mavlink_version: 3 };
    this.send("HEARTBEAT", { type: GROUND_STATION, autopilot: AUTOPILOT.none, ...status });
    if (!this.autopilot) return;
    const refresh = nowS - this.refreshedS >= REFRESH_S && (!this.armed || this.silenceS > 1);
    if (refresh) this.askForStreams();
    for (const name of this.armed ? [] : this.parameterNames) {
      if (refresh || !this.telemetry.parameters.has(name))
        this.send("PARAM_REQUEST_READ", { param_id: name, param_index: -1 });
    }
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
