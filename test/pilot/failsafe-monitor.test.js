// Each failsafe on either side of its threshold, with no flight.
import { expect, test } from "vitest";
import { restingAt } from "../../core/protocol/bus/target.ts";
import { FailsafeMonitor } from "../../pilot/failsafe-monitor.ts";
import { bareWall, scenarioOf } from "../missions.js";
import { stateAt } from "./states.js";

const scenario = scenarioOf({ positioning: { kind: "rtk" }, vehicle: { enduranceMin: 10, reservePct: 20 } });
const target = restingAt({ positionM: [0, 0, 2], yawDeg: 0, gimbalPitchDeg: 0 }, 0);

/** `at` gives the alarms for a state, as text. */
function monitored(context, flown = scenario) {
  const monitor = new FailsafeMonitor(flown, bareWall());
  const at = (timeS, changes) =>
    monitor
      .alarms(stateAt(timeS, changes), { target, cruising: true, aborted: false, missedInRow: new Map(), ...context })
      .map(({ response, cause }) => `${response} (${cause})`)
      .join();
  return { monitor, at };
}

const unsteered = { target: undefined };
const timeLeft = (leftS, wayHomeS) => ({ timeLeft: { leftS, wayHomeS: () => wayHomeS } });

test.each([
  ["a healthy hover", {}, 30, ""],
  ["a fix 0.3 s old", { fixAgeS: 0.3 }, 0, ""],
  ["a fix 0.4 s old", { fixAgeS: 0.4 }, 0, "hold (position)"],
  ["a fix 2 s old", { fixAgeS: 2 }, 0, "retreat (position)"],
  ["a fix 6 s old", { fixAgeS: 6 }, 0, "land (position)"],
  ["0.25 m off the path", { positionM: [0.25, 0, 2] }, 1, ""],
  ["0.35 m off the path", { positionM: [0, 0, 2.35] }, 0, "hold (tracking)"],
  ["10 s off the path", { positionM: [0.35, 0, 2] }, 10, "return (tracking)"],
  ["20 s off the path", { positionM: [0.35, 0, 2] }, 20, "land (tracking)"],
  ["0.9 m off the climb", { positionM: [0.9, 0, 2] }, 0, "", { cruising: false }],
  ["1.1 m off the climb", { positionM: [1.1, 0, 2] }, 0, "hold (tracking)", { cruising: false }],
  ["1.1 m beyond the fence", { positionM: [31.1, 0, 2] }, 0, "", unsteered],
  ["1.3 m beyond the fence", { positionM: [0, 0, 31.3] }, 0, "land (fence)", unsteered],
  ["21 m beyond the fence", { positionM: [-51, 0, 2] }, 0, "abandon (fence)", unsteered],
  ["motors at 92 %", { motorsPct: [92, 92, 92, 92] }, 2, ""],
  ["a motor at 93 %", { motorsPct: [90, 90, 90, 93] }, 0, "land (motor)"],
  ["motors that turn the aircraft", { motorsPct: [60, 40, 60, 40] }, 2, ""],
  ["a weak first motor", { motorsPct: [56, 50, 44, 50] }, 1, "return (motor)"],
  ["a weak fourth motor", { motorsPct: [50, 44, 50, 56] }, 1, "return (motor)"],
  ["a gimbal 7° off", { gimbalPitchDeg: 7 }, 5, ""],
  ["a gimbal 9° low", { gimbalPitchDeg: -9 }, 0.5, "hold (gimbal)"],
  ["a gimbal 9° high for 4 s", { gimbalPitchDeg: 9 }, 4, "return (gimbal)"],
  ["two missed photos", {}, 0, "", { missedInRow: new Map([["gimbal", 2]]) }],
  ["three missed photos", {}, 0, "return (camera)", { missedInRow: new Map([["gimbal", 3]]) }],
  ["6 % of charge", { batteryPct: 6 }, 0, ""],
  ["4 % of charge", { batteryPct: 4 }, 0, "land (battery)"],
  // 10 % over the reserve is 60 s.
  ["charge for the rest of the sortie", { batteryPct: 30 }, 0, "", timeLeft(55, 50)],
  ["charge for a short way home", { batteryPct: 30 }, 0, "", timeLeft(100, 30)],
  ["charge for little but the way home", { batteryPct: 30 }, 0, "recharge (battery)", timeLeft(100, 45)],
  ["two faults", { fixAgeS: 1, batteryPct: 4 }, 0, "land (battery),hold (position)"],
])("the response to %s", (_, changes, lastingS, expected, context) => {
  const { at } = monitored(context);
  for (let timeS = 0; timeS < lastingS; timeS += 0.5) at(timeS, changes);
  expect(at(lastingS, changes)).toBe(expected);
});

test("an aircraft off its path is held until it is within half the limit", () => {
  const { at } = monitored();
  const responses = [0.35, 0.2, 0.1].map((offM, timeS) => at(timeS, { positionM: [offM, 0, 2] }));
  expect(responses).toEqual(["hold (tracking)", "hold (tracking)", ""]);
});

