import { expect, test } from "vitest";
import { sampleForGrading } from "../../core/coverage/grading-samples.ts";
import { geoFrameOf } from "../../core/scene/geo/geo-frame.ts";
import { joinTours } from "../../core/schema/tour.ts";
import { timeTour } from "../../formats/tours/time-tour.ts";
import { assessTour } from "../../report/assess-tour.ts";
import { reportSchema } from "../../report/schema.ts";
import { read } from "../formats/read.js";
import { siteOf, tlogOf } from "../formats/samples.js";
import { quad, sceneOf } from "../shapes.js";

const site = siteOf({ inspection: { goalPct: 10 } });
/** A wall of 8 by 5 m at x = 8. */
const grading = sampleForGrading(
  sceneOf(quad([8, -4, 0], [8, 4, 0], [8, 4, 5], [8, -4, 5]), { groundZ: 0 }),
  site.scenario,
);

function scored(...contents) {
  const tour = joinTours(contents.map((content) => timeTour(read(content, site), site.scenario)));
  return reportSchema.parse(assessTour(grading, tour, { name: "wall", files: ["tour"], hash: "" }).report);
}

const tourOf = (...rows) => ["x,y,z,pitch_deg,yaw_deg,is_viewpoint", ...rows].join("\n");
const failed = ({ checks }) => checks.filter(({ passed }) => !passed).map(({ name }) => name);
const CLEAN = tourOf("0,0,0,0,0,0", "0,0,2.5,0,0,0", "6,-2,2.5,0,0,1", "6,2,2.5,0,0,1", "0,0,2.5,0,0,0", "0,0,0,0,0,0");

test("two photos cover two footprints, and a sound tour passes without being a go", () => {
  const report = scored(CLEAN);
  const footprintM2 = (2 * 2 * Math.tan(Math.PI / 6)) ** 2;
  expect(Math.abs(report.flown.coveragePct - (100 * 2 * footprintM2) / 40)).toBeLessThan(0.3);
  expect(report.planned).toMatchObject({ coveragePct: report.flown.coveragePct, photos: 2, lengthM: 4 });
  expect(report.flown).toMatchObject({ collisions: 0, trackingRmsM: null, minBatteryPct: null });
  expect(report.flown.minClearanceM).toBeGreaterThan(1.19);
  expect(report).toMatchObject({ verdict: "no-go", source: { passed: true }, reproduce: { missionHash: "" } });
  expect(failed(report)).toEqual(["rehearsal"]);
});

test("a tour that breaks every limit is still graded", () => {
  const report = scored(tourOf("6,0,2.5,0,0,1", "10,0,2.5,45,180,1", "40,0,2.5,0,0,1"));
  expect(failed(report)).toEqual(["clearance", "fence", "gimbal limits", "rehearsal"]);
  expect(report.flown.collisions).toBe(1);
  expect(report.flown.minClearanceM).toBeLessThan(0.001);
  expect(report.flown.coveragePct).toBeGreaterThan(13);
});

test("skimming the ground does not pass for a take-off", () => {
  expect(failed(scored(tourOf("-20,0,0.3,0,0,0", "6,0,0.3,0,0,0", "6,0,2.5,0,0,1")))).toContain("clearance");
});

test("a list of photos is not blamed for the straight lines between them", () => {
  const report = scored("t,camera,x,y,z,yaw_deg,pitch_deg\n5,gimbal,6,0,2.5,0,0\n65,gimbal,10,0,2.5,180,0\n");
  expect(report.flown).toMatchObject({ collisions: 0, durationS: 60 });
  expect(report.flown.minClearanceM).toBeCloseTo(2, 2);
  expect(report.warnings.join()).toMatch(/Straight lines between them/);
});

test("a log gives its own time and battery, and flights add up", () => {
  const { flown, sorties } = scored(tlogOf(), tlogOf());
  expect(flown).toMatchObject({ photos: 2, minBatteryPct: 80 });
  expect(flown.durationS).toBeCloseTo(10, 3);
  expect(sorties.map(({ photos }) => photos)).toEqual([1, 1]);
});

test("a tour's start is held to the fence as its end is", () => {
  const leg = ["-33,0,4,0,0,1", "-10,0,4,0,0,1"];
  for (const rows of [leg, leg.toReversed()]) {
    expect(scored(tourOf(...rows)).checks.find(({ id }) => id === "fence")).toMatchObject({ passed: false, value: -3 });
  }
});

test("a tour that starts on the fence gets no room beyond it", () => {
  expect(failed(scored(tourOf("-30,0,4,0,0,1", "-30.1,0,4,0,0,1")))).toContain("fence");
});

test("a Litchi file with curves must be clear on its straight legs too", () => {
  const rowOf = ([x, y], curveM) => [...placeOf([x, y]), 2.5, 0, curveM].join();
  const placeOf = (pointM) => {
    const place = geoFrameOf(site.scenario).toGeo([...pointM, 0]);
    return [place.latDeg, place.lonDeg];
  };
  const rows = [rowOf([0, -3], 0), rowOf([9, 0], 9), rowOf([0, 3], 0)];
  expect(failed(scored(["latitude,longitude,altitude(m),heading(deg),curvesize(m)", ...rows].join("\n")))).toContain(
    "clearance",
  );
});
