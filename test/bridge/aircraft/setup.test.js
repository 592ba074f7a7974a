// Settings and habits of the real autopilots and apps that a checklist or a watchdog must know.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { BatteryGauge } from "../../../bridge/aircraft/gauge.ts";
import { returnFault } from "../../../bridge/aircraft/return-settings.ts";
import { ServoGimbal } from "../../../bridge/aircraft/servo-gimbal.ts";
import { restingAt } from "../../../core/protocol/bus/target.ts";
import { missionOf, scenarioOf, waypoint } from "../../missions.js";
import { MODE, PARAMETERS, permitFor, Scripted, scriptedMission } from "./scripted.js";

describe("a return that is cleared at 15 m", () => {
  const PX4 = { RTL_RETURN_ALT: 15, RTL_TYPE: 0, RTL_CONE_ANG: 45, RTL_MIN_DIST: 10, NAV_ACC_RAD: 2 };
  const EITHER = { RTL_ALT_TYPE: 0, RTL_CONE_SLOPE: 3, FENCE_ALT_MAX: 100 };
  const SETTINGS = {
    px4: PX4,
    "ardupilot 4.6": { ...EITHER, RTL_ALT: 1500, RTL_CLIMB_MIN: 0, RTL_ALT_FINAL: 0 },
    "ardupilot 4.7": { ...EITHER, RTL_ALT_M: 15, RTL_CLIMB_MIN_M: 0, RTL_ALT_FINAL_M: 0 },
  };
  const faultWith = (firmware, changes, rallyPoints = 0, clearAtM = 15) => {
    const parameters = new Map(Object.entries({ ...SETTINGS[firmware], ...changes }));
    return returnFault(firmware.split(" ")[0], { parameters, rallyPoints }, clearAtM)?.text;
  };

  test.each(Object.keys(SETTINGS))("passes on %s at that height only, and with no rally points", (firmware) => {
    expect([14, 14.7, 15, 16, 30].filter((atM) => !faultWith(firmware, {}, 0, atM))).toEqual([15]);
    expect(faultWith(firmware, {}, 1)).toMatch(/rally point/);
    expect(
      returnFault(firmware.split(" ")[0], { parameters: new Map(Object.entries(SETTINGS[firmware])) }, 15).unread,
    ).toBe(true);
  });

  test.each([
    ["px4", "RTL_TYPE", 0, 2],
    ["px4", "RTL_CONE_ANG", 0, 65],
    ["px4", "RTL_MIN_DIST", 5, 20],
    ["px4", "NAV_ACC_RAD", 7, 10],
    ["ardupilot 4.7", "RTL_CONE_SLOPE", 0, 1],
    ["ardupilot 4.7", "RTL_ALT_TYPE", 0, 1],
    ["ardupilot 4.7", "RTL_ALT_M", 15, 1500],
    ["ardupilot 4.7", "FENCE_ALT_MAX", 30, 16],
    ["ardupilot 4.6", "RTL_ALT", 1500, 15],
    ["ardupilot 4.6", "RTL_CLIMB_MIN", 0, 500],
  ])("on %s takes %s at %d, and not at %d", (firmware, name, safe, unsafe) => {
    expect(faultWith(firmware, { [name]: safe })).toBeUndefined();
    expect(faultWith(firmware, { [name]: unsafe })).toContain(`${name} is ${unsafe}`);
  });

  test("never passes on a DJI aircraft, nor where none was cleared", () => {
    const settings = { parameters: new Map(Object.entries(PX4)), rallyPoints: 0 };
    expect([returnFault("rosettadrone", settings, 15), returnFault("px4", settings, undefined)]).not.toContain(
      undefined,
    );
  });

  test("waits for the autopilot's own count of its rally points", () => {
    const permit = { ...permitFor(scriptedMission()), clearReturnM: 15 };
    const bed = new Scripted({ permit }, { parameters: { ...PARAMETERS, ...PX4, NAV_RCL_ACT: 2 } });
    const failuresAt = (count, mission_type) => {
      bed.say("MISSION_COUNT", { count, mission_type });
      return bed.failures.join();
    };
    expect(bed.last("MISSION_REQUEST_LIST").mission_type).toBe(2);
    expect(failuresAt(0, 0)).toMatch(/rally points could not be read/);
    expect([failuresAt(2, 2), failuresAt(0, 2)]).toEqual([expect.stringMatching(/Delete its rally points/), ""]);
  });
});

