// Makes a MAVLink aircraft look like any vehicle on the bus. It has no timer and no socket of its own.

import { addScaled, axesOf, clamp, RAD_PER_DEG, type Vec3 } from "../../core/math/frames.ts";
import type { Bus } from "../../core/protocol/bus/bus.ts";
import { COMMAND_DEADLINE_S, SetpointGate, SILENCE_S } from "../../core/protocol/bus/gate.ts";
import { photoOf } from "../../core/protocol/bus/photo.ts";
import { trim, trimAttitude, trimVec } from "../../core/protocol/bus/wire.ts";
import type { Frame } from "../../core/protocol/mavlink/codec.ts";
import type { ProfileName } from "../../core/protocol/mavlink/constants.ts";
import { nearestPitchDeg } from "../../core/scene/optics.ts";
import { simulatedKind } from "../../core/schema/flight.ts";
import {
  type Envelope,
  type OperatorCommand,
  type Photo,
  type Setpoint,
  TICK_S,
  type VehicleState,
} from "../../core/schema/messages.ts";
import type { Mission } from "../../core/schema/mission.ts";
import { usesTracker } from "../../core/schema/mission.ts";
import { type Camera, isGimbal } from "../../core/schema/scenario/aircraft.ts";
import { fliesBy, isTracked } from "../../core/schema/scenario/positioning.ts";
import type { ArmingPermit } from "./arming-permit.ts";
import { type ChecklistInputs, type ChecklistItem, checklistOf, shootsWith } from "./checklist.ts";
import { Clock, SIMULATOR_PARAMETER } from "./clock.ts";
import { Connection } from "./connection.ts";
import { BatteryGauge } from "./gauge.ts";
import { type Gimbal, ManagedGimbal } from "./gimbal.ts";
import { Locator } from "./locator.ts";
import { VehicleModeMachine } from "./mode-machine.ts";
import { parameterNames, type Rule, rulesFor } from "./parameters.ts";
import { PROFILES } from "./profiles.ts";
import { returnRules } from "./return-settings.ts";
import { ServoGimbal } from "./servo-gimbal.ts";
import { type Shutter, Shutters, shuttersOf } from "./shutters.ts";
import { Steering, type VerticalSense } from "./steering.ts";

/** The bridge lifts the aircraft this high, or to the end of the mission's climb if that is lower; then the pilot flies. */
const LIFT_M = { least: 0.5, most: 1 };
/** With the aircraft silent for this long in the air, the bridge falls silent too, so that the pilot sees a lost link. */
const LINK_LOST_S = 0.5;
/** A take-off waits this long for the checklist, which may fail for an instant as a message is lost. */
const CHECKLIST_PATIENCE_S = 5;
/** After a change of battery the checklist must pass for this long, since a moved LiDAR takes a moment to notice. */
const SETTLED_S = 3;

export interface BridgeSettings {
  mission: Mission;
  profile: ProfileName;
  permit: ArmingPermit;
  /** Without it, nothing that the bus or the operator says arms the aircraft. */
  arm: boolean;
  /** `aircraft` follows the time stamps of a simulated aircraft. */
  clock?: "wall" | "aircraft";
  northDeg?: number;
  shutters?: ReadonlyMap<string, Shutter>;
  positiveVz?: VerticalSense;
  notify?: (text: string) => void;
}

export class Bridge {
  readonly clock: Clock;
  readonly modes: VehicleModeMachine;
  hasFlown = false;
  private readonly connection: Connection;
  private readonly locator: Locator;
  private readonly gimbal?: Gimbal;
  private readonly shutters: Shutters;
  private readonly gauge: BatteryGauge;
  private readonly gate = new SetpointGate();
  private readonly inputs: Omit<ChecklistInputs, "hasFlown">;
  private readonly rulesFor: (tracker: boolean) => Rule[];
  private readonly heardIds = new Set<string>();
  private tickedS = 0;
  private stateDueS = 0;
  private sequence = 0;
  private battery = 0;
  private batteryUnreported = false;
  /** While the pilot waits for a fresh battery: which, and whether the operator has said that all hands are clear. */
  private swap?: { battery: number; confirmed: boolean; told?: string; readyS?: number };
  private askedToFlyS?: number;
  private pilotsMission?: string;
  private left = false;

