// Small writers of each format, made from the formats' descriptions and sharing no code with the readers.

/** A box of 2 × 3 × 4 with an area of 52. */
export const CORNERS = [0, 1, 2, 3, 4, 5, 6, 7].map((bits) => [2 * (bits & 1), 3 * ((bits >> 1) & 1), 4 * (bits >> 2)]);
export const QUADS = [
  [0, 2, 3, 1],
  [4, 5, 7, 6],
  [0, 1, 5, 4],
  [2, 6, 7, 3],
  [0, 4, 6, 2],
  [1, 3, 7, 5],
];
export const TRIANGLES = QUADS.flatMap(([a, b, c, d]) => [
  [a, b, c],
  [a, c, d],
]);

const lines = (...parts) => Buffer.from(`${parts.flat().join("\n")}\n`);
const bytesOf = (Type, values) => Buffer.from(Type.from(values).buffer);

export const stlText = () =>
  lines(
    "solid Box",
    TRIANGLES.flatMap((corners) => [
      "facet normal 0 0 0",
      "outer loop",
      ...corners.map((corner) => `vertex ${CORNERS[corner].join(" ")}`),
      "endloop",
      "endfacet",
    ]),
    "endsolid Box",
  );

export const stlBinary = () =>
  Buffer.concat([
    Buffer.from("solid, though binary".padEnd(80)),
    bytesOf(Uint32Array, [TRIANGLES.length]),
    ...TRIANGLES.flatMap((corners) => [
      bytesOf(Float32Array, [0, 0, 0, ...corners.flatMap((corner) => CORNERS[corner])]),
      Buffer.alloc(2),
    ]),
  ]);

export const obj = () =>
  lines(
    "mtllib absent.mtl",
    "o Box",
    CORNERS.map((point) => `v ${point.join(" ")}`),
    QUADS.map((quad) => `f ${quad.map((corner) => `${corner + 1}//1`).join(" ")}`),
  );

export const plyHeader = (format, type, vertices, faces) =>
  lines(
    "ply",
    `format ${format} 1.0`,
    `element vertex ${vertices}`,
    [..."xyz"].map((axis) => `property ${type} ${axis}`),
    `element face ${faces}`,
    "property list uchar int vertex_indices",
    "end_header",
  );

export const plyText = () =>
  Buffer.concat([
    plyHeader("ascii", "float", 8, 6),
    lines(
      CORNERS.map((point) => point.join(" ")),
      QUADS.map((quad) => `4 ${quad.join(" ")}`),
    ),
  ]);

export const plyBigEndian = () =>
  Buffer.concat([
    plyHeader("binary_big_endian", "double", 8, 6),
    bytesOf(Float64Array, CORNERS.flat()).swap64(),
    ...QUADS.flatMap((quad) => [Buffer.of(4), bytesOf(Int32Array, quad).swap32()]),
  ]);

export function pcd(points, encoding) {
  const header = lines(
    "VERSION 0.7",
    "FIELDS i X Y Z",
    "SIZE 8 8 8 8",
    "TYPE F F F F",
    "COUNT 1 1 1 1",
    `WIDTH ${points.length}`,
    "HEIGHT 1",
    `POINTS ${points.length}`,
    `DATA ${encoding}`,
  );
  const rows = points.map((point) => [0, ...point]);
  if (encoding === "ascii") return Buffer.concat([header, lines(rows.map((row) => row.join(" ")))]);
  if (encoding === "binary") return Buffer.concat([header, bytesOf(Float64Array, rows.flat())]);
  // The field of zeros is one literal and then back-references; each coordinate is a literal run.
  const zeros = [Buffer.of(7), Buffer.alloc(8), ...points.slice(1).map(() => Buffer.of(6 << 5, 7))];
  const runs = [0, 1, 2].flatMap((axis) =>
    points.flatMap((point) => [Buffer.of(7), bytesOf(Float64Array, [point[axis]])]),
  );
  const packed = Buffer.concat([...zeros, ...runs]);
  return Buffer.concat([header, bytesOf(Uint32Array, [packed.length, 32 * points.length]), packed]);
}

export const pts = (points) =>
  lines(
    points.length,
    points.map((point) => `${point.join(" ")} -100 1 2 3`),
  );

/** Millimetres from `offset`, in records of `recordBytes`. */
export function lasHeader(count, { minor = 2, offset = [0, 0, 0], wkt, geoKeys, recordBytes = 20 } = {}) {
  const record = (number, body) => {
    const head = Buffer.alloc(54);
    head.write("LASF_Projection", 2);
    head.writeUInt16LE(number, 18);
    head.writeUInt16LE(body.length, 20);
    return Buffer.concat([head, body]);
  };
  const keys = Object.entries(geoKeys ?? {}).flatMap(([key, value]) => [Number(key), 0, 1, value]);
  const records = [
    wkt && record(2112, Buffer.from(`${wkt}\0`)),
    geoKeys && record(34735, bytesOf(Uint16Array, [1, 1, 0, keys.length / 4, ...keys])),
  ].filter(Boolean);
  const header = Buffer.alloc([227, 227, 227, 235, 375][minor]);
  header.write("LASF");
  header.set([1, minor], 24);
  header.writeUInt16LE(header.length, 94);
  header.writeUInt32LE(header.length + Buffer.concat(records).length, 96);
  header.writeUInt32LE(records.length, 100);
  header.writeUInt16LE(recordBytes, 105);
  header.writeUInt32LE(count, minor === 4 ? 247 : 107);
  header.set(bytesOf(Float64Array, [0.001, 0.001, 0.001, ...offset]), 131);
  return Buffer.concat([header, ...records]);
}

export function las(points, options = {}) {
  const offset = points[0].map(Math.floor);
  const records = points.map((point) =>
    bytesOf(Int32Array, [...point.map((value, axis) => Math.round(1000 * (value - offset[axis]))), 0, 0]),
  );
  return Buffer.concat([lasHeader(points.length, { ...options, offset }), ...records]);
}

function crc32c(bytes) {
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (0x82f63b78 & -(crc & 1));
  }
  return ~crc;
}

