// What only the bridge does: the arming gate, the checklist, its own watchdogs and the hand-over to people.

import { describe, expect, test } from "vitest";
import { add, distance } from "../../../core/math/frames.ts";
import { COMMAND, PX4_MODE } from "../../../core/protocol/mavlink/constants.ts";
import { permitFor } from "./scripted.js";
import { onSatellites, onTestbed, PROFILES, testbedMission } from "./testbed.js";

const commandsOf = ({ heard }, id) =>
  heard.filter(({ name, fields }) => name === "COMMAND_LONG" && fields.command === id);
const setpointsOf = ({ heard }) => heard.filter(({ name }) => name === "SET_POSITION_TARGET_LOCAL_NED");
const failures = ({ checklist }) =>
  checklist.filter(({ passed }) => !passed).map(({ name, finding }) => `${name}: ${finding}`);
const spreadM = (pathM) => Math.max(...pathM.map((pointM) => distance(pointM, pathM[0])));

describe("nothing arms", () => {
  const mission = testbedMission();
  const noGo = { ...permitFor(mission), verdict: { go: false, finding: "The verdict is no-go." } };
  test.each([
    ["without --arm", { bridge: { arm: false } }, /without --arm/],
    ["without a go", { bridge: { permit: noGo } }, /no-go/],
    [
      "for a pilot with another mission",
      { pilotsMission: testbedMission({ vehicle: { maxSpeedMps: 0.9 } }) },
      /another mission/,
    ],
    ["while the checklist fails", { aircraft: { parameters: { COM_OBL_RC_ACT: 0 } } }, /COM_OBL_RC_ACT is 0/],
  ])("%s, though a pilot asks", async (_, options, reason) => {
    const bed = await onTestbed("px4", { mission, ...options });
    expect(bed.flight.endReason).toMatch(reason);
    expect(commandsOf(bed, COMMAND.arm)).toEqual([]);
    expect(commandsOf(bed, COMMAND.setMode)).toEqual([]);
    expect(setpointsOf(bed)).toEqual([]);
  });
});

