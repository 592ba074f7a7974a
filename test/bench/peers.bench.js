// The whole `plan` command on the peers' own tasks, against their tours and published figures.
import { openScenario } from "../../dist/app/open-scene.js";
import { gradeShots } from "../../dist/core/coverage/grade.js";
import { sampleForGrading } from "../../dist/core/coverage/grading-samples.js";
import { shotAt } from "../../dist/core/coverage/shot.js";
import { readModel } from "../../dist/formats/models/read-model.js";
import { dataFile } from "../field/data.js";
import { cloudCoverage, PEERS, peerPoses } from "../field/peers.js";
import { median, printHeader, printRow, timePlanCommand } from "./measure.js";

const SEEDS = [1, 2, 3];

export default async function run() {
  printHeader(
    "Case",
    "Plan",
    "Covered, %",
    "In view, %",
    "Unoccluded, %",
    "Length",
    "Flight time",
    "Photos",
    "Least clearance",
    "Command",
  );
  for (const [name, peer] of Object.entries(PEERS)) {
    const path = dataFile("peers", `${name}.yaml`);
    const { scene, scenario } = await openScenario(path);
    const { positions } = (await readModel(scenario.scene.file)).model;
    const byPeersRule = (tours) => {
      if (!peer.voxelM) return ["", ""];
      const each = tours.map((poses) => cloudCoverage(positions, poses, scenario, peer.voxelM));
      return ["inViewPct", "unoccludedPct"].map((key) => median(each.map((coverage) => coverage[key])).toFixed(1));
    };
    const poses = peerPoses(name);
    const { coveragePct } = gradeShots(
      sampleForGrading(scene, scenario),
      poses.map((pose) => shotAt(pose, scenario.cameras[0])),
    );
    printRow(
      name,
      "peer",
      coveragePct.toFixed(1),
      ...byPeersRule([poses]),
      `${peer.lengthM} m`,
      `${peer.flightS} s`,
      peer.poses,
      "",
      `${peer.totalS} s`,
    );
    for (const effort of peer.voxelM ? [3, 1] : [3]) {
      const runs = SEEDS.map((seed) => timePlanCommand([path, "--seed", seed, "--effort", effort]));
      const typical = (key) => median(runs.map(({ mission }) => mission.summary[key]));
      const against = (key, theirs, unit) =>
        `${typical(key).toFixed(0)} ${unit} (${(typical(key) / theirs).toFixed(2)})`;
      printRow(
        "",
        effort === 3 ? "default" : "effort 1",
        typical("coveragePct").toFixed(1),
        ...byPeersRule(runs.map(({ mission }) => mission.sorties[0].waypoints)),
        against("lengthM", peer.lengthM, "m"),
        against("durationS", peer.flightS, "s"),
        typical("photos"),
        `${typical("minClearanceM").toFixed(2)} m`,
        `${median(runs.map(({ wallS }) => wallS)).toFixed(1)} s`,
      );
    }
  }
}
