// Searches, for each sample, for any safe and reachable pose that covers it. No plan has a say in this.

import {
  add,
  addScaled,
  boxContains,
  distance,
  dot,
  norm,
  normalise,
  scale,
  subtract,
  tangentsOf,
  type Vec3,
  vecAt,
} from "../math/frames.ts";
import { type Samples, samplePositionM } from "../scene/samples.ts";
import { avoidsShade } from "../schema/scenario/positioning.ts";
import type { Scenario } from "../schema/scenario/scenario.ts";
import { sharpestView } from "./sharpest-view.ts";
import { aimAlong } from "./shot.ts";
import { type CameraFrustum, frustumsOf } from "./sight.ts";
import type { FreeSpace } from "./space/free-space.ts";

/** The best that the search found for a sample, from worst to best; and then what only a position is lacking for. */
export const Access = { enclosed: 0, outOfReach: 1, noCameraAngle: 2, inspectable: 3, noSatellites: 4 } as const;

export interface AccessMap {
  access: Uint8Array;
  /** For each inspectable sample, a camera position that proves it, from the samples' origin. */
  seenFromM: Float32Array;
}

/** Directions tried on each side: first for every sample, then for those at the edge of what was found. */
const FEW_DIRECTIONS = 12;
const MANY_DIRECTIONS = 160;
/** For a second place, where the first lacks a position. One that only a finer search finds would not survive its error. */
const SHADE_DIRECTIONS = 72;
/** How many samples before and after, in their spatial order, count as neighbours. */
const NEIGHBOURS = 24;
/** Proven places are thinned to this many along the range of a camera. Through a scan's noise, near ones see unlike. */
const PLACES_PER_RANGE = { mesh: 8, scan: 16 };
const GOLDEN = (Math.sqrt(5) - 1) / 2;

class AccessSearch implements AccessMap {
  readonly access: Uint8Array;
  readonly seenFromM: Float32Array;
  /** 1 where a sight line has run into the free space, so that a closer search may pay. */
  readonly opensOnSpace: Uint8Array;
  private readonly samples: Samples;
  readonly space: FreeSpace;
  private readonly cameras: CameraFrustum[];
  private readonly cosIncidence: number;
  private readonly nearM: number;
  private readonly farM: number;
  /** No view has the resolution from farther than this times the cosine of its incidence. */
  private readonly sharpM: number;

  constructor(
    samples: Samples,
    space: FreeSpace,
    scenario: Scenario,
    readonly wanted: (sample: number) => boolean,
  ) {
    this.samples = samples;
    this.space = space;
    this.access = new Uint8Array(samples.count);
    this.opensOnSpace = new Uint8Array(samples.count);
    this.seenFromM = new Float32Array(3 * samples.count);
    this.cameras = frustumsOf(scenario);
    const longestOffsetM = Math.max(...scenario.cameras.map(({ offsetM }) => norm(offsetM)));
    this.nearM = Math.max(scenario.inspection.rangeM[0], space.airspace.keepM - longestOffsetM);
    this.farM = Math.max(...this.cameras.map(({ frustum }) => frustum.farM));
    this.sharpM = Math.max(...this.cameras.map(({ frustum }) => frustum.sharpM * (1 + frustum.tanHalfWidth ** 2 / 2)));
    // A slanting view must be nearer to have the resolution, and the aircraft can come only so near.
    this.cosIncidence = Math.max(this.cameras[0]!.frustum.cosIncidence, this.nearM / this.sharpM);
  }

  private found(sample: number): boolean {
    return this.access[sample] === Access.inspectable;
  }

  /** Tries the very place from which another sample was seen. */
  borrowPlace(sample: number, other: number): boolean {
    const { localM, normals, originM } = this.samples;
    const toEye = subtract(vecAt(this.seenFromM, other), vecAt(localM, sample));
    const rangeM = norm(toEye);
    const facingM = Math.abs(dot(toEye, vecAt(normals, sample)));
    if (rangeM > this.farM || facingM < rangeM * Math.max(this.cosIncidence, rangeM / this.sharpM)) return false;
    const eyeM = add(originM, vecAt(this.seenFromM, other));
    return this.space.airspace.scene.inSight(this.skinPointM(sample, toEye), eyeM) && this.tryEye(sample, eyeM, true);
  }

