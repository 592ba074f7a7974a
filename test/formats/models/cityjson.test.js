import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { openModels } from "../../../app/open-scene.ts";
import { boxSize } from "../../../core/math/frames.ts";
import { parseModel } from "../../../formats/models/read-model.ts";
import { readSettings } from "../../../scenarios/settings.ts";
import { areaOf, boundsOfModel } from "../../../site/model-measures.ts";
import { folderWith } from "../../folder.js";
import * as write from "./writers.js";

const parse = (name, data) => parseModel(name, write.sourceOfBytes(Buffer.from(data)));
const openNamed = (path) => openModels(readSettings(path).input, () => {});
const solid = (lod) => ({ type: "Solid", lod, boundaries: [write.QUADS.map((quad) => [quad])] });
const surface = (lod, ...rings) => ({ type: "MultiSurface", lod, boundaries: [rings] });
const city = (fields) => JSON.stringify({ type: "CityJSON", version: "2.0", CityObjects: {}, vertices: [], ...fields });

test("a CityJSON file is a model, with its CRS", async () => {
  const { parts, georeference } = await openNamed(
    fileURLToPath(new URL("../../cases/site/box.city.json", import.meta.url)),
  );
  expect([boxSize(parts[0].boundsM), georeference.name]).toEqual([[10, 8, 6], "EPSG:7415"]);
});

test("only the highest level of detail is read, and a footprint gives way to its parts", async () => {
  const CityObjects = {
    house: { type: "Building", geometry: [surface("0", write.QUADS[0])], children: ["part"] },
    part: { type: "BuildingPart", geometry: [solid("1.2"), solid("2.2"), solid("1.3")] },
  };
  const { model, warnings } = await parse("a.json", city({ CityObjects, vertices: write.CORNERS }));
  expect([areaOf(model), warnings]).toEqual([52, []]);
  expect(model.objects).toEqual([{ name: "part", firstTriangle: 0, surfaceClass: "structure" }]);
});

test("a sequence has its scale in its first line, and a surface may have holes", async () => {
  const square = (from, to) => [
    [from, from, 0],
    [to, from, 0],
    [to, to, 0],
    [from, to, 0],
  ];
  const feature = (id) =>
    JSON.stringify({
      type: "CityJSONFeature",
      CityObjects: { [id]: { type: "Road", geometry: [surface("1", [0, 1, 2, 3], [7, 6, 5, 4])] } },
      vertices: [...square(0, 100), ...square(10, 30)],
    });
  const header = city({ transform: { scale: [0.1, 0.1, 0.1], translate: [5, 6, 7] } });
  const { model } = await parse("a.city.jsonl", [header, feature("a"), feature("b")].join("\r\n"));
  expect(areaOf(model)).toBeCloseTo(2 * 96);
  expect(boundsOfModel(model)).toEqual({ min: [5, 6, 7], max: [15, 16, 7] });
  expect(model.objects.map(({ surfaceClass }) => surfaceClass)).toEqual(["land", "land"]);
});

test("a template is turned by its matrix and set on its anchor", async () => {
  const transformationMatrix = [0, -2, 0, 1, 2, 0, 0, 0, 0, 0, 2, 0, 0, 0, 0, 1];
  const { model } = await parse(
    "a.json",
    city({
      CityObjects: {
        oak: {
          type: "SolitaryVegetationObject",
          geometry: [{ type: "GeometryInstance", template: 0, boundaries: [0], transformationMatrix }],
        },
      },
      vertices: [[1000, 0, 0]],
      transform: { scale: [0.1, 0.1, 0.1], translate: [0, 0, 0] },
      "geometry-templates": { templates: [solid("2")], "vertices-templates": write.CORNERS },
    }),
  );
  expect(boundsOfModel(model)).toEqual({ min: [95, 0, 0], max: [101, 4, 8] });
  expect(model.objects[0].surfaceClass).toBe("vegetation");
});

test.each([
  ["tileset.json", '{"asset":{"version":"1.1"},"geometricError":9,"root":{}}', /3D Tiles.*OBJ/],
  ["a.b3dm", "b3dm\x01\0\0\0", /3D Tiles/],
  ["a.bin", "Kaydara FBX Binary  \0", /FBX.*Blender/],
  ["a.3mf", "PK\x03\x04", /3MF/],
  ["a.RVT", "\xd0\xcf", /Revit.*IFC/],
  ["a.xml", '<?xml version="1.0"?>\n<core:CityModel>', /CityGML.*to-cityjson/],
  ["a.asc", "ncols 3\nnrows 1\n1 2 3\n", /raster/],
  ["a.json", city({ CityObjects: { a: { type: "Building", geometry: [solid("1")] } } }), /damaged.*vertex/],
  ["b.json", city({ vertices: write.CORNERS }).slice(0, -9), /cut off/],
])("%s is named for what it is", async (name, content, message) => {
  await expect(openNamed(folderWith({ [name]: content })(name))).rejects.toThrow(message);
});

test("a guessed encoding draws a warning, and a marked or declared one does not", async () => {
  const text = write.obj().toString().replace("Box", "Brücke");
  expect(await parse("a.obj", Buffer.from(text, "latin1"))).toMatchObject({
    model: { objects: [{ name: "Brücke" }] },
    warnings: [expect.stringContaining("Windows-1252")],
  });
  expect((await parse("a.obj", Buffer.from(`\ufeff${text}`, "utf16le"))).warnings).toEqual([]);
  const dae = `<?xml version="1.0" encoding="windows-1251"?>${write
    .collada()
    .toString()
    .replace(/<\?xml.*?>/, "")
    .replaceAll("Box", "\xcc\xee\xf1\xf2")}`;
  expect(await parse("a.dae", Buffer.from(dae, "latin1"))).toMatchObject({
    model: { objects: [{ name: "Мост" }] },
    warnings: [],
  });
  const scenario = folderWith({ "a.yaml": Buffer.from("scene: { file: brücke.obj }", "latin1") })("a.yaml");
  expect(readSettings(scenario).warnings).toEqual([expect.stringContaining("Windows-1252")]);
});
