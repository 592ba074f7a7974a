// What the topics of a ULog say about a flight.
import { RAD_PER_DEG } from "../../core/math/frames.ts";
import { yawsFromNorth } from "../missions/mavlink-items.ts";
import { checkCount } from "../tours/context.ts";
import { appendThinned, COMMANDED_GIMBAL_NOTE, emptyRecording, nedAttitudeOf, type Recording } from "./recording.ts";
import { type FieldReader, forEachUlogSample } from "./ulog.ts";

const ARMED = 2;
/** A camera that points this far from the aircraft is on a gimbal. */
const APART_DEG = 5;
/** PX4 projects its local frame on a sphere of this radius. */
const EARTH_RADIUS_M = 6_371_000;

const attitudeIn = (sample: FieldReader) => nedAttitudeOf([0, 1, 2, 3].map((index) => sample("q", index)));

/** The inverse of the azimuthal equidistant projection. */
function latLonOf(sample: FieldReader): { latDeg: number; lonDeg: number } {
  const [northM, eastM, fromLat] = [sample("x"), sample("y"), sample("ref_lat") * RAD_PER_DEG];
  const [arc, bearing] = [Math.hypot(northM, eastM) / EARTH_RADIUS_M, Math.atan2(eastM, northM)];
  const lat = Math.asin(Math.sin(fromLat) * Math.cos(arc) + Math.cos(fromLat) * Math.sin(arc) * Math.cos(bearing));
  const turn = Math.atan2(
    Math.sin(bearing) * Math.sin(arc) * Math.cos(fromLat),
    Math.cos(arc) - Math.sin(fromLat) * Math.sin(lat),
  );
  return { latDeg: lat / RAD_PER_DEG, lonDeg: sample("ref_lon") + turn / RAD_PER_DEG };
}

export function recordingOfUlog(bytes: Buffer): Recording {
  const recording = emptyRecording("PX4 log");
  const [captures, triggers]: [Recording["photos"], Recording["photos"]] = [[], []];
  const [captured, commanded]: [Recording["gimbal"], Recording["gimbal"]] = [[], []];
  let hasGimbal = false;
  const invalid: Recording["local"] = [];
  /** The local height at which the aircraft last stood disarmed. */
  let padDownM: number | undefined;

  const position = (timeS: number, sample: FieldReader) => {
    const downM = sample("z");
    const valid = sample("xy_valid") !== 0 && sample("z_valid") !== 0;
    appendThinned(valid ? recording.local : invalid, { timeS, enuM: [sample("y"), sample("x"), -downM] });
    if (!valid) return;
    if (padDownM === undefined || recording.arming.at(-1)?.armed === false) padDownM = downM;
    if (sample("xy_global") !== 1) return;
    const altitudeAmslM = (sample("ref_alt") || 0) - downM;
    appendThinned(recording.global, { timeS, ...latLonOf(sample), altitudeAmslM, heightM: padDownM - downM });
  };
  const gimbal = (list: Recording["gimbal"], field: string) => (timeS: number, sample: FieldReader) => {
    appendThinned(list, { timeS, ...attitudeIn(sample), fromNorth: yawsFromNorth(sample(field)) });
  };
  const photo = (list: Recording["photos"]) => (timeS: number, sample: FieldReader) => {
    if (sample("result") !== 0 && sample("feedback") !== 1) checkCount(list.push({ timeS, camera: 0 }), "photos");
  };
  // By default PX4 logs no gimbal, but a capture holds its attitude; or the aircraft's own, where no gimbal reports.
  const capture = (timeS: number, sample: FieldReader) => {
    const [aim, body] = [attitudeIn(sample), recording.attitudes.at(-1)];
    photo(captures)(timeS, sample);
    appendThinned(captured, { timeS, ...aim, fromNorth: true });
    hasGimbal ||= !!body && Math.abs(aim.pitchDeg - body.pitchDeg) > APART_DEG;
  };
  const battery = (timeS: number, sample: FieldReader) => {
    if (sample("connected") === 0 || !(sample("remaining") >= 0)) return;
    appendThinned(recording.battery, { timeS, leftPct: Math.min(100, 100 * sample("remaining")) });
  };
  const arming = (timeS: number, sample: FieldReader) => {
    const armed = sample("arming_state") === ARMED;
    if (armed !== recording.arming.at(-1)?.armed) appendThinned(recording.arming, { timeS, armed });
  };
  const readers = new Map([
    ["vehicle_local_position", position],
    [
      "vehicle_attitude",
      (timeS: number, sample: FieldReader) => appendThinned(recording.attitudes, { timeS, ...attitudeIn(sample) }),
    ],
    ["vehicle_status", arming],
    ["battery_status", battery],
    ["gimbal_device_attitude_status", gimbal(recording.gimbal, "device_flags")],
    ["gimbal_manager_set_attitude", gimbal(commanded, "flags")],
    ["camera_capture", capture],
    ["camera_trigger", photo(triggers)],
  ]);
  const whole = forEachUlogSample(bytes, (topic, instance, sample) => {
    if (instance === 0) readers.get(topic)?.(sample("timestamp") / 1e6, sample);
  });
  recording.photos = (captures.length > 0 ? captures : triggers).sort((first, second) => first.timeS - second.timeS);
  if (hasGimbal) recording.gimbal = captured;
  if (recording.gimbal.length === 0 && commanded.length > 0) {
    recording.gimbal = commanded;
    recording.notes.push(COMMANDED_GIMBAL_NOTE);
  }
  if (recording.local.length === 0 && invalid.length > 0) {
    recording.local = invalid;
    recording.notes.push("The autopilot never had a valid position, so the path is only its guess.");
  }
  if (!whole) recording.notes.push("The log is cut off or damaged. The score holds what could be read of it.");
  return recording;
}
