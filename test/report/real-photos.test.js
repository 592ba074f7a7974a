// A planned inspection of a hut, brought home as JPEGs.
import { beforeAll, expect, test } from "vitest";
import { gradeShots } from "../../core/coverage/grade.ts";
import { plannedShots } from "../../core/coverage/shot.ts";
import { add, axesOf } from "../../core/math/frames.ts";
import { createRandom, gaussianVec } from "../../core/math/random.ts";
import { LensModel } from "../../core/scene/lens.ts";
import { cameraSchema } from "../../core/schema/scenario/aircraft.ts";
import { placePhotos } from "../../formats/photos/place-photos.ts";
import { readPhotos } from "../../formats/photos/read-photos.ts";
import { assessPhotos } from "../../report/real-photos/assess-photos.ts";
import { checkPoses } from "../../report/real-photos/plausibility.ts";
import { folderWith } from "../folder.js";
import { djiTags, ORIGIN, tiles, withXmp } from "../photos.js";
import { gradingOf, planWith } from "../plans.js";
import { box } from "../shapes.js";

const CAMERA = { name: "wide", fovDeg: [67.38, 53.13], pitchDeg: [-90, 30], widthPx: 64 };
const picture = tiles(64, 48);
let grading;
let shots;

beforeAll(async () => {
  const input = { scene: { groundZ: 0 }, origin: ORIGIN, positioning: { kind: "ideal" }, inspection: { standoffM: 3 } };
  grading = gradingOf({ hut: box([0, 0, 0], [9, 7, 8], ["-z"]) }, { ...input, cameras: [cameraSchema.parse(CAMERA)] });
  shots = plannedShots((await planWith(grading)).sorties, grading.scenario.cameras);
});

function checked(poses, more = () => ({})) {
  const at = folderWith(
    Object.fromEntries(poses.map((pose, index) => [`${index}.jpg`, withXmp(picture, djiTags(pose, 48, more(index)))])),
  );
  const { scene, scenario } = grading;
  return checkPoses(
    grading,
    placePhotos(
      readPhotos([at()], () => {}),
      [],
      { scene, scenario, knowsHome: true },
    ),
  );
}

function reportOf(...args) {
  const { set, fault } = checked(...args);
  return assessPhotos(grading, set, { name: "hut", files: [], fault, linkOf: () => undefined }).report;
}

test("a thermal picture of the same trigger is no viewpoint of its own, and covers nothing visible", () => {
  const half = shots.slice(0, shots.length >> 1);
  const poses = shots.flatMap((shot) => (half.includes(shot) ? [{ ...shot, isVisible: true }, shot] : [shot]));
  const { flown, planned, otherSensor } = reportOf(poses, (index) =>
    poses[index].isVisible ? {} : { ImageSource: "InfraredCamera" },
  );
  expect(flown.coveragePct).toBeCloseTo(gradeShots(grading, half).coveragePct, 0);
  expect(otherSensor.coveragePct).toBeCloseTo(gradeShots(grading, shots).coveragePct, 0);
  expect(planned.viewpoints).toBe(shots.length);
});

test("photos that add nothing can all go at no loss", () => {
  const farther = shots.slice(0, 5).map((shot) => ({ ...shot, yawDeg: shot.yawDeg + 180, pitchDeg: 20 }));
  const whole = reportOf([...shots, ...farther]);
  const kept = reportOf([...shots, ...farther].filter((_, index) => !whole.photos.addNothing.includes(`${index}.jpg`)));
  expect(whole.photos.addNothing.length).toBeGreaterThanOrEqual(5);
  expect([kept.flown.coveragePct, kept.resolution]).toEqual([whole.flown.coveragePct, whole.resolution]);
  expect(whole.photos.best[0].object).toBe("hut");
});

test("the only photo of a gap is not said to add nothing, though it is too far to count", () => {
  const { photos, flown } = reportOf([
    { positionM: [4, 3, 8 + 1.3 * grading.scenario.inspection.rangeM[1]], yawDeg: 0, pitchDeg: -90 },
  ]);
  expect([flown.coveragePct, photos.addNothing]).toEqual([0, []]);
});

test("on plain GNSS the true coverage lies in the range, for a whole flight and for half of one", () => {
  const inRange = Array.from({ length: 10 }, (_, seed) => {
    const [random, flown] = [createRandom(seed), seed % 2 ? shots : shots.slice(0, shots.length >> 1)];
    const sharedM = gaussianVec(random, 1.2);
    const tagged = flown.map((shot) => ({
      ...shot,
      positionM: [sharedM, gaussianVec(random, 0.3)].reduce(add, shot.positionM),
    }));
    const { surely, perhaps } = reportOf(tagged, () => ({ RtkFlag: 16 })).photos;
    const { coveragePct } = gradeShots(grading, flown);
    return surely.coveragePct <= coveragePct && coveragePct <= perhaps.coveragePct;
  });
  expect(inRange.filter(Boolean).length).toBeGreaterThanOrEqual(9);
});

test("the same poses pass with an RTK fix, and fail for their doubt without one", () => {
  const failed = (RtkFlag) =>
    reportOf(shots, () => ({ RtkFlag })).checks.flatMap(({ id, passed }) => (passed ? [] : id));
  expect([failed(50), failed(16)]).toEqual([["rehearsal"], ["likely-coverage", "rehearsal"]]);
});

test.each([
  [
    "the geoid's height too low",
    (shot) => ({ positionM: add(shot.positionM, [0, 0, -48.39]) }),
    /48.4 m higher.*ellipsoid/,
  ],
  ["20 m too high", (shot) => ({ positionM: add(shot.positionM, [0, 0, 20]) }), /lower.*wrong height/],
  ["turned about", (shot) => ({ yawDeg: shot.yawDeg + 180 }), /turned by about 180°/],
  ["beside the model", (shot) => ({ positionM: add(shot.positionM, [60, 0, 0]) }), /place or bearing/],
])("poses that are all %s have their cause named", (_, spoil, cause) => {
  expect(checked(shots.map((shot) => ({ ...shot, ...spoil(shot) }))).fault).toMatch(cause);
});

test("a photo from inside the model covers nothing, and is no fault of the rest", () => {
  const { set, fault } = checked([...shots, { positionM: [4, 3, 4], yawDeg: 0, pitchDeg: 0 }]);
  expect([fault, set.entries.flatMap(({ leftOut }) => leftOut?.detail ?? [])]).toEqual([
    undefined,
    ["Its camera would be inside the model."],
  ]);
});

test("a Phantom 4 RTK's distortion widens its view to 83.2°, and coarsens its edge", () => {
  const lens = { widthPx: 5472, heightPx: 3648, focalPx: 3657.02, distortion: [-0.267098, 0.111977, 0, 0, -0.0331614] };
  const placeAt = (yawDeg) => new LensModel(lens).placeOfPoint(axesOf({ yawDeg, pitchDeg: 0, rollDeg: 0 }), [1, 0, 0]);
  expect([placeAt(41.5).across, placeAt(-41.5).across].map((across) => across.toFixed(2))).toEqual(["1.00", "0.00"]);
  expect([placeAt(41.8), placeAt(70)]).toEqual([undefined, undefined]);
  expect(placeAt(41.5).scale).toBeLessThan(0.65);
});
