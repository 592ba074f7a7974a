// Real firmware flies the twin's aircraft: sensors go to it, and its motor and gimbal outputs come back.

import type { Socket } from "node:dgram";
import type { Subscription } from "rxjs";
import { add, distance, type Vec3 } from "../../core/math/frames.ts";
import { createRandom, deriveSeed } from "../../core/math/random.ts";
import { restingAt } from "../../core/protocol/bus/target.ts";
import { trim, trimVec } from "../../core/protocol/bus/wire.ts";
import { encodeFrame, type Frame } from "../../core/protocol/mavlink/codec.ts";
import { AUTOPILOT } from "../../core/protocol/mavlink/constants.ts";
import type { Link } from "../../core/protocol/mavlink/link.ts";
import { floorZOf } from "../../core/scene/floor.ts";
import type { Scene } from "../../core/scene/scene.ts";
import { type Message, TICK_S } from "../../core/schema/messages.ts";
import type { Mission } from "../../core/schema/mission.ts";
import { timeOfDayOf } from "../disturbance.ts";
import { Aircraft } from "../physics/aircraft.ts";
import { loadPhysics } from "../physics/body.ts";
import { SiteWind } from "../physics/wakes.ts";
import { type Exposure, Rig } from "../rig.ts";
import { PositionSensor } from "../sensors/position-sensor.ts";
import { ArduCopterFirmware } from "./arducopter-firmware.ts";
import { Cameras, type Send } from "./cameras.ts";
import type { Firmware } from "./firmware.ts";
import { HilSensors } from "./hil-sensors.ts";
import { Px4Firmware } from "./px4-firmware.ts";
import { placeOf, type SimulatedAircraft } from "./simulated.ts";

/** In both firmwares, motors 1 to 4 are front right, rear left, front left and rear right. */
const OUTPUT_OF_ROTOR = [2, 0, 3, 1];
/** The fifth output, from -1 to 1, is the gimbal's pitch from straight down to straight up. */
const GIMBAL = { output: 4, degPerUnit: 90 };
const SIMULATOR_COMPONENT = 51;

interface HilSettings {
  seed: number;
  northDeg?: number;
  /** Carries PX4's sensors and outputs. */
  link: Link;
  /** With it the firmware is ArduCopter, which sends its outputs here. */
  servoSocket?: Socket;
  /** Carries PX4's trigger, and the MAVLink cameras. On a board it is the same link. */
  payloadLink: Link;
}

export class HilAircraft implements SimulatedAircraft {
  readonly stepS: number;
  /** The firmware sends its telemetry on a rhythm of its own. */
  readonly leadS = 2 * TICK_S;
  collision?: Message<"twin/collision">;
  private aircraft: Aircraft;
  private readonly siteWind: SiteWind;
  private readonly rig: Rig;
  private readonly firmware: Firmware;
  private readonly cameras: Cameras;
  private readonly listening: Subscription;
  private windMps: Vec3 = [0, 0, 0];
  private wasArmed = false;
  private steps = 0;
  private sortie = 0;
  private sequence = 0;
  private system = 1;

  static async create(mission: Mission, scene: Scene, settings: HilSettings): Promise<HilAircraft> {
    await loadPhysics();
    return new HilAircraft(mission, scene, settings);
  }

