// What photos cover when their poses are off by as much as they may be, by drawing those errors many times.
import { gradeShots, ofInspectablePct } from "../../core/coverage/grade.ts";
import type { GradingSamples } from "../../core/coverage/grading-samples.ts";
import { PhotoSight } from "../../core/coverage/photo-sight.ts";
import {
  add,
  attitudeOf,
  axesOf,
  centroidOf,
  everyNth,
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
import { placeFaultFinder } from "./plausibility.ts";
import { Certainty } from "./real-photos.ts";

/** With 39 or more, the second worst is a 5th percentile. */
const DRAWS = 40;
/** The draws that are used are, of this many, those that put the fewest of some photos where no camera can be. */
const [CANDIDATES, PHOTOS_TRIED] = [160, 80];

/** A planned flight fits its target far better than a drawn one does, so what may be covered is sought farther out too. */
const WIDER = { draws: 12, size: 1.8 };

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

function drawnShots({ scenario }: GradingSamples, photos: readonly PlacedPhoto[], draw: number, size = 1): Shot[] {
  const sign = draw % 2 ? -size : size;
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

/** `photos` include those whose place is impossible as it is given. `stated` marks what the photos cover from their poses as given. */
export function coverageUnderErrors(
  grading: GradingSamples,
  photos: readonly PlacedPhoto[],
  stated: Uint8Array,
  done: (share: number) => void,
): { certainty: Uint8Array; likelyOfInspectablePct: number } {
  const faultAt = placeFaultFinder(grading);
  const possibleShots = (some: readonly PlacedPhoto[], draw: number, size = 1): Shot[] =>
    drawnShots(grading, some, draw, size).filter(({ positionM }) => !faultAt(positionM));
  const tried = everyNth(photos, PHOTOS_TRIED);
  const draws = Array.from({ length: CANDIDATES }, (_, draw) => ({ draw, possible: possibleShots(tried, draw).length }))
    .sort((first, second) => second.possible - first.possible)
    .slice(0, DRAWS);
  const hits = stated.slice();
  const sharesPct = draws
    .map(({ draw }, index) => {
      done(index / DRAWS);
      const covered = coveredBy(grading, possibleShots(photos, draw));
      for (let sample = 0; sample < covered.length; sample++) hits[sample]! += covered[sample]!;
      return ofInspectablePct(grading, covered);
    })
    .sort((first, second) => first - second);
  for (let draw = 0; draw < WIDER.draws && grading.scenario.inspection.minViews === 1; draw++) {
    for (const shot of possibleShots(photos, draw, WIDER.size))
      for (const sample of new PhotoSight(grading, shot).covered(undefined, hits)) hits[sample] = 1;
  }
  const certainty = hits.map((count) =>
    count > DRAWS ? Certainty.surely : count > 0 ? Certainty.perhaps : Certainty.not,
  );
  return { certainty, likelyOfInspectablePct: Math.min(sharesPct[1]!, ofInspectablePct(grading, stated)) };
}
