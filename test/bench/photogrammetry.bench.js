// Plans for a 3D model beside plans for three views, and what COLMAP makes of the twin's photos. Needs `colmap`.
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { BufferAttribute, BufferGeometry, Vector3 } from "three";
import { MeshBVH } from "three-mesh-bvh";
import { dataFile } from "../field/data.js";
import { box, objOf, quad } from "../shapes.js";
import { inScratch, median, printHeader, printRow, timeCommand, timePlanOf, writeScenario } from "./measure.js";

const SITES = [
  ["wind_turbine.stl", "mavic-air"],
  ["pylon.dae", "m3e"],
  ["ship.stl", "m3e"],
];
const WIDTH_PX = 800;

const reportIn = (folder) => JSON.parse(readFileSync(join(folder, "report.json"), "utf8"));
const rowsIn = (path, mark) =>
  readFileSync(path, "utf8")
    .split(/\r?\n/)
    .filter((line) => line && !line.startsWith("#"))
    .map((line) => line.split(mark));

function againstThreeViews() {
  printHeader("Site", "Aircraft", "h of 1.3 or more", "In one block", "Flight", "With `minViews: 3`");
  for (const [name, preset] of SITES) {
    const given = { scene: { file: dataFile("scenes", name) }, vehicle: { preset } };
    const { reconstruction, planned } = inScratch((folder) => {
      timeCommand(["run", writeScenario(folder, { ...given, inspection: { photogrammetry: true } }), "--out", folder]);
      return reportIn(folder);
    });
    const threeViews = timePlanOf({ ...given, inspection: { minViews: 3 } }).mission.summary;
    printRow(
      name,
      `\`${preset}\``,
      ...[reconstruction.reconstructablePct, reconstruction.blockPct].map((pct) => `${pct.toFixed(1)} %`),
      ...[planned, threeViews].map(({ durationS }) => `${durationS.toFixed(0)} s`),
    );
  }
}

/** A house with a gabled roof, a chimney and a lower wing. */
const HOUSE = [
  box([0, 0, 0], [10, 7, 4], ["-z", "+z"]),
  quad([0, 0, 4], [10, 0, 4], [10, 3.5, 6.5], [0, 3.5, 6.5]),
  quad([0, 7, 4], [10, 7, 4], [10, 3.5, 6.5], [0, 3.5, 6.5]),
  [0, 10].flatMap((x) => [x, 0, 4, x, 7, 4, x, 3.5, 6.5]),
  box([2, 3, 6], [3, 4, 7.5], ["-z"]),
  box([10, 1, 0], [14, 6, 2.8], ["-z", "-x"]),
].flat();

/** Solves the photos with no hint of their poses or lens, and then moves the largest model onto the true poses. */
function solve(folder, poses) {
  const colmap = (command, options) =>
    execFileSync(
      "colmap",
      [command, ...Object.entries(options).flatMap(([key, value]) => [`--${key}`, String(value)])],
      {
        cwd: folder,
        stdio: "ignore",
      },
    );
  const files = { database_path: "photos.db", image_path: "images" };
  for (const name of ["sparse", "aligned"]) mkdirSync(join(folder, name));
  colmap("feature_extractor", {
    ...files,
    "ImageReader.single_camera": 1,
    "SiftExtraction.use_gpu": 0,
    "SiftExtraction.max_num_features": 2048,
  });
  colmap("exhaustive_matcher", { database_path: files.database_path, "SiftMatching.use_gpu": 0 });
  colmap("mapper", { ...files, output_path: "sparse" });
  const models = readdirSync(join(folder, "sparse")).map((name) => join("sparse", name));
  const photosIn = (model) => readFileSync(join(folder, model, "images.bin")).readUInt32LE(0);
  const [largest] = models.sort((first, second) => photosIn(second) - photosIn(first));
  writeFileSync(join(folder, "true.txt"), poses.map((row) => [row.at(-1), ...row.slice(2, 5)].join(" ")).join("\n"));
  colmap("model_aligner", {
    input_path: largest,
    output_path: "aligned",
    ref_images_path: "true.txt",
    ref_is_gps: 0,
    robust_alignment: 0,
  });
  colmap("model_converter", { input_path: "aligned", output_path: "aligned", output_type: "TXT" });
  const points = rowsIn(join(folder, "aligned", "points3D.txt"), " ").map(
    (row) => new Vector3(...row.slice(1, 4).map(Number)),
  );
  return { registered: photosIn(largest), points };
}

function reconstruct(folder, inspection) {
  writeFileSync(join(folder, "house.obj"), objOf(HOUSE));
  const scene = { file: "house.obj", unit: "m", up: "z", groundZ: 0 };
  const site = writeScenario(folder, { scene, vehicle: { preset: "m3e" }, inspection });
  timeCommand(["run", site, "--images", WIDTH_PX, "--out", folder]);
  const poses = rowsIn(join(folder, "images", "poses.csv"), ",").slice(1);
  const { registered, points } = solve(folder, poses);
  const bvh = new MeshBVH(
    new BufferGeometry().setAttribute("position", new BufferAttribute(Float32Array.from(HOUSE), 3)),
  );
  const errorsMm = points
    .map((point) => 1000 * Math.min(Math.abs(point.z), bvh.closestPointToPoint(point).distance))
    .sort((first, second) => first - second);
  printRow(
    poses.length,
    `${registered} (${((100 * registered) / poses.length).toFixed(0)} %)`,
    points.length,
    `${median(errorsMm).toFixed(1)} mm`,
    `${errorsMm[Math.floor(0.95 * errorsMm.length)].toFixed(1)} mm`,
  );
}

export default function run() {
  printHeader("Photos", "In COLMAP's largest model", "Points", "From the true surface, median", "95th percentile");
  inScratch((folder) => reconstruct(folder, { photogrammetry: true, standoffM: 5 }));
  console.log();
  againstThreeViews();
}
