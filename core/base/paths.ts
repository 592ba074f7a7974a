import { existsSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { namesIn } from "./disk.ts";
import { InputError } from "./errors.ts";

const folded = (name: string): string => name.normalize("NFC").toLowerCase();

/**
 * The absolute path that a path typed on any system means here. Either slash will do, and letter case and the encoding
 * of accents matter only where two names differ in nothing else. What is not found comes back as typed.
 */
export function findPath(typed: string, folder: string): string {
  if (existsSync(resolve(folder, typed))) return resolve(folder, typed);
  const slashed = typed.trim().replaceAll("\\", "/");
  if (/^[a-z]:\//i.test(slashed) && !isAbsolute(slashed)) {
    throw new InputError(`${typed} is on a Windows drive, which this computer lacks. Give the path from ${folder}.`);
  }
  return matchLoosely(resolve(folder, slashed));
}

function matchLoosely(path: string): string {
  if (existsSync(path) || dirname(path) === path) return path;
  const folder = matchLoosely(dirname(path));
  const matches = namesIn(folder).filter((name) => folded(name) === folded(basename(path)));
  if (matches.length > 1 && !matches.includes(basename(path))) {
    throw new InputError(`${path} could be ${matches.join(" or ")}. Type the name exactly.`);
  }
  return join(folder, matches.length === 1 ? matches[0]! : basename(path));
}

/** How a file in `folder` names another, in a form that every system reads. */
export function portablePath(path: string, folder: string): string {
  return relative(folder, path).split(sep).join("/");
}
