import fc from "fast-check";
import { expect, test } from "vitest";
import { samplePositionM, sampleSurface, targetAreaM2 } from "../../../core/scene/samples.ts";
import { matchesPattern } from "../../../core/scene/targets.ts";
import { box, prism, quad, sceneOf } from "../../shapes.js";

const pointsOf = (samples) => Array.from({ length: samples.count }, (_, sample) => samplePositionM(samples, sample));

test("samples are even by area, however the surface is cut into triangles", () => {
  const fine = Array.from({ length: 500 }, (_, strip) =>
    quad(
      [5 + strip / 100, 0, 0],
      [5 + (strip + 1) / 100, 0, 0],
      [5 + (strip + 1) / 100, 2, 0],
      [5 + strip / 100, 2, 0],
    ),
  );
  const scene = sceneOf([...quad([0, 0, 0], [5, 0, 0], [5, 2, 0], [0, 2, 0]), ...fine.flat()]);
  const points = pointsOf(sampleSurface(scene, [], 0.002, 1));
  expect(points.length).toBeCloseTo(10_000, -1);
  for (let x = 0; x < 10; x++) {
    // Independent draws would stray by about 32.
    expect(Math.abs(points.filter((point) => Math.floor(point[0]) === x).length - 1000)).toBeLessThan(20);
  }
});

test("a box takes exactly the part of a face that lies in it", () => {
  const scene = sceneOf(quad([0, 0, 0], [1000, 0, 0], [1000, 1000, 0], [0, 1000, 0]));
  const targets = [{ min: [10, 20, 0], max: [12, 23, 1] }];
  expect(targetAreaM2(scene, targets)).toBeCloseTo(6, 0);
  const points = pointsOf(sampleSurface(scene, targets, 0.001, 1));
  expect(Math.abs(points.length - 6000)).toBeLessThan(60);
  expect(points.every(([x, y]) => x > 9.99 && x < 12.01 && y > 19.99 && y < 23.01)).toBe(true);
});

test("objects are chosen by name, and a wrong name or an empty box is explained", () => {
  const scene = sceneOf({
    "Pier 1": box([0, 0, 0], [1, 1, 1]),
    "pier 2": box([2, 0, 0], [4, 2, 2]),
    Deck: box([0, 0, 3], [9, 9, 4]),
  });
  expect(targetAreaM2(scene, [{ object: "Pier*" }])).toBeCloseTo(30);
  expect(() => targetAreaM2(scene, [{ object: "Arch" }])).toThrow(/no object is named "Arch".*"Deck"/);
  expect(() => targetAreaM2(scene, [{ min: [50, 50, 50], max: [51, 51, 51] }])).toThrow(/no surface lies in them/);
});

test("all that one target states must hold, and the targets add up", () => {
  const tile = (x, widthM) => quad([x, 0, 0], [x + widthM, 0, 0], [x + widthM, 1, 0], [x, 1, 0]);
  const scene = sceneOf({ wall: tile(0, 1), pile: tile(1, 2), lawn: tile(3, 4), tree: tile(7, 8), bird: tile(15, 16) });
  const kinds = [
    { ifcType: "IfcWallStandardCase" },
    { ifcType: "IfcPile", surfaceClass: "foundation" },
    { lasClass: 2, surfaceClass: "land" },
    { lasClass: 5, surfaceClass: "vegetation" },
    { lasClass: 7, surfaceClass: "noise" },
  ];
  for (const [index, kind] of kinds.entries()) Object.assign(scene.geometry.objects[index], kind);
  const areaM2 = (...targets) => targetAreaM2(scene, targets);
  expect([areaM2(), areaM2({ class: "all" }), areaM2({ class: "structure" })]).toEqual([31, 15, 3]);
  expect([areaM2({ lasClass: [2, 5] }), areaM2({ ifcType: "ifcwall" }, { lasClass: 2 })]).toEqual([12, 5]);
  const wedge = prism([0, 0, 8, 0, 0, 1], -1, 1);
  expect(areaM2({ ...wedge, class: "land" })).toBeCloseTo(1.5, 1);
  expect(areaM2({ ...wedge, class: "land" }, { min: [14, 0, -1], max: [20, 1, 1], lasClass: 5 })).toBeCloseTo(2.5, 1);
  expect(() => areaM2({ lasClass: 6 })).toThrow(/no surface has lasClass 6.*LAS classes are 2, 5, 7/);
  expect(() => areaM2({ class: "land", ifcType: "IfcPile" })).toThrow(/"land" and ifcType "IfcPile".*IFC types are/);
});

test("a pattern matches as the equivalent regular expression does", () => {
  const text = (letters) => fc.string({ unit: fc.constantFrom(...letters), maxLength: 7 });
  fc.assert(
    fc.property(text("ab*?"), text("ab"), (pattern, name) => {
      const expression = new RegExp(`^${pattern.replaceAll("*", ".*").replaceAll("?", ".")}$`);
      return matchesPattern(pattern, name) === expression.test(name);
    }),
    { seed: 1, numRuns: 2000 },
  );
});
