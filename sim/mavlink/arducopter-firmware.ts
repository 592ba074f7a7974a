// ArduPilot's JSON simulator interface: it sends its servo pulses over UDP, and waits for the body's state in answer.
// It makes its own compass, barometer and satellites from that state.
import type { RemoteInfo, Socket } from "node:dgram";
import { Subject } from "rxjs";
import { attitudeOf, clamp } from "../../core/math/frames.ts";
import type { NedFrame } from "../../core/protocol/mavlink/ned.ts";
import type { Motion } from "../physics/motion.ts";
import { answered, type Firmware } from "./firmware.ts";
import type { HilSensors } from "./hil-sensors.ts";

/** It arms only with gyros 1.8 times as fast as its loop, so this serves a `SCHED_LOOP_RATE` of 250. */
const STEP_S = 0.002;
/** It rounds each step down to a whole microsecond, and would lose one whenever a step came out a hair short. */
const STEP_STRETCH = 1 + 1e-7;
/** Of a packet of 16 or of 32 pulses: its first two bytes, and where its number and its pulses are. */
const PACKET = { magics: [18_458, 29_569], numberAt: 4, pulsesAt: 8, leastBytes: 40 };
const PULSE_US = { least: 1000, span: 1000 };
const MOTORS = 4;
/** The sixth output fires the trigger. By default it rests at 1100 µs, and goes to 1300 for a photo. */
const TRIGGER = { output: 5, overUs: 1200 };

interface ArduCopterParts {
  socket: Socket;
  /** Its origin is where the firmware's `--home` is. */
  frame: NedFrame;
  sensors: HilSensors;
  onTrigger(): void;
}

export class ArduCopterFirmware implements Firmware {
  readonly stepS = STEP_S;
  readonly aheadS = 0;
  armed = false;
  outputs: number[] = Array(MOTORS + 1).fill(0);
  private readonly answers = new Subject<void>();
  private waiting?: RemoteInfo;
  private packetNumber?: number;
  private triggered = false;

  constructor(private readonly parts: ArduCopterParts) {
    parts.socket.on("message", this.receive);
  }

  async sense(timeS: number, motion: Motion): Promise<void> {
    const { waiting } = this;
    this.waiting = undefined;
    if (waiting) this.parts.socket.send(`\n${this.stateOf(timeS, motion)}\n`, waiting.port, waiting.address);
    await answered(this.answers);
  }

  close(): void {
    this.parts.socket.off("message", this.receive);
  }

  private stateOf(timeS: number, motion: Motion): string {
    const { frame, sensors } = this.parts;
    const { xgyro, ygyro, zgyro, xacc, yacc, zacc } = sensors.inertial(motion, false);
    const { roll, pitch, yaw } = frame.nedOfAttitude(attitudeOf(motion.axes));
    return JSON.stringify({
      timestamp: timeS * STEP_STRETCH,
      imu: { gyro: [xgyro, ygyro, zgyro], accel_body: [xacc, yacc, zacc] },
      position: frame.nedOfPoint(motion.positionM),
      attitude: [roll, pitch, yaw],
      velocity: frame.nedOfVector(motion.velocityMps),
      // The twin sets the pace.
      no_time_sync: 1,
    });
  }

  private readonly receive = (packet: Buffer, sender: RemoteInfo): void => {
    if (packet.length < PACKET.leastBytes || !PACKET.magics.includes(packet.readUInt16LE(0))) return;
    // It repeats a packet after a second's wait. A second answer would put it a step behind for good.
    const number = packet.readUInt32LE(PACKET.numberAt);
    if (number === this.packetNumber) return;
    [this.packetNumber, this.waiting] = [number, sender];
    const pulseUs = (output: number) => packet.readUInt16LE(PACKET.pulsesAt + 2 * output);
    const share = (output: number) => clamp((pulseUs(output) - PULSE_US.least) / PULSE_US.span, 0, 1);
    const motors = Array.from({ length: MOTORS }, (_, motor) => share(motor));
    // An output that is not in use has no pulse.
    this.outputs = [...motors, pulseUs(MOTORS) === 0 ? 0 : 2 * share(MOTORS) - 1];
    this.armed = motors.some((thrust) => thrust > 0);
    const triggered = pulseUs(TRIGGER.output) > TRIGGER.overUs;
    if (triggered && !this.triggered) this.parts.onTrigger();
    this.triggered = triggered;
    this.answers.next();
  };
}
