import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parseModel } from "../../../formats/models/read-model.ts";
import { dropFarPoints } from "../../../site/far-points.ts";
import { boundsOfModel } from "../../../site/model-measures.ts";
import * as write from "./writers.js";

const parse = (name, data) => parseModel(name, write.sourceOfBytes(Buffer.from(data)));
const caseBytes = (name) => readFileSync(new URL(`../../cases/site/${name}`, import.meta.url));
const [LEAF, CONCRETE, YELLOW] = [
  [60, 110, 40],
  [150, 150, 145],
  [240, 200, 20],
];

/** The places of the fields are those of the LAS 1.4 specification. */
test.each([
  [
    2,
    26,
    20,
    [
      [0x42, 0],
      [0x86, 0],
      [6, 0],
    ],
  ],
  [
    7,
    36,
    30,
    [
      [0, 2],
      [0x04, 6],
      [0x08, 6],
    ],
  ],
])("LAS point format %d gives classes and colours", async (format, recordBytes, colourAt, classBytes) => {
  const header = write.lasHeader(3, { minor: 4, recordBytes });
  header[104] = format;
  const records = [LEAF, CONCRETE, YELLOW].map((colour, point) => {
    const record = Buffer.alloc(recordBytes);
    record.set(classBytes[point], 15);
    for (const [channel, value] of colour.entries()) record.writeUInt16LE(256 * value, colourAt + 2 * channel);
    return record;
  });
  const { model } = await parse("a.las", Buffer.concat([header, ...records]));
  expect([[...model.lasClasses], [...model.green]]).toEqual([
    [2, 7, 6],
    [1, 0, 0],
  ]);
});

function ply(rows) {
  const properties = ["x", "y", "z", "red", "green", "blue", "scalar_Classification"].map(
    (name) => `property float ${name}\n`,
  );
  return `ply\nformat ascii 1.0\nelement vertex ${rows.length}\n${properties.join("")}end_header\n${rows.map((row) => `${row.join(" ")}\n`).join("")}`;
}

test("labels stay with their points when others are dropped", async () => {
  const rows = Array.from({ length: 200 }, (_, x) => [x, 0, 0, ...(x % 2 ? LEAF : CONCRETE), x % 7]);
  [rows[3][1], rows[10][1]] = ["nan", 1e9];
  const { model } = await parse("a.ply", ply(rows));
  expect(dropFarPoints(model)).toBe(1);
  const xs = [...model.positions].filter((_, at) => at % 3 === 0);
  expect(xs).toHaveLength(198);
  expect([[...model.lasClasses], [...model.green]]).toEqual([xs.map((x) => x % 7), xs.map((x) => x % 2)]);
});

test.each([
  ["grey", (x) => [x, x, x]],
  ["one colour", () => LEAF],
  ["a ramp", (x) => [25 * x, 255, 0]],
])("%s is no real colour, and class 1 is no class", async (_, colourOf) => {
  const { model } = await parse("a.ply", ply(Array.from({ length: 10 }, (_, x) => [x, 0, 0, ...colourOf(x), 1])));
  expect(Object.keys(model)).toEqual(["kind", "positions"]);
});

test("a splat's invisible floaters are dropped", async () => {
  const { model, warnings } = await parse("splat.ply", caseBytes("splat.ply"));
  const { min, max } = boundsOfModel(model);
  expect(max.map((value, axis) => Math.round(value - min[axis]))).toEqual([8, 6, 6]);
  expect(warnings).toEqual([expect.stringMatching(/splat.*scale.*arbitrary/)]);
});

test("IFC's types give the classes, and its voids are left out", async () => {
  const elements = [
    ["IFCPILE", "Box", "$,$,$"],
    ["IFCGEOGRAPHICELEMENT", "Plot", "$,.TERRAIN."],
    ["IFCBUILDINGELEMENTPROXY", "Toposurface:12", "$,$"],
    ["IFCBUILDINGELEMENTPROXY", "Tree - Oak", "$,$"],
    ["IFCBUILDINGELEMENTPROXY", "Street light", "$,$"],
    ["IFCEARTHWORKSCUT", "Pit", "$,$"],
  ].map(([type, name, rest], index) => `#${30 + index}=${type}('${index}',$,'${name}',$,$,#17,#16,${rest});`);
  const { model } = await parse(
    "a.ifc",
    write
      .ifc(...elements)
      .toString()
      .replace("'IFC4'", "'IFC4X3_ADD2'"),
  );
  expect(model.objects.map(({ name, ifcType, surfaceClass }) => `${name}, ${ifcType}, ${surfaceClass}`).sort()).toEqual(
    [
      "Box, IfcPile, foundation",
      "Box, IfcWall, structure",
      "Plot, IfcGeographicElement, land",
      "Street light, IfcBuildingElementProxy, structure",
      "Toposurface:12, IfcBuildingElementProxy, land",
      "Tree - Oak, IfcBuildingElementProxy, vegetation",
    ],
  );
});
