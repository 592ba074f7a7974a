// How long a campaign on uav-flight takes, and whether its memory grows with the number of flights.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { printHeader, printRow, timeCommand } from "./measure.js";

export default function run() {
  const folder = mkdtempSync(join(tmpdir(), "onceover-bench-"));
  const campaign = (flights, seed) => {
    const cost = timeCommand(["preflight", join(folder, "mission.json"), "--flights", flights, "--seed", seed]);
    return { ...cost, ...JSON.parse(readFileSync(join(folder, "preflight.json"), "utf8")) };
  };
  try {
    timeCommand(["plan", "uav-flight", "--out", folder]);
    const [small, full] = [campaign(25, 2), campaign(100, 1)];
    printHeader("Flights", "Verdict", "Wall clock", "CPU", "Peak memory");
    for (const { flights, verdict, wallS, cpuS, peakMb } of [small, full]) {
      printRow(flights.length, verdict, `${wallS.toFixed(0)} s`, `${cpuS.toFixed(0)} s`, `${peakMb.toFixed(0)} MB`);
    }
    const { p5 } = full.spread.coveragePct;
    const below = small.flights.filter(({ coveragePct }) => coveragePct < p5).length;
    console.log(`\nFour times the flights take ${(full.peakMb / small.peakMb).toFixed(2)} times the memory.`);
    console.log(`${below} of 25 flights on other seeds fall below the stated 5th percentile of ${p5.toFixed(2)} %.`);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
