// One mission, planned for still air and RTK, flown in worse and worse conditions.
import { flyInTwin } from "../../dist/app/fly.js";
import { openScenario } from "../../dist/app/open-scene.js";
import { sampleForGrading } from "../../dist/core/coverage/grading-samples.js";
import { planMission } from "../../dist/planner/plan.js";
import { assess } from "../../dist/report/assess.js";

const CONDITIONS = [
  ["ideal", 0],
  ["rtk", 0],
  ["rtk", 3],
  ["rtk", 6],
  ["rtk", 8],
  ["rtk", 18],
  ["gnss", 0],
];

export default async function run() {
  const settings = { positioning: { kind: "rtk" }, inspection: { capture: "moving" }, planner: { effort: 1 } };
  const { scene, scenario } = await openScenario("aircraft", settings);
  const grading = sampleForGrading(scene, scenario);
  const planned = await planMission(grading, { seed: 1 });
  const { clearanceM, marginM } = scenario.inspection;
  console.log(
    `Planned: ${planned.summary.ofInspectablePct.toFixed(1)} %, ${clearanceM} m and a margin of ${marginM} m\n`,
  );
  console.log(
    "| Positioning | Wind | Of the inspectable | Of the whole | Least clearance | Off the path, RMS | Verdict |",
  );
  console.log("| --- | --- | --- | --- | --- | --- | --- |");
  for (const [kind, speedMps] of CONDITIONS) {
    const mission = { ...planned, scenario: { ...scenario, positioning: { kind }, wind: { speedMps, fromDeg: 270 } } };
    const flight = await flyInTwin(mission, scene, { seed: 1, brokerUrl: "none", space: grading.space });
    const { flown, verdict, checks } = assess(grading, mission, flight, { name: "aircraft" }).report;
    const failed = checks.find(({ passed }) => !passed);
    const cells = [
      kind,
      `${speedMps} m/s`,
      `${flown.ofInspectablePct.toFixed(1)} %`,
      `${flown.coveragePct.toFixed(1)} %`,
      `${flown.minClearanceM.toFixed(2)} m`,
      `${(100 * flown.trackingRmsM).toFixed(1)} cm`,
      failed ? `${verdict}: ${failed.name}` : verdict,
    ];
    console.log(`| ${cells.join(" | ")} |`);
  }
}
