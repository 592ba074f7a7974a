// ArduPilot's own log (.bin). It describes each of its messages in one of type FMT.
import { InputError } from "../../core/base/errors.ts";
import { checkCount } from "../tours/context.ts";
import { appendThinned, emptyRecording, type Recording } from "./recording.ts";

const [HEAD_1, HEAD_2, FMT, FMT_BYTES] = [0xa3, 0x95, 0x80, 89];
const EVENT = { armed: 10, disarmed: 11 };
const WANTED = new Set(["POS", "GPS", "ATT", "CAM", "TRIG", "MNT", "BAT", "ARM", "EV", "MSG"]);

type Read = (bytes: Buffer, at: number) => number;
const int16: Read = (bytes, at) => bytes.readInt16LE(at);
const uint16: Read = (bytes, at) => bytes.readUInt16LE(at);
const int32: Read = (bytes, at) => bytes.readInt32LE(at);
const uint32: Read = (bytes, at) => bytes.readUInt32LE(at);
const uint8: Read = (bytes, at) => bytes[at]!;

/** By its letter in a format: a field's size, how it is read, and what it is divided by. Text has only a size. */
const FIELDS: Record<string, [size: number, read?: Read, divisor?: number]> = {
  ...{ b: [1, (bytes, at) => bytes.readInt8(at)], B: [1, uint8], M: [1, uint8] },
  ...{ h: [2, int16], H: [2, uint16], i: [4, int32], I: [4, uint32], L: [4, int32, 1e7] },
  ...{ c: [2, int16, 100], C: [2, uint16, 100], e: [4, int32, 100], E: [4, uint32, 100] },
  ...{ f: [4, (bytes, at) => bytes.readFloatLE(at)], d: [8, (bytes, at) => bytes.readDoubleLE(at)] },
  ...{
    q: [8, (bytes, at) => Number(bytes.readBigInt64LE(at))],
    Q: [8, (bytes, at) => Number(bytes.readBigUInt64LE(at))],
  },
  ...{ g: [2], n: [4], N: [16], Z: [64], a: [64] },
};

interface Format {
  name: string;
  size: number;
  letters: string;
  columns: string[];
}

type Fields = Record<string, number | undefined>;

export const isDataflash = (bytes: Buffer): boolean => bytes[0] === HEAD_1 && bytes[1] === HEAD_2 && bytes[2] === FMT;

const textIn = (bytes: Buffer, start: number, end: number): string =>
  bytes.toString("latin1", start, end).split("\0")[0]!;

function fieldsOf(record: Buffer, { letters, columns }: Format): Fields {
  const fields: Fields = {};
  for (let index = 0, at = 3; index < letters.length; index++) {
    const [size = Infinity, read, divisor = 1] = FIELDS[letters[index]!] ?? [];
    if (at + size > record.length) break;
    if (read) fields[columns[index] ?? ""] = read(record, at) / divisor;
    at += size;
  }
  return fields;
}

/** Returns how many bytes could not be read. */
function forEachRecord(bytes: Buffer, visit: (format: Format, record: Buffer) => void): number {
  const formats = new Map<number, Format>([[FMT, { name: "FMT", size: FMT_BYTES, letters: "", columns: [] }]]);
  let skipped = 0;
  for (let at = 0; at < bytes.length; ) {
    const format = bytes[at] === HEAD_1 && bytes[at + 1] === HEAD_2 ? formats.get(bytes[at + 2]!) : undefined;
    if (!format || at + format.size > bytes.length) {
      skipped++;
      at++;
      continue;
    }
    if (format.name === "FMT" && bytes[at + 3] !== FMT && bytes[at + 4]! >= 3) {
      const [name, letters] = [textIn(bytes, at + 5, at + 9), textIn(bytes, at + 9, at + 25)];
      formats.set(bytes[at + 3]!, {
        name,
        size: bytes[at + 4]!,
        letters,
        columns: textIn(bytes, at + 25, at + 89).split(","),
      });
    } else if (WANTED.has(format.name)) visit(format, bytes.subarray(at, at + format.size));
    at += format.size;
  }
  return skipped;
}

