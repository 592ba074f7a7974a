import { expect, test } from "vitest";
import { Clock } from "../../../bridge/aircraft/clock.ts";
import { Commands } from "../../../bridge/aircraft/commands.ts";
import { Connection } from "../../../bridge/aircraft/connection.ts";
import { BatteryGauge } from "../../../bridge/aircraft/gauge.ts";
import { PROFILES } from "../../../bridge/aircraft/profiles.ts";
import { shuttersOf } from "../../../bridge/aircraft/shutters.ts";
import { decodeFrame, encodeFrame } from "../../../core/protocol/mavlink/codec.ts";
import { RESULT } from "../../../core/protocol/mavlink/constants.ts";

function commandsUnderTest() {
  const [sent, results] = [[], []];
  const commands = new Commands(({ parameters }, confirmation) => sent.push([parameters[0], confirmation]));
  const send = (parameter, nowS) =>
    commands.send({ id: 511, component: 1, parameters: [parameter], done: (result) => results.push(result) }, nowS);
  const runTo = (fromS, toS) => {
    for (let nowS = fromS; nowS <= toS; nowS += 0.05) commands.tick(nowS);
  };
  return { commands, sent, results, send, runTo };
}

test("an unanswered command is sent five times with a rising confirmation, and the next of its id waits its turn", () => {
  const { sent, results, send, runTo } = commandsUnderTest();
  send("first", 0);
  send("second", 0);
  runTo(0, 2.1);
  expect(sent).toEqual([...[0, 1, 2, 3, 4].map((count) => ["first", count]), ["second", 0]]);
  expect(results).toEqual([undefined]);
});

test("a command in progress is not sent again, and another component's answer does not count", () => {
  const { commands, sent, results, send, runTo } = commandsUnderTest();
  send("slow", 0);
  commands.acknowledge(511, 100, RESULT.denied, 0);
  commands.acknowledge(511, 1, RESULT.inProgress, 0.1);
  runTo(0.1, 5);
  commands.acknowledge(511, 1, RESULT.accepted, 5);
  expect([sent, results]).toEqual([[["slow", 0]], [RESULT.accepted]]);
});

test("the clock dates a late message by its stamp, and starts anew after a reboot", () => {
  const clock = new Clock(false);
  const timeOf = (wallS, stampS) => {
    clock.readWall(wallS);
    return clock.timeOf(1000 * stampS);
  };
  timeOf(5.04, 1000);
  expect(timeOf(5.11, 1000.1)).toBeCloseTo(5.11);
  expect(timeOf(6, 1000.2)).toBeCloseTo(5.21);
  expect(timeOf(40, 3)).toBeCloseTo(40);
});

test("the autopilot is picked among a camera, a ground station and a second aircraft, and its odd values are read", () => {
  const connection = new Connection(PROFILES.px4, new Clock(false), [], () => {});
  const hear = (system, component, name, fields) =>
    connection.receive(decodeFrame(encodeFrame(name, fields, { system, component })));
  hear(1, 100, "HEARTBEAT", { type: 30, autopilot: 8, base_mode: 128 });
  hear(255, 190, "HEARTBEAT", { type: 6, autopilot: 0 });
  hear(1, 1, "HEARTBEAT", { type: 2, autopilot: 12 });
  hear(1, 100, "HEARTBEAT", { type: 30, autopilot: 8, base_mode: 128 });
  hear(2, 1, "HEARTBEAT", { type: 2, autopilot: 12, base_mode: 128 });
  expect([connection.autopilot, connection.armed]).toEqual([{ system: 1, component: 1 }, false]);

  hear(1, 1, "PARAM_VALUE", { param_id: "NAV_RCL_ACT", param_type: 6, param_value: 1.4e-45 });
  hear(1, 1, "SYS_STATUS", { battery_remaining: -1 });
  hear(1, 1, "LOCAL_POSITION_NED", { x: Number.NaN });
  hear(1, 1, "STATUSTEXT", { severity: 2, id: 7, text: "Arming denied: Resolve system health failures firs" });
  hear(1, 1, "STATUSTEXT", { severity: 2, id: 7, chunk_seq: 1, text: "t\t" });
  const { parameters, batteryPct, local, warning } = connection.telemetry;
  expect([parameters.get("NAV_RCL_ACT"), batteryPct, local]).toEqual([1, undefined, undefined]);
  expect(warning.text).toBe("Arming denied: Resolve system health failures first");
});

test("the gauge finds the slope of a charge that is reported in whole percent", () => {
  const gauge = new BatteryGauge(20);
  const levels = Array.from({ length: 1200 }, (_, tick) => {
    gauge.update(Math.round(100 - 0.02 * tick), tick > 0, 0.1);
    return gauge.pct;
  });
  for (let tick = 600; tick < 1140; tick += 7) {
    expect(Math.abs(levels[tick] - (100 - 0.02 * tick))).toBeLessThan(0.2);
    expect((levels[tick] - levels[tick + 60]) / 6).toBeCloseTo(0.2, 1);
  }
});

test("shutters are chosen by the camera's name", () => {
  const cameras = [{ name: "main" }, { name: "up" }, { name: "a=b" }];
  expect([...shuttersOf(cameras).values()]).toEqual(["trigger", 101, 102]);
  expect([...shuttersOf(cameras, ["main=100", "a=b = trigger"]).values()]).toEqual([100, 101, "trigger"]);
  for (const bad of ["other=trigger", "up", "up=0", "up=256"])
    expect(() => shuttersOf(cameras, [bad])).toThrow(/main, up, a=b/);
});
