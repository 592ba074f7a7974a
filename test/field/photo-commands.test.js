// From the twin's photos, as a card of JPEGs, to a report and a flight for the gaps.
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import jpeg from "jpeg-js";
import { PNG } from "pngjs";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { score } from "../../app/index.ts";
import { onceover, onceoverOutput } from "../onceover.js";
import { djiTags, encodeGrey, ORIGIN, withXmp } from "../photos.js";
import { launchChromium, openPage, statedFigures, viewerDrawn } from "./browser.js";
import { dataFile } from "./data.js";

const root = mkdtempSync(join(tmpdir(), "onceover-card-"));
const at = (...names) => join(root, ...names);
const json = async (...args) => JSON.parse((await onceover([...args, "--json"], root)).stdout);
afterAll(() => rmSync(root, { recursive: true }));

describe("a card of the twin's photos", () => {
  const WIDTH_PX = 480;
  const HOSTILE = "=1+1 <img src=x onerror=alert(1)> #%&'.JPG";
  let twin;
  let photos;

  function writeCard(name, some) {
    mkdirSync(at(name, "100MEDIA"), { recursive: true });
    for (const { file, bytes } of some) writeFileSync(at(name, "100MEDIA", file), bytes);
  }

  beforeAll(async () => {
    const site = { scene: { file: dataFile("scenes", "pylon.dae") }, vehicle: "m3e", origin: ORIGIN };
    writeFileSync(at("site.json"), JSON.stringify(site));
    twin = JSON.parse(
      await onceoverOutput([
        "run",
        at("site.json"),
        "--effort",
        "1",
        "--images",
        String(WIDTH_PX),
        "--out",
        at("twin"),
        "--json",
      ]),
    );
    const rows = readFileSync(at("twin", "images", "poses.csv"), "utf8")
      .trim()
      .split(/\r?\n/)
      .slice(1);
    photos = rows.map((row, index) => {
      const [, , x, y, z, yawDeg, pitchDeg, rollDeg, fovDeg] = row.split(",").map(Number);
      const picture = jpeg.encode(PNG.sync.read(readFileSync(at("twin", "images", row.split(",").at(-1)))), 90).data;
      const tags = djiTags(
        { positionM: [x, y, z], yawDeg, pitchDeg, rollDeg },
        WIDTH_PX / 2 / Math.tan((fovDeg * Math.PI) / 360),
      );
      return { file: index === 0 ? HOSTILE : `DJI_${1000 + index}.JPG`, tags, bytes: withXmp(picture, tags) };
    });
    writeCard("card", [
      ...photos,
      { file: "copy of one.JPG", bytes: photos[1].bytes },
      { file: "cut.JPG", bytes: photos[2].bytes.subarray(0, 2000) },
      {
        file: "black.JPG",
        bytes: withXmp(
          encodeGrey(64, 48, () => 3),
          photos[3].tags,
        ),
      },
      {
        file: "holiday.JPG",
        bytes: withXmp(
          encodeGrey(64, 48, () => 99),
          { ...photos[3].tags, GpsLatitude: 43 },
        ),
      },
      { file: "notes.docx", bytes: "text" },
    ]);
  });

  test("scores as the flight did, beside the plan and the twin, and names what it leaves out", async () => {
    const before = readdirSync(at("card", "100MEDIA")).map((name) => [
      name,
      statSync(at("card", "100MEDIA", name)).mtimeMs,
    ]);
    const report = await score(at("twin", "mission.json"), at("card"), { out: at("score") });
    for (const key of ["coveragePct", "ofInspectablePct"]) {
      expect(Math.abs(report.flown[key] - twin.flown[key])).toBeLessThan(0.5);
      expect([report.planned[key], report.simulated[key]]).toEqual([twin.planned[key], twin.flown[key]]);
    }
    expect(report.source.passed).toBe(true);
    expect(report.photos.leftOut.map(({ reason }) => reason).sort()).toEqual([
      "another site",
      "black",
      "damaged",
      "duplicate",
      "no photo",
    ]);
    expect(readFileSync(at("score", "shots.csv"), "utf8")).toContain(HOSTILE);
    expect(
      readdirSync(at("card", "100MEDIA")).map((name) => [name, statSync(at("card", "100MEDIA", name)).mtimeMs]),
    ).toEqual(before);
  });

  test("has a small page, on which a place shows its photos, and a photo the model's outline", async () => {
    const report = await json("score", "site.json", "card", "--out", "page");
    expect(statSync(at("page", "report.html")).size).toBeLessThan(5e6);
    const browser = await launchChromium();
    try {
      const { page, faults } = await openPage(browser, pathToFileURL(at("page", "report.html")).href);
      await viewerDrawn(page);
      expect((await statedFigures(page, report)).filter(({ agrees }) => !agrees)).toEqual([]);
      const { width, height } = await page.locator("#canvas").boundingBox();
      for (let step = 0; step < 200 && (await page.locator("#inspector img").count()) === 0; step++)
        await page
          .locator("#canvas")
          .click({ position: { x: width / 2 + 3 * (step % 20), y: height / 2 + 9 * Math.floor(step / 20) } });
      await page.locator("#inspector .thumbs button").first().click();
      await page.waitForFunction(() => document.querySelector("dialog img").naturalWidth > 0);
      const outline = await page.evaluate(() => {
        const { width, height } = document.querySelector("dialog canvas");
        const drawn = document.querySelector("dialog canvas").getContext("2d").getImageData(0, 0, width, height).data;
        const pin = document.querySelector("dialog .pin").style;
        return {
          share: drawn.filter((value, index) => index % 4 === 3 && value).length / (width * height),
          left: Number.parseFloat(pin.left),
        };
      });
      expect(outline.share).toBeGreaterThan(0.002);
      expect(outline.left).toBeGreaterThan(0);
      expect(faults.filter((fault) => !fault.startsWith(`requested ${pathToFileURL(at("card"))}`))).toEqual([]);
    } finally {
      await browser.close();
    }
  });

  test("that lacks a third gets a short flight, with which the goal is met", async () => {
    writeCard("part", photos.slice(0, Math.ceil((2 * photos.length) / 3)));
    const planned = await json("plan", "site.json", "--gaps", "part", "--effort", "1", "--out", "gaps");
    expect(planned.photos).toBeLessThan(0.6 * photos.length);
    expect((await json("fly", "gaps/mission.json")).verdict).toBe("go");
  });
});

