// The planner on the peers' tasks, on TSPLIB and on every real scene.
import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { openScenario } from "../../app/open-scene.ts";
import { Access } from "../../core/coverage/access.ts";
import { gradeShots } from "../../core/coverage/grade.ts";
import { beginSamplingForGrading } from "../../core/coverage/pending-grading.ts";
import { plannedShots, shotAt } from "../../core/coverage/shot.ts";
import { createRandom } from "../../core/math/random.ts";
import { readModel } from "../../formats/models/read-model.ts";
import { planMission } from "../../planner/plan.ts";
import { solvePath } from "../../planner/tsp/solve.ts";
import { pointsAlong } from "../plans.js";
import { dataFile } from "./data.js";
import { cloudCoverage, PEERS, peerPoses } from "./peers.js";
import { excessPct, OPTIMA } from "./tsplib.js";

async function planned(path) {
  const { scene, scenario } = await openScenario(path);
  const pending = beginSamplingForGrading(scene, scenario);
  const mission = await planMission(pending, { seed: 1 });
  return { grading: await pending.ready(), mission, scenario };
}

test.each(Object.keys(OPTIMA))("the tour of %s is within 2 per cent of the optimum", (name) => {
  const excess = excessPct(name, solvePath, createRandom(1));
  expect(excess).toBeGreaterThanOrEqual(0);
  expect(excess).toBeLessThan(2);
});

describe.each(Object.entries(PEERS))("%s", (name, peer) => {
  test("is covered as well as by the peer, on a much shorter flight", async () => {
    const { grading, mission, scenario } = await planned(dataFile("peers", `${name}.yaml`));
    const { summary, sorties } = mission;
    expect(summary.minClearanceM).toBeGreaterThanOrEqual(scenario.inspection.clearanceM);
    expect(summary.photos).toBeLessThanOrEqual(peer.poses);
    expect(summary.lengthM / peer.lengthM).toBeLessThanOrEqual(peer.voxelM ? 0.55 : 0.6);
    if (!peer.voxelM) {
      expect(summary.coveragePct).toBeGreaterThanOrEqual(99.5);
      return;
    }
    expect(summary.durationS / peer.flightS).toBeLessThanOrEqual(0.7);
    const theirs = gradeShots(
      grading,
      peerPoses(name).map((pose) => shotAt(pose, scenario.cameras[0])),
    );
    expect(summary.coveragePct).toBeGreaterThan(theirs.coveragePct);
    const { positions } = (await readModel(scenario.scene.file)).model;
    const ours = cloudCoverage(positions, sorties[0].waypoints, scenario, peer.voxelM);
    expect(ours.inViewPct).toBeGreaterThanOrEqual(peer.inViewPct - 0.2);
    expect(ours.unoccludedPct).toBeGreaterThanOrEqual(peer.unoccludedPct - 0.2);
  });
});

/**
 * Whether a point is walled in by a model's vertices or points: 26 cones leave it, and each holds some. It knows nothing
 * of the planner's surfaces, so it would catch a path that slipped between a scan's points.
 */
function isWalledIn(positions, { x, y, z }, withinM) {
  const held = new Set();
  for (let at = 0; at < positions.length; at += 3) {
    const [dx, dy, dz] = [positions[at] - x, positions[at + 1] - y, positions[at + 2] - z];
    const reach = Math.max(Math.abs(dx), Math.abs(dy), Math.abs(dz));
    if (reach > withinM) continue;
    const side = (offset) => (Math.abs(offset) < 0.4 * reach ? 1 : offset > 0 ? 2 : 0);
    held.add(9 * side(dx) + 3 * side(dy) + side(dz));
  }
  return held.size === 26;
}

/** Closed clouds, with a point that is known to be inside each. */
const HOLLOW = { "pipe.pcd": [5, 22, 0], "a340_cloud.pcd": [0, -10, 4.7], "christ.pcd": [0, 0, 20] };

describe.each(readdirSync(dataFile("scenes")).filter((file) => !file.endsWith(".md")))("%s", (file) => {
  test("is planned from its bare name to 97 % of what is inspectable", async () => {
    const { grading, mission, scenario } = await planned(dataFile("scenes", file));
    expect(mission.summary.ofInspectablePct).toBeGreaterThanOrEqual(97);
    expect(mission.summary.minClearanceM).toBeGreaterThanOrEqual(scenario.inspection.clearanceM);

    // The search for what is inspectable must not fall far behind what a plan finds.
    const { covered } = gradeShots(grading, plannedShots(mission.sorties, scenario.cameras));
    const overlooked = grading.access.filter((access, sample) => covered[sample] && access !== Access.inspectable);
    console.log(
      `${file}: ${mission.summary.ofInspectablePct.toFixed(1)} %, overlooked ${((100 * overlooked.length) / covered.length).toFixed(2)} %`,
    );
    expect(overlooked.length / covered.length).toBeLessThan(0.01);

    if (!HOLLOW[file]) return;
    const { positions } = (await readModel(scenario.scene.file)).model;
    const [x, y, z] = HOLLOW[file];
    expect(isWalledIn(positions, { x, y, z }, 40)).toBe(true);
    expect(grading.space.reaches(HOLLOW[file])).toBe(false);
    const path = pointsAlong(mission).filter((_, at) => at % 40 === 0);
    expect(path.filter((point) => isWalledIn(positions, point, 40))).toEqual([]);
  });
});
