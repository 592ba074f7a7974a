import { expect, test } from "vitest";
import { localise } from "../../../bridge/tracker/localise.ts";
import { normalise, RAD_PER_DEG, scale } from "../../../core/math/frames.ts";
import { createRandom, gaussianVec } from "../../../core/math/random.ts";
import { movedPose, poseDifference } from "../../../core/positioning/sensor-pose.ts";
import { Scanner } from "../../../sim/lidar/scanner.ts";
import { STATION, trackedMission, truthAt, WALKERS, yard, yardParts } from "../../lidar.js";
import { box, sceneOf } from "../../shapes.js";

function turnIn(scene, station = STATION) {
  const scanner = new Scanner(scene, trackedMission({ station, walkers: WALKERS }), 1);
  const packets = [0, 0.1].flatMap((timeS) => scanner.packetsUntil(truthAt(timeS, [7, 0, 2]), 0));
  return { packets, pose: scanner.pose };
}

test.each([0, 20])(
  "from 0.5 m and 10° off in any direction it ends within 3 cm and 0.3°, at a tilt of %i°",
  (tiltDeg) => {
    const scene = yard();
    const { packets, pose } = turnIn(scene, { ...STATION, yawDeg: 60, tiltDeg });
    const random = createRandom(tiltDeg);
    const anyWay = (size) => scale(normalise(gaussianVec(random, 1)), size);
    for (let trial = 0; trial < 3; trial++) {
      const turnRad = trial === 0 ? [0, 0, 10 * RAD_PER_DEG] : anyWay(10 * RAD_PER_DEG);
      const fit = localise(scene, packets, movedPose(pose, anyWay(0.5), turnRad));
      expect(fit.refusal).toBeUndefined();
      expect(poseDifference(fit.pose, pose).distanceM).toBeLessThan(0.03);
      expect(poseDifference(fit.pose, pose).angleDeg).toBeLessThan(0.3);
    }
  },
);

test("a lorry that the map lacks does not spoil the fit", () => {
  const { packets, pose } = turnIn(sceneOf({ ...yardParts(), lorry: box([-6, -6, 0], [-4, 0, 2.5]) }, { groundZ: 0 }));
  const fit = localise(yard(), packets, movedPose(pose, [0.3, -0.4, 0], [0, 0, -10 * RAD_PER_DEG]));
  expect(fit.refusal).toBeUndefined();
  expect(poseDifference(fit.pose, pose).distanceM).toBeLessThan(0.03);
});

test("a sensor that faces the wrong way is refused", () => {
  const { packets, pose } = turnIn(yard());
  expect(localise(yard(), packets, movedPose(pose, [0, 0, 0], [0, 0, 2])).refusal).toMatch(/agree|best fit/);
});

test("the map of another site is refused", () => {
  const { packets, pose } = turnIn(yard());
  const other = sceneOf({ a: box([6, -8, 0], [9, 8, 5]), b: box([-5, 4, 0], [0, 6, 3]) }, { groundZ: 0 });
  expect(localise(other, packets, pose).refusal).toMatch(/agree|best fit/);
});

test.each([
  ["a bare wall", box([6, -200, 0], [7, 200, 30]), /corner/],
  ["open ground", box([90, 0, 0], [91, 1, 1]), /too little/],
])("%s, on which the scan could slide, is refused", (_, triangles, refusal) => {
  const scene = sceneOf(triangles, { groundZ: 0 });
  const { packets, pose } = turnIn(scene);
  expect(localise(scene, packets, pose).refusal).toMatch(refusal);
});

test.each([
  ["a wall with its ends in sight", box([7, -5, 0], [8, 5, 5])],
  ["one face of a kiosk", box([7, -1.2, 0], [9, 1.2, 2.5])],
])("%s is enough", (_, triangles) => {
  const scene = sceneOf(triangles, { groundZ: 0 });
  const { packets, pose } = turnIn(scene);
  const fit = localise(scene, packets, movedPose(pose, [0.3, 0.4, 0], [0, 0, 10 * RAD_PER_DEG]));
  expect(fit.refusal).toBeUndefined();
  expect(poseDifference(fit.pose, pose).distanceM).toBeLessThan(0.05);
});

test("a thin wall seen almost edge on is never fitted by its back", () => {
  const scene = sceneOf(box([-0.15, -3.5, 0], [0.15, 3.5, 4]), { groundZ: 0 });
  const { packets, pose } = turnIn(scene, { positionM: [0.34, -9.5, 2], yawDeg: 35, tiltDeg: 18 });
  for (const yawDeg of [-3, 3]) {
    const fit = localise(scene, packets, movedPose(pose, [0, 0, 0], [0, 0, yawDeg * RAD_PER_DEG]));
    expect(fit.refusal !== undefined || poseDifference(fit.pose, pose).distanceM < 0.05).toBe(true);
  }
});
