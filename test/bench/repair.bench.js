// What a repair costs in flight time, on a span of bridge.obj in gusty wind on plain GNSS.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { dataFile } from "../field/data.js";
import { inScratch, printHeader, printRow, timeCommand, writeScenario } from "./measure.js";

export default function run() {
  const scenario = {
    scene: { file: dataFile("scenes", "bridge.obj") },
    home: [15, -18.2, -30],
    fence: { min: [-20, -27, -30], max: [50, 17, 16] },
    targets: [{ min: [0, -12, -31], max: [25, 2, 1] }],
    inspection: { standoffM: 5.1 },
    wind: { speedMps: 5 },
    positioning: { kind: "gnss" },
    planner: { effort: 2 },
  };
  inScratch((folder) => {
    timeCommand(["plan", writeScenario(folder, scenario), "--out", folder]);
    const { wallS } = timeCommand(["preflight", join(folder, "mission.json"), "--flights", 4, "--repair"]);
    const { verdict, repair } = JSON.parse(readFileSync(join(folder, "repaired/preflight.json"), "utf8"));
    const [beforeS, afterS] = repair.durationS;
    printHeader("Verdict after repair", "Flight before", "After", "Ratio", "The repair took");
    printRow(
      verdict,
      ...[beforeS, afterS].map((timeS) => `${timeS.toFixed(0)} s`),
      (afterS / beforeS).toFixed(2),
      `${wallS.toFixed(0)} s`,
    );
  });
}
