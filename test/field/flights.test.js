// Planned missions on real structures, flown without halting, which strays furthest from the planned legs.
import { expect, test } from "vitest";
import { flyInTwin } from "../../app/fly.ts";
import { openScenario } from "../../app/open-scene.ts";
import { gradeShots } from "../../core/coverage/grade.ts";
import { sampleForGrading } from "../../core/coverage/grading-samples.ts";
import { distance } from "../../core/math/frames.ts";
import { planMission } from "../../planner/plan.ts";
import { dataFile } from "./data.js";

const SETTINGS = { inspection: { capture: "moving" }, wind: { speedMps: 3 }, planner: { effort: 1 } };

function expectSafe({ track, collisions }, { scene, scenario }) {
  const cruise = track.filter(({ phase }) => phase === "cruise");
  const leastM = cruise.reduce((least, { positionM }) => scene.clearanceM(positionM, least), Infinity);
  expect(collisions).toEqual([]);
  expect(leastM).toBeGreaterThan(scenario.inspection.clearanceM);
  expect(track.every(({ batteryPct }) => batteryPct > scenario.vehicle.reservePct)).toBe(true);
}

test.each(["a340.obj", "warehouse.stl", "pylon.dae", "room_scan.pcd", "christ.pcd"])(
  "%s is flown as planned, and can be left for home or a floor at any time",
  async (file) => {
    const { scene, scenario } = await openScenario(dataFile("scenes", file), SETTINGS);
    const grading = sampleForGrading(scene, scenario);
    const mission = await planMission(grading, { seed: 1 });
    const fly = (faults) =>
      flyInTwin({ ...mission, scenario: { ...scenario, faults } }, scene, {
        seed: 1,
        brokerUrl: "none",
        space: grading.space,
      });

    const flight = await fly([]);
    expectSafe(flight, grading);
    expect(flight.events.filter(({ cause }) => cause)).toEqual([]);
    expect(flight.shots).toHaveLength(mission.summary.photos);
    expect(Math.abs(flight.durationS / mission.summary.durationS - 1)).toBeLessThan(0.05);
    expect(gradeShots(grading, flight.shots).ofInspectablePct).toBeGreaterThan(mission.summary.ofInspectablePct - 2);

    for (const atS of [20, 70, 130, 200]) {
      const returned = await fly([{ kind: "operator", atS, action: "return" }]);
      expectSafe(returned, grading);
      expect(distance(returned.track.at(-1).positionM, flight.track[0].positionM)).toBeLessThan(0.3);
      const landed = await fly([{ kind: "operator", atS, action: "land" }]);
      expectSafe(landed, grading);
      expect(landed.track.at(-1).phase).toBe("ground");
    }
  },
);
