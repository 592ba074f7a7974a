import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { openScenario } from "../../app/open-scene.ts";
import { Airspace } from "../../core/coverage/space/airspace.ts";
import { FreeSpace } from "../../core/coverage/space/free-space.ts";
import { createRandom } from "../../core/math/random.ts";
import { dilated } from "../../core/scene/ground.ts";
import { targetAreaM2 } from "../../core/scene/samples.ts";
import { groundChecksFor, groundMeasures } from "../../core/verdict/measure-ground.ts";
import { statedLevelOf } from "../../site/ground/stated-level.ts";
import { folderWith } from "../folder.js";
import { scenarioOf } from "../missions.js";
import { box, objOf, quad, sceneOf } from "../shapes.js";
import { checkSite, openModel } from "./check-site.js";

const caseFile = (name) => fileURLToPath(new URL(`../cases/site/${name}`, import.meta.url));
const grid = (columns, rows, make) =>
  Array.from({ length: columns * rows }, (_, at) => make(at % columns, Math.floor(at / columns)));
const cloudOf = (points, more) => ({ kind: "cloud", positions: Float64Array.from(points.flat()), ...more });
const meshOf = (triangles) => ({
  kind: "mesh",
  positions: Float64Array.from(triangles),
  indices: Uint32Array.from({ length: triangles.length / 3 }, (_, at) => at),
  objects: [],
});
const sheetOf = (heightAt, size = 30) =>
  grid(size, size, (x, y) =>
    quad(
      ...[
        [x, y],
        [x + 1, y],
        [x + 1, y + 1],
        [x, y + 1],
      ].map((corner) => [...corner, heightAt(...corner)]),
    ),
  ).flat();
const hilly = (x, y) => 4 + 0.15 * x + Math.sin(x / 5) * Math.cos(y / 4);
const hut = box([12, 12, 4], [16, 16, 10], ["-z"]);

test.each([1, 2, 3, 4])("made site %i has no home or leg under the ground, and is flown under its bridge", checkSite);

test("dilation agrees with trying every cell", () => {
  const random = createRandom(1);
  const values = Float32Array.from({ length: 77 }, random);
  for (const reach of [0, 1, 2, 5, 20]) {
    const near = (x, y) =>
      values.filter((_, at) => Math.max(Math.abs((at % 11) - x), Math.abs(Math.floor(at / 11) - y)) <= reach);
    expect([...dilated({ columns: 11, rows: 7 }, values, reach)]).toEqual(
      grid(11, 7, (x, y) => Math.max(...near(x, y))),
    );
  }
});

describe("from the bare file name", () => {
  test("a lawn is land, though a detached patch lies lower", async () => {
    const { scene, scenario, warnings } = await openScenario(caseFile("lawn-and-shore.xyz"));
    expect(scenario.home[2]).toBeCloseTo(5, 1);
    const airspace = new Airspace(scene, scenario);
    expect([airspace.holds([10, 7, 2.5]), airspace.holds([10, 7, 7])]).toEqual([false, true]);
    expect(warnings.join()).toMatch(/No structure was found/);
  });

  test("a hut on a hillside is the target, and the hill is not flown under or beyond", async () => {
    const { scene, scenario } = await openScenario(caseFile("hillside.obj"));
    expect(scenario.home[2]).toBeCloseTo(scenario.home[0] / 4, 2);
    expect(targetAreaM2(scene, scenario.targets)).toBeLessThan(targetAreaM2(scene, [{ class: "all" }]) / 4);
    const holds = (pointM, beyondSurvey) => new Airspace(scene, { ...scenario, scene: { beyondSurvey } }).holds(pointM);
    const corner = [scene.boundsM.max[0] - 1, scene.boundsM.max[1] - 1];
    expect([
      holds([12, 8, 1], "avoid"),
      holds([...corner, 9], "avoid"),
      holds([...corner, 9], "open"),
      holds([...corner, 2], "open"),
    ]).toEqual([false, false, true, false]);
    await expect(openScenario(caseFile("hillside.obj"), { home: [12, 8, 0] })).rejects.toThrow(/is under the ground/);
  });

  test("piles and footings are buried", async () => {
    const { scenario } = await openScenario(caseFile("piled.ifc"));
    expect([scenario.scene.groundZ, scenario.home[2]]).toEqual([0, 0]);
  });

  test("a deck without its piers is told what the assumed ground hides, and a crate is not", async () => {
    expect((await openScenario(caseFile("deck.obj"))).warnings.join()).toMatch(/hides about 4\d % .* scene.groundZ/);
    expect(openModel(meshOf(box([0, 0, 0], [3, 2, 2]))).warnings).toEqual([]);
  });

  test("a cube in millimetres is refused at once, with its likely unit", async () => {
    const path = folderWith({ "cube.obj": objOf(box([0, 0, 0], [2000, 2000, 2000])) })("cube.obj");
    await expect(openScenario(path)).rejects.toThrow(/one battery.*--unit/s);
  });
});

