// The package as a user gets it, installed outside the checkout.
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath, pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { folderWith } from "../folder.js";
import { box, objOf } from "../shapes.js";

const root = fileURLToPath(new URL("../..", import.meta.url));
const npm = (cwd, ...args) => execFileSync("npm", args, { cwd, encoding: "utf8", stdio: ["ignore", "pipe", "pipe"] });

const SOURCES = {
  // The tests run on dist/, so it must not be rebuilt under them.
  "npm pack": (path) =>
    path(npm(root, "pack", "--ignore-scripts", "--pack-destination", path()).trim().split("\n").at(-1)),
  "a git URL": () =>
    `git+${pathToFileURL(root).href}#${execFileSync("git", ["rev-parse", "HEAD"], { cwd: root, encoding: "utf8" }).trim()}`,
};

test.each(Object.keys(SOURCES))("installed from %s, the command and the typed library work", (source) => {
  const path = folderWith({ "package.json": '{ "type": "module" }', "crate.obj": objOf(box([0, 0, 0], [2, 2, 2])) });
  npm(path(), "install", "--no-audit", "--no-fund", SOURCES[source](path));
  expect(JSON.parse(npm(path(), "exec", "--no", "--", "onceover", "run", "--effort", "2", "--json")).verdict).toBe(
    "go",
  );
  expect(readFileSync(path("out/uav-flight/report.html"), "utf8")).toContain("<canvas");

  const program = `
    import { plan, type Scenario } from "onceover";
    const scenario: Scenario = { scene: { file: "crate.obj" }, cameras: [{ name: "front", fovDeg: [60, 60], pitchDeg: [-90, 0] }] };
    const share: number = (await plan(scenario)).summary.ofInspectablePct;
    console.log(share);`;
  writeFileSync(path("main.ts"), program);
  npm(
    root,
    "exec",
    "--",
    "tsc",
    "--ignoreConfig",
    "--strict",
    "--skipLibCheck",
    "--module",
    "nodenext",
    "--target",
    "es2023",
    path("main.ts"),
  );
  expect(Number(execFileSync(process.execPath, ["main.js"], { cwd: path(), encoding: "utf8" }))).toBeGreaterThan(95);
});
