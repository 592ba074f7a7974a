import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { openScenario } from "../../app/open-scene.ts";
import { boxCentre, boxSize } from "../../core/math/frames.ts";
import { geoFrameOf } from "../../core/scene/geo/geo-frame.ts";
import { readModel } from "../../formats/models/read-model.ts";
import { describeParts, infoText } from "../../site/describe-parts.ts";
import { loadParts } from "../../site/load-parts.ts";
import { folderWith } from "../folder.js";
import * as write from "../formats/models/writers.js";

const RAD = Math.PI / 180;
const caseFile = (name) => fileURLToPath(new URL(`../cases/site/${name}`, import.meta.url));
const caseText = (name) => readFileSync(caseFile(name), "latin1");
const near = (values, digits = 3) => values.map((value) => expect.closeTo(value, digits));

async function open(file, scene = {}, origin = undefined) {
  const loaded = await loadParts({ scene: { file, ...scene }, origin }, readModel);
  const [{ boundsM, model }] = loaded.parts;
  const middle = boxCentre(boundsM);
  const geo = geoFrameOf({ origin, scene: loaded, home: middle })?.toGeo(middle);
  const keepsHash = loaded.hash === createHash("sha256").update(readFileSync(file)).digest("hex");
  return { ...loaded, loaded, model, min: boundsM.min, middle, size: boxSize(boundsM), geo, keepsHash };
}
/** Opens the first of the files. */
const openIn = (files, ...settings) => open(folderWith(files)(Object.keys(files)[0]), ...settings);

const objOf = (points) =>
  `${points.map((point) => `v ${point.join(" ")}\n`).join("")}${write.QUADS.map((quad) => `f ${quad.map((corner) => corner + 1).join(" ")}\n`).join("")}`;
const boxAt = (at) => write.CORNERS.map((corner) => corner.map((value, axis) => value + at[axis]));
const LOCAL = objOf(boxAt([0, 0, 0]));
const OFFSET = [442710, 5444300, 160];
const ODM = "WGS84 UTM 32N\n442710 5444300\n";
const metadata = (srs, origin) =>
  `<?xml version="1.0" encoding="utf-8"?>\n<ModelMetadata version="1">\n<SRS>${srs}</SRS>\n<SRSOrigin>${origin}</SRSOrigin>\n</ModelMetadata>\n`;
const TERRA = metadata("EPSG:32632", OFFSET.join());
const ORIGIN = { latDeg: 47, lonDeg: 8, altitudeAmslM: 400 };

/** The textbook formula, on WGS 84. */
function ecef(latDeg, lonDeg, heightM) {
  const radius = 6378137 / Math.sqrt(1 - 0.00669437999014 * Math.sin(latDeg * RAD) ** 2);
  const level = (radius + heightM) * Math.cos(latDeg * RAD);
  return [
    level * Math.cos(lonDeg * RAD),
    level * Math.sin(lonDeg * RAD),
    (radius * (1 - 0.00669437999014) + heightM) * Math.sin(latDeg * RAD),
  ];
}

