// The LiDAR tracker of section IV-B of Cao et al.: packets in, positions out. It has no clock and no I/O, and is the
// same for the twin and the field.
//
//   localising ─▶ searching ─▶ tracking ◀─▶ coasting ─▶ lost ─▶ tracking

import type { Vec3 } from "../../core/math/frames.ts";
import { growRegion } from "../../core/math/region.ts";
import { type Association, Associator } from "../../core/positioning/associator.ts";
import { type Outline, outlineOf } from "../../core/positioning/outline.ts";
import { bearingOf, poseOfStation, type SensorPose } from "../../core/positioning/sensor-pose.ts";
import { type Echo, sightingOf } from "../../core/positioning/sighting.ts";
import { AZIMUTH_STEPS, azimuthOf, isDataPacket, STAMP_WRAP_S, stampOf } from "../../core/protocol/vlp16.ts";
import type { Scene } from "../../core/scene/scene.ts";
import type { Station } from "../../core/schema/scenario/positioning.ts";
import type { Scenario } from "../../core/schema/scenario/scenario.ts";
import { clustersOf } from "./cluster.ts";
import { turnBetween } from "./decode.ts";
import { localise, type PoseFit, standsStill } from "./localise.ts";
import { MapSubtraction, type Zone } from "./subtract.ts";

type TrackerSettings = Pick<Scenario, "home" | "fence" | "vehicle">;

/** What a sweep showed. Times are on the sensor's clock, which here runs on past the hour. */
export type Sweep = { timeS: number } & (Association | { state: "localising"; estimate?: undefined; refusal?: string });

const FARTHEST_M = 40;
/** The aircraft is followed this far outside the fence, so that the pilot learns of it. */
const BEYOND_FENCE_M = 3;
/** A sweep ends this share of a turn past the aircraft, so that the fix is fresh and the aircraft never cut in two. */
const PAST_AIRCRAFT = 1 / 12;
/** Between two tries to localise, and between two looks at whether the tripod has moved. */
const RETRY_S = 1;
const CHECK_S = 2;
/** A packet that is older than the last by less than this came out of order; by more, the sensor's clock was set. */
const REORDER_S = 0.5;
/** No cluster of more echoes is looked at: the aircraft gives fewer at the sensor's least range. */
const MOST_ECHOES = 1500;

export class Tracker {
  /** The last try to localise, good or refused. */
  fit: PoseFit | undefined;
  /** Of the last packet. */
  timeS: number | undefined;
  private readonly outline: Outline;
  private readonly zone: Zone;
  private station!: Station;
  private associator!: Associator;
  private subtraction: MapSubtraction | undefined;
  private packets: Uint8Array[] = [];
  private echoes: Echo[] = [];
  private stampS = 0;
  private azimuth = 0;
  /** How far the sensor has yet to turn in this sweep. */
  private stepsLeft = AZIMUTH_STEPS;
  private nextLookS = -Infinity;

  constructor(
    private readonly scene: Scene,
    private readonly settings: TrackerSettings,
    station: Station,
  ) {
    this.outline = outlineOf(settings.vehicle);
    this.zone = { regionM: growRegion(settings.fence, BEYOND_FENCE_M), farM: FARTHEST_M };
    this.expect(station);
  }

  /** Says roughly where the sensor stands. Another station than the last starts all over. */
  expect(station: Station): void {
    if (station === this.station) return;
    const { home, vehicle } = this.settings;
    this.station = station;
    this.associator = new Associator(station.home ?? home, vehicle);
    this.fit = this.subtraction = undefined;
    this.nextLookS = -Infinity;
    this.beginSweep(AZIMUTH_STEPS);
  }

  /** Takes a datagram, which it may keep until the sweep ends. The one that ends a sweep returns it. */
  push(packet: Uint8Array): Sweep | undefined {
    const timeS = isDataPacket(packet) ? this.advance(packet) : undefined;
    if (timeS === undefined) return undefined;
    this.packets.push(packet);
    this.subtraction?.sift(packet, timeS, this.echoes);
    // A sensor whose motor has stopped would never end its sweep.
    if (this.stepsLeft > 0 && this.packets.length < 1000) return undefined;
    const sweep = this.endSweep(timeS);
    this.beginSweep(this.subtraction ? this.stepsTo(this.fit!.pose, this.associator.expectedM) : AZIMUTH_STEPS);
    return sweep;
  }

  /** Moves the clock and the azimuth on to a packet, unless it is repeated or late. */
  private advance(packet: Uint8Array): number | undefined {
    const [stampS, azimuth] = [stampOf(packet), azimuthOf(packet, 0)];
    if (this.timeS === undefined) this.timeS = stampS;
    else {
      const stepS = stampS - this.stampS - STAMP_WRAP_S * Math.round((stampS - this.stampS) / STAMP_WRAP_S);
      if (stepS <= 0 && stepS > -REORDER_S) return undefined;
      this.timeS += Math.max(0, stepS);
      this.stepsLeft -= turnBetween(this.azimuth, azimuth);
    }
    [this.stampS, this.azimuth] = [stampS, azimuth];
    return this.timeS;
  }

  private beginSweep(steps: number): void {
    this.stepsLeft = steps;
    this.packets = [];
    this.echoes = [];
  }

  /** Between half a turn and one and a half. */
  private stepsTo(pose: SensorPose, pointM: Vec3): number {
    const steps = turnBetween(this.azimuth, (bearingOf(pose, pointM) + PAST_AIRCRAFT) * AZIMUTH_STEPS);
    return steps < AZIMUTH_STEPS / 2 ? steps + AZIMUTH_STEPS : steps;
  }

  private endSweep(timeS: number): Sweep {
    const { subtraction } = this;
    if (timeS >= this.nextLookS) this.lookAtPose(timeS);
    // Echoes that were sifted at another pose are of no use.
    if (!subtraction || subtraction !== this.subtraction)
      return { timeS, state: "localising", refusal: this.fit?.refusal };
    const sightings = clustersOf(this.echoes)
      .filter((cluster) => cluster.length <= MOST_ECHOES)
      .map((cluster) => sightingOf(cluster, this.fit!.pose, this.outline))
      .filter((sighting) => sighting !== undefined);
    return { timeS, ...this.associator.associate(sightings, timeS) };
  }

  private lookAtPose(timeS: number): void {
    const { scene, packets } = this;
    const earlier = this.subtraction && this.fit;
    if (!earlier || !standsStill(scene, packets, earlier.pose)) {
      this.fit = localise(scene, packets, poseOfStation(this.station), earlier);
    }
    if (this.fit && this.fit !== earlier) {
      this.subtraction = this.fit.refusal ? undefined : new MapSubtraction(scene, this.fit.pose, this.zone);
    }
    this.nextLookS = timeS + (this.subtraction ? CHECK_S : RETRY_S);
  }
}
