// A plan for a DJI aircraft is what its export flies.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { STOCK_PRESETS } from "../../core/schema/scenario/aircraft.ts";
import { folderWith } from "../folder.js";
import { onceover } from "../onceover.js";
import { dataFile } from "./data.js";

const PLACE = ["--home-at", "47.4,8.5,410", "--bearing", "25"];

async function exportedAndScored(settings) {
  const at = folderWith({ "site.json": JSON.stringify(settings) });
  async function json(...args) {
    const { stdout, stderr } = await onceover([...args, "--json"], at());
    if (!stdout) throw new Error(stderr);
    return JSON.parse(stdout);
  }
  const report = await json("run", "site.json", "--effort", "1", "--out", ".");
  const { summary, sorties } = JSON.parse(readFileSync(at("mission.json"), "utf8"));
  const paths = (await json("export", "mission.json", "--format", "dji", ...PLACE)).files.map(({ path }) => path);
  const { flown } = await json("score", "mission.json", ...paths, ...PLACE, "--out", "score");
  console.log(
    `${paths.length} files; planned, flown and scored: ${[summary, report.flown, flown]
      .map(({ coveragePct, durationS }) => `${coveragePct.toFixed(2)} % in ${durationS.toFixed(0)} s`)
      .join(", ")}`,
  );
  expect([paths.length, flown.photos]).toEqual([sorties.length, summary.photos]);
  expect(Math.abs(flown.coveragePct - summary.coveragePct)).toBeLessThan(0.5);
  for (const { durationS } of [flown, report.flown])
    expect(Math.abs(durationS / summary.durationS - 1)).toBeLessThan(0.1);
  expect(report.checks.filter(({ passed }) => !passed)).toEqual([]);
  return report;
}

describe.each(["pylon.dae", "ship.stl"])("%s", (name) => {
  test.each(STOCK_PRESETS)("is exported for the %s in a file a sortie, and loses nothing", async (preset) => {
    const { otherSensor } = await exportedAndScored({ scene: { file: dataFile("scenes", name) }, vehicle: { preset } });
    expect(otherSensor?.sensor).toBe(preset.endsWith("t") ? "thermal" : undefined);
  });
});

test.each([
  ["on the move", "m3e", { capture: "moving", resolutionMmPerPx: 2 }],
  ["through a long lens", "m30t", { crackWidthMm: 0.5 }],
  ["for the thermal camera", "m4t", { sensor: "thermal" }],
])("a plan %s loses nothing either", async (_, preset, inspection) => {
  await exportedAndScored({ scene: { file: dataFile("scenes", "wind_turbine.stl") }, vehicle: { preset }, inspection });
});
