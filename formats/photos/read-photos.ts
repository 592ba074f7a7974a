// Reads the tags of every photo in some folders, and says of every other file why it is left out. Nothing is written.
import { createHash } from "node:crypto";
import { closeSync, fstatSync, openSync, readdirSync, readSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, relative, sep } from "node:path";
import { decodeText } from "../../core/base/decode.ts";
import { readBytes, readFailure } from "../../core/base/disk.ts";
import { InputError } from "../../core/base/errors.ts";
import type { Progress } from "../../core/base/progress.ts";
import type { PhotoEntry } from "../../core/schema/photo-set.ts";
import { checkCount, TOUR_LIMITS } from "../tours/context.ts";
import { cutOff, isJpeg, type Jpeg, type ReadAt, readJpeg } from "./jpeg.ts";
import { codingOf } from "./jpeg-blocks.ts";
import { photoNumberOf, readMarks, withMark } from "./mrk.ts";
import { blurPxOf, exposureFaultOf, hasEveryBlock, MOST_BLUR_PX } from "./picture-faults.ts";
import { type PhotoTags, tagsOf } from "./tags.ts";

export interface PhotoFile extends PhotoEntry {
  path: string;
  tags?: PhotoTags;
  /** Of the header and of parts of the picture, which is enough to tell a copy. */
  digest?: string;
  /** False where the kind of JPEG hides how sharp it is. */
  isExamined?: boolean;
}

const isMarkFile = (path: string): boolean => /\.mrk$/i.test(path) && !basename(path).startsWith("._");
const byName = new Intl.Collator("en", { numeric: true }).compare;
const STRAY_HINTS: [RegExp, string][] = [
  [/^\./, "It is a hidden file of the computer."],
  [/\.(dng|tiff?|raw|arw|png|heic|webp)$/i, "Only JPEG pictures are read."],
  [/\.(mp4|mov|lrf|srt)$/i, "Video is not read."],
  [/\.(csv|txt|json|geojson|xml)$/i, "It is no JPEG. If it holds the photos' poses, name it after the folder."],
  [/\.jpe?g$/i, "It is named like a JPEG, but is none."],
];

/** Links are followed, but no folder is entered twice. */
function filesUnder(path: string, visited: Set<string>, found: string[]): void {
  let names: string[];
  try {
    if (!statSync(path).isDirectory()) throw new RangeError();
    if (visited.has(realpathSync(path))) return;
    visited.add(realpathSync(path));
    names = readdirSync(path);
  } catch {
    checkCount(found.push(path), "photos");
    return;
  }
  for (const name of names.sort(byName)) filesUnder(join(path, name), visited, found);
}

function pictureOf(read: ReadAt, jpeg: Jpeg, tags: PhotoTags): Pick<PhotoFile, "leftOut" | "isExamined"> {
  const coding = codingOf(jpeg);
  if (!jpeg.hasEnd && !(coding && hasEveryBlock(read, jpeg, coding)))
    return { leftOut: { reason: "damaged", detail: cutOff().message } };
  if (!coding) return { isExamined: false };
  // A thermal picture is soft, and its colours stand for temperatures.
  if (tags.lens.sensor === "thermal") return {};
  const reason = exposureFaultOf(read, jpeg, coding);
  if (reason) return { leftOut: { reason, detail: `Nearly all of it is ${reason === "black" ? "black" : "white"}.` } };
  if (!coding.blocks[0]!.ac) return { isExamined: false };
  const blurPx = blurPxOf(read, jpeg, coding);
  return blurPx > MOST_BLUR_PX ? { leftOut: { reason: "blurred", detail: "Even its strongest edges are soft." } } : {};
}

