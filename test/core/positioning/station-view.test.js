import fc from "fast-check";
import { expect, test } from "vitest";
import { outlineOf } from "../../../core/positioning/outline.ts";
import { poseOfStation } from "../../../core/positioning/sensor-pose.ts";
import { StationView } from "../../../core/positioning/station-view.ts";
import { resolveScenario } from "../../../scenarios/resolve.ts";
import { Beams } from "../../../sim/lidar/beams.ts";
import { aircraftCylinders } from "../../../sim/lidar/movers.ts";
import { STATION, trackedMission, yard } from "../../lidar.js";

const scene = yard();
const { scenario } = trackedMission({ vehicle: { maxSpeedMps: 1 } });
const view = new StationView(scene, STATION, scenario);

test.each([
  [[7, 0, 2], undefined],
  [[0.6, 0, 1.5], "too near"],
  [[12, 0, 2], "too far"],
  [[5, 0, 4], "outside the field of view"],
  [[6, -4.8, 2], "hidden"],
  [[7.5, 3, 2], "hidden"],
])("at %j the aircraft is: %s", (pointM, blindness) => expect(view.blindness(pointM)).toBe(blindness));

test("tilting the sensor raises its view in front and lowers it behind", () => {
  const tilted = new StationView(scene, { ...STATION, tiltDeg: 20 }, scenario);
  expect([tilted.blindness([5, 0, 4]), tilted.blindness([-5, 0, 2])]).toEqual([undefined, "outside the field of view"]);
});

test("a leg may cross behind a post but not behind a screen, and no stop lies beside either", () => {
  expect(view.holdsLeg([7, 1.8, 2], [6.5, 3.6, 2])).toBe(true);
  expect(view.holdsLeg([6, -3, 2], [6, -7, 2])).toBe(false);
  expect([view.blindness([7.5, 3.2, 2]), view.holds([7.5, 3.2, 2])]).toEqual([undefined, false]);
});

test.each([10, 45])("wherever a plan may stop, a beam meets the aircraft, at a tilt of %i°", (tiltDeg) => {
  const station = { ...STATION, yawDeg: 25, tiltDeg };
  const [tilted, beams] = [new StationView(scene, station, scenario), new Beams(scene, poseOfStation(station))];
  const centimetres = (min, max) => fc.integer({ min: 100 * min, max: 100 * max }).map((value) => value / 100);
  fc.assert(
    fc.property(fc.tuple(centimetres(-9, 9), centimetres(-9, 9), centimetres(1, 1 + tiltDeg / 5)), (pointM) => {
      fc.pre(tilted.holds(pointM));
      const aircraft = aircraftCylinders(outlineOf(scenario.vehicle), pointM, [0, 0, 1]);
      return beams.sceneRangesM.some((sceneM, beam) => beams.hitM(beam, aircraft) < sceneM);
    }),
    { seed: 1, numRuns: 100 },
  );
});

test.each([
  [{ stations: [{ positionM: [0, 0, 0] }] }, {}, /on top of its tripod/],
  [{ stations: [{ ...STATION, positionM: [3, 0, 1.5] }] }, {}, /stations\[0\].*outside the field of view/],
  [{ stations: [{ ...STATION, home: [5, -4, 0] }] }, { poleHeightM: 0.5 }, /hidden/],
  [{}, { preset: "x500" }, /poleHeightM is 0/],
])("stations with which no flight could start are refused: %j", (positioning, vehicle, message) => {
  const input = { scene: { builtin: "yard", groundZ: 0 }, home: [6, 0, 0], vehicle, inspection: { standoffM: 1.5 } };
  const lidar = {
    kind: "lidar",
    ...positioning,
    stations: positioning.stations?.map((each) => ({ ...STATION, ...each })),
  };
  expect(() => resolveScenario({ ...input, positioning: lidar }, scene, "")).toThrow(message);
});