describe("the checklist", () => {
  const mission = testbedMission();
  const clear = (more) => ({ permit: { ...permitFor(mission), ...more } });
  const check = (profile, options) => onTestbed(profile, { mission, flies: false, ...options });
  const origin = { latDeg: 47, lonDeg: 8, altitudeAmslM: 400, yBearingDeg: 25 };

  test.each([
    [
      "a return that the twin has not cleared",
      "px4",
      { aircraft: { parameters: { NAV_RCL_ACT: 2 } } },
      /^failsafes: NAV_RCL_ACT is 2, a climb.*Set it to 1/,
    ],
    [
      "a return at another height than the cleared one",
      "px4",
      { aircraft: { parameters: { NAV_RCL_ACT: 2 } }, bridge: clear({ clearReturnM: 15 }) },
      /NAV_RCL_ACT/,
    ],
    [
      "a rally point",
      "ardupilot",
      { aircraft: { parameters: { FS_GCS_ENABLE: 1 }, rallyPoints: 1 }, bridge: clear({ clearReturnM: 15 }) },
      /^failsafes: FS_GCS_ENABLE is 1.*Delete its rally points/,
    ],
    [
      "a link that PX4 throttles",
      "px4",
      { aircraft: { parameters: { MAV_0_RATE: 1200 } } },
      /^positioning: .*MAV_n_RATE/,
    ],
    [
      "DJI's return on a lost signal",
      "rosettadrone",
      { aircraft: { parameters: { DJI_FAILSAFE: 2 } } },
      /^failsafes: DJI_FAILSAFE is 2/,
    ],
    [
      "RTK behind RosettaDrone",
      "rosettadrone",
      { mission: testbedMission({ kind: "rtk" }) },
      /^positioning: .*never reports an RTK/,
    ],
    ["a slow stop", "ardupilot", { aircraft: { parameters: { GUID_TIMEOUT: 3 } } }, /^failsafes: GUID_TIMEOUT is 3/],
    [
      "an estimator that ignores the tracker",
      "px4",
      { aircraft: { parameters: { EKF2_EV_CTRL: 0 } } },
      /^positioning: EKF2_EV_CTRL is 0/,
    ],
    ["the wrong autopilot", "px4", { aircraft: { profile: "ardupilot" } }, /^link: .*--vehicle ardupilot/],
    [
      "a real ArduPilot taken for RosettaDrone",
      "rosettadrone",
      { mission: testbedMission({ kind: "rtk" }), aircraft: { profile: "ardupilot" } },
      /^link: .*--vehicle ardupilot/,
    ],
    [
      "RosettaDrone taken for ArduCopter",
      "ardupilot",
      { aircraft: { profile: "rosettadrone" } },
      /^failsafes: FS_GCS_ENABLE could not be read/,
    ],
    ["too little charge", "px4", { bridge: clear({ chargesNeededPct: [101] }) }, /^battery: 100 %; sortie 1 needs 101/],
    ["a roof that a DJI take-off would hit", "rosettadrone", { bridge: clear({ headroomM: 1.4 }) }, /^aircraft: A DJI/],
    ["a north that is not known", "px4", { aircraft: { northDeg: 70 } }, /^north: .*--north (69|70|71)\./],
    [
      "a missing camera",
      "px4",
      {
        bridge: {
          shutters: new Map([
            ["gimbal", 120],
            ["up-front", 101],
            ["up-rear", 102],
          ]),
        },
      },
      /--shutter gimbal=trigger/,
    ],
    [
      "a silent tracker",
      "px4",
      { script: (bed) => (bed.trackerOffM = undefined) },
      /^positioning: The tracker gives no fix/,
    ],
    [
      "an aircraft off home",
      "rosettadrone",
      { script: (bed) => (bed.trackerOffM = [1, 0, 0]) },
      /^home: The aircraft is [01]\.\d+ m from home/,
    ],
  ])("names %s", async (_, profile, options, finding) => {
    expect(failures(await check(profile, options))).toContainEqual(expect.stringMatching(finding));
  });

  test("allows a return that the twin has cleared at that height", async () => {
    const options = { aircraft: { parameters: { FS_GCS_ENABLE: 1 } }, bridge: clear({ clearReturnM: 15 }) };
    expect(failures(await check("ardupilot", options))).toEqual([]);
  });

  test.each(PROFILES)("on %s takes north and home from the scenario's origin", async (profile) => {
    const bed = await check(profile, onSatellites(profile, testbedMission({ kind: "rtk", origin })));
    expect(failures(bed)).toEqual([]);
    expect(bed.checklist.find(({ name }) => name === "north").finding).toMatch(/25\.0°/);
  });

  test("sees by satellite that the aircraft is not at home", async () => {
    const elsewhere = testbedMission({ kind: "rtk", origin: { ...origin, latDeg: 47.0001 } });
    const bed = await check("px4", {
      mission: testbedMission({ kind: "rtk", origin }),
      bridge: { mission: elsewhere },
    });
    expect(failures(bed)).toEqual([expect.stringMatching(/^home: The aircraft is 11\.1/)]);
  });
});

