import { expect, test } from "vitest";
import { isSimulated } from "../../../core/schema/flight.ts";
import { countedLogs } from "../../../report/recorder/counted-logs.ts";
import { FlightBuilder } from "../../../report/recorder/flight-builder.ts";

const zero = [0, 0, 0];
const pose = { timeS: 1, positionM: [0, 0, 2], yawDeg: 0 };
const target = {
  ...pose,
  velocityMps: zero,
  accelMps2: zero,
  yawRateDegPerS: 0,
  gimbalPitchDeg: 0,
  gimbalRateDegPerS: 0,
};

function flightOf(messages) {
  const builder = new FlightBuilder();
  const all = {
    "vehicle/info": { kind: "px4" },
    "pilot/setpoint": { timeS: 1, sortie: 0, phase: "cruise", target },
    ...messages,
  };
  for (const [topic, message] of Object.entries(all)) builder.add({ topic, message });
  return builder.flight(1);
}

test("an autopilot's flight is simulated where the twin's truth is on the bus", () => {
  expect(isSimulated(flightOf({ "vehicle/state": pose }))).toBe(false);
  expect(isSimulated(flightOf({ "twin/truth": pose }))).toBe(true);
});

test("a battery that reports nothing is not taken for a full one", () => {
  expect(flightOf({ "vehicle/state": { ...pose, batteryPct: null } }).track[0].batteryPct).toBeNaN();
});

test("simulated flights count only where there is no real one", () => {
  const counted = (...vehicles) =>
    countedLogs(vehicles.map((vehicle) => ({ flight: { vehicle } }))).map(({ flight }) => flight.vehicle);
  expect(counted("sim", "simulated px4", "px4")).toEqual(["px4"]);
  expect(counted("sim", "simulated px4")).toEqual(["sim", "simulated px4"]);
});
