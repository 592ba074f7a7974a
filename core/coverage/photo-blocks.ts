// Which photos overlap enough to have their poses solved together. All that they show counts, the ground included.
import {
  type Axes,
  addScaled,
  axesOf,
  centroidOf,
  distance,
  dot,
  lerp,
  norm,
  normalise,
  RAD_PER_DEG,
  subtract,
  toScene,
  type Vec3,
} from "../math/frames.ts";
import type { Scene } from "../scene/scene.ts";
import type { Shot } from "../schema/flight.ts";
import type { Scenario } from "../schema/scenario/scenario.ts";
import { matchableShots, matchingRangeM } from "./reconstruction.ts";
import type { Frustum } from "./sight.ts";

/** Rays across and up each photo, whose hits stand for the features that a program would match. */
const [COLUMNS, ROWS] = [12, 9];
/** Two photos are linked if this share of one's hits, and this many, show in the other from a like direction. Estimates. */
const LINK = { share: 0.25, least: 4, angleDeg: 35 };
type Link = typeof LINK;
/** A sight line stops this share short of a hit, so that a rough surface does not hide itself. */
const SKIN_SHARE = 0.02;

export interface BlockPhoto {
  shot: Shot;
  frustum: Frustum;
  axes: Axes;
  hitsM: Vec3[];
  /** Of the hits. */
  centreM: Vec3;
}

function photoOf(scene: Scene, shot: Shot, frustum: Frustum): BlockPhoto {
  const axes = axesOf(shot);
  const hitsM: Vec3[] = [];
  for (let ray = 0; ray < COLUMNS * ROWS; ray++) {
    const across = ((2 * (ray % COLUMNS) + 1) / COLUMNS - 1) * frustum.tanHalfWidth;
    const upward = ((2 * Math.floor(ray / COLUMNS) + 1) / ROWS - 1) * frustum.tanHalfHeight;
    const direction = normalise(toScene(axes, [1, across, upward]));
    const hit = scene.firstHit(shot.positionM, direction, frustum.farM);
    if (hit && hit.distanceM >= frustum.nearM) hitsM.push(addScaled(shot.positionM, direction, hit.distanceM));
  }
  return { shot, frustum, axes, hitsM, centreM: centroidOf(hitsM) };
}

function overlaps(scene: Scene, own: BlockPhoto, { shot, axes, frustum }: BlockPhoto, link: Link): boolean {
  const cosAngle = Math.cos(link.angleDeg * RAD_PER_DEG);
  let wanted = Math.max(link.least, link.share * own.hitsM.length);
  for (const [index, hitM] of own.hitsM.entries()) {
    if (own.hitsM.length - index < wanted) return false;
    const toHitM = subtract(hitM, shot.positionM);
    const [depthM, rangeM] = [dot(toHitM, axes.forward), norm(toHitM)];
    const shows =
      rangeM <= frustum.farM &&
      Math.abs(dot(toHitM, axes.left)) <= depthM * frustum.tanHalfWidth &&
      Math.abs(dot(toHitM, axes.up)) <= depthM * frustum.tanHalfHeight &&
      dot(toHitM, normalise(subtract(hitM, own.shot.positionM))) >= rangeM * cosAngle &&
      scene.inSight(shot.positionM, lerp(hitM, shot.positionM, SKIN_SHARE));
    if (shows && --wanted <= 0) return true;
  }
  return false;
}

/** The connected blocks, the largest first. A photo that shows only a sliver against the sky is in none. */
export function photoBlocksOf(scene: Scene, scenario: Scenario, shots: readonly Shot[], link = LINK): BlockPhoto[][] {
  const photos = matchableShots({ scenario }, shots).map(({ shot, frustum }) => photoOf(scene, shot, frustum));
  const reachM = matchingRangeM(scenario.inspection);
  const loose = new Set(photos.filter(({ hitsM }) => hitsM.length >= link.least));
  const blocks: BlockPhoto[][] = [];
  for (const first of loose) {
    const block = [first];
    loose.delete(first);
    for (const photo of block) {
      for (const other of loose) {
        if (distance(photo.centreM, other.centreM) > reachM) continue;
        if (!overlaps(scene, photo, other, link) && !overlaps(scene, other, photo, link)) continue;
        block.push(other);
        loose.delete(other);
      }
    }
    blocks.push(block);
  }
  return blocks.sort((first, second) => second.length - first.length);
}
