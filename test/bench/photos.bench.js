// A large card: 2,000 photos of 20 megapixels, graded by the whole command.
// They need about 15 GB of disk for a while. ONCEOVER_PHOTOS sets another number.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import jpeg from "jpeg-js";
import { createRandom } from "../../core/math/random.ts";
import { djiTags, encodeGrey, ORIGIN, withXmp } from "../photos.js";
import { box, objOf } from "../shapes.js";
import { inScratch, printHeader, printRow, secondsFor, timeCommand, writeScenario } from "./measure.js";

const [PHOTOS, WIDTH_PX, HEIGHT_PX, FOCAL_PX] = [Number(process.env.ONCEOVER_PHOTOS ?? 2000), 5280, 3956, 3700];
const [SIDE_M, HEIGHT_M, AWAY_M] = [60, 40, 5];

/** Round a block, in rows. */
function poseOf(index) {
  const [perRow, rows] = [100, Math.ceil(PHOTOS / 100)];
  const [side, alongM] = [Math.floor((index % perRow) / 25), SIDE_M * (((index % 25) + 0.5) / 25 - 0.5)];
  const [cos, sin] = [Math.cos((side * Math.PI) / 2), Math.sin((side * Math.PI) / 2)];
  const [outM, z] = [SIDE_M / 2 + AWAY_M, (HEIGHT_M * (Math.floor(index / perRow) + 0.5)) / rows];
  return { positionM: [cos * outM - sin * alongM, sin * outM + cos * alongM, z], yawDeg: 90 * side + 180, pitchDeg: 0 };
}

export default function run() {
  const random = createRandom(1);
  const picture = encodeGrey(WIDTH_PX, HEIGHT_PX, (x, y) => 90 + 60 * (((x >> 5) + (y >> 5)) % 2) + 22 * random(), 88);
  inScratch((folder) => {
    mkdirSync(join(folder, "card"));
    for (let index = 0; index < PHOTOS; index++)
      writeFileSync(join(folder, "card", `DJI_${index}.JPG`), withXmp(picture, djiTags(poseOf(index), FOCAL_PX)));
    writeFileSync(
      join(folder, "block.obj"),
      objOf(box([-SIDE_M / 2, -SIDE_M / 2, 0], [SIDE_M / 2, SIDE_M / 2, HEIGHT_M], ["-z", "+z"])),
    );
    const site = {
      scene: { file: "block.obj", unit: "m", up: "z" },
      origin: ORIGIN,
      vehicle: "m3e",
      inspection: { resolutionMmPerPx: 2 },
    };
    const { wallS, cpuS, peakMb } = timeCommand([
      "score",
      writeScenario(folder, site),
      join(folder, "card"),
      "--out",
      join(folder, "out"),
    ]);
    const { photos } = JSON.parse(readFileSync(join(folder, "out", "report.json"), "utf8"));
    const [decodeS] = secondsFor(() => jpeg.decode(picture, { useTArray: true, maxMemoryUsageInMB: 2048 }));
    printHeader("Photos that count", "Each", "Time", "CPU", "Peak memory", "Against decoding them whole");
    printRow(
      photos.counted,
      `${(picture.length / 1e6).toFixed(1)} MB`,
      ...[wallS, cpuS].map((seconds) => `${seconds.toFixed(0)} s`),
      `${peakMb.toFixed(0)} MB`,
      `1/${((decodeS * PHOTOS) / wallS).toFixed(0)}`,
    );
  });
}
