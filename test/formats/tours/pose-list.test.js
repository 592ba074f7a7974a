import { expect, test } from "vitest";
import { shotsOf } from "../../../core/schema/tour.ts";
import { shotsCsv } from "../../../report/exports.ts";
import { expectPhotos, read } from "../read.js";
import { GIMBAL, siteOf } from "../samples.js";

const TOUR = `x,y,z,pitch_deg,yaw_deg,is_viewpoint
0,0,0,0,0,0
1.5,0,2,-10,90,1
2.5,0,2,-20,80,0
3.5,0,2,-30,70,1
9,9,9,0,0,0
`;

test.each([
  ["as planners write it", TOUR],
  ["with semicolons and decimal commas", TOUR.replaceAll(",", ";").replaceAll(".", ",")],
  ["in UTF-16 with a title", Buffer.from(`\ufeffTour 3\r\n\r\n${TOUR.replaceAll("\n", "\r\n")}`, "utf16le")],
  ["with a spreadsheet's TRUE and FALSE", TOUR.replace(/1$/gm, "TRUE").replace(/0$/gm, "FALSE")],
  ["with other spellings", TOUR.replace(/.*/, "X (m),Y (m),Z (m),Pitch,Yaw [deg],Is Viewpoint")],
])("every pose from the first viewpoint to the last is a photo, %s", (_, content) => {
  const tour = read(content);
  expect(tour.routes[0]).toHaveLength(5);
  expectPhotos(tour, [
    [1.5, 0, 2, 90, -10],
    [2.5, 0, 2, 80, -20],
    [3.5, 0, 2, 70, -30],
  ]);
});

test("a unit in a column's name is honoured", () => {
  expectPhotos(read("x_ft,y (mm),z,yaw_rad,pitch (radians)\n10,2000,3,1.5708,-0.5236\n"), [[3.048, 2, 3, 90, -30]]);
});

test("shots.csv reads back as the photos that were written, whatever a camera is called", () => {
  const name = '=cmd|"x",y';
  const site = siteOf({ cameras: [GIMBAL, { name, fovDeg: [60, 60], pitchDeg: 50, yawDeg: 90, offsetM: [1, 0, 0] }] });
  const shots = [
    { timeS: 1, camera: "gimbal", positionM: [1, 2, 3], yawDeg: 10, pitchDeg: -20, rollDeg: 3 },
    { timeS: 2, camera: name, positionM: [4, 5, 6], yawDeg: 90, pitchDeg: 48, rollDeg: -2 },
  ];
  const tour = read(shotsCsv(shots), site);
  expect(shotsOf(tour)).toEqual(shots);
  expect(tour.nature).toBe("photos");
  expect(tour.routes[0][1].positionM).toEqual([3, 5, 6]);
});

test("only the gimbal's camera fires where a file names none, unless told otherwise", () => {
  const cameras = [{ name: "up", fovDeg: [60, 60], pitchDeg: 50 }, GIMBAL];
  const fired = (assumptions) => shotsOf(read("x,y,z,yaw,pitch\n1,2,3,0,-9\n", siteOf({ cameras }, assumptions)));
  expect(fired().map(({ camera }) => camera)).toEqual(["gimbal"]);
  expect(fired({ cameras: ["all"] }).map(({ pitchDeg }) => pitchDeg)).toEqual([50, -9]);
});

test.each([
  ["1,2,3,4,5\n", /columns have no names/],
  ["x,y,z,heading\n1,2,3,4\n", /no column yaw_deg/],
  ["x,y,z,yaw\n1,2,3,4\n1,NaN,3,4\n", /line 3 has "NaN"/],
  ["x,y,z,yaw\n1,2,3,4\n#DIV/0!,2,3,4\n1,2,3,4\n", /line 3 has "#DIV/],
  ["x,y,z,yaw,is_viewpoint\n1,2,3,4,0\n", /no row has is_viewpoint 1/],
  ["x,y,z,yaw,is_viewpoint\n1,2,3,4,7\n", /line 2 has "7"/],
  ["t,camera,x,y,z,yaw\n0,zoom,1,2,3,4\n", /line 2: there is no camera "zoom"/],
  ["x,y,z,yaw\n500000,2,3,4\n", /500 km from the scenario's home/],
  [`x,y,z,yaw\n${"1,2,3,4\n".repeat(100_001)}`, /limit of 100,000 photos/],
])("a bad list is refused with its cause (%#)", (content, message) => {
  expect(() => read(content)).toThrow(message);
});
