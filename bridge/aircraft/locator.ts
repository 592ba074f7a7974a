// Where the aircraft is in the scene, by the autopilot, the tracker or both; and the tracker's way into the autopilot.

import { type Attitude, add, addScaled, distance, lerp, norm, subtract, type Vec3 } from "../../core/math/frames.ts";
import { GPS_FIX, NOMINAL_PLACE } from "../../core/protocol/mavlink/constants.ts";
import { NedFrame } from "../../core/protocol/mavlink/ned.ts";
import { type GeoFrame, geoFrameOf } from "../../core/scene/geo/geo-frame.ts";
import type { Fix, VehicleState } from "../../core/schema/messages.ts";
import { fliesBy } from "../../core/schema/scenario/positioning.ts";
import type { Scenario } from "../../core/schema/scenario/scenario.ts";
import type { Connection } from "./connection.ts";

/** Older fixes are dropped, and no estimate is carried forward for longer. */
const STALE_S = 0.4;
/** A position that jumps further than this from where it should be is not believed. */
const JUMP_M = 0.5;
/** How fast an estimate may wander without fixes. */
const WANDER_MPS = 0.3;
/** With the next tick, this is within half a second. */
export const NO_FIX_S = 0.35;
/** Dead reckoning: as how unsure the autopilot is sent its own estimate, and for how long at most. */
const RECKONING = { sigmaM: 1, mostS: 60 };
/** ArduCopter takes an origin only once its estimator runs. It says so, but the message may be lost. */
const ORIGIN_WAIT_S = 30;
/** The error of a float solution whose receiver does not state one: the top of what is usual, as an estimate. */
const UNSTATED_FLOAT_M: [number, number] = [1, 1];
/** The bridge's own filter, for an aircraft that takes no fixes: its gains on a fix, and on a reported velocity. */
const GAIN = { position: 0.6, velocityPerS: 1.5, reported: 0.5 };

interface PositionEstimate {
  timeS: number;
  positionM: Vec3;
  velocityMps: Vec3;
}

const positionAt = ({ timeS, positionM, velocityMps }: PositionEstimate, atS: number): Vec3 =>
  addScaled(positionM, velocityMps, Math.min(atS - timeS, STALE_S));

export class Locator {
  readonly frame: NedFrame;
  readonly geo?: GeoFrame;
  /** Whether a LiDAR gives the position in the next sortie, or in the one being flown. */
  tracked = false;
  /** Of the next sortie, or of the one being flown. Each LiDAR station may have its own. */
  homeM: Vec3;
  estimate?: PositionEstimate;
  /** The last fix that was believed, and how far the estimate was from it. */
  fix?: Fix & { heardS: number; gapM: number };
  /** Why the position is no longer believed, if that is not silence. */
  rejection?: string;
  /** The autopilot's position has jumped in flight, so that its frame and the scene's no longer agree. */
  jumped = false;
  private reported?: unknown;
  private aroundFirstPoint?: GeoFrame;
  private trustedS = -Infinity;
  private reckonedS = -Infinity;
  /** How far off the last fix was, if it was refused. */
  private refusedM?: Vec3;
  private fedSinceS = Infinity;
  private originSentS = -Infinity;

  /** `yBearingDeg` overrides the north of the scenario. */
  constructor(
    private readonly connection: Connection,
    private readonly scenario: Scenario,
    yBearingDeg?: number,
  ) {
    this.geo = geoFrameOf(scenario);
    this.homeM = scenario.home;
    this.frame = new NedFrame(this.standingM, yBearingDeg ?? this.geo?.gridNorthDeg ?? 0);
  }

  private get filtersItself(): boolean {
    return this.tracked && this.connection.profile.steering === "velocity";
  }

  /** The aircraft's centre when it stands at home. */
  get standingM(): Vec3 {
    return add(this.homeM, [0, 0, this.scenario.vehicle.gearHeightM]);
  }

  get positionM(): Vec3 {
    return this.estimate ? positionAt(this.estimate, this.connection.clock.nowS) : this.standingM;
  }

  get velocityMps(): Vec3 {
    return this.estimate?.velocityMps ?? [0, 0, 0];
  }

  get attitude(): Attitude {
    const { attitude } = this.connection.telemetry;
    if (!attitude) return { yawDeg: 0, pitchDeg: 0, rollDeg: 0 };
    const yaw = attitude.yaw + attitude.yawRadPerS * Math.min(this.connection.silenceS, STALE_S);
    return this.frame.attitudeOfNed({ ...attitude, yaw });
  }

  /** For how long the position has been unconfirmed. One or two lost messages from the autopilot do not count. */
  get fixAgeS(): number {
    const { clock, profile } = this.connection;
    const lateS = clock.nowS - this.trustedS - 2 * profile.positionPeriodS;
    const trackerS = this.tracked ? clock.nowS - (this.fix?.heardS ?? -Infinity) : 0;
    return Math.max(0, trackerS, this.filtersItself ? 0 : lateS);
  }

