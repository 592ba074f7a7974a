import { expect, onTestFinished, test } from "vitest";
import { localNetwork } from "../../core/protocol/bus/bus.ts";
import { Pilot } from "../../pilot/pilot.ts";
import { PILOT_LISTENS_TO, runPilot } from "../../pilot/run-pilot.ts";
import { missionOf, porch, porchSortie, scenarioOf } from "../missions.js";
import { stateAt } from "./states.js";

test("a pilot whose answers are never heard, as a watch user's are not, gives up and says why", async () => {
  const network = localNetwork();
  const [vehicle, bus] = [await network([]), await network(PILOT_LISTENS_TO)];
  const pilot = new Pilot("guest", missionOf(scenarioOf(), [porchSortie()]), porch());
  const repeating = setInterval(
    () => vehicle.publish("vehicle/state", stateAt(0, { mode: "grounded", positionM: [0, 0, 0] })),
    10,
  );
  onTestFinished(() => clearInterval(repeating));
  const { reason } = await runPilot(pilot, bus, { patienceS: 1 });
  expect(reason).toMatch(/has not heard the pilot.*"command"/);
});
