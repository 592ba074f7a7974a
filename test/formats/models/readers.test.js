import { describe, expect, test } from "vitest";
import { InputError } from "../../../core/base/errors.ts";
import { parseModel, readModel } from "../../../formats/models/read-model.ts";
import { areaOf, boundsOfModel, countOf } from "../../../site/model-measures.ts";
import { folderWith } from "../../folder.js";
import * as write from "./writers.js";

const parse = (name, data) => parseModel(name, write.sourceOfBytes(Buffer.from(data)));
const near = (values, digits = 6) => values.map((value) => expect.closeTo(value, digits));
const SURVEY = write.CORNERS.map(([x, y, z]) => [x + 493994.871, y + 4877429.623, z + 123.937]);

async function refusal(name, data) {
  const error = await parse(name, data).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(name);
  return error.message;
}

describe("meshes", () => {
  test.each([...Object.entries(write.MESH_FILES), ["box.ifc", write.ifc]])("%s gives the box", async (name, make) => {
    const { model } = await parse(name, make());
    expect(countOf(model)).toBe(12);
    expect(areaOf(model)).toBeCloseTo(52, 4);
    expect(boundsOfModel(model)).toEqual({ min: near([0, 0, 0]), max: near([2, 3, 4], 5) });
    if (!/ply|binary/.test(name)) expect(model.objects).toMatchObject([{ name: "Box", firstTriangle: 0 }]);
  });

  test.each(["text.stl", "box.obj", "text.ply", "box.dae", "box.gltf"])("%s may be UTF-16 with CRLF", async (name) => {
    const text = `\ufeff${write.MESH_FILES[name]().toString().replaceAll("\n", "\r\n")}`;
    expect(areaOf((await parse(name, Buffer.from(text, "utf16le"))).model)).toBeCloseTo(52);
  });

  test("a binary STL that counts too few triangles loses none in silence", async () => {
    const bytes = write.stlBinary();
    bytes.writeUInt32LE(0, 80);
    expect(countOf((await parse("a.stl", bytes)).model)).toBe(12);
    bytes.writeUInt32LE(5, 80);
    expect((await parse("a.stl", bytes)).warnings).toEqual([expect.stringContaining("more than its header")]);
  });

  test("a concave face gains no area", async () => {
    const corners = ["4 1", "1 1", "1 4", "0 4", "0 0", "4 0"].map((xy) => `v ${xy} 0\n`).join("");
    expect(areaOf((await parse("l.obj", `${corners}f -6 -5 -4 \\\n -3 -2 -1\n`)).model)).toBe(7);
  });

  test("an OBJ's groups name its objects unless it has several objects", async () => {
    const namesIn = async (text) =>
      (await parse("a.obj", `v 0 0 0\nv 1 0 0\nv 0 1 0\n${text}`)).model.objects.map(({ name }) => name);
    expect(await namesIn("g Pier 1\nf 1 2 3\ng Brücke\nf 1 2 3\n")).toEqual(["Pier 1", "Brücke"]);
    expect(await namesIn("o Deck\ng steel\nf 1 2 3\no Pier\ng steel\nf 1 2 3\n")).toEqual(["Deck", "Pier"]);
    expect(await namesIn("o Scene\ng Deck\nf 1 2 3\ng Pier\nf 1 2 3\n")).toEqual(["Deck", "Pier"]);
  });

  test("glTF applies a node's transform after its children's", async () => {
    const quarterTurn = [0, 0, Math.SQRT1_2, Math.SQRT1_2];
    const nodes = [
      { rotation: quarterTurn, children: [1] },
      { mesh: 0, translation: [10, 0, 0], scale: [2, 1, 1] },
    ];
    const { model, up } = await parse("a.gltf", write.gltf({ nodes }));
    expect(boundsOfModel(model)).toEqual({ min: near([-3, 10, 0]), max: near([0, 14, 4]) });
    expect(up).toBe("y");
  });

  test("glTF places a node under each of its parents, and keeps a shear", async () => {
    const sheared = { mesh: 0, matrix: [1, 0, 0, 0, 1, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1] };
    const nodes = [{ children: [2] }, { children: [2], translation: [10, 0, 0] }, sheared];
    const { model } = await parse("a.gltf", write.gltf({ nodes, scenes: [{ nodes: [0, 1] }] }));
    expect(boundsOfModel(model)).toEqual({ min: near([0, 0, 0]), max: near([15, 3, 4]) });
  });

  test("a glTF that lacks one of its meshes is refused, not read as a smaller model", async () => {
    const bytes = write.gltf({ nodes: [{ mesh: 0, children: [1] }, { mesh: 7 }] });
    expect(await refusal("a.gltf", bytes)).toContain("mesh 7");
  });

  test("COLLADA keeps the transform of a node placed from the library", async () => {
    const library = '<node id="n"><translate>10 0 0</translate><instance_geometry url="#g"/></node>';
    const nodes = '<node name="Pier"><rotate>0 0 1 90</rotate><instance_node url="#n"/></node>';
    const file = await parse("a.dae", write.collada({ asset: '<unit meter="0.0254"/>', library, nodes }));
    expect(boundsOfModel(file.model)).toEqual({ min: near([-3, 10, 0]), max: near([0, 12, 4]) });
    expect(file).toMatchObject({ metresPerUnit: 0.0254, up: "y", model: { objects: [{ name: "Pier" }] } });
  });
});

