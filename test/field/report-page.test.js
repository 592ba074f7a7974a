// The report and the live view, driven in Chromium.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { assess } from "../../report/assess.ts";
import { writeReport } from "../../report/write.ts";
import { exactFlight } from "../flights.js";
import { onceover, onceoverOutput, startOnceover } from "../onceover.js";
import { HOSTILE_NAMES, hostileSite } from "../report/site.js";
import {
  canvasImage,
  changedPixels,
  coveredPixels,
  launchChromium,
  openPage,
  PHONE,
  statedFigures,
  viewerDrawn,
} from "./browser.js";

const root = mkdtempSync(join(tmpdir(), "onceover-page-"));
const pageIn = (name) => pathToFileURL(join(root, name, "report.html")).href;
let browser;
let report;

beforeAll(async () => {
  browser = await launchChromium();
  const scenario = { scene: { builtin: "uav-flight" }, positioning: { kind: "rtk" }, planner: { effort: 1 } };
  writeFileSync(join(root, "yard.json"), JSON.stringify(scenario));
  report = JSON.parse(await onceoverOutput(["run", join(root, "yard.json"), "--out", join(root, "yard"), "--json"]));
});

afterAll(async () => {
  await browser?.close();
  rmSync(root, { recursive: true });
});

const slideTo = (page, share) =>
  page.$eval(
    "#time",
    (slider, part) => {
      slider.value = slider.max * part;
      slider.dispatchEvent(new Event("input"));
    },
    share,
  );

/** Clicks a pixel well inside the covered surface. */
async function clickCovered(page) {
  const image = await canvasImage(page);
  const covered = new Set(coveredPixels(image));
  const inner = [...covered].filter((pixel) =>
    [-8, 8, -8 * image.width, 8 * image.width].every((step) => covered.has(pixel + step)),
  );
  const pixel = inner[Math.floor(inner.length / 2)];
  await page.click("#canvas", { position: { x: pixel % image.width, y: Math.floor(pixel / image.width) } });
}

describe("the report", () => {
  let page;
  let faults;
  let first;

  beforeAll(async () => {
    ({ page, faults } = await openPage(browser, pageIn("yard")));
    await viewerDrawn(page);
    first = await canvasImage(page);
  });

  test("states the figures of report.json", async () => {
    const figures = await statedFigures(page, report);
    expect(figures.length).toBeGreaterThan(8);
    expect(figures.filter(({ agrees }) => !agrees)).toEqual([]);
    expect(await page.textContent("[data-figure=verdict]")).toBe(report.verdict);
    for (const part of ["#legend", "#readout"])
      expect(await page.textContent(part)).toContain(`${report.flown.coveragePct.toFixed(1)} %`);
  });

  test.each(["Flown path", "Planned path", "Frusta", "Subspaces"])("the layer %s comes and goes", async (name) => {
    await page.getByRole("button", { name }).click();
    expect(changedPixels(first, await canvasImage(page))).toBeGreaterThan(300);
    await page.getByRole("button", { name }).click();
    expect(changedPixels(first, await canvasImage(page))).toBe(0);
  });

  test("risky places are marked with their clearance", async () => {
    await page.getByRole("button", { name: "Risky places" }).click();
    expect(await page.locator(".pin.risky").first().textContent()).toContain(
      `${report.flown.minClearanceM.toFixed(2)} m clear`,
    );
    await page.getByRole("button", { name: "Risky places" }).click();
  });

  test.each([
    ["Covered", "Not covered"],
    ["Views", "2 views"],
    ["Resolution", "mm/px"],
    ["Camera", "up-rear"],
  ])("colouring by %s changes the surface and the legend", async (name, entry) => {
    await page.getByRole("radio", { name }).click();
    expect(await page.textContent("#legend")).toContain(entry);
    expect(changedPixels(first, await canvasImage(page))).toBeGreaterThan(200);
    await page.getByRole("radio", { name: "Cause" }).click();
  });

  test("coverage fills in along the slider, and the cameras' views follow", async () => {
    const [covered, views] = [[], new Set()];
    for (const share of [0, 0.3, 0.7, 1]) {
      await slideTo(page, share);
      covered.push(coveredPixels(await canvasImage(page)).length);
      views.add(await page.$eval("#cameras canvas", (canvas) => canvas.style.visibility || canvas.toDataURL()));
    }
    expect(covered[0]).toBe(0);
    expect(covered).toEqual([...new Set(covered)].sort((low, high) => low - high));
    expect(views.size).toBe(4);
  });

  test("play runs the flight from its start", async () => {
    await page.click("#play");
    await page.waitForFunction(() => {
      const { valueAsNumber, max } = document.getElementById("time");
      return valueAsNumber > 0 && valueAsNumber < max;
    });
    await slideTo(page, 1);
    expect(await page.getAttribute("#play", "aria-pressed")).toBe("false");
  });

  test("a click shows the photos that saw the point, with the point marked in them", async () => {
    await clickCovered(page);
    expect(await page.textContent("#inspector")).toMatch(/Covered.*Seen in \d+ photo/);
    expect(await page.locator("#inspector .frame .pin").count()).toBeGreaterThan(0);
  });

  test("a gap in the list takes the view there, and says why no photo has it", async () => {
    await page.locator("#gap-list button").first().click();
    expect(changedPixels(first, await canvasImage(page))).toBeGreaterThan(50_000);
    expect((await page.textContent("#inspector h3")).toLowerCase()).toBe(report.gaps[0].cause);
    const pin = await page.$eval("#labels .picked", ({ style }) => [style.left, style.top].map(Number.parseFloat));
    for (const sharePct of pin) expect(sharePct).toBeCloseTo(50, 0);
  });

  test("in print, the picture and the table of gaps stand in for the view", async () => {
    await page.emulateMedia({ media: "print" });
    expect(await Promise.all(["#viewer", "#poster", "#gaps"].map((part) => page.isVisible(part)))).toEqual([
      false,
      true,
      true,
    ]);
  });

  test("all of this raised no error and asked for nothing", () => expect(faults).toEqual([]));
});

