import { describe, expect, test } from "vitest";
import { sampleForGrading } from "../../core/coverage/grading-samples.ts";
import { singleFaultsOf } from "../../preflight/faults/single-faults.ts";
import { timingOf } from "../../preflight/timed-path.ts";
import { missionOf, scenarioOf, waypoint } from "../missions.js";
import { box, sceneOf } from "../shapes.js";

/** Out along +x at 1 m/s and 4 m up, and back the same way. */
async function statedFor(parts, settings = {}) {
  const scenario = scenarioOf({ vehicle: { maxSpeedMps: 1 }, inspection: { clearanceM: 0.6 }, ...settings });
  const [home, above] = [waypoint([0, 0, 0]), waypoint([0, 0, 4])];
  const mission = missionOf(scenario, [[home, above, waypoint([20, 0, 4], 0, 0, ["gimbal"]), above, home]]);
  const scene = sceneOf({ post: box([28, 28, 0], [28.2, 28.2, 1]), ...parts }, { groundZ: 0 });
  const timing = timingOf(mission);
  const stated = await singleFaultsOf(sampleForGrading(scene, scenario), mission, timing);
  return { ...Object.fromEntries(stated.map((fault) => [fault.id, fault])), path: timing.paths[0] };
}

const isAmong = ({ stretches }, timeS) => stretches.some(({ fromS, toS }) => fromS <= timeS && timeS <= toS);
const TRACKED = { positioning: { kind: "lidar" } };

describe("what pre-flight says of one fault", () => {
  test("over an open field, only a stopped motor ends in contact, and does so everywhere", async () => {
    const stated = await statedFor({}, TRACKED);
    expect(stated["dead-motor"].contact.sharePct).toBeGreaterThan(99);
    for (const id of ["position-lost", "position-jump", "pilot-lost", "weak-battery", "called-off"])
      expect([id, stated[id].contact.sharePct]).toEqual([id, 0]);
  });

  test("a tracked aircraft with no pilot comes down on a beam below it, and only there", async () => {
    const { path, "pilot-lost": lost } = await statedFor({ beam: box([8, -0.1, 2], [12, 0.1, 2.2]) }, TRACKED);
    for (const { timeS, positionM } of path) {
      const pastBeamM = Math.abs(positionM[0] - 10) - 2;
      if (pastBeamM < 0) expect(isAmong(lost.contact, timeS)).toBe(true);
      if (pastBeamM > 3) expect(isAmong(lost.contact, timeS)).toBe(false);
      if (isAmong(lost.contact, timeS)) expect(isAmong(lost.atRisk, timeS)).toBe(true);
    }
    expect(lost.contact.stretches.map(({ positionM }) => Math.round(positionM[0] / 10))).toEqual([1, 1]);
  });

  test("a half battery is a danger where it cannot bring the aircraft home", async () => {
    const { path, "weak-battery": weak } = await statedFor({}, { vehicle: { maxSpeedMps: 1, enduranceMin: 1.2 } });
    const farthest = path.reduce((far, point) => (point.positionM[0] > far.positionM[0] ? point : far));
    expect([isAmong(weak.atRisk, 5), isAmong(weak.atRisk, farthest.timeS)]).toEqual([false, true]);
  });
});
