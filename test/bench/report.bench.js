// Rendering, writing the report and opening it, on bridge.obj. Needs ONCEOVER_DATA and Chromium.
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { flyInTwin } from "../../dist/app/fly.js";
import { openScenario } from "../../dist/app/open-scene.js";
import { reportFlight } from "../../dist/app/report-flight.js";
import { sampleForGrading } from "../../dist/core/coverage/grading-samples.js";
import { renderShot } from "../../dist/core/scene/render/photo.js";
import { planMission } from "../../dist/planner/plan.js";
import { canvasImage, launchChromium, openPage, viewerDrawn } from "../field/browser.js";
import { dataFile } from "../field/data.js";

const FRAMES = 60;
/** 640 by 480 pixels. */
const LENS = { fovDeg: [60, 46.83] };

function cpuSecondsOf(work) {
  const start = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1e6;
}

async function openingS(path) {
  const browser = await launchChromium();
  try {
    const startMs = performance.now();
    const { page } = await openPage(browser, pathToFileURL(path).href);
    await viewerDrawn(page);
    await canvasImage(page);
    return (performance.now() - startMs) / 1000;
  } finally {
    await browser.close();
  }
}

export default async function run() {
  const { scene, scenario } = await openScenario(dataFile("scenes", "bridge.obj"), { planner: { effort: 1 } });
  const grading = sampleForGrading(scene, scenario);
  const mission = await planMission(grading, { seed: 1 });
  const flight = await flyInTwin(mission, scene, { seed: 1, brokerUrl: "none", space: grading.space });
  const shots = Array.from(
    { length: FRAMES },
    (_, frame) => flight.shots[Math.floor((frame * flight.shots.length) / FRAMES)],
  );
  const renderS = cpuSecondsOf(() => shots.map((shot) => renderShot(scene, LENS, shot, 640).widthPx));
  const folder = mkdtempSync(join(tmpdir(), "onceover-bench-"));
  try {
    const reportS = cpuSecondsOf(() => reportFlight(folder, grading, mission, flight, { name: "bridge" }));
    const page = join(folder, "report.html");
    console.log("| on bridge.obj | |\n| --- | --- |");
    console.log(`| camera views at 640 × 480, along the flight | ${(FRAMES / renderS).toFixed(1)} a CPU second |`);
    console.log(`| grading ${flight.shots.length} photos and writing the report | ${reportS.toFixed(1)} CPU s |`);
    console.log(`| report.html | ${(statSync(page).size / 1e6).toFixed(1)} MB |`);
    console.log(`| opening it, to the first 3D frame, with no GPU | ${(await openingS(page)).toFixed(1)} s |`);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
