import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { parseOutlines } from "../../../formats/outlines/read-outlines.ts";

const RING = [
  [8.5, 47.3],
  [8.6, 47.3],
  [8.6, 47.4],
  [8.5, 47.3],
];
const parse = (data) => parseOutlines(Buffer.from(data));
const ring = (z) =>
  `<LinearRing><coordinates>${RING.map((corner) => [...corner, z].join(", ")).join("\n")}</coordinates></LinearRing>`;
const polygon = (tags = "", z = 12) => `<Polygon>${tags}<outerBoundaryIs>${ring(z)}</outerBoundaryIs></Polygon>`;
const kml = (body) => `<kml><Folder><Placemark><name> Süd </name>${body}</Placemark></Folder></kml>`;
const extruded = (mode) => `<extrude>1</extrude><altitudeMode>${mode}</altitudeMode>`;
const feature = (properties, geometry = { type: "Polygon", coordinates: [RING] }) =>
  JSON.stringify({ type: "Feature", properties, geometry });

test("KML, KMZ and GeoJSON give the same outline", () => {
  const text = kml(polygon(extruded("relativeToGround")));
  const forms = [
    text,
    Buffer.from(`\ufeff${text}`, "utf16le"),
    zipSync({ "doc.kml": Buffer.from(text) }),
    feature({ Name: "Süd", height: 12 }),
  ];
  for (const form of forms)
    expect(parse(form)).toEqual({ outlines: [{ name: "Süd", outline: RING, holes: [], heightM: 12 }], others: 0 });
});

test.each([
  [kml(polygon()), undefined],
  [kml(polygon("<altitudeMode>relativeToGround</altitudeMode>")), undefined],
  [kml(polygon(extruded("absolute"))), undefined],
  [
    kml(`<ExtendedData><SchemaData><SimpleData name="Height">9</SimpleData></SchemaData></ExtendedData>${polygon()}`),
    9,
  ],
  [feature({ "building:height": "12,5 m" }), 12.5],
  [feature({ height: "100 ft" }), 30.48],
  [feature({ height: 7, area: 0 }).replace(":0", ": NaN").replace("Feature", "FEATURE"), 7],
  [feature({ height: "1,250" }), undefined],
  [feature({ height: "3 floors" }), undefined],
])("a height is taken only where it is clear (%#)", (text, heightM) => {
  expect(parse(text).outlines[0].heightM).toBe(heightM);
});

test("every polygon and closed line counts, with its holes, and other shapes are counted apart", () => {
  const geometries = [
    { type: "MultiPolygon", coordinates: [[RING, RING], [RING]] },
    { type: "MultiLineString", coordinates: [RING, RING.slice(1)] },
    { type: "Point", coordinates: RING[0] },
  ];
  const holed = polygon(`<innerBoundaryIs>${ring(0)}</innerBoundaryIs>`);
  const lines = `${ring(0).replaceAll("LinearRing", "LineString")}<LineString><coordinates>1,2 3,4</coordinates></LineString>`;
  for (const text of [
    feature(null, { type: "GeometryCollection", geometries }),
    kml(`<MultiGeometry>${holed}${polygon()}${lines}<Point/></MultiGeometry>`),
  ]) {
    const { outlines, others } = parse(text);
    expect([outlines.map(({ holes }) => holes.length), others]).toEqual([[1, 0, 0], 2]);
  }
});

test.each([
  [kml("<Point/>"), /no polygon, only points/],
  [kml(polygon()).replace("8.6, 47.3", "8,6,47,3"), /decimal points/],
  [feature({}, { type: "Polygon", coordinates: [[[35.6, 139.7]]] }), /swapped/],
  [feature({}, { type: "Polygon", coordinates: [[[431000, 5412000]]] }), /no longitude and latitude/],
  [feature({}, { type: "Polygon", coordinates: [[[1, null]]] }), /damaged/],
  ['{"type":"FeatureCollection","crs":{"properties":{"name":"EPSG:2056"}}}', /CRS is "EPSG:2056"/],
  ['{"type":"Topology"}', /not GeoJSON/],
  ["0 SECTION", /QGIS/],
])("a file that cannot be used says why (%#)", (text, message) => {
  expect(() => parse(text)).toThrow(message);
});
