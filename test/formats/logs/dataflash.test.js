import { expect, test } from "vitest";
import { shotsOf } from "../../../core/schema/tour.ts";
import { readTour } from "../../../formats/tours/read-tour.ts";
import { scenarioOf } from "../../missions.js";
import { latLonOf, ORIGIN } from "../../photos.js";

/** Some columns of ArduCopter 4.5's messages, in their order. */
const FORMATS = {
  MSG: ["QZ", "TimeUS,Message"],
  POS: ["QLLff", "TimeUS,Lat,Lng,Alt,RelHomeAlt"],
  ATT: ["QccC", "TimeUS,Roll,Pitch,Yaw"],
  MNT: ["QBffff", "TimeUS,I,Roll,Pitch,YawB,YawE"],
  CAM: ["QBH", "TimeUS,I,Img"],
  ARM: ["QB", "TimeUS,ArmState"],
};
const padded = (text, length) => Buffer.from(text.padEnd(length, "\0"));
const bytesOf = (Type, value) => Buffer.from(Type.of(value).buffer);
const WRITERS = {
  Q: (seconds) => bytesOf(BigUint64Array, BigInt(Math.round(1e6 * seconds))),
  L: (degrees) => bytesOf(Int32Array, Math.round(1e7 * degrees)),
  c: (value) => bytesOf(Int16Array, 100 * value),
  C: (value) => bytesOf(Uint16Array, 100 * value),
  f: (value) => bytesOf(Float32Array, value),
  B: (value) => bytesOf(Uint8Array, value),
  H: (value) => bytesOf(Uint16Array, value),
  Z: (text) => padded(text || "", 64),
};
const typeOf = (name) => Object.keys(FORMATS).indexOf(name);
const record = (name, ...values) =>
  Buffer.concat([
    Buffer.from([0xa3, 0x95, typeOf(name)]),
    ...[...FORMATS[name][0]].map((letter, at) => WRITERS[letter](values[at] ?? 0)),
  ]);

function logOf(firmware) {
  const formats = Object.entries(FORMATS).flatMap(([name, [letters, columns]]) => [
    Buffer.from([0xa3, 0x95, 0x80, typeOf(name), record(name).length]),
    ...[padded(name, 4), padded(letters, 16), padded(columns, 64)],
  ]);
  const flight = Array.from({ length: 11 }, (_, timeS) => [
    record("POS", timeS + 1, ...latLonOf([timeS, 0]), 400 + timeS / 2, timeS / 2),
    record("ATT", timeS + 1, 0, -5, 80),
    record("MNT", timeS + 1, 0, Number.NaN, -30, 10, Number.NaN),
    ...(timeS === 6 ? [record("CAM", 7.5, 0, 1), Buffer.from("noise")] : []),
  ]);
  return Buffer.concat([...formats, record("MSG", 0, firmware), record("ARM", 0.5, 1), ...flight.flat()]);
}

const read = (bytes) => readTour(bytes, { scenario: scenarioOf({ origin: ORIGIN }) });

test("a photo has the position of its moment and the gimbal's aim, and damage is told", () => {
  const tour = read(logOf("ArduCopter V4.5.7"));
  const [{ positionM, yawDeg, pitchDeg }, ...others] = shotsOf(tour);
  expect([...positionM, yawDeg, pitchDeg].map((value) => Math.round(20 * value) / 20 + 0)).toEqual([
    6.5, 0, 3.25, 0, -30,
  ]);
  expect([others, tour.nature]).toEqual([[], "log"]);
  expect(tour.notes.join()).toMatch(/5 of its bytes/);
});

test("a plane's log is refused", () => {
  expect(() => read(logOf("ArduPlane V4.5.7"))).toThrow(/Only the flight of a rotorcraft/);
});
