// All that stands between a pilot's wish and turning rotors: the permit, the checklist and the parameter rules.
import { writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { armingPermitOf } from "../../../bridge/aircraft/arming-permit.ts";
import { faultOf, rulesFor } from "../../../bridge/aircraft/parameters.ts";
import { judgeCampaign } from "../../../preflight/judge.ts";
import { folderWith } from "../../folder.js";
import { box, sceneOf } from "../../shapes.js";
import { trials } from "../../trials.js";
import { permitFor, Scripted, scriptedMission } from "./scripted.js";

/** Whether the aircraft is armed after a pilot has asked to fly for longer than the bridge waits for its checklist. */
function arms(bed, pilot) {
  bed.pilot = { mode: "follow", ...pilot };
  return bed.run(7).aircraft.armed;
}

describe("the permit", () => {
  const mission = scriptedMission();
  const scene = sceneOf(box([-2, -2, 5], [2, 2, 6]), { groundZ: 0 });
  const campaign = { name: "roof", seed: 1, confidencePct: 95, review: { checks: [], warnings: [] } };
  const windLimit = { speedMps: 6, flights: 3, beyond: "" };
  const resultOf = (flights, flown = mission) =>
    judgeCampaign(scene, flown, { ...campaign, windLimit, trials: flights });
  const go = resultOf(trials(60));

  function permitAfter(preflight, changes) {
    const path = folderWith()("preflight.json");
    if (preflight) writeFileSync(path, JSON.stringify(preflight));
    return armingPermitOf({ mission, scene, modelChanged: false, ...changes }, path, [50, 50]);
  }

  test("a go in preflight.json arms the aircraft", () => {
    const permit = permitAfter(go);
    expect(permit.headroomM).toBeCloseTo(5);
    expect(arms(new Scripted({ permit }))).toBe(true);
  });

  const inAir = { ...mission, homeOnFloor: false };
  test.each([
    ["no preflight.json", undefined, {}, /There is no/],
    ["a no-go", resultOf(trials(60, (seed) => ({ collisions: Number(seed === 7) }))), {}, /no-go/],
    ["another mission's go", resultOf(trials(60), scriptedMission("gnss")), {}, /another mission/],
    ["a model that has changed", go, { modelChanged: true }, /model has changed/],
    ["a start in the air", resultOf(trials(60), inAir), { mission: inAir }, /starts in the air/],
  ])("with %s nothing arms", (_, preflight, changes, finding) => {
    const permit = permitAfter(preflight, changes);
    expect(permit.verdict).toEqual({ go: false, finding: expect.stringMatching(finding) });
    expect(arms(new Scripted({ permit }))).toBe(false);
  });

  test("clears the autopilot's return only where none of the path is blocked", () => {
    const after = (blockedPct, model = { coneChecked: true }) =>
      permitAfter({ ...go, autopilotReturn: { heightM: 15, blockedPct, placesM: [], ...model } });
    expect([after(0).clearReturnM, after(0.1).clearReturnM]).toEqual([15, undefined]);
    // A result that took no account of the lower climb near home.
    expect(after(0, {}).clearReturnM).toBeUndefined();
  });
});

test("nothing arms without --arm, for another mission, or after the operator has quit or paused", () => {
  expect(arms(new Scripted({ arm: false }))).toBe(false);
  expect(arms(new Scripted(), { missionHash: "another" })).toBe(false);
  for (const act of [(bridge) => bridge.leave(), (bridge) => bridge.modes.pause(true)]) {
    const bed = new Scripted();
    act(bed.bridge);
    expect(arms(bed)).toBe(false);
  }
});

test("after a change of battery nothing arms until 3 s after the operator's word", () => {
  const bed = new Scripted();
  expect(arms(bed, { battery: 1 })).toBe(false);
  bed.pilot = { mode: "hold", battery: 1 };
  bed.bridge.operate("resume");
  expect([bed.run(2.5).state.battery, bed.run(1).state.battery]).toEqual([0, 1]);
  expect(arms(bed, { battery: 1 })).toBe(true);
});

describe("the checklist", () => {
  test.each([
    ["rtk", 3, false],
    ["rtk", 5, false],
    ["rtk", 6, true],
    ["gnss", 2, false],
    ["gnss", 3, true],
  ])("a mission on %s with MAVLink's fix type %i: arms is %s", (kind, gpsFix, armed) => {
    expect(arms(new Scripted({ mission: scriptedMission(kind) }, { gpsFix }))).toBe(armed);
  });

  test.each([
    ["a fixed wing", { type: 1 }, /^link: .*cannot hover/],
    ["no attitude", { withholds: ["ATTITUDE"] }, /^link: .*attitude/],
    ["failsafes that cannot be read", { parameters: { MNT_MODE_IN: 4, TRIG_MODE: 4 } }, /^failsafes: .*not be read/],
    ["49 % of charge", { batteryPct: 49 }, /^battery: 49 %/],
    ["an unknown charge", { batteryPct: -1 }, /^battery: .*not reported/],
    ["no position", { withholds: ["LOCAL_POSITION_NED"] }, /^positioning: .*no position/],
    ["a position that drifts", { nedMps: [0, 0.2, 0] }, /^positioning: .*still moves/],
    ["a compass 12° off", { attitude: { roll: 0, pitch: 0, yaw: -0.21 } }, /^north: .*--north -12/],
    ["a silent gimbal", { withholds: ["GIMBAL_DEVICE_ATTITUDE_STATUS"] }, /^cameras: The gimbal/],
  ])("fails for %s alone", (_, aircraft, finding) => {
    expect(new Scripted({}, aircraft).failures).toEqual([expect.stringMatching(finding)]);
  });

  test("fails for an aircraft that is armed already, which the bridge does not steer", () => {
    const bed = new Scripted({}, { armed: true });
    expect([bed.failures[0], bed.mode]).toEqual([expect.stringMatching(/^aircraft: .*is armed/), "manual"]);
  });

  test("fails while ArduCopter's own checks before arming do", () => {
    const bed = new Scripted({ profile: "ardupilot" }, { autopilot: 3 });
    bed.say("SYS_STATUS", { onboard_control_sensors_enabled: 0x10000000, onboard_control_sensors_health: 0 });
    expect(bed.failures[0]).toMatch(/^aircraft: The autopilot's own checks fail/);
  });

  test("fails where a DJI aircraft's take-off to 1.2 m has no room", () => {
    const permit = { ...permitFor(scriptedMission()), headroomM: 1.5 };
    const bed = new Scripted({ profile: "rosettadrone", permit }, { autopilot: 3, withholds: ["LOCAL_POSITION_NED"] });
    expect(bed.failures[0]).toMatch(/^aircraft: A DJI/);
  });

  test("asks for the charge of the sortie that comes next", () => {
    const bed = new Scripted({ permit: { ...permitFor(scriptedMission()), chargesNeededPct: [50, 95] } });
    expect([bed.failures, arms(bed, { sortie: 1 })]).toEqual([[], false]);
  });

  test("with a tracker, wants it within 0.2 m of the autopilot, and the aircraft within 0.5 m of home", () => {
    const failuresWith = (eastM, trackerOffM) =>
      Object.assign(new Scripted({ mission: scriptedMission("lidar") }, { nedM: [0, eastM, 0] }), { trackerOffM }).run(
        1,
      ).failures;
    expect(failuresWith(0.3, [0.15, 0, 0])).toEqual([]);
    expect(failuresWith(0, [0.25, 0, 0])).toEqual([expect.stringMatching(/^positioning: .*disagree by 0.25/)]);
    expect(failuresWith(0.55, [0, 0, 0])).toEqual([expect.stringMatching(/^home: .*0.55 m/)]);
    expect(failuresWith(0, undefined)).toEqual([expect.stringMatching(/^positioning: The tracker gives no fix/)]);
  });
});

describe("the parameter rules", () => {
  function passes(profile, values, mayReturn = false) {
    const rules = rulesFor(profile, { tracker: true, gimbal: true, trigger: true, reservePct: 20 });
    const rule = rules.find(({ name, renamed }) => [name, renamed?.name].includes(Object.keys(values)[0]));
    const enabled = rule.enabledBy && { [rule.enabledBy]: 1 };
    const againstReturn = mayReturn ? undefined : { unread: false, text: "" };
    return faultOf(rule, new Map(Object.entries({ ...enabled, ...values })), againstReturn) === undefined;
  }

  // The last value flies home in a straight line.
  test.each([
    ["px4", "COM_OBL_RC_ACT", 5, [0, 1, 2, 6, 7], 3],
    ["px4", "COM_OF_LOSS_T", 1, [1.5]],
    ["px4", "NAV_DLL_ACT", 1, [5, 6], 2],
    ["px4", "NAV_RCL_ACT", 1, [5, 6], 2],
    ["px4", "COM_LOW_BAT_ACT", 2, [0], 3],
    ["px4", "GF_ACTION", 2, [4], 3],
    ["px4", "COM_RC_OVERRIDE", 3, [0, 1]],
    ["px4", "MAN_OVERRIDE_SPD", 1, [-1]],
    ["px4", "NAV_RCL_ACT", 7, [0]],
    ["px4", "COM_RCL_EXCEPT", 6, [0, 3]],
    ["px4", "COM_FLTT_LOW_ACT", 1, [2], 3],
    ["px4", "COM_FLT_TIME_MAX", -1, [], 600],
    ["px4", "COM_WIND_MAX_ACT", 2, [4], 3],
    ["px4", "COM_POS_LOW_ACT", 1, [4], 3],
    ["px4", "COM_ACT_FAIL_ACT", 0, [4], 3],
    ["px4", "COM_IMB_PROP_ACT", 0, [], 1],
    ["px4", "COM_GNSSLOSS_ACT", 0, [3], 1],
    ["px4", "NAV_TRAFF_AVOID", 1, [], 2],
    ["px4", "COM_ARM_ODID", 2, [5], 3],
    ["px4", "EKF2_EV_CTRL", 3, [0, 11, 15]],
    ["px4", "EKF2_HGT_REF", 3, [0, 1]],
    ["px4", "EKF2_GPS_CTRL", 0, [7]],
    ["ardupilot", "FS_GCS_ENABLE", 7, [0, 3], 1],
    ["ardupilot", "SYSID_MYGCS", 255, [1]],
    ["ardupilot", "GUID_TIMEOUT", 1, [3]],
    ["ardupilot", "FS_THR_ENABLE", 7, [0, 4], 1],
    ["ardupilot", "FS_EKF_ACTION", 1, [0, 2]],
    ["ardupilot", "BATT_FS_LOW_ACT", 0, [3, 5], 2],
    ["ardupilot", "BATT_FS_CRT_ACT", 1, [0, 5], 2],
    ["ardupilot", "FENCE_ACTION", 4, [3], 1],
    ["ardupilot", "FS_DR_ENABLE", 1, [2, 3, 4, 6]],
    ["ardupilot", "BATT2_FS_LOW_ACT", 0, [3, 5], 2],
    ["ardupilot", "AVD_F_ACTION", 1, [2, 3, 4], 5],
    ["rosettadrone", "DJI_FAILSAFE", 0, [1, 2, 255, -99]],
    ["rosettadrone", "DJI_SMART_RTH", 0, [1, -99]],
    ["rosettadrone", "DJI_SERIOUS_BAT", 10, [20, 45]],
    ["ardupilot", "VISO_TYPE", 1, [0]],
    ["ardupilot", "EK3_SRC1_POSXY", 6, [3]],
    ["ardupilot", "EK3_SRC1_POSZ", 6, [1]],
    ["ardupilot", "EK3_SRC1_VELXY", 0, [3]],
    ["ardupilot", "EK3_SRC1_VELZ", 0, [3]],
    ["ardupilot", "EK3_SRC1_YAW", 1, [6]],
  ])("on %s, %s may be %d and not %j", (profile, name, safe, unsafe, returning) => {
    const verdicts = (values, mayReturn) => values.map((value) => passes(profile, { [name]: value }, mayReturn));
    expect(verdicts([safe])).toEqual([true]);
    expect(verdicts(unsafe, true)).not.toContain(true);
    if (returning) expect([...verdicts([returning], false), ...verdicts([returning], true)]).toEqual([false, true]);
  });

  test("the fence's action counts while the fence is off too, since it can come on in flight", () => {
    const verdicts = [0, 1].map((FENCE_ENABLE) => passes("ardupilot", { FENCE_ACTION: 1, FENCE_ENABLE }));
    expect(verdicts).toEqual([false, false]);
  });
});

test("a go for an assumed sky arms under another only if the path keeps its satellites there", () => {
  // A long wall to the north hides the empty part of the sky, and one to the south-east hides many satellites.
  const wall = sceneOf({ wall: box([-300, 1.5, 0], [300, 2, 40]) }, { groundZ: 0 });
  const mission = scriptedMission();
  const armsAt = (scene, northDeg) => {
    const { skyRefusal } = armingPermitOf({ mission, scene, modelChanged: false }, "none.json", [50, 50]);
    return arms(new Scripted({ permit: { ...permitFor(mission), skyRefusal }, northDeg }));
  };
  const post = sceneOf({ post: box([9, 9, 0], [10, 10, 2]) }, { groundZ: 0 });
  expect([armsAt(wall, 0), armsAt(wall, 135), armsAt(post, 135)]).toEqual([true, false, true]);
});