describe("in the air", () => {
  const inCruise = (act, more) => (bed) => {
    const sinceS = bed.once("event", bed.cruising, () => act(bed));
    more?.(bed, sinceS);
  };
  const landAfter = (afterS) => (bed, sinceS) => bed.once("land", sinceS > afterS, () => bed.bridge.operate("land"));

  test.each(["px4", "ardupilot"])(
    "after a person takes over %s, the bridge only feeds it positions",
    async (profile) => {
      let heardThen;
      const afterwards = (bed, sinceS) => {
        bed.once("noticed", sinceS > 0.6, () => (heardThen = bed.heard.length));
        bed.once("resume", sinceS > 2, () => bed.order("resume"));
        bed.once("end", sinceS > 8, () => (bed.afterwards = { heard: bed.heard.slice(heardThen) }));
        landAfter(8)(bed, sinceS);
      };
      const bed = await onTestbed(profile, {
        untilDown: true,
        script: inCruise(({ aircraft }) => aircraft.imitation.takeOver(), afterwards),
      });
      expect(bed.delayS("event", "manual")).toBeLessThan(0.5);
      expect(bed.flight.endReason).toMatch(/^a person took over, in mode (position|loiter)/);
      expect([...setpointsOf(bed.afterwards), ...commandsOf(bed.afterwards, COMMAND.setMode)]).toEqual([]);
      expect(bed.afterwards.heard.filter(({ name }) => name === "VISION_POSITION_ESTIMATE").length).toBeGreaterThan(60);
      expect(bed.outcome).toMatchObject({ armed: false, collisions: 0 });
      expect(commandsOf(bed, COMMAND.arm).every(({ fields }) => fields.param1 === 1 && fields.param2 === 0)).toBe(true);
    },
  );

  test.each([
    ["too fast", (target) => ({ ...target, velocityMps: [3, 0, 0] }), /asks for 3\.0 m\/s/],
    ["too far", (target) => ({ ...target, positionM: add(target.positionM, [5, 0, 0]) }), /too far from the aircraft/],
    [
      "beyond the fence",
      (target) => ({ ...target, refugeM: add(target.positionM, [0, -0.1, 1.2]) }),
      /outside the fence/,
    ],
  ])("a setpoint that is %s is refused", async (_, change, notice) => {
    const mission = testbedMission({ fence: { min: [-30, -30, 0], max: [30, 30, 2.6] } });
    const corrupt = (bed) => (bed.tamper = (setpoint) => [{ ...setpoint, target: change(setpoint.target) }]);
    const down = (bed, sinceS) => bed.once("down", sinceS > 5, () => bed.bridge.modes.land());
    const bed = await onTestbed("px4", { mission, script: inCruise(corrupt, down) });
    expect(bed.notices).toContainEqual(expect.stringMatching(notice));
    expect(bed.delayS("event", "holding")).toBeLessThan(0.25);
    expect(spreadM(bed.pathM("event", 0, 5))).toBeLessThan(1.1);
  });

  test.each(PROFILES)("on %s a tracker that leaps to something else is not followed", async (profile) => {
    const bed = await onTestbed(profile, { script: inCruise((bed) => (bed.trackerOffM = [0, 3, 0])) });
    expect(bed.notices).toContainEqual(expect.stringMatching(/^Holding: the tracker and the aircraft disagree by 3/));
    expect(bed.delayS("event", "holding")).toBeLessThanOrEqual(0.5 + 1e-6);
    expect(bed.flight).toMatchObject({ completed: false, collisions: [] });
    expect(Math.abs(bed.truths.at(-1).positionM[1] - bed.pathM("event", 0, 1)[0][1])).toBeLessThan(0.8);
  });

  test.each(PROFILES)("on %s the operator hears why the pilot leads the aircraft down", async (profile) => {
    const bed = await onTestbed(profile, { script: inCruise((bed) => (bed.trackerOffM = undefined)) });
    expect(bed.notices).toContain("The pilot leads on by dead reckoning. Take over if you can.");
    expect(bed.notices.filter((text) => /^Landing/.test(text))).toEqual(["Landing: the tracker gives no fix."]);
  });

  test("when the autopilot's own position leaps, it is left to hold by itself", async () => {
    const leap = ({ aircraft }) => (aircraft.guidance.frame.originM[1] += 2);
    const bed = await onTestbed("ardupilot", {
      mission: testbedMission({ kind: "rtk" }),
      untilDown: true,
      script: inCruise(leap, landAfter(5)),
    });
    expect(bed.flight.endReason).toBe("the autopilot's position leapt");
    expect(spreadM(bed.pathM("event", 0, 5))).toBeLessThan(1);
  });

  test("an aircraft that a gust carries off is handed to the autopilot's hold", async () => {
    const faults = [{ kind: "gust", atS: 14, durationS: 3, speedMps: 28, fromDeg: 90 }];
    const bed = await onTestbed("px4", { mission: testbedMission({ kind: "rtk", faults }) });
    expect(bed.flight.endReason).toMatch(/^the aircraft (flew at|strayed)/);
    expect(commandsOf(bed, COMMAND.setMode).at(-1).fields).toMatchObject({ param2: 4, param3: 3 });
  });

  test("PX4 on the tracker refuses its hold, hovers when handed over, and lands by itself once setpoints stop", async () => {
    const afterwards = (bed, sinceS) => {
      const { modes } = bed.bridge;
      bed.once("ask", sinceS > 2, () => modes.parts.steering.askForMode(PX4_MODE.hold));
      bed.once("silence", sinceS > 6, () => (modes.parts.steering.follow = () => {}));
    };
    const bed = await onTestbed("px4", {
      untilDown: true,
      script: inCruise(({ bridge }) => bridge.modes.handOver("the operator handed over"), afterwards),
    });
    expect(bed.notices).toContainEqual(expect.stringMatching(/^PX4 says: Switching to this mode/));
    expect(spreadM(bed.pathM("event", 0, 6))).toBeLessThan(1);
    expect(spreadM(bed.pathM("event", 3, 6))).toBeLessThan(0.15);
    expect(bed.outcome).toMatchObject({ armed: false, collisions: 0 });
  });

  test("a DJI aircraft is landed before it lands by itself, which each setpoint would cancel", async () => {
    const bed = await onTestbed("rosettadrone", {
      untilDown: true,
      script: inCruise(({ aircraft }) => {
        const { twin } = aircraft.guidance;
        const state = twin.state.bind(twin);
        twin.state = (sequence) => ({ ...state(sequence), batteryPct: 11 });
      }),
    });
    expect(bed.notices).toContainEqual("Landing: the aircraft is about to land on a low battery.");
    expect(bed.delayS("event", "landing")).toBeLessThan(1.3);
    expect(bed.outcome).toMatchObject({ armed: false, collisions: 0 });
  });

  test("after a cut in the radio link nothing resumes by itself", async () => {
    const afterwards = (bed, sinceS) => bed.once("resume", sinceS > 10, () => bed.order("resume"));
    const cut = ({ aircraft }) => {
      const { advance, timeS } = aircraft;
      aircraft.advance = () => {
        aircraft.lossShare = aircraft.timeS < timeS + 2.5 ? 1 : 0;
        return advance.call(aircraft);
      };
    };
    const bed = await onTestbed("ardupilot", {
      mission: testbedMission({ kind: "rtk" }),
      script: inCruise(cut, afterwards),
    });
    expect(spreadM(bed.pathM("event", 6, 10))).toBeLessThan(0.15);
    expect(bed.flight).toMatchObject({ completed: true, collisions: [] });
  });

  test("a DJI aircraft that sinks when told to climb is landed, and the remedy works", async () => {
    const aircraft = { parameters: { POSITIVE_VZ_DOWN: 1 } };
    const wrong = await onTestbed("rosettadrone", { aircraft, untilDown: true });
    expect(wrong.flight.endReason).toMatch(/sank when told to climb. Add --positive-vz down/);
    expect(wrong.outcome).toMatchObject({ armed: false, collisions: 0 });
    const right = await onTestbed("rosettadrone", { aircraft, bridge: { positiveVz: "down" } });
    expect(right.flight.completed).toBe(true);
    // The app answers a trigger late, and would take a photo for each copy.
    expect(commandsOf(right, COMMAND.digicamControl)).toHaveLength(3);
  });

  test("a camera that fails is not credited with photos", async () => {
    const bed = await onTestbed("ardupilot", {
      mission: testbedMission({ faults: [{ kind: "dead-camera", atS: 0, camera: "up-front" }] }),
    });
    expect(bed.believedPhotos.length).toBeGreaterThan(0);
    expect(bed.believedPhotos.filter(({ camera }) => camera === "up-front")).toEqual([]);
  });

  test.each([
    ["holds by itself on satellites", "rtk", "manual"],
    ["is landed if it lives on the tracker", "lidar", "landing"],
  ])("an aircraft whose operator quits %s", async (_, kind, mode) => {
    const bed = await onTestbed("px4", {
      mission: testbedMission({ kind }),
      script: inCruise(({ bridge }) => bridge.leave()),
    });
    expect(bed.delayS("event", mode)).toBeLessThan(0.25);
    expect(bed.flight.collisions).toEqual([]);
  });
});

test("the next sortie waits for the operator's word that all hands are clear", async () => {
  const script = (bed) => {
    const downS = bed.once("down", bed.bridge.hasFlown && bed.state.mode === "grounded");
    bed.once("resume", downS > 20, () => bed.order("resume"));
  };
  const bed = await onTestbed("ardupilot", { mission: testbedMission({ sorties: 2 }), script });
  expect(bed.notices).toContainEqual(expect.stringMatching(/^Fit a fresh battery/));
  expect(bed.delayS("down", "arming")).toBeGreaterThan(20);
  expect(bed.flight).toMatchObject({ completed: true, collisions: [] });
  expect(bed.flight.shots).toHaveLength(bed.mission.summary.photos);
});
