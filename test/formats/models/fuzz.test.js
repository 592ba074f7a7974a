import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeText } from "../../../core/base/decode.ts";
import { InputError } from "../../../core/base/errors.ts";
import { Scene } from "../../../core/scene/scene.ts";
import { parseModel } from "../../../formats/models/read-model.ts";
import { parseScenario } from "../../../scenarios/read-scenario.ts";
import { buildGeometry } from "../../../site/build-geometry.ts";
import { boundsOfModel } from "../../../site/model-measures.ts";
import { placeModel, placementOf } from "../../../site/place.ts";
import * as write from "./writers.js";

const RUNS = { seed: 1, numRuns: 120 };
const POINTS = write.CORNERS.map(([x, y, z]) => [x + 500000, y + 5e6, z]);
const WORDS = [
  "0",
  "-1",
  "1e999",
  "nan",
  "4294967295",
  "99999999999",
  "0.5",
  "",
  '"',
  "\n",
  "[",
  "<",
  "__proto__",
  "*a",
  ": ",
];

const place = fc.nat(1e6);
const damage = fc.oneof(
  fc.record({ cutAt: place }),
  fc.record({ at: place, bytes: fc.uint8Array({ minLength: 1, maxLength: 4 }) }),
  fc.record({ at: place, bytes: fc.constantFrom([255, 255, 255, 127], [0, 0, 0, 0], [255, 255, 255, 255]) }),
  fc.record({ at: place, drop: fc.integer({ min: 1, max: 30 }) }),
  fc.record({ number: place, word: fc.constantFrom(...WORDS) }),
);

function damaged(original, damages) {
  return damages.reduce((bytes, { cutAt, at, bytes: noise, drop, number, word }) => {
    if (bytes.length === 0) return bytes;
    if (cutAt !== undefined) return bytes.subarray(0, cutAt % bytes.length);
    const splice = (from, length, insert) =>
      Buffer.concat([bytes.subarray(0, from), Buffer.from(insert), bytes.subarray(from + length)]);
    if (at !== undefined) return splice(at % bytes.length, drop ?? noise.length, noise ?? []);
    const numbers = [...bytes.toString("latin1").matchAll(/\d+/g)];
    const chosen = numbers[number % numbers.length];
    return chosen ? splice(chosen.index, chosen[0].length, word) : bytes;
  }, Buffer.from(original));
}

async function endsWell(attempt) {
  try {
    await attempt();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    expect(error.message).toMatch(/^[^\n]{15,700}$/);
  }
}

const files = [
  ...Object.entries(write.MESH_FILES).map(([name, make]) => [name, make()]),
  ...Object.entries(write.CLOUD_FILES).map(([name, make]) => [name, make(POINTS)]),
  ["cloud.csv", Buffer.from(`Survey\nx;y;z\n${POINTS.map((point) => `${point.join(",5;")},5\r\n`).join("")}`)],
  ["box.city.json", readFileSync(new URL("../../cases/site/box.city.json", import.meta.url))],
  ["wkt.las", write.las(POINTS, { wkt: write.UTM_WKT })],
];

test.each(files)("a damaged %s gives a scene or a clear error", async (name, original) => {
  const property = fc.asyncProperty(fc.array(damage, { minLength: 1, maxLength: 3 }), (damages) =>
    endsWell(async () => {
      const bytes = damaged(original, damages);
      const file = await parseModel(
        name,
        write.sourceOfBytes(name.endsWith("e57") ? write.withE57Checksums(bytes) : bytes),
      );
      placeModel(file, placementOf(file, boundsOfModel(file.model), {}), {});
      const geometry = buildGeometry([{ model: file.model, name, role: "target" }]);
      expect(Object.values(boundsOfModel(file.model)).flat().every(Number.isFinite)).toBe(true);
      expect([...geometry.triangles, ...geometry.discs, ...geometry.discAreasM2].every(Number.isFinite)).toBe(true);
      expect(Scene.build(geometry, null).surfaceDistanceM(geometry.originM)).toBeLessThan(Infinity);
    }),
  );
  await fc.assert(property, RUNS);
});

test("a damaged scenario gives settings or a clear error", async () => {
  const original = `version: 1
scene: { file: "a\\\\b.obj", files: [{ file: c.las, role: obstacle }], groundZ: -30 }
home: &home [0, 20, -30]
targets:
  - { min: *home, max: [20, 21, 0] }
  - object: "Pier*"
inspection:
  rangeM: [1.5, 5]
cameras: [{ name: gimbal, fovDeg: [60, 60], pitchDeg: [-90, 17] }]
`;
  const property = fc.asyncProperty(fc.array(damage, { minLength: 1, maxLength: 3 }), (damages) =>
    endsWell(() => expect(parseScenario(decodeText(damaged(original, damages)), "a.yaml").scene).toBeDefined()),
  );
  await fc.assert(property, RUNS);
});
