// Reading and writing files, with the system's errors put into plain words.
import {
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { InputError, RunError } from "./errors.ts";
import { nearestWord } from "./nearest-word.ts";

const REASONS: Record<string, string> = {
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the disk is read-only",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk is full",
  EISDIR: "it is a folder",
  ENOTDIR: "a file stands where a folder belongs",
  EEXIST: "a file stands where a folder belongs",
  EBUSY: "another program has it open",
  ENAMETOOLONG: "the name is too long",
};

const codeOf = (error: unknown): string => (error as NodeJS.ErrnoException).code ?? "";
const reasonOf = (error: unknown): string => REASONS[codeOf(error)] ?? (error as Error).message;

export function readFailure(path: string, error: unknown): InputError {
  if (codeOf(error) !== "ENOENT") return new InputError(`Cannot read ${path}: ${reasonOf(error)}.`);
  const similar = nearestWord(basename(path), namesIn(dirname(path)));
  return new InputError(`${path} does not exist. ${similar ? `Did you mean ${similar}?` : "Check the path."}`);
}

export function writeFailure(path: string, error: unknown): Error {
  const message = `Cannot write ${path}: ${reasonOf(error)}. Choose another place with --out.`;
  return ["ENOSPC", "EDQUOT", "EBUSY", "EIO"].includes(codeOf(error)) ? new RunError(message) : new InputError(message);
}

/** Nothing where the folder cannot be listed. */
export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

/** Refuses what is missing, empty or no ordinary file: reading a pipe or a device might never end. */
export function sizeOfFile(path: string): number {
  try {
    const stats = statSync(path);
    if (!stats.isFile())
      throw new InputError(`${path} is ${stats.isDirectory() ? "a folder" : "a stream"}, not a file.`);
    if (stats.size === 0) throw new InputError(`${path} is empty. Copy or export it again.`);
    return stats.size;
  } catch (error) {
    throw error instanceof InputError ? error : readFailure(path, error);
  }
}

export function readBytes(path: string, limitBytes: number): Buffer {
  const size = sizeOfFile(path);
  if (size > limitBytes) {
    const megabytes = (bytes: number): string => `${Math.ceil(bytes / 1e6)} MB`;
    throw new InputError(`${path} is ${megabytes(size)}; the limit for this kind of file is ${megabytes(limitBytes)}.`);
  }
  try {
    return readFileSync(path);
  } catch (error) {
    throw readFailure(path, error);
  }
}

/** As much of a file's beginning as it has, up to `bytes`. */
export function readStart(path: string, bytes: number): Buffer {
  const start = Buffer.alloc(Math.min(bytes, sizeOfFile(path)));
  try {
    const descriptor = openSync(path, "r");
    try {
      return start.subarray(0, readSync(descriptor, start));
    } finally {
      closeSync(descriptor);
    }
  } catch (error) {
    throw readFailure(path, error);
  }
}

/** One level at a time, since Node's recursive mkdir never returns under some system folders. */
export function makeFolder(folder: string): void {
  if (existsSync(folder)) return;
  makeFolder(dirname(folder));
  try {
    mkdirSync(folder);
  } catch (error) {
    if (!existsSync(folder)) throw error;
  }
}

/** A reader finds the old file or the new one, never a part of either. Missing folders are made. */
export function writeAtomically(path: string, data: string | Uint8Array): void {
  const draft = join(dirname(path), `.${basename(path)}.${process.pid}.part`);
  try {
    makeFolder(dirname(path));
    writeFileSync(draft, data, { flush: true });
    renameSync(draft, path);
  } catch (error) {
    if (existsSync(draft)) rmSync(draft);
    throw writeFailure(path, error);
  }
}