test("without WebGL the page shows the rendered pictures", async () => {
  const plain = await launchChromium(["--disable-3d-apis"]);
  try {
    const { page, faults } = await openPage(plain, pageIn("yard"));
    expect(await Promise.all(["#viewer", "#poster", "#photos"].map((part) => page.isVisible(part)))).toEqual([
      false,
      true,
      true,
    ]);
    expect(faults).toEqual([]);
  } finally {
    await plain.close();
  }
});

test("a no-go with markup for names stays text, and fits a phone", async () => {
  const { grading, mission } = hostileSite({ positioning: { kind: "lidar", stations: [{ positionM: [-4, 0, 1.5] }] } });
  const flight = exactFlight(mission);
  flight.collisions.push(flight.track[100]);
  const riskyPlaces = [{ positionM: [7, 0, 3], label: HOSTILE_NAMES.site }];
  writeReport(join(root, "hostile"), assess(grading, mission, flight, { name: HOSTILE_NAMES.site }), { riskyPlaces });
  const { page, faults } = await openPage(browser, pageIn("hostile"), PHONE);
  await viewerDrawn(page);
  await clickCovered(page);
  expect(await page.textContent("#inspector")).toContain(HOSTILE_NAMES.camera);
  expect(await page.textContent("#gap-list")).toContain(HOSTILE_NAMES.object);
  expect(await page.textContent("#objects")).toContain(HOSTILE_NAMES.object);
  expect(await page.textContent(".pin.risky")).toBe(HOSTILE_NAMES.site);
  expect(await page.textContent(".pin.station")).toBe("Station 1");
  expect(await page.textContent("h1")).toBe(HOSTILE_NAMES.site);
  expect(await page.textContent(".reasons")).toContain("1 collision");
  expect(await page.evaluate(() => [window.broken, document.documentElement.scrollWidth])).toEqual([
    undefined,
    PHONE.width,
  ]);
  expect(faults).toEqual([]);
});

test("the live view shows a flight as it happens, and ends on the report's figures", async () => {
  const mission = join(root, "yard", "mission.json");
  const view = startOnceover(["view", mission]);
  const [, url, broker] = await view.says(/Open (\S+)\n.*--broker (\S+) /);
  const { page, faults } = await openPage(browser, url);
  await viewerDrawn(page);
  expect(coveredPixels(await canvasImage(page))).toHaveLength(0);
  const flying = onceover(["fly", mission, "--broker", broker, "--speed", "30", "--out", join(root, "live"), "--json"]);
  await page.waitForSelector("#status[data-stage=flying]");
  await page.waitForSelector("#legend :text-is('Covered')");
  const { flown } = JSON.parse((await flying).stdout);
  await page.waitForSelector("#gap-list button");
  expect(await page.textContent("#legend")).toContain(`Covered${flown.coveragePct.toFixed(1)} %`);
  await page.waitForSelector(
    `#status[data-stage=ended]:has-text("${flown.ofInspectablePct.toFixed(1)} % of the inspectable")`,
  );
  await clickCovered(page);
  expect(await page.textContent("#inspector")).toContain("Seen in");

  const late = await openPage(browser, url);
  await late.page.waitForSelector("#gap-list button");
  expect([...faults, ...late.faults]).toEqual([]);
  view.child.kill("SIGINT");
  expect((await view.ended).status).toBe(0);
});
