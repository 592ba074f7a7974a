import { encodingWarnings, utf8Of } from "../../core/base/decode.ts";
import { checkLimit, checkPromise, cutOff, LIMITS } from "../../core/base/limits.ts";
import type { Mesh, ModelFile } from "../../core/scene/model.ts";
import { TextScanner } from "../text/scanner.ts";
import { MeshBuilder, PointList, SURPLUS_WARNING } from "./builders.ts";
import { type ByteSource, forEachRecord, readWhole } from "./byte-source.ts";

const HEADER_BYTES = 84;
const FACET_BYTES = 50;

export function read(source: ByteSource): ModelFile {
  if (isText(source)) {
    const bytes = readWhole(source);
    return { model: readText(utf8Of(bytes)), warnings: encodingWarnings(bytes) };
  }
  if (source.size < HEADER_BYTES) throw cutOff("it is shorter than an STL header");
  const room = (source.size - HEADER_BYTES) / FACET_BYTES;
  // A program that streams its output may never go back to fill in the count.
  const count = source.read(80, 4).readUInt32LE() || (Number.isInteger(room) ? room : 0);
  const warnings = room >= count + 1 ? [SURPLUS_WARNING] : [];
  return { model: readBinary(source, count), warnings };
}

/** Binary files may begin with "solid" too, but their count of facets always holds a zero or a control byte. */
function isText(source: ByteSource): boolean {
  const head = utf8Of(source.read(0, 512));
  return /^\s*solid/i.test(head.toString("latin1")) && !head.some((byte) => byte < 9);
}

function readBinary(source: ByteSource, count: number): Mesh {
  checkPromise(count, "triangles", FACET_BYTES, source.size - HEADER_BYTES);
  checkLimit(count, LIMITS.triangles, "triangles");
  const mesh = new MeshBuilder(new PointList(3 * count), count);
  forEachRecord(source, { offset: HEADER_BYTES, count, size: FACET_BYTES }, (view, facet) => {
    const first = mesh.vertices.count;
    for (let at = facet + 12; at < facet + 48; at += 12) {
      mesh.vertices.add(view.getFloat32(at, true), view.getFloat32(at + 4, true), view.getFloat32(at + 8, true));
    }
    mesh.addTriangle(first, first + 1, first + 2);
  });
  return mesh.toMesh();
}

function readText(bytes: Buffer): Mesh {
  const text = new TextScanner(bytes);
  const mesh = new MeshBuilder();
  let corners: number[] = [];
  let ended = false;
  while (text.seekWord()) {
    const keyword = text.keyword();
    if (keyword === "vertex") {
      corners.push(mesh.vertices.count);
      mesh.vertices.add(text.number(), text.number(), text.number());
      ended = false;
    } else if (keyword === "endloop") {
      if (corners.length < 3) throw text.fault("ends a facet of fewer than three corners");
      mesh.addPolygon(corners);
      corners = [];
    } else if (keyword === "solid" || keyword === "endsolid") {
      const name = text.restOfLine();
      ended = keyword === "endsolid";
      if (!ended) mesh.beginObject(name);
    }
  }
  if (!ended || corners.length > 0) throw cutOff('it does not end in "endsolid"');
  return mesh.toMesh();
}
