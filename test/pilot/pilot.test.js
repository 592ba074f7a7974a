// The pilot's decisions and courses, on a vehicle that is always just where it is told to be.
import { describe, expect, test } from "vitest";
import { distance } from "../../core/math/frames.ts";
import { CourseBuilder } from "../../pilot/course-builder.ts";
import { PhotoScheduler } from "../../pilot/photo-scheduler.ts";
import { Pilot } from "../../pilot/pilot.ts";
import { missionOf, scenarioOf, waypoint } from "../missions.js";
import { box, quad, sceneOf } from "../shapes.js";
import { stateAt } from "./states.js";

/** A course ends this high over a floor, and the autopilot lands from there. */
const FLARE_M = 0.44;
const WALL = box([14, -8, 0], [15, 8, 6]);
const [home, above] = [waypoint([0, 0, 0]), waypoint([0, 0, 3])];
const SORTIE = [home, above, waypoint([12, 0, 3], 0, 0, ["gimbal"]), above, home];
const missionWith = (settings) =>
  missionOf(scenarioOf({ vehicle: { maxSpeedMps: 1 }, positioning: { kind: "rtk" }, ...settings }), [SORTIE]);
const [mission, scene] = [missionWith(), sceneOf(WALL, { groundZ: 0 })];

class Flight {
  events = [];
  vehicle = { mode: "grounded", positionM: [0, 0, 0] };
  ticks = 0;

  constructor(flown = mission, site = scene, space) {
    this.pilot = new Pilot("pilot", flown, site, space);
    this.pilot.onEvent = (event) => this.events.push(event);
  }

  /** Flies on, with `changes` in each state, and returns the pilot's last event. */
  run(durationS, changes) {
    for (let tick = 0; tick < 10 * durationS; tick++) {
      this.setpoint = this.pilot.answer(stateAt(this.ticks++ / 10, { ...this.vehicle, ...changes }));
      const { mode, target, photos } = this.setpoint;
      if (mode === "follow") {
        this.vehicle = { mode: "following", positionM: target.positionM, photoIds: photos.map(({ id }) => id) };
      } else if (mode === "land") this.vehicle.mode = "grounded";
    }
    return this.events.at(-1);
  }

  get x() {
    return this.vehicle.positionM[0];
  }

  /** Half way along the leg out, at 1 m/s toward +x. */
  static cruising() {
    const flight = new Flight();
    while (flight.x < 6 && flight.ticks < 300) flight.run(0.1);
    return flight;
  }
}

test.each([
  ["is 4 m from home", { positionM: [4, 0, 0] }],
  ["is already in the air", { mode: "holding" }],
  ["has no fix", { fixAgeS: 1 }],
  ["has another pilot", { pilotId: "other" }],
])("a vehicle that %s is not started", (_, changes) => {
  const flight = new Flight();
  flight.run(1, changes);
  expect(flight.events.map(({ state }) => state)).not.toContain("starting");
});

test("a take-off is given up when the vehicle does not obey, or a failsafe acts", () => {
  expect(new Flight().run(16, { mode: "grounded" }).reason).toBe("the vehicle did not obey the setpoints");
  const flight = new Flight();
  flight.run(1, { mode: "grounded" });
  expect(flight.run(0.1, { mode: "arming", fixAgeS: 7 }).state).toBe("landing");
});

test.each([
  ["a person takes over", { mode: "manual" }],
  ["the aircraft crashes", { mode: "crashed" }],
  ["the aircraft is lost", { positionM: [60, 0, 3] }],
])("the pilot lets go at once when %s", (_, changes) => {
  const flight = Flight.cruising();
  expect(flight.run(0.1, changes)).toMatchObject({ state: "ended", completed: false });
  expect(flight.setpoint.mode).toBe("release");
});

test("a vehicle that lands by itself is not told to fly on", () => {
  const flight = Flight.cruising();
  flight.run(0.1, { mode: "landing" });
  expect(flight.setpoint.mode).toBe("land");
});

test("a vehicle that has stopped by itself is told to hold until it hears the pilot again", () => {
  const flight = Flight.cruising();
  flight.run(3, { mode: "holding", setpointAgeS: 0.6 });
  expect(flight.events.map(({ state }) => state)).toEqual(["starting", "inspecting", "holding"]);
  expect(flight.setpoint.mode).toBe("hold");
  expect(flight.run(0.1, { mode: "holding" }).state).toBe("inspecting");
});

test("the refuge lies ahead on the path, by a little more than is flown before a silence is noticed", () => {
  const { positionM, velocityMps, refugeM } = Flight.cruising().setpoint.target;
  expect(velocityMps[0]).toBeCloseTo(1);
  expect(refugeM[0] - positionM[0]).toBeGreaterThan(0.45);
  expect(refugeM[0] - positionM[0]).toBeLessThan(1);
});

test("with no fix it brakes at 1.5 m/s², then backs along the path to before the last fix", () => {
  const flight = Flight.cruising();
  const lostX = flight.x;
  flight.run(0.3, { fixAgeS: 1 });
  expect(flight.setpoint.target.accelMps2[0]).toBeCloseTo(-1.5);
  flight.run(1, { fixAgeS: 1 });
  expect(flight.setpoint.target.velocityMps).toEqual([0, 0, 0]);
  expect(flight.x - lostX).toBeLessThan(0.5);
  flight.run(1.5, { fixAgeS: 3 });
  expect(flight.setpoint.target.velocityMps[0]).toBeCloseTo(-1);
  flight.run(4, { fixAgeS: 3 });
  expect(lostX - flight.x).toBeGreaterThan(1.5);
  expect(lostX - flight.x).toBeLessThan(2.2);
});

