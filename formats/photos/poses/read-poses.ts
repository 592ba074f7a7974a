// Tells a file of photos' poses by its content.
import { existsSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { decodeText } from "../../../core/base/decode.ts";
import { readBytes, readStart } from "../../../core/base/disk.ts";
import { InputError } from "../../../core/base/errors.ts";
import { dot } from "../../../core/math/frames.ts";
import { photoLensSchema } from "../../../core/schema/photo.ts";
import { readXml } from "../../text/xml.ts";
import { checkCount, TOUR_LIMITS } from "../../tours/context.ts";
import { readColmap } from "./colmap.ts";
import { readMetashape } from "./metashape.ts";
import { readOpenSfm } from "./opensfm.ts";
import { type PoseFile, unreadable } from "./pose-file.ts";
import { readPoseTable } from "./pose-table.ts";

/** OpenSfM's and COLMAP's files hold every point too. */
const LIMIT_BYTES = 500e6;

function colmapIn(path: string): PoseFile | undefined {
  const ending = /^(?:cameras|images|points3D)\.(bin|txt)$/.exec(basename(path))?.[1];
  const folders = ending ? [dirname(path)] : [path, join(path, "0")];
  for (const folder of folders) {
    for (const each of ending ? [ending] : ["bin", "txt"]) {
      const [cameras, images] = [join(folder, `cameras.${each}`), join(folder, `images.${each}`)];
      if (!existsSync(cameras) || !existsSync(images)) continue;
      return readColmap(readBytes(cameras, LIMIT_BYTES), readBytes(images, TOUR_LIMITS.logBytes), each === "bin");
    }
  }
  return undefined;
}

function parse(path: string, isBesidePhotos: boolean): PoseFile | undefined {
  const colmap = colmapIn(path);
  if (colmap || !statSync(path).isFile()) return colmap;
  const start = decodeText(readStart(path, 4000)).trimStart();
  if (start.includes("\0")) return undefined;
  if (/^\[\s*\{/.test(start) || /^\{.*"FeatureCollection"/s.test(start))
    return readOpenSfm(decodeText(readBytes(path, LIMIT_BYTES)));
  if (/^(?=<).*<document\b/s.test(start)) return readMetashape(readXml(readBytes(path, LIMIT_BYTES)));
  return /^[<{]/.test(start) ? undefined : readPoseTable(readBytes(path, TOUR_LIMITS.logBytes), isBesidePhotos);
}

function check(file: PoseFile): PoseFile {
  const { length } = "poses" in file ? file.poses : file.geotags;
  if (length === 0) throw unreadable("it holds no photo's pose");
  checkCount(length, "photos");
  for (const { name, positionM, axes, lens } of "poses" in file ? file.poses : []) {
    const isSound = positionM.every(Number.isFinite) && Math.abs(dot(axes.forward, axes.up)) < 0.01;
    if (!isSound || (lens && !photoLensSchema.safeParse(lens).success))
      throw unreadable(`the pose or the lens of ${JSON.stringify(name)} is damaged`);
  }
  return file;
}

/** Undefined for anything else. A COLMAP model is named by its folder, or by any file in it. */
export function readPoseFile(path: string, isBesidePhotos = false): PoseFile | undefined {
  try {
    const file = parse(path, isBesidePhotos);
    return file && check(file);
  } catch (error) {
    throw error instanceof InputError && !error.message.includes(path)
      ? new InputError(`${path}: ${error.message}`)
      : error;
  }
}
