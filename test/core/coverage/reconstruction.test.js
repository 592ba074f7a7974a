import fc from "fast-check";
import { expect, test } from "vitest";
import { photoBlocksOf } from "../../../core/coverage/photo-blocks.ts";
import { Reconstructability } from "../../../core/coverage/reconstruction.ts";
import { addScaled, axesOf, distance, dot, norm, normalise, scale, toScene } from "../../../core/math/frames.ts";
import { equivalentDepthM } from "../../../core/scene/optics.ts";
import { resolveScenario } from "../../../scenarios/resolve.ts";
import { quad, sceneOf } from "../../shapes.js";

const RANGE_M = 10;
const UP = [0, 0, 1];
const onePoint = () =>
  new Reconstructability({ count: 1, originM: [0, 0, 0], localM: [0, 0, 0], normals: UP }, RANGE_M);
const eyeAt = (awayM, tiltDeg, turnDeg = 0) => {
  const [tilt, turn] = [tiltDeg, turnDeg].map((degrees) => (degrees * Math.PI) / 180);
  return scale([Math.sin(tilt) * Math.cos(turn), Math.sin(tilt) * Math.sin(turn), Math.cos(tilt)], awayM);
};
const between = (min, max) => fc.double({ min, max, noNaN: true });

/** As Smith and others give it. */
function hOf(eyesM) {
  const pairs = eyesM.flatMap((first, index) => eyesM.slice(0, index).map((second) => [first, second]));
  return pairs.reduce((sum, pair) => {
    const alpha = Math.acos(Math.min(1, dot(...pair.map(normalise))));
    const parallax = 1 / (1 + Math.exp(-32 * (alpha - Math.PI / 16)));
    const likeness = 1 - 1 / (1 + Math.exp(-8 * (alpha - Math.PI / 4)));
    const nearness = 1 - Math.max(...pair.map(norm)) / RANGE_M;
    return sum + parallax * likeness * nearness * Math.min(...pair.map((eyeM) => normalise(eyeM)[2]));
  }, 0);
}

test("two views 10° to either side of the normal, at half the range, give an h of 0.474", () => {
  const views = onePoint();
  for (const tiltDeg of [-10, 10]) views.add(0, eyeAt(RANGE_M / 2, tiltDeg));
  expect(views.h[0]).toBeCloseTo(0.474, 3);
});

test("h follows the formula as views come and go", () => {
  const eyes = fc.array(fc.tuple(between(1, 9), between(0, 80), between(0, 360)), { minLength: 2, maxLength: 9 });
  const property = fc.property(eyes, (drawn) => {
    const [views, eyesM] = [onePoint(), drawn.map((each) => eyeAt(...each))];
    for (const eyeM of eyesM) views.add(0, eyeM);
    expect(Math.abs(views.h[0] - hOf(eyesM))).toBeLessThan(0.01 * (1 + hOf(eyesM)));
    views.remove(0, eyesM[0]);
    expect(Math.abs(views.h[0] - hOf(eyesM.slice(1)))).toBeLessThan(0.01 * (1 + hOf(eyesM)));
  });
  fc.assert(property, { seed: 1 });
});

test("a pixel's long side is the farthest that a small step in the picture moves on the surface", () => {
  const views = fc.tuple(between(-90, -35), between(0, 360), between(-30, 30), between(-0.6, 0.6), between(-0.4, 0.4));
  const property = fc.property(views, ([pitchDeg, yawDeg, rollDeg, across, upward]) => {
    const axes = axesOf({ yawDeg, pitchDeg: Math.min(pitchDeg, -50), rollDeg });
    const onFloorM = (ray) => scale(ray, -3 / ray[2]);
    const ray = toScene(axes, [1, across, upward]);
    const STEP = 1e-6;
    const movesM = Array.from({ length: 180 }, (_, degrees) => {
      const [cos, sin] = [Math.cos, Math.sin].map((of) => STEP * of((degrees * Math.PI) / 180));
      return distance(onFloorM(ray), onFloorM(addScaled(addScaled(ray, axes.left, cos), axes.up, sin))) / STEP;
    });
    expect(equivalentDepthM(axes, onFloorM(ray), UP) / Math.max(...movesM)).toBeCloseTo(1, 3);
  });
  fc.assert(property, { seed: 1 });
});

test("photos form a block where they overlap, and not across a gap or through a wall", () => {
  const input = { scene: { groundZ: "none" }, inspection: { standoffM: 3 } };
  const { scene, scenario } = resolveScenario(input, sceneOf(quad([0, 0, 0], [0, 40, 0], [0, 40, 9], [0, 0, 9])), "");
  const shot = (x, y) => ({ camera: "gimbal", positionM: [x, y, 4], yawDeg: x < 0 ? 0 : 180, pitchDeg: 0, rollDeg: 0 });
  const shots = [...[3, 4, 5, 6, 20, 21, 22].map((y) => shot(-3, y)), shot(3, 4), shot(3, 5)];
  expect(photoBlocksOf(scene, scenario, shots).map(({ length }) => length)).toEqual([4, 3, 2]);
});
