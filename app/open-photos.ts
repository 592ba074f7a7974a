// Folders of photos and files of their poses, placed in a site.
import { existsSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { readStart, sizeOfFile } from "../core/base/disk.ts";
import { InputError } from "../core/base/errors.ts";
import { metres } from "../core/base/wording.ts";
import type { PhotoSet } from "../core/schema/photo-set.ts";
import { isJpeg } from "../formats/photos/jpeg.ts";
import { placePhotos } from "../formats/photos/place-photos.ts";
import type { PoseFile } from "../formats/photos/poses/pose-file.ts";
import { readPoseFile } from "../formats/photos/poses/read-poses.ts";
import { readPhotos } from "../formats/photos/read-photos.ts";
import { refuseEmpty } from "../report/real-photos/assess-photos.ts";
import { checkPoses, usualDistanceM } from "../report/real-photos/plausibility.ts";
import type { Context } from "./cli/command.ts";
import type { PhotoFlags } from "./cli/photo-flags.ts";
import { type PlaceFlags, withPlaceFlags } from "./cli/place-flags.ts";
import type { PlanFlags } from "./cli/plan-flags.ts";
import { noteChoices, openSite, type Site } from "./open-site.ts";

export interface PhotoSources {
  /** Folders, photos and .MRK files. */
  photoPaths: string[];
  poseFiles: PoseFile[];
}

const isFolder = (path: string): boolean => existsSync(path) && statSync(path).isDirectory();

/** Where COLMAP and OpenDroneMap keep a project's photos. */
function photosBeside(posePath: string): string | undefined {
  const start = isFolder(posePath) ? posePath : dirname(posePath);
  return [".", "..", "../.."].map((up) => join(start, up, "images")).find(isFolder);
}

/** Undefined where the paths are tours or logs. */
export function photoSourcesOf(paths: readonly string[], { note }: Pick<Context, "note">): PhotoSources | undefined {
  // A mistyped name should not wait for the model to be read.
  for (const path of paths) if (!isFolder(path)) sizeOfFile(path);
  const isPhotos = (path: string): boolean =>
    isFolder(path) || /\.(mrk|jpe?g)$/i.test(path) || isJpeg(readStart(path, 3));
  const hasPhotos = paths.some(isPhotos);
  const read = paths.map((path) => ({ path, poses: readPoseFile(path, hasPhotos) }));
  const rest = read.flatMap(({ path, poses }) => (poses ? [] : path));
  const photoPaths = rest.filter(isPhotos);
  if (photoPaths.length === 0 && rest.length === paths.length) return undefined;
  const other = rest.find((path) => !photoPaths.includes(path));
  if (other)
    throw new InputError(`${other} is neither a photo nor a file of photos' poses. Tours and logs are scored apart.`);
  const poseFiles = read.flatMap(({ poses }) => poses ?? []);
  const beside = photoPaths.length === 0 ? photosBeside(paths[0]!) : undefined;
  if (beside) note(`The photos are taken from ${beside}. Name another folder if they are elsewhere.`);
  return { photoPaths: beside ? [beside] : photoPaths, poseFiles };
}

const isChosen = ({ chosen }: Site, key: string): boolean => chosen.some((line) => line.startsWith(`${key}:`));

export async function openPhotos(
  argument: string,
  { photoPaths, poseFiles }: PhotoSources,
  flags: PlanFlags & PlaceFlags & PhotoFlags,
  context: Context,
): Promise<{ site: Site; set: PhotoSet; fault: string | undefined }> {
  const opened = await openSite(argument, flags, context);
  let site = { ...opened, scenario: withPlaceFlags(opened.scenario, flags, context.warn) };
  const { heights, pitchZero, heightOffset: heightOffsetM } = flags;
  const files = readPhotos(photoPaths, context.progress);
  const placed = placePhotos(files, poseFiles, {
    ...site,
    knowsHome: !isChosen(site, "home"),
    heights,
    pitchZero,
    heightOffsetM,
  });

  // Where the user has asked for no distance, the default one must not rule out the photos that were taken.
  const { standoffM, rangeM, resolutionMmPerPx, clearanceM } = site.scenario.inspection;
  const isFree = isChosen(site, "inspection.standoffM") && isChosen(site, "inspection.rangeM") && !resolutionMmPerPx;
  const usualM = isFree ? Number(usualDistanceM(site, placed).toPrecision(2)) : Number.NaN;
  if (usualM > rangeM[1] || (usualM < rangeM[0] && usualM > standoffM / 4)) {
    const { origin, home } = site.scenario;
    const farther = await openSite(argument, flags, context, { home, inspection: { standoffM: usualM, clearanceM } });
    const chosen = [...farther.chosen, ...site.chosen.filter((line) => /^(home|inspection.clearanceM):/.test(line))];
    site = { ...farther, chosen, scenario: { ...farther.scenario, ...(origin && { origin }) } };
    placed.notes.unshift(
      `No distance or resolution was asked for, so the range follows the photos, which were taken from about ${metres(usualM)}. ` +
        "Set inspection.resolutionMmPerPx to grade them against what you need.",
    );
  }
  noteChoices(site, context);
  const { set, fault } = checkPoses(site, placed);
  refuseEmpty(set, fault);
  return { site, set, fault };
}
