// A dozen flights of one path, each off by its own error, and what the path's photos cover in each. They let a
// pose be valued by what it will cover in the air, where a view through a gap or at a grazing angle is easily lost.
import { shotAt } from "../../core/coverage/shot.ts";
import { type CameraFrustum, frustumsOf, Sight } from "../../core/coverage/sight.ts";
import { add, attitudeOf, axesOf, normalise, RAD_PER_DEG, rotated, scale, type Vec3 } from "../../core/math/frames.ts";
import type { Random } from "../../core/math/random.ts";
import { pickSamples, samplesWhere } from "../../core/scene/samples.ts";
import type { Scene } from "../../core/scene/scene.ts";
import type { Shot } from "../../core/schema/flight.ts";
import type { AimedPose } from "../../core/schema/mission.ts";
import { type Camera, GRAVITY_MPS2, isGimbal, levelDragN } from "../../core/schema/scenario/aircraft.ts";
import { conditionsOf } from "../../core/schema/scenario/conditions.ts";
import type { Scenario } from "../../core/schema/scenario/scenario.ts";
import type { PlanningSurface } from "../../planner/surface.ts";
import { ViewDeficit } from "../../planner/view-deficit.ts";

/** The root mean square error in position, along one level axis and in height. */
export type PositionRmsM = [level: number, vertical: number];

export interface PoseError {
  offsetM: Vec3;
  /** The body leans into the wind about this axis, and the fixed cameras with it. */
  leanAxis: Vec3;
  leanRad: number;
}

/** In each flight. Fewer would let the photos fit the samples and not the surface. */
const SAMPLES_PER_PHOTO = 60;
const GOLDEN = (1 + Math.sqrt(5)) / 2;
/** The six axes of an icosahedron, each with a length in standard deviations: together a little worse than a normal error. */
const ERRORS: [Vec3, number][] = [
  [[0, 1, GOLDEN], 1.5],
  [[0, -1, GOLDEN], 2.4],
  [[1, GOLDEN, 0], 1.1],
  [[-1, GOLDEN, 0], 2.7],
  [[GOLDEN, 0, 1], 2.1],
  [[GOLDEN, 0, -1], 1.8],
];

export function drawPoseErrors(scenario: Scenario, [levelM, verticalM]: PositionRmsM, random: Random): PoseError[] {
  const { vehicle } = scenario;
  const { windMps, windFromDeg } = conditionsOf(scenario);
  const within = ([low, high]: [number, number], share: number): number => low + (high - low) * share;
  // Turned anew each time, so that a plan is never fitted to one dozen errors.
  const turnRad = 2 * Math.PI * random();
  return ERRORS.flatMap(([axis, sigmas]) =>
    [sigmas, -sigmas].map((length): PoseError => {
      const [x, y, z] = scale(rotated(normalise(axis), [0, 0, 1], turnRad), length);
      const fromRad = within(windFromDeg, random()) * RAD_PER_DEG;
      const dragN = levelDragN(vehicle, within(windMps, Math.sqrt(random())));
      return {
        offsetM: [x * levelM, y * levelM, z * verticalM],
        leanAxis: [-Math.cos(fromRad), Math.sin(fromRad), 0],
        leanRad: Math.atan(dragN / (vehicle.massKg * GRAVITY_MPS2)),
      };
    }),
  );
}

function withError(shot: Shot, camera: Camera, { offsetM, leanAxis, leanRad }: PoseError): Shot {
  const moved = { ...shot, positionM: add(shot.positionM, offsetM) };
  if (isGimbal(camera) || leanRad === 0) return moved;
  const { forward, left, up } = axesOf(shot);
  const lean = (vector: Vec3): Vec3 => rotated(vector, leanAxis, leanRad);
  return { ...moved, ...attitudeOf({ forward: lean(forward), left: lean(left), up: lean(up) }) };
}

interface Member {
  error: PoseError;
  sight: Sight;
  /** The number of its first view. */
  first: number;
}

/** A "view" here is one sample in one flight. Where samples are dense, each flight has a different part of them. */
export class PoseErrorEnsemble {
  readonly deficit: ViewDeficit;
  private readonly flights: Member[] = [];
  private readonly cameras: CameraFrustum[];
  /** For each view, its sample. */
  private readonly samples: Int32Array;
  private readonly marks: Int32Array;
  private mark = 0;

  constructor(
    scene: Scene,
    scenario: Scenario,
    surface: PlanningSurface,
    errors: readonly PoseError[],
    photos: number,
  ) {
    const stride = Math.max(1, Math.round(surface.samples.count / (SAMPLES_PER_PHOTO * photos)));
    let samples: number[] = [];
    for (const [flight, error] of errors.entries()) {
      const part = samplesWhere(surface.samples, (sample) => (sample + flight) % stride === 0);
      const sight = new Sight(scene, pickSamples(surface.samples, part));
      this.flights.push({ error, sight, first: samples.length });
      samples = samples.concat(Array.from(part));
    }
    this.cameras = frustumsOf(scenario);
    this.samples = Int32Array.from(samples);
    this.deficit = new ViewDeficit(Uint8Array.from(samples, (sample) => surface.needs[sample]!));
    this.marks = new Int32Array(samples.length);
  }

  /** Forgets every photo, and gives the flights other errors. */
  restart(errors: readonly PoseError[]): void {
    for (const [index, flight] of this.flights.entries()) flight.error = errors[index]!;
    this.deficit.reset();
  }

  /** The share of the surface that is missed in an average flight. */
  get missedPct(): number {
    return (100 * this.deficit.missing) / this.samples.length;
  }

  /** A sample, drawn by how often it is missed. There must be one that is. */
  drawMissed(random: Random): number {
    for (;;) {
      const view = Math.floor(random() * this.samples.length);
      if (this.deficit.lack[view]! > 0) return this.samples[view]!;
    }
  }

  /** All that the cameras cover from a pose. */
  viewsFrom(pose: AimedPose, cameras = this.cameras): Int32Array {
    const { marks } = this;
    const mark = ++this.mark;
    const views: number[] = [];
    for (const { camera, frustum } of cameras) {
      const shot = shotAt(pose, camera);
      for (const { error, sight, first } of this.flights) {
        const seen = sight.covered(withError(shot, camera, error), frustum);
        for (let at = 0; at < seen.length; at++) {
          const view = first + seen[at]!;
          if (marks[view] !== mark) views.push(view);
          marks[view] = mark;
        }
      }
    }
    return Int32Array.from(views);
  }

  /** The names of the cameras that see anything from a pose, in any of the flights. */
  camerasFor(pose: AimedPose): string[] {
    return this.cameras.filter((one) => this.viewsFrom(pose, [one]).length > 0).map(({ camera }) => camera.name);
  }

  /** By how much `missedPct` would fall with these views. */
  gainPct(views: Int32Array): number {
    return (100 * this.deficit.gain(views)) / this.samples.length;
  }
}