  /** Whether the aircraft, with or without fixes, still tells how it moves, so that it can be steered. */
  get canReckon(): boolean {
    const { clock, profile } = this.connection;
    const isReported = clock.nowS - (this.estimate?.timeS ?? -Infinity) < STALE_S + profile.positionPeriodS;
    return isReported && this.fixAgeS < RECKONING.mostS && (this.tracked || profile.steering === "position");
  }

  /** Whether the receiver has the kind of fix that the mission needs. In flight, the pilot judges a float's error. */
  get hasSatellites(): boolean {
    const { positioning } = this.scenario;
    const { armed, telemetry } = this.connection;
    if (positioning.kind === "onboard" || (armed && fliesBy(positioning, "onboard"))) return true;
    const corrected = armed ? GPS_FIX.rtkFloat : GPS_FIX.rtkFixed;
    return (telemetry.gpsFix ?? 0) >= (positioning.kind === "gnss" ? GPS_FIX.threeD : corrected);
  }

  /** What gives the position, and how well. */
  get positioning(): NonNullable<VehicleState["positioning"]> {
    const { gpsFix = 0, gpsAccuracyM } = this.connection.telemetry;
    if (this.fixAgeS > STALE_S) return { state: "none" };
    if (this.tracked) return { state: "lidar" };
    const { positioning } = this.scenario;
    const isBest = gpsFix >= (positioning.kind === "gnss" ? GPS_FIX.threeD : GPS_FIX.rtkFixed);
    if (positioning.kind === "onboard" || (fliesBy(positioning, "onboard") && !isBest)) return { state: "onboard" };
    const state = gpsFix >= GPS_FIX.rtkFixed ? "fixed" : gpsFix === GPS_FIX.rtkFloat ? "float" : "single";
    return { state, sigmaM: gpsAccuracyM ?? (state === "float" ? UNSTATED_FLOAT_M : undefined) };
  }

  /** Call after the autopilot's frames are read. */
  update(): void {
    const { telemetry, profile, armed } = this.connection;
    const report = profile.steering === "velocity" ? telemetry.global : telemetry.local;
    if (!report || report === this.reported) return;
    this.reported = report;
    const velocityMps = this.frame.vectorOfNed(report.nedMps);
    if (this.filtersItself) {
      const { estimate } = this;
      if (!estimate) return;
      if (armed && this.fixAgeS > NO_FIX_S / 2 && report.timeS > estimate.timeS)
        [estimate.positionM, estimate.timeS] = [positionAt(estimate, report.timeS), report.timeS];
      estimate.velocityMps = lerp(estimate.velocityMps, velocityMps, GAIN.reported);
      return;
    }
    const nedM = "nedM" in report ? report.nedM : this.nedOfGlobal();
    if (!nedM) return;
    if (!armed && !this.tracked) this.anchor(nedM);
    const estimate = { timeS: report.timeS, positionM: this.frame.pointOfNed(nedM), velocityMps };
    if (!this.tracked) this.judgeSatellites(estimate);
    if (this.tracked || !this.rejection) this.trustedS = estimate.timeS;
    this.estimate = estimate;
  }

  hearFix(heard: Fix): void {
    const { clock, armed } = this.connection;
    // A prediction only says that the tracker has not given up, and the aircraft knows better where it has gone since.
    const coasts = heard.coasting && armed && this.estimate;
    if (coasts && this.rejection) return;
    const fix = coasts ? { ...heard, positionM: positionAt(coasts, heard.timeS) } : heard;
    const stale = Math.abs(clock.nowS - fix.timeS) > STALE_S || fix.timeS <= (this.fix?.timeS ?? -Infinity);
    if (!this.tracked || stale) return;
    const errorM = this.estimate && subtract(fix.positionM, positionAt(this.estimate, fix.timeS));
    const gapM = errorM ? norm(errorM) : Infinity;
    const gateM = JUMP_M + Math.min(JUMP_M, 3 * norm(fix.sigmaM));
    // Fixes that jumped stay refused until they jump back, however far the estimate may have wandered meanwhile.
    const stillJumped = errorM && this.refusedM && distance(errorM, this.refusedM) < gateM;
    const allowedM = stillJumped ? gateM / 2 : gateM + WANDER_MPS * Math.min(this.fixAgeS, 2);
    this.refusedM = armed && gapM > allowedM ? errorM : undefined;
    if (armed && gapM > allowedM) {
      this.rejection = `the tracker and the aircraft disagree by ${gapM.toFixed(1)} m`;
      return;
    }
    this.rejection = undefined;
    if (this.filtersItself) this.filter(fix);
    else this.feed(fix);
    this.fix = { ...fix, heardS: clock.nowS, gapM };
  }

