// What the checklist asks of a real aircraft beyond a rehearsal, and the tolerances that follow from a mission.
import { describe, expect, test } from "vitest";
import { checklistText } from "../../../bridge/aircraft/checklist.ts";
import { PlaceReader } from "../../../bridge/aircraft/standing-place.ts";
import { PARAMETERS, permitFor, Scripted, scriptedMission } from "./scripted.js";

const REAL = { hilFlag: 0 };
const PLACE = { latDeg: 47, lonDeg: 8, altitudeAmslM: 400 };
const roomy = (kind = "rtk", more = {}) => scriptedMission(kind, { inspection: { marginM: 0.5 }, ...more });
const noseOff = (offDeg) => ({ attitude: { roll: 0, pitch: 0, yaw: (offDeg * Math.PI) / 180 } });

function arms(bed) {
  bed.pilot = { mode: "follow" };
  return bed.run(7).aircraft.armed;
}

describe("a go that is not armable", () => {
  const mission = roomy();
  const settings = { mission, northDeg: 0, permit: { ...permitFor(mission), whyNotArmable: ["Too few flights."] } };

  test("arms a simulated aircraft, and says what would stop a real one", () => {
    const bed = new Scripted(settings);
    expect(checklistText(bed.bridge.checklist())).toMatch(/^SIM +armable +This would stop.*\n +Too few flights/m);
    expect(arms(bed)).toBe(true);
  });

  test("arms no real one, though an armable go does", () => {
    expect(new Scripted(settings, REAL).failures).toEqual(["armable: Too few flights."]);
    expect(arms(new Scripted(settings, REAL))).toBe(false);
    expect(arms(new Scripted({ mission, northDeg: 0 }, REAL))).toBe(true);
  });

  test("arms none that keeps a simulator's clock, or shares its link with a simulator", () => {
    expect(arms(new Scripted({ ...settings, clock: "aircraft" }, REAL))).toBe(false);
    const shared = new Scripted(settings, REAL);
    shared.aircraft.hilFlag = 32;
    expect(arms(shared)).toBe(false);
  });
});

test("only a simulator may lead the clock, which would stand still on a lost link", () => {
  const settings = { mission: roomy(), northDeg: 0, clock: "aircraft" };
  expect(new Scripted(settings, REAL).run(12).failures).toEqual([expect.stringMatching(/^link: .*Leave out --clock/)]);
  expect(arms(new Scripted(settings, { ...REAL, parameters: { ...PARAMETERS, SIM_BAT_DRAIN: 60 } }))).toBe(true);
});

test.each([
  [0.49, undefined, /^margin: .*needs 0.5 m/],
  [0.5, { accuracyM: 0.03, bearingAccuracyDeg: 0.1 }, /^$/],
  // Three sigma are 0.61 m, and 1.02 m with the corners' share.
  [1, { accuracyM: 0.5, bearingAccuracyDeg: 0 }, /^margin: .*needs 1.1 m/],
])("PX4 with a margin of %d m and a place known to %j", (marginM, origin, failures) => {
  const mission = scriptedMission("rtk", { inspection: { marginM }, origin });
  expect(new Scripted({ mission, northDeg: 0 }, REAL).failures.join()).toMatch(failures);
});

describe("north", () => {
  /** Its farthest point is `reachM` east of home. */
  function reaching(reachM, ...settings) {
    const mission = roomy(...settings);
    mission.sorties[0].waypoints[2].positionM = [reachM, 0, 2];
    return mission;
  }

  test("3° off stops a mission that reaches 40 m, and not one that reaches 4 m", () => {
    // 3° is 2.1 m at 40 m and 0.21 m at 4 m, and corners leave 0.3 m of the margin.
    const failures = (reachM) => new Scripted({ mission: reaching(reachM) }, noseOff(3)).failures;
    expect(failures(40)).toEqual([expect.stringMatching(/^north: .*--north 3.0.*right to 0.43°/)]);
    expect(failures(4)).toEqual([]);
  });

  test("is never taken from a real aircraft's compass for a flight on satellites", () => {
    expect(new Scripted({ mission: roomy() }, REAL).failures).toEqual([
      expect.stringMatching(/^north: .*only assumed/),
    ]);
  });

  test("turns no path of a tracked flight", () => {
    expect(new Scripted({ mission: reaching(40, "lidar") }, { ...REAL, ...noseOff(8) }).run(1).failures).toEqual([]);
  });

  test("on vision or SLAM must be the compass's own, whatever the map says", () => {
    const mission = reaching(40, "onboard", { origin: PLACE });
    const failures = (northDeg) => new Scripted({ mission, northDeg }, { ...REAL, ...noseOff(1) }).failures;
    expect([failures(undefined), failures(1)]).toEqual([[expect.stringMatching(/^north: .*--north 1.0/)], []]);
  });

  test("by --north may not contradict the scenario", () => {
    const mission = reaching(40, "rtk", { origin: PLACE });
    const item = (northDeg) =>
      new Scripted({ mission, northDeg }).bridge.checklist().find(({ name }) => name === "north");
    expect([item(0.4).passed, item(0.5).passed]).toEqual([true, false]);
  });
});

test("by satellite, the aircraft must read within the margin of home", () => {
  // At this latitude, 1e-7° is 11.1 mm northward.
  const failuresAt = (steps) => {
    const bed = new Scripted({ mission: roomy("rtk", { origin: PLACE }) }, REAL);
    const still = { alt: 4e5, relative_alt: 0, vx: 0, vy: 0, vz: 0 };
    bed.say("GLOBAL_POSITION_INT", { time_boot_ms: 500, lat: 47e7 + steps, lon: 8e7, ...still });
    return bed.run(0.1).failures;
  };
  expect([failuresAt(43), failuresAt(47)]).toEqual([[], [expect.stringMatching(/^home: .*0.52 m.*misplaced/)]]);
});

describe("the place of a standing aircraft", () => {
  function readWith(changes, { sinceS = 0, nedMps = [0, 0, 0] } = {}) {
    const reader = new PlaceReader(sinceS);
    const places = [1, 2, 3, 4, 5, 6].map((step) =>
      reader.read({ heartbeat: {}, gpsFix: 6, global: { timeS: step / 2, point: PLACE, nedMps }, ...changes }),
    );
    return places.at(-1) ?? reader.lack;
  }

  test("is no more accurate than the receiver says, or than its kind of fix can be", () => {
    expect(readWith({ gpsAccuracyM: [0.1, 0.2] })).toMatchObject({
      point: { latDeg: expect.closeTo(47, 8), lonDeg: expect.closeTo(8, 8) },
      accuracyM: expect.closeTo(0.245, 3),
    });
    expect(readWith({ gpsFix: 3, gpsAccuracyM: [0.1, 0.2] }).accuracyM).toBeGreaterThan(3);
  });

  test("is not read from one that is armed, has no fix or moves, nor from before it was put down", () => {
    expect(readWith({ heartbeat: { armed: true } })).toMatch(/is armed/);
    expect(readWith({ gpsFix: 2 })).toMatch(/no satellite fix/);
    expect(readWith({}, { nedMps: [0.3, 0, 0] })).toMatch(/still moves/);
    expect(readWith({}, { sinceS: 1 })).toMatch(/too seldom/);
  });
});
