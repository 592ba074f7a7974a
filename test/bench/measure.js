// What the planner's benchmarks share.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const MAIN = fileURLToPath(new URL("../../dist/app/main.js", import.meta.url));
const REPORT_MEMORY = `data:text/javascript,process.on("exit",()=>console.error("peak",process.resourceUsage().maxRSS))`;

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

/** The whole `onceover plan` command, from the start of its process to the end. */
export function timePlanCommand(args) {
  const folder = mkdtempSync(join(tmpdir(), "onceover-bench-"));
  try {
    const [wallS, { status, stderr }] = secondsFor(() =>
      spawnSync(process.execPath, ["--import", REPORT_MEMORY, MAIN, "plan", ...args, "--out", folder], {
        encoding: "utf8",
      }),
    );
    if (status !== 0) throw new Error(stderr);
    const peakMb = Math.max(...[...stderr.matchAll(/^peak (\d+)/gm)].map(([, kb]) => kb / 1024));
    return { wallS, peakMb, mission: JSON.parse(readFileSync(join(folder, "mission.json"), "utf8")) };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