test("a retreat does not back down the climb toward the floor", () => {
  const flight = new Flight();
  while (flight.vehicle.positionM[2] < 1.5 && flight.ticks < 100) flight.run(0.1);
  flight.run(4, { fixAgeS: 3 });
  expect(flight.vehicle.positionM[2]).toBeGreaterThan(1.5);
});

test("the next sortie starts only once the vehicle has a fresh battery", () => {
  const flight = new Flight(missionOf(mission.scenario, [SORTIE, SORTIE]));
  expect(flight.run(60)).toMatchObject({ state: "waiting" });
  expect(flight.run(1, { battery: 1 }).state).toBe("inspecting");
});

test("where no route is found, the way home retraces the flight and does not cut through", () => {
  const around = [waypoint([0, 9, 3]), waypoint([10, 9, 3]), waypoint([10, -1, 3], 0, 0, ["gimbal"])];
  const sortie = [home, above, ...around, ...around.slice(0, 2).reverse(), above, home];
  const site = sceneOf(box([4, -6, 0], [5, 6, 9]));
  const flight = new Flight(missionOf(mission.scenario, [sortie]), site, { route() {} });
  flight.run(28);
  expect(flight.x).toBeCloseTo(10, 0);
  flight.pilot.failsafes.hear({ id: "1", timeS: 28, action: "return" });
  while (flight.run(0.5).state !== "ended" && flight.ticks < 900) {
    expect(site.clearanceM(flight.vehicle.positionM)).toBeGreaterThan(2);
  }
  expect(flight.x).toBeCloseTo(0);
});

test("a missed photo is gone back to by the path that was flown", () => {
  const photos = new PhotoScheduler([]);
  const corners = [waypoint([5, 0, 3], 0, 0, ["gimbal"]), waypoint([5, 4, 3]), waypoint([9, 4, 3])];
  const sortie = { waypoints: [home, above, ...corners, waypoint([9, 8, 3])] };
  photos.beginSortie(sortie);
  const courses = new CourseBuilder(mission, scene, photos);
  const halted = courses.out(sortie, home);
  halted.progressS = halted.trajectory.timeOf(4) + 2;
  const { points } = courses.onward(halted, waypoint([9, 6, 3]));
  expect(points.slice(1, 4).map(({ positionM }) => positionM)).toEqual(
    corners.map(({ positionM }) => positionM).reverse(),
  );
});

test("an emergency landing goes straight down, outlasts its cause, and is halted by nothing", () => {
  const flight = Flight.cruising();
  flight.run(0.1, { batteryPct: 4 });
  flight.pilot.failsafes.hear({ id: "1", timeS: flight.ticks / 10, action: "return" });
  expect(flight.run(20, { fixAgeS: 1 })).toMatchObject({ state: "ended", cause: "battery", completed: false });
  expect(distance(flight.vehicle.positionM, [6.4, 0, FLARE_M])).toBeLessThan(0.3);
});

test("a return stays halted while the fix is lost, and then lands at home", () => {
  const flight = Flight.cruising();
  flight.pilot.failsafes.hear({ id: "1", timeS: flight.ticks / 10, action: "return" });
  expect(flight.run(3).state).toBe("returning");
  expect(flight.run(3, { fixAgeS: 1 }).state).toBe("holding");
  expect(flight.run(30)).toMatchObject({ state: "ended", cause: "operator" });
  expect(distance(flight.vehicle.positionM, [0, 0, FLARE_M])).toBeLessThan(0.01);
});

describe("from 10 m out", () => {
  function landingM(obstacle, settings) {
    const site = sceneOf([...WALL, ...obstacle], { groundZ: 0 });
    const courses = new CourseBuilder(missionWith(settings), site, new PhotoScheduler([]));
    const halted = courses.out(mission.sorties[0], home);
    halted.progressS = halted.trajectory.timeOf(2) - 2;
    return courses.down(halted, waypoint([10, 0, 3]), []).points.at(-1).positionM;
  }

  test("the way down in the open is straight", () => {
    expect(landingM([])).toEqual([10, 0, expect.closeTo(FLARE_M)]);
  });

  test.each([
    ["a slope of 17°", quad([8, -3, 0.3], [12, -3, 0.3], [12, 3, 2.1], [8, 3, 2.1]), {}, 8],
    ["a narrow beam", box([9.9, -3, 0], [10.1, 3, 1]), {}, 9],
    ["a post beside the descent", box([10.8, -0.1, 0], [10.9, 0.1, 1.5]), {}, 9.8],
    ["a keep-out", [], { keepOut: [{ min: [7, -2, 0], max: [12, 2, 1] }] }, 7],
  ])("the way down avoids %s", (_, obstacle, settings, beforeX) => {
    const [x, , z] = landingM(obstacle, settings);
    expect(x).toBeLessThan(beforeX);
    expect(z).toBeCloseTo(FLARE_M);
  });
});
