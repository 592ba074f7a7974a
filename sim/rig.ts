// The gimbal and the cameras.
import { clamp } from "../core/math/frames.ts";
import type { Random } from "../core/math/random.ts";
import { photoOf } from "../core/protocol/bus/photo.ts";
import { nearestPitchDeg } from "../core/scene/optics.ts";
import type { Photo, PhotoRequest, Target } from "../core/schema/messages.ts";
import { type Camera, isGimbal } from "../core/schema/scenario/aircraft.ts";
import type { Motion } from "./physics/motion.ts";

/** A request that could not be triggered for this long is given up. */
const STALE_S = 0.5;
const REMEMBERED_S = 1.5;

/** A photo with the pose that the camera really had, and with the pose that the aircraft believed. */
export interface Exposure {
  real: Photo;
  believed: Photo;
}

/** One camera on its mount. A gimbal stays level and pitches; a fixed mount tilts with the body. */
class Mount {
  pitchDeg: number;
  stuck = false;
  dead = false;
  triggeredS = -Infinity;
  rateDegPerS = 0;

  constructor(
    readonly camera: Camera,
    gimbalPitchDeg: number,
  ) {
    this.pitchDeg = nearestPitchDeg(camera, gimbalPitchDeg);
  }

  slew(target: Target, stepS: number): void {
    const { camera } = this;
    if (!isGimbal(camera)) return;
    // A first-order servo closes 98 % of a step in four time constants.
    const closingDegPerS = (target.gimbalPitchDeg - this.pitchDeg) / Math.max(stepS, camera.settleS / 4);
    const limit = this.stuck ? 0 : camera.pitchRateDegPerS;
    const rateDegPerS = clamp(target.gimbalRateDegPerS + closingDegPerS, -limit, limit);
    const pitchDeg = clamp(this.pitchDeg + rateDegPerS * stepS, camera.pitchDeg[0], camera.pitchDeg[1]);
    this.rateDegPerS = (pitchDeg - this.pitchDeg) / stepS;
    this.pitchDeg = pitchDeg;
  }
}

interface Capture extends PhotoRequest {
  mount: Mount;
  exposureS?: number;
  taken?: boolean;
}

export class Rig {
  readonly mounts: Mount[];
  private captures: Capture[] = [];

  constructor(
    cameras: readonly Camera[],
    gimbalPitchDeg: number,
    private readonly random: Random,
  ) {
    this.mounts = cameras.map((camera) => new Mount(camera, gimbalPitchDeg));
  }

  get gimbalPitchDeg(): number | undefined {
    return this.mounts.find(({ camera }) => isGimbal(camera))?.pitchDeg;
  }

  /** A request that is already known, or that names no camera aboard, is ignored. */
  request(request: PhotoRequest): void {
    const mount = this.mounts.find(({ camera }) => camera.name === request.camera);
    if (mount && !this.captures.some(({ id }) => id === request.id)) this.captures.push({ ...request, mount });
  }

  cancelUntriggered(): void {
    this.captures = this.captures.filter(({ exposureS }) => exposureS !== undefined);
  }

  /** The photos taken lately. Older requests are forgotten. */
  recentIds(nowS: number): number[] {
    this.captures = this.captures.filter(({ triggerS, exposureS }) => nowS < (exposureS ?? triggerS) + REMEMBERED_S);
    return this.captures.filter(({ taken }) => taken).map(({ id }) => id);
  }

  /** Moves on by the step that ends at `nowS`, and adds the photos exposed in it to `exposures`. */
  step(nowS: number, stepS: number, target: Target, real: Motion, believed: Motion, exposures: Exposure[]): void {
    for (const mount of this.mounts) mount.slew(target, stepS);
    for (const capture of this.captures) {
      if (capture.exposureS === undefined) this.trigger(capture, nowS, stepS);
      if (capture.taken || capture.exposureS === undefined || capture.exposureS > nowS + stepS / 2) continue;
      capture.taken = true;
      const photoFrom = (body: Motion) => photoOf(capture.id, nowS, capture.mount, body);
      exposures.push({ real: photoFrom(real), believed: photoFrom(believed) });
    }
  }

  /** A camera still busy with its last photo fires as soon as it can. */
  private trigger(capture: Capture, nowS: number, stepS: number): void {
    const { mount } = capture;
    const readyS = Math.max(capture.triggerS, mount.triggeredS + mount.camera.minIntervalS, nowS - stepS);
    if (mount.dead || readyS > nowS || readyS > capture.triggerS + STALE_S) return;
    mount.triggeredS = readyS;
    capture.exposureS = readyS + mount.camera.triggerDelayS * (0.9 + 0.2 * this.random());
  }
}
