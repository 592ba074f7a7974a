import fc from "fast-check";
import { PNG } from "pngjs";
import { expect, test } from "vitest";
import { axesOf } from "../../../core/math/frames.ts";
import { createImage, encodePng } from "../../../core/scene/render/image.ts";
import { renderShot } from "../../../core/scene/render/photo.ts";
import { trace } from "../../../core/scene/render/trace.ts";
import { project, viewFitting, viewOfShot } from "../../../core/scene/render/view.ts";
import { drawText, fillOutlines, textFitting, textWidthPx } from "../../../report/picture/draw.ts";
import { box, quad, sceneOf } from "../../shapes.js";

const SQUARE_LENS = { fovDeg: [90, 90] };
const shot = (attitude = {}) => ({ positionM: [0, 0, 0], yawDeg: 0, pitchDeg: 0, rollDeg: 0, ...attitude });
const silhouette = (scene, view, options) => trace(scene, view, ({ primitive }) => (primitive >= 0 ? 255 : 0), options);

/** How many pixels are filled in each quarter: top left, top right, bottom left, bottom right. */
function quarters({ pixels, widthPx, heightPx }) {
  const filled = [0, 0, 0, 0];
  for (const [pixel, colour] of pixels.entries()) {
    filled[2 * (pixel >= (widthPx * heightPx) / 2) + (pixel % widthPx >= widthPx / 2)] += colour / 255;
  }
  return filled;
}

test("what is up and to the left is drawn so, and a roll that lifts the left side lowers it", () => {
  const scene = sceneOf(quad([2, 0.5, 0.5], [2, 1.5, 0.5], [2, 1.5, 1.5], [2, 0.5, 1.5]));
  expect(quarters(silhouette(scene, viewOfShot(SQUARE_LENS, shot(), 80)))).toEqual([400, 0, 0, 0]);
  expect(quarters(silhouette(scene, viewOfShot(SQUARE_LENS, shot({ rollDeg: 90 }), 80)))).toEqual([0, 0, 400, 0]);
});

test("a cloud's disc overhead has the area of its circle", () => {
  const scene = sceneOf([], { discs: [0, 0, 2, 0, 0, 1, 1] });
  const image = silhouette(scene, viewOfShot(SQUARE_LENS, shot({ pitchDeg: 90 }), 80), { smoothEdges: true });
  expect(quarters(image).reduce((sum, filled) => sum + filled) / (Math.PI * 20 ** 2)).toBeCloseTo(1, 1.7);
});

test("a cutaway leaves out the near wall, and keeps distances from the camera", () => {
  const room = sceneOf(box([4, -5, -5], [10, 5, 5]));
  const view = viewOfShot({ fovDeg: [1, 1] }, shot(), 1);
  expect(silhouette(room, view).distancesM[0]).toBeCloseTo(4);
  expect(silhouette(room, view, { cutawayM: { min: [5, -4, -4], max: [9, 4, 4] } }).distancesM[0]).toBeCloseTo(10);
});

test("sparing rays changes neither what is met nor how far it is", () => {
  const scene = sceneOf([...box([3, -1, -1], [5, 1, 1]), ...box([6, 0, -2], [7, 4, 3])], { groundZ: -2 });
  for (const widthPx of [90, 91]) {
    const view = viewOfShot(SQUARE_LENS, shot({ yawDeg: 20, pitchDeg: -10, rollDeg: 5 }), widthPx);
    const [every, spared] = [false, true].map((sparing) => silhouette(scene, view, { sparing }).distancesM);
    const differing = every.filter((distanceM, pixel) => Math.abs(1 / distanceM - 1 / spared[pixel]) > 1e-5);
    // The tip of a corner can slip between four rays.
    expect(differing.length).toBeLessThan(4);
  }
});

test("a fitted view holds every point, whatever their shape", () => {
  const coordinate = fc.integer({ min: -100, max: 100 });
  const points = fc.uniqueArray(fc.tuple(coordinate, coordinate, coordinate), { minLength: 4, selector: String });
  fc.assert(
    fc.property(
      points,
      fc.integer({ min: 0, max: 359 }),
      fc.integer({ min: -80, max: 80 }),
      (pointsM, yawDeg, pitchDeg) => {
        const view = viewFitting(pointsM, axesOf({ yawDeg, pitchDeg, rollDeg: 0 }), 400, 200, 700);
        return pointsM
          .map((pointM) => project(view, pointM))
          .every(([x, y, aheadM]) => aheadM > 0 && x >= 0 && x <= 400 && y >= 0 && y <= 200);
      },
    ),
    { seed: 1, numRuns: 300 },
  );
});

test("a photo has the camera's shape, and comes back from PNG unchanged", () => {
  const image = renderShot(sceneOf(box([2, -1, -1], [3, 1, 1]), { groundZ: -1 }), { fovDeg: [90, 53.13] }, shot(), 64);
  const { width, height, data } = PNG.sync.read(encodePng(image));
  expect([width, height]).toEqual([64, 32]);
  expect(image.pixels.map((_, pixel) => data.readUIntBE(4 * pixel, 3))).toEqual(image.pixels);
});

test("a filled triangle inks its area", () => {
  const image = createImage(40, 40);
  fillOutlines(image, [[3.3, 2.1, 33.3, 2.1, 9, 32.1]], 255);
  expect(image.pixels.reduce((sum, colour) => sum + colour / 255, 0) / 450).toBeCloseTo(1, 1.5);
});

test("long text in any script is cut to fit", () => {
  const style = { sizePx: 20, colour: 255 };
  const text = textFitting("Łódź 橋 ".repeat(50), style, 100);
  expect(textWidthPx(text, style)).toBeLessThanOrEqual(100);
  const image = createImage(120, 30);
  expect(drawText(image, text, 0, 22, style)).toBeGreaterThan(70);
  expect(image.pixels.some((colour) => colour > 200)).toBe(true);
});