describe("a release of PX4", () => {
  function failuresWithout(names, more, kind) {
    const kept = Object.entries(PARAMETERS).filter(([name]) => !names.includes(name));
    const bed = new Scripted(
      { mission: scriptedMission(kind) },
      { parameters: { ...Object.fromEntries(kept), ...more } },
    );
    return [bed.run(3).failures.join(), bed.run(8).failures.join()];
  }

  test("that lacks a failsafe passes, but not before it has been asked many times", () => {
    expect(failuresWithout(["COM_GNSSLOSS_ACT"])).toEqual([expect.stringMatching(/could not be read/), ""]);
  });

  test("that always returns on a low flight time fails, unless it has no satellites to return by", () => {
    expect(failuresWithout(["COM_FLTT_LOW_ACT"])[1]).toMatch(/no COM_FLTT_LOW_ACT, and always returns. Update/);
    expect(failuresWithout(["COM_FLTT_LOW_ACT"], {}, "lidar")[1]).toBe("");
  });

  test("that always returns in a strong wind fails only with a wind limit", () => {
    expect(failuresWithout([], { COM_WIND_MAX: 8 })[1]).toMatch(/Set COM_WIND_MAX to -1/);
  });

  test("with MAN_OVERRIDE_SPD for COM_RC_OVERRIDE passes at once", () => {
    expect(failuresWithout(["COM_RC_OVERRIDE"], { MAN_OVERRIDE_SPD: 1 })).toEqual(["", ""]);
  });
});

test.each([
  [{ kind: "onboard" }, { EKF2_EV_CTRL: 0 }, /EKF2_EV_CTRL is 0.*vision or SLAM/],
  [{ kind: "onboard" }, { EKF2_GPS_CTRL: 7 }, /EKF2_GPS_CTRL is 7/],
  [{ kind: "rtk", withoutSky: "onboard" }, { EKF2_EV_CTRL: 0 }, /EKF2_EV_CTRL is 0/],
  [{ kind: "rtk", withoutSky: "onboard" }, { EKF2_GPS_CTRL: 7 }, /^$/],
])("a mission on %j wants an autopilot that takes vision, here with %j", (positioning, changes, fault) => {
  const mission = scriptedMission("rtk", { positioning });
  const bed = new Scripted({ mission }, { parameters: { ...PARAMETERS, ...changes } });
  expect(bed.failures.filter((text) => text.startsWith("positioning")).join()).toMatch(fault);
});

test("the pilot's return for the battery ends a pause, and no other event does", () => {
  const bed = Scripted.hovering();
  const following = bed.pilot;
  const modeAfter = (event) => {
    bed.pilot = { mode: "hold" };
    bed
      .run(0.3)
      .bridge.readBus({ topic: "pilot/event", message: { timeS: 0, state: "returning", reason: "", ...event } });
    bed.pilot = following;
    return bed.run(0.3).mode;
  };
  bed.bridge.modes.pause(true);
  expect(modeAfter({ pilotId: "pilot", cause: "gimbal" })).toBe("holding");
  expect(modeAfter({ pilotId: "another", cause: "battery" })).toBe("holding");
  expect(modeAfter({ pilotId: "pilot", cause: "battery" })).toBe("following");
});

describe.each(["lidar", "onboard"])("PX4 on %s positioning, which has no hold,", (kind) => {
  function handedOver() {
    const bed = Scripted.hovering({ mission: scriptedMission(kind) });
    bed.sent = [];
    bed.bridge.modes.handOver("the operator handed over");
    return bed;
  }
  const setpointsIn = (bed, durationS) =>
    Object.assign(bed, { sent: [] })
      .run(durationS)
      .sent.filter(({ name }) => name === "SET_POSITION_TARGET_LOCAL_NED");

  test("is kept still by the bridge until a person takes over", () => {
    const bed = handedOver();
    expect(bed.sent.filter(({ fields }) => fields.command === 176)).toEqual([]);
    const setpoints = setpointsIn(bed, 2);
    expect(setpoints).toHaveLength(40);
    expect(setpoints.at(-1).fields).toMatchObject({ z: expect.closeTo(-1), vx: expect.closeTo(0), type_mask: 0 });
    bed.aircraft.mode = MODE.position;
    expect([setpointsIn(bed, 1), bed.mode]).toEqual([[], "manual"]);
  });

  test("waits for a person however long the pilot is gone, but lands on a low battery", () => {
    const bed = handedOver();
    bed.pilot = undefined;
    expect(bed.run(70).mode).toBe("manual");
    bed.aircraft.batteryPct = 9;
    expect([bed.run(0.2).mode, bed.aircraft.mode]).toEqual(["landing", MODE.land]);
  });

  test("is landed, not left, when the operator quits", () => {
    const bed = handedOver();
    bed.bridge.leave();
    expect([bed.run(0.1).mode, bed.aircraft.mode, bed.bridge.isNeededAloft]).toEqual(["landing", MODE.land, true]);
  });

  test("has a checklist that says that its failsafes land", () => {
    const items = new Scripted({ mission: scriptedMission(kind) }).bridge.checklist();
    expect(items.find(({ name }) => name === "failsafes").finding).toMatch(/lands straight down/);
  });
});

test("an aircraft that the bridge keeps still is landed when the tracker is lost", () => {
  const bed = Scripted.hovering({ mission: scriptedMission("lidar") });
  bed.bridge.modes.handOver("the operator handed over");
  bed.trackerOffM = undefined;
  expect([bed.run(5).mode, bed.run(1.2).mode]).toEqual(["manual", "landing"]);
});