  /**
   * Call on each tick of a flight that is the bridge's to bring down. An autopilot gives its position up some seconds
   * after the last fix, and then drifts with the wind. Sent its own estimate, it goes on by its inertial sensors.
   */
  reckon(): void {
    const { nowS } = this.connection.clock;
    const { reckoningPeriodS: periodS = Infinity } = this.connection.profile;
    const isBlind = this.tracked && !this.filtersItself && this.fixAgeS > NO_FIX_S;
    if (!isBlind || !this.canReckon || nowS < this.reckonedS + periodS - 0.01) return;
    this.reckonedS = nowS;
    const { sigmaM } = RECKONING;
    this.feed({ timeS: nowS, positionM: this.positionM, sigmaM: [sigmaM, sigmaM, sigmaM] });
  }

  /** On the ground the autopilot's frame is pinned to the scene: by the map where there is one, else at home. */
  private anchor(nedM: Vec3): void {
    const point = this.connection.telemetry.global?.point;
    const [x, y] =
      point && this.geo && this.scenario.positioning.kind !== "onboard" ? this.geo.toScene(point) : this.standingM;
    // The floor gives the height, which satellites and height datums get wrong by metres.
    this.frame.originM = subtract([x, y, this.standingM[2]], this.frame.vectorOfNed(nedM));
  }

  private judgeSatellites({ timeS, positionM }: PositionEstimate): void {
    const { estimate, connection } = this;
    const gapS = timeS - (estimate?.timeS ?? -Infinity);
    const jumps =
      estimate !== undefined && gapS < STALE_S && distance(positionM, positionAt(estimate, timeS)) > JUMP_M + gapS;
    this.jumped = connection.armed && (this.jumped || jumps);
    this.rejection = this.hasSatellites ? undefined : "the satellite fix is worse than the mission needs";
  }

  private nedOfGlobal(): Vec3 | undefined {
    const { point, heightM } = this.connection.telemetry.global!;
    if (!point) return undefined;
    this.aroundFirstPoint ??= geoFrameOf({ origin: point, scene: {}, home: [0, 0, 0] })!;
    const [eastM, northM] = this.aroundFirstPoint.toScene(point);
    return [northM, eastM, -heightM];
  }

  private filter({ timeS, positionM }: Fix): void {
    const { estimate } = this;
    if (!estimate || !this.connection.armed) {
      this.estimate = { timeS, positionM, velocityMps: [0, 0, 0] };
      return;
    }
    const expectedM = positionAt(estimate, timeS);
    const errorM = subtract(positionM, expectedM);
    const afterGap = timeS - this.fix!.timeS > STALE_S;
    this.estimate = {
      timeS,
      positionM: afterGap ? positionM : addScaled(expectedM, errorM, GAIN.position),
      velocityMps: addScaled(estimate.velocityMps, errorM, afterGap ? 0 : GAIN.velocityPerS),
    };
  }

  /** Each fix goes out once, carried forward to the present, since both autopilots date it by its arrival. */
  private feed({ timeS, positionM, sigmaM }: Fix): void {
    const { connection } = this;
    const { nowS } = connection.clock;
    const presentM = addScaled(positionM, this.velocityMps, connection.armed ? Math.max(0, nowS - timeS) : 0);
    const [x, y, z] = this.frame.nedOfPoint(presentM);
    const levelM2 = Math.max(sigmaM[0], sigmaM[1]) ** 2;
    // The upper triangle of a 6 by 6 matrix. A LiDAR gives no attitude, so the autopilot's own goes back, as unsure.
    const covariance = Object.assign(Array(21).fill(0), {
      0: levelM2,
      6: levelM2,
      11: sigmaM[2] ** 2,
      15: 1,
      18: 1,
      20: 1,
    });
    const { roll, pitch, yaw } = connection.telemetry.attitude ?? {};
    connection.send("VISION_POSITION_ESTIMATE", { usec: 1e6 * nowS, x, y, z, roll, pitch, yaw, covariance });
    this.fedSinceS = Math.min(this.fedSinceS, nowS);
    // PX4 must never be given an origin: it would take the origin's height for its own.
    if (connection.profile.name === "ardupilot" && !connection.armed) this.offerOrigin(nowS);
  }

  private offerOrigin(nowS: number): void {
    const { telemetry } = this.connection;
    // It reports a local position with no origin too, but a global one only with it.
    if (telemetry.global?.point) {
      [telemetry.usesExternalPosition, this.fedSinceS] = [false, nowS];
      return;
    }
    const estimatorRuns = telemetry.usesExternalPosition || nowS - this.fedSinceS > ORIGIN_WAIT_S;
    if (!estimatorRuns || nowS - this.originSentS < 1) return;
    this.originSentS = nowS;
    const { latDeg, lonDeg, altitudeAmslM } = this.geo?.toGeo(this.frame.originM) ?? NOMINAL_PLACE;
    const origin = { latitude: 1e7 * latDeg, longitude: 1e7 * lonDeg, altitude: 1000 * altitudeAmslM };
    this.connection.send("SET_GPS_GLOBAL_ORIGIN", origin);
  }
}
