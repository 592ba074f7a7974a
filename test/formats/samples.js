// Small files of every format, made by hand, and geodesy that owes nothing to the product's.
import { encodeFrame } from "../../core/protocol/mavlink/codec.ts";
import { scenarioOf } from "../missions.js";

export const ORIGIN = { latDeg: 47.4, lonDeg: 8.5, altitudeAmslM: 400 };
export const GIMBAL = { name: "gimbal", fovDeg: [60, 60], pitchDeg: [-90, 30] };
export const siteOf = (settings = {}, assumptions = {}) => ({
  scenario: scenarioOf({ origin: ORIGIN, cameras: [GIMBAL], ...settings }),
  ...assumptions,
});

const radians = (degrees) => (degrees * Math.PI) / 180;

/** By the ellipsoid's two radii of curvature, which is exact to a millimetre over a hundred metres. */
function metresPerDegree({ latDeg, altitudeAmslM }) {
  const [radiusM, eccentricity2] = [6_378_137, 0.00669437999014];
  const flattened = 1 - eccentricity2 * Math.sin(radians(latDeg)) ** 2;
  return {
    north: radians((radiusM * (1 - eccentricity2)) / flattened ** 1.5 + altitudeAmslM),
    east: radians((radiusM / Math.sqrt(flattened) + altitudeAmslM) * Math.cos(radians(latDeg))),
  };
}

export function latLonOf(eastM, northM, origin = ORIGIN) {
  const { north, east } = metresPerDegree(origin);
  return [origin.latDeg + northM / north, origin.lonDeg + eastM / east];
}

export function eastNorthOf(latDeg, lonDeg, origin = ORIGIN) {
  const { north, east } = metresPerDegree(origin);
  const turnDeg = ((lonDeg - origin.lonDeg + 540) % 360) - 180;
  return [turnDeg * east, (latDeg - origin.latDeg) * north];
}

export const waypointItem = (eastM, northM, heightM, headingDeg = null) => [
  16,
  3,
  [0, 0, 0, headingDeg, ...latLonOf(eastM, northM), heightM],
];
export const commandItem = (command, ...params) => [command, 2, [...params, 0, 0, 0, 0, 0, 0, 0].slice(0, 7)];

export function planOf(items, { firmwareType = 12, home = [...latLonOf(0, 0), 400] } = {}) {
  const simple = ([command, frame, params], index) => ({
    type: "SimpleItem",
    command,
    frame,
    params,
    doJumpId: index + 1,
  });
  const mission = { firmwareType, hoverSpeed: 2, plannedHomePosition: home, items: items.map(simple) };
  return Buffer.from(JSON.stringify({ fileType: "Plan", mission }));
}

/** Climbs to 5 m and flies east at 1 m/s, facing east and leaning 10° forward. The photo is taken at 3.25 s. */
const flightAt = (timeS) => ({ eastM: Math.max(0, timeS - 1), heightM: Math.min(5, 5 * timeS) });
const TICKS = Array.from({ length: 51 }, (_, tick) => tick / 10);
const quaternion = (pitchDeg) => [Math.cos(radians(pitchDeg / 2)), 0, Math.sin(radians(pitchDeg / 2)), 0];

