// The same flight through Debian's Mosquitto, which the test starts on loopback.

import { once } from "node:events";
import { expect, test } from "vitest";
import { flyInTwin } from "../../app/fly.ts";
import { missionOf, porch, porchSortie, scenarioOf, underPorch } from "../missions.js";
import { freeUrl, startMosquitto } from "./mosquitto.js";
import { RACES_SOCKETS } from "./retry.js";

const scenario = scenarioOf({
  inspection: { capture: "moving" },
  wind: { speedMps: 3 },
  positioning: underPorch("rtk"),
});
const fly = (options) => flyInTwin(missionOf(scenario, [porchSortie()]), porch(), { seed: 1, ...options });

test("Mosquitto gives the flight that no broker gives", async () => {
  const brokerUrl = await freeUrl();
  await startMosquitto(brokerUrl);
  const { track, shots, events } = await fly({ brokerUrl: "none" });
  expect(await fly({ brokerUrl })).toMatchObject({ completed: true, track, shots, events });
});

test("when Mosquitto is killed and started again, the pilot holds and then returns", RACES_SOCKETS, async () => {
  const brokerUrl = await freeUrl();
  const first = await startMosquitto(brokerUrl);
  const beforeState = async ({ timeS }) => {
    if (timeS !== 15) return;
    first.kill("SIGKILL");
    await once(first, "close");
    await startMosquitto(brokerUrl);
  };
  const flight = await fly({ brokerUrl, beforeState });
  expect(flight).toMatchObject({ completed: false, collisions: [] });
  expect(flight.endReason).toMatch(/the link was lost/);
  expect(Math.hypot(...flight.track.at(-1).positionM)).toBeLessThan(0.3);
});

test("when Mosquitto stays down, the flight ends with a message", async () => {
  const brokerUrl = await freeUrl();
  const mosquitto = await startMosquitto(brokerUrl);
  const beforeState = ({ timeS }) => timeS === 15 && mosquitto.kill("SIGKILL");
  await expect(fly({ brokerUrl, beforeState })).rejects.toThrow(/heard nothing from the pilot/);
});
