// The tracker's error against range, and what a sweep and a flight on packets cost. Times are CPU times.

import { flyInTwin } from "../../dist/app/fly.js";
import { openScenario } from "../../dist/app/open-scene.js";
import { FixPublisher } from "../../dist/bridge/tracker/publisher.js";
import { sampleForGrading } from "../../dist/core/coverage/grading-samples.js";
import { distance } from "../../dist/core/math/frames.js";
import { planMission } from "../../dist/planner/plan.js";
import { Scanner } from "../../dist/sim/lidar/scanner.js";

const DURATION_S = 60;
const RANGES_M = [4, 6, 8, 10, 12, 15];

function cpuS() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

const rms = (values) => Math.sqrt(values.reduce((sum, value) => sum + value * value, 0) / values.length);

/** Weaves at about 0.4 m/s around a point east of a level sensor, with the structures of uav-flight to its north. */
function weave(scene, given, rangeM, poleHeightM) {
  const pathAt = (timeS) => [
    -8 + rangeM + 0.5 * Math.sin(0.23 * timeS),
    -6 + Math.sin(0.31 * timeS),
    1.5 + 0.6 * Math.sin(0.37 * timeS),
  ];
  const positioning = { ...given.positioning, stations: [{ positionM: [-8, -6, 1.6], yawDeg: 0, tiltDeg: 0 }] };
  const scenario = { ...given, home: pathAt(0), positioning, vehicle: { ...given.vehicle, poleHeightM } };
  const mission = { scenario, sorties: [{ station: 0 }] };
  const [scanner, publisher, fixes] = [new Scanner(scene, mission, 1), new FixPublisher(mission, scene, () => {}), []];
  let trackingS = 0;
  for (let tick = 0; tick <= 10 * DURATION_S; tick++) {
    const timeS = tick / 10;
    const packets = scanner.packetsUntil({ timeS, positionM: pathAt(timeS), yawDeg: 0, pitchDeg: 0, rollDeg: 0 }, 0);
    const startS = cpuS();
    fixes.push(...packets.map((packet) => publisher.push(packet)).filter((fix) => fix && !fix.coasting));
    trackingS += cpuS() - startS;
    publisher.hearClock(timeS);
  }
  const levelM = rms(fixes.map(({ timeS, positionM }) => distance(positionM.with(2, 0), pathAt(timeS).with(2, 0))));
  const heightM = rms(fixes.map(({ timeS, positionM }) => positionM[2] - pathAt(timeS)[2]));
  return {
    seenPct: Math.min(100, (10 * fixes.length) / DURATION_S),
    levelM,
    heightM,
    sweepMs: (100 * trackingS) / DURATION_S,
  };
}

function cell({ seenPct, levelM, heightM }) {
  const errors = seenPct > 0 ? `${(100 * levelM).toFixed(1)} / ${(100 * heightM).toFixed(1)} cm, ` : "";
  return `${errors}${seenPct.toFixed(0)} %`;
}

export default async function run() {
  const { scene, scenario } = await openScenario("uav-flight");
  const rows = RANGES_M.map((rangeM) =>
    [0, 0.3, 0.5].map((poleHeightM) => weave(scene, scenario, rangeM, poleHeightM)),
  );
  console.log("| Range | No pole | 0.3 m pole | 0.5 m pole |\n| --- | --- | --- | --- |");
  for (const [index, row] of rows.entries()) console.log(`| ${RANGES_M[index]} m | ${row.map(cell).join(" | ")} |`);
  const sweepsMs = rows.flat().map(({ sweepMs }) => sweepMs);
  const meanMs = sweepsMs.reduce((sum, each) => sum + each) / sweepsMs.length;
  console.log(
    `\nA sweep, localising included: ${meanMs.toFixed(2)} ms on average, ${Math.max(...sweepsMs).toFixed(2)} ms in the slowest run.\n`,
  );

  const mission = await planMission(sampleForGrading(scene, scenario), { seed: 1 });
  console.log("| uav-flight | Times real time, by the wall clock | By CPU time |\n| --- | --- | --- |");
  for (const [label, options] of [
    ["packets, through the broker", { lidar: "packets" }],
    ["the tracker's model, without a broker", { lidar: "model", brokerUrl: "none" }],
  ]) {
    const startS = cpuS();
    const { durationS, realTimeFactor } = await flyInTwin(mission, scene, { seed: 1, ...options });
    console.log(`| ${label} | ${realTimeFactor.toFixed(0)} | ${(durationS / (cpuS() - startS)).toFixed(0)} |`);
  }
}
