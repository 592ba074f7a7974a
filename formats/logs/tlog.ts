// A ground station's .tlog: each record is a time stamp and one MAVLink frame.
import { InputError } from "../../core/base/errors.ts";
import { RAD_PER_DEG } from "../../core/math/frames.ts";
import { decodeFrame, type Frame, frameLength } from "../../core/protocol/mavlink/codec.ts";
import { AUTOPILOT, BASE_MODE, COMMAND, ROTORCRAFT } from "../../core/protocol/mavlink/constants.ts";
import { FIRST_CAMERA_COMPONENT, locksYaw, yawsFromNorth } from "../missions/mavlink-items.ts";
import { checkCount } from "../tours/context.ts";
import { appendThinned, COMMANDED_GIMBAL_NOTE, emptyRecording, nedAttitudeOf, type Recording } from "./recording.ts";

const STAMP_BYTES = 8;
/** A lone stamp this far from those before it is taken for damage. */
const MAX_LEAP_S = 2;
const VEHICLE_KINDS: Record<number, string> = { 1: "an aeroplane", 10: "a rover", 11: "a boat", 12: "a submarine" };

const stampS = (bytes: Buffer, at: number): number =>
  (bytes.readUInt32BE(at) * 2 ** 32 + bytes.readUInt32BE(at + 4)) / 1e6;

/** The end of the record that starts at `at`, if a whole one does. */
function recordEnd(bytes: Buffer, at: number): number | undefined {
  const length = bytes[at] === 0 ? frameLength(bytes, at + STAMP_BYTES) : undefined;
  return length !== undefined && at + STAMP_BYTES + length <= bytes.length ? at + STAMP_BYTES + length : undefined;
}

export function isTlog(bytes: Buffer): boolean {
  const start = bytes.subarray(0, 1 << 16);
  for (let at = 0; at < start.length; at++) {
    if (recordEnd(start, at) !== undefined && decodeFrame(start, at + STAMP_BYTES)) return true;
  }
  return false;
}

/**
 * Visits each whole record; the frame is undefined where it is not of our dialect or fails its checksum. Records are
 * stepped by length, and after damage only a good checksum is trusted as a start. Returns the bytes passed over.
 */
export function forEachTlogRecord(bytes: Buffer, visit: (timeS: number, frame: Frame | undefined) => void): number {
  let [skippedBytes, inStep] = [0, true];
  for (let at = 0; at < bytes.length; ) {
    const end = recordEnd(bytes, at);
    const frame = end === undefined ? undefined : decodeFrame(bytes, at + STAMP_BYTES);
    inStep = end !== undefined && (inStep || frame !== undefined);
    if (inStep) visit(stampS(bytes, at), frame);
    else skippedBytes++;
    at = inStep ? end! : at + 1;
  }
  return skippedBytes;
}

/** Cameras, companions and the ground station send heartbeats too, but name no autopilot. */
function findVehicle(bytes: Buffer): Frame {
  let vehicle: (Frame & { name: "HEARTBEAT" }) | undefined;
  forEachTlogRecord(bytes, (_, frame) => {
    if (frame?.name !== "HEARTBEAT") return;
    if (frame.fields.autopilot === AUTOPILOT.ardupilot || frame.fields.autopilot === AUTOPILOT.px4) vehicle ??= frame;
  });
  if (!vehicle)
    throw new InputError("it holds no heartbeat of PX4 or ArduPilot. Give the log of a connected aircraft.");
  const { type } = vehicle.fields;
  if (ROTORCRAFT.includes(type)) return vehicle;
  const kind = VEHICLE_KINDS[type] ?? "another kind of vehicle";
  throw new InputError(
    `it is the log of ${kind} (MAVLink type ${type}). Only the flight of a rotorcraft can be scored.`,
  );
}

function recordState(recording: Recording, timeS: number, { name, fields }: Frame): void {
  if (name === "HEARTBEAT")
    appendThinned(recording.arming, { timeS, armed: (fields.base_mode & BASE_MODE.armed) !== 0 });
  if (name === "LOCAL_POSITION_NED") appendThinned(recording.local, { timeS, enuM: [fields.y, fields.x, -fields.z] });
  // Before the first fix, the position is 0, 0.
  if (name === "GLOBAL_POSITION_INT" && (fields.lat !== 0 || fields.lon !== 0)) {
    const place = { latDeg: fields.lat / 1e7, lonDeg: fields.lon / 1e7, altitudeAmslM: fields.alt / 1000 };
    appendThinned(recording.global, { timeS, ...place, heightM: fields.relative_alt / 1000 });
  }
  if (name === "ATTITUDE") {
    const [headingDeg, pitchDeg, rollDeg] = [fields.yaw, fields.pitch, fields.roll].map((angle) => angle / RAD_PER_DEG);
    appendThinned(recording.attitudes, { timeS, headingDeg: headingDeg!, pitchDeg: pitchDeg!, rollDeg: rollDeg! });
  }
  if ((name === "SYS_STATUS" || name === "BATTERY_STATUS") && fields.battery_remaining >= 0) {
    appendThinned(recording.battery, { timeS, leftPct: fields.battery_remaining });
  }
}

