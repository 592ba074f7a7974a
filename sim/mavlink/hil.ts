// Real PX4 firmware flies the twin's aircraft: sensors go to it, and its motor and gimbal outputs come back.

import { filter, firstValueFrom, merge, Subject, Subscription } from "rxjs";
import { distance, type Vec3 } from "../../core/math/frames.ts";
import { createRandom, deriveSeed } from "../../core/math/random.ts";
import { silenceOf } from "../../core/protocol/bus/silence.ts";
import { restingAt } from "../../core/protocol/bus/target.ts";
import { trim, trimVec } from "../../core/protocol/bus/wire.ts";
import { encodeFrame, type Frame } from "../../core/protocol/mavlink/codec.ts";
import { BASE_MODE, COMMAND, GPS_FIX, gpsFixOf } from "../../core/protocol/mavlink/constants.ts";
import { DIALECT } from "../../core/protocol/mavlink/dialect.ts";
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
import { Cameras, type Send } from "./cameras.ts";
import { HilSensors } from "./hil-sensors.ts";
import { placeOf, type SimulatedAircraft } from "./simulated.ts";

/** PX4 expects its inertial sensors at 250 Hz. */
const STEP_S = 0.004;
const STEPS_PER_TICK = TICK_S / STEP_S;
const STEPS_PER_COMPASS = 5;
/** PX4's motors 1 to 4 are front right, rear left, front left and rear right. */
const OUTPUT_OF_ROTOR = [2, 0, 3, 1];
/** The fifth output, from -1 to 1, is the gimbal's pitch from straight down to straight up. */
const GIMBAL = { output: 4, degPerUnit: 90 };
const LOCKSTEP_FLAG = 1;
const SIMULATOR_COMPONENT = 51;
/** On the wall clock. After this, the firmware is fed freely until it answers again. */
const ANSWER_S = 3;

interface HilSettings {
  seed: number;
  northDeg?: number;
  /** Carries the sensors and outputs. */
  link: Link;
  /** Carries the trigger, and the MAVLink cameras. On a board it is the same link. */
  payloadLink: Link;
}

export class HilAircraft implements SimulatedAircraft {
  readonly stepS = STEP_S;
  /** The firmware sends its telemetry on a rhythm of its own. */
  readonly leadS = 2 * TICK_S;
  armed = false;
  collision?: Message<"twin/collision">;
  private aircraft: Aircraft;
  private readonly siteWind: SiteWind;
  private readonly rig: Rig;
  private readonly receiver?: PositionSensor;
  private readonly sensors: HilSensors;
  private readonly cameras: Cameras;
  private readonly listening = new Subscription();
  private readonly answers = new Subject<void>();
  private outputs: number[] = Array(16).fill(0);
  private windMps: Vec3 = [0, 0, 0];
  private steps = 0;
  private sortie = 0;
  private sequence = 0;
  private system = 1;
  private lockstep = false;
  /** A board's clock, less the twin's. In lockstep the two are one. */
  private aheadS = 0;

  static async create(mission: Mission, scene: Scene, settings: HilSettings): Promise<HilAircraft> {
    await loadPhysics();
    return new HilAircraft(mission, scene, settings);
  }

  private constructor(
    private readonly mission: Mission,
    scene: Scene,
    private readonly settings: HilSettings,
  ) {
    const { scenario, sorties } = mission;
    const { positionM: homeM, yawDeg } = sorties[0]!.waypoints[0]!;
    const randomFor = (purpose: string) => createRandom(deriveSeed(settings.seed, purpose));
    const { geo, frame } = placeOf(mission, settings.northDeg);
    this.aircraft = new Aircraft({ vehicle: scenario.vehicle, scene, homeM, onFloor: true, yawDeg, stepS: STEP_S });
    this.siteWind = new SiteWind(scene, scenario.wind, floorZOf(scene, homeM), randomFor("wind"));
    this.rig = new Rig(scenario.cameras, 0, randomFor("shutter"));
    this.receiver = PositionSensor.of({
      scene,
      scenario,
      startM: this.aircraft.motion.positionM,
      timeOfDayS: timeOfDayOf(settings.seed),
      errorScale: 1,
      random: randomFor("positioning"),
    });
    this.sensors = new HilSensors(geo, frame, randomFor("inertial"));
    this.cameras = new Cameras(scenario, this.sender(settings.payloadLink));
    for (const link of new Set([settings.link, settings.payloadLink])) {
      this.listening.add(link.batches.subscribe((frames) => frames.forEach((frame) => void this.receive(frame))));
    }
  }

