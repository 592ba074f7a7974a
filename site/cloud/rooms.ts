// Tells the inside of a sparse scan from its outside. A scanner's shadow can be many points wide and look like a door,
// so a way in counts only if it is wide by the scan's own measure. This is a watershed on voxels: the spaces that a
// large ball cannot pass between are rooms, and each grows until it meets another.

import { add, boxSize, dot, growBox, type Vec3 } from "../../core/math/frames.ts";
import { DISC_STRIDE } from "../../core/scene/geometry.ts";
import { type Rooms, voxelAt } from "../../core/scene/rooms.ts";
import type { CloudDiscs } from "./discs.ts";

type Grid = Omit<Rooms, "numbers">;

/** The ball's radius, in the radii of a usual disc; about five times the spacing of the points. */
const BALL_RADII = 4;
const BALL_VOXELS = 3;
/** No aircraft fits through what a smaller ball cannot. */
const LEAST_BALL_M = 0.45;
const MAX_VOXELS = 1e6;
/** A space with fewer places for the ball is a recess, not a room. */
const LEAST_ROOM_VOXELS = 20;

/** What a voxel holds until it has a room. */
const [OPEN, NARROW, SURFACE, BORDER] = [0, -1, -2, -3];

class Watershed {
  readonly states: Int16Array;
  private readonly strides: Vec3;
  private readonly sides: number[];
  private readonly queue: Int32Array;

  constructor({ counts: [columns, rows, layers] }: Grid) {
    this.strides = [1, columns, columns * rows];
    this.sides = this.strides.flatMap((stride) => [stride, -stride]);
    this.states = new Int16Array(columns * rows * layers).fill(BORDER);
    this.queue = new Int32Array(this.states.length);
    for (let layer = 1; layer < layers - 1; layer++) {
      for (let row = 1; row < rows - 1; row++) {
        const start = columns * (row + rows * layer);
        this.states.fill(OPEN, start + 1, start + columns - 1);
      }
    }
  }

  stamp(voxels: Set<number>, radius: number, state: number): void {
    const { states, strides } = this;
    const steps = Array.from({ length: 2 * Math.floor(radius) + 1 }, (_, step) => step - Math.floor(radius));
    const ball = steps.flatMap((x) =>
      steps.flatMap((y) => steps.filter((z) => Math.hypot(x, y, z) <= radius).map((z) => dot([x, y, z], strides))),
    );
    for (const voxel of voxels) {
      for (const offset of ball) if (states[voxel + offset]! > state) states[voxel + offset] = state;
    }
  }

  /** Numbers the open spaces, and returns how many there are. The grid's first is at its edge, and so outside. */
  numberRooms(): number {
    const { states } = this;
    let rooms = 0;
    for (let voxel = states.indexOf(OPEN); voxel >= 0; voxel = states.indexOf(OPEN, voxel)) {
      states[voxel] = ++rooms;
      this.queue[0] = voxel;
      const size = this.spread(1, OPEN);
      if (size >= LEAST_ROOM_VOXELS) continue;
      for (const each of this.queue.subarray(0, size)) states[each] = NARROW;
      rooms--;
    }
    return rooms;
  }

  /** Lets all rooms grow at the same pace over the voxels in the states from `lowest` to narrow. */
  grow(lowest: number): void {
    let seeds = 0;
    for (let voxel = 0; voxel < this.states.length; voxel++) if (this.states[voxel]! > 0) this.queue[seeds++] = voxel;
    this.spread(seeds, lowest, NARROW);
  }

  /** Breadth first from the start of the queue. Returns how long it has become. */
  private spread(seeds: number, lowest: number, highest = lowest): number {
    const { states, queue, sides } = this;
    let end = seeds;
    for (let at = 0; at < end; at++) {
      for (let side = 0; side < 6; side++) {
        const next = queue[at]! + sides[side]!;
        if (states[next]! < lowest || states[next]! > highest) continue;
        states[next] = states[queue[at]!]!;
        queue[end++] = next;
      }
    }
    return end;
  }
}

/** Nothing where the scan is dense, or encloses no room. */
export function roomsOf({ discs, boundsM }: CloudDiscs, originM: Vec3): Rooms | undefined {
  const count = discs.length / DISC_STRIDE;
  const radiiM = Float32Array.from(
    { length: 501 },
    (_, at) => discs[DISC_STRIDE * Math.floor((at * count) / 501) + 6]!,
  );
  const ballM = BALL_RADII * radiiM.sort()[250]!;
  if (!(ballM >= LEAST_BALL_M)) return undefined;
  const [widthM, depthM, heightM] = boxSize(growBox(boundsM, ballM));
  const sizeM = Math.max(ballM / BALL_VOXELS, Math.cbrt((widthM * depthM * heightM) / MAX_VOXELS));
  const around = growBox(boundsM, ballM + 3 * sizeM);
  // A structure is seldom scanned from below, so the grid ends there as the ground would.
  around.min[2] = boundsM.min[2] - sizeM;
  const grid = { cornerM: around.min, counts: boxSize(around).map((sideM) => Math.ceil(sideM / sizeM)) as Vec3, sizeM };

  const surface = new Set<number>();
  for (let at = 0; at < discs.length; at += DISC_STRIDE) {
    surface.add(voxelAt(grid, add(originM, [discs[at]!, discs[at + 1]!, discs[at + 2]!])));
  }
  const watershed = new Watershed(grid);
  watershed.stamp(surface, ballM / sizeM, NARROW);
  if (watershed.numberRooms() < 2) return undefined;
  // The surface is crossed last, so that rooms meet on it and not beside it.
  watershed.stamp(surface, 1, SURFACE);
  watershed.grow(NARROW);
  watershed.grow(SURFACE);
  return { ...grid, numbers: watershed.states };
}