  /** Gives each sample that is still missing the proven places in its range, however far off their own samples are. */
  borrowAllPlaces(): void {
    const { samples, seenFromM, farM } = this;
    const cellOf = (pointM: Vec3, sizeM: number): Vec3 => pointM.map((valueM) => Math.floor(valueM / sizeM)) as Vec3;
    const spotM = farM / PLACES_PER_RANGE[this.space.airspace.scene.geometry.discs.length > 0 ? "scan" : "mesh"];
    const [spots, lenders] = [new Set<string>(), new Map<string, number[]>()];
    for (let sample = 0; sample < samples.count; sample++) {
      const spot = this.found(sample) && cellOf(vecAt(seenFromM, sample), spotM).join();
      if (!spot || spots.has(spot)) continue;
      spots.add(spot);
      const cell = cellOf(vecAt(seenFromM, sample), 2 * farM).join();
      if (!lenders.get(cell)?.push(sample)) lenders.set(cell, [sample]);
    }
    for (let sample = 0; sample < samples.count; sample++) {
      if (this.found(sample) || !this.wanted(sample)) continue;
      // All that is in range lies in the eight cells from this one on.
      const [x, y, z] = cellOf(subtract(vecAt(samples.localM, sample), [farM, farM, farM]), 2 * farM);
      for (let corner = 0; corner < 8 && !this.found(sample); corner++) {
        const cell = [x + (corner & 1), y + ((corner >> 1) & 1), z + (corner >> 2)].join();
        lenders.get(cell)?.some((other) => this.borrowPlace(sample, other));
      }
    }
  }

  /** Tries the direction from which another sample was seen. */
  private borrowDirection(sample: number, other: number): boolean {
    const direction = normalise(subtract(vecAt(this.seenFromM, other), vecAt(this.samples.localM, other)));
    const facing = Math.abs(dot(direction, vecAt(this.samples.normals, sample)));
    return facing >= this.cosIncidence && this.tryDirection(sample, direction);
  }

  /** Spirals out from the normal to the incidence limit, on both sides; each sample's spiral is turned differently. */
  sweep(sample: number, directions: number): boolean {
    const normal = vecAt(this.samples.normals, sample);
    const [first, second] = tangentsOf(normal);
    for (let index = 0; index < directions; index++) {
      // The last quarter lies on the rim, where the views past an obstacle are.
      const cos = 1 - 0.999 * Math.min(1, index / (0.75 * directions)) * (1 - this.cosIncidence);
      const sin = Math.sqrt(1 - cos * cos);
      const angle = 2 * Math.PI * (index * GOLDEN + sample * Math.SQRT2);
      const aside = addScaled(scale(first, sin * Math.cos(angle)), second, sin * Math.sin(angle));
      if (this.tryDirection(sample, addScaled(aside, normal, cos))) return true;
      if (this.tryDirection(sample, addScaled(aside, normal, -cos))) return true;
    }
    return false;
  }

