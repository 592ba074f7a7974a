import { add, addScaled, attitudeOf, distance, type Vec3 } from "../core/math/frames.ts";
import { createRandom, deriveSeed } from "../core/math/random.ts";
import { trim, trimAttitude, trimVec } from "../core/protocol/bus/wire.ts";
import { floorZOf } from "../core/scene/floor.ts";
import type { Scene } from "../core/scene/scene.ts";
import { type Fix, type Message, type Setpoint, TICK_S, type VehicleState } from "../core/schema/messages.ts";
import type { Mission } from "../core/schema/mission.ts";
import { activeFault, activeFaults, type Fault } from "../core/schema/scenario/faults.ts";
import { isTracked } from "../core/schema/scenario/positioning.ts";
import { Autopilot } from "./autopilot/autopilot.ts";
import { Estimator } from "./autopilot/estimator.ts";
import type { Disturbance } from "./disturbance.ts";
import { misplacedByM, timeOfDayOf } from "./disturbance.ts";
import { Aircraft } from "./physics/aircraft.ts";
import { loadPhysics } from "./physics/body.ts";
import type { Motion } from "./physics/motion.ts";
import { SiteWind } from "./physics/wakes.ts";
import { downwind } from "./physics/wind.ts";
import { type Exposure, Rig } from "./rig.ts";
import { BAROMETER_NOISE_M, Barometer } from "./sensors/barometer.ts";
import { SteelDisturbance } from "./sensors/compass.ts";
import { InertialSensor } from "./sensors/inertial.ts";
import { PositionSensor } from "./sensors/position-sensor.ts";

export const STEP_S = 0.01;
const STEPS_PER_TICK = Math.round(TICK_S / STEP_S);
/** Turbulence is drawn this many steps apart; the aircraft does not feel anything faster. */
const STEPS_PER_GUST = 5;
/** An aircraft that starts in the air has hovered there this long, and so already leans into the wind. */
const SETTLING_S = 4;
/** The age of the last fix, as the aircraft has it while a tracker is being set up. */
const UNTRACKED_S = 1;
const FIX_LOST_S = 0.35;

/** The aircraft with its autopilot, sensors and cameras, in the scene and its weather. It knows nothing of the bus. */
export class Twin {
  aircraft: Aircraft;
  /** The one for which the present battery was fitted. */
  sortie = 0;
  readonly faults: readonly Fault[];
  collision?: Message<"twin/collision">;
  private readonly autopilot: Autopilot;
  private estimator: Estimator;
  private readonly rig: Rig;
  private readonly siteWind: SiteWind;
  /** None while a LiDAR tracks the aircraft. */
  private receiver?: PositionSensor;
  private readonly ownSensor?: PositionSensor;
  private readonly steel: SteelDisturbance;
  private readonly inertial: InertialSensor;
  private readonly barometer: Barometer;
  private estimate: Motion;
  private windMps: Vec3 = [0, 0, 0];
  private steps = 0;
  private battery = 0;
  private batteryFittedS = 0;
  /** Whether the gear may touch: in a take-off or a landing. */
  private nearFloor = true;
  private exposures: Exposure[] = [];
  /** Setpoints on their way, in the order of arrival. */
  private readonly inbox: { arrivalS: number; setpoint: Setpoint }[] = [];

  static async create(mission: Mission, scene: Scene, seed: number, disturbance: Disturbance = {}): Promise<Twin> {
    await loadPhysics();
    return new Twin(mission, scene, seed, disturbance);
  }

  private constructor(
    readonly mission: Mission,
    readonly scene: Scene,
    readonly seed: number,
    readonly disturbance: Disturbance,
  ) {
    const { scenario, homeOnFloor: onFloor, sorties } = mission;
    const { vehicle, positioning } = scenario;
    const { positionM: homeM, yawDeg, gimbalPitchDeg } = sorties[0]!.waypoints[0]!;
    const { massScale, wind = scenario.wind, positionErrorScale = 1 } = disturbance;
    const randomFor = (purpose: string) => createRandom(deriveSeed(seed, purpose));
    this.faults = scenario.faults ?? [];
    this.aircraft = new Aircraft({ vehicle, scene, homeM, onFloor, yawDeg, massScale, stepS: STEP_S });
    this.siteWind = new SiteWind(scene, wind, floorZOf(scene, homeM), randomFor("wind"));
    this.rig = new Rig(scenario.cameras, gimbalPitchDeg, randomFor("shutter"));
    const { timeOfDayS = timeOfDayOf(seed) } = disturbance;
    const startM = this.aircraft.motion.positionM;
    this.ownSensor = PositionSensor.of({
      scene,
      scenario,
      startM,
      timeOfDayS,
      errorScale: positionErrorScale,
      random: randomFor("positioning"),
    });
    this.receiver = isTracked(positioning, sorties[0]!) ? undefined : this.ownSensor;
    this.steel = new SteelDisturbance(scene, scenario.scene.steel, randomFor("steel"));
    this.inertial = new InertialSensor(positioning.kind === "ideal", randomFor("inertial"));
    this.barometer = new Barometer(randomFor("barometer"));
    const positionM = add(this.onMapM(startM), this.receiver?.biasM ?? [0, 0, 0]);
    this.estimator = new Estimator(positionM, STEP_S);
    this.estimate = this.sense();
    this.autopilot = new Autopilot(vehicle, { positionM, yawDeg, gimbalPitchDeg }, onFloor, STEP_S);
    if (!onFloor) {
      this.steps = -Math.round(SETTLING_S / STEP_S);
      while (this.steps < 0) this.tick();
      this.aircraft.batteryPct = 100;
    }
    if (!this.receiver || this.receiver.quality.state === "none") this.estimator.fixAgeS = UNTRACKED_S;
  }

