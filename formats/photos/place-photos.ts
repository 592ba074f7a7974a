// From photo files and pose files to a set of photos in the scene.
import { createHash } from "node:crypto";
import { InputError } from "../../core/base/errors.ts";
import { counted } from "../../core/base/wording.ts";
import { geoFrameOf } from "../../core/scene/geo/geo-frame.ts";
import type { PhotoEntry, PhotoSet } from "../../core/schema/photo-set.ts";
import { frameOf } from "../tours/context.ts";
import type { HeightContext } from "./heights.ts";
import { finderOf } from "./match-names.ts";
import { applyGeotags, type PitchZero } from "./place-geotags.ts";
import { placeSolved } from "./place-solved.ts";
import { placeTagged, type TaggedPhoto } from "./place-tagged.ts";
import type { PoseFile } from "./poses/pose-file.ts";
import type { PhotoFile } from "./read-photos.ts";

export interface PlaceOptions extends Omit<HeightContext, "frame" | "notes"> {
  pitchZero?: PitchZero | undefined;
  /** Added to every height. */
  heightOffsetM?: number | undefined;
}

type Photo = TaggedPhoto & Pick<PhotoFile, "digest" | "isExamined">;

/** A pose whose photo is not at hand gets an entry of its own. It counts only where no photos were given at all. */
function matched<Pose extends { name: string }>(
  poses: readonly Pose[],
  photos: Photo[],
  hasFiles: boolean,
): [Pose, Photo][] {
  const find = finderOf(photos);
  const detail = "The pose file names it, but no single photo has that name.";
  return poses.map((pose) => {
    const found = find(pose.name);
    if (!found) photos.push({ file: pose.name, ...(hasFiles && { leftOut: { reason: "missing", detail } }) });
    return [pose, found ?? photos.at(-1)!];
  });
}

function notesOn(photos: readonly Photo[]): string[] {
  const used = photos.filter(({ pose, leftOut }) => pose && !leftOut);
  const note = (some: Photo[], text: string): string[] =>
    some.length > 0
      ? [`${counted(some.length, "photo")}, ${some.length > 1 ? "such as" : "which is"} ${some[0]!.file}, ${text}`]
      : [];
  const edited = used.filter(({ tags }) => tags?.editor);
  return [
    ...note(
      edited,
      `went through ${edited[0]?.tags?.editor}. If that turned or cropped the picture, its tags no longer fit it, and places are marked wrongly. Use the originals, or solved poses.`,
    ),
    ...note(
      used.filter(({ path }) => !path),
      "could not be looked at, and may be blurred or black. Name the photos' folder too.",
    ),
    ...note(
      used.filter(({ isExamined }) => isExamined === false),
      "could not be fully checked for blur and exposure, being no baseline JPEG.",
    ),
  ];
}

function entryOf({ file, path, tags, pose, leftOut }: Photo, heightOffsetM: number): PhotoEntry {
  if (!pose) return { file, path, tagged: tags?.pose, leftOut };
  const [x, y, z] = pose.shot.positionM;
  const shot = { ...pose.shot, file, positionM: [x, y, z + heightOffsetM] as [number, number, number] };
  return { file, path, tagged: tags?.pose, leftOut, pose: { ...pose, shot } };
}

export function placePhotos(
  files: readonly PhotoFile[],
  poseFiles: readonly PoseFile[],
  options: PlaceOptions,
): PhotoSet {
  const { scenario, pitchZero, heightOffsetM = 0 } = options;
  const photos: Photo[] = files.map((file) => ({ ...file }));
  const hasFiles = files.some(({ tags }) => tags);
  const notes = new Set<string>();
  const solved = poseFiles.filter((file) => "poses" in file);
  const listed = poseFiles.filter((file) => "geotags" in file);
  // Poses in the model's own frame need no place on the Earth.
  const needsFrame = solved.length === 0 ? hasFiles || listed.length > 0 : !!geoFrameOf(scenario);
  const frame = needsFrame ? frameOf(scenario, "A photo's position") : undefined;
  if (frame) {
    const context = { ...options, frame, notes };
    for (const { geotags } of listed) applyGeotags(matched(geotags, photos, hasFiles), context, pitchZero);
    placeTagged(photos, context);
  }
  for (const [index, file] of solved.entries()) {
    placeSolved(file, matched(file.poses, photos, hasFiles), -1 - index, {
      ...options,
      ...(frame && { frame }),
      notes,
    });
  }
  for (const photo of photos.filter(({ pose }) => !pose))
    photo.leftOut ??= {
      reason: "no pose",
      detail: "No pose file names it, and its tags need the model's place on the Earth.",
    };
  if (photos.length === 0)
    throw new InputError("The folder is empty. Name the one that holds the photos, such as the card's DCIM.");

  const timeOf = ({ pose }: Photo): number => pose?.shot.timeS ?? Number.MAX_VALUE;
  const entries = photos.toSorted((first, second) => timeOf(first) - timeOf(second));
  const hash = createHash("sha256");
  for (const { digest, pose } of entries) hash.update(JSON.stringify([digest, pose?.shot.positionM]));
  return {
    entries: entries.map((photo) => entryOf(photo, heightOffsetM)),
    notes: [...notes, ...notesOn(entries)],
    hash: hash.digest("hex"),
  };
}