describe("other tools' routes", () => {
  const scored = (site, name) =>
    json("score", ...[site, name].map((each) => dataFile("cases", "score", each)), "--out", name);
  const shotsOf = (name) =>
    readFileSync(at(name, "shots.csv"), "utf8")
      .trim()
      .split(/\r?\n/)
      .slice(1)
      .map((row) =>
        row
          .split(",")
          .slice(2, 7)
          .map((cell) => Math.round(2 * cell) / 2 + 0),
      );
  const checkOf = ({ checks }, id) => checks.find((check) => check.id === id);

  test.each(["starts-outside.csv", "ends-outside.csv"])("%s is 3 m beyond the fence", async (name) => {
    expect(checkOf(await scored("site.yaml", name), "fence")).toMatchObject({ passed: false, value: -3 });
  });

  test.each(["leg.csv", "leg.kmz"])("%s turns and tilts along its leg", async (name) => {
    await scored("site.yaml", name);
    expect(shotsOf(name).map((row) => row.slice(3))).toEqual([
      [67.5, -10],
      [90, -20],
      [112.5, -30],
      [135, -40],
    ]);
  });

  test("corner.csv curves through the cube, and takes no photo", async () => {
    const report = await scored("corner.yaml", "corner.csv");
    expect([checkOf(report, "clearance").value.toFixed(2), report.flown.photos, report.source.passed]).toEqual([
      "0.00",
      0,
      false,
    ]);
  });

  test("geotags.csv is two photos", async () => {
    await scored("site.yaml", "geotags.csv");
    expect(shotsOf("geotags.csv")).toEqual([
      [0, -10, 4, 90, 0],
      [-10, 0, 4, 0, 0],
    ]);
  });
});
