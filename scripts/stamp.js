// A digest of everything the build reads, so that an unchanged checkout is not built twice.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));
export const stampFile = join(root, "dist/.stamp");
export const parts = "app bridge core formats pilot planner preflight report scenarios sim site".split(" ");

/** Paths from the root of every file in a folder that has one of the endings. */
export function filesIn(folder, endings) {
  if (!existsSync(join(root, folder))) return [];
  return readdirSync(join(root, folder), { recursive: true })
    .filter((name) => endings.some((ending) => name.endsWith(ending)))
    .map((name) => join(folder, name))
    .sort();
}

export function sourceStamp() {
  const hash = createHash("sha256");
  const sources = [...parts, "scripts"].flatMap((folder) => filesIn(folder, [".ts", ".js", ".css"]));
  for (const file of ["package.json", "tsconfig.json", ...sources])
    hash.update(file).update(readFileSync(join(root, file)));
  return hash.digest("hex");
}
