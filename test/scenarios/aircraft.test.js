import { describe, expect, test } from "vitest";
import { InputError } from "../../core/base/errors.ts";
import { mmPerPxAt } from "../../core/scene/optics.ts";
import { STOCK_PRESETS } from "../../core/schema/scenario/aircraft.ts";
import { resolveScenario } from "../../scenarios/resolve.ts";
import { readSettings } from "../../scenarios/settings.ts";
import { folderWith } from "../folder.js";
import { box, sceneOf } from "../shapes.js";

const hut = sceneOf(box([0, 0, 0], [6, 6, 6]));
const resolve = (input) => resolveScenario({ ...input, scene: {} }, hut, "").scenario;
const stock = (preset, inspection, more) => resolve({ vehicle: { preset }, inspection, ...more });
const namesOf = ({ cameras }) => cameras.map(({ name }) => name);

test.each([
  ["m3e", 0.31, 1.35],
  ["m30t", 0.54, 1.8],
  ["m350", 0.72, 1.74],
  ["mini4pro", 0.21, 1.73],
])("the %s has a radius of %f m, and pixels of %f mm from 5 m", (preset, radiusM, pixelMm) => {
  const { vehicle, cameras } = stock(preset);
  expect(vehicle.radiusM).toBe(radiusM);
  expect(mmPerPxAt(cameras[0], 5)).toBeCloseTo(pixelMm, 2);
});

test.each(STOCK_PRESETS)("the %s keeps at least 1.5 m clear, and a margin for its autopilot", (preset) => {
  const { inspection, vehicle } = stock(preset);
  expect(inspection.clearanceM).toBeGreaterThanOrEqual(1.5 + vehicle.radiusM);
  expect(inspection.marginM).toBeGreaterThanOrEqual(0.5);
});

describe("the lens", () => {
  test("is the wide one where that will do, and a long one for a crack", () => {
    expect(namesOf(stock("m3e", { resolutionMmPerPx: 2 }))).toEqual(["wide"]);
    const { cameras, inspection } = stock("m3e", { crackWidthMm: 0.9, pixelsAcrossCrack: 3 });
    expect([namesOf({ cameras }), inspection.resolutionMmPerPx]).toEqual([["tele"], 0.3]);
    expect(inspection.standoffM).toBeGreaterThan(inspection.clearanceM + inspection.marginM);
    expect(mmPerPxAt(cameras[0], inspection.standoffM)).toBeLessThan(0.3);
  });

  test("may be named, and leaves the thermal camera aboard", () => {
    expect(namesOf(stock("m4t", { lens: "Medium" }))).toEqual(["medium", "thermal"]);
  });

  test("has the resolution that a refusal suggests", () => {
    let suggestedMm;
    try {
      stock("mini4pro", { crackWidthMm: 0.2 });
    } catch ({ message }) {
      suggestedMm = Number(/Ask for ([\d.]+) mm/.exec(message)[1]);
    }
    expect(stock("mini4pro", { resolutionMmPerPx: suggestedMm }).inspection.resolutionMmPerPx).toBeGreaterThan(0.2);
  });
});

test.each([
  ["m3e", { lens: "fisheye" }, {}, /lenses are wide, tele/],
  ["m3e", { crackWidthMm: 0.3 }, { positioning: { kind: "gnss" } }, /frame would miss. Use rtk/],
  ["m3e", { sensor: "thermal" }, {}, /no such camera/],
  ["m3e", { pixelsAcrossCrack: 3 }, {}, /needs inspection.crackWidthMm/],
  ["m3e", { lens: "tele", standoffM: 2.8 }, {}, /focuses only from 3 m/],
  ["m3e", {}, { vehicle: { preset: "m3e", maxSpeedMps: 0.5 } }, /1 to 15 m\/s/],
  ["mini4pro", {}, { positioning: { kind: "rtk" } }, /has no RTK/],
  ["mini4pro", { capture: "moving" }, {}, /only if it halts/],
])("the %s refuses %o %o", (preset, inspection, more, message) => {
  expect(() => stock(preset, inspection, more)).toThrow(InputError);
  expect(() => stock(preset, inspection, more)).toThrow(message);
});

test("a flag's aircraft is warned of the figures that it takes from the scenario's", () => {
  const at = folderWith({ "site.yaml": "scene: hut.obj\nvehicle: { preset: m3e, enduranceMin: 38 }\n" });
  const warningsFor = (preset) => readSettings(at("site.yaml"), { vehicle: { preset } }).warnings;
  expect(warningsFor("mini4pro").join()).toMatch(/mini4pro, but with the scenario's own vehicle.enduranceMin/);
  expect(warningsFor("m3e")).toEqual([]);
});

describe("an aircraft in a file", () => {
  const VEHICLE = "vehicle: { massKg: 2.13, armM: 0.3, rotorRadiusM: 0.16, enduranceMin: 35 }\n";
  const CAMERAS = "cameras: [{ name: main, fovDeg: [79, 64], pitchDeg: [-90, 90], widthPx: 8192 }]\n";
  const fromFiles = (aircraft, vehicle = "fleet/own.yaml") => {
    const at = folderWith({ "site.yaml": `scene: hut.obj\nvehicle: ${vehicle}\n`, "fleet/own.yaml": aircraft });
    return resolve(readSettings(at("site.yaml")).input);
  };

  test("needs only a data sheet, is found beside the scenario, and is stored whole", () => {
    const { vehicle, cameras } = fromFiles(VEHICLE + CAMERAS, "{ file: fleet/own.yaml, enduranceMin: 20 }");
    expect(vehicle).toMatchObject({ preset: "custom", massKg: 2.13, radiusM: 0.46, enduranceMin: 20 });
    expect([vehicle.file, namesOf({ cameras })]).toEqual([undefined, ["main"]]);
  });

  test("may start from a preset", () => {
    const { vehicle, cameras } = fromFiles("vehicle: { preset: m350, enduranceMin: 30 }");
    expect([vehicle.massKg, vehicle.enduranceMin, cameras[0].name]).toEqual([7.15, 30, "wide"]);
  });

  test.each([
    [VEHICLE, /needs cameras/],
    [`vehicle: { massKg: 2 }\n${CAMERAS}`, /needs vehicle.armM, vehicle.rotorRadiusM, vehicle.enduranceMin/],
    [`${CAMERAS}vehicle: { massKg: heavy }`, /own.yaml, line 2/],
    ["# To do", /holds no settings/],
  ])("is told what it lacks", (aircraft, message) => {
    expect(() => fromFiles(aircraft)).toThrow(message);
  });
});

test("a wind beyond the maker's rating is told before any flight", () => {
  const warningsIn = (speedMps) =>
    resolveScenario({ scene: {}, vehicle: { preset: "m3e" }, wind: { speedMps } }, hut, "").warnings.join();
  expect([11, 13].map((speedMps) => /rated for 12 m\/s/.test(warningsIn(speedMps)))).toEqual([false, true]);
});