  constructor(
    private readonly settings: BridgeSettings,
    private readonly publish: Bus["publish"],
    write: (bytes: Uint8Array) => void,
  ) {
    const { mission, profile, permit, northDeg } = settings;
    const { scenario } = mission;
    const shutters = settings.shutters ?? shuttersOf(scenario.cameras);
    const aimed = scenario.cameras.filter(isGimbal).find(({ name }) => shootsWith(mission, name));
    const trigger = [...shutters].some(([name, shutter]) => shutter === "trigger" && shootsWith(mission, name));
    const onboard = scenario.positioning.kind === "onboard";
    const needs = {
      onboard,
      onboardInShade: !onboard && fliesBy(scenario.positioning, "onboard"),
      gimbal: !!aimed,
      trigger,
    };
    this.rulesFor = (tracker) => rulesFor(profile, { ...needs, tracker, reservePct: scenario.vehicle.reservePct });
    const rules = this.rulesFor(usesTracker(mission));
    const ofReturn = returnRules(profile, permit.clearReturnM);

    this.clock = new Clock(settings.clock === "aircraft");
    const ofSimulator = (this.clock.followsAircraft && SIMULATOR_PARAMETER[profile]) || [];
    const names = parameterNames([...rules, ...ofReturn]).concat(ofSimulator);
    const connection = new Connection(PROFILES[profile], this.clock, names, write);
    connection.readsRallyPoints = ofReturn.length > 0;
    connection.telemetry.onWarning = (text) =>
      connection.armed && this.notify(`${connection.profile.title} says: ${text}`);
    const locator = new Locator(connection, scenario, northDeg);
    const gimbal =
      aimed &&
      (profile === "rosettadrone" ? new ServoGimbal(connection, aimed, mission) : new ManagedGimbal(connection, aimed));
    [this.connection, this.locator, this.gimbal] = [connection, locator, gimbal];
    this.shutters = new Shutters(connection, scenario.cameras, shutters);
    this.gauge = new BatteryGauge(scenario.vehicle.enduranceMin);
    this.inputs = {
      mission,
      permit,
      sortie: 0,
      connection,
      locator,
      gimbal,
      shutters,
      rules,
      northGiven: northDeg !== undefined,
    };
    this.prepareFor(0);
    this.modes = new VehicleModeMachine({
      connection,
      locator,
      scenario,
      steering: new Steering(connection, locator, settings.positiveVz),
      liftM: () => this.liftM(),
      batteryPct: () => connection.telemetry.batteryPct ?? this.gauge.pct,
      armingRefusal: () => this.armingRefusal(),
      notify: (text) => this.notify(text),
    });
  }

  get heardAircraft(): boolean {
    return this.connection.autopilot !== undefined;
  }

  /** Whether the motors are off, as far as is known. */
  get atRest(): boolean {
    return this.modes.mode === "grounded" || this.modes.mode === "crashed";
  }

  /** A flight is over, and its pilot gone. */
  get finished(): boolean {
    return this.hasFlown && this.atRest && this.gate.status(this.clock.nowS).pilotId === null;
  }

  /** Whether the autopilot would lose its position without the bridge, or could not hold it. */
  get isNeededAloft(): boolean {
    return (this.locator.tracked && this.connection.profile.steering === "position") || !this.modes.autopilotCanHold;
  }

  get linkSilenceS(): number {
    return this.connection.silenceS;
  }

  checklist(): ChecklistItem[] {
    return checklistOf({ ...this.inputs, hasFlown: this.hasFlown });
  }

  readFrames(frames: readonly Frame[]): void {
    for (const frame of frames) this.connection.receive(frame);
    this.locator.update();
  }

  readBus({ topic, message }: Envelope): void {
    if (topic === "pilot/setpoint") this.obey(message);
    else if (topic === "tracker/fix") this.locator.hearFix(message);
    else if (topic === "operator/command") this.hear(message);
    else if (topic === "pilot/event" && message.cause === "battery" && message.state !== "holding") {
      // The pilot ends a pause before it uses up the reserve.
      if (message.pilotId === this.gate.status(this.clock.nowS).pilotId) this.modes.pause(false);
    }
  }

  brokerLost(): void {
    this.modes.stop("the broker was lost");
  }

