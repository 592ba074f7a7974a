// What the photos are good for, beside how much they cover: their resolution, the other sensor's, and a 3D model.
import { Access } from "../core/coverage/access.ts";
import { type Grade, gradeShots } from "../core/coverage/grade.ts";
import type { GradingSamples } from "../core/coverage/grading-samples.ts";
import { matchingRangeM } from "../core/coverage/reconstruction.ts";
import type { Shot } from "../core/schema/flight.ts";
import { sensorOf } from "../core/schema/scenario/aircraft.ts";
import type { Reconstruction } from "../core/verdict/measure-reconstruction.ts";
import type { Report } from "./schema.ts";

type Quality = Pick<Report, "resolution" | "otherSensor" | "reconstruction">;

const quantileOf = (sorted: Float32Array, share: number): number =>
  Number((sorted[Math.floor(share * (sorted.length - 1))] ?? 0).toPrecision(4));

function resolutionOf({ covered, bestMmPerPx }: Grade): Pick<Quality, "resolution"> {
  const sorted = bestMmPerPx.filter((_, sample) => covered[sample]).sort();
  if (sorted.length === 0) return {};
  const [medianMmPerPx, p95MmPerPx, worstMmPerPx] = [
    quantileOf(sorted, 0.5),
    quantileOf(sorted, 0.95),
    quantileOf(sorted, 1),
  ];
  return { resolution: { medianMmPerPx, p95MmPerPx, worstMmPerPx } };
}

/** The resolution, the blur and the number of views that were asked for are meant for the inspection's own sensor. */
function otherSensorOf(grading: GradingSamples, shots: readonly Shot[]): Pick<Quality, "otherSensor"> {
  const { cameras, inspection } = grading.scenario;
  const aboard = shots.some(({ lens }) => lens) ? shots.flatMap(({ lens }) => lens ?? []) : cameras;
  const sensor = aboard.map(sensorOf).find((each) => each !== sensorOf(inspection));
  if (!sensor) return {};
  const rules = { ...inspection, sensor, resolutionMmPerPx: undefined, maxBlurPx: undefined, minViews: 1 };
  const grade = gradeShots(grading, shots, rules);
  return {
    otherSensor: {
      sensor,
      coveragePct: grade.coveragePct,
      ofInspectablePct: grade.ofInspectablePct,
      ...resolutionOf(grade),
    },
  };
}

export function qualityOf(
  grading: GradingSamples,
  shots: readonly Shot[],
  grade: Grade,
  model: Reconstruction | undefined,
): Quality {
  const quality = { ...resolutionOf(grade), ...otherSensorOf(grading, shots) };
  if (!model) return quality;
  const { h, ...figures } = model;
  const medianH = quantileOf(h.filter((_, sample) => grading.access[sample] === Access.inspectable).sort(), 0.5);
  return {
    ...quality,
    reconstruction: { ...figures, medianH, maxDistanceM: matchingRangeM(grading.scenario.inspection) },
  };
}
