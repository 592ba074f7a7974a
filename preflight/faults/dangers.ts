// Whether each response to a fault has the room that it needs, at one moment of a flight.

import { floorBelow, isEvenFloor, isWideFloor, roomM } from "../../core/coverage/space/landing-sites.ts";
import { addScaled, UP, type Vec3 } from "../../core/math/frames.ts";
import { BLIND_S } from "../../core/protocol/bus/gate.ts";
import type { Scene } from "../../core/scene/scene.ts";
import { windAtMps } from "../../core/schema/scenario/aircraft.ts";
import { conditionsOf } from "../../core/schema/scenario/conditions.ts";
import type { Scenario } from "../../core/schema/scenario/scenario.ts";
import { topHeightM } from "../../core/trajectory/duration.ts";
import { CORNER_SHARE_OF_MARGIN, LANDING_SPEED_MPS } from "../../core/trajectory/margins.ts";
import { driftSigmaM, ENOUGH_SIGMAS, hasRoomToDescendBlind } from "../../pilot/blind-descent.ts";
import { GENTLE_SPEED_MPS } from "../../sim/physics/aircraft.ts";
import type { Moment } from "./moments.ts";

/** How large each error is taken to be. Whatever its size, it is taken to point at the nearest surface. */
export interface Luck {
  /** Standard deviations of the drift with no position, and of the errors that the margin is for. */
  sigmas: number;
  /** An aircraft that is under way, or in a wake, is thrown further than one that hovers. */
  upsetScale: number;
  /** Of the largest jump that goes unnoticed. */
  jumpShare: number;
  /** The pilot takes some seconds to see a higher drain, and its way home is not the very shortest. */
  chargeShare: number;
  /** Where in the campaign's range the wind lies. */
  windShare: number;
  /** Whether the places count that the aircraft reaches as it brakes or retreats. */
  reaches: boolean;
}

export const USUAL: Luck = { sigmas: 1, upsetScale: 1, jumpShare: 0.5, chargeShare: 1, windShare: 0.5, reaches: false };
export const WORST: Luck = {
  sigmas: ENOUGH_SIGMAS,
  upsetScale: 1.5,
  jumpShare: 1,
  chargeShare: 0.8,
  windShare: 1,
  reaches: true,
};

/** The pilot has halted and turned to the way down this long after the last fix. */
const DIVERTS_S = BLIND_S + 1;
/** The blind descent is searched once for each cube of this size. */
const CELL_M = 0.5;
/** A barometer keeps the height from drifting as the level position does. */
const BLIND_HEIGHT_SIGMA_M = 0.25;
const LEAST_STEP_M = 0.25;

export class Dangers {
  private readonly blindCells = new Map<string, boolean>();
  private readonly windMps: number;
  /** From the share of the margin that the path has not used on its corners. */
  private readonly errorM: number;

  constructor(
    private readonly scene: Scene,
    private readonly scenario: Scenario,
    readonly luck: Luck,
  ) {
    const [lowMps, highMps] = conditionsOf(scenario).windMps;
    const speedMps = lowMps + luck.windShare * (highMps - lowMps);
    this.windMps = windAtMps({ ...scenario.wind, speedMps }, topHeightM(scenario));
    this.errorM = ((1 - CORNER_SHARE_OF_MARGIN) * scenario.inspection.marginM * luck.sigmas) / ENOUGH_SIGMAS;
  }

  /** Whether there is less room than for the usual errors and so much more. `floorM` does not count. */
  lacksRoom(positionM: Vec3, moreM: number, floorM?: Vec3): boolean {
    return roomM(this.scene, this.scenario, positionM, floorM) < this.neededM(moreM);
  }

  /**
   * How long it takes to sink where it is onto a good floor, or Infinity where there is none or no room. `strayM` is how
   * far the aircraft may be from the plumb line so many seconds into the descent.
   */
  landingS({ positionM, padM }: Moment, strayM: (sinkingS: number) => number = () => 0): number {
    const { scene, scenario } = this;
    const floorM = padM ?? floorBelow(scene, scenario, positionM);
    if (!floorM) return Infinity;
    const topM = positionM[2] - floorM[2];
    const neededAtM = (heightM: number): number => this.neededM(strayM((topM - heightM) / LANDING_SPEED_MPS));
    for (let heightM = Math.min(scenario.vehicle.radiusM, topM); heightM <= topM; ) {
      const spareM = roomM(scene, scenario, addScaled(floorM, UP, heightM), floorM) - neededAtM(heightM);
      if (spareM < 0) return Infinity;
      // Near the floor the room is known only sideways.
      heightM += Math.max(LEAST_STEP_M, Math.min(spareM, heightM / 2));
    }
    const isGood = isWideFloor(scene, floorM, neededAtM(0)) && (padM || isEvenFloor(scene, scenario.vehicle, floorM));
    return isGood ? topM / LANDING_SPEED_MPS : Infinity;
  }

  /** With no position and no pilot, the aircraft holds and then sinks by its inertial sensors. */
  failsToLandBlind = (moment: Moment): boolean =>
    this.failsToHoldBlind(moment) ||
    this.landingS(moment, (sinkingS) => this.driftM(DIVERTS_S + sinkingS)) === Infinity;

  failsToDivertBlind = (moment: Moment): boolean => {
    const { scene, scenario, blindCells, luck } = this;
    if (moment.padM) return this.failsToLandBlind(moment);
    if (this.failsToHoldBlind(moment)) return true;
    const cell = moment.positionM.map((valueM) => Math.round(valueM / CELL_M)).join();
    if (!blindCells.has(cell))
      blindCells.set(cell, !hasRoomToDescendBlind(scene, scenario, moment.positionM, DIVERTS_S, luck.sigmas));
    return blindCells.get(cell)!;
  };

  /** An autopilot that has given its position up stays level, so it goes with the wind and may tip over on landing. */
  failsAdrift = (moment: Moment): boolean =>
    Math.hypot(this.windMps, LANDING_SPEED_MPS) >= GENTLE_SPEED_MPS ||
    this.landingS(moment, (sinkingS) => this.driftM(DIVERTS_S) + this.windMps * sinkingS) === Infinity;

  private failsToHoldBlind({ positionM, padM }: Moment): boolean {
    const dropM = this.scene.firstHit(positionM, [0, 0, -1], Infinity)?.distanceM;
    if (!padM && dropM !== undefined && dropM < this.neededM(this.luck.sigmas * BLIND_HEIGHT_SIGMA_M)) return true;
    const floorM = dropM === undefined ? undefined : addScaled(positionM, UP, -dropM);
    return this.lacksRoom(positionM, this.driftM(DIVERTS_S), padM ?? floorM);
  }

  private neededM(moreM: number): number {
    return this.scenario.vehicle.radiusM + this.errorM + moreM;
  }

  private driftM(blindS: number): number {
    return this.luck.sigmas * driftSigmaM(blindS);
  }
}
