// The pose from which one photo best holds one cell of a grid.
import { aimAlong, shotAt } from "../../core/coverage/shot.ts";
import { type CameraFrustum, roomInFrustumM } from "../../core/coverage/sight.ts";
import { addScaled, axesOf, normalise, scale, subtract, type Vec3 } from "../../core/math/frames.ts";
import type { AimedPose } from "../../core/schema/mission.ts";
import type { Shape } from "./shapes.ts";

export interface Cell {
  shape: Shape;
  /** Its middle, and its size. */
  uM: number;
  vM: number;
  widthM: number;
  heightM: number;
}

/** The camera's place from the cell's middle, along the normal and along v, and how far it is turned toward +v. */
export type Stance = [outM: number, asideM: number, tilt: number];

/** The corners, the middles of the sides, and the middle. */
const OUTLINE = [-0.5, 0, 0.5].flatMap((across) => [-0.5, 0, 0.5].map((upward) => [across, upward] as const));

export function poseOf({ shape, uM, vM }: Cell, { camera }: CameraFrustum, [outM, asideM, tilt]: Stance): AimedPose {
  const { pointM, normal } = shape.at(uM, vM);
  const upward = normalise(subtract(shape.at(uM, vM + 1).pointM, pointM));
  const eyeM = addScaled(addScaled(pointM, normal, outM), upward, asideM);
  // Straight up or down, the nose points along v.
  const view: Vec3 = addScaled(scale(normal, -1), upward, Math.abs(normal[2]) > 0.99 ? Math.max(tilt, 0.1) : tilt);
  const { missDeg: _, ...aimed } = aimAlong(camera, eyeM, view);
  const { gimbalPitchDeg } = aimAlong(camera, eyeM, addScaled(scale(normal, -1), upward, tilt));
  return { ...aimed, gimbalPitchDeg };
}

/**
 * The stance that leaves the cell the most room within the camera's limits, by a compass search. `slackM` tells how far
 * the aircraft is from where it must not be.
 */
export function bestStance(
  cell: Cell,
  lens: CameraFrustum,
  distanceM: number,
  slackM: (positionM: Vec3, stance: Stance) => number,
): { stance: Stance; roomM: number } {
  const points = OUTLINE.map(([across, upward]) =>
    cell.shape.at(cell.uM + across * cell.widthM, cell.vM + upward * cell.heightM),
  );
  const roomAt = (stance: Stance): number => {
    const pose = poseOf(cell, lens, stance);
    const shot = shotAt(pose, lens.camera);
    const axes = axesOf(shot);
    let roomM = Infinity;
    for (const { pointM, normal } of points) {
      const toPointM = subtract(pointM, shot.positionM);
      // The far side of a round wall is hidden.
      const frontM = -(toPointM[0] * normal[0] + toPointM[1] * normal[1] + toPointM[2] * normal[2]);
      roomM = Math.min(roomM, frontM, roomInFrustumM(lens.frustum, axes, toPointM, normal));
    }
    return roomM + 10 * Math.min(0, slackM(pose.positionM, stance));
  };
  const starts = [0, -0.4, -0.8].flatMap((aside) =>
    [0.7, 1].map((out): Stance => [out * distanceM, aside * distanceM, 0]),
  );
  let best = starts
    .map((stance) => ({ stance, roomM: roomAt(stance) }))
    .reduce((most, each) => (each.roomM > most.roomM ? each : most));
  for (let step = 0.15; step > 0.001; ) {
    const before = best;
    for (const [out, aside, tilt] of MOVES) {
      const [outM, asideM, tilted] = best.stance;
      const stance: Stance = [outM + out * step * distanceM, asideM + aside * step * distanceM, tilted + tilt * step];
      const roomM = roomAt(stance);
      if (roomM > best.roomM + 1e-4 * distanceM) best = { stance, roomM };
    }
    if (best === before) step /= 2;
  }
  return best;
}

/** Each axis alone; moving aside while still looking at the cell; and backing away along a slanting view. */
const MOVES = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
  [0, 1, -1],
  [-0.5, 1, -1],
  [1, -1, 0],
  [1, -0.5, 0],
  [1, 1, 0],
].flatMap((move) => [move, move.map((each) => -each)] as Stance[]);