describe("a charge that is not reported", () => {
  test("is not the 100 % that RosettaDrone gives at no voltage, nor the last that was heard", () => {
    const bed = new Scripted({}, { withholds: ["SYS_STATUS"] });
    const failuresAt = (voltage_battery) => {
      bed.say("SYS_STATUS", { battery_remaining: 100, voltage_battery });
      return bed.failures.join();
    };
    expect([failuresAt(0), failuresAt(12_400)]).toEqual([expect.stringMatching(/^battery: .*not reported/), ""]);
    expect(bed.run(6).failures.join()).toMatch(/^battery: .*not reported/);
  });

  test("goes on falling in the air, and an aircraft with no pilot is landed by it", () => {
    const bed = Scripted.hovering();
    bed.aircraft.batteryPct = 10.5;
    bed.run(0.1).aircraft.batteryPct = -1;
    bed.pilot = undefined;
    expect([bed.run(5).mode, bed.notices.join()]).toEqual(["holding", expect.stringMatching(/no longer reported/)]);
    expect(bed.state.batteryPct).toBeLessThan(11.5 - 5 * (100 / 900) + 0.05);
    expect(bed.run(10).mode).toBe("landing");
  });

  test("falls at least as fast as the endurance says, whatever came before", () => {
    const reports = fc.array(fc.integer({ min: 30, max: 100 }), { minLength: 1, maxLength: 30 });
    const property = fc.property(reports, (reportedPcts) => {
      const gauge = new BatteryGauge(10);
      for (const pct of reportedPcts) gauge.update(pct, true, 0.1);
      const lastPct = gauge.pct;
      gauge.update(undefined, true, 60);
      expect(gauge.pct).toBeLessThanOrEqual(lastPct - 10 + 1e-9);
    });
    fc.assert(property, { seed: 1, numRuns: 50 });
  });
});

describe("a gimbal behind RosettaDrone", () => {
  const views = (apartM, pitchesDeg) =>
    pitchesDeg.map((deg, index) => waypoint([4, apartM * index, 2], 0, deg, ["gimbal"]));
  function gimbalFor(photos, camera = {}) {
    const scenario = scenarioOf({ cameras: [{ name: "gimbal", fovDeg: [60, 60], pitchDeg: [-90, 30], ...camera }] });
    const [clock, sentDeg] = [{ nowS: 0 }, []];
    const command = (_, [, pulseUs], { done }) => {
      sentDeg.push((pulseUs - 1500) / 5.5);
      done(0);
    };
    const connection = { clock, command, commands: { cancel() {} } };
    const gimbal = new ServoGimbal(
      connection,
      scenario.cameras[0],
      missionOf(scenario, [[waypoint([0, 0, 2]), ...photos]]),
    );
    gimbal.prepareFor(0);
    const aimedAt = (timeS) => {
      clock.nowS = timeS;
      gimbal.aim();
      return gimbal.aimed;
    };
    return { gimbal, sentDeg, aimedAt };
  }

  test("is sent each photo's pitch once, ahead of it, and counts as aimed only 2 s later", () => {
    const photos = views(5, [-40, 10]);
    const { gimbal, sentDeg, aimedAt } = gimbalFor(photos);
    expect([0, 1.9, 2.1].map(aimedAt)).toEqual([false, false, true]);
    gimbal.expect({ id: 0, camera: "gimbal", triggerS: 5 }, restingAt(photos[0], 4.7));
    expect([5.1, 5.5, 7.4, 7.6].map(aimedAt)).toEqual([true, false, false, true]);
    expect(sentDeg).toEqual([expect.closeTo(-40), expect.closeTo(10)]);
  });

  test("stays for a photo that a pause has put off", () => {
    const photos = views(5, [-40, 10]);
    const { gimbal, aimedAt } = gimbalFor(photos);
    aimedAt(0);
    gimbal.expect({ id: 0, camera: "gimbal", triggerS: 0.3 }, restingAt(photos[0], 0));
    gimbal.cancelUnfired();
    expect([aimedAt(9), gimbal.pitchDeg]).toEqual([true, -40]);
  });

  test("is unfit for quick photos of differing pitch, and the remedy works", () => {
    expect(gimbalFor(views(0.3, [0, -20, -20, 0])).gimbal.unfitness).toMatch(
      /so 2 of the photos .*minIntervalS .* to 2.5/,
    );
    expect(gimbalFor(views(0.3, [0, -20, -20, 0]), { minIntervalS: 2.5 }).gimbal.unfitness).toBeUndefined();
  });
});

test("a tracker's prediction neither moves the autopilot nor ends a refusal", () => {
  const bed = Scripted.hovering({ mission: scriptedMission("lidar") });
  const fedEastM = (message) => {
    Object.assign(bed, { trackerOffM: undefined, sent: [] }).run(0.05);
    bed.bridge.readBus({
      topic: "tracker/fix",
      message: { timeS: bed.steps / 20, sigmaM: [0.3, 0.3, 0.3], ...message },
    });
    return bed.last("VISION_POSITION_ESTIMATE")?.y;
  };
  expect(fedEastM({ positionM: [0.8, 0, 1.1], coasting: true })).toBeCloseTo(0);
  expect(fedEastM({ positionM: [2, 0, 1.1] })).toBeUndefined();
  expect(fedEastM({ positionM: [0, 0, 1.1], coasting: true })).toBeUndefined();
});
