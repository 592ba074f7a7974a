import { existsSync } from "node:fs";
import { basename, dirname, join, parse, resolve } from "node:path";
import { InputError } from "../core/base/errors.ts";
import { findPath } from "../core/base/paths.ts";
import { replaceResults } from "../core/base/results.ts";
import { sampleForGrading } from "../core/coverage/grading-samples.ts";
import { assessTour } from "../report/assess-tour.ts";
import type { Report } from "../report/schema.ts";
import { PHOTO_REPORT_FILES, REPORT_FILES, writeReport } from "../report/write.ts";
import type { Context } from "./cli/command.ts";
import { PHOTO_FLAGS, type PhotoFlags, refuseFlags } from "./cli/photo-flags.ts";
import { type PlaceFlags, withPlaceFlags } from "./cli/place-flags.ts";
import type { PlanFlags } from "./cli/plan-flags.ts";
import { photoSourcesOf } from "./open-photos.ts";
import { noteChoices, openSite } from "./open-site.ts";
import { openTour } from "./open-tour.ts";
import { scorePhotos } from "./score-photos.ts";

export interface ScoreFlags extends PlaceFlags, PlanFlags, PhotoFlags {
  cameras?: string[];
  pitch?: number;
  photoEvery?: number;
}

/** A score must replace neither its own input nor the report of a flight. */
function refuseToOverwrite(folder: string, paths: readonly string[], written: readonly string[]): void {
  const replaced = (path: string) => dirname(path) === resolve(folder) && written.includes(basename(path));
  const lost = paths.find(replaced);
  if (lost) throw new InputError(`The score would replace ${lost}. Choose another folder with --out.`);
  if (["flight.mcap", "report.json"].every((name) => existsSync(join(folder, name)))) {
    throw new InputError(
      `${folder} holds the report of a flight, which the score would replace. Choose another --out.`,
    );
  }
}

export async function scoreTour(
  argument: string,
  poses: readonly string[],
  flags: ScoreFlags,
  context: Context,
): Promise<{ report: Report; folder: string }> {
  const { progress, warn } = context;
  const paths = poses.map((typed) => findPath(typed, "."));
  const files = paths.map((path) => basename(path));
  const sources = photoSourcesOf(paths, context);
  const written = sources ? PHOTO_REPORT_FILES : REPORT_FILES;
  const folderOf = (siteName: string): string => {
    const folder = flags.out ?? join("out", siteName, `score-${parse(paths[0]!).name}`);
    refuseToOverwrite(folder, paths, written);
    return folder;
  };
  const scoreFiles = async () => {
    const site = await openSite(argument, flags, context);
    noteChoices(site, context);
    const { name, scene, warnings } = site;
    const folder = folderOf(name);
    const scenario = withPlaceFlags(site.scenario, flags, warn);
    const assumptions = { cameras: flags.cameras, pitchDeg: flags.pitch, photoEveryS: flags.photoEvery };
    const { tour, hash } = await openTour(paths, scenario, assumptions);
    const grading = sampleForGrading(scene, scenario, progress);
    progress("Grading the photos", 0);
    return { folder, assessment: assessTour(grading, tour, { name, files, hash, warnings }) };
  };
  if (sources) refuseFlags(flags, ["cameras", "pitch", "photoEvery"], "is for tours and logs, not for photos");
  else refuseFlags(flags, PHOTO_FLAGS, "is for photos, not for tours and logs");
  const { folder, assessment } = await (sources
    ? scorePhotos(argument, sources, { flags, files, folderOf }, context)
    : scoreFiles());
  await replaceResults(folder, written, (staging) => writeReport(staging, assessment, {}, progress));
  return { report: assessment.report, folder };
}
