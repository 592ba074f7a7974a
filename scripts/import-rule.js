// The parts meet through MQTT and files: each imports core and itself, and only app knows them all.
import { readFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { filesIn, parts, root } from "./stamp.js";

const relativeImport = /(?:from|import)\s*\(?\s*["'](\.[^"']*)["']/g;
const breaches = [];
for (const part of parts) {
  const allowed = part === "app" ? parts : [part, "core"];
  for (const file of filesIn(part, [".ts"])) {
    for (const [, specifier] of readFileSync(join(root, file), "utf8").matchAll(relativeImport)) {
      const [target] = join(dirname(file), specifier).split(sep);
      if (!allowed.includes(target))
        breaches.push(`${file} imports ${specifier}, but ${part} may import only ${allowed.join(", ")}.`);
    }
  }
}
for (const breach of breaches) console.error(breach);
process.exitCode = breaches.length > 0 ? 1 : 0;
