import { quote, utf8Of } from "../../core/base/decode.ts";
import { InputError } from "../../core/base/errors.ts";
import { checkLimit, checkPromise, cutOff, damaged, formatCount, LIMITS } from "../../core/base/limits.ts";
import type { ModelFile } from "../../core/scene/model.ts";
import { type NumberType, numberTypeNamed, viewOf } from "../binary.ts";
import { TextScanner } from "../text/scanner.ts";
import { MeshBuilder } from "./builders.ts";
import { type ByteSource, forEachRecord, readWhole } from "./byte-source.ts";
import { PlyVertices } from "./ply-vertices.ts";

interface Property {
  name: string;
  type: NumberType;
  /** Set where the property is a list. */
  lengthType?: NumberType;
}

interface Element {
  name: string;
  count: number;
  properties: Property[];
}

type NextNumber = (type: NumberType) => number;

const HEADER_BYTES = 1 << 20;
const OLD_TYPE_NAMES = new Map(
  Object.entries({
    char: "int8",
    uchar: "uint8",
    short: "int16",
    ushort: "uint16",
    int: "int32",
    uint: "uint32",
    float: "float32",
    double: "float64",
  }),
);

export function read(source: ByteSource): ModelFile {
  const header = new TextScanner(utf8Of(source.read(0, HEADER_BYTES)));
  const { format, elements } = readHeader(header);
  const isText = format === "ascii";
  checkCounts(elements, isText, source.size - header.at);
  const vertex = elements.find(({ name }) => name === "vertex");
  if (vertex?.properties.some(({ name }) => name === "packed_position")) {
    throw new InputError("it is a compressed Gaussian splat. Convert it to a plain .ply with SuperSplat.");
  }
  if (!vertex) throw damaged("its header gives the vertices no x, y and z");
  const hasFaces = elements.some(({ name, count }) => count > 0 && (name === "face" || name === "tristrips"));
  const vertices = new PlyVertices(
    vertex.properties.map(({ name }) => name),
    vertex.count,
    !hasFaces,
  );

  const mesh = new MeshBuilder(vertices.points);
  const addValues = vertices.adder<Float64Array>((index) => (values) => values[index]!);
  const littleEndian = format === "binary_little_endian";
  if (!isText && elements[0] === vertex && !vertex.properties.some(({ lengthType }) => lengthType)) {
    // The usual layout, whose vertices can be streamed.
    const offsetOf = (index: number) => vertex.properties.slice(0, index).reduce((sum, { type }) => sum + type.size, 0);
    const addRecord = vertices.adder<DataView>((index) => {
      const [{ read }, offset] = [vertex.properties[index]!.type, offsetOf(index)];
      return (view, at) => read(view, at + offset, littleEndian);
    });
    const size = offsetOf(vertex.properties.length);
    forEachRecord(source, { offset: header.at, count: vertex.count, size }, addRecord);
    const end = header.at + vertex.count * size;
    if (hasFaces) {
      checkLimit(source.size - end, LIMITS.wholeBytes, "bytes of faces");
      readElements(
        elements.slice(1),
        binaryNumbers(source.read(end, source.size - end), littleEndian),
        addValues,
        mesh,
      );
    }
  } else {
    const bytes = utf8Of(readWhole(source));
    const next = isText ? textNumbers(bytes, header) : binaryNumbers(bytes.subarray(header.at), littleEndian);
    readElements(elements, next, addValues, mesh);
  }
  const model = mesh.triangleCount > 0 ? mesh.toMesh() : vertices.toCloud();
  return vertices.isSplat ? { model, warnings: [splatWarning(vertices.invisibleCount)] } : { model };
}

function splatWarning(invisibleCount: number): string {
  const dropped = invisibleCount > 0 ? `, less ${formatCount(invisibleCount)} that are all but invisible` : "";
  return (
    `It is a Gaussian splat, read as the cloud of its splats' centres${dropped}. A splat's scale and up axis are ` +
    "arbitrary: measure a known length, and set scene.scale (--scale) and scene.up (--up)."
  );
}

