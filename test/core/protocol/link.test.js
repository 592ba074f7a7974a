import { firstValueFrom } from "rxjs";
import { expect, onTestFinished, test } from "vitest";
import { RAD_PER_DEG } from "../../../core/math/frames.ts";
import { encodeFrame } from "../../../core/protocol/mavlink/codec.ts";
import { openLink } from "../../../core/protocol/mavlink/link.ts";
import { parseLinkAddress } from "../../../core/protocol/mavlink/link-address.ts";
import { NedFrame, pitchOfQuaternion, quaternionOfPitch } from "../../../core/protocol/mavlink/ned.ts";

const beat = (system) => encodeFrame("HEARTBEAT", {}, { system, component: 1 });
const near = (values) => values.map((value) => expect.closeTo(value, 9));

async function open(text) {
  const link = await openLink(parseLinkAddress(text));
  onTestFinished(() => link.close());
  return link;
}

/** Writes until the other end hears, and gives the system that it heard. */
async function reach(from, to, system) {
  const timer = setInterval(() => from.write(beat(system)), 10);
  const [frame] = await firstValueFrom(to.batches).finally(() => clearInterval(timer));
  return frame.system;
}

test.each([
  ["udp://:14540", { kind: "udp", host: "127.0.0.1", port: 14540, listens: true }],
  [" UDPIN:0.0.0.0:14550 ", { kind: "udp", host: "0.0.0.0", listens: true }],
  ["udpout://192.168.4.1:14555/", { host: "192.168.4.1", port: 14555, listens: false }],
  ["tcp:localhost:5760", { kind: "tcp", host: "localhost", listens: false }],
  ["udp://[::1]:14540", { host: "::1" }],
  ["serial:///dev/ttyUSB0:921600", { kind: "serial", path: "/dev/ttyUSB0", baudRate: 921_600 }],
  [
    "/dev/serial/by-id/usb-FTDI_FT231X-if00-port0",
    { path: "/dev/serial/by-id/usb-FTDI_FT231X-if00-port0", baudRate: 57_600 },
  ],
  ["COM3,115200", { path: "COM3", baudRate: 115_200 }],
])("the link %j is read", (text, address) => {
  expect(parseLinkAddress(text)).toMatchObject(address);
});

test.each([
  "",
  "14540",
  "udp://",
  "udp://host",
  "udp://:70000",
  "http://host:80",
  "serial://",
  "serial://COM3?baud=fast",
])("the link %j is refused", (text) => expect(() => parseLinkAddress(text)).toThrow(/The link is not valid/));

test("a UDP listener keeps to its peer, and a second one on its port is told why it cannot", async () => {
  const listener = await open("udp://:0");
  const [aircraft, other] = [await open(`udpout://:${listener.port}`), await open(`udpout://:${listener.port}`)];
  expect(await reach(aircraft, listener, 1)).toBe(1);
  const next = firstValueFrom(listener.batches);
  other.write(beat(2));
  aircraft.write(beat(1));
  expect((await next)[0].system).toBe(1);
  expect(await reach(listener, aircraft, 255)).toBe(255);
  await expect(open(`udp://:${listener.port}`)).rejects.toThrow(/another program, such as a ground station/);
});

test("a TCP link calls again after a break, and sends nothing that was written meanwhile", async () => {
  const first = await open("tcpin://:0");
  const caller = await open(`tcp://:${first.port}`);
  await reach(caller, first, 1);
  first.close();
  caller.write(beat(2));
  expect(await reach(caller, await open(`tcpin://:${first.port}`), 3)).toBe(3);
});

test("east, north and up become north, east and down", () => {
  const frame = new NedFrame([10, 20, 30], 0);
  expect(frame.nedOfPoint([11, 22, 33])).toEqual(near([2, 1, -3]));
  expect([0, 90, -90, 135].map((yawDeg) => frame.headingRadOf(yawDeg) / RAD_PER_DEG)).toEqual(near([90, 0, -180, -45]));
});

test("where the scene's +y points east, its +x points south", () => {
  const frame = new NedFrame([0, 0, 0], 90);
  expect(frame.nedOfVector([1, 2, 3])).toEqual(near([-1, 2, -3]));
  expect(frame.pointOfNed([-1, 2, -3])).toEqual(near([1, 2, 3]));
  expect(frame.yawDegOf(0)).toBeCloseTo(-180);
  expect(frame.yawDegOf(Math.PI / 2)).toBeCloseTo(90);
});

test("nose up is a positive pitch to an autopilot too, and a gimbal that looks down has a negative one", () => {
  const frame = new NedFrame([0, 0, 0], 0);
  const { roll, pitch, yaw } = frame.nedOfAttitude({ yawDeg: 90, pitchDeg: 30, rollDeg: -45 });
  expect([roll, pitch, yaw]).toEqual(near([-Math.PI / 4, Math.PI / 6, 0]));
  expect(frame.attitudeOfNed({ roll: 0, pitch: 0.5236, yaw: 0 }).pitchDeg).toBeCloseTo(30);
  expect(quaternionOfPitch(-90)).toEqual(near([Math.SQRT1_2, 0, -Math.SQRT1_2, 0]));
  expect(pitchOfQuaternion([0.96593, 0, -0.25882, 0])).toBeCloseTo(-30);
});

test("a gimbal's pitch runs on past straight down, at any yaw", () => {
  for (const pitchDeg of [20, -45, -89.9, -90, -92]) {
    const [w, , y] = quaternionOfPitch(pitchDeg);
    const [cos, sin] = [Math.cos(1), Math.sin(1)];
    expect(pitchOfQuaternion([cos * w, -sin * y, cos * y, sin * w])).toBeCloseTo(pitchDeg);
  }
});
