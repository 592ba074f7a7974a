// PX4's simulator interface: sensors and outputs as MAVLink's HIL messages.
import { Subject, Subscription } from "rxjs";
import type { Frame } from "../../core/protocol/mavlink/codec.ts";
import { BASE_MODE, COMMAND, GPS_FIX, gpsFixOf } from "../../core/protocol/mavlink/constants.ts";
import { DIALECT } from "../../core/protocol/mavlink/dialect.ts";
import type { Link } from "../../core/protocol/mavlink/link.ts";
import { TICK_S } from "../../core/schema/messages.ts";
import type { Motion } from "../physics/motion.ts";
import type { PositionSensor } from "../sensors/position-sensor.ts";
import type { Send } from "./cameras.ts";
import { answered, type Firmware } from "./firmware.ts";
import type { HilSensors } from "./hil-sensors.ts";

/** PX4 expects its inertial sensors at 250 Hz. */
const STEP_S = 0.004;
const STEPS_PER_TICK = TICK_S / STEP_S;
const STEPS_PER_COMPASS = 5;
const LOCKSTEP_FLAG = 1;

interface Px4Parts {
  link: Link;
  payloadLink: Link;
  senderOn(link: Link): Send;
  sensors: HilSensors;
  receiver?: PositionSensor;
  onTrigger(): void;
}

export class Px4Firmware implements Firmware {
  readonly stepS = STEP_S;
  armed = false;
  outputs: number[] = Array(16).fill(0);
  aheadS = 0;
  private readonly listening = new Subscription();
  private readonly answers = new Subject<void>();
  private timeS = 0;
  private steps = 0;
  private system = 1;
  private lockstep = false;

  constructor(private readonly parts: Px4Parts) {
    for (const link of new Set([parts.link, parts.payloadLink])) {
      this.listening.add(link.batches.subscribe((frames) => frames.forEach((frame) => void this.receive(frame))));
    }
  }

  async sense(timeS: number, motion: Motion): Promise<void> {
    const { link, senderOn, sensors, receiver } = this.parts;
    const [send, time_usec] = [senderOn(link), 1e6 * timeS];
    this.timeS = timeS;
    this.steps++;
    if (Number.isInteger(timeS) && !this.armed) this.askForTrigger();
    const fix = this.steps % STEPS_PER_TICK === 0 && receiver?.measure(timeS, motion.positionM, TICK_S);
    if (fix) {
      const { state, sigmaM } = receiver!.quality;
      const satellites = sensors.satellites(fix.positionM, motion.velocityMps, Math.max(0.03, 1.5 * sigmaM[0]));
      // The firmware has no model of vision or SLAM here, so that reaches it as a plain fix.
      send("HIL_GPS", { time_usec, fix_type: Math.max(GPS_FIX.threeD, gpsFixOf(state)), ...satellites });
    }
    send("HIL_SENSOR", { time_usec, ...sensors.inertial(motion, this.steps % STEPS_PER_COMPASS === 0) });
    // Firmware that does not answer is fed freely until it does again.
    if (this.lockstep && !(await answered(this.answers))) this.lockstep = false;
  }

  close(): void {
    this.listening.unsubscribe();
  }

  /** A ground station's link carries the trigger only when asked to. */
  private askForTrigger(): void {
    const { senderOn, payloadLink } = this.parts;
    const request = { command: COMMAND.setMessageInterval, param1: DIALECT.CAMERA_TRIGGER[0], param2: 1e6 * STEP_S };
    senderOn(payloadLink)("COMMAND_LONG", { ...request, target_system: this.system, target_component: 1 });
  }

  private receive({ name, fields, system }: Frame): void {
    if (name === "CAMERA_TRIGGER") this.parts.onTrigger();
    if (name !== "HIL_ACTUATOR_CONTROLS") return;
    [this.armed, this.outputs, this.system] = [(fields.mode & BASE_MODE.armed) !== 0, fields.controls, system];
    this.lockstep = (fields.flags & LOCKSTEP_FLAG) !== 0;
    this.aheadS = this.lockstep ? 0 : fields.time_usec / 1e6 - this.timeS;
    this.answers.next();
  }
}