  get timeS(): number {
    return trim(this.steps * STEP_S);
  }

  get stampS(): number {
    return this.timeS + this.aheadS;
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
    if (Number.isInteger(this.timeS)) this.sendHeartbeats();
    this.sense();
    if (this.lockstep) {
      const givenUp = silenceOf(this.answers).pipe(filter((silentS) => silentS >= ANSWER_S));
      if (await firstValueFrom(merge(this.answers, givenUp))) this.lockstep = false;
    }
    return exposures;
  }

  free(): void {
    this.listening.unsubscribe();
    this.aircraft.free();
  }

  private move(): Exposure[] {
    const { aircraft, rig, outputs } = this;
    const { maxRotorRadPerS } = this.mission.scenario.vehicle;
    if (this.steps % STEPS_PER_TICK === 0) {
      this.windMps = this.siteWind.step(aircraft.motion.positionM, TICK_S);
      rig.recentIds(this.timeS);
    }
    // PX4 takes thrust to be in proportion to its output.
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
    rig.step(this.timeS, STEP_S, restingAt(aim, this.timeS), motion, motion, exposures);
    return exposures;
  }

  /** A ground station's link carries the trigger only when asked to. */
  private sendHeartbeats(): void {
    this.cameras.sendHeartbeats();
    if (this.armed) return;
    const request = { command: COMMAND.setMessageInterval, param1: DIALECT.CAMERA_TRIGGER[0], param2: 1e6 * STEP_S };
    this.sender(this.settings.payloadLink)("COMMAND_LONG", {
      ...request,
      target_system: this.system,
      target_component: 1,
    });
  }

  private sense(): void {
    const { motion } = this.aircraft;
    const send = this.sender(this.settings.link);
    const time_usec = 1e6 * this.timeS;
    const fix = this.steps % STEPS_PER_TICK === 0 && this.receiver?.measure(this.timeS, motion.positionM, TICK_S);
    if (fix) {
      const { state, sigmaM } = this.receiver!.quality;
      const satellites = this.sensors.satellites(fix.positionM, motion.velocityMps, Math.max(0.03, 1.5 * sigmaM[0]));
      // The firmware has no model of vision or SLAM here, so that reaches it as a plain fix.
      send("HIL_GPS", { time_usec, fix_type: Math.max(GPS_FIX.threeD, gpsFixOf(state)), ...satellites });
    }
    send("HIL_SENSOR", { time_usec, ...this.sensors.inertial(motion, this.steps % STEPS_PER_COMPASS === 0) });
  }

  private receive(frame: Frame): void {
    const { name, fields } = frame;
    this.cameras.receive(frame, this.timeS);
    if (name === "CAMERA_TRIGGER") this.cameras.fire(0, this.timeS);
    if (name !== "HIL_ACTUATOR_CONTROLS") return;
    const armed = (fields.mode & BASE_MODE.armed) !== 0;
    if (armed && !this.armed) this.aircraft.batteryPct = 100;
    [this.armed, this.outputs, this.system] = [armed, fields.controls, frame.system];
    this.lockstep = (fields.flags & LOCKSTEP_FLAG) !== 0;
    this.aheadS = this.lockstep ? 0 : fields.time_usec / 1e6 - this.timeS;
    this.answers.next();
  }

  private sender(link: Link): Send {
    return (name, fields, component = SIMULATOR_COMPONENT) =>
      link.write(encodeFrame(name, fields, { system: this.system, component }, this.sequence++ & 0xff));
  }
}
