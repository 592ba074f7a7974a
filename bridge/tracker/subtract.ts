// Takes the map out of the packets, and leaves the echoes of whatever else is there.

import { addScaled, toScene } from "../../core/math/frames.ts";
import { type Region, regionContains } from "../../core/math/region.ts";
import { mapToleranceM } from "../../core/positioning/outline.ts";
import type { SensorPose } from "../../core/positioning/sensor-pose.ts";
import { type Echo, passes } from "../../core/positioning/sighting.ts";
import {
  AZIMUTH_STEPS,
  azimuthOf,
  BLOCK_S,
  BLOCKS,
  LASERS,
  NEAREST_M,
  RANGE_STEP_M,
  RETURN_BYTES,
  returnAt,
  ringOfLaser,
} from "../../core/protocol/vlp16.ts";
import type { Scene } from "../../core/scene/scene.ts";
import { azimuthGap, blockStride, directionOf, FIRINGS, rangeOf } from "./decode.ts";

const STEPS_PER_COLUMN = 20;
const COLUMNS = AZIMUTH_STEPS / STEPS_PER_COLUMN;
/** In range steps: four times the sensor's noise. */
const SAME_RANGE = 16;

/** Where the aircraft can be. */
export interface Zone {
  regionM: Region;
  farM: number;
}

export class MapSubtraction {
  /**
   * For each direction, the last range that proved to be background. Nearly every return repeats it, and so needs
   * no query of the map.
   */
  private readonly backgroundRanges = new Uint16Array(COLUMNS * LASERS);

  constructor(
    private readonly scene: Scene,
    private readonly pose: SensorPose,
    private readonly zone: Zone,
  ) {}

  /** Adds a packet's echoes to the list. */
  sift(packet: Uint8Array, timeS: number, echoes: Echo[]): void {
    const { backgroundRanges } = this;
    const stride = blockStride(packet);
    const halfGap = azimuthGap(packet, 0) >> 1;
    for (let block = stride - 1; block < BLOCKS; block += stride) {
      for (let firing = 0; firing < FIRINGS; firing++) {
        const column = (((azimuthOf(packet, block) + firing * halfGap) / STEPS_PER_COLUMN) | 0) % COLUMNS;
        for (let laser = 0, at = returnAt(block, firing, 0); laser < LASERS; laser++, at += RETURN_BYTES) {
          const range = packet[at]! | (packet[at + 1]! << 8);
          const cell = column * LASERS + laser;
          if (Math.abs(range - backgroundRanges[cell]!) <= SAME_RANGE || range === 0) continue;
          const echo = this.echoOf(packet, block, firing, laser, timeS + Math.floor(block / stride) * BLOCK_S);
          if (echo) echoes.push(echo);
          else backgroundRanges[cell] = range;
        }
      }
    }
  }

  private echoOf(packet: Uint8Array, block: number, firing: number, laser: number, timeS: number): Echo | undefined {
    const { scene, pose, zone } = this;
    const ring = ringOfLaser(laser);
    const rangeM = rangeOf(packet, block, firing, ring);
    if (rangeM > zone.farM || rangeM < NEAREST_M - RANGE_STEP_M) return undefined;
    const pointM = addScaled(pose.positionM, toScene(pose, directionOf(packet, block, firing, laser)), rangeM);
    const toleranceM = mapToleranceM(rangeM);
    if (!regionContains(zone.regionM, pointM) || scene.clearanceM(pointM, toleranceM) < toleranceM) return undefined;
    const clearAbove = ring < LASERS - 1 && passes(rangeOf(packet, block, firing, ring + 1), rangeM);
    const clearBelow = ring > 0 && passes(rangeOf(packet, block, firing, ring - 1), rangeM);
    return { timeS, pointM, ring, rangeM, clearAbove, clearBelow };
  }
}
