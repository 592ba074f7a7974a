// The experiment of Cao et al.: Table I, and length against time for each method at equal coverage, on one thread.
import { mkdirSync, writeFileSync } from "node:fs";
import { openScenario } from "../../dist/app/open-scene.js";
import { setExam } from "../../dist/core/coverage/exam.js";
import { planMission } from "../../dist/planner/plan.js";
import { dataFile } from "../field/data.js";
import { median, printHeader, printRow } from "./measure.js";
import { plotPanels } from "./plot.js";

const METHODS = ["hierarchical", "no-heuristic", "no-subdivision", "baseline", "refined"];
/** The paper's methods repeat 1, 4 and 16 times at these. */
const EFFORTS = [1, 2, 3];
const SEEDS = [1, 2, 3];
const PLOT = "out/bench/paper.svg";

/** One plan, on one battery and with no tracker as in the paper. Its search is timed apart from the sampling before it. */
async function timedPlan(exam, method, effort, seed) {
  const nowS = () => performance.now() / 1000;
  const spentS = { selection: 0, tours: 0 };
  const marks = { startS: nowS() };
  const phase = (name, work) => {
    const startS = nowS();
    const result = work();
    spentS[name] += nowS() - startS;
    return result;
  };
  const progress = (step) => {
    if (step !== "Planning") return;
    marks.sampledS ??= nowS();
    marks.doneS = nowS();
  };
  exam.scenario.planner = { ...exam.scenario.planner, method, effort };
  const { summary } = await planMission(exam, { seed, threads: 1, phase, progress });
  const rounds = 4 ** (effort - 1);
  return {
    ...summary,
    samplingS: marks.sampledS - marks.startS,
    searchS: marks.doneS - marks.sampledS,
    selectionS: spentS.selection / rounds,
    toursS: spentS.tours / rounds,
  };
}

/** For each method and effort, the median of each figure over the seeds. */
async function experiment(site) {
  const { scene, scenario } = await openScenario(site, { vehicle: { enduranceMin: "unlimited" } });
  const exam = setExam(scene, { ...scenario, positioning: { kind: "rtk" } });
  const results = {};
  for (const method of METHODS) {
    results[method] = [];
    for (const effort of EFFORTS) {
      const runs = [];
      for (const seed of SEEDS) runs.push(await timedPlan(exam, method, effort, seed));
      results[method].push(
        Object.fromEntries(Object.keys(runs[0]).map((key) => [key, median(runs.map((run) => run[key]))])),
      );
    }
  }
  return results;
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
  writeFileSync(PLOT, plotPanels(panels, "search time, s", "path length, m"));
  console.log(`\nLength against time: ${PLOT}`);
}
