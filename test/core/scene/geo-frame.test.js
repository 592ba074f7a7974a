import fc from "fast-check";
import { expect, test } from "vitest";
import { distance } from "../../../core/math/frames.ts";
import { parseCrs, projectionOf } from "../../../core/scene/geo/crs.ts";
import { ellipsoidHeightM, geoFrameOf } from "../../../core/scene/geo/geo-frame.ts";
import { readModel } from "../../../formats/models/read-model.ts";
import { loadParts } from "../../../site/load-parts.ts";
import { folderWith } from "../../folder.js";
import * as write from "../../formats/models/writers.js";

const RAD = Math.PI / 180;

/** Earth-centred coordinates on WGS 84, from the textbook formula. */
function ecef({ latDeg, lonDeg, altitudeAmslM }) {
  const squaredEccentricity = 0.00669437999014;
  const radius = 6378137 / Math.sqrt(1 - squaredEccentricity * Math.sin(latDeg * RAD) ** 2);
  const level = (radius + altitudeAmslM) * Math.cos(latDeg * RAD);
  return [
    level * Math.cos(lonDeg * RAD),
    level * Math.sin(lonDeg * RAD),
    (radius * (1 - squaredEccentricity) + altitudeAmslM) * Math.sin(latDeg * RAD),
  ];
}

async function place(files, scene = {}, origin = undefined) {
  const path = folderWith(files);
  const loaded = await loadParts(
    {
      scene: { files: Object.keys(files).map((name) => ({ file: path(name) })), ...scene },
      origin,
    },
    readModel,
  );
  const home = loaded.parts[0].boundsM.min;
  return { ...loaded, home, frame: geoFrameOf({ origin, scene: loaded, home }) };
}
const boxAt = ([east, north, up]) => write.CORNERS.map(([x, y, z]) => [east + x, north + y, up + z]);

test("around an origin, distances are true and conversions return", () => {
  const within = (most) => fc.integer({ min: -1000 * most, max: 1000 * most }).map((value) => value / 1000);
  const property = fc.property(
    within(80),
    within(180),
    within(180),
    within(500),
    within(500),
    (latDeg, lonDeg, yBearingDeg, x, y) => {
      const origin = { latDeg, lonDeg, altitudeAmslM: 1500, yBearingDeg };
      const frame = geoFrameOf({ origin, scene: {}, home: [0, 0, 0] });
      expect(distance(ecef(frame.toGeo([x, y, 0])), ecef(origin))).toBeCloseTo(Math.hypot(x, y), 2);
      expect(distance(frame.toScene(frame.toGeo([x, y, 7])), [x, y, 7])).toBeLessThan(1e-4);
    },
  );
  fc.assert(property, { seed: 1 });
});

test("a model whose y axis points east has its x axis south", () => {
  const origin = { latDeg: 47, lonDeg: 8, altitudeAmslM: 0, yBearingDeg: 90, positionM: [10, 0, 5] };
  const frame = geoFrameOf({ origin, scene: {}, home: [10, 0, 0] });
  expect(frame.toGeo([110, 0, 6])).toEqual({
    latDeg: expect.closeTo(47 - 100 / 111171, 6),
    lonDeg: expect.closeTo(8, 7),
    altitudeAmslM: 1,
  });
  expect([0, 90, 180].map(frame.headingDegOf).map(Math.round)).toEqual([180, 90, expect.toBeOneOf([0, 360])]);
  expect(frame.yawDegOf(180)).toBeCloseTo(0);
  expect(distance(frame.enuOf([1, 0, 0]), [0, -1, 0])).toBeLessThan(1e-6);
  expect(distance(frame.vectorOfEnu([1, 0, 0]), [0, 1, 0])).toBeLessThan(1e-6);
});

test.each([
  ["EPSG:28992", [155000, 463000], [5.38720621, 52.1551744]], // The origin of the Dutch grid, in Amersfoort.
  ["EPSG:2056", [2600000, 1200000], [7.43863242, 46.95108277]], // The origin of the Swiss grid, in Bern.
  ["32632", [500000, 0], [9, 0]],
  ["EPSG:7855", [500000, 1e7], [147, 0]],
])("%s puts its origin within a metre of the published place", (code, xy, lonLat) => {
  const found = projectionOf(parseCrs(code).definition).toLonLat(xy);
  expect(Math.hypot(found[0] - lonLat[0], found[1] - lonLat[1])).toBeLessThan(1e-5);
});

