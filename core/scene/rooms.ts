// Which room of a sparse scan a point is in.
import { clamp, type Vec3 } from "../math/frames.ts";
/** Voxels that tell the inside of a sparse scan from its outside. */
export interface Rooms {
  /** In the scene frame. */
  cornerM: Vec3;
  counts: Vec3;
  sizeM: number;
  /** For each voxel, its room; the outside is 1. */
  numbers: Int16Array;
}

export const OUTSIDE = 1;

/** A point beyond the grid falls in its border. */
export function voxelAt({ cornerM, counts, sizeM }: Omit<Rooms, "numbers">, pointM: Vec3): number {
  const step = (axis: number): number =>
    clamp(Math.floor((pointM[axis]! - cornerM[axis]!) / sizeM), 0, counts[axis]! - 1);
  return step(0) + counts[0] * (step(1) + counts[1] * step(2));
}

export const roomAt = (rooms: Rooms, pointM: Vec3): number => Math.max(OUTSIDE, rooms.numbers[voxelAt(rooms, pointM)]!);
