// The cameras as MAVLink sees them: the first on the autopilot's trigger, and each further one a component of its own.
import type { Frame } from "../../core/protocol/mavlink/codec.ts";
import { AUTOPILOT, COMMAND, FIRST_CAMERA_COMPONENT, RESULT } from "../../core/protocol/mavlink/constants.ts";
import type { Fields, MessageName } from "../../core/protocol/mavlink/dialect.ts";
import type { PhotoRequest } from "../../core/schema/messages.ts";
import { activeFaults } from "../../core/schema/scenario/faults.ts";
import type { Scenario } from "../../core/schema/scenario/scenario.ts";
import type { Exposure } from "../rig.ts";

const CAMERA_TYPE = 30;

export type Send = <Name extends MessageName>(name: Name, fields: Partial<Fields<Name>>, component?: number) => void;

export class Cameras {
  private requests: PhotoRequest[] = [];
  private readonly lastNumber = new Map<string, number>();
  private count = 0;

  constructor(
    private readonly scenario: Scenario,
    private readonly send: Send,
  ) {}

  sendHeartbeats(): void {
    const fields = { type: CAMERA_TYPE, autopilot: AUTOPILOT.none, mavlink_version: 3 };
    for (let index = 1; index < this.scenario.cameras.length; index++) {
      this.send("HEARTBEAT", fields, FIRST_CAMERA_COMPONENT + index);
    }
  }

  /** Fires the camera at a place in the scenario's list, and returns MAVLink's result. */
  fire(index: number, timeS: number): number {
    const { name } = this.scenario.cameras[index]!;
    const dead = activeFaults(this.scenario.faults ?? [], "dead-camera", timeS);
    if (dead.some(({ camera = name }) => camera === name)) return RESULT.failed;
    this.requests.push({ id: this.count++, camera: name, triggerS: timeS });
    return RESULT.accepted;
  }

  /** Answers a command to one of the components. One that is sent again, with its number, takes no second photo. */
  receive({ name, fields, system, component }: Frame, timeS: number): void {
    if (name !== "COMMAND_LONG") return;
    const index = fields.target_component - FIRST_CAMERA_COMPONENT;
    if (index < 1 || index >= this.scenario.cameras.length) return;
    let result: number = RESULT.unsupported;
    if (fields.command === COMMAND.imageCapture) {
      const channel = [system, component, index].join();
      result = this.lastNumber.get(channel) === fields.param4 ? RESULT.accepted : this.fire(index, timeS);
      if (result === RESULT.accepted) this.lastNumber.set(channel, fields.param4);
    }
    const answer = { command: fields.command, result, target_system: system, target_component: component };
    this.send("COMMAND_ACK", answer, fields.target_component);
  }

  /** The requests since the last call. */
  take(): PhotoRequest[] {
    const { requests } = this;
    this.requests = [];
    return requests;
  }

  report({ real: { id, camera } }: Exposure): void {
    const index = this.scenario.cameras.findIndex(({ name }) => name === camera);
    if (index > 0)
      this.send("CAMERA_IMAGE_CAPTURED", { image_index: id, capture_result: 1 }, FIRST_CAMERA_COMPONENT + index);
  }
}
