// Large files, from disk to a scene that can be planned on. Each is opened in a process of its own, for its peak memory.

import { execFileSync } from "node:child_process";
import { appendFileSync, mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { createRandom } from "../../dist/core/math/random.js";
import { lasHeader, plyHeader } from "../formats/models/writers.js";

const BATCH = 100_000;
const BUILD = fileURLToPath(new URL("../..", import.meta.url));
const openWith = (build) => `
  const { openScenario } = await import(${JSON.stringify(pathToFileURL(join(build, "dist/app/open-scene.js")))});
  await openScenario(process.argv[1]);
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  console.log(JSON.stringify({ cpuS: (userCPUTime + systemCPUTime) / 1e6, peakMB: maxRSS / 1e3 }));`;

/** A ribbed cooling tower, 80 m tall. */
function towerAt(around, up) {
  const radius = 18 + 30 * (up - 0.7) ** 2 + 0.3 * Math.sin(120 * Math.PI * around);
  return [radius * Math.cos(2 * Math.PI * around), radius * Math.sin(2 * Math.PI * around), 80 * up];
}

/** Rolling land, 200 m square, with blocks that are 8 m high on a ninth of it. */
function landAt(east, north) {
  const [x, y] = [200 * east, 200 * north];
  return [x, y, 3 * Math.sin(x / 30) * Math.cos(y / 40) + (x % 60 > 40 && y % 60 > 40 ? 8 : 0)];
}

function writeRecords(path, header, count, size, fill) {
  writeFileSync(path, header);
  for (let first = 0; first < count; first += BATCH) {
    const bytes = Buffer.alloc(size * Math.min(BATCH, count - first));
    for (let at = 0; at < bytes.length; at += size) fill(bytes, at, first + at / size);
    appendFileSync(path, bytes);
  }
}

/** In no order, which is the hardest case for thinning. */
function writeCloud(path, header, count, size, writeNumber, surfaceAt = towerAt) {
  const random = createRandom(1);
  writeRecords(path, header, count, size, (bytes, at) => {
    for (const [axis, value] of surfaceAt(random(), random()).entries())
      writeNumber(bytes, value + 0.01 * random(), at + 4 * axis);
  });
}

function writeStl(path, count, surfaceAt = towerAt) {
  const header = Buffer.alloc(84);
  header.writeUInt32LE(count, 80);
  const columns = 2500;
  writeRecords(path, header, count, 50, (bytes, at, triangle) => {
    const [column, row] = [(triangle >> 1) % columns, Math.floor(triangle / 2 / columns)];
    const corners = [[0, 0], [1, 1], triangle % 2 ? [0, 1] : [1, 0]];
    const numbers = corners.flatMap(([right, up]) =>
      surfaceAt((column + right) / columns, (2 * columns * (row + up)) / count),
    );
    for (const [index, value] of numbers.entries()) bytes.writeFloatLE(value, at + 12 + 4 * index);
  });
}

const writeLas = (path, count, surfaceAt) =>
  writeCloud(
    path,
    lasHeader(count, { recordBytes: 34 }),
    count,
    34,
    (bytes, value, at) => bytes.writeInt32LE(Math.round(1000 * value), at),
    surfaceAt,
  );
const writePly = (path, count) =>
  writeCloud(path, plyHeader("binary_little_endian", "float", count, 0), count, 12, (bytes, value, at) =>
    bytes.writeFloatLE(value, at),
  );

const CASES = [
  ["las", 20e6, "points of a tower", writeLas],
  ["las", 20e6, "points of land", (path, count) => writeLas(path, count, landAt)],
  ["ply", 20e6, "points of a tower", writePly],
  ["stl", 5e6, "triangles of a tower", writeStl],
  ["stl", 5e6, "triangles of land", (path, count) => writeStl(path, count, landAt)],
];

/** ONCEOVER_BASELINE may name a built checkout of another release, to be timed on the same files. */
export default function run() {
  const folder = mkdtempSync(join(tmpdir(), "onceover-bench-"));
  const baseline = process.env.ONCEOVER_BASELINE;
  console.log(
    `| File | Size | CPU | Peak memory | CPU against ${baseline ? "the baseline" : "a quarter of the size"} |\n| --- | --- | --- | --- | --- |`,
  );
  try {
    for (const [ending, count, things, write] of CASES) {
      const path = join(folder, `model.${ending}`);
      const open = (build, file) =>
        JSON.parse(execFileSync(process.execPath, ["--input-type=module", "-e", openWith(build), file]));
      const otherPath = baseline ? path : join(folder, `quarter.${ending}`);
      write(path, count);
      if (!baseline) write(otherPath, count / 4);
      // In turn, and the least of three, since times on a shared machine vary by half.
      const rounds = [0, 1, 2].map(() => [open(baseline ?? BUILD, otherPath), open(BUILD, path)]);
      const [other, whole] = [0, 1].map(
        (side) => rounds.map((round) => round[side]).sort((a, b) => a.cpuS - b.cpuS)[0],
      );
      const cells = [
        `${ending.toUpperCase()}, ${count / 1e6} million ${things}`,
        `${Math.round(statSync(path).size / 1e6)} MB`,
        `${whole.cpuS.toFixed(1)} s`,
        `${Math.round(whole.peakMB)} MB`,
        `${(whole.cpuS / other.cpuS).toFixed(2)} times`,
      ];
      console.log(`| ${cells.join(" | ")} |`);
      rmSync(path);
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
