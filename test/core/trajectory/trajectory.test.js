import fc from "fast-check";
import { Line3, Vector3 } from "three";
import { expect, test } from "vitest";
import { distance, norm, scale, subtract, wrapDeg } from "../../../core/math/frames.ts";
import { usableFlightS } from "../../../core/trajectory/duration.ts";
import { limitsOf } from "../../../core/trajectory/limits.ts";
import { Trajectory } from "../../../core/trajectory/trajectory.ts";
import { scenarioOf, waypoint } from "../../missions.js";

const trajectoryOf = (waypoints, settings) => new Trajectory(waypoints, limitsOf(scenarioOf(settings)));
const moving = { inspection: { capture: "moving" } };
const line = (xs, shoot) => xs.map((x, at) => waypoint([x, 0, 0], 0, 0, at > 0 && at < xs.length - 1 ? shoot : []));

test("a straight line takes the textbook time, whatever steers or shoots along it", () => {
  // 30 m at 3 m/s, and 3 s lost to speeding up and braking at 1 m/s².
  expect(trajectoryOf(line([0, 1, 7, 20, 30], [])).durationS).toBeCloseTo(13, 9);
  expect(trajectoryOf(line([0, 1, 7, 20, 30], ["gimbal"]), moving).durationS).toBeCloseTo(13, 9);
});

test("stop capture is at rest for each photo", () => {
  const trajectory = trajectoryOf(line([0, 4, 8], ["gimbal"]));
  expect(trajectory.motionAt(trajectory.timeOf(1))).toEqual({ positionM: [4, 0, 0], velocityMps: [0, 0, 0] });
  expect(trajectory.durationS).toBeCloseTo(4 + 0.4 + 4, 9);
});

test("close photos slow the aircraft to the camera's interval and no further", () => {
  const xs = Array.from({ length: 101 }, (_, index) => index / 2);
  const trajectory = trajectoryOf(line(xs, ["gimbal"]), moving);
  expect((trajectory.timeOf(90) - trajectory.timeOf(10)) / 80).toBeCloseTo(0.52, 3);
});

test("a steady turn runs at the yaw limit, the short way round", () => {
  const waypoints = [0, 1, 2, 3, 4].map((step) => waypoint([step / 10, 0, 0], wrapDeg(90 * step), 0, ["gimbal"]));
  const trajectory = trajectoryOf(waypoints, moving);
  expect(trajectory.durationS).toBeCloseTo(360 / 60 + 60 / 240, 6);
  expect(trajectory.yawAt(trajectory.durationS).angleDeg).toBeCloseTo(360, 6);
});

test("a limit on blur or on descent slows the aircraft", () => {
  const sharp = trajectoryOf(line([0, 15, 30], ["gimbal"]), { inspection: { capture: "moving", maxBlurPx: 5 } });
  const blurPx = (norm(sharp.motionAt(sharp.timeOf(1)).velocityMps) / 1) * 0.002 * (2028 / Math.tan(Math.PI / 6));
  expect(blurPx).toBeCloseTo(3, 6);
  const down = trajectoryOf([waypoint([0, 0, 20]), waypoint([0, 0, 0])], { vehicle: { maxDescentMps: 1 } });
  expect(down.durationS).toBeCloseTo(21, 9);
});

test("any waypoints give a continuous trajectory within every limit that aims each photo", () => {
  const coordinate = fc.integer({ min: -12, max: 12 });
  const anyWaypoint = fc.tuple(
    fc.tuple(coordinate, coordinate, fc.integer({ min: 0, max: 2 })),
    fc.integer({ min: -180, max: 180 }),
    fc.integer({ min: -90, max: 17 }),
    fc.subarray(["gimbal", "up-front"]),
  );
  const cases = [
    fc.array(anyWaypoint, { minLength: 2, maxLength: 8 }),
    fc.constantFrom(0, 0.02, 0.15, 1),
    fc.constantFrom("stop", "moving"),
    fc.constantFrom(0, 0.2, 3),
    fc.constantFrom(undefined, undefined, 6),
  ];
  const holds = (raw, size, capture, marginM, maxBlurPx) => {
    const waypoints = raw.map(([at, ...rest]) => waypoint(scale(at, size), ...rest));
    const trajectory = trajectoryOf(waypoints, { inspection: { capture, marginM, maxBlurPx } });
    const legs = waypoints
      .slice(1)
      .map((to, at) => new Line3(new Vector3(...waypoints[at].positionM), new Vector3(...to.positionM)));
    const strayM = (point, leg) =>
      point.distanceTo(leg.distance() > 0 ? leg.closestPointToPoint(point, true, new Vector3()) : leg.start);
    const stepS = 0.03;
    const worst = { speed: 0, accel: 0, yaw: 0, pitch: 0, stray: 0 };
    for (let timeS = 0; timeS < trajectory.durationS; timeS += stepS) {
      const [a, b, c] = [-1, 0, 1].map((step) => trajectory.motionAt(timeS + step * stepS).positionM);
      const rate = (at) => Math.abs(trajectory[at](timeS + stepS).angleDeg - trajectory[at](timeS).angleDeg) / stepS;
      worst.speed = Math.max(worst.speed, distance(b, c) / stepS);
      worst.accel = Math.max(worst.accel, distance(subtract(c, b), subtract(b, a)) / stepS ** 2);
      worst.yaw = Math.max(worst.yaw, rate("yawAt"));
      worst.pitch = Math.max(worst.pitch, rate("gimbalPitchAt"));
      worst.stray = Math.max(worst.stray, Math.min(...legs.map((leg) => strayM(new Vector3(...b), leg))));
    }
    const limit = { speed: 3, accel: 1, yaw: 60, pitch: 120, stray: 0.4 * marginM };
    for (const key in limit) expect(worst[key], key).toBeLessThan(limit[key] + 1e-3);

    const lastS = {};
    waypoints.forEach(({ positionM, yawDeg, gimbalPitchDeg, shoot }, index) => {
      const timeS = trajectory.timeOf(index);
      for (const camera of shoot) {
        expect(distance(trajectory.motionAt(timeS).positionM, positionM)).toBeLessThan(0.4 * marginM + 1e-6);
        expect(wrapDeg(trajectory.yawAt(timeS).angleDeg - yawDeg)).toBeCloseTo(0, 4);
        if (camera === "gimbal") expect(trajectory.gimbalPitchAt(timeS).angleDeg).toBeCloseTo(gimbalPitchDeg, 4);
        expect(timeS - (lastS[camera] ?? -1)).toBeGreaterThanOrEqual(0.5);
        lastS[camera] = timeS;
      }
    });
  };
  fc.assert(fc.property(...cases, holds), { seed: 1, numRuns: 150 });
});

test("a battery gives its endurance less the reserve, and less in wind", () => {
  const calmS = usableFlightS(scenarioOf());
  expect(calmS / (15 * 60 * 0.8)).toBeGreaterThan(0.94);
  expect(calmS / (15 * 60 * 0.8)).toBeLessThan(1);
  expect(usableFlightS(scenarioOf({ wind: { speedMps: 8 } }))).toBeLessThan(0.95 * calmS);
  expect(usableFlightS(scenarioOf({ vehicle: { enduranceMin: "unlimited" } }))).toBe(Infinity);
});
