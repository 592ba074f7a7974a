// How the `plan` command grows with the surface, and what refinement saves on the built-in sites.
import { dataFile } from "../field/data.js";
import { EVERYWHERE, printHeader, printRow, timePlanOf } from "./measure.js";

export default function run() {
  printHeader(
    "Site",
    "hierarchical: viewpoints",
    "flight",
    "covered",
    "refined: viewpoints",
    "flight",
    "covered",
    "Ratio of flight times",
  );
  for (const site of ["machine-shop", "aircraft", "bridge", "uav-flight"]) {
    const plans = ["hierarchical", "refined"].map(
      (method) =>
        timePlanOf({ scene: { builtin: site }, ...(site !== "uav-flight" && EVERYWHERE), planner: { method } }).mission
          .summary,
    );
    const cells = plans.flatMap(({ viewpoints, durationS, coveragePct }) => [
      viewpoints,
      `${(durationS / 60).toFixed(0)} min`,
      `${coveragePct.toFixed(1)} %`,
    ]);
    printRow(site, ...cells, (plans[1].durationS / plans[0].durationS).toFixed(2));
  }
  console.log();
  // A stand-off √10 times nearer is the same work as ten times the surface.
  printHeader("bridge.obj from", "Viewpoints", "Of the inspectable", "Time", "Memory");
  const [small, large] = [3.16, 1].map((standoffM) => {
    const result = timePlanOf({
      ...EVERYWHERE,
      scene: { file: dataFile("scenes", "bridge.obj") },
      inspection: { ...EVERYWHERE.inspection, standoffM },
    });
    const { viewpoints, ofInspectablePct } = result.mission.summary;
    printRow(
      `${standoffM} m`,
      viewpoints,
      `${ofInspectablePct.toFixed(1)} %`,
      `${result.wallS.toFixed(0)} s`,
      `${result.peakMb.toFixed(0)} MB`,
    );
    return result;
  });
  printRow("ratio", "", "", (large.wallS / small.wallS).toFixed(1), (large.peakMb / small.peakMb).toFixed(1));
}