describe("offset files", () => {
  test.each(["odm_textured_model_geo.obj", "odm_textured_model_geo.glb"])(
    "%s stands upright at its place",
    async (name) => {
      const { size, middle, geo, warnings, keepsHash, loaded } = await open(caseFile(name));
      expect(size).toEqual(near([40, 30, 6.1], 1));
      expect(middle.slice(0, 2)).toEqual(near([442710, 5444300]));
      expect([geo.latDeg, geo.lonDeg]).toEqual(near([49.14885, 8.214387], 5));
      expect({ warnings, keepsHash }).toEqual({ warnings: [], keepsHash: false });
      expect(infoText(describeParts(loaded, undefined, () => {}))).toMatch(
        /Place +from .*odm_georeferencing_model_geo.txt/,
      );
    },
  );

  test.each([
    [
      "OpenDroneMap",
      {
        "odm_texturing/odm_textured_model_geo.obj": objOf(boxAt([0, 0, 160])),
        "odm_georeferencing/coords.txt": `${ODM}1 2 3\n`,
      },
    ],
    [
      "PIX4Dmapper",
      {
        "2_densification/3d_mesh/dam_simplified_3d_mesh.obj": LOCAL,
        "1_initial/params/dam_offset.xyz": "442710.000 5444300.000 160.000",
        "1_initial/params/dam_wkt.prj": write.UTM_WKT,
      },
    ],
    [
      "PIX4Dmatic",
      {
        "dam-mesh.obj": LOCAL,
        "dam_offset.xyz": "442710,000 5444300,000 160,000\r\n",
        "dam-dsm.prj": write.UTM_WKT,
        "weir-mesh.obj": LOCAL,
        "weir_offset.xyz": "1 2 3",
      },
    ],
    ["DJI Terra", { "terra_obj/BlockR/BlockR.obj": LOCAL, "terra_obj/metadata.xml": TERRA }],
    ["Metashape", { "dam.obj": LOCAL, "metadata.xml": metadata(write.UTM_WKT, OFFSET.join()) }],
  ])("%s's layout is found", async (_, files) => {
    const { min, geo, warnings } = await openIn(files);
    expect(min).toEqual(OFFSET);
    expect(geo.latDeg).toBeCloseTo(49.14886, 4);
    expect(warnings).toEqual([]);
  });

  test("an offset in feet is in feet, as is its model, even with the map set aside", async () => {
    const files = { "a.obj": LOCAL, "metadata.xml": metadata("EPSG:2992", "636000,849000,400") };
    expect(await openIn(files)).toMatchObject({
      min: near([193852.8, 258775.2, 121.92]),
      size: near([0.6096, 0.9144, 1.2192]),
    });
    expect(await openIn(files, {}, ORIGIN)).toMatchObject({
      min: [0, 0, 0],
      size: near([0.6096, 0.9144, 1.2192]),
      keepsHash: false,
    });
  });

  test.each([
    ["ENU:47,8", "0,0,500"],
    ["EPSG:4326", "8,47,500"],
  ])("metres around a latitude and longitude, as %s", async (srs, origin) => {
    const { geo, size, middle } = await openIn({
      "a.obj": objOf(boxAt([-1, 999.5, 0])),
      "metadata.xml": metadata(srs, origin),
    });
    expect(size).toEqual(near([2, 3, 4], 2));
    expect([geo.latDeg, geo.lonDeg]).toEqual(near([47 + 1001 / 111175, 8], 5));
    expect(middle[2]).toBeCloseTo(502, 0);
  });

  test("a cloud in map coordinates is not moved again", async () => {
    const cloud = boxAt(OFFSET)
      .map((point) => point.join(" "))
      .join("\n");
    expect(await openIn({ "dam_cloud.xyz": cloud, "dam_offset.xyz": OFFSET.join(" ") })).toMatchObject({
      min: OFFSET,
      keepsHash: true,
    });
    const las = write.las(boxAt(OFFSET), { wkt: write.UTM_WKT });
    expect(await openIn({ "a.las": las, "metadata.xml": TERRA })).toMatchObject({ min: near(OFFSET), keepsHash: true });
  });

  test("another model's offset is not taken", async () => {
    const unmoved = { min: [0, 0, 0], keepsHash: true };
    const odm = { "odm_textured_model_geo.obj": LOCAL, "odm_georeferencing_model_geo.txt": ODM };
    expect(await openIn({ "crane.obj": LOCAL, ...odm })).toMatchObject({ ...unmoved, warnings: [] });
    expect(await openIn({ "damson.obj": LOCAL, "dam.obj": LOCAL, "dam_offset.xyz": "1e5 2e5 3" })).toMatchObject({
      ...unmoved,
      warnings: [],
    });
    expect(await openIn({ "crane.obj": LOCAL, "dam.obj": LOCAL, "metadata.xml": TERRA })).toMatchObject({
      ...unmoved,
      warnings: [expect.stringContaining("copy it to crane.xml")],
    });
  });

  test("the hash changes with the offset, and only where the offset is used", async () => {
    const files = { "a.obj": LOCAL, "a_offset.xyz": OFFSET.join(" ") };
    const first = await openIn(files, { crs: "EPSG:32632" });
    expect(first).toMatchObject({ min: OFFSET, keepsHash: false });
    expect((await openIn({ ...files, "a_offset.xyz": "442711 5444300 160" }, { crs: "EPSG:32632" })).hash).not.toBe(
      first.hash,
    );
    expect((await openIn(files, {}, ORIGIN)).keepsHash).toBe(true);
    expect((await openIn(files, { crs: "none" })).keepsHash).toBe(true);
    const byHand = { file: folderWith(files)("a.obj"), crs: "EPSG:32632", offsetM: OFFSET };
    const { parts, warnings } = await loadParts({ scene: { files: [byHand] } }, readModel);
    expect([parts[0].boundsM.min, warnings]).toEqual([OFFSET, []]);
  });

  test.each(["442,710 544,430 160", "442710", "1 2 3 4", "442,710.0 5,444,300.0"])(
    "the offset %s is refused",
    async (text) => {
      await expect(openIn({ "a.obj": LOCAL, "a_offset.xyz": text })).rejects.toThrow(/a_offset.xyz cannot be used/);
    },
  );

  test("a survey on its side draws a warning", async () => {
    const yUp = objOf(write.CORNERS.map(([x, y, z]) => [20 * x, y, 10 * z]));
    expect((await openIn({ "a.obj": yUp, "metadata.xml": TERRA })).warnings).toEqual([
      expect.stringContaining("--up y"),
    ]);
  });
});

