// Files as real tools write them, against the values that other readers found in them.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { openScenario } from "../../app/open-scene.ts";
import { InputError } from "../../core/base/errors.ts";
import { add, distance, vecAt } from "../../core/math/frames.ts";
import { createRandom } from "../../core/math/random.ts";
import { geoFrameOf } from "../../core/scene/geo/geo-frame.ts";
import { sampleSurface, targetAreaM2 } from "../../core/scene/samples.ts";
import { Scene } from "../../core/scene/scene.ts";
import { parseModel, readModel } from "../../formats/models/read-model.ts";
import { buildGeometry } from "../../site/build-geometry.ts";
import { loadParts } from "../../site/load-parts.ts";
import { sourceOfBytes } from "../formats/models/writers.js";
import { dataFile } from "./data.js";

const MAIN = fileURLToPath(new URL("../../dist/app/main.js", import.meta.url));
const expected = JSON.parse(readFileSync(dataFile("formats/expected.json"), "utf8"));
const scenes = readdirSync(dataFile("scenes")).filter((name) => !name.endsWith(".md"));
const sceneOf = (model) => Scene.build(buildGeometry([{ model, name: "model", role: "target" }]), null);

test.each(expected)("info reads $file", ({ file, kind, triangles, points, min, max, area, note }) => {
  const info = JSON.parse(
    execFileSync(process.execPath, [MAIN, "info", dataFile("formats", file), "--json"], { stdio: "pipe" }),
  );
  const isTessellated = file.startsWith("ifc/");
  expect(info.kind).toBe(kind);
  if (!isTessellated) expect(info.count).toBe(triangles ?? points);
  expect(Math.max(distance(info.fileBounds.min, min), distance(info.fileBounds.max, max))).toBeLessThan(
    1e-5 * distance(min, max),
  );
  if (area)
    expect(Math.abs(info.fileArea / area - 1)).toBeLessThan(
      isTessellated ? 0.02 : note.includes("0.1 %") ? 1e-3 : 1e-4,
    );
});

// OBJ and plain tables have no count or closing line, so some cuts leave a valid file.
const countable = expected.filter(({ file }) => !/\.(obj|xyz|csv)$/.test(file));
test.each(countable)("half of $file is refused", async ({ file }) => {
  const bytes = readFileSync(dataFile("formats", file));
  await expect(parseModel(file, sourceOfBytes(bytes.subarray(0, bytes.length >> 1)))).rejects.toThrow(InputError);
});

test.each(["a340.obj", "bridge.obj"])("%s is refused or warned of wherever in a line it is cut", async (name) => {
  const bytes = readFileSync(dataFile("scenes", name));
  for (let share = 0.03; share < 0.9; share += 0.047) {
    const cut = bytes.subarray(0, Math.floor(share * bytes.length));
    if (cut.at(-1) < 32) continue;
    const outcome = await parseModel(name, sourceOfBytes(cut)).catch((error) => error);
    expect(outcome.message ?? outcome.warnings.join()).toContain("cut off");
  }
});

test.each(scenes)("%s opens from its bare name, and the scene holds every point of it", async (name) => {
  const { scene, warnings } = await openScenario(dataFile("scenes", name));
  const isInterior = ["room_scan.pcd", "warehouse.stl"].includes(name);
  expect(warnings.filter((warning) => !warning.includes("sparse"))).toEqual(
    isInterior ? [expect.stringMatching(/interior.*vision or SLAM/)] : [],
  );
  const [{ model }] = (await loadParts({ scene: { file: dataFile("scenes", name) } }, readModel)).parts;
  const used = model.indices ?? Array.from({ length: model.positions.length / 3 }, (_, point) => point);
  expect(
    used.reduce((most, point) => Math.max(most, scene.surfaceDistanceM(vecAt(model.positions, point))), 0),
  ).toBeLessThan(1e-3);
});

test("the scan in feet is read in feet, and lies beside the stadium in Eugene", async () => {
  const { scene, scenario } = await openScenario(dataFile("scenes/autzen_trim.laz"));
  expect(scene.boundsM.max[0] - scene.boundsM.min[0]).toBeCloseTo(0.3048 * (637179.22 - 636001.76), -1);
  expect(geoFrameOf(scenario).toGeo(scenario.home)).toMatchObject({
    latDeg: expect.closeTo(44.05, 2),
    lonDeg: expect.closeTo(-123.07, 2),
  });
});

test.each([
  ["hoa_hakanaia.stl", 0.2],
  ["BigBen.stl", 0.5],
  ["wind_turbine.stl", 0.06],
  ["solarPlant.stl", 0.2],
])("a cloud sampled at random from %s has its area to within a tenth", async (name, spacingM) => {
  const mesh = sceneOf((await readModel(dataFile("scenes", name))).model);
  const { count, localM, originM } = sampleSurface(mesh, [], spacingM ** 2 / 8, 1);
  const random = createRandom(1);
  const kept = Array.from({ length: count }, (_, sample) => sample).filter(() => random() < 1 / 8);
  const cloud = sceneOf({
    kind: "cloud",
    positions: Float64Array.from(kept.flatMap((sample) => add(originM, vecAt(localM, sample)))),
  });
  expect(Math.abs(targetAreaM2(cloud, []) / targetAreaM2(mesh, []) - 1)).toBeLessThan(0.1);
});
