// The results as files for other tools, in the scene frame.

import { csvOf } from "../core/base/csv.ts";
import { rounded, wrapDeg } from "../core/math/frames.ts";
import { samplePositionM } from "../core/scene/samples.ts";
import type { Shot } from "../core/schema/flight.ts";
import type { Assessment } from "./assess.ts";
import { CAUSE_STYLES } from "./cause-styles.ts";
import { CAUSES } from "./coverage-causes.ts";
import type { Gap } from "./schema.ts";

export function shotsCsv(shots: readonly Shot[]): string {
  return csvOf([
    ["t", "camera", "x", "y", "z", "yaw_deg", "pitch_deg", "roll_deg"],
    ...shots.map(({ timeS, camera, positionM, yawDeg, pitchDeg, rollDeg }) => [
      rounded(timeS, 3),
      camera,
      ...positionM.map((value) => rounded(value, 4)),
      ...[wrapDeg(yawDeg), pitchDeg, rollDeg].map((value) => rounded(value, 3)),
    ]),
  ]);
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
export function coveragePly({ grading: { samples }, causes, grade, reconstruction }: Assessment): Buffer {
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
    "end_header\n",
  ].join("\n");
  const body = Buffer.alloc((reconstruction ? 37 : 33) * samples.count);
  for (let sample = 0, at = 0; sample < samples.count; sample++) {
    for (const value of samplePositionM(samples, sample)) at = body.writeDoubleLE(value, at);
    at = body.writeUIntBE(CAUSE_STYLES[CAUSES[causes[sample]!]!].colour, at, 3);
    at = body.writeUInt8(causes[sample]!, at);
    at = body.writeUInt8(grade.views[sample]!, at);
    at = body.writeFloatLE(grade.views[sample]! > 0 ? grade.bestMmPerPx[sample]! : 0, at);
    if (reconstruction) at = body.writeFloatLE(reconstruction.h[sample]!, at);
  }
  return Buffer.concat([Buffer.from(header), body]);
}