describe("Earth-centred coordinates", () => {
  test.each(["ecef.obj", "tile.glb"])("%s stands upright", async (name) => {
    const { size, geo, keepsHash, georeference, warnings } = await open(caseFile(name));
    expect(size).toEqual(near([10, 8, 6], 2));
    expect([geo.latDeg, geo.lonDeg]).toEqual(near([47, 8], 3));
    expect([keepsHash, georeference.heightDatum, warnings]).toEqual([false, "ellipsoid", []]);
  });

  test.each([
    [-33.9, 151.2, 30],
    [51.5, 0, 60],
    [-0.2, -78.5, 2800],
    [69.6, 19, 10],
  ])("points 2 km apart at %d, %d keep their places", async (latDeg, lonDeg, heightM) => {
    const places = [
      [0, 0, 0],
      [0.01, 0.01, 80],
      [-0.01, 0.004, 20],
      [0.002, -0.01, 5],
    ].map(([north, east, up]) => [latDeg + north, lonDeg + east, heightM + up]);
    const { model, loaded, middle } = await openIn({
      "a.xyz": places.map((place) => ecef(...place).join(" ")).join("\n"),
    });
    const frame = geoFrameOf({ scene: loaded, home: middle });
    for (const [index, [lat, lon, height]] of places.entries()) {
      const point = [...model.positions.subarray(3 * index, 3 * index + 3)];
      const geo = frame.toGeo(point);
      expect([geo.latDeg, geo.lonDeg]).toEqual(near([lat, lon], 7));
      expect(point[2]).toBeCloseTo(height, 3);
    }
  });

  test("a northing as long as the Earth's radius is still a northing", async () => {
    const at = [500000, 6358600, 40];
    expect(await openIn({ "a.obj": objOf(boxAt(at)) })).toMatchObject({ min: at, geo: undefined, keepsHash: true });
  });

  test("an origin is refused, and setting the map aside draws a warning", async () => {
    await expect(open(caseFile("tile.glb"), {}, ORIGIN)).rejects.toThrow(/Remove origin/);
    expect((await open(caseFile("ecef.obj"), { crs: "none" })).warnings[0]).toContain("tilted");
  });
});