/** Makes every page's checksum right again, so that damage gets past it. */
export function withE57Checksums(bytes) {
  for (let at = 0; at + 1024 <= bytes.length; at += 1024)
    bytes.writeInt32BE(crc32c(bytes.subarray(at, at + 1020)), at + 1020);
  return bytes;
}

/** Each scan is { points, rotation: [w, x, y, z], translation }. Millimetres in 17 bits, split across packets. */
export function e57(scans) {
  const physical = (logical) => logical + 4 * Math.floor(logical / 1020);
  const values = (names, numbers) =>
    [...names].map((name, index) => `<${name} type="Float">${numbers[index]}</${name}>`).join("");
  let body = Buffer.alloc(48);
  const children = scans.map(({ points, rotation = [1, 0, 0, 0], translation = [0, 0, 0] }) => {
    const streams = [0, 1, 2].map((axis) => {
      const bits = points.reduceRight(
        (sum, point) => (sum << 17n) | BigInt(Math.round(1000 * point[axis]) + 50000),
        0n,
      );
      return Buffer.from(
        Array.from({ length: Math.ceil((17 * points.length) / 8) }, (_, at) => Number((bits >> BigInt(8 * at)) & 255n)),
      );
    });
    const packets = [
      (stream, axis) => stream.subarray(0, 1 + 2 * axis),
      (stream, axis) => stream.subarray(1 + 2 * axis),
    ].map((cut) => {
      const buffers = streams.map(cut);
      const length = 4 * Math.ceil((12 + Buffer.concat(buffers).length) / 4);
      return Buffer.concat(
        [bytesOf(Uint16Array, [1, length - 1, 3, ...buffers.map((buffer) => buffer.length)]), ...buffers],
        length,
      );
    });
    const at = body.length;
    const section = bytesOf(BigUint64Array, [1, 32 + Buffer.concat(packets).length, physical(at + 32), 0].map(BigInt));
    body = Buffer.concat([body, section, ...packets]);
    const fields = [..."XYZ"].map(
      (axis) => `<cartesian${axis} type="ScaledInteger" minimum="-50000" maximum="50000" scale="0.001"/>`,
    );
    return `<vectorChild type="Structure"><pose><rotation>${values("wxyz", rotation)}</rotation><translation>${values("xyz", translation)}</translation></pose>
      <points type="CompressedVector" fileOffset="${physical(at)}" recordCount="${points.length}"><prototype>${fields.join("")}</prototype></points></vectorChild>`;
  });
  const xml = Buffer.from(
    `<?xml version="1.0"?><e57Root><data3D type="Vector">${children.join("")}</data3D></e57Root>`,
  );
  const pages = Math.ceil((body.length + xml.length) / 1020);
  body.write("ASTM-E57");
  body.set(bytesOf(BigUint64Array, [1, 1024 * pages, physical(body.length), xml.length, 1024].map(BigInt)), 8);
  const logical = Buffer.concat([body, xml]);
  return withE57Checksums(
    Buffer.concat(
      Array.from({ length: pages }, (_, page) =>
        Buffer.concat([logical.subarray(1020 * page, 1020 * (page + 1))], 1024),
      ),
    ),
  );
}

const boxBuffer = () => Buffer.concat([bytesOf(Float32Array, CORNERS.flat()), bytesOf(Uint16Array, TRIANGLES.flat())]);

const gltfDocument = (changes) => ({
  asset: { version: "2.0" },
  scenes: [{ nodes: [0] }],
  nodes: [{ name: "Box", mesh: 0 }],
  meshes: [{ primitives: [{ attributes: { POSITION: 0 }, indices: 1 }] }],
  images: [{ uri: "absent.png" }],
  accessors: [
    { bufferView: 0, componentType: 5126, count: 8, type: "VEC3" },
    { bufferView: 0, byteOffset: 96, componentType: 5123, count: 36, type: "SCALAR" },
  ],
  bufferViews: [{ buffer: 0, byteLength: 168 }],
  buffers: [{ uri: `data:application/octet-stream;base64,${boxBuffer().toString("base64")}` }],
  ...changes,
});

