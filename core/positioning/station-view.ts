// Where a LiDAR on a tripod sees the aircraft, and where a plan may count on that.
import { addScaled, clamp, distance, lerp, RAD_PER_DEG, type Vec3 } from "../math/frames.ts";
import { RING_GAP_RAD, TOP_RING_DEG } from "../protocol/vlp16.ts";
import type { Scene } from "../scene/scene.ts";
import type { Station } from "../schema/scenario/positioning.ts";
import type { Scenario } from "../schema/scenario/scenario.ts";
import { mapToleranceM, type Outline, outlineOf, sureRangeM, workingRangeM } from "./outline.ts";
import { poseOfStation } from "./sensor-pose.ts";
import { ShadowMap } from "./shadow-map.ts";

export type Blindness = "too near" | "too far" | "outside the field of view" | "hidden";

type ViewSettings = Pick<Scenario, "vehicle"> & {
  inspection: Pick<Scenario["inspection"], "clearanceM" | "marginM">;
};

/** The tracker predicts through a gap this long before it calls the aircraft lost. */
export const COAST_S = 1;

/** The room kept beside and above the aircraft's outline, free of shadow: where it may stop, and where it only passes. */
const STOPPING_ROOM = { asideM: 0.15, aboveM: 0.15 };
const PASSING_ROOM = { asideM: 0.05, aboveM: 0.1 };
/** A leg may spend this long without that room, as in crossing behind a post. The real gap is about half of it. */
const CROSSING_S = 0.8 * COAST_S;
/** Turning between two photos slows a leg, so no more speed than this is counted on. */
const CROSSING_MPS = 0.5;
const LEG_STEP_M = 0.08;
/** The sensor and its tripod, as an obstacle. */
const TRIPOD_RADIUS_M = 0.5;

const [SIN_EDGE, COS_EDGE] = [Math.sin(TOP_RING_DEG * RAD_PER_DEG), Math.cos(TOP_RING_DEG * RAD_PER_DEG)];

/** All points are of the aircraft's centre. */
export class StationView {
  readonly station: Station;
  readonly nearM: number;
  readonly farM: number;
  private readonly scene: Scene;
  private readonly outline: Outline;
  private readonly axis: Vec3;
  private readonly crossingMps: number;
  private readonly accelMps2: number;
  private knownShadows: ShadowMap | undefined;

  constructor(scene: Scene, station: Station, { vehicle, inspection }: ViewSettings) {
    this.scene = scene;
    this.station = station;
    this.outline = outlineOf(vehicle);
    this.nearM = TRIPOD_RADIUS_M + inspection.clearanceM + inspection.marginM;
    this.farM = workingRangeM(this.outline);
    this.axis = poseOfStation(station).up;
    const { maxSpeedMps, maxClimbMps = Infinity, maxDescentMps = Infinity } = vehicle;
    this.crossingMps = Math.min(CROSSING_MPS, maxSpeedMps, maxClimbMps, maxDescentMps);
    this.accelMps2 = vehicle.maxAccelMps2;
  }

  /** Why the aircraft might give no return at a point, wherever the rings happen to lie; undefined if it must give one. */
  blindness(pointM: Vec3): Blindness | undefined {
    const { bottomM, topM } = this.outline;
    const sensorM = this.station.positionM;
    const rangeM = distance(pointM, sensorM);
    if (rangeM < 2 * TRIPOD_RADIUS_M) return "too near";
    if (this.insideFanM(pointM) < -(topM - bottomM) / 2) return "outside the field of view";
    const levelRangeM = this.levelRangeM(pointM, rangeM);
    if (levelRangeM > 1.03 * sureRangeM(this.outline)) return "too far";
    const gapM = Math.min(levelRangeM * RING_GAP_RAD, topM - bottomM);
    const steps = 8;
    for (let step = 0, shown = 0; step <= steps; step++) {
      const partM = addScaled(pointM, [0, 0, 1], bottomM + ((topM - bottomM) * step) / steps);
      shown = this.scene.inSight(sensorM, partM) ? shown + 1 : 0;
      if ((shown * (topM - bottomM)) / steps >= gapM) return undefined;
    }
    return "hidden";
  }

