// The wind among structures. A wake shelters on average, but no model says where beside a truss or a deck, so the
// twin takes only its gusts and none of its shelter. All figures are estimates.

import { addScaled, axesOf, clamp, distance, norm, normalise, scale, type Vec3 } from "../../core/math/frames.ts";
import { gaussianVec, type Random } from "../../core/math/random.ts";
import type { Scene } from "../../core/scene/scene.ts";
import type { Wind } from "../../core/schema/scenario/aircraft.ts";
import { windAtMps } from "../../core/schema/scenario/aircraft.ts";
import { Atmosphere, drydenScales, wanderVec } from "./wind.ts";

/** The gusts in and beside a wake, as a share of the mean wind, and the size of their eddies. */
const WAKE_GUST_SHARE = 0.3;
const EDDY_M = 10;
/** A wake's eddies take their speed from the wind, which round a corner is at most this much faster. */
const SPEED_UP = 0.2;
/** Nor does a corner lift the wind past this many times its mean. Only the open air's own rare gusts go beyond. */
const MOST_SPED_UP = 1.5;
/** Turns from upwind, sideways and up. A wake ends where what sheds it fills little of the view upwind. */
const UPWIND_DEG = [
  ...[0, 10, -10, 25, -25, 50, -50, 80, -80].map((sideDeg) => [sideDeg, 0]),
  ...[12, -12, 35, -35].map((upDeg) => [0, upDeg]),
] as [number, number][];
/** With this share of those rays blocked, the wake is at its strongest. */
const FULL_WAKE_SHARE = 0.4;
const REACH_M = 200;
/** Flat land sheds no wake: this is the cosine of the slope from which a surface does. */
const LEVEL = 0.9;
const RECHECK_M = 0.5;
/** The edge of a wake is about this thick. */
const BLEND_M = 1.5;

/** From 0 in the open to 1 in a wake. */
function wakeStrength(scene: Scene, pointM: Vec3, fromDeg: number): number {
  const blocked = UPWIND_DEG.filter(([sideDeg, pitchDeg]) => {
    const hit = scene.firstHit(
      pointM,
      axesOf({ yawDeg: 90 - fromDeg + sideDeg, pitchDeg, rollDeg: 0 }).forward,
      REACH_M,
    );
    return hit && (pitchDeg > 0 || Math.abs(scene.normalOf(hit.primitive)[2]) < LEVEL);
  });
  return Math.min(1, blocked.length / UPWIND_DEG.length / FULL_WAKE_SHARE);
}

/** The air's velocity where the aircraft is. */
export class SiteWind {
  private readonly atmosphere: Atmosphere;
  private eddies: Vec3;
  private strength = 0;
  private checkedM: Vec3 | undefined;

  constructor(
    private readonly scene: Scene,
    private readonly wind: Wind,
    private readonly floorZ: number,
    private readonly random: Random,
  ) {
    this.atmosphere = new Atmosphere(wind, random);
    this.eddies = gaussianVec(random, 1);
  }

  step(positionM: Vec3, stepS: number): Vec3 {
    const { wind } = this;
    const { speedMps, turbulence = 1 } = wind;
    const heightM = positionM[2] - this.floorZ;
    const freeMps = this.atmosphere.step(heightM, stepS);
    if (speedMps === 0 || turbulence === 0) return freeMps;
    const movedM = this.checkedM ? distance(positionM, this.checkedM) : Infinity;
    if (movedM >= RECHECK_M) {
      this.checkedM = positionM;
      this.strength +=
        (wakeStrength(this.scene, positionM, wind.fromDeg) - this.strength) * Math.min(1, movedM / BLEND_M);
    }
    const meanMps = windAtMps(wind, heightM);
    this.eddies = wanderVec(this.eddies, (meanMps * stepS) / EDDY_M, this.random);
    const { levelSigmaMps } = drydenScales(heightM, speedMps);
    const addedMps =
      turbulence * this.strength * Math.sqrt(Math.max(0, (WAKE_GUST_SHARE * meanMps) ** 2 - levelSigmaMps ** 2));
    const [x, y, z] = this.eddies;
    const windMps = addScaled(freeMps, [x, y, z / 2], addedMps);
    const spedUpMps = Math.min((1 + SPEED_UP * this.strength) * norm(freeMps), MOST_SPED_UP * meanMps);
    // A lull in the wake must not take the edge off a strong gust of the open air.
    const leastMps = norm(freeMps) * clamp((norm(freeMps) / meanMps - 1) / WAKE_GUST_SHARE, 0, 1);
    return scale(normalise(windMps), clamp(norm(windMps), leastMps, Math.max(norm(freeMps), spedUpMps)));
  }
}
