// The experiment of Cao et al.: Table I, and length against time for each method at equal coverage, on one thread.
import { mkdirSync, writeFileSync } from "node:fs";
import { openScenario } from "../../dist/app/open-scene.js";
import { gradeShots } from "../../dist/core/coverage/grade.js";
import { sampleForGrading } from "../../dist/core/coverage/grading-samples.js";
import { shotAt } from "../../dist/core/coverage/shot.js";
import { pathLengthM } from "../../dist/core/math/frames.js";
import { Budget } from "../../dist/planner/budget.js";
import { sampleViewpoints } from "../../dist/planner/hierarchy/viewpoints.js";
import { planPath } from "../../dist/planner/methods.js";
import { startWorkerPool } from "../../dist/planner/refine/worker-pool.js";
import { RigSight } from "../../dist/planner/rig-sight.js";
import { inspectableSurface } from "../../dist/planner/surface.js";
import { dataFile } from "../field/data.js";
import { EVERYWHERE, median, printHeader, printRow } from "./measure.js";
import { plotPanels } from "./plot.js";

/** Each method's efforts. The paper's methods repeat 1, 4 and 16 times at these. */
const EFFORTS = {
  hierarchical: [1, 2, 3],
  "no-heuristic": [1, 2, 3],
  "no-subdivision": [1, 2, 3],
  baseline: [1, 2, 3],
  refined: [1, 2],
};
const METHODS = Object.keys(EFFORTS);
const SEEDS = [1, 2, 3];
/** Of the planner's samples, for every method. */
const MISSED_SHARE = 0.02;
const PLOT = "out/bench/paper.svg";

const cpuS = () => Object.values(process.cpuUsage()).reduce((sum, microseconds) => sum + microseconds) / 1e6;

async function timedPath(grading, task, viewpoints, planner) {
  const spentS = { selection: 0, tours: 0 };
  const phase = (name, work) => {
    const startS = performance.now() / 1000;
    const result = work();
    spentS[name] += performance.now() / 1000 - startS;
    return result;
  };
  const budget = new Budget({ nowS: () => 0, deadlineS: Infinity, progress: () => {} });
  const resources = { budget, pool: await startWorkerPool(grading.scene, 1), share: 1, phase };
  const [startS, startMs] = [cpuS(), performance.now()];
  const { path } = await planPath({ ...task, scenario: { ...task.scenario, planner } }, viewpoints, resources);
  const searchS = cpuS() - startS;
  // A phase is too short for the CPU clock, so each gets its share of the whole.
  const perRound = searchS / ((performance.now() - startMs) / 1000) / 4 ** (planner.effort - 1);
  const shots = path
    .filter(({ shoots }) => shoots)
    .flatMap((pose) => grading.scenario.cameras.map((camera) => shotAt(pose, camera)));
  return {
    lengthM: pathLengthM(path.map(({ positionM }) => positionM)),
    ofInspectablePct: gradeShots(grading, shots).ofInspectablePct,
    searchS,
    selectionS: spentS.selection * perRound,
    toursS: spentS.tours * perRound,
  };
}

/** For each method and effort, the median of each figure over the seeds. All methods share the sampled viewpoints. */
async function experiment(site) {
  const opened = await openScenario(site, EVERYWHERE);
  const { scenario } = opened;
  const grading = sampleForGrading(opened.scene, scenario);
  const { space } = grading;
  const runs = [];
  for (const seed of SEEDS) {
    const startS = cpuS();
    const surface = inspectableSurface(space, scenario, seed, () => {});
    const spareViews = MISSED_SHARE * surface.samples.count;
    const rig = new RigSight(grading.scene, scenario, surface);
    const task = { scenario, space, surface, rig, spareViews, startM: space.entryM, endM: space.entryM, seed };
    const viewpoints = sampleViewpoints(task, "stand-off");
    const samplingS = cpuS() - startS;
    for (const method of METHODS) {
      for (const effort of EFFORTS[method]) {
        runs.push({
          method,
          effort,
          figures: { samplingS, ...(await timedPath(grading, task, viewpoints, { method, effort })) },
        });
      }
    }
  }
  const medians = (method, effort) => {
    const seeds = runs.filter((run) => run.method === method && run.effort === effort).map(({ figures }) => figures);
    return Object.fromEntries(Object.keys(seeds[0]).map((key) => [key, median(seeds.map((figures) => figures[key]))]));
  };
  return Object.fromEntries(
    METHODS.map((method) => [method, EFFORTS[method].map((effort) => medians(method, effort))]),
  );
}

export default async function run() {
  const sites = [
    ...["machine-shop", "aircraft", "bridge", "uav-flight"].map((name) => [name, name]),
    ...["a340.obj", "bridge.obj"].map((name) => [name, dataFile("scenes", name)]),
  ];
  const all = [];
  printHeader("Site", ...METHODS.map((method) => `${method}: length, covered, search`));
  for (const [name, site] of sites) {
    const results = await experiment(site);
    all.push({ name, results });
    const cell = ({ lengthM, ofInspectablePct, searchS }) =>
      `${lengthM.toFixed(0)} m, ${ofInspectablePct.toFixed(1)} %, ${searchS.toFixed(1)} s`;
    printRow(name, ...METHODS.map((method) => cell(results[method].at(-1))));
  }
  console.log();
  printHeader(
    "One iteration, ms",
    "Sampling",
    "baseline: selection",
    "tour",
    "hierarchical: selection",
    "tours",
    "Selection faster by",
    "Tours faster by",
  );
  for (const { name, results } of all) {
    const [baseline, ours] = [results.baseline.at(-1), results.hierarchical.at(-1)];
    const timesS = [ours.samplingS, baseline.selectionS, baseline.toursS, ours.selectionS, ours.toursS];
    printRow(
      name,
      ...timesS.map((timeS) => (1000 * timeS).toFixed(0)),
      ...["selectionS", "toursS"].map((key) => (baseline[key] / ours[key]).toFixed(1)),
    );
  }
  const panels = all.map(({ name, results }) => ({
    title: name,
    lines: METHODS.map((label) => ({
      label,
      points: results[label].map(({ searchS, lengthM }) => [searchS, lengthM]),
    })),
  }));
  mkdirSync("out/bench", { recursive: true });
  writeFileSync(PLOT, plotPanels(panels, "search, CPU s", "path length, m"));
  console.log(`\nLength against time: ${PLOT}`);
}
