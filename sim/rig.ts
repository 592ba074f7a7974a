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

  photo(id: number, timeS: number, body: Motion): Photo {
    return photoOf(id, timeS, this, body);
  }
}

interface Job extends PhotoRequest {
  mount: Mount;
  exposureS?: number;
  taken?: boolean;
}

export class Rig {
  readonly mounts: Mount[];
  private jobs: Job[] = [];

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
    if (mount && !this.jobs.some(({ id }) => id === request.id)) this.jobs.push({ ...request, mount });
  }

  cancelUntriggered(): void {
    this.jobs = this.jobs.filter(({ exposureS }) => exposureS !== undefined);
  }

  /** The photos taken lately. Older requests are forgotten. */
  recentIds(nowS: number): number[] {
    this.jobs = this.jobs.filter(({ triggerS, exposureS }) => nowS < (exposureS ?? triggerS) + REMEMBERED_S);
    return this.jobs.filter(({ taken }) => taken).map(({ id }) => id);
  }

  /** Moves on by the step that ends at `nowS`, and adds the photos exposed in it to `exposures`. */
  step(nowS: number, stepS: number, target: Target, real: Motion, believed: Motion, exposures: Exposure[]): void {
    for (const mount of this.mounts) mount.slew(target, stepS);
    for (const job of this.jobs) {
      if (job.exposureS === undefined) this.trigger(job, nowS, stepS);
      if (job.taken || job.exposureS === undefined || job.exposureS > nowS + stepS / 2) continue;
      job.taken = true;
      exposures.push({ real: job.mount.photo(job.id, nowS, real), believed: job.mount.photo(job.id, nowS, believed) });
    }
  }

  /** A camera still busy with its last photo fires as soon as it can. */
  private trigger(job: Job, nowS: number, stepS: number): void {
    const { mount } = job;
    const readyS = Math.max(job.triggerS, mount.triggeredS + mount.camera.minIntervalS, nowS - stepS);
    if (mount.dead || readyS > nowS || readyS > job.triggerS + STALE_S) return;
    mount.triggeredS = readyS;
    job.exposureS = readyS + mount.camera.triggerDelayS * (0.9 + 0.2 * this.random());
  }
}