export const gltf = (changes) => Buffer.from(JSON.stringify(gltfDocument(changes)));
export { boxBuffer as gltfBuffer };

export function glb() {
  const text = gltf({ buffers: [{ byteLength: 168 }] }).toString();
  const json = Buffer.from(text.padEnd(4 * Math.ceil(text.length / 4)));
  const head = bytesOf(Uint32Array, [0x46546c67, 2, 28 + json.length + 168, json.length, 0x4e4f534a]);
  return Buffer.concat([head, json, bytesOf(Uint32Array, [168, 0x004e4942]), boxBuffer()]);
}

export const collada = ({
  asset = "<up_axis>Z_UP</up_axis>",
  library = "",
  nodes = '<node name="Box"><instance_geometry url="#g"/></node>',
} = {}) =>
  Buffer.from(`<?xml version="1.0"?><COLLADA><asset>${asset}</asset><library_geometries><geometry id="g"><mesh>
    <source id="p"><float_array>${CORNERS.flat().join(" ")}</float_array></source><vertices id="v"><input semantic="POSITION" source="#p"/></vertices>
    <polylist><input semantic="NORMAL" offset="0"/><input semantic="VERTEX" source="#v" offset="1"/><vcount>4 4 4 4 4 4</vcount>
    <p>${QUADS.flat()
      .map((corner) => `0 ${corner}`)
      .join(" ")}</p></polylist></mesh></geometry></library_geometries><library_nodes>${library}</library_nodes>
    <library_visual_scenes><visual_scene id="s">${nodes}</visual_scene></library_visual_scenes><scene><instance_visual_scene url="#s"/></scene></COLLADA>`);

/** The box in feet, as a wall. */
export const ifc = (...more) =>
  lines(
    "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(('IFC4'));\nENDSEC;\nDATA;",
    "#1=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);\n#2=IFCMEASUREWITHUNIT(IFCLENGTHMEASURE(0.3048),#1);\n#3=IFCDIMENSIONALEXPONENTS(1,0,0,0,0,0,0);",
    "#4=IFCCONVERSIONBASEDUNIT(#3,.LENGTHUNIT.,'FOOT',#2);\n#5=IFCUNITASSIGNMENT((#4));\n#6=IFCCARTESIANPOINT((0.,0.,0.));\n#7=IFCAXIS2PLACEMENT3D(#6,$,$);",
    "#8=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,#7,$);\n#9=IFCPROJECT('0000000000000000000001',$,'P',$,$,$,$,(#8),#5);",
    "#10=IFCCARTESIANPOINT((1.,1.5));\n#11=IFCAXIS2PLACEMENT2D(#10,$);\n#12=IFCRECTANGLEPROFILEDEF(.AREA.,$,#11,2.,3.);\n#13=IFCDIRECTION((0.,0.,1.));",
    "#14=IFCEXTRUDEDAREASOLID(#12,#7,#13,4.);\n#15=IFCSHAPEREPRESENTATION(#8,'Body','SweptSolid',(#14));\n#16=IFCPRODUCTDEFINITIONSHAPE($,$,(#15));",
    "#17=IFCLOCALPLACEMENT($,#7);\n#18=IFCWALL('0000000000000000000002',$,'Box',$,$,#17,#16,$,$);",
    more,
    "ENDSEC;\nEND-ISO-10303-21;",
  );

export const MESH_FILES = {
  "text.stl": stlText,
  "binary.STL": stlBinary,
  "box.obj": obj,
  "text.ply": plyText,
  "big-endian.ply": plyBigEndian,
  "box.gltf": gltf,
  "box.glb": glb,
  "box.dae": collada,
};

export const CLOUD_FILES = {
  "text.pcd": (points) => pcd(points, "ascii"),
  "binary.pcd": (points) => pcd(points, "binary"),
  "compressed.pcd": (points) => pcd(points, "binary_compressed"),
  "cloud.ply": (points) =>
    Buffer.concat([
      plyHeader("binary_little_endian", "double", points.length, 0),
      bytesOf(Float64Array, points.flat()),
    ]),
  "cloud.pts": pts,
  "1.0.las": (points) => las(points, { minor: 0 }),
  "1.3.las": (points) => las(points, { minor: 3, geoKeys: { 1024: 1, 3072: 32632 } }),
  "1.4.las": (points) => las(points, { minor: 4 }),
  "cloud.e57": (points) =>
    e57([
      { points: points.map((point) => point.map((value, axis) => value - points[0][axis])), translation: points[0] },
    ]),
};

export const UTM_WKT =
  'PROJCS["WGS 84 / UTM zone 32N",GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],' +
  'UNIT["degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["latitude_of_origin",0],PARAMETER["central_meridian",9],' +
  'PARAMETER["scale_factor",0.9996],PARAMETER["false_easting",500000],PARAMETER["false_northing",0],UNIT["metre",1]]';

export const sourceOfBytes = (bytes) => ({
  size: bytes.length,
  read: (offset, length) => bytes.subarray(offset, offset + length),
  sibling: () => Buffer.alloc(0),
});
