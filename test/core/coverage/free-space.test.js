import fc from "fast-check";
import { expect, test } from "vitest";
import { FreeSpace } from "../../../core/coverage/space/free-space.ts";
import { distance } from "../../../core/math/frames.ts";
import { Scene } from "../../../core/scene/scene.ts";
import { buildGeometry } from "../../../site/build-geometry.ts";
import { scenarioOf } from "../../missions.js";
import { leastDistanceM, pointsAlong } from "../../plans.js";
import { box, sceneOf } from "../../shapes.js";

const settings = (more = {}) =>
  scenarioOf({
    home: [-4, 0, 0],
    fence: { min: [-6, -8, 0], max: [14, 8, 8] },
    inspection: { clearanceM: 0.5, marginM: 0.1 },
    ...more,
  });

/** A room whose near wall has a door of some width. */
const room = (doorM) => [
  ...box([0, -5, 0], [10, 5, 5], ["-x"]),
  ...box([0, -5, 0], [0.2, -doorM / 2, 5]),
  ...box([0, doorM / 2, 0], [0.2, 5, 5]),
];
const spaceOf = (triangles, more) => new FreeSpace(sceneOf(triangles, { groundZ: 0 }), settings(more));

test("a room is reached only through a door that is wide enough", () => {
  expect(spaceOf(room(1.4)).reaches([5, 3, 2])).toBe(true);
  expect(spaceOf(room(1.1)).reaches([5, 3, 2])).toBe(false);
  expect(spaceOf(room(1.1)).reaches([12, 0, 2])).toBe(true);
});

test.each([
  [1.6, false],
  [4, true],
])("a hole of radius %s m in a sparse scan is a way in: %s", (holeM, open) => {
  const shell = Array.from({ length: 2500 }, (_, index) => {
    const [up, angle] = [1 - (2 * index + 1) / 2500, 2.39996 * index];
    const acrossM = 6 * Math.sqrt(1 - up * up);
    return [6 + acrossM * Math.cos(angle), acrossM * Math.sin(angle), 6 + 6 * up];
  }).filter((pointM) => distance(pointM, [0, 0, 6]) > holeM);
  const model = { kind: "cloud", positions: Float64Array.from(shell.flat()) };
  const scene = Scene.build(buildGeometry([{ model, name: "scan", role: "target" }]), 0);
  expect(scene.keepsClearance([-3, 0, 6], [6, 0, 6], 0.7)).toBe(true);
  const space = new FreeSpace(scene, settings());
  expect([space.reaches([6, 0, 6]), space.airspace.holdsLeg([-3, 0, 6], [6, 0, 6])]).toEqual([open, open]);
});

test("a keep-out box closes a door, and the fence keeps its margin", () => {
  const space = spaceOf(room(3), { keepOut: [{ min: [-1, -2, 0], max: [1, 2, 6] }] });
  expect(space.reaches([5, 3, 2])).toBe(false);
  expect([space.reaches([13.8, 0, 2]), space.reaches([13.95, 0, 2])]).toEqual([true, false]);
});

test("every route keeps the clearance and the margin", () => {
  const triangles = [...room(1.6), ...box([4, -5, 0], [4.3, 3, 5]), ...box([6, -1, 1], [8, 5, 3])];
  const space = spaceOf(triangles);
  const along = (low, high) => fc.integer({ min: 10 * low, max: 10 * high }).map((tenths) => tenths / 10);
  const point = fc.tuple(along(-5, 13), along(-7, 7), along(1, 7)).filter((pointM) => space.reaches(pointM));
  fc.assert(
    fc.property(point, point, (fromM, toM) => {
      const route = space.route(fromM, toM);
      expect([route[0], route.at(-1)]).toEqual([fromM, toM]);
      const sorties = [route, space.routeHome(fromM)].map((pathM) => ({
        waypoints: pathM.map((positionM) => ({ positionM })),
      }));
      expect(leastDistanceM(triangles, pointsAlong({ sorties }))).toBeGreaterThan(0.6 - 1e-4);
    }),
    { seed: 1, numRuns: 40 },
  );
});

test.each([
  [{ home: [0.1, 3, 0] }, /no room to take off/],
  [{ home: [-20, 0, 0] }, /outside the fence/],
  [{ home: [-4, 0, -3] }, /below the ground/],
  [{ keepOut: [{ min: [-5, -1, -1], max: [-3, 1, 1] }] }, /inside a keepOut/],
])("an unusable home is refused with its cause: %j", (more, message) => {
  expect(() => spaceOf(room(2), more)).toThrow(message);
});
