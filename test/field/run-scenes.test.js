// The main job on real structures, checked by means that share nothing with it.
import { mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { onceoverOutput } from "../onceover.js";
import { canvasImage, coveredPixels, launchChromium, openPage, statedFigures, viewerDrawn } from "./browser.js";
import { dataFile } from "./data.js";
import { loadGeometry, planClearanceM, recountCoveragePct } from "./recount.js";

const root = mkdtempSync(join(tmpdir(), "onceover-scenes-"));
afterAll(() => rmSync(root, { recursive: true }));

describe.each(["bridge.obj", "crane.stl", "a340.obj", "ship.stl", "warehouse.stl", "a340_cloud.pcd"])("%s", (file) => {
  const [folder, isCloud] = [join(root, file), file.endsWith(".pcd")];
  let report;
  let mission;
  let geometry;

  beforeAll(async () => {
    report = JSON.parse(
      await onceoverOutput(["run", dataFile("scenes", file), "--effort", "1", "--out", folder, "--json"]),
    );
    mission = JSON.parse(readFileSync(join(folder, "mission.json"), "utf8"));
    geometry = loadGeometry(dataFile("scenes", file));
  });

  test("is a go, with no collision and 95 % of the inspectable surface covered", () => {
    expect(report.verdict).toBe("go");
    expect(report.flown.collisions).toBe(0);
    expect(report.flown.ofInspectablePct).toBeGreaterThanOrEqual(95);
  });

  test("keeps the clearance along the whole plan, and the report claims no more", () => {
    const clearanceM = planClearanceM(geometry, isCloud, mission);
    console.log(`${file}: clearance ${clearanceM.toFixed(3)} m, reported ${report.planned.minClearanceM.toFixed(3)} m`);
    expect(clearanceM).toBeGreaterThanOrEqual(mission.scenario.inspection.clearanceM);
    expect(report.planned.minClearanceM).toBeLessThan(clearanceM + 1e-3);
  });

  if (!isCloud) {
    test("a recount of shots.csv on other samples is within a point", () => {
      const recountPct = recountCoveragePct(geometry, join(folder, "shots.csv"), mission.scenario);
      console.log(`${file}: recount ${recountPct.toFixed(2)} %, reported ${report.flown.coveragePct.toFixed(2)} %`);
      expect(Math.abs(recountPct - report.flown.coveragePct)).toBeLessThan(1);
    });
  }

  test("its page is under 15 MB, shows the covered surface and states the report's figures", async () => {
    expect(statSync(join(folder, "report.html")).size).toBeLessThan(15e6);
    const browser = await launchChromium();
    try {
      const { page, faults } = await openPage(browser, pathToFileURL(join(folder, "report.html")).href);
      await viewerDrawn(page);
      expect(coveredPixels(await canvasImage(page)).length).toBeGreaterThan(15_000);
      expect((await statedFigures(page, report)).filter(({ agrees }) => !agrees)).toEqual([]);
      expect(faults).toEqual([]);
    } finally {
      await browser.close();
    }
  });
});
