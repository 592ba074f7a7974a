// What photos cover when their poses are off by as much as they may be, by drawing those errors many times.
import { Access } from "../../core/coverage/access.ts";
import { gradeShots, ofInspectablePct } from "../../core/coverage/grade.ts";
import type { GradingSamples } from "../../core/coverage/grading-samples.ts";
import { PhotoSight } from "../../core/coverage/photo-sight.ts";
import {
  add,
  attitudeOf,
  axesOf,
  centroidOf,
  norm,
  normalise,
  RAD_PER_DEG,
  rotated,
  subtract,
  type Vec3,
} from "../../core/math/frames.ts";
import { createRandom, DEFAULT_SEED, deriveSeed, gaussian, gaussianVec, type Random } from "../../core/math/random.ts";
import type { Shot } from "../../core/schema/flight.ts";
import type { PlacedPhoto, PoseErrors } from "../../core/schema/photo-set.ts";
import { anchorOf, placeSigmasOf } from "../../core/verdict/model-place.ts";
import { Certainty } from "./real-photos.ts";

/** Half of them mirror the others. With 39 or more, the second worst is a 5th percentile. */
const DRAWS = 40;

interface Offset {
  shiftM: Vec3;
  /** Axis times angle. */
  turnRad: Vec3;
}

function offsetOf({ levelM, heightM, yawDeg, tiltDeg }: PoseErrors, random: Random, sign: number): Offset {
  const [[x, y, z], [aboutX, aboutY, aboutZ]] = [gaussianVec(random, sign), gaussianVec(random, sign * RAD_PER_DEG)];
  return {
    shiftM: [x * levelM, y * levelM, z * heightM],
    turnRad: [aboutX * tiltDeg, aboutY * tiltDeg, aboutZ * yawDeg],
  };
}

const turned = (vector: Vec3, turnRad: Vec3): Vec3 => rotated(vector, normalise(turnRad), norm(turnRad));

function drawnShots({ scenario }: GradingSamples, photos: readonly PlacedPhoto[], draw: number): Shot[] {
  const sign = draw % 2 ? -1 : 1;
  const randomFor = (purpose: string | number): Random => createRandom(deriveSeed(DEFAULT_SEED, draw >> 1, purpose));
  const [own, ofModel] = [randomFor("own"), randomFor("model")];
  const sigmas = placeSigmasOf(scenario);
  const modelShiftM: Vec3 = [sign * sigmas.shiftM * gaussian(ofModel), sign * sigmas.shiftM * gaussian(ofModel), 0];
  const modelTurnRad: Vec3 = [0, 0, sign * sigmas.turnDeg * RAD_PER_DEG * gaussian(ofModel)];
  const anchorM = anchorOf(scenario) ?? scenario.home;
  // A solved block is rigid, so it turns as a whole. Tags' angles err without moving the cameras.
  const solvedM = photos.flatMap(({ pose }) => (pose.flight < 0 ? [pose.shot.positionM] : []));
  const middleM = centroidOf(solvedM);
  return photos.map(({ pose: { shot, flight, ...errors } }) => {
    const [shared, single] = [offsetOf(errors.shared, randomFor(flight), sign), offsetOf(errors.own, own, sign)];
    const inBlockM =
      flight < 0 ? add(middleM, turned(subtract(shot.positionM, middleM), shared.turnRad)) : shot.positionM;
    const movedM = [shared.shiftM, single.shiftM, modelShiftM].reduce(add, inBlockM);
    const turnRad = [single.turnRad, modelTurnRad].reduce(add, shared.turnRad);
    const { forward, left, up } = axesOf(shot);
    return {
      ...shot,
      positionM: add(anchorM, turned(subtract(movedM, anchorM), modelTurnRad)),
      ...attitudeOf({ forward: turned(forward, turnRad), left: turned(left, turnRad), up: turned(up, turnRad) }),
    };
  });
}

/** With one view enough, no ray is cast to a sample that is already covered. */
function coveredBy(grading: GradingSamples, shots: readonly Shot[]): Uint8Array {
  if (grading.scenario.inspection.minViews > 1) return gradeShots(grading, shots).covered;
  const covered = new Uint8Array(grading.samples.count);
  for (const shot of shots)
    for (const sample of new PhotoSight(grading, shot).covered(undefined, covered)) covered[sample] = 1;
  return covered;
}

/** `stated` marks what the photos cover from their poses as given. */
export function coverageUnderErrors(
  grading: GradingSamples,
  photos: readonly PlacedPhoto[],
  stated: Uint8Array,
  done: (share: number) => void,
): { certainty: Uint8Array; likelyOfInspectablePct: number } {
  const hits = stated.slice();
  const sharesPct = Array.from({ length: DRAWS }, (_, draw) => {
    done(draw / DRAWS);
    const covered = coveredBy(grading, drawnShots(grading, photos, draw));
    for (let sample = 0; sample < covered.length; sample++) hits[sample]! += covered[sample]!;
    return ofInspectablePct(grading, covered);
  }).sort((first, second) => first - second);
  const certainty = hits.map((count, sample) => {
    // A draw may put a camera inside the model, where no real one was.
    if (count === 0 || (grading.access[sample] === Access.enclosed && !stated[sample])) return Certainty.not;
    return count > DRAWS ? Certainty.surely : Certainty.perhaps;
  });
  return { certainty, likelyOfInspectablePct: Math.min(sharesPct[1]!, ofInspectablePct(grading, stated)) };
}
