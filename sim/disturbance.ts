import { add, norm, normalise, scale, subtract, type Vec3, wrapDeg } from "../core/math/frames.ts";
import { createRandom, deriveSeed, gaussian, gaussianVec } from "../core/math/random.ts";
import { DAY_S } from "../core/positioning/constellation.ts";
import { turned } from "../core/scene/geo/geo-frame.ts";
import type { Wind } from "../core/schema/scenario/aircraft.ts";
import { type Conditions, conditionsOf } from "../core/schema/scenario/conditions.ts";
import type { Scenario } from "../core/schema/scenario/scenario.ts";
import { anchorOf, placeSigmasOf } from "../core/verdict/model-place.ts";

/** The error of the model's place and north: a turn about a point, anticlockwise, and then a level shift. */
export interface Misplacement {
  aboutM: Vec3;
  turnDeg: number;
  shiftM: Vec3;
}

/** Where an aircraft at a point takes itself to be, less where it is. */
export function misplacedByM({ aboutM, turnDeg, shiftM }: Misplacement, pointM: Vec3): Vec3 {
  const armM = subtract(pointM, aboutM);
  return add(shiftM, subtract(turned(armM, turnDeg), armM));
}

function drawMisplacement(scenario: Scenario, seed: number): Misplacement {
  const { shiftM, turnDeg } = placeSigmasOf(scenario);
  const random = createRandom(deriveSeed(seed, "place"));
  return {
    aboutM: anchorOf(scenario) ?? scenario.home,
    turnDeg: turnDeg * gaussian(random),
    shiftM: [shiftM * gaussian(random), shiftM * gaussian(random), 0],
  };
}

/** How the world differs from what the mission was planned for. Neither pilot nor autopilot is told. */
export interface Disturbance {
  /** Replaces the scenario's wind. */
  wind?: Wind;
  /** Multiplies the noise and bias of the positioning. */
  positionErrorScale?: number;
  /** Multiplies the aircraft's mass and inertia. */
  massScale?: number;
  /** Each battery's real capacity over its stated one. */
  batteryHealth?: number;
  /** From a state leaving the aircraft to the pilot's answer reaching it. */
  latencyS?: number;
  /** Where the map puts the site, less where it really is. The aircraft flies by the map, and so is off by this. */
  mapErrorM?: Vec3;
  /** On top of that, in the sorties that no tracker follows. */
  misplacement?: Misplacement;
  /** Of the flight's start, in seconds after midnight. It decides where the satellites stand. */
  timeOfDayS?: number;
}

/** Every flight has a time of day, also one that is not disturbed. */
export const timeOfDayOf = (seed: number): number =>
  Math.floor(DAY_S * createRandom(deriveSeed(seed, "time of day"))());

/** Pre-flight seeds start here, above every ordinary one, so that a seed alone says in which conditions to fly. */
const FIRST_TRIAL_SEED = 2 ** 31;
/** A campaign's seeds come in series of this length, which share no seed. */
const SERIES_LENGTH = 2 ** 20;

/** The seeds of a campaign's flights. More flights begin with the same ones. */
export function trialSeeds(campaignSeed: number, count: number, series = 0): number[] {
  const first = deriveSeed(campaignSeed, "trials") + series * SERIES_LENGTH;
  return Array.from({ length: count }, (_, index) => FIRST_TRIAL_SEED + ((first + index) % FIRST_TRIAL_SEED));
}

/** One flight's conditions. Each has its own stream, so narrowing one range leaves the other draws as they were. */
export function drawDisturbance(
  scenario: Scenario,
  seed: number,
  conditions = conditionsOf(scenario),
): Required<Disturbance> {
  const draw = (name: keyof Conditions): number => {
    const [low, high] = conditions[name];
    return low + (high - low) * createRandom(deriveSeed(seed, name))();
  };
  const direction = normalise(gaussianVec(createRandom(deriveSeed(seed, "map")), 1));
  return {
    wind: {
      ...scenario.wind,
      speedMps: Number(draw("windMps").toFixed(2)),
      fromDeg: Math.round(wrapDeg(draw("windFromDeg") - 180) + 180),
    },
    positionErrorScale: draw("positionErrorScale"),
    massScale: draw("massScale"),
    batteryHealth: draw("batteryHealth"),
    latencyS: draw("latencyS"),
    mapErrorM: scale(direction, draw("mapErrorM")),
    misplacement: drawMisplacement(scenario, seed),
    timeOfDayS: timeOfDayOf(seed),
  };
}

/** None for an ordinary seed. */
export function disturbanceOf(scenario: Scenario, seed: number): Required<Disturbance> | undefined {
  return seed >= FIRST_TRIAL_SEED ? drawDisturbance(scenario, seed) : undefined;
}

export function describeDisturbance(drawn: Required<Disturbance>): string {
  const { wind, positionErrorScale, massScale, batteryHealth, latencyS, mapErrorM, timeOfDayS } = drawn;
  const [shiftM, turnDeg] = [norm(drawn.misplacement.shiftM), Math.abs(drawn.misplacement.turnDeg)];
  const misplaced = `, with its place a further ${shiftM.toFixed(2)} m and its north ${turnDeg.toFixed(2)}° off`;
  return (
    `wind of ${wind.speedMps} m/s from ${wind.fromDeg}°, the satellites of hour ${(timeOfDayS / 3600).toFixed(1)}, ` +
    `positioning error × ${positionErrorScale.toFixed(2)}, mass × ${massScale.toFixed(2)}, ` +
    `battery × ${batteryHealth.toFixed(2)}, ${latencyS.toFixed(2)} s of latency and a map ${norm(mapErrorM).toFixed(2)} m off` +
    (shiftM + turnDeg > 0 ? misplaced : "")
  );
}