function refuseOtherVehicles(message: string): void {
  const kind = /^(?:Ardu|APM:)(Plane|Rover|Sub)\b/.exec(message)?.[1];
  if (kind) throw new InputError(`it is the log of Ardu${kind}. Only the flight of a rotorcraft can be scored.`);
}

export function recordingOfDataflash(bytes: Buffer): Recording {
  const recording = emptyRecording("ArduPilot log");
  // Firmware before 3.3 has no POS, and without a camera's feedback there is only TRIG.
  const [fromReceiver, triggers]: [Recording["global"], Recording["photos"]] = [[], []];
  let timeS = 0;
  const skippedBytes = forEachRecord(bytes, (format, record) => {
    const { name } = format;
    if (name === "MSG")
      return refuseOtherVehicles(textIn(record, format.letters.startsWith("Q") ? 11 : 3, record.length));
    const fields = fieldsOf(record, format);
    // In old logs some messages have no time, and that of GPS is the week's.
    timeS = (fields.TimeUS ?? 1000 * ((name === "GPS" ? fields.T : fields.TimeMS) ?? 1000 * timeS)) / 1e6;
    const { Lat: latDeg = 0, Lng: lonDeg = 0, Alt: altitudeAmslM = 0, Roll: rollDeg = 0, Pitch: pitchDeg = 0 } = fields;
    const instance = fields.I ?? fields.Inst ?? fields.Instance ?? 0;
    const heightM = fields.RelHomeAlt ?? fields.RelAlt;
    if ((name === "POS" || (name === "GPS" && fields.Status! >= 3)) && heightM !== undefined && (latDeg || lonDeg))
      appendThinned(name === "POS" ? recording.global : fromReceiver, {
        timeS,
        latDeg,
        lonDeg,
        altitudeAmslM,
        heightM,
      });
    if (name === "ATT") appendThinned(recording.attitudes, { timeS, headingDeg: fields.Yaw ?? 0, pitchDeg, rollDeg });
    if (name === "MNT" && instance === 0) {
      const fromNorth = Number.isFinite(fields.YawE);
      const headingDeg = (fromNorth ? fields.YawE : fields.YawB) || 0;
      // A gimbal that does not report has only its target.
      const aim = { pitchDeg: Number.isNaN(pitchDeg) ? fields.DPitch! : pitchDeg, rollDeg: rollDeg || 0 };
      appendThinned(recording.gimbal, { timeS, headingDeg, fromNorth, ...aim });
    }
    if (name === "CAM" || name === "TRIG")
      checkCount((name === "CAM" ? recording.photos : triggers).push({ timeS, camera: instance }), "photos");
    if (name === "BAT" && instance === 0 && fields.RemPct !== undefined)
      appendThinned(recording.battery, { timeS, leftPct: fields.RemPct });
    if (name === "ARM") recording.arming.push({ timeS, armed: !!fields.ArmState });
    if (name === "EV" && (fields.Id === EVENT.armed || fields.Id === EVENT.disarmed))
      recording.arming.push({ timeS, armed: fields.Id === EVENT.armed });
  });
  // Logging begins at arming, whose own message may come before the log does.
  if (recording.arming[0]?.armed !== true) recording.arming.unshift({ timeS: 0, armed: true });
  if (recording.global.length === 0) recording.global = fromReceiver;
  if (recording.photos.length === 0) recording.photos = triggers;
  for (const list of [recording.photos, recording.arming]) list.sort((first, second) => first.timeS - second.timeS);
  if (skippedBytes > 0)
    recording.notes.push(`The log is cut off or damaged: ${skippedBytes} of its bytes could not be read.`);
  return recording;
}
