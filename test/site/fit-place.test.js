import { describe, expect, test } from "vitest";
import { createRandom, gaussian } from "../../core/math/random.ts";
import { parseCrs } from "../../core/scene/geo/crs.ts";
import { geoFrameOf } from "../../core/scene/geo/geo-frame.ts";
import { fitPlace } from "../../site/fit-place.ts";

const RAD = Math.PI / 180;
/** Metres in a degree at 47° N on WGS 84, from its two radii of curvature. Over 50 m this is right to a millimetre. */
const [NORTH_M, EAST_M] = [111_170.8, 76_056.0];
const BEARING_DEG = 130;

/** The model's (0, 0, 0) is at 47° N, 8° E and 2 m up. */
function enuOf([x, y]) {
  const [cos, sin] = [Math.cos(BEARING_DEG * RAD), Math.sin(BEARING_DEG * RAD)];
  return [x * cos + y * sin, y * cos - x * sin];
}

function pointAt(positionM, accuracyM = 0.03, [offEastM, offNorthM] = [0, 0]) {
  const [eastM, northM] = enuOf(positionM);
  const site = {
    latDeg: 47 + (northM + offNorthM) / NORTH_M,
    lonDeg: 8 + (eastM + offEastM) / EAST_M,
    altitudeAmslM: 2 + positionM[2],
  };
  return { name: positionM.join(" "), positionM, accuracyM, site };
}

function errorsOf({ origin }) {
  const [eastM, northM] = enuOf(origin.positionM);
  return {
    levelM: Math.hypot((origin.lonDeg - 8) * EAST_M - eastM, (origin.latDeg - 47) * NORTH_M - northM),
    bearingDeg: Math.abs(origin.yBearingDeg - BEARING_DEG),
  };
}

const CORNERS = [
  [0, 0, 0],
  [40, 0, 0],
  [40, 20, 5],
  [0, 20, 1],
];

test("exact points give the place, the height and north, and no better an accuracy than their own", () => {
  const fitted = fitPlace(CORNERS.map((each) => pointAt(each)));
  expect(errorsOf(fitted).levelM).toBeLessThan(0.002);
  expect(errorsOf(fitted).bearingDeg).toBeLessThan(0.002);
  // Four points at 22.4 m from their middle, each to 0.03 m / 2.448: 1.96 × 0.01226 / (2 × 22.36) rad.
  expect(fitted.origin).toMatchObject({ altitudeAmslM: 3.5, positionM: [20, 10, 1.5], bearingAccuracyDeg: 0.031 });
  expect(fitted.origin.accuracyM).toBeCloseTo(0.03, 2);
  expect([fitted.residuals.map(({ levelM }) => levelM), fitted.warnings]).toEqual([[0, 0, 0, 0], []]);
});

describe("of 150 surveys, the stated accuracy holds in", () => {
  test.each([
    // The last figures are the least share in which it holds, and the most that it may be of the errors' own 95 %.
    ["two points", 2, 1, 0, 0.93, 2.5],
    ["four points", 4, 1, 0, 0.93, 3],
    ["points that share a base station's error", 4, 0, 1, 0.9, 1.3],
    ["points five times worse than is said", 4, 5, 0, 0.9, 3.5],
  ])("%s", (_, count, ownShare, sharedShare, leastShare, mostRatio) => {
    const random = createRandom(14);
    const noiseM = (share) => [0, 1].map(() => (share * 0.05 * gaussian(random)) / 2.448);
    const surveys = Array.from({ length: 150 }, () => {
      const sharedM = noiseM(sharedShare);
      const offM = () => noiseM(ownShare).map((valueM, axis) => valueM + sharedM[axis]);
      const fitted = fitPlace(CORNERS.slice(0, count).map((each) => pointAt(each, 0.05, offM())));
      return { ...errorsOf(fitted), ...fitted.origin };
    });
    const share = (holds) => surveys.filter(holds).length / surveys.length;
    const ranked = (key, at) => surveys.map((each) => each[key]).sort((a, b) => a - b)[Math.floor(at * surveys.length)];
    expect(share((each) => each.levelM <= each.accuracyM)).toBeGreaterThan(leastShare);
    expect(share((each) => each.bearingDeg <= each.bearingAccuracyDeg)).toBeGreaterThan(leastShare);
    expect(ranked("accuracyM", 0.5) / ranked("levelM", 0.95)).toBeLessThan(mostRatio);
    if (ownShare > 0) expect(ranked("bearingAccuracyDeg", 0.5) / ranked("bearingDeg", 0.95)).toBeLessThan(2);
  });
});

