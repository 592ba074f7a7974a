import { existsSync } from "node:fs";
import { resolve } from "node:path";

/** The path of a file of the outside data. Throws where it is missing, so that a field test never skips. */
export function dataFile(...segments) {
  const folder = process.env.ONCEOVER_DATA;
  if (!folder) throw new Error("Set ONCEOVER_DATA to the folder that holds scenes/, formats/ and peers/.");
  const path = resolve(folder, ...segments);
  if (!existsSync(path)) throw new Error(`${path} is missing. Check ONCEOVER_DATA.`);
  return path;
}