test("a battery that drains faster than stated is judged by its real drain", () => {
  const { at } = monitored(timeLeft(100, 30));
  // At the stated drain, 20 % over the reserve would last 120 s; at 1 % a second it lasts 20 s.
  for (let timeS = 0; timeS < 20; timeS++) at(timeS, { batteryPct: 60 - timeS });
  expect(at(20, { batteryPct: 40 })).toBe("recharge (battery)");
});

test.each([
  ["the pilot's setpoints", ({ at }) => at(0.1, { setpointAgeS: 1.6 })],
  ["the vehicle's states", ({ at }) => at(1.6)],
  ["the broker", ({ monitor }) => monitor.noteReconnect()],
])("after a gap in %s the aircraft holds, and returns after 20 s", (_, lose) => {
  const { monitor, at } = monitored();
  at(0);
  lose({ monitor, at });
  const responses = Array.from({ length: 21 }, (_, second) => at(2 + second));
  expect(responses.slice(0, 19)).toEqual(Array(19).fill("hold (link)"));
  expect(responses).toContain("return (link)");
});

test("after a lost link the operator may resume", () => {
  const { monitor, at } = monitored();
  at(0);
  monitor.noteReconnect();
  monitor.hear({ id: "resume", timeS: 1, action: "resume" });
  expect([at(0.5), at(1)]).toEqual(["hold (link)", ""]);
});

test("a LiDAR is waited for on the ground, and not in the air", () => {
  const { at } = monitored({}, scenarioOf({ positioning: { kind: "lidar" } }));
  expect([at(0, { mode: "grounded", fixAgeS: 60 }), at(0.1, { fixAgeS: 6 })]).toEqual([
    "hold (position)",
    "land (position)",
  ]);
});

test("the operator's command acts from its time on, once, and not if it comes late", () => {
  const { monitor, at } = monitored();
  at(10);
  monitor.hear({ id: "late", timeS: 7, action: "land" });
  monitor.hear({ id: "pause", timeS: 11, action: "pause" });
  expect([at(10.5), at(11)]).toEqual(["", "hold (operator)"]);
  monitor.hear({ id: "resume", timeS: 11, action: "resume" });
  monitor.hear({ id: "pause", timeS: 11, action: "pause" });
  expect(at(11.5)).toBe("");
});

test.each([
  [false, "return (link)"],
  [true, "land (link)"],
])("three halts that bring it no further end the course, when aborted is %s", (aborted, expected) => {
  const { monitor, at } = monitored({ aborted });
  const responses = [50, 50, 50, 50].map((leftS, timeS) => {
    monitor.noteResumption(leftS, false);
    return at(timeS);
  });
  expect(responses).toEqual(["", "", "", expected]);
});

test("a poor fix is flown on where there is room for its error, and backed out of where there is none", () => {
  // The wall is at x = 8, and the aircraft's radius is 0.3 m.
  const float = (x, sigmaM) => ({ positionM: [x, 0, 3], positioning: { state: "float", sigmaM } });
  const once = (changes) => monitored(unsteered).at(0, changes);
  expect(once(float(6.6, [0.5, 0.5]))).toBe("");
  expect(once(float(6.8, [0.5, 0.5]))).toBe("retreat (accuracy)");
  expect(once(float(6.8, [0.1, 0.9]))).toBe("");
  const { at } = monitored(unsteered);
  const alarms = Array.from({ length: 47 }, (_, timeS) => at(timeS, float(7, [0.5, 0.5])));
  expect([alarms[44], alarms[46]]).toEqual(["retreat (accuracy)", "return (accuracy)"]);
  expect(at(47, float(7, [0.1, 0.1]))).toBe("");
});

test("a resume that is dated ahead does not cancel a later pause", () => {
  const { monitor, at } = monitored();
  monitor.hear({ id: "early", timeS: 1.2, action: "resume" });
  monitor.hear({ id: "later", timeS: 0.5, action: "pause" });
  expect([at(0.5), at(1.5)]).toEqual(["hold (operator)", "hold (operator)"]);
});

test.each([
  [0.2, ""],
  [0.5, "hold (position)"],
])("after a loss, a position that comes back %d m away gives %j", (offM, alarm) => {
  const { monitor, at } = monitored(unsteered);
  const back = { positionM: [offM, 0, 2] };
  at(0, { fixAgeS: 4 });
  expect([at(0.1, back), at(1, back)]).toEqual([alarm, alarm]);
  monitor.hear({ id: "checked", timeS: 1.1, action: "resume" });
  expect(at(1.1, back)).toBe("");
});

test("an aircraft that has strayed into a keep-out returns, and does not land in it", () => {
  const { at } = monitored(unsteered, { ...scenario, keepOut: [{ min: [1, -9, 0], max: [20, 9, 9] }] });
  expect([at(0, { positionM: [1.1, 0, 2] }), at(0.1, { positionM: [4, 0, 2] })]).toEqual(["", "return (fence)"]);
});