  /** The operator's word, from the bus or the keyboard. Ways home and down are the pilot's, while there is one. */
  operate(action: OperatorCommand["action"]): void {
    const { modes } = this;
    if (action !== "pause") modes.pause(false);
    if (action === "resume" && this.swap) Object.assign(this.swap, { confirmed: true, told: undefined });
    const pilotless = this.gate.silenceS(this.clock.nowS) > SILENCE_S || modes.mode === "manual";
    if (action === "land" && pilotless) modes.land("the operator said to land", true);
    if (action === "return" && pilotless && !this.atRest)
      this.notify("No pilot can lead the way home. Land, or take over.");
  }

  /** Readies the aircraft to do without the bridge: it holds by itself if it can, and else it lands. */
  leave(): void {
    this.left = true;
    const { modes } = this;
    if (!this.isNeededAloft && !modes.standsIn) modes.handOver("the operator quit");
    else modes.land("the operator quits, and without the bridge the autopilot cannot hold", modes.standsIn);
  }

  /** Call 20 times a second. */
  tick(): void {
    const { connection, modes, gimbal, shutters } = this;
    const { nowS } = this.clock;
    const stepS = clamp(nowS - this.tickedS, 1e-3, 2 * TICK_S);
    this.tickedS = nowS;
    connection.tick();
    if (!this.heardAircraft) return;
    modes.tick(stepS, this.gate.silenceS(nowS));
    this.hasFlown ||= connection.armed;
    if (modes.steers || modes.mode === "arming") gimbal?.aim(modes.target, stepS);
    else gimbal?.release();
    if (modes.mode !== "following") {
      shutters.cancelUnfired();
      gimbal?.cancelUnfired?.();
    }
    const photos = shutters.tick(stepS, gimbal?.aimed ?? true, (id, camera, timeS) => this.photo(id, camera, timeS));
    for (const photo of photos) this.publish("vehicle/photo", photo);
    this.readBattery(stepS);
    if (nowS < this.stateDueS - 0.02) return;
    this.stateDueS = Math.max(this.stateDueS + TICK_S, nowS + TICK_S / 2);
    this.checkSwap();
    // On the ground the states go on, since changing the battery cuts the link.
    if (this.atRest || connection.silenceS < LINK_LOST_S) this.publishState();
  }

  private readBattery(stepS: number): void {
    const { telemetry, armed, silenceS, isOutOfDate } = this.connection;
    this.gauge.update(telemetry.batteryPct, armed, stepS);
    const unreported = armed && telemetry.batteryPct === undefined && silenceS < LINK_LOST_S && !isOutOfDate;
    if (unreported && !this.batteryUnreported)
      this.notify("The battery's charge is no longer reported, so it is estimated from the time flown.");
    this.batteryUnreported = unreported;
  }

  private obey(setpoint: Setpoint): void {
    const { modes, clock } = this;
    // An answer to a state that was never sent would lock every true one out.
    if (setpoint.sequence >= this.sequence || !this.gate.admits(setpoint, clock.nowS)) return;
    if (modes.mode === "grounded") {
      this.prepareFor(setpoint.sortie);
      this.pilotsMission = setpoint.missionHash;
      if (setpoint.battery > this.battery) this.swap ??= { battery: setpoint.battery, confirmed: false };
      this.askedToFlyS = setpoint.mode === "follow" ? (this.askedToFlyS ?? clock.nowS) : undefined;
      const patient = this.settings.arm && clock.nowS < (this.askedToFlyS ?? -Infinity) + CHECKLIST_PATIENCE_S;
      if (patient && this.armingRefusal()) return;
    }
    modes.obey(setpoint);
    for (const request of modes.mode === "following" ? setpoint.photos : []) {
      this.shutters.request(request);
      this.gimbal?.expect?.(request, setpoint.target);
    }
  }

  private prepareFor(sortie: number): void {
    const { inputs, locator } = this;
    const { sorties, scenario } = this.settings.mission;
    const next = sorties[sortie];
    if (!next) return;
    [inputs.sortie, locator.homeM] = [sortie, next.waypoints[0]!.positionM];
    locator.tracked = isTracked(scenario.positioning, next);
    inputs.rules = this.rulesFor(locator.tracked);
    this.gimbal?.prepareFor?.(sortie);
  }

  private liftM(): number {
    const gateM = this.settings.mission.sorties[this.inputs.sortie]!.waypoints[1]!.positionM;
    return clamp(gateM[2] - this.locator.standingM[2], LIFT_M.least, LIFT_M.most);
  }