const skirt = [0, 30].flatMap((edge) =>
  grid(30, 2, (along, axis) => {
    const [from, to] = [along, along + 1].map((each) => (axis ? [edge, each] : [each, edge]));
    return quad([...from, 0], [...to, 0], [...to, hilly(...to)], [...from, hilly(...from)]);
  }).flat(),
);
const base = quad([0, 0, 0], [30, 0, 0], [30, 30, 0], [0, 30, 0]);
const columns = grid(2, 2, (x, y) => box([1 + 27 * x, 1 + 27 * y, 0], [2 + 27 * x, 2 + 27 * y, 5])).flat();

test.each([
  ["a hilly sheet", [...sheetOf(hilly), ...hut], true],
  ["the same with a skirt", [...sheetOf(hilly), ...skirt, ...hut], true],
  ["the same as a closed block", [...sheetOf(hilly), ...skirt, ...base, ...hut], true],
  ["a slab with a hut on it", [...box([0, 0, 3.7], [30, 30, 4]), ...hut], true],
  ["a plane with a skirt", [...sheetOf(() => 4), ...box([0, 0, -8], [30, 30, 4], ["-z", "+z"]), ...hut], true],
  [
    "a strip round a closely cropped building",
    [...sheetOf((x) => 3.2 + 0.2 * x, 8).map((value, at) => value + (at % 3 < 2 ? 10 : 0)), ...hut],
    true,
  ],
  [
    "a lawn that a basement reaches under",
    [...sheetOf(() => 4), ...box([12, 12, -2], [16, 16, 4], ["+z"]), ...hut],
    true,
  ],
  ["terraces", [...sheetOf((x) => 4 + 3 * Math.floor((x - 10) / 8)), ...hut], true],
  [
    "a deck of one sheet, with piers and a lamp",
    [
      ...quad([0, 0, 8], [80, 0, 8], [80, 10, 8], [0, 10, 8]),
      ...[20, 60].flatMap((x) => box([x, 2, 0], [x + 2, 8, 8])),
      ...box([40, 0, 8], [40.2, 0.2, 15]),
    ],
    false,
  ],
  ["a vault", sheetOf((x) => 6 * (1 - (x / 15 - 1) ** 2)), false],
  ["a hall with a penthouse", [...box([0, 0, -6], [30, 30, 4]), ...box([12, 12, 4], [16, 16, 7])], false],
  ["a hall with no floor", box([0, 0, 0], [30, 30, 8], ["-z"]), false],
  ["a closed hall", box([0, 0, 0], [30, 30, 8]), false],
  ["a canopy on columns", [...sheetOf(() => 5), ...columns], false],
  [
    "rows of solar panels",
    grid(1, 6, (_, row) =>
      quad([0, 6 * row, 1], [40, 6 * row, 1], [40, 6 * row + 2.5, 2], [0, 6 * row + 2.5, 2]),
    ).flat(),
    false,
  ],
])("%s is rightly taken for land or not", (_, triangles, isLand) => {
  const { scene, scenario } = openModel(meshOf(triangles));
  expect(scene.geometry.ground !== undefined).toBe(isLand);
  // The hut has 112 m², and the basement under it as much again.
  if (isLand) expect(targetAreaM2(scene, scenario.targets)).toSatisfy((areaM2) => areaM2 > 105 && areaM2 < 230);
});

