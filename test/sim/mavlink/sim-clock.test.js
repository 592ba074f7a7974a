import { setTimeout as sleep } from "node:timers/promises";
import { Subject } from "rxjs";
import { expect, test } from "vitest";
import { SimClock } from "../../../sim/mavlink/sim-clock.ts";

test.each([
  ["waits for a late pilot if the bridge keeps the aircraft's time", true],
  ["waits for nobody if the bridge keeps the wall's", false],
])("in real time the aircraft %s", async (_, lockstep) => {
  const deliveries = new Subject();
  const say = (topic, message) => deliveries.next({ topic, message });
  const clock = new SimClock({ deliveries }, 1);
  say("vehicle/info", { bootS: 0, lockstep });
  say("vehicle/state", { sequence: 10, timeS: 1 });
  say("pilot/setpoint", { sequence: 5, timeS: 0.5 });
  const step = clock.wait(1, 0.001).then(() => "stepped");
  expect(await Promise.race([step, sleep(30, "waiting")])).toBe(lockstep ? "waiting" : "stepped");
  say("pilot/setpoint", { sequence: 10, timeS: 1 });
  expect(await step).toBe("stepped");
});
