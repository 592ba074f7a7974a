// Outlines and stand-ins as they are typed, from the scenario file to the stored mission.
import { rmSync } from "node:fs";
import { expect, test } from "vitest";
import { withPlaceFlags } from "../../app/cli/place-flags.ts";
import { openMission, openScenario } from "../../app/open-scene.ts";
import { writeMission } from "../../core/files/mission-file.ts";
import { measureTrack } from "../../core/verdict/measure-track.ts";
import { frameOf } from "../../formats/tours/context.ts";
import { exactFlight } from "../flights.js";
import { folderWith } from "../folder.js";
import { missionOf, waypoint } from "../missions.js";
import { box, objOf, quad } from "../shapes.js";

const origin = { latDeg: 47, lonDeg: 8, altitudeAmslM: 0 };
/** By the lengths of a degree on the WGS 84 ellipsoid at 47° north. */
const lonLat = ([x, y]) => [8 + x / 76_056, 47 + y / 111_171];
const square = (x, y, sideM) => [
  [x, y],
  [x + sideM, y],
  [x + sideM, y + sideM],
  [x, y + sideM],
];
const geoJson = (polygons, properties = {}, corner = lonLat) => {
  const coordinates = polygons.map((rings) => rings.map((ring) => [...ring, ring[0]].map(corner)));
  return JSON.stringify({ type: "Feature", properties, geometry: { type: "MultiPolygon", coordinates } });
};
const FILES = {
  "shed.obj": objOf(box([0, 0, 0], [10, 10, 5])),
  "hill.obj": objOf([...quad([-40, -40, 0], [40, -40, 8], [40, 40, 8], [-40, 40, 0]), ...box([0, 0, 4], [10, 10, 9])]),
  "maps/plot.geojson": geoJson([[square(-20, -20, 50), square(20, 20, 4)]]),
  "maps/two.geojson": geoJson([[square(-9, 0, 3)], [square(15, 0, 3)], [square(9000, 0, 3)]]),
  "maps/far.geojson": geoJson([[square(9000, 0, 3)]]),
  "maps/swapped.geojson": geoJson([[square(0, 0, 9)]], {}, (corner) => lonLat(corner).reverse()),
  "maps/hall.geojson": geoJson([[square(0, 0, 20)]], { name: "Hall", height: 8 }),
};
const inspection = { standoffM: 3 };

function open(settings, scene = { file: "shed.obj" }) {
  const path = folderWith({ ...FILES, "site.json": JSON.stringify({ scene, inspection, ...settings }) });
  return openScenario(path("site.json")).then((opened) => ({ ...opened, path }));
}

test("outlines from files are stored as points, with heights that err on the safe side", async () => {
  const targets = [
    {
      outline: [
        [-1, -1],
        [5, -1],
        [5, -1],
        [5, 11],
        [-1, 11],
        [-1, -1],
      ],
    },
  ];
  const { scenario, warnings } = await open({
    origin,
    fence: "maps/plot.geojson",
    keepOut: "maps\\two.geojson",
    targets,
  });
  const { fence, keepOut } = scenario;
  expect(fence.outline.flat()).toEqual(
    square(-20, -20, 50)
      .flat()
      .map((value) => expect.closeTo(value, 1)),
  );
  expect([fence.holes.length, fence.min[2], fence.max[2]]).toEqual([1, 0, (await open({})).scenario.fence.max[2]]);
  expect(keepOut.map(({ min, max }) => min[2] < 0 && max[2] > fence.max[2])).toEqual([true, true]);
  expect(scenario.targets).toEqual([
    {
      min: [-1, -1, -1],
      max: [5, 11, 6],
      outline: [
        [-1, -1],
        [5, -1],
        [5, 11],
        [-1, 11],
      ],
    },
  ]);
  expect(warnings.join()).toMatch(/left out 1 polygon over 5 km away/);
  expect((await open({ origin, fence, keepOut, targets: scenario.targets })).scenario).toMatchObject({
    fence,
    keepOut,
  });
});

test("on a slope, a keep-out and a stand-in count from the highest ground, and a fence from the lowest", async () => {
  const standIns = [{ outline: square(20, 20, 10), heightM: 5, role: "obstacle" }];
  const settings = {
    fence: { outline: square(-30, -30, 65), heightM: 30 },
    keepOut: { outline: square(-20, 0, 10), heightM: 5 },
  };
  const { scenario } = await open(settings, { file: "hill.obj", standIns });
  expect([scenario.fence.max[2], scenario.keepOut[0].max[2]]).toEqual([expect.closeTo(31, 0), expect.closeTo(8, 0)]);
  expect(scenario.scene.standIns[0]).toMatchObject({ baseZ: expect.closeTo(7, 0), footZ: expect.closeTo(4, 0) });
});

