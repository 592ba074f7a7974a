// The fixes that the aircraft's own sensors give its autopilot. All figures are estimates.

import { add, scale, type Vec3 } from "../../core/math/frames.ts";
import { gaussianVec, type Random } from "../../core/math/random.ts";
import { Sky } from "../../core/positioning/sky.ts";
import type { Scene } from "../../core/scene/scene.ts";
import type { Fix } from "../../core/schema/messages.ts";
import { DEFAULT_DRIFT_PCT, type FixState, fliesBy, usesSatellites } from "../../core/schema/scenario/positioning.ts";
import type { Scenario } from "../../core/schema/scenario/scenario.ts";
import { Odometry } from "./odometry.ts";
import { SatelliteReceiver } from "./satellite-receiver.ts";

/** The part of a position's error that changes slowly. */
interface ErrorSource {
  readonly state: FixState;
  readonly errorM: Vec3;
  /** As the source itself reckons it: along the worst level direction, and in height. */
  readonly sigmaM: [number, number];
  step(timeS: number, positionM: Vec3, stepS: number): void;
}

const PERFECT: ErrorSource = { state: "ideal", errorM: [0, 0, 0], sigmaM: [0, 0], step: () => {} };

/** The noise is new with each fix. It is a standard deviation along each axis. */
const FIXES = {
  ideal: { noiseM: [0, 0, 0], delayS: 0 },
  rtk: { noiseM: [0.008, 0.008, 0.015], delayS: 0.1 },
  gnss: { noiseM: [0.05, 0.05, 0.05], delayS: 0.2 },
  onboard: { noiseM: [0.01, 0.01, 0.01], delayS: 0.1 },
} satisfies Record<string, { noiseM: Vec3; delayS: number }>;

/**
 * As satellites come and go, a float solution can swing by this share of its standard deviation within a second. Its
 * fixes state as much, or the autopilot would take the swing for motion.
 */
const FLOAT_SWING_SHARE = 0.3;

interface SensorSetup {
  scene: Scene;
  scenario: Scenario;
  /** Where the aircraft is switched on. */
  startM: Vec3;
  /** Of the flight's start, in seconds after midnight. */
  timeOfDayS: number;
  errorScale: number;
  random: Random;
}

function sourceOf({ scene, scenario, startM, timeOfDayS, random }: SensorSetup, startS = 0): ErrorSource {
  const { positioning } = scenario;
  const odometry = fliesBy(positioning, "onboard")
    ? new Odometry(positioning.driftPct ?? DEFAULT_DRIFT_PCT, startM, random)
    : undefined;
  if (!usesSatellites(positioning)) return odometry ?? PERFECT;
  return new SatelliteReceiver(
    new Sky(scene, scenario),
    { corrected: positioning.kind === "rtk", startM, startS, timeOfDayS, odometry },
    random,
  );
}

export class PositionSensor {
  private readonly pending: Fix[] = [];
  private source: ErrorSource;

  /** None with a LiDAR alone, whose fixes are brought to the twin over the bus. */
  static of(setup: SensorSetup): PositionSensor | undefined {
    const { kind } = setup.scenario.positioning;
    return kind === "lidar" ? undefined : new PositionSensor(setup, FIXES[kind]);
  }

  private constructor(
    private readonly setup: SensorSetup,
    private readonly fixes: { noiseM: Vec3; delayS: number },
  ) {
    this.source = sourceOf(setup);
  }

  get biasM(): Vec3 {
    return scale(this.source.errorM, this.setup.errorScale);
  }

  get quality(): { state: FixState; sigmaM: [number, number] } {
    const { state, sigmaM } = this.source;
    return { state, sigmaM: [sigmaM[0] * this.setup.errorScale, sigmaM[1] * this.setup.errorScale] };
  }

  /** Vision or SLAM starts each sortie anew from where the aircraft stands. Returns whether it has. */
  restart(startM: Vec3, timeS: number): boolean {
    if (!fliesBy(this.setup.scenario.positioning, "onboard")) return false;
    this.source = sourceOf({ ...this.setup, startM }, timeS);
    this.pending.length = 0;
    return true;
  }

  /** Measures the true position, and gives the earlier fix whose delay has now passed. */
  measure(timeS: number, positionM: Vec3, periodS: number): Fix | undefined {
    const { source, pending, fixes } = this;
    const { random, errorScale } = this.setup;
    source.step(timeS, positionM, periodS);
    if (source.state !== "none") {
      const noiseM = gaussianVec(random, errorScale).map((deviate, axis) => deviate * fixes.noiseM[axis]!) as Vec3;
      const swingsM = source.state === "float" ? source.sigmaM : [0, 0];
      const sigmaM = fixes.noiseM.map(
        (eachM, axis) => errorScale * Math.max(eachM, FLOAT_SWING_SHARE * swingsM[axis >> 1]!),
      ) as Vec3;
      pending.push({ timeS, positionM: add(add(positionM, this.biasM), noiseM), sigmaM });
    }
    return (pending[0]?.timeS ?? Infinity) + fixes.delayS < timeS + periodS / 2 ? pending.shift() : undefined;
  }
}