  private hear({ id, timeS, action }: OperatorCommand): void {
    if (this.heardIds.has(id) || Math.abs(this.clock.nowS - timeS) > COMMAND_DEADLINE_S) return;
    this.heardIds.add(id);
    this.operate(action);
  }

  private armingRefusal(): string | undefined {
    if (!this.settings.arm) return "the bridge was started without --arm.";
    if (this.left) return "the operator quit.";
    if (this.pilotsMission !== this.settings.permit.missionHash) {
      return "the pilot flies another mission than the one that the bridge was cleared for.";
    }
    if (this.swap) return "the battery is being changed.";
    return this.checklist().find(({ passed }) => !passed)?.finding;
  }

  /** Rotors must not start by themselves under the hands that fit a battery. */
  private checkSwap(): void {
    const { swap } = this;
    if (!swap) return;
    const failed = swap.confirmed ? this.checklist().find(({ passed }) => !passed) : undefined;
    swap.readyS = swap.confirmed && !failed ? (swap.readyS ?? this.clock.nowS) : undefined;
    if (swap.readyS !== undefined) {
      if (this.clock.nowS > swap.readyS + SETTLED_S) [this.battery, this.swap] = [swap.battery, undefined];
      return;
    }
    // A fault that needs hands withdraws the word that they are clear.
    if (failed?.lasting) swap.confirmed = false;
    if (swap.told !== undefined && (!failed || swap.told === failed.name)) return;
    swap.told = failed?.name ?? "";
    const prompt = "Fit a fresh battery, put the aircraft on home, stand clear, and resume.";
    this.notify(failed ? `Not ready: ${failed.finding}${failed.lasting ? " Then resume." : ""}` : prompt);
  }

  private photo(id: number, camera: Camera, timeS: number): Photo {
    const { locator, connection } = this;
    const { velocityMps, attitude } = locator;
    const agoS = this.clock.nowS - timeS;
    const yawRadPerS = -(connection.telemetry.attitude?.yawRadPerS ?? 0);
    const body = {
      positionM: addScaled(locator.positionM, velocityMps, -agoS),
      velocityMps,
      axes: axesOf({ ...attitude, yawDeg: attitude.yawDeg - (yawRadPerS * agoS) / RAD_PER_DEG }),
      spinRadPerS: [0, 0, yawRadPerS] as Vec3,
    };
    const pitchDeg = nearestPitchDeg(camera, this.gimbal?.pitchDeg ?? 0);
    return photoOf(id, timeS, { camera, pitchDeg, rateDegPerS: 0 }, body);
  }

  private publishState(): void {
    const { clock, sequence } = this;
    const { profile } = this.settings;
    // The checklist lets only a simulator lead the clock.
    const simulated = clock.followsAircraft || this.connection.telemetry.heartbeat?.simulated;
    const kind = simulated ? simulatedKind(profile) : profile;
    if (sequence % 5 === 0) this.publish("vehicle/info", { kind, bootS: clock.bootS, lockstep: clock.followsAircraft });
    this.publish("vehicle/state", this.state(this.sequence++));
  }

  private state(sequence: number): VehicleState {
    const { modes, locator, gauge } = this;
    const { nowS } = this.clock;
    const { pilotId, setpointAgeS, linkDelayS } = this.gate.status(nowS);
    const grounded = modes.mode === "grounded";
    const gimbalDeg = this.gimbal?.reportedDeg;
    return {
      sequence,
      timeS: trim(nowS),
      mode: modes.mode,
      reason: modes.reason,
      // An autopilot that is booting reports wild positions, and an aircraft may be carried. The checklist sees to both.
      positionM: trimVec(grounded && (this.swap || !this.hasFlown) ? locator.standingM : locator.positionM),
      velocityMps: trimVec(locator.velocityMps),
      ...trimAttitude(locator.attitude),
      fixAgeS: grounded ? 0 : trim(Math.min(locator.fixAgeS, nowS)),
      positioning: locator.positioning,
      pilotId,
      setpointAgeS: trim(setpointAgeS),
      linkDelayS: trim(linkDelayS),
      battery: this.battery,
      batteryPct: gauge.pct === undefined ? null : trim(gauge.pct),
      gimbalPitchDeg: gimbalDeg === undefined ? null : trim(gimbalDeg),
      photoIds: this.shutters.recentIds,
    };
  }

  private notify(text: string): void {
    this.publish("vehicle/notice", { timeS: trim(this.clock.nowS), text });
    this.settings.notify?.(text);
  }
}