  get timeS(): number {
    return trim(this.steps * STEP_S);
  }

  /** Hands over a setpoint, to arrive after a delay. */
  receive(setpoint: Setpoint, delayS = 0): void {
    this.inbox.push({ arrivalS: this.timeS + delayS, setpoint });
    this.inbox.sort((a, b) => a.arrivalS - b.arrivalS);
  }

  /** Whether a LiDAR gives this sortie its position. */
  get tracked(): boolean {
    return !this.receiver;
  }

  /** From a tracker outside the twin. On a sortie that it does not track, the autopilot ignores it. */
  receiveFix(fix: Fix): void {
    if (this.tracked) this.fuse(fix);
  }

  /** A tracker finds its place in the model itself. */
  private get misplacement(): Disturbance["misplacement"] {
    return this.tracked ? undefined : this.disturbance.misplacement;
  }

  /** Where the map puts a point of the real site. */
  private onMapM(pointM: Vec3): Vec3 {
    const shiftedM = add(pointM, this.disturbance.mapErrorM ?? [0, 0, 0]);
    return this.misplacement ? add(shiftedM, misplacedByM(this.misplacement, pointM)) : shiftedM;
  }

  /** Faults and the map's error act on every kind of fix. */
  private fuse(fix: Fix): void {
    const { faults, timeS } = this;
    if (activeFault(faults, "tracker-loss", timeS)) return;
    const jumpM = activeFault(faults, "position-jump", timeS)?.offsetM ?? [0, 0, 0];
    const positionM = this.onMapM(add(fix.positionM, jumpM));
    this.estimator.correct({ ...fix, positionM }, timeS - fix.timeS);
  }

  /** Moves on by one tick, or until a collision, and returns the photos taken meanwhile. */
  tick(): Exposure[] {
    this.exposures = [];
    this.injectFaults();
    this.steel.step(this.aircraft.motion.positionM, TICK_S);
    this.inertial.drift(TICK_S, this.steel.errorDeg + (this.misplacement?.turnDeg ?? 0));
    for (let step = 0; step < STEPS_PER_TICK && !this.collision; step++) this.step();
    const fix = this.receiver?.measure(this.timeS, this.aircraft.motion.positionM, TICK_S);
    if (fix) this.fuse(fix);
    const heightM = this.barometer.measureM(this.aircraft.motion.positionM[2], TICK_S);
    if (this.autopilot.mode !== "grounded") this.estimator.hearBarometer(heightM, BAROMETER_NOISE_M, TICK_S);
    return this.exposures;
  }

  state(sequence: number): VehicleState {
    const { autopilot, estimator, rig, timeS } = this;
    const { pilotId, setpointAgeS, linkDelayS } = autopilot.gate.status(timeS);
    const loadPct = (motor: number) => Math.round(100 * autopilot.smoothedLoads[motor]!);
    return {
      sequence,
      timeS,
      mode: autopilot.mode,
      positionM: trimVec(estimator.positionM),
      velocityMps: trimVec(estimator.velocityMps),
      ...trimAttitude(attitudeOf(this.estimate.axes)),
      fixAgeS: trim(estimator.fixAgeS),
      positioning: this.positioning(),
      pilotId,
      setpointAgeS: trim(setpointAgeS),
      linkDelayS: trim(linkDelayS),
      battery: this.battery,
      batteryPct: trim(this.aircraft.batteryPct),
      motorsPct: [loadPct(0), loadPct(1), loadPct(2), loadPct(3)],
      gimbalPitchDeg: rig.gimbalPitchDeg === undefined ? null : trim(rig.gimbalPitchDeg),
      photoIds: rig.recentIds(timeS),
    };
  }

  truth(): Message<"twin/truth"> {
    return this.aircraft.truth(this.timeS);
  }

  free(): void {
    this.aircraft.free();
  }

  private positioning(): VehicleState["positioning"] {
    if (this.estimator.fixAgeS > FIX_LOST_S) return { state: "none" };
    if (!this.receiver) return { state: "lidar" };
    const { state, sigmaM } = this.receiver.quality;
    return { state, sigmaM: [trim(sigmaM[0]), trim(sigmaM[1])] };
  }