type GimbalAttitude = Omit<Recording["gimbal"][number], "timeS">;

const aimOf = (pitchDeg: number, headingDeg: number, fromNorth = false): GimbalAttitude => ({
  pitchDeg,
  headingDeg: headingDeg || 0,
  rollDeg: 0,
  fromNorth,
});

function gimbalIn({ name, fields }: Frame): GimbalAttitude | undefined {
  if (name === "GIMBAL_DEVICE_ATTITUDE_STATUS") {
    return { ...nedAttitudeOf(fields.q), fromNorth: yawsFromNorth(fields.flags) };
  }
  if (name === "MOUNT_ORIENTATION") return aimOf(fields.pitch, fields.yaw);
  if (name === "MOUNT_STATUS") return aimOf(fields.pointing_a / 100, fields.pointing_c / 100);
  if (name === "GIMBAL_MANAGER_SET_PITCHYAW") {
    return aimOf(fields.pitch / RAD_PER_DEG, fields.yaw / RAD_PER_DEG, locksYaw(fields.flags));
  }
  if (name !== "COMMAND_LONG" || fields.command !== COMMAND.gimbalPitchYaw) return undefined;
  return aimOf(fields.param1, fields.param2, locksYaw(fields.param5));
}

/** `number` tells a report that is sent again from a new photo. */
function photoIn({ name, fields, component, sequence }: Frame): { camera: number; number: number } | undefined {
  if (name === "CAMERA_FEEDBACK") return { camera: fields.cam_idx, number: fields.img_idx };
  if (name === "CAMERA_TRIGGER") return { camera: 0, number: fields.seq };
  if (name === "CAMERA_IMAGE_CAPTURED" && fields.capture_result !== 0) {
    const camera = component >= FIRST_CAMERA_COMPONENT ? component - FIRST_CAMERA_COMPONENT : fields.camera_id - 1;
    return { camera: Math.max(0, camera), number: fields.image_index };
  }
  if (name !== "COMMAND_LONG" || fields.confirmation > 0) return undefined;
  const shoots =
    fields.command === COMMAND.imageCapture || (fields.command === COMMAND.digicamControl && fields.param5 === 1);
  return shoots ? { camera: 0, number: sequence } : undefined;
}

/** Several messages may tell of the same thing. The first kind that the log holds is believed; commands come last. */
const PHOTO_SOURCES = ["CAMERA_IMAGE_CAPTURED", "CAMERA_FEEDBACK", "CAMERA_TRIGGER", "COMMAND_LONG"];
const GIMBAL_SOURCES = ["GIMBAL_DEVICE_ATTITUDE_STATUS", "MOUNT_ORIENTATION", "MOUNT_STATUS", "COMMAND_LONG"];

export function recordingOfTlog(bytes: Buffer): Recording {
  const vehicle = findVehicle(bytes);
  const recording = emptyRecording("telemetry log");
  const photos = PHOTO_SOURCES.map((): Recording["photos"] => []);
  const aims = GIMBAL_SOURCES.map((): Recording["gimbal"] => []);
  const lastNumbers = new Map<string, number>();
  let stamps: number[] = [];
  const skippedBytes = forEachTlogRecord(bytes, (stampS, frame) => {
    // No checksum covers the stamp, so the middle one of the last three stands for it where it leaps.
    stamps = [...stamps.slice(-2), stampS];
    const middleS = stamps.toSorted((first, second) => first - second)[(stamps.length - 1) >> 1]!;
    const timeS = Math.abs(stampS - middleS) > MAX_LEAP_S ? middleS : stampS;
    if (!frame) return;
    const isCommand = frame.name === "COMMAND_LONG" || frame.name === "GIMBAL_MANAGER_SET_PITCHYAW";
    // The autopilot passes each command on to its cameras, which must not count again.
    if (isCommand === (frame.system === vehicle.system)) return;
    if (frame.component === vehicle.component) recordState(recording, timeS, frame);
    const source = isCommand ? "COMMAND_LONG" : frame.name;
    const [aim, photo] = [gimbalIn(frame), photoIn(frame)];
    if (aim) appendThinned(aims[GIMBAL_SOURCES.indexOf(source)]!, { timeS, ...aim });
    if (!photo || lastNumbers.get(source + photo.camera) === photo.number) return;
    lastNumbers.set(source + photo.camera, photo.number);
    checkCount(photos[PHOTO_SOURCES.indexOf(source)]!.push({ timeS, camera: photo.camera }), "photos");
  });
  recording.photos = photos.find((list) => list.length > 0)?.sort((first, second) => first.timeS - second.timeS) ?? [];
  recording.gimbal = aims.find((list) => list.length > 0) ?? [];
  if (recording.photos === photos.at(-1))
    recording.notes.push("No camera reported a photo, so each command to take one is counted.");
  if (recording.gimbal === aims.at(-1)) recording.notes.push(COMMANDED_GIMBAL_NOTE);
  if (skippedBytes > 0)
    recording.notes.push(`The log is cut off or damaged: ${skippedBytes} of its bytes could not be read.`);
  return recording;
}