test.each([
  [{ fence: "maps/plot.geojson" }, /no place on the Earth/],
  [{ origin, fence: "maps/two.geojson" }, /2 polygons, and a fence needs exactly one/],
  [{ origin, keepOut: "maps/far.geojson" }, /lies 8,990 m from the model/],
  [{ origin, keepOut: "maps/swapped.geojson" }, /latitude and longitude are swapped/],
  [
    {
      keepOut: {
        outline: [
          [0, 0],
          [9, 9],
          [9, 0],
          [0, 9],
        ],
      },
    },
    /keepOut\[0\].outline crosses or touches itself/,
  ],
  [{ keepOut: { outline: square(8.5, 47.3, 0.001) } }, /metres, not degrees/],
  [{ keepOut: { outline: square(0, 0, 1), holes: [square(5, 5, 1)] } }, /hole that does not lie in it/],
  [{ keepOut: { outline: square(0, 0, 1), maxZ: 3, heightM: 3 } }, /Keep one/],
  [{ targets: { outline: square(50, 50, 5) } }, /misses the model/],
  [{ fence: { outline: square(-9, -9, 30), minZ: 400 } }, /from z = 400/],
])("an outline that cannot be meant is refused (%#)", async (settings, message) => {
  await expect(open(settings).then(({ name }) => name)).rejects.toThrow(message);
});

test("a bare outline with a height places the scene, and its mission needs no file but asks for the ground's height", async () => {
  const path = folderWith(FILES);
  const { scenario, scene, chosen } = await openScenario(path("maps/hall.geojson"));
  expect(chosen.join()).toMatch(/uncertaintyM: 5 \(an estimate\)/);
  expect(scene.boundsM.max).toEqual([expect.closeTo(15, 1), expect.closeTo(15, 1), 13]);
  expect(scenario.inspection.rangeM[1]).toBeGreaterThanOrEqual(scenario.inspection.standoffM + 10);
  expect(() => frameOf(scenario, "An export")).toThrow(/--ground-amsl/);
  const { lonDeg, latDeg, altitudeAmslM } = frameOf(withPlaceFlags(scenario, { groundAmsl: 412 })).toGeo([-10, -10, 0]);
  expect([lonDeg, latDeg, altitudeAmslM]).toEqual([expect.closeTo(8, 6), expect.closeTo(47, 6), 412]);
  await expect(openScenario(path("maps/plot.geojson"))).rejects.toThrow(
    /states no height[\s\S]*standIns:[\s\S]*heightM:/,
  );

  rmSync(path("maps"), { recursive: true });
  const mission = missionOf(scenario, [[waypoint(scenario.home), waypoint(scenario.home.with(2, 5))]]);
  const reopened = async () => {
    writeMission(path("mission.json"), mission);
    return openMission(path("mission.json"));
  };
  expect(await reopened()).toMatchObject({
    modelChanged: false,
    scene: { geometry: scene.geometry },
    warnings: expect.arrayContaining([expect.stringMatching(/Coverage is that of the stand-in/)]),
  });
  scenario.scene.standIns[0].uncertaintyM = 1;
  expect((await reopened()).modelChanged).toBe(true);
});

const tank = { standIns: { centre: [0, 0], diameterM: 10, heightM: 8, uncertaintyM: 3 } };

test("whatever the margin, the flown clearance is that from the worst structure within the uncertainty", async () => {
  const { scenario, scene } = await open(
    { home: [20, 0, 0], inspection: { standoffM: 2, marginM: 0, clearanceM: 0.5 } },
    tank,
  );
  const clearanceM = (pointM) => {
    const [home, above] = [waypoint([20, 0, 0]), waypoint([20, 0, pointM[2]])];
    const mission = missionOf(scenario, [[home, above, waypoint(pointM), above, home]]);
    return measureTrack(scene, mission, exactFlight(mission, { speedMps: 10 }).track).clearanceM.value;
  };
  expect([clearanceM([8.3, 0, 4]), clearanceM([0, 0, 11.3])]).toEqual([expect.closeTo(0.3, 2), expect.closeTo(0.3, 2)]);
});

test.each([
  [{ home: [0, 0, 0] }, tank, /is on a stand-in/],
  [{ home: [0, 0, 11] }, tank, /is on a stand-in/],
  [{ positioning: { kind: "lidar" } }, tank, /LiDAR/],
  [{ inspection: { resolutionMmPerPx: 1 } }, tank, /6 m behind the stand-in's/],
  [{}, { ...tank, unit: "ft" }, /stand-ins are in metres/],
  [{}, { ...tank, groundAmslM: 400 }, /applies only where/],
  [{}, { standIns: { centre: [0, 0], heightM: 8 } }, /a centre and a diameterM/],
  [{}, { standIns: { centre: [0, 0], diameterM: 8 } }, /needs heightM/],
  [{ origin }, { standIns: { ...tank.standIns, centre: { latDeg: 8, lonDeg: 47 } } }, /swapped/],
])("a stand-in refuses what it cannot make safe (%#)", async (settings, scene, message) => {
  await expect(open(settings, scene).then(({ name }) => name)).rejects.toThrow(message);
});
