import { expect, test } from "vitest";
import { depthInPolygonM } from "../../core/math/polygon.ts";
import { createRandom } from "../../core/math/random.ts";
import { targetAreaM2 } from "../../core/scene/samples.ts";
import { Scene } from "../../core/scene/scene.ts";
import { withStandIns } from "../../site/stand-ins/add.ts";
import { grownTrapezoids, MITRE_REACH } from "../../site/stand-ins/grow.ts";
import { box, prism, sceneOf, starRing } from "../shapes.js";

const standInOf = (shape) => ({ name: "a", role: "target", heightM: 6, baseZ: 0, footZ: 0, ...shape });
const sceneWith = (shape) => Scene.build(withStandIns(undefined, [standInOf(shape)]), null);

test("a grown outline holds each point within the growth once, and its surface is that much nearer from anywhere", () => {
  for (let seed = 0; seed < 60; seed++) {
    const random = createRandom(seed);
    const [x, y] = seed % 3 === 0 ? [431_000, 5_412_000] : [0, 0];
    const polygon = {
      outline: starRing(random, [x, y], 4, 14),
      holes: seed % 2 ? [starRing(random, [x, y], 1, 2)] : undefined,
    };
    const uncertaintyM = [0, 0.5, 2, 5][seed % 4] * (0.5 + random());
    const pieces = grownTrapezoids(polygon, uncertaintyM);
    const scene = sceneWith({ ...polygon, uncertaintyM });
    const faults = Array.from({ length: 100 }, () => [
      x + 50 * random() - 25,
      y + 50 * random() - 25,
      20 * random(),
    ]).filter((pointM) => {
      const awayM = -depthInPolygonM(polygon, pointM);
      const holders = pieces.filter((outline) => depthInPolygonM({ outline }, pointM) > 0).length;
      if (awayM < uncertaintyM ? holders !== 1 : holders > Number(awayM <= MITRE_REACH * uncertaintyM)) return true;
      const worstCaseM = Math.hypot(Math.max(0, awayM - uncertaintyM), Math.max(0, pointM[2] - 6 - uncertaintyM));
      const isOutside = holders === 0 || pointM[2] > 6 + uncertaintyM;
      return isOutside && scene.surfaceDistanceM(pointM) > worstCaseM + 1e-4;
    });
    expect(faults, `seed ${seed}`).toEqual([]);
  }
});

test.each([
  ["stays open", 0.5, 11 * 11 - 1 * 6 + (44 + 12) * 6.5],
  ["just closes", 1, 12 * 12 + 48 * 7],
  ["closes", 2, 14 * 14 + 56 * 8],
])("a notch that %s leaves no wall inside", (_, uncertaintyM, areaM2) => {
  const { outline } = prism([0, 0, 10, 0, 10, 10, 6, 10, 6, 4, 4, 4, 4, 10, 0, 10], 0, 1);
  expect(targetAreaM2(sceneWith({ outline, uncertaintyM }), [])).toBeCloseTo(areaM2, 2);
});

test("a cylinder is nowhere thinner than stated, and leaves a scan's objects as they were", () => {
  const { geometry } = sceneOf({ shed: box([20, 0, 0], [21, 1, 1]) }, { discs: [30, 0, 0, 0, 0, 1, 0.5] });
  const scene = Scene.build(
    withStandIns(geometry, [standInOf({ centre: [0, 0], diameterM: 8, uncertaintyM: 1 })]),
    null,
  );
  for (let angle = 0; angle < 7; angle += 0.1) {
    const distanceM = scene.surfaceDistanceM([7 * Math.cos(angle), 7 * Math.sin(angle), 3]);
    expect(distanceM > 1.98 && distanceM < 2.0001).toBe(true);
  }
  const nameUnder = (x) =>
    scene.geometry.objects[scene.geometry.objectOf[scene.firstHit([x, 0.2, 9], [0, 0, -1], 20).primitive]].name;
  expect([0, 20.5, 30].map(nameUnder)).toEqual(["a", "shed", "shed"]);
});
