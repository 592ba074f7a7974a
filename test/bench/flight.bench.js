// How fast the twin flies, against real time, and how fast it renders photos.
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { flyInTwin } from "../../dist/app/fly.js";
import { openScenario } from "../../dist/app/open-scene.js";
import { sampleForGrading } from "../../dist/core/coverage/grading-samples.js";
import { planMission } from "../../dist/planner/plan.js";
import { writeImages } from "../../dist/sim/images.js";
import { dataFile } from "../field/data.js";

const FRAMES = 60;

async function timed(work) {
  const [startMs, startCpu] = [performance.now(), process.cpuUsage()];
  const result = await work();
  const { user, system } = process.cpuUsage(startCpu);
  return { result, wallS: (performance.now() - startMs) / 1e3, cpuS: (user + system) / 1e6 };
}

/** Without the outside data, the built-in bridge stands in. */
async function plannedBridge() {
  const site = process.env.ONCEOVER_DATA ? dataFile("scenes", "bridge.obj") : "bridge";
  const { scene, scenario } = await openScenario(site, { wind: { speedMps: 3 }, planner: { effort: 1 } });
  const mission = await planMission(sampleForGrading(scene, scenario), { seed: 1 });
  return { name: process.env.ONCEOVER_DATA ? "bridge.obj" : "the built-in bridge", scene, mission };
}

export default async function run() {
  const { name, scene, mission } = await plannedBridge();
  const folder = mkdtempSync(join(tmpdir(), "onceover-bench-"));
  const logPath = join(folder, "flight.mcap");
  try {
    console.log(`${name}: ${mission.sorties.length} sorties, ${Math.round(mission.summary.durationS)} s of flight\n`);
    console.log("| Flight | Times real time | By CPU time |\n| --- | --- | --- |");
    let flight;
    for (const [label, options] of [
      ["Through the embedded broker, with the log", { logPath }],
      ["With no broker and no log", { brokerUrl: "none" }],
    ]) {
      const { result, wallS, cpuS } = await timed(() => flyInTwin(mission, scene, { seed: 1, ...options }));
      flight = result;
      console.log(`| ${label} | ${Math.round(flight.durationS / wallS)} | ${Math.round(flight.durationS / cpuS)} |`);
    }
    console.log(`\nThe log takes ${((3600 * statSync(logPath).size) / flight.durationS / 1e6).toFixed(0)} MB an hour.`);

    const cameras = mission.scenario.cameras.map((camera) => ({ ...camera, fovDeg: [72.5, 57.6] }));
    const shots = Array.from(
      { length: FRAMES },
      (_, at) => flight.shots[Math.floor((at * flight.shots.length) / FRAMES)],
    );
    const { wallS, cpuS } = await timed(() => writeImages(folder, scene, cameras, shots, { widthPx: 640 }));
    console.log(
      `Photos of 640 × 480 are rendered and written at ${(FRAMES / wallS).toFixed(1)} a second ` +
        `(${(FRAMES / cpuS).toFixed(1)} by CPU time).`,
    );
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