describe("clouds", () => {
  test.each(Object.entries(write.CLOUD_FILES))("%s keeps the millimetres of a survey", async (name, make) => {
    const { model } = await parse(name, make(SURVEY));
    expect(model.kind).toBe("cloud");
    expect([...model.positions]).toEqual(near(SURVEY.flat()));
  });

  test.each(["text.pcd", "binary.pcd", "cloud.ply", "cloud.pts"])("%s drops what is not finite", async (name) => {
    const points = [...SURVEY, [Number.NaN, 0, 0], [0, Infinity, 0]];
    expect(countOf((await parse(name, write.CLOUD_FILES[name](points))).model)).toBe(8);
  });

  test("each E57 scan is turned and then moved by its own pose", async () => {
    const points = [
      [1, 2, 3],
      [-4, 0.5, 0],
      [0, 0, 7],
    ];
    const aboutZ = { points, rotation: [Math.SQRT1_2, 0, 0, Math.SQRT1_2], translation: [100, 0, 0] };
    const aboutDiagonal = { points, rotation: [0.5, 0.5, 0.5, 0.5], translation: [0, 0, -10] };
    const { model } = await parse("a.e57", write.e57([aboutZ, aboutDiagonal]));
    const expected = [...points.map(([x, y, z]) => [100 - y, x, z]), ...points.map(([x, y, z]) => [z, x, y - 10])];
    expect([...model.positions]).toEqual(near(expected.flat()));
  });

  test("LAS points outside the header's bounds are warned of", async () => {
    const bytes = write.las(write.CORNERS);
    bytes.writeDoubleLE(0.5, 179 + 32);
    expect((await parse("a.las", bytes)).warnings).toEqual([expect.stringContaining("outside the bounds")]);
  });

  test("a text cloud's header picks the columns", async () => {
    const { model } = await parse("a.csv", "Point,Northing,Easting,Elevation,Code\n1,20,10,3,wall\n2,21,11,4,wall\n");
    expect([...model.positions]).toEqual([10, 20, 3, 11, 21, 4]);
  });

  test("numbered points with no header are refused, since their order is unknown", async () => {
    const rows = [1, 2, 3, 4, 5].map((id) => `${id},20.5,10.5,3.5\n`).join("");
    expect(await refusal("a.csv", rows)).toMatch(/numbers the points.*header/);
  });
});