  private constructor(
    private readonly mission: Mission,
    scene: Scene,
    settings: HilSettings,
  ) {
    const { scenario, sorties } = mission;
    const { positionM: homeM, yawDeg } = sorties[0]!.waypoints[0]!;
    const randomFor = (purpose: string) => createRandom(deriveSeed(settings.seed, purpose));
    const { geo, frame } = placeOf(mission, settings.northDeg);
    const { link, payloadLink, servoSocket: socket } = settings;
    const sensors = new HilSensors(geo, frame, randomFor("inertial"));
    const onTrigger = () => this.cameras.fire(0, this.timeS);
    const receiver = () =>
      PositionSensor.of({
        scene,
        scenario,
        startM: add(homeM, [0, 0, scenario.vehicle.gearHeightM]),
        timeOfDayS: timeOfDayOf(settings.seed),
        errorScale: 1,
        random: randomFor("positioning"),
      });
    this.firmware = socket
      ? new ArduCopterFirmware({ socket, frame, sensors, onTrigger })
      : new Px4Firmware({ link, payloadLink, senderOn: this.senderOn, sensors, receiver: receiver(), onTrigger });
    const { stepS } = this.firmware;
    this.stepS = stepS;
    this.aircraft = new Aircraft({ vehicle: scenario.vehicle, scene, homeM, onFloor: true, yawDeg, stepS });
    this.siteWind = new SiteWind(scene, scenario.wind, floorZOf(scene, homeM), randomFor("wind"));
    this.rig = new Rig(scenario.cameras, 0, randomFor("shutter"));
    this.cameras = new Cameras(scenario, this.senderOn(payloadLink));
    this.listening = payloadLink.batches.subscribe((frames) => frames.forEach((frame) => void this.receive(frame)));
  }

  get armed(): boolean {
    return this.firmware.armed;
  }

  get timeS(): number {
    return trim(this.steps * this.stepS);
  }

  get stampS(): number {
    return this.timeS + this.firmware.aheadS;
  }

  truth(): Message<"twin/truth"> {
    return this.aircraft.truth(this.timeS);
  }

  prepareFor(sortie: number): void {
    const { sorties } = this.mission;
    const [last, next] = [this.sortie, sortie].map((index) => sorties[index]?.waypoints[0]?.positionM);
    if (!next) return;
    this.sortie = sortie;
    if (distance(last!, next) > 0) this.aircraft = this.aircraft.movedTo(next);
  }

  async advance(): Promise<Exposure[]> {
    const exposures = this.move();
    for (const exposure of exposures) this.cameras.report(exposure);
    if (Number.isInteger(this.timeS)) this.cameras.sendHeartbeats();
    await this.firmware.sense(this.timeS, this.aircraft.motion);
    return exposures;
  }

  free(): void {
    this.listening.unsubscribe();
    this.firmware.close();
    this.aircraft.free();
  }

  private move(): Exposure[] {
    const { aircraft, rig, stepS } = this;
    const { outputs, armed } = this.firmware;
    const { maxRotorRadPerS } = this.mission.scenario.vehicle;
    if (armed && !this.wasArmed) aircraft.batteryPct = 100;
    this.wasArmed = armed;
    if (this.steps % Math.round(TICK_S / stepS) === 0) {
      this.windMps = this.siteWind.step(aircraft.motion.positionM, TICK_S);
      rig.recentIds(this.timeS);
    }
    // PX4 takes thrust to be in proportion to its output, and so does ArduCopter with `MOT_THST_EXPO` 0.
    const speeds = OUTPUT_OF_ROTOR.map((output) => maxRotorRadPerS * Math.sqrt(Math.max(0, outputs[output]! || 0)));
    aircraft.step(speeds, this.windMps);
    this.steps++;
    const { motion } = aircraft;
    if (aircraft.touch === "hard") this.collision = { timeS: this.timeS, positionM: trimVec(motion.positionM) };
    const aim = {
      positionM: motion.positionM,
      yawDeg: 0,
      gimbalPitchDeg: GIMBAL.degPerUnit * (outputs[GIMBAL.output] || 0),
    };
    const exposures: Exposure[] = [];
    for (const request of this.cameras.take()) rig.request(request);
    rig.step(this.timeS, stepS, restingAt(aim, this.timeS), motion, motion, exposures);
    return exposures;
  }

  private receive(frame: Frame): void {
    this.cameras.receive(frame, this.timeS);
    if (frame.name === "HEARTBEAT" && frame.fields.autopilot !== AUTOPILOT.none) this.system = frame.system;
  }

  private readonly senderOn =
    (link: Link): Send =>
    (name, fields, component = SIMULATOR_COMPONENT) =>
      link.write(encodeFrame(name, fields, { system: this.system, component }, this.sequence++ & 0xff));
}
