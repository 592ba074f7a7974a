import { encodingWarnings, utf8Of } from "../../core/base/decode.ts";
import { InputError } from "../../core/base/errors.ts";
import { cutOff, formatCount } from "../../core/base/limits.ts";
import type { Mesh, ModelFile, NamedObject } from "../../core/scene/model.ts";
import { TextScanner } from "../text/scanner.ts";
import { LINES_WARNING, MeshBuilder } from "./builders.ts";
import { type ByteSource, readWhole } from "./byte-source.ts";

const [HASH, SLASH] = [35, 47];
/** Statements that only a file with faces would have. */
const OF_MESHES = ["vt", "usemtl", "s"];

export function read(source: ByteSource): ModelFile {
  const bytes = readWhole(source);
  const warnings = encodingWarnings(bytes);
  const text = new TextScanner(utf8Of(bytes));
  const mesh = new MeshBuilder();
  const seen = new Set<string>();
  const groups: NamedObject[] = [];
  for (; text.seekWord(); text.nextLine()) {
    const keyword = text.keyword();
    if (keyword === "v") mesh.vertices.add(text.number(), text.number(), text.number());
    else if (keyword === "f") mesh.addPolygon(readFace(text, mesh.vertices.count));
    else if (keyword === "o") mesh.beginObject(text.restOfLine());
    else if (keyword === "g") groups.push({ name: text.restOfLine(), firstTriangle: mesh.triangleCount });
    else if (keyword.length <= 6 && seen.size < 100) seen.add(keyword);
  }

  checkStatedFaces(text.bytes, mesh.triangleCount);
  // The format has no count and no closing line, so a cut shows only in what is left unfinished.
  const lastLine = /[^\r\n]*$/.exec(text.bytes.subarray(-1000).toString("latin1"))![0].replace(/^[\s\p{Cc}]+/u, "");
  const endsMidLine = lastLine !== "" && !lastLine.startsWith("#");
  if (mesh.triangleCount === 0) {
    if (mesh.vertices.count > 0 && !seen.has("l") && (endsMidLine || OF_MESHES.some((keyword) => seen.has(keyword)))) {
      throw cutOff("it has vertices but ends before any face");
    }
    const warning = "It has no faces, so its vertices are taken as a cloud. If it is a mesh, it is cut off.";
    return { model: mesh.vertices.toCloud(), warnings: [...warnings, warning] };
  }
  const model = withBestNames(mesh.toMesh(), groups);
  const unused = seen.has("l") || seen.has("p") ? 0 : unusedAtEnd(model);
  if (endsMidLine && (unused > 0 || isUnfinished(lastLine))) {
    throw new InputError(
      "the file is cut off in its last line. Copy it again; if it is whole, end it with a line break.",
    );
  }
  if (unused > 0) warnings.push(`No face uses its last ${formatCount(unused)} vertices. Check that it is not cut off.`);
  if (endsMidLine) warnings.push("Its last line has no line break. Check that it is not cut off.");
  if (seen.has("l")) warnings.push(LINES_WARNING);
  if (seen.has("surf")) warnings.push("Its free-form surfaces are left out. Export them as polygons.");
  return { model, warnings };
}

/** Objects name a file's parts, unless it has one object at most and its groups tell more. */
function withBestNames(mesh: Mesh, groups: NamedObject[]): Mesh {
  const end = mesh.indices.length / 3;
  const filled = groups.filter(({ firstTriangle }, index) => firstTriangle < (groups[index + 1]?.firstTriangle ?? end));
  return mesh.objects.length <= 1 && filled.length > mesh.objects.length ? { ...mesh, objects: filled } : mesh;
}

function readFace(text: TextScanner, vertexCount: number): number[] {
  const corners: number[] = [];
  while (corners.length < 3 || (text.hasWord() && text.bytes[text.at] !== HASH)) {
    const index = text.number(SLASH);
    if (text.bytes[text.at] === SLASH) text.skipWord();
    corners.push(index < 0 ? vertexCount + index : index - 1);
  }
  return corners;
}

/** MeshLab states the number of faces in a comment at the top. */
function checkStatedFaces(bytes: Buffer, triangleCount: number): void {
  const stated = Number(/^# Faces: (\d+)/m.exec(bytes.toString("latin1", 0, 1024))?.[1] ?? 0);
  if (stated <= triangleCount) return;
  throw cutOff(`its header promises ${formatCount(stated)} faces, but it holds ${formatCount(triangleCount)}`);
}

/** A model cannot end in a vertex or a name, and all corners of a face are written alike. */
function isUnfinished(lastLine: string): boolean {
  const [keyword, ...corners] = lastLine.trim().split(/\s+/);
  if (keyword !== "f") return /^(v[nt]?|[og]|usemtl)$/.test(keyword!);
  return corners.at(-1)!.endsWith("/") || new Set(corners.map((corner) => corner.split("/").length)).size > 1;
}

function unusedAtEnd({ positions, indices }: Mesh): number {
  return positions.length / 3 - 1 - indices.reduce((last, vertex) => Math.max(last, vertex), 0);
}