describe("a survey with a house and a tree", () => {
  const random = createRandom(1);
  const inHouse = (x, y) => x > 4 && x < 12 && y > 4 && y < 12;
  const lawn = grid(100, 100, (i, j) => [0.3 * i, 0.3 * j]).map(([x, y]) => [x, y, inHouse(x, y) ? 5 : 0]);
  const crown = Array.from({ length: 3000 }, () => [19 + 4 * random(), 19 + 4 * random(), 3 + 4 * random()]);
  const pointsM = [...lawn, ...crown];

  test("has the roof as its target, and more room round the tree than round the house", () => {
    const { scene, scenario, chosen } = openModel(cloudOf(pointsM));
    expect(Math.abs(targetAreaM2(scene, scenario.targets) - 61)).toBeLessThan(8);
    expect(chosen.join()).toMatch(/m² of vegetation, told apart by shape/);
    const space = new FreeSpace(scene, scenario);
    const overHouseAndTree = (byM) => [space.reaches([8, 8, 5 + byM]), space.reaches([21, 21, 7 + byM])];
    expect([overHouseAndTree(1.2), overHouseAndTree(3)]).toEqual([
      [true, false],
      [true, true],
    ]);
    expect([space.reaches([21, 21, 1.2]), space.reaches([8, 8, 2.5])]).toEqual([false, false]);
  });

  test("takes its classes from the file where it has them, and its noise sets no ground", () => {
    const noise = grid(8, 8, (i, j) => [25 + 0.1 * i, 5 + 0.1 * j, -20]);
    const lasClasses = Uint8Array.from([
      ...lawn.map(([, , z]) => (z > 0 ? 5 : 2)),
      ...crown.map(() => 17),
      ...noise.map(() => 7),
    ]);
    const { scene, scenario } = openModel(cloudOf([...pointsM, ...noise], { lasClasses }));
    expect(scenario.scene.groundZ).toBe(0);
    expect(targetAreaM2(scene, scenario.targets)).toBe(targetAreaM2(scene, [{ lasClass: 17 }]));
  });

  test("is all a target for a user who asks for everything", () => {
    const { scene, scenario } = openModel(cloudOf(pointsM), { targets: [] });
    expect(targetAreaM2(scene, scenario.targets)).toBeGreaterThan(880);
  });
});