export function tlogOf({ type = 2, global = true, reportsPhoto = true, silent = () => false } = {}) {
  const records = [];
  const add = (timeS, name, fields, address = { system: 1, component: 1 }) => {
    const stamp = Buffer.alloc(8);
    stamp.writeBigUInt64BE(BigInt(Math.round(1e6 * (1.7e9 + timeS))));
    records.push(stamp, encodeFrame(name, fields, address, records.length % 256));
  };
  add(0, "HEARTBEAT", { type: 30, autopilot: 8, base_mode: 128 }, { system: 1, component: 100 });
  add(0, "GLOBAL_POSITION_INT", {});
  for (const timeS of TICKS) {
    const { eastM, heightM } = flightAt(timeS);
    const [lat, lon] = latLonOf(eastM, 0).map((degrees) => 1e7 * degrees);
    add(timeS, "HEARTBEAT", { type, autopilot: 12, base_mode: 128 });
    add(timeS, "ATTITUDE", { yaw: radians(90), pitch: radians(-10) });
    add(timeS, "SYS_STATUS", { battery_remaining: 90 - 2 * timeS });
    add(timeS, "GIMBAL_DEVICE_ATTITUDE_STATUS", { q: quaternion(-40), flags: 32 });
    if (silent(timeS)) continue;
    add(timeS, "LOCAL_POSITION_NED", { x: 7, y: eastM, z: -heightM });
    // The absolute altitude is 3 m off, as plain GNSS has it.
    if (global)
      add(timeS, "GLOBAL_POSITION_INT", { lat, lon, alt: 1000 * (403 + heightM), relative_alt: 1000 * heightM });
    if (timeS !== 3.2) continue;
    add(3.21, "COMMAND_LONG", { command: 203, param5: 1 }, { system: 255, component: 190 });
    add(3.22, "COMMAND_LONG", { command: 203, param5: 1 });
    if (!reportsPhoto) continue;
    add(3.25, "CAMERA_TRIGGER", { seq: 0 });
    for (const sentS of [3.25, 3.28])
      add(sentS, "CAMERA_IMAGE_CAPTURED", { image_index: 0, camera_id: 1, capture_result: 1 });
  }
  return Buffer.concat(records);
}

export function ulogMessage(type, ...parts) {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
  return Buffer.concat([Buffer.from([body.length & 255, body.length >> 8]), Buffer.from(type), body]);
}

export const ULOG_HEADER = Buffer.from("ULog\x01\x12\x35\x01\0\0\0\0\0\0\0\0", "latin1");

/** The same flight as the .tlog's. */
export function ulogOf({ logsGimbal = true } = {}) {
  const topics = {
    vehicle_local_position:
      "pair[2] other;double ref_lat;double ref_lon;float x;float y;float z;float ref_alt;bool xy_global;",
    vehicle_attitude: "float[4] q;",
    vehicle_status: "uint8_t arming_state;uint8_t[7] _padding0;",
    gimbal_device_attitude_status: "float[4] q;",
    camera_trigger: "",
    camera_capture: "float[4] q;",
  };
  const names = Object.keys(topics);
  const floats = (...values) => Float32Array.from(values).buffer;
  const sample = (name, timeS, ...parts) =>
    ulogMessage(
      "D",
      [names.indexOf(name), 0],
      BigUint64Array.of(BigInt(Math.round(1e6 * (10 + timeS)))).buffer,
      ...parts,
    );
  const facingEast = (pitchDeg) => {
    const [w, , y] = quaternion(pitchDeg).map((value) => value * Math.SQRT1_2);
    return floats(w, -y, y, w);
  };
  const samples = TICKS.flatMap((timeS) => {
    const { eastM, heightM } = flightAt(timeS);
    // PX4's sphere is 0.3 % smaller than the ellipsoid is wide here.
    const local = floats(0, eastM * 0.997, 2 - heightM, 402);
    return [
      sample("vehicle_status", timeS, [2]),
      sample("vehicle_local_position", timeS, Buffer.alloc(6), Float64Array.of(47.4, 8.5).buffer, local, [1]),
      sample("vehicle_attitude", timeS, facingEast(-10)),
      ...(logsGimbal ? [sample("gimbal_device_attitude_status", timeS, floats(...quaternion(-40)))] : []),
      ...(timeS === 3.2 && !logsGimbal ? [sample("camera_capture", 3.25, facingEast(-40))] : []),
      ...(timeS === 3.2 ? [sample("camera_trigger", 3.25)] : []),
    ];
  });
  return Buffer.concat([
    ULOG_HEADER,
    ulogMessage("F", "pair:uint8_t first;int16_t second;"),
    ...names.map((name) => ulogMessage("F", `${name}:uint64_t timestamp;${topics[name]}`)),
    ...names.map((name, id) => ulogMessage("A", [0, id, 0], name)),
    ...samples,
  ]);
}
