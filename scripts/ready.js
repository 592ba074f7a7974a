// Installs and builds whatever is missing or stale, so that the npm scripts work on a fresh clone.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { root, sourceStamp, stampFile } from "./stamp.js";

function run(command, args, shell = false) {
  const { status } = spawnSync(command, args, { cwd: root, stdio: ["ignore", 2, 2], shell });
  if (status !== 0) process.exit(3);
}

const { dependencies, devDependencies } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
const needed = Object.keys({ ...dependencies, ...devDependencies });
if (needed.some((name) => !existsSync(join(root, "node_modules", name)))) {
  run("npm", ["ci", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"], process.platform === "win32");
}
if (!existsSync(stampFile) || readFileSync(stampFile, "utf8") !== sourceStamp()) {
  run(process.execPath, ["scripts/build.js"]);
}
