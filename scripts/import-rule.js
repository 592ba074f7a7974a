// Checks the layout that docs/architecture.md describes.
import { readFileSync } from "node:fs";
import { join, posix, sep } from "node:path";
import { breachesOf } from "./layout.js";
import { filesIn, parts, root } from "./stamp.js";

/** Static and dynamic imports, and the entry points of worker threads. */
const reference = /(?:from|import)\s*\(?\s*["'](\.[^"']*\.ts)["']|["']dist\/([\w/-]+)\.js["']/g;

const files = parts.flatMap((part) => filesIn(part, [".ts"])).map((file) => file.replaceAll(sep, "/"));
const imports = new Map(
  files
    .filter((file) => !file.includes("/assembly/"))
    .map((file) => [
      file,
      [...readFileSync(join(root, file), "utf8").matchAll(reference)].map(([, relative, built]) =>
        relative ? posix.join(posix.dirname(file), relative) : `${built}.ts`,
      ),
    ]),
);
const breaches = breachesOf(imports);
for (const breach of breaches) console.error(breach);
process.exitCode = breaches.length > 0 ? 1 : 0;