  /** Gives each sample that is still missing the places of its neighbours, then a thorough search if any is near. */
  searchEdges(directions: number, done: (share: number) => void): void {
    const { samples } = this;
    const { triangleCount } = this.space.airspace.scene;
    const nearM = 2.5 * Math.sqrt(samples.areaEachM2);
    const swept = new Uint8Array(samples.count);
    for (const forward of [false, true]) {
      for (let step = 0; step < samples.count; step++) {
        if (step % 4096 === 0) done((Number(forward) + step / samples.count) / 2);
        const sample = forward ? step : samples.count - 1 - step;
        if (this.found(sample) || !this.wanted(sample)) continue;
        const [pointM, normal] = [vecAt(samples.localM, sample), vecAt(samples.normals, sample)];
        let promising = false;
        for (let turn = 2; turn < 2 * NEIGHBOURS && !this.found(sample); turn++) {
          const other = sample + (turn & 1 ? turn >> 1 : -(turn >> 1));
          if (!this.found(other) || this.borrowPlace(sample, other)) continue;
          const apartM = subtract(vecAt(samples.localM, other), pointM);
          if (norm(apartM) > nearM) continue;
          // The far side of a wall is near what was found too, but neither on its surface nor open to the same space.
          const sameFace =
            samples.primitives[sample]! < triangleCount && Math.abs(dot(apartM, normal)) < 0.1 * norm(apartM);
          promising ||= sameFace || !!this.opensOnSpace[sample];
          this.borrowDirection(sample, other);
        }
        if (this.found(sample) || swept[sample] || !promising) continue;
        swept[sample] = 1;
        this.sweep(sample, directions);
      }
    }
  }

  private skinPointM(sample: number, toEye: Vec3): Vec3 {
    const normal = vecAt(this.samples.normals, sample);
    const skinM = Math.sign(dot(normal, toEye)) * this.samples.skinsM[sample]!;
    return addScaled(samplePositionM(this.samples, sample), normal, skinM);
  }

  private raise(sample: number, access: number): void {
    if (access > this.access[sample]!) this.access[sample] = access;
  }

  /** The farthest from which a photo can count, in a direction from a sample. */
  private reachM(sample: number, direction: Vec3): number {
    if (this.sharpM === Infinity) return this.farM;
    const [toPoint, normal] = [scale(direction, -1), vecAt(this.samples.normals, sample)];
    const reachM = Math.max(...this.cameras.map((lens) => sharpestView(lens, toPoint, normal).reachM));
    // Where no camera can point that way, the walk still tells that this is the cause.
    return Math.min(this.farM, reachM || this.sharpM * Math.abs(dot(direction, normal)));
  }

  /** Walks in along a sight line from the farthest useful point, in steps that cannot pass over any airspace. */
  private tryDirection(sample: number, direction: Vec3): boolean {
    const { airspace } = this.space;
    const { scene, keepM, boundsM } = airspace;
    const skinM = this.skinPointM(sample, direction);
    if (skinM[2] < (scene.groundZ ?? -Infinity)) return false;
    const openM = scene.firstHit(skinM, direction, Infinity)?.distanceM ?? Infinity;
    if (openM < this.nearM + keepM) return false;
    const middleM = Math.min(openM / 2, this.farM);
    this.opensOnSpace[sample] ||= Number(this.space.reaches(addScaled(skinM, direction, middleM)));
    if (openM === Infinity || this.opensOnSpace[sample]) this.raise(sample, Access.outOfReach);
    const pointM = samplePositionM(this.samples, sample);
    const leastStepM = this.farM / 30;
    for (let rangeM = Math.min(0.995 * this.reachM(sample, direction), openM - keepM); rangeM >= this.nearM; ) {
      const eyeM = addScaled(pointM, direction, rangeM);
      const possible = boxContains(boundsM, eyeM) && this.space.mayReach(eyeM);
      const shortM = possible ? -airspace.slackM(eyeM, leastStepM) : Math.min(keepM / 2, 4 * leastStepM);
      if (shortM < 0 && scene.inSight(skinM, eyeM) && this.tryEye(sample, eyeM, false)) return true;
      rangeM -= shortM < 0 ? 4 * leastStepM : Math.max(shortM, leastStepM);
    }
    return false;
  }

