// Turns the returns of a VLP-16 packet into directions and points in the sensor's frame.
import type { Vec3 } from "../../core/math/frames.ts";
import {
  AZIMUTH_STEPS,
  azimuthOf,
  BLOCK_S,
  BLOCKS,
  FIRING_S,
  isDualReturn,
  LASER_S,
  LASERS,
  laserOfRing,
  RANGE_STEP_M,
  returnAt,
  ringElevationRad,
  ringOfLaser,
  wordAt,
} from "../../core/protocol/vlp16.ts";

export const FIRINGS = 2;

const ELEVATIONS = Array.from({ length: LASERS }, (_, laser) => ringElevationRad(ringOfLaser(laser)));
const [COSINES, SINES] = [ELEVATIONS.map(Math.cos), ELEVATIONS.map(Math.sin)];

/** Of a dual return's pair of blocks only the second, the strongest return, is read. */
export const blockStride = (packet: Uint8Array): number => (isDualReturn(packet) ? 2 : 1);

/** Clockwise, in the packet's steps. */
export const turnBetween = (from: number, to: number): number => (to - from + AZIMUTH_STEPS) % AZIMUTH_STEPS;

/** How far the sensor turns during a block. The last block has no next one, and takes the step before it. */
export function azimuthGap(packet: Uint8Array, block: number): number {
  const stride = blockStride(packet);
  const from = block + stride < BLOCKS ? block : block - stride;
  return turnBetween(azimuthOf(packet, from), azimuthOf(packet, from + stride));
}

/** 0 for no return. */
export const rangeOf = (packet: Uint8Array, block: number, firing: number, ring: number): number =>
  wordAt(packet, returnAt(block, firing, laserOfRing(ring))) * RANGE_STEP_M;

export function directionOf(packet: Uint8Array, block: number, firing: number, laser: number): Vec3 {
  const steps =
    azimuthOf(packet, block) + (azimuthGap(packet, block) * (firing * FIRING_S + laser * LASER_S)) / BLOCK_S;
  const azimuth = (2 * Math.PI * steps) / AZIMUTH_STEPS;
  return [COSINES[laser]! * Math.cos(azimuth), -COSINES[laser]! * Math.sin(azimuth), SINES[laser]!];
}

/** Calls `visit` for each firing of a packet. */
export function forEachFiring(packet: Uint8Array, visit: (block: number, firing: number) => void): void {
  for (let stride = blockStride(packet), block = stride - 1; block < BLOCKS; block += stride) {
    for (let firing = 0; firing < FIRINGS; firing++) visit(block, firing);
  }
}
