import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeFrame, encodeFrame, FrameSplitter } from "../../../core/protocol/mavlink/codec.ts";
import { LAYOUT_BY_NAME } from "../../../core/protocol/mavlink/layout.ts";

const VEHICLE = { system: 1, component: 1 };

// Packed by pymavlink, the reference implementation.
const PACKED = {
  parameter: "fd120000000101140000ffff0101434f4d5f4f424c5f52435f414354931f",
  zeros: "fd010000000101f5000000ac20",
  version1: "fe0a0001014d90010400000000000000283e",
  signed: "fd0301000001014d00009001043131000000000000005e06fb439598",
};

test("every definition has the digest that the reference implementation gives it", () => {
  const digests = Object.fromEntries([...LAYOUT_BY_NAME].map(([name, { crcExtra }]) => [name, crcExtra]));
  expect(digests).toEqual({
    HEARTBEAT: 50,
    SYS_STATUS: 124,
    SYSTEM_TIME: 137,
    PARAM_REQUEST_READ: 214,
    PARAM_VALUE: 220,
    GPS_RAW_INT: 24,
    ATTITUDE: 39,
    LOCAL_POSITION_NED: 185,
    GLOBAL_POSITION_INT: 104,
    MISSION_REQUEST_LIST: 132,
    MISSION_COUNT: 221,
    MISSION_ACK: 153,
    SET_GPS_GLOBAL_ORIGIN: 41,
    COMMAND_LONG: 152,
    COMMAND_ACK: 143,
    SET_POSITION_TARGET_LOCAL_NED: 143,
    HIL_ACTUATOR_CONTROLS: 47,
    VISION_POSITION_ESTIMATE: 158,
    HIL_SENSOR: 108,
    CAMERA_TRIGGER: 174,
    HIL_GPS: 124,
    BATTERY_STATUS: 154,
    AUTOPILOT_VERSION: 178,
    MOUNT_STATUS: 134,
    CAMERA_FEEDBACK: 52,
    EXTENDED_SYS_STATE: 130,
    STATUSTEXT: 83,
    CAMERA_IMAGE_CAPTURED: 133,
    MOUNT_ORIENTATION: 26,
    GIMBAL_DEVICE_ATTITUDE_STATUS: 137,
    GIMBAL_MANAGER_SET_ATTITUDE: 123,
    GIMBAL_MANAGER_SET_PITCHYAW: 1,
  });
});

test("a frame is the same, byte for byte, as the reference implementation's", () => {
  const fields = { target_system: 1, target_component: 1, param_id: "COM_OBL_RC_ACT", param_index: -1 };
  expect(encodeFrame("PARAM_REQUEST_READ", fields, VEHICLE).toString("hex")).toBe(PACKED.parameter);
  expect(encodeFrame("EXTENDED_SYS_STATE", {}, VEHICLE).toString("hex")).toBe(PACKED.zeros);
});

test("version 1 and signed frames are read", () => {
  for (const hex of [PACKED.version1, PACKED.signed]) {
    const [frame, next] = new FrameSplitter().push(Buffer.from(hex + PACKED.zeros, "hex"));
    expect(frame).toMatchObject({ name: "COMMAND_ACK", fields: { command: 400, result: 4 }, ...VEHICLE });
    expect(next.name).toBe("EXTENDED_SYS_STATE");
  }
});

test("a frame with any one bit flipped is refused", () => {
  const frame = Buffer.from(PACKED.parameter, "hex");
  for (let bit = 0; bit < 8 * frame.length; bit++) {
    const damaged = Buffer.from(frame);
    damaged[bit >> 3] ^= 1 << (bit % 8);
    expect(decodeFrame(damaged)).toBeUndefined();
  }
});

test("frames come whole out of noise, however the stream is cut", () => {
  const noise = fc.array(fc.oneof(fc.constantFrom(0xfd, 0xfe, 0), fc.nat(255)), { maxLength: 20 });
  const parts = fc.array(fc.tuple(noise, fc.integer()), { maxLength: 12 });
  const property = fc.property(parts, fc.integer({ min: 1, max: 90 }), (sent, pieceBytes) => {
    const stream = Buffer.concat(
      sent.flatMap(([junk, lat]) => [Buffer.from(junk), encodeFrame("GLOBAL_POSITION_INT", { lat }, VEHICLE)]),
    );
    const splitter = new FrameSplitter();
    const found = [];
    for (let at = 0; at < stream.length; at += pieceBytes)
      found.push(...splitter.push(stream.subarray(at, at + pieceBytes)));
    expect(found.map(({ fields }) => fields.lat)).toEqual(sent.map(([, lat]) => lat));
  });
  fc.assert(property, { seed: 1 });
});