describe("IFC's map conversions", () => {
  const withLine = (line, text = caseText("scale.ifc")) => text.replace(/#9=.*/, line);
  const inMm = (line) =>
    withLine(`${line}\n#30=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);`)
      .replace("((#1))", "((#30))")
      .replace("2.0,2.0", "2000.,2000.")
      .replace("8.0)", "8000.)")
      .replace("435000.0,168000.0,220.0", "100000.,0.,0.");

  test.each([
    ["scale.ifc", [434947.8, 167979.84]],
    ["rigid.ifc", [435000, 168000]],
  ])("%s", async (name, xy) => {
    const { middle, georeference, keepsHash, warnings } = await open(caseFile(name));
    expect([middle.slice(0, 2), georeference.name, keepsHash, warnings]).toEqual([near(xy), "EPSG:32119", false, []]);
  });

  test.each([
    ["$", 100, true],
    ["1.", 100, true],
    ["0.001", 100, true],
    ["1000.", 100, true],
    ["0.0009996", 99.96, false],
    ["0.9996", 99.96, false],
  ])("a model in millimetres with a Scale of %s", async (scale, eastM, keepsHash) => {
    const opened = await openIn({ "a.ifc": inMm(`#9=IFCMAPCONVERSION(#4,#8,435000.,168000.,0.,1.,0.,${scale});`) });
    expect(opened).toMatchObject({ middle: near([435000 + eastM, 168000, 4], 2), keepsHash, warnings: [] });
  });

  test("each axis is scaled before the turn", async () => {
    const { middle } = await openIn({
      "a.ifc": inMm("#9=IFCMAPCONVERSIONSCALED(#4,#8,435000.,168000.,10.,0.,1.,0.001,0.999,1.002,1.);"),
    });
    expect(middle).toEqual(near([435000, 168099.9, 14]));
  });

  test("a scale that is neither a unit nor a map's draws a warning", async () => {
    const { size, warnings } = await openIn({
      "a.ifc": inMm("#9=IFCMAPCONVERSION(#4,#8,435000.,168000.,0.,1.,0.,0.002);"),
    });
    expect([size, warnings]).toEqual([near([4, 4, 16]), [expect.stringContaining("scales it by 2")]]);
  });

  test("a building on Web Mercator keeps its size", async () => {
    const text = inMm("#9=IFCMAPCONVERSION(#4,#8,1113195.,8399738.,0.,1.,0.,$);").replace("32119", "3857");
    expect((await openIn({ "a.ifc": text })).size).toEqual(near([2, 2, 8], 2));
  });

  test("a rigid operation may give a longitude and latitude", async () => {
    const text = inMm(
      "#9=IFCRIGIDOPERATION(#4,#31,IFCPLANEANGLEMEASURE(14.),IFCPLANEANGLEMEASURE(46.),475.);\n#31=IFCGEOGRAPHICCRS('EPSG:4258',$,$,$,$,#1);",
    );
    const { geo, size } = await openIn({ "a.ifc": text });
    expect([geo.latDeg, geo.lonDeg, geo.altitudeAmslM, ...size]).toEqual(near([46, 14 + 100 / 77463, 479, 2, 2, 8], 5));
  });

  test("IFC2X3 keeps it in property sets", async () => {
    const values = {
      Eastings: "IFCLENGTHMEASURE(435000.)",
      Northings: "IFCLENGTHMEASURE(168000.)",
      OrthogonalHeight: "IFCLENGTHMEASURE(20.)",
      XAxisAbscissa: "IFCREAL(0.)",
      XAxisOrdinate: "IFCREAL(1.)",
      Name: "IFCLABEL('EPSG:32119')",
    };
    const lines = Object.entries(values).map(
      ([name, value], index) => `#${40 + index}=IFCPROPERTYSINGLEVALUE('${name}',$,${value},$);`,
    );
    lines.push(
      "#50=IFCPROPERTYSET('a',$,'ePSet_MapConversion',$,(#40,#41,#42,#43,#44));",
      "#51=IFCPROPERTYSET('b',$,'ePSet_ProjectedCRS',$,(#45));",
    );
    const text = inMm(lines.join("\n")).replace("IFC4X3_ADD2", "IFC2X3").replace(/#8=.*/, "");
    expect(await openIn({ "a.ifc": text })).toMatchObject({ middle: near([435000, 168100, 24]), keepsHash: false });
  });

  test("scene.crs names the map, and the conversion still holds", async () => {
    const files = {
      "a.ifc": inMm("#9=IFCMAPCONVERSION(#4,#8,435000.,168000.,0.,1.,0.,$);").replace("EPSG:32119", "State grid"),
    };
    expect((await openIn(files)).warnings).toEqual([expect.stringContaining("set scene.crs")]);
    expect(await openIn(files, { crs: "EPSG:32119" })).toMatchObject({
      middle: near([435100, 168000, 4]),
      keepsHash: false,
    });
  });

  test("levels follow the model onto the map, from inside an ifczip", async () => {
    const text = inMm(`#9=IFCMAPCONVERSION(#4,#8,435000.,168000.,20.,1.,0.,$);
#40=IFCCARTESIANPOINT((0.,0.,1500.));\n#41=IFCAXIS2PLACEMENT3D(#40,$,$);\n#42=IFCLOCALPLACEMENT($,#41);\n#43=IFCLOCALPLACEMENT(#42,#41);
#44=IFCBUILDING('a',$,'B',$,$,#42,$,$,$,$,$,$);\n#45=IFCBUILDINGSTOREY('b',$,'First',$,$,#43,$,$,$,99.);`);
    const { model } = await openIn({ "a.ifczip": zipSync({ "b.ifc": Buffer.from(text) }) });
    expect(model.levels).toEqual({ zeroZ: expect.closeTo(21.5), storeys: [{ name: "First", z: expect.closeTo(23) }] });
  });
});

test.each([
  ["EPSG:3857", [0, 0, 0], /open sea/],
  ["EPSG:32632", [10, 20, 0], /look local/],
  ["EPSG:28992", [10, 20, 0], /look local/],
  ["EPSG:32632", [3442710, 5444300, 0], /outside the area/],
  ["EPSG:28992", [442710, 5444300, 0], /outside the area/],
  ["EPSG:2056", [600000, 200000, 500], /outside the area/],
  ["EPSG:32632", [442710, 5444300, 160000], /no land/],
  ["EPSG:25833", [-32000, 6734000, 10], undefined], // Bergen, on Norway's one grid.
  ["EPSG:6677", [-500, 900, 10], undefined], // Japan's grids have (0, 0) in their middle.
  ["EPSG:3035", [2660000, 1940000, 10], undefined],
  ["EPSG:2154", [1230000, 6100000, 10], undefined],
])("%s at %j: %s", async (crs, at, warning) => {
  const { warnings } = await openIn({ "a.obj": objOf(boxAt(at)) }, { crs });
  expect(warnings).toEqual(warning ? [expect.stringMatching(warning)] : []);
});

test("a keep-out left behind in the model's own coordinates draws a warning", async () => {
  const file = folderWith({ "a.obj": LOCAL, "metadata.xml": TERRA })("a.obj");
  const { warnings } = await openScenario({ scene: { file }, keepOut: [{ min: [5, 5, 0], max: [9, 9, 9] }] });
  expect(warnings).toEqual([expect.stringContaining("keeps nothing out")]);
});
