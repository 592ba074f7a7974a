import { join } from "node:path";
import { writeAtomically } from "../core/base/disk.ts";
import { noProgress, type Progress } from "../core/base/progress.ts";
import { encodePng } from "../core/scene/render/image.ts";
import type { Assessment } from "./assess.ts";
import { coveragePly, gapsCsv, photosCsv, shotsCsv } from "./exports.ts";
import type { Extras } from "./page/extras.ts";
import { reportPage } from "./page/page.ts";
import { cutawayOf, Framer } from "./picture/framing.ts";
import { samplePhotos } from "./picture/photos.ts";
import { renderPoster } from "./picture/poster.ts";

/** All that `writeReport` leaves in a folder. */
export const REPORT_FILES = [
  "report.json",
  "report.html",
  "coverage.png",
  "coverage.ply",
  "shots.csv",
  "gaps.csv",
  "camera-views",
] as const;

/** The same of real photos. */
export const PHOTO_REPORT_FILES = [...REPORT_FILES, "photos.csv"] as const;

export function writeReport(
  folder: string,
  assessment: Assessment,
  extras: Extras = {},
  progress: Progress = noProgress,
): void {
  const { report, grading, mission, flight, gaps } = assessment;
  const write = (name: (typeof PHOTO_REPORT_FILES)[number], data: string | Buffer) =>
    writeAtomically(join(folder, name), data);
  const step = "Drawing the report";
  progress(step, 0);
  const framer = new Framer(grading, cutawayOf(grading.scene, mission));
  const posterPng = encodePng(renderPoster(assessment, framer));
  progress(step, 0.5);
  const photos = assessment.real ? [] : samplePhotos(assessment);
  progress(step, 0.7);
  write("report.html", reportPage(assessment, { framer, posterPng, photos }, extras));
  write("coverage.png", posterPng);
  for (const { fileName, png } of photos) writeAtomically(join(folder, "camera-views", fileName), png);
  write("coverage.ply", coveragePly(assessment));
  write("shots.csv", shotsCsv(flight.shots));
  write("gaps.csv", gapsCsv(gaps));
  if (assessment.real) write("photos.csv", photosCsv(assessment.real));
  write("report.json", `${JSON.stringify(report, null, 2)}\n`);
  progress(step, 1);
}
