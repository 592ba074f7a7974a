// Our plans beside what pilots fly: the best grid on plain surfaces, and rows and orbits on real structures.
import { dataFile } from "../field/data.js";
import { PLAIN_SETTINGS, PLAIN_SURFACES, ROOM_M } from "../grids.js";
import { gradingOf, planWith } from "../plans.js";
import { printHeader, printRow, timePlanOf } from "./measure.js";

const STRUCTURES = { "bridge.obj": 3, "a340.obj": 1.5, "ship.stl": 2 };

const OVERLAPS_PCT = [
  [80, 70],
  [60, 50],
];

async function againstGrids() {
  printHeader("Surface", "Planned for", "Photos", "Covered", "Best grid", "With perfect aim");
  for (const [title, settings] of Object.entries(PLAIN_SETTINGS)) {
    for (const { name, parts, bestGrid } of PLAIN_SURFACES) {
      const grading = gradingOf(parts, { scene: { groundZ: 0 }, targets: [{ object: "target" }], ...settings });
      const { photos, ofInspectablePct } = (await planWith(grading)).summary;
      const grids = [ROOM_M, 0].map((roomM) => bestGrid(grading.scenario, roomM));
      printRow(name, title, photos, `${ofInspectablePct.toFixed(1)} %`, ...grids);
    }
  }
}

function againstPatterns() {
  printHeader("Site", "Resolution", "refined", ...OVERLAPS_PCT.map((each) => `patterns at ${each.join(" and ")} %`));
  for (const [name, resolutionMmPerPx] of Object.entries(STRUCTURES)) {
    const given = { scene: { file: dataFile("scenes", name) }, vehicle: "m3e", inspection: { resolutionMmPerPx } };
    const planned = (planner) => timePlanOf({ ...given, planner }).mission.summary;
    const inWords = ({ coveragePct, durationS }) => `${coveragePct.toFixed(1)} % in ${(durationS / 60).toFixed(0)} min`;
    const ours = planned({});
    const theirs = OVERLAPS_PCT.map((overlapPct) => planned({ method: "patterns", overlapPct }));
    const ratios = theirs.map((each) => `${inWords(each)} (${(ours.durationS / each.durationS).toFixed(2)})`);
    printRow(name, `${resolutionMmPerPx} mm`, inWords(ours), ...ratios);
  }
}

export default async function run() {
  await againstGrids();
  console.log();
  againstPatterns();
}