  /** The same for the way up from home, on whose floor the lowest part of the aircraft is lost in the map. */
  launchBlindness({ onFloor, pathM }: { onFloor: boolean; pathM: readonly Vec3[] }): Blindness | undefined {
    const { bottomM, topM } = this.outline;
    const [firstM, entryM] = [addScaled(pathM[0]!, [0, 0, 1], onFloor ? -bottomM : 0), pathM.at(-1)!];
    const rangeM = distance(firstM, this.station.positionM);
    if (rangeM < this.nearM) return "too near";
    if (onFloor && this.levelRangeM(firstM, rangeM) * RING_GAP_RAD + 1.5 * mapToleranceM(rangeM) > topM - bottomM)
      return "too far";
    if (this.insideFanM(firstM) < 0) return "outside the field of view";
    for (const [leg, toM] of pathM.slice(1).entries()) {
      for (let share = 0; share < 1; share += 0.125) {
        const blindness = this.blindness(lerp(leg === 0 ? firstM : pathM[leg]!, toM, share));
        if (blindness) return blindness;
      }
    }
    if (this.fanSlackM(entryM) <= 0) return this.blindness(entryM) ?? "outside the field of view";
    return this.holds(entryM) ? undefined : "hidden";
  }

  /** How far a point can move before part of the aircraft leaves the range or the fan of beams; negative outside. */
  fanSlackM(pointM: Vec3): number {
    const rangeM = distance(pointM, this.station.positionM);
    const halfHeightM = (this.outline.topM - this.outline.bottomM) / 2;
    return Math.min(
      this.insideFanM(pointM) - halfHeightM,
      rangeM - this.nearM,
      this.farM - this.levelRangeM(pointM, rangeM),
    );
  }

  /** Whether the aircraft may stop at a point. */
  holds(pointM: Vec3): boolean {
    return this.fanSlackM(pointM) > 0 && this.hasRoom(pointM, STOPPING_ROOM);
  }

  /** Whether it may fly straight between two such points. */
  holdsLeg(fromM: Vec3, toM: Vec3): boolean {
    const lengthM = distance(fromM, toM);
    const steps = Math.ceil(lengthM / LEG_STEP_M);
    const pointM: Vec3 = [0, 0, 0];
    for (let step = 1, blindS = 0; step < steps; step++) {
      for (let axis = 0; axis < 3; axis++) pointM[axis] = fromM[axis]! + ((toM[axis]! - fromM[axis]!) * step) / steps;
      if (this.fanSlackM(pointM) < -PASSING_ROOM.asideM) return false;
      const fromStopM = (Math.min(step, steps - step) * lengthM) / steps;
      const stepS = lengthM / steps / Math.min(this.crossingMps, Math.sqrt(2 * this.accelMps2 * fromStopM));
      blindS = this.hasRoom(pointM, PASSING_ROOM) ? Math.max(0, blindS - stepS) : blindS + stepS;
      if (blindS > CROSSING_S) return false;
    }
    return true;
  }

  /** A tilted sensor's rings cross an upright pole farther apart: as a level sensor's would at this range. */
  private levelRangeM(pointM: Vec3, rangeM: number): number {
    const { axis } = this;
    const sensorM = this.station.positionM;
    const z = pointM[2] - sensorM[2];
    const alongM = (pointM[0] - sensorM[0]) * axis[0] + (pointM[1] - sensorM[1]) * axis[1] + z * axis[2];
    const sin = clamp(alongM / (rangeM || 1), -SIN_EDGE, SIN_EDGE);
    return (rangeM * Math.sqrt(1 - sin * sin)) / Math.max(0.1, axis[2] - (z / (rangeM || 1)) * sin);
  }

  /** From the middle of the outline to the nearer of the top and the bottom ring; negative beyond it. */
  private insideFanM(pointM: Vec3): number {
    const { axis, outline } = this;
    const sensorM = this.station.positionM;
    const x = pointM[0] - sensorM[0];
    const y = pointM[1] - sensorM[1];
    const z = pointM[2] - sensorM[2] + (outline.topM + outline.bottomM) / 2;
    const alongM = x * axis[0] + y * axis[1] + z * axis[2];
    return Math.sqrt(Math.max(0, x * x + y * y + z * z - alongM * alongM)) * SIN_EDGE - Math.abs(alongM) * COS_EDGE;
  }

  private hasRoom(pointM: Vec3, { asideM, aboveM }: typeof STOPPING_ROOM): boolean {
    const sensorM = this.station.positionM;
    const z = pointM[2] - sensorM[2];
    const { bottomM, topM } = this.outline;
    this.knownShadows ??= ShadowMap.of(this.scene, sensorM);
    return this.knownShadows.clear(
      pointM[0] - sensorM[0],
      pointM[1] - sensorM[1],
      z + bottomM - aboveM,
      z + topM + aboveM,
      asideM,
    );
  }
}