test("a furnished room is flown from inside", () => {
  const faces = (min, max) =>
    [0, 1, 2].flatMap((axis) =>
      [min, max].flatMap((side) => {
        const [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
        const steps = [u, v].map((each) => Math.round((max[each] - min[each]) / 0.15));
        return grid(...steps, (i, j) => side.with(u, min[u] + 0.15 * (i + 0.5)).with(v, min[v] + 0.15 * (j + 0.5)));
      }),
    );
  const { scenario } = openModel(cloudOf([...faces([0, 0, 0], [8, 6, 3]), ...faces([1, 1, 0], [3, 2, 2])]));
  for (const [axis, sizeM] of [8, 6].entries())
    expect(Math.abs(scenario.home[axis] - sizeM / 2)).toBeLessThan(sizeM / 2);
});

describe("the verdict's own test, with no model of the ground to ask", () => {
  const underPct = (triangles, z) =>
    groundMeasures(sceneOf(triangles, { groundZ: 0 }), scenarioOf(), [
      [
        [8, 8, z],
        [22, 8, z],
      ],
    ]).underLandPct.value;

  test("fails a path under a hillside, and passes one over it", () => {
    expect([underPct([...sheetOf(hilly), ...hut], 2), underPct([...sheetOf(hilly), ...hut], 12)]).toEqual([100, 0]);
  });

  test("passes a path under a deck, a canopy on columns, or a roof with a floor", () => {
    for (const triangles of [
      box([0, 0, 5], [30, 30, 6]),
      [...sheetOf(() => 5), ...columns],
      [...sheetOf(() => 5), ...base],
    ]) {
      expect(underPct(triangles, 2)).toBe(0);
    }
  });

  test("is made unless the user says that there is no land", () => {
    const checksWith = (terrain) => groundChecksFor(sceneOf(hut), { scene: { terrain } });
    expect([checksWith(undefined), checksWith(true), checksWith(false)]).toEqual([
      ["above-ground"],
      ["above-ground"],
      [],
    ]);
  });
});

test("both tests fail a path under land that was found", () => {
  const { scene, scenario } = openModel(meshOf([...sheetOf(hilly), ...hut]));
  const { underLandPct, outOfOpenAirPct } = groundMeasures(scene, scenario, [
    [
      [8, 8, 3.6],
      [22, 8, 3.6],
    ],
  ]);
  expect([underLandPct.value, outOfOpenAirPct.value, outOfOpenAirPct.detail]).toEqual([100, 100, "under the ground"]);
});

describe("the ground of a design without terrain", () => {
  const levelOf = (storeys, parts = {}) => {
    const all = [["structure", box([0, 0, -6], [20, 10, 12])], ...Object.entries(parts)];
    const objects = all.map(([surfaceClass], at) => ({ name: "", surfaceClass, firstTriangle: 12 * at }));
    const levels = { zeroZ: 0, storeys: Object.entries(storeys).map(([name, z]) => ({ name, z })) };
    return statedLevelOf([{ model: { ...meshOf(all.flatMap(([, triangles]) => triangles)), objects, levels } }])?.z;
  };

  test("is the highest storey that could be the ground floor", () => {
    expect(levelOf({ "Lower Ground Floor": -3, "Ground Floor": 3, "Ground Floor Ceiling": 6 })).toBe(3);
    expect(levelOf({ "Level 0": -5, "Level 1": 0.2, "Level 2": 4 })).toBe(0.2);
  });

  test("is raised by a footing beside the building, and not by one on an upper floor", () => {
    expect(levelOf({ Ground: 0 }, { foundation: box([22, 0, 2], [24, 2, 3]) })).toBe(3);
    expect(levelOf({ Ground: 0 }, { foundation: box([2, 2, 8], [4, 4, 8.5]) })).toBe(0);
  });
});

test("a block that could be terrain or a hall says which it was taken for", () => {
  const warningsOf = (depthM) => openModel(meshOf([...box([0, 0, 4 - depthM], [30, 30, 4]), ...hut])).warnings.join();
  expect([warningsOf(3), warningsOf(10)]).toEqual([
    expect.stringMatching(/for land.*terrain: false/),
    expect.stringMatching(/for a roof.*terrain: true/),
  ]);
});

test("a hollow tower is not entered under its ragged rim, but is through a door", () => {
  const reachesInside = (rimZ) => {
    const walls = [...box([0, 0, rimZ], [10, 10, 60], ["-z"]), ...box([0, 0, 0], [10, 0, rimZ], ["-z"])];
    const { scene, scenario } = openModel(meshOf(walls), {
      positioning: { kind: "ideal" },
      inspection: { standoffM: 2, clearanceM: 0.5, marginM: 0.15 },
    });
    return new FreeSpace(scene, scenario).reaches([5, 5, 20]);
  };
  expect([reachesInside(3), reachesInside(8)]).toEqual([false, true]);
});

test("a scanned cooling tower is no hill", () => {
  const tower = grid(200, 100, (around, up) => {
    const radiusM = 9 + 15 * (up / 100 - 0.7) ** 2;
    return [radiusM * Math.cos((around * Math.PI) / 100), radiusM * Math.sin((around * Math.PI) / 100), 0.3 * up];
  });
  expect(openModel(cloudOf(tower)).scene.geometry.ground).toBeUndefined();
});