function readOpenFile(descriptor: number, name: string): Partial<PhotoFile> | undefined {
  const { size } = fstatSync(descriptor);
  const read: ReadAt = (startByte, length) => {
    const bytes = Buffer.allocUnsafe(Math.max(0, Math.min(length, size - startByte)));
    return bytes.subarray(0, bytes.length && readSync(descriptor, bytes, 0, bytes.length, startByte));
  };
  if (!isJpeg(read(0, 3))) return undefined;
  const jpeg = readJpeg(read, size);
  const tags = tagsOf(jpeg, name);
  const hash = createHash("sha256").update(jpeg.header).update(String(jpeg.endByte));
  for (const share of [0.3, 0.6, 0.9]) hash.update(read(Math.floor(share * jpeg.endByte), 4096));
  return { tags, digest: hash.digest("hex"), ...pictureOf(read, jpeg, tags) };
}

function readFile(path: string, file: string): PhotoFile {
  const name = basename(path);
  let descriptor: number | undefined;
  try {
    // Opening a pipe would wait for ever.
    descriptor = statSync(path).isFile() ? openSync(path, "r") : undefined;
    const photo = descriptor !== undefined && readOpenFile(descriptor, name);
    if (photo) return { file, path, ...photo };
    const detail = STRAY_HINTS.find(([pattern]) => pattern.test(name))?.[1] ?? "It is no JPEG.";
    return { file, path, leftOut: { reason: /^[^.].*\.jpe?g$/i.test(name) ? "damaged" : "no photo", detail } };
  } catch (error) {
    const detail = (error instanceof InputError ? error : readFailure(file, error)).message;
    return { file, path, leftOut: { reason: "damaged", detail } };
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

function withMarks(files: PhotoFile[]): PhotoFile[] {
  const markFiles = files.flatMap(({ path, leftOut }) => {
    const isRead = isMarkFile(path) && leftOut?.reason === "no photo" && statSync(path).size > 0;
    const marks =
      isRead && statSync(path).size < TOUR_LIMITS.textBytes && readMarks(decodeText(readBytes(path, Infinity)));
    return marks && marks.size > 0 ? { path, marks } : [];
  });
  // One that lies among photos is of their mission alone, though others on the card have the same numbers.
  const photoFolders = new Set(files.flatMap(({ path, tags }) => (tags ? dirname(path) : [])));
  const apart = markFiles.filter(({ path }) => !photoFolders.has(dirname(path)));
  return files
    .filter((file) => !markFiles.some(({ path }) => path === file.path))
    .map((file) => {
      if (!file.tags) return file;
      const beside = markFiles.filter(({ path }) => dirname(path) === dirname(file.path));
      const number = photoNumberOf(basename(file.path));
      const marks = (beside.length > 0 ? beside : apart).flatMap((each) => each.marks.get(number) ?? []);
      return { ...file, tags: withMark(file.tags, marks) };
    });
}

/** The file with the shortest name is taken for the original. */
function markDuplicates(files: readonly PhotoFile[]): void {
  const originals = new Map<string, PhotoFile>();
  for (const file of files.toSorted((first, second) => first.file.length - second.file.length)) {
    const original = file.digest && originals.get(file.digest);
    if (original) file.leftOut = { reason: "duplicate", detail: `It is a copy of ${original.file}.` };
    else if (file.digest) originals.set(file.digest, file);
  }
}

/** `paths` are folders, photos and .MRK files. */
export function readPhotos(paths: readonly string[], progress: Progress): PhotoFile[] {
  const visited = new Set<string>();
  const isFolder = (path: string): boolean => statSync(path).isDirectory();
  const hasSeveral = paths.filter(isFolder).length > 1;
  const named = paths.flatMap((root) => {
    const found: string[] = [];
    filesUnder(root, visited, found);
    const base = isFolder(root) && !hasSeveral ? root : dirname(root);
    return found.map((path) => ({ path, file: relative(base, path).replaceAll(sep, "/") }));
  });
  const files = withMarks(
    [...new Map(named.map((each) => [each.path, each])).values()].map(({ path, file }, index) => {
      progress("Reading the photos", index / named.length);
      return readFile(path, file);
    }),
  );
  markDuplicates(files);
  return files;
}
