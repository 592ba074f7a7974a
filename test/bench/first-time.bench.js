// Whether plans for plain GNSS and for RTK in wind pass their first pre-flight, and what the errors cost in flight time
// against a plan at the same distances for perfect aim. Needs ONCEOVER_DATA, and takes about a quarter of an hour.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { dataFile } from "../field/data.js";
import { inScratch, printHeader, printRow, timeCommand, timePlanOf, writeScenario } from "./measure.js";

const SITES = ["wind_turbine.stl", "ship.stl", "a340.obj", "pylon.dae"];
const CONDITIONS = [
  ["gnss", 4],
  ["rtk", 6],
];

function measure(folder, site, kind, speedMps) {
  const read = (name) => JSON.parse(readFileSync(join(folder, name), "utf8"));
  const given = { scene: { file: dataFile("scenes", site) }, wind: { speedMps } };
  timeCommand(["plan", writeScenario(folder, { ...given, positioning: { kind } }), "--out", folder]);
  timeCommand(["preflight", join(folder, "mission.json"), "--flights", 59]);
  const [{ scenario, summary }, { verdict, spread, checks }] = [read("mission.json"), read("preflight.json")];
  const { home, inspection } = scenario;
  const perfect = timePlanOf({ ...given, home, inspection, positioning: { kind: "ideal" } }).mission.summary;
  printRow(
    site,
    `\`${kind}\`, ${speedMps} m/s`,
    [verdict, ...checks.filter(({ passed }) => !passed).map(({ id }) => id)].join(" "),
    `${inspection.standoffM} m`,
    `${spread.ofInspectablePct.min.toFixed(1)} % (${spread.coveragePct.min.toFixed(1)} %)`,
    `${summary.durationS.toFixed(0)} s`,
    `${perfect.durationS.toFixed(0)} s (${perfect.coveragePct.toFixed(1)} %)`,
    (summary.durationS / perfect.durationS).toFixed(2),
  );
}

export default function run() {
  printHeader(
    "Site",
    "Planned for",
    "Verdict",
    "Stand-off",
    "Worst flight (of the whole)",
    "Flight",
    "With perfect aim",
    "Ratio",
  );
  for (const [kind, speedMps] of CONDITIONS)
    for (const site of SITES) inScratch((folder) => measure(folder, site, kind, speedMps));
}