test("a survey keeps its coordinates, and grid north differs from true north by the convergence", async () => {
  const { frame, home } = await place({ "a.las": write.las(boxAt([700000.001, 5.5e6, 100]), { wkt: write.UTM_WKT }) });
  expect(home[0]).toBeCloseTo(700000.001, 6);
  const { latDeg, lonDeg } = frame.toGeo(home);
  const convergenceDeg = Math.atan(Math.tan((lonDeg - 9) * RAD) * Math.sin(latDeg * RAD)) / RAD;
  expect(frame.headingDegOf(90)).toBeCloseTo(convergenceDeg, 3);
  expect(frame.description).toMatch(/2\.1\d° east of true north.*names no height datum/);
});

test("heights above the ellipsoid become heights above the sea", async () => {
  // EGM96 puts the sea 17.16 m above the ellipsoid at latitude 0, longitude 0.
  const { frame, home } = await place(
    { "a.las": write.las(boxAt([166021.443, 0, 100])) },
    { crs: "EPSG:32631", heightDatum: "ellipsoid" },
  );
  expect(frame.toGeo(home).altitudeAmslM).toBeCloseTo(100 - 17.16, 1);
  expect(ellipsoidHeightM(frame.toGeo(home))).toBeCloseTo(100, 6);
});

test("feet come from the file's keys, and the scenario overrides them", async () => {
  const files = { "a.las": write.las(boxAt([636000, 849000, 400]), { geoKeys: { 1024: 1, 3072: 2992 } }) };
  expect((await place(files)).home).toEqual([636000, 849000, 400].map((feet) => expect.closeTo(0.3048 * feet, 6)));
  expect(await place(files, { unit: "m", crs: "none" })).toMatchObject({
    home: [636000, 849000, 400],
    frame: undefined,
  });
});

test("degrees and Web Mercator become true metres, on one grid", async () => {
  const lonLats = [
    [10, 60],
    [10.001, 60],
    [10, 60.001],
  ];
  const mercator = lonLats.map(([lon, lat]) => [6378137 * lon * RAD, 6378137 * Math.asinh(Math.tan(lat * RAD)), 0]);
  const { parts } = await place({
    "a.las": write.las(mercator, { geoKeys: { 3072: 3857 } }),
    "b.csv": `lat,lon,alt\n${lonLats.map(([lon, lat]) => `${lat},${lon},0.0\n`).join("")}`,
  });
  const [first, second] = parts.map(({ model }) => [...model.positions]);
  expect(second).toEqual(first.map((value) => expect.closeTo(value, 2)));
  const [a, b] = lonLats.map(([lonDeg, latDeg]) => ecef({ latDeg, lonDeg, altitudeAmslM: 0 }));
  expect(distance(first.slice(0, 3), first.slice(3, 6))).toBeCloseTo(distance(a, b), 2);
});

test("an IFC's map conversion turns and moves it", async () => {
  const bytes = write.ifc(
    "#20=IFCPROJECTEDCRS('EPSG:25832',$,$,$,$,$,#1);",
    "#21=IFCMAPCONVERSION(#8,#20,500000.,5500000.,30.,0.,1.,$);",
  );
  const { home, frame } = await place({ "a.ifc": bytes });
  expect(home).toEqual([500000 - 3 * 0.3048, 5500000, 30].map((value) => expect.closeTo(value, 4)));
  expect(frame.toGeo(home).lonDeg).toBeCloseTo(9, 4);
});

test("a datum's shift comes from its code where the WKT leaves it out, and without one there is no place", async () => {
  const greek = write.UTM_WKT.replace('"central_meridian",9', '"central_meridian",24').replace(
    /\]$/,
    ',AUTHORITY["EPSG","2100"]]',
  );
  const { frame, home } = await place({ "a.las": write.las(boxAt([500000, 4.2e6, 0]), { wkt: greek }) });
  // The Greek datum of 1987 lies about 150 m east of WGS 84.
  expect(frame.toGeo(home).lonDeg).toBeCloseTo(24.0017, 4);
  const nad27 = await place({ "a.las": write.las(boxAt([500000, 4.2e6, 0]), { geoKeys: { 3072: 26710 } }) });
  expect(nad27).toMatchObject({ frame: undefined, warnings: [expect.stringContaining("no shift to WGS 84")] });
});

test("a CRS that cannot be right is set aside if the file states it, and refused if the user does", async () => {
  const files = { "a.las": write.las(boxAt([700000, 5.5e6, 0]), { geoKeys: { 2048: 4326 } }) };
  expect(await place(files)).toMatchObject({ frame: undefined, warnings: [expect.stringContaining("CRS is ignored")] });
  await expect(place(files, { crs: "EPSG:4326" })).rejects.toThrow(/lie outside/);
  await expect(place(files, { crs: "EPSG:1" })).rejects.toThrow(/scene\.crs: EPSG:1 is not/);
  await expect(place(files, {}, { latDeg: 1, lonDeg: 1, altitudeAmslM: 0 })).rejects.toThrow(/origin\.positionM/);
});
