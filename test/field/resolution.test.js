// Plans for a resolution on real meshes, recounted with the pixel's long side on the surface.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { folderWith } from "../folder.js";
import { onceover } from "../onceover.js";
import { dataFile } from "./data.js";
import { loadGeometry, recountCoveragePct } from "./recount.js";

const CASES = [
  ["ship.stl", "mavic-air", 2],
  ["a340.obj", "m3e", 1.5],
  ["wind_turbine.stl", "m4e", 0.4],
];

test.each(CASES)("a recount of %s from the %s at %f mm is within a point", async (name, preset, resolutionMmPerPx) => {
  const file = dataFile("scenes", name);
  const settings = { scene: { file }, vehicle: { preset }, inspection: { resolutionMmPerPx } };
  const at = folderWith({ "site.json": JSON.stringify(settings) });
  const { stdout } = await onceover(["run", at("site.json"), "--effort", "1", "--out", at(), "--json"]);
  const { verdict, flown, resolution } = JSON.parse(stdout);
  const { scenario } = JSON.parse(readFileSync(at("mission.json"), "utf8"));
  const recountPct = recountCoveragePct(loadGeometry(file), at("shots.csv"), scenario);
  console.log(`${name}: recount ${recountPct.toFixed(2)} %, reported ${flown.coveragePct.toFixed(2)} %`);
  expect(Math.abs(recountPct - flown.coveragePct)).toBeLessThan(1);
  expect(resolution.worstMmPerPx).toBeLessThanOrEqual(1.001 * resolutionMmPerPx);
  expect(verdict).toBe("go");
});
