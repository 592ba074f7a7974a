// The results as files for other tools, in the scene frame.

import { csvOf } from "../core/base/csv.ts";
import { rounded, wrapDeg } from "../core/math/frames.ts";
import { samplePositionM } from "../core/scene/samples.ts";
import type { Shot } from "../core/schema/flight.ts";
import type { Assessment } from "./assess.ts";
import { CAUSE_STYLES } from "./cause-styles.ts";
import { CAUSES } from "./coverage-causes.ts";
import type { RealPhotos } from "./real-photos/real-photos.ts";
import type { Gap } from "./schema.ts";

export function shotsCsv(shots: readonly Shot[]): string {
  const hasFiles = shots.some(({ file }) => file !== undefined);
  return csvOf([
    ["t", "camera", "x", "y", "z", "yaw_deg", "pitch_deg", "roll_deg", ...(hasFiles ? ["file"] : [])],
    ...shots.map(({ timeS, camera, positionM, yawDeg, pitchDeg, rollDeg, file }) => [
      rounded(timeS, 3),
      camera,
      ...positionM.map((value) => rounded(value, 4)),
      ...[wrapDeg(yawDeg), pitchDeg, rollDeg].map((value) => rounded(value, 3)),
      ...(hasFiles ? [file] : []),
    ]),
  ]);
}

const PHOTO_COLUMNS =
  "file,status,detail,latitude,longitude,altitude_m,above_take_off_m,heading_deg,pitch_deg,roll_deg,focal_px,pose_from,finest_pct";

/** Every file, with its pose as its tags give it. */
export function photosCsv({ entries, finestPct }: RealPhotos): string {
  let shot = 0;
  const rows = entries.map(({ file, leftOut, tagged = {}, pose }) => [
    ...[file, leftOut?.reason ?? "counted", leftOut?.detail],
    ...[tagged.latDeg, tagged.lonDeg].map((value) => value && rounded(value, 9)),
    ...[
      tagged.heightM,
      tagged.aboveTakeOffM,
      tagged.headingDeg,
      tagged.pitchDeg,
      tagged.rollDeg,
      pose?.shot.lens?.focalPx,
    ].map((value) => value && rounded(value, 3)),
    pose?.source,
    leftOut ? undefined : rounded(finestPct[shot++]!, 3),
  ]);
  return csvOf([PHOTO_COLUMNS.split(","), ...rows]);
}

export function gapsCsv(gaps: readonly Gap[]): string {
  return csvOf([
    ["area_m2", "cause", "object", "x", "y", "z", "span_m"],
    ...gaps.map(({ areaM2, cause, object, positionM, spanM }) => [
      Number(areaM2.toPrecision(5)),
      cause,
      object,
      ...[...positionM, spanM].map((value) => rounded(value, 3)),
    ]),
  ]);
}

/** The grading samples as a coloured cloud. CloudCompare reads the properties named scalar_ as its scalar fields. */
export function coveragePly({ grading: { samples }, causes, grade, reconstruction, real }: Assessment): Buffer {
  const header = [
    "ply",
    "format binary_little_endian 1.0",
    `comment Onceover coverage; metres, z up; each point stands for ${samples.areaEachM2.toPrecision(5)} m2`,
    ...CAUSES.map((cause, index) => `comment cause ${index}: ${cause}`),
    `element vertex ${samples.count}`,
    ...["x", "y", "z"].map((name) => `property double ${name}`),
    ...["red", "green", "blue", "scalar_cause", "scalar_views"].map((name) => `property uchar ${name}`),
    "property float scalar_mm_per_px",
    ...(reconstruction ? ["property float scalar_reconstructability"] : []),
    ...(real ? ["property uchar scalar_certainty"] : []),
    "end_header\n",
  ].join("\n");
  const body = Buffer.alloc((33 + (reconstruction ? 4 : 0) + (real ? 1 : 0)) * samples.count);
  for (let sample = 0, at = 0; sample < samples.count; sample++) {
    for (const value of samplePositionM(samples, sample)) at = body.writeDoubleLE(value, at);
    at = body.writeUIntBE(CAUSE_STYLES[CAUSES[causes[sample]!]!].colour, at, 3);
    at = body.writeUInt8(causes[sample]!, at);
    at = body.writeUInt8(grade.views[sample]!, at);
    at = body.writeFloatLE(grade.views[sample]! > 0 ? grade.bestMmPerPx[sample]! : 0, at);
    if (reconstruction) at = body.writeFloatLE(reconstruction.h[sample]!, at);
    if (real) at = body.writeUInt8(real.certainty[sample]!, at);
  }
  return Buffer.concat([Buffer.from(header), body]);
}
