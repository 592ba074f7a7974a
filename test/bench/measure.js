// What the planner's benchmarks share.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const MAIN = fileURLToPath(new URL("../../dist/app/main.js", import.meta.url));
const REPORT_USAGE = `data:text/javascript,process.on("exit",()=>console.error("usage",JSON.stringify(process.resourceUsage())))`;

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export function secondsFor(work) {
  const startMs = performance.now();
  const result = work();
  return [(performance.now() - startMs) / 1000, result];
}

export function printRow(...cells) {
  console.log(`| ${cells.join(" | ")} |`);
}

export function printHeader(...cells) {
  printRow(...cells);
  printRow(...cells.map(() => "---"));
}

/** A whole command, from the start of its process to the end. */
export function timeCommand(args) {
  const [wallS, { status, stderr }] = secondsFor(() =>
    spawnSync(process.execPath, ["--import", REPORT_USAGE, MAIN, ...args.map(String)], { encoding: "utf8" }),
  );
  if (status !== 0 && status !== 1) throw new Error(stderr);
  const usages = [...stderr.matchAll(/^usage (.*)/gm)].map(([, json]) => JSON.parse(json));
  const most = (measure) => Math.max(...usages.map(measure));
  return {
    wallS,
    cpuS: most(({ userCPUTime, systemCPUTime }) => (userCPUTime + systemCPUTime) / 1e6),
    peakMb: most(({ maxRSS }) => maxRSS / 1024),
  };
}

/** Lends `use` a folder that is removed afterwards. */
export function inScratch(use) {
  const folder = mkdtempSync(join(tmpdir(), "onceover-bench-"));
  try {
    return use(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export const timePlanCommand = (args) =>
  inScratch((folder) => {
    const cost = timeCommand(["plan", ...args, "--out", folder]);
    return { ...cost, mission: JSON.parse(readFileSync(join(folder, "mission.json"), "utf8")) };
  });

export function writeScenario(folder, scenario) {
  writeFileSync(join(folder, "site.json"), JSON.stringify(scenario));
  return join(folder, "site.json");
}

export const timePlanOf = (scenario) => inScratch((folder) => timePlanCommand([writeScenario(folder, scenario)]));

/** A position everywhere, with RTK's margin, so that methods are compared on the whole of a site, as in the paper. */
export const EVERYWHERE = { positioning: { kind: "ideal" }, inspection: { marginM: 0.15 } };
