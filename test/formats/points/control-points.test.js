import { expect, test } from "vitest";
import { parseCrs } from "../../../core/scene/geo/crs.ts";
import { controlPointsCsv, readControlPoints } from "../../../formats/points/control-points.ts";

const read = (text, crs) => readControlPoints(Buffer.from(text), crs && parseCrs(crs));
const POINTS = [
  {
    name: "kerb, north",
    positionM: [1, 2, 0.5],
    site: { latDeg: 47.1, lonDeg: -8.2, altitudeAmslM: 400 },
    accuracyM: 0.03,
  },
  { name: "7", positionM: [40, 2, 0], site: { latDeg: 47.2, lonDeg: -8.3, altitudeAmslM: 401.5 }, accuracyM: 0.05 },
];

test("points read back as they were written, and as a spreadsheet has them", () => {
  expect(read(controlPointsCsv(POINTS))).toEqual(POINTS);
  const typed = `Point;Longitude;Latitude;Elevation (m);X;Y;Z;Accuracy [cm]
kerb, north;-8,2;47,1;400;1;2;0,5;3
7;-8,3;47,2;401,5;40;2;0;5`;
  expect(read(typed)).toEqual(POINTS);
});

test("eastings and heights over the ellipsoid are converted", () => {
  // 0° N, 0° E is at easting 166,021.443 m in UTM's zone 31, and EGM96's published geoid height there is 17.16 m.
  const text = "x,y,z,easting,northing,ellipsoid_height\n0,0,0,166021.443,0,100\n9,0,0,166030.443,0,100";
  expect(read(text, "EPSG:32631")[0].site).toEqual({
    latDeg: expect.closeTo(0, 7),
    lonDeg: expect.closeTo(0, 7),
    altitudeAmslM: expect.closeTo(82.84, 1),
  });
});

const HEAD = "name,x,y,z,lat,lon,alt\n";
test.each([
  ["1,2,3,47.1,8.1,400\n4,5,6,47.2,8.1,400", /columns have no names/],
  [`${HEAD}A,1,2,3,47.1,8.1,400`, /only one point/],
  [`${HEAD}A,1,2,3,,,\nB,1,2,3,47.1,8.1,400\nC,1,2,3,47.1,8.1,400`, /row of "A" has empty cells/],
  [`${HEAD}A,1,2,3,47.1,8.1,400\nB,1,2,3,147.1,8.1,400`, /line 3 is at no place/],
  ["x,y,z,lat,lon\n1,2,3,47.1,8.1\n4,5,6,47.2,8.1", /no column alt/],
  ["x,y,z,easting,northing,alt\n1,2,3,4,5,6\n4,5,6,7,8,9", /--points-crs/],
])("%j is refused", (text, message) => {
  expect(() => read(text)).toThrow(message);
});
