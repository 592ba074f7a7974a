// Each part that reads the fence or a keep-out honours a concave outline, not the box around it.
import { expect, test } from "vitest";
import { Guard } from "../../bridge/aircraft/guard.ts";
import { tryLaunch } from "../../core/coverage/space/launch.ts";
import { depthInRegionM } from "../../core/math/region.ts";
import { restingAt } from "../../core/protocol/bus/target.ts";
import { measureTrack } from "../../core/verdict/measure-track.ts";
import { exportMission } from "../../formats/missions/export/export-mission.ts";
import { exactFlight } from "../flights.js";
import { GIMBAL, ORIGIN } from "../formats/samples.js";
import { missionOf, scenarioOf, waypoint } from "../missions.js";
import { gradingOf, planWith, pointsAlong } from "../plans.js";
import { box, prism, sceneOf } from "../shapes.js";

/** A U whose notch, from x = -1 to 1 and north of y = 2, lies between the two posts. */
const fence = prism([-9, -5, 9, -5, 9, 11, 1, 11, 1, 2, -1, 2, -1, 11, -9, 11], 0, 6);
/** An L around the south-west of the eastern post. */
const keepOut = [prism([2, 1, 7, 1, 7, 2, 3, 2, 3, 4, 2, 4], -1, 7)];
const posts = [...box([-6, 6, 0], [-5, 7, 2]), ...box([5, 6, 0], [6, 7, 2])];
const scene = sceneOf(posts, { groundZ: 0 });

test("a plan goes round a notch in the fence and a concave keep-out, and keeps the margin from both", async () => {
  const grading = gradingOf(posts, { fence, keepOut, inspection: { standoffM: 1.5, marginM: 0.3 } });
  const mission = await planWith(grading);
  const pointsM = pointsAlong(mission).map((point) => point.toArray());
  expect(mission.summary.coveragePct).toBeGreaterThan(70);
  expect(pointsM.filter(([x, y]) => Math.abs(x) < 1.29 && y > 2)).toEqual([]);
  expect(Math.min(...pointsM.map((pointM) => depthInRegionM(fence, pointM)))).toBeGreaterThan(0.299);
  expect(Math.max(...pointsM.map((pointM) => depthInRegionM(keepOut[0], pointM)))).toBeLessThan(-0.299);
  expect(measureTrack(grading.scene, mission, exactFlight(mission).track).fenceRoomM.value).toBeGreaterThan(0.29);
});

function missionThrough(pointsM, settings = {}) {
  const [home, above] = [waypoint([0, 0, 0]), waypoint([0, 0, 4])];
  const stops = pointsM.map((pointM) => waypoint(pointM, 0, 0, ["gimbal"]));
  const scenario = scenarioOf({ fence, keepOut, origin: ORIGIN, cameras: [GIMBAL], ...settings });
  return missionOf(scenario, [[home, above, ...stops, above, home]]);
}

test.each([
  [
    "across the notch",
    [
      [-2, 0, 4],
      [-2, 8, 4],
      [1.5, 8, 4],
      [1.5, 0, 4],
    ],
    -1,
  ],
  [
    "across the keep-out",
    [
      [5, 0, 4],
      [5, 3, 4],
      [5, 0, 4],
    ],
    -0.5,
  ],
  [
    "into the keep-out's own corner",
    [
      [8, 0, 4],
      [8, 3, 4],
      [4, 3, 4],
      [8, 3, 4],
      [8, 0, 4],
    ],
    1 - 1e-9,
  ],
])("the flown check measures a flight %s, even from the ends of its legs alone", (_, pointsM, roomM) => {
  const mission = missionThrough(pointsM);
  for (const speedMps of [1, 1000]) {
    const { track } = exactFlight(mission, { speedMps });
    expect(measureTrack(scene, mission, track).fenceRoomM.value).toBeCloseTo(roomM, 1);
  }
});

test("home is refused in the notch, on the outline and under a keep-out", () => {
  const launch = (settings) => tryLaunch(scene, scenarioOf({ fence, keepOut, ...settings }));
  expect(launch({ home: [0, 5, 0] })).toMatch(/outside the fence/);
  expect(launch({ home: [0, 1.9, 0] })).toMatch(/margin of the fence's outline/);
  expect(launch({ keepOut: [prism([-1, -1, 1, -1, 0, 1], 0.8, 1.2)] })).toMatch(/no way up/);
  expect(launch({ home: [4, 3, 0] }).onFloor).toBe(true);
});

test("the bridge refuses a target in the notch, or one whose place to stop lies across it", () => {
  const guard = new Guard(scenarioOf({ fence, keepOut, vehicle: { maxSpeedMps: 3 } }));
  const objection = (positionM, refugeM = positionM) =>
    guard.objection({ ...restingAt({ positionM, yawDeg: 0, gimbalPitchDeg: 0 }, 0), refugeM }, [-1.5, 8, 4]);
  expect(objection([-1.2, 8, 4])).toBeUndefined();
  expect(objection([-0.5, 8, 4])).toMatch(/outside the fence/);
  expect(objection([-1.2, 8, 4], [1.2, 8, 4])).toMatch(/outside the fence/);
});

test("exports carry the outlines, and warn that a straight return crosses them", () => {
  const mission = missionThrough([
    [-2, 0, 4],
    [-2, 8, 4],
    [-2, 0, 4],
  ]);
  const exported = (format) => exportMission(mission, scene, { format, name: "yard", usableFlightS: Infinity });
  const { files, dangers } = exported("qgc");
  const { polygons } = JSON.parse(files[0].data).geoFence;
  expect(polygons.map(({ inclusion, polygon }) => [inclusion, polygon.length])).toEqual([
    [true, 8],
    [false, 6],
  ]);
  expect(dangers.join()).toMatch(/leaves the fence or enters a keep-out/);
  expect(exported("kml").files[0].data.match(/<Polygon>/g)).toHaveLength(2);
});