function readHeader(text: TextScanner): { format: string; elements: Element[] } {
  if (!text.seekWord() || text.keyword() !== "ply") throw new InputError('it is not PLY, which begins with "ply".');
  const elements: Element[] = [];
  const typeOf = (name: string): NumberType => {
    const type = numberTypeNamed(OLD_TYPE_NAMES.get(name) ?? name);
    if (!type) throw text.fault(`has the unknown type ${quote(name)}`);
    return type;
  };
  let format = "";
  for (text.nextLine(); text.seekWord(); text.nextLine()) {
    const keyword = text.keyword();
    if (keyword === "format") format = text.keyword();
    else if (keyword === "element") elements.push({ name: text.keyword(), count: text.number(), properties: [] });
    else if (keyword === "property") {
      const first = text.keyword();
      const lengthType = first === "list" ? typeOf(text.keyword()) : undefined;
      const type = typeOf(lengthType ? text.keyword() : first);
      elements.at(-1)?.properties.push({ name: text.keyword(), type, lengthType });
    } else if (keyword === "end_header") {
      if (!/^(ascii|binary_(little|big)_endian)$/.test(format)) throw damaged("its header names no known format");
      text.nextLine();
      return { format, elements: elements.filter(({ properties }) => properties.length > 0) };
    }
  }
  throw cutOff('its header has no "end_header"');
}

function checkCounts(elements: Element[], isText: boolean, bodyBytes: number): void {
  // The last number of a text file needs no space after it.
  let bytesLeft = bodyBytes + (isText ? 1 : 0);
  for (const { name, count, properties } of elements) {
    const leastBytes = properties.reduce(
      (sum, { type, lengthType }) => sum + (isText ? 2 : (lengthType ?? type).size),
      0,
    );
    checkPromise(count, name === "vertex" ? "vertices" : name === "face" ? "faces" : "records", leastBytes, bytesLeft);
    if (name === "face") checkLimit(count, LIMITS.triangles, "faces");
    bytesLeft -= count * leastBytes;
  }
}

function textNumbers(bytes: Buffer, header: TextScanner): NextNumber {
  const text = new TextScanner(bytes, header.at);
  text.line = header.line;
  return () => {
    text.seekWord();
    return text.number();
  };
}

function binaryNumbers(bytes: Buffer, littleEndian: boolean): NextNumber {
  const view = viewOf(bytes);
  let end = 0;
  return ({ size, read }) => {
    end += size;
    if (end > bytes.length) throw cutOff("it holds fewer faces than its header promises");
    return read(view, end - size, littleEndian);
  };
}

function readElements(
  elements: Element[],
  next: NextNumber,
  addVertex: (values: Float64Array, at: number) => void,
  mesh: MeshBuilder,
): void {
  for (const { name, count, properties } of elements) {
    const values = new Float64Array(properties.length);
    const cornerList = properties.findIndex((property) => /^vertex_ind(ex|ices)$/.test(property.name));
    if (name === "face" && count > 0 && cornerList < 0) throw damaged("its faces list no vertex_indices");
    for (let record = 0; record < count; record++) {
      for (let index = 0; index < properties.length; index++) {
        const { type, lengthType } = properties[index]!;
        if (!lengthType) {
          values[index] = next(type);
          continue;
        }
        const list: number[] = [];
        const length = next(lengthType);
        checkLimit(length, 4 * LIMITS.triangles, "numbers in one list");
        while (list.length < length) list.push(next(type));
        if (index === cornerList && name === "face") mesh.addPolygon(list);
        if (index === cornerList && name === "tristrips") addStrips(list, mesh);
      }
      if (name === "vertex") addVertex(values, 0);
    }
  }
}

/** A -1 ends one strip and begins the next. */
function addStrips(list: number[], mesh: MeshBuilder): void {
  for (let at = 2; at < list.length; at++) {
    const [a, b, c] = [list[at - 2]!, list[at - 1]!, list[at]!];
    if (a >= 0 && b >= 0 && c >= 0) mesh.addTriangle(a, b, c);
  }
}
