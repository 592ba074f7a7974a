// The packets are laid out as in ArduPilot's SIM_JSON.h.
import { EventEmitter } from "node:events";
import { expect, test } from "vitest";
import { axesOf } from "../../../core/math/frames.ts";
import { NedFrame } from "../../../core/protocol/mavlink/ned.ts";
import { ArduCopterFirmware } from "../../../sim/mavlink/arducopter-firmware.ts";

function rigged() {
  const seen = { states: [], photos: 0 };
  const socket = Object.assign(new EventEmitter(), { send: (text) => seen.states.push(JSON.parse(text)) });
  const sensors = { inertial: () => ({}) };
  const frame = new NedFrame([0, 0, 1], 0);
  const firmware = new ArduCopterFirmware({ socket, frame, sensors, onTrigger: () => seen.photos++ });
  const pulse = (number, ...pulsesUs) => {
    const packet = Uint16Array.from([18_458, 500, number, 0, ...pulsesUs, ...Array(16 - pulsesUs.length).fill(0)]);
    socket.emit("message", Buffer.from(packet.buffer), {});
  };
  return { firmware, seen, socket, pulse };
}

test("pulses become thrust, the gimbal's pitch, and one photo for each rise of the trigger", () => {
  const { firmware, seen, socket, pulse } = rigged();
  socket.emit("message", Buffer.from("noise"), {});
  pulse(0, 1000, 1000, 1000, 1000);
  expect(firmware).toMatchObject({ armed: false, outputs: [0, 0, 0, 0, 0] });
  for (const [number, triggerUs] of [1100, 1300, 1300, 1100, 1300].entries())
    pulse(number + 1, 1250, 1500, 1750, 2100, 1250, triggerUs);
  expect(firmware).toMatchObject({ armed: true, outputs: [0.25, 0.5, 0.75, 1, -0.5] });
  expect(seen.photos).toBe(2);
});

test("each packet is answered once, in north, east and down, and no step rounds down", async () => {
  const { firmware, seen, pulse } = rigged();
  const axes = axesOf({ yawDeg: 0, pitchDeg: 0, rollDeg: 0 });
  pulse(0);
  for (let step = 1; step <= 50; step++) {
    const sensing = firmware.sense(100 + step * firmware.stepS, { positionM: [1, 2, 4], velocityMps: [0, 1, 1], axes });
    pulse(step - 1);
    expect(await Promise.race([sensing, "waiting"])).toBe("waiting");
    pulse(step);
    await sensing;
  }
  const { states } = seen;
  expect(states[0]).toMatchObject({ position: [2, 1, -3], velocity: [1, 0, -1], attitude: [0, 0, Math.PI / 2] });
  const stepsUs = states.slice(1).map(({ timestamp }, at) => Math.floor(1e6 * (timestamp - states[at].timestamp)));
  expect(stepsUs).toEqual(Array(49).fill(2000));
});