test("a poor point counts for little, and a wrong one shows in the residuals and the accuracy", () => {
  const withLast = (accuracyM) =>
    fitPlace([...CORNERS.slice(0, 3).map((each) => pointAt(each)), pointAt(CORNERS[3], accuracyM, [0.6, 0])]);
  expect(errorsOf(withLast(2)).levelM).toBeLessThan(0.003);
  const { residuals, origin, warnings } = withLast(0.03);
  expect(residuals.toSorted((a, b) => b.levelM - a.levelM)[0].name).toBe("0 20 1");
  expect(origin.accuracyM).toBeGreaterThan(0.3);
  expect(warnings).toEqual([expect.stringMatching(/residuals are larger/)]);
});

test.each([
  ["in feet", ([x, y, z]) => [x / 0.3048, y / 0.3048, z], /0.305 times as far apart/],
  ["mirrored", ([x, y, z]) => [y, x, z], /mirror image/],
])("a model %s is refused", (_, change, message) => {
  expect(() => fitPlace(CORNERS.map((each) => ({ ...pointAt(each), positionM: change(each) })))).toThrow(message);
});

test("points over one another give no north", () => {
  expect(() => fitPlace([pointAt([3, 3, 0]), pointAt([3, 3, 9])])).toThrow(/too close together/);
});

test("a model with a CRS is corrected on its own map, whose scale it keeps", () => {
  const { name, definition } = parseCrs("EPSG:32632");
  const scene = { georeference: { name, definition, metresPerUnit: 1, heightDatum: "amsl" } };
  const map = geoFrameOf({ scene, home: [420_000, 5_200_000, 0] });
  // The model's eastings are 1.5 m too small, and it is turned by a milliradian about its middle.
  const siteOf = ([x, y, z]) => map.toGeo([x + 1.5 - (y - 5_200_000) / 1000, y + (x - 420_000) / 1000, z]);
  const points = [-400, 400].map((offM) => [420_000 + offM, 5_200_000, 400]);
  const fitted = fitPlace(
    points.map((positionM) => ({ name: "", positionM, accuracyM: 0.03, site: siteOf(positionM) })),
    scene.georeference,
  );
  expect(fitted.crsError).toEqual({ levelM: 1.5, heightM: 0, bearingDeg: -0.0573 });
  const farM = [420_300, 5_200_500, 420];
  const frame = geoFrameOf({ scene, origin: fitted.origin, home: farM });
  expect(frame.toScene(siteOf(farM))).toEqual(farM.map((valueM) => expect.closeTo(valueM, 2)));
  expect(frame.toGeo(farM).lonDeg).toBeCloseTo(siteOf(farM).lonDeg, 7);
});

test("one wrong height is laid to its own point, and refused from a metre", () => {
  const withFirstLowerBy = (byM) => {
    const [first, ...rest] = CORNERS.map((each) => pointAt(each));
    const [x, y, z] = first.positionM;
    return fitPlace([...rest, { ...first, name: "kerb", positionM: [x, y, z - byM] }]);
  };
  expect(() => withFirstLowerBy(48)).toThrow(/"kerb" is 48.* off in height/);
  expect(withFirstLowerBy(0.8).warnings).toEqual([expect.stringMatching(/height of "kerb"/)]);
});

test("points in one line are said to hide a mirror", () => {
  const { warnings } = fitPlace([0, 10, 25].map((x) => pointAt([x, x / 2, 0])));
  expect(warnings).toEqual([expect.stringMatching(/one line/)]);
});