  /** Whether some camera can stand at a point in sight of the sample, and have it in frame. */
  tryEye(sample: number, eyeM: Vec3, proven: boolean): boolean {
    const pointM = samplePositionM(this.samples, sample);
    const toPointM = subtract(pointM, eyeM);
    const rangeM = distance(eyeM, pointM);
    for (const { camera, frustum } of this.cameras) {
      if (rangeM < frustum.nearM || rangeM > frustum.farM) continue;
      let pose = aimAlong(camera, eyeM, toPointM);
      if (pose.missDeg >= camera.fovDeg[1] / 2) continue;
      if (frustum.sharpM < Infinity) {
        const { view, reachM } = sharpestView(
          { camera, frustum },
          normalise(toPointM),
          vecAt(this.samples.normals, sample),
        );
        if (rangeM > reachM) continue;
        pose = aimAlong(camera, eyeM, view);
      }
      if (!(proven && norm(camera.offsetM) === 0) && !this.space.reaches(pose.positionM)) continue;
      this.access[sample] = Access.inspectable;
      this.seenFromM.set(subtract(eyeM, this.samples.originM), 3 * sample);
      return true;
    }
    if (this.access[sample]! < Access.noCameraAngle && rangeM >= this.nearM && this.space.reaches(eyeM)) {
      this.raise(sample, Access.noCameraAngle);
    }
    return false;
  }
}

function runSearch(search: AccessSearch, thoroughDirections: number, done: (share: number) => void): AccessMap {
  const { access, seenFromM } = search;
  for (let sample = 0, last = -1; sample < access.length; sample++) {
    if (sample % 4096 === 0) done(sample / access.length / 2);
    if (!search.wanted(sample)) continue;
    // Deep in a run of failures each sample tries a third as many; the run as a whole still tries them all.
    const directions = sample - last > NEIGHBOURS ? FEW_DIRECTIONS / 3 : FEW_DIRECTIONS;
    const known = access[sample] === Access.inspectable;
    if (known || (last >= 0 && search.borrowPlace(sample, last)) || search.sweep(sample, directions)) last = sample;
  }
  search.searchEdges(thoroughDirections, (share) => done(0.5 + share / 2));
  // Shaded surface shows from few places, and one that serves another sample is the likeliest.
  if (search.space.airspace.positioning) search.borrowAllPlaces();
  done(1);
  return { access, seenFromM };
}

export function searchAccess(
  samples: Samples,
  space: FreeSpace,
  scenario: Scenario,
  done: (share: number) => void = () => {},
): AccessMap {
  return runSearch(new AccessSearch(samples, space, scenario, () => true), MANY_DIRECTIONS, done);
}

/**
 * Searches a space that the positioning limits, given what could be inspected without that limit. What is lost keeps
 * the camera position from which it would show.
 */
export function narrowAccess(
  wider: AccessMap,
  samples: Samples,
  space: FreeSpace,
  scenario: Scenario,
  done: (share: number) => void = () => {},
): AccessMap {
  const wanted = (sample: number): boolean => wider.access[sample] === Access.inspectable;
  const search = new AccessSearch(samples, space, scenario, wanted);
  search.seenFromM.set(wider.seenFromM);
  for (let sample = 0; sample < samples.count; sample++) {
    if (!wanted(sample)) continue;
    // A mesh's faces tell where a closer search may pay. On a scan, it may wherever the wider space had a view.
    const onScan = samples.primitives[sample]! >= space.airspace.scene.triangleCount;
    search.opensOnSpace[sample] = Number(onScan);
    const eyeM = add(samples.originM, vecAt(wider.seenFromM, sample));
    search.tryEye(sample, eyeM, false);
  }
  // A scan's noise blocks many sight lines at random, so there it takes more of them to find a view that exists.
  const isScan = space.airspace.scene.geometry.discs.length > 0;
  const { access, seenFromM } = runSearch(search, isScan ? MANY_DIRECTIONS : SHADE_DIRECTIONS, done);
  // Vision or SLAM needs no sky, and costs only margin.
  const lost = avoidsShade(scenario.positioning) ? Access.noSatellites : Access.outOfReach;
  const isLost = (sample: number): boolean => wanted(sample) && access[sample] !== Access.inspectable;
  return { access: wider.access.map((each, sample) => (isLost(sample) ? lost : each)), seenFromM };
}