describe("refusals", () => {
  const all = [
    ...Object.entries(write.MESH_FILES).map(([name, make]) => [name, make()]),
    ...Object.entries(write.CLOUD_FILES).map(([name, make]) => [name, make(SURVEY)]),
    ["box.ifc", write.ifc()],
  ];
  test.each(all.filter(([name]) => name !== "box.obj"))(
    "%s cut short is never read as a smaller model",
    async (name, bytes) => {
      for (const share of [0.3, 0.55, 0.85]) await refusal(name, bytes.subarray(0, Math.floor(share * bytes.length)));
    },
  );

  test("an OBJ cut among its vertices or in a face is refused", async () => {
    const text = write.obj().toString();
    expect(await refusal("a.obj", text.slice(0, text.indexOf("\nf")))).toContain("cut off");
    expect(await refusal("a.obj", text.slice(0, text.indexOf("\nf") + 11))).toContain("cut off");
    expect(await refusal("a.obj", text.slice(0, text.indexOf("\nf") + 22))).toContain("cut off");
  });

  test("a header that promises billions is refused before anything is allocated", async () => {
    const stl = write.stlBinary();
    stl.writeUInt32LE(4e9, 80);
    const accessors = [{ bufferView: 0, componentType: 5126, count: 4e9, type: "VEC3" }];
    const files = {
      "a.stl": stl,
      "a.las": write.lasHeader(4e9),
      "a.ply": write.plyHeader("ascii", "float", 4e9, 0),
      "a.pcd": write.pcd(SURVEY, "binary").toString("latin1").replace("POINTS 8", "POINTS 4000000000"),
      "a.gltf": write.gltf({ accessors }),
    };
    for (const [name, data] of Object.entries(files)) expect(await refusal(name, data)).toContain("4,000,000,000");
  });

  test("scene graphs that loop or multiply meet a limit", async () => {
    expect(await refusal("loop.gltf", write.gltf({ nodes: [{ children: [0] }] }))).toContain("limit");
    const doubling = Array.from(
      { length: 40 },
      (_, level) => `<node id="n${level}">${`<instance_node url="#n${level + 1}"/>`.repeat(2)}</node>`,
    );
    const library = `${doubling.join("")}<node id="n40"><instance_geometry url="#g"/></node>`;
    expect(
      await refusal("bomb.dae", write.collada({ library, nodes: '<node><instance_node url="#n0"/></node>' })),
    ).toContain("limit");
    expect(await refusal("deep.dae", write.collada({ nodes: "<node>".repeat(1e5) + "</node>".repeat(1e5) }))).toMatch(
      /nested|limit/,
    );
  });

  test("what stands in for a model is named", async () => {
    expect(await refusal("a.stl", "version https://git-lfs.github.com/spec/v1\n")).toContain("git lfs pull");
    expect(await refusal("a.obj", "<!DOCTYPE html><html>")).toContain("web page");
    expect(await refusal("a.fbx", "Kaydara FBX Binary")).toContain(".glb");
  });
});

describe("files that a model names", () => {
  const naming = (uri) => write.gltf({ buffers: [{ uri }] });

  test("a buffer beside the model is read, and counts in its hash", async () => {
    const moved = write.gltfBuffer();
    moved.writeFloatLE(-1, 0);
    const [first, second] = await Promise.all(
      [write.gltfBuffer(), moved].map((buffer) =>
        readModel(folderWith({ "a.gltf": naming("my%20box.bin"), "my box.bin": buffer })("a.gltf")),
      ),
    );
    expect(areaOf(first.model)).toBeCloseTo(52);
    expect(second.hash).not.toBe(first.hash);
  });

  test.each(["https://models.invalid/a.bin", "//models.invalid/a.bin", "\\\\models.invalid\\a.bin"])(
    "%s is not followed",
    async (uri) => {
      await expect(readModel(folderWith({ "a.gltf": naming(uri) })("a.gltf"))).rejects.toThrow(
        /refers to .* beside it/,
      );
    },
  );
});
