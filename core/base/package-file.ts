import { createRequire } from "node:module";

/** Finds a file shipped with the package by its path from the root, whether the caller runs from source or dist/. */
export function packageFile(path: string): string {
  return createRequire(import.meta.url).resolve(`#package/${path}`);
}

export const packageVersion = (): string => createRequire(import.meta.url)("#package/package.json").version;