  private step(): void {
    const { autopilot, inbox } = this;
    const nowS = this.steps * STEP_S;
    while (inbox.length > 0 && inbox[0]!.arrivalS < nowS + STEP_S / 2) this.obey(inbox.shift()!.setpoint, nowS);
    const { aircraft, estimator } = this;
    if (this.steps % STEPS_PER_GUST === 0) this.windMps = this.wind(nowS);

    aircraft.step(autopilot.step(nowS, this.estimate, estimator.fixAgeS, aircraft.touch !== "none"), this.windMps);
    this.steps++;
    estimator.predict(this.inertial.acceleration(aircraft.motion.accelMps2));
    if (autopilot.mode === "grounded") estimator.standStill();
    this.estimate = this.sense();
    if (autopilot.mode !== "following") this.rig.cancelUntriggered();
    this.rig.step(nowS + STEP_S, STEP_S, autopilot.target, aircraft.motion, this.estimate, this.exposures);

    const mayTouch = this.nearFloor || autopilot.mode === "landing" || autopilot.mode === "grounded";
    if (aircraft.touch === "hard" || (aircraft.touch === "gentle" && !mayTouch)) {
      this.collision = { timeS: Math.max(0, this.timeS), positionM: trimVec(aircraft.motion.positionM) };
      autopilot.mode = "crashed";
      this.steps = Math.max(0, this.steps);
    }
  }

  private obey(setpoint: Setpoint, nowS: number): void {
    if (!this.autopilot.accept(setpoint, nowS)) return;
    this.nearFloor = setpoint.phase !== "cruise";
    for (const request of setpoint.photos) this.rig.request(request);
    if (setpoint.battery > this.battery && setpoint.mode === "hold") {
      this.battery = setpoint.battery;
      this.batteryFittedS = nowS;
      this.aircraft.batteryPct = 100;
      this.prepareFor(setpoint.sortie);
    }
  }

  /** Where a sortie has another LiDAR station, the crew moves the tripod, and the aircraft if that has its own home. */
  private prepareFor(sortie: number): void {
    const { sorties, scenario } = this.mission;
    const [last, next] = [sorties[this.sortie]!, sorties[sortie]];
    if (!next) return;
    this.sortie = sortie;
    const { positionM: homeM } = next.waypoints[0]!;
    const moves = next.station !== last.station && distance(homeM, last.waypoints[0]!.positionM) > 0;
    if (moves) this.aircraft = this.aircraft.movedTo(homeM);
    const wasTracked = this.tracked;
    this.receiver = isTracked(scenario.positioning, next) ? undefined : this.ownSensor;
    const { positionM } = this.aircraft.motion;
    if (this.receiver?.restart(positionM, this.timeS) || moves || wasTracked !== this.tracked) {
      this.estimator = new Estimator(add(this.onMapM(positionM), this.receiver?.biasM ?? [0, 0, 0]), STEP_S);
      this.estimate = this.sense();
    }
    if (next.station !== last.station) this.estimator.fixAgeS = UNTRACKED_S;
  }

  private sense(): Motion {
    const { inertial, estimator } = this;
    const { axes, accelMps2, spinRadPerS } = this.aircraft.motion;
    return {
      positionM: estimator.positionM,
      velocityMps: estimator.velocityMps,
      accelMps2: inertial.acceleration(accelMps2),
      axes: inertial.axes(axes),
      spinRadPerS: inertial.turned(spinRadPerS),
    };
  }

  private wind(nowS: number): Vec3 {
    let windMps = this.siteWind.step(this.aircraft.motion.positionM, STEPS_PER_GUST * STEP_S);
    for (const { atS, durationS, speedMps, fromDeg } of activeFaults(this.faults, "gust", nowS)) {
      windMps = addScaled(windMps, downwind(fromDeg), speedMps * Math.sin((Math.PI * (nowS - atS)) / durationS) ** 2);
    }
    return windMps;
  }

  private injectFaults(): void {
    const { faults, timeS, aircraft } = this;
    aircraft.rotors.health.fill(1);
    for (const { motor, share } of activeFaults(faults, "weak-motor", timeS)) aircraft.rotors.health[motor - 1] = share;
    const weak = activeFaults(faults, "weak-battery", timeS).find(({ atS }) => atS >= this.batteryFittedS);
    aircraft.batteryHealth = (this.disturbance.batteryHealth ?? 1) * (weak?.share ?? 1);
    const dead = activeFaults(faults, "dead-camera", timeS);
    for (const mount of this.rig.mounts) {
      mount.stuck = activeFault(faults, "stuck-gimbal", timeS) !== undefined;
      mount.dead = dead.some(({ camera }) => camera === undefined || camera === mount.camera.name);
    }
  }
}
