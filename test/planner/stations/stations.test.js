import { beforeAll, describe, expect, test } from "vitest";
import { flyInTwin } from "../../../app/fly.ts";
import { searchAccess } from "../../../core/coverage/access.ts";
import { gradeShots } from "../../../core/coverage/grade.ts";
import { GradingSamples } from "../../../core/coverage/grading-samples.ts";
import { plannedShots } from "../../../core/coverage/shot.ts";
import { FreeSpace } from "../../../core/coverage/space/free-space.ts";
import { distance, lerp } from "../../../core/math/frames.ts";
import { StationView } from "../../../core/positioning/station-view.ts";
import { samplePositionM, sampleSurface } from "../../../core/scene/samples.ts";
import { planMission } from "../../../planner/plan.ts";
import { CAUSES, causesOf } from "../../../report/coverage-causes.ts";
import { scenarioOf } from "../../missions.js";
import { box, sceneOf } from "../../shapes.js";

/** A screen too tall to see over, so that one station cannot serve both its sides. */
const scene = sceneOf(box([-0.15, -3.5, 0], [0.15, 3.5, 4], ["-z"]), { groundZ: 0 });
const WEST = { positionM: [-9, 0.5, 1.1], yawDeg: 0, tiltDeg: 4 };

async function plan(positioning) {
  const scenario = scenarioOf({
    home: [-3, 0, 0],
    fence: { min: [-12, -12, 0], max: [12, 12, 6] },
    inspection: { standoffM: 2, rangeM: [0.8, 3], clearanceM: 0.6, marginM: 0.25, goalPct: 90 },
    vehicle: { poleHeightM: 0.5, radiusM: 0.5, maxSpeedMps: 1 },
    positioning: { kind: "lidar", ...positioning },
    planner: { method: "refined", effort: 1 },
  });
  const samples = sampleSurface(scene, [], 0.01, 1);
  const grading = new GradingSamples(scene, scenario, {
    samples,
    ...searchAccess(samples, new FreeSpace(scene, scenario), scenario),
  });
  return { grading, mission: await planMission(grading, { seed: 1, threads: 1 }) };
}

/** The longest stretch of a path that a station does not see. Clipping a shadow's corner is allowed. */
function longestBlindM(mission, pathM, station) {
  const view = new StationView(scene, mission.scenario.positioning.stations[station], mission.scenario);
  let [blindM, longestM] = [0, 0];
  for (const [leg, toM] of pathM.slice(1).entries()) {
    const steps = Math.ceil(distance(pathM[leg], toM) / 0.03);
    for (let step = 0; step < steps; step++) {
      blindM = !view.blindness(lerp(pathM[leg], toM, step / steps)) ? 0 : blindM + distance(pathM[leg], toM) / steps;
      longestM = Math.max(longestM, blindM);
    }
  }
  return longestM;
}

describe("where one station is not enough", () => {
  let mission;
  beforeAll(async () => {
    ({ mission } = await plan({ stations: [WEST] }));
  });

  test("another is proposed, the sorties are grouped by station, and the goal is met", () => {
    const { stations } = mission.scenario.positioning;
    expect(stations[0]).toEqual(WEST);
    expect(stations.length).toBe(2);
    expect(mission.sorties.map(({ station }) => station)).toEqual([0, 1]);
    expect(mission.warnings.join()).toMatch(/proposes LiDAR station 1/);
    expect(mission.summary.ofInspectablePct).toBeGreaterThan(90);
  });

  test("each sortie stays in sight of its station, from take-off to landing", () => {
    for (const { station, waypoints } of mission.sorties) {
      expect(
        longestBlindM(
          mission,
          waypoints.map(({ positionM }) => positionM),
          station,
        ),
      ).toBeLessThan(0.3);
    }
  });

  test("the twin flies it on packets: the tripod and the aircraft are carried, and no failsafe acts", async () => {
    const flight = await flyInTwin(mission, scene, { seed: 1, brokerUrl: "none" });
    expect(flight).toMatchObject({ completed: true, collisions: [] });
    expect(flight.events.filter(({ cause }) => cause)).toEqual([]);
    const cruise = flight.track.filter(({ phase }) => phase === "cruise");
    expect(Math.max(...cruise.map(({ positionM, setpointM }) => distance(positionM, setpointM)))).toBeLessThan(0.2);
    expect(distance(flight.track.at(-1).positionM, mission.sorties[1].waypoints[0].positionM)).toBeLessThan(0.3);
  });

  test("a return from the second sortie stays in sight, and ends at that sortie's home", async () => {
    const fly = (faults) =>
      flyInTwin({ ...mission, scenario: { ...mission.scenario, faults } }, scene, {
        seed: 1,
        brokerUrl: "none",
        lidar: "model",
      });
    const second = (await fly([])).track.filter(({ sortie }) => sortie === 1);
    const flight = await fly([{ kind: "operator", action: "return", atS: second[second.length >> 1].timeS }]);
    const flownM = flight.track
      .filter(({ sortie, phase }) => sortie === 1 && phase === "cruise")
      .map(({ positionM }) => positionM);
    expect(flight.endReason).toMatch(/operator/);
    expect(longestBlindM(mission, flownM, 1)).toBeLessThan(0.3);
    expect(distance(flight.track.at(-1).positionM, mission.sorties[1].waypoints[0].positionM)).toBeLessThan(0.3);
  });
});

test("surface that no station allows stays inspectable, and has a cause of its own", async () => {
  const { grading, mission } = await plan({ stations: [WEST], maxStations: 1 });
  expect(mission.summary.inspectablePct).toBeGreaterThan(95);
  expect(mission.summary.ofInspectablePct).toBeLessThan(85);
  expect(mission.warnings.join()).toMatch(/No LiDAR station allows/);
  const planned = gradeShots(grading, plannedShots(mission.sorties, mission.scenario.cameras));
  const untracked = [...causesOf(grading, planned, planned, mission.scenario).entries()].filter(
    ([, cause]) => CAUSES[cause] === "no tracker",
  );
  expect(untracked.length / grading.samples.count).toBeGreaterThan(0.12);
  const placesM = untracked.map(([sample]) => samplePositionM(grading.samples, sample));
  // It lies behind the screen, or so high that the aircraft would be above the fan.
  expect(placesM.filter(([x, , z]) => x < -0.1 && z < 3)).toEqual([]);
});
