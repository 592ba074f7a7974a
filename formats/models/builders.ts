// Every reader adds what it finds to one of these, which enforce the limits and drop what is not finite.

import { checkLimit, damaged, formatCount, LIMITS } from "../../core/base/limits.ts";
import { keepPoints } from "../../core/scene/keep-points.ts";
import type { Cloud, Mesh, NamedObject } from "../../core/scene/model.ts";
import type { PointLabels } from "./point-labels.ts";
import { isConvex, triangulate } from "./triangulate.ts";

export const LINES_WARNING =
  "Its lines and loose points are left out. Give a cable a thickness to make it an obstacle.";
export const SURPLUS_WARNING =
  "It holds more than its header counts, and the rest is left out. Check that nothing is missing.";

function copiedInto<List extends Float64Array | Uint32Array>(larger: List, values: List): List {
  larger.set(values);
  return larger;
}

export class PointList {
  count = 0;
  flat: Float64Array;

  constructor(expected = 1024) {
    checkLimit(expected, LIMITS.points, "points");
    this.flat = new Float64Array(3 * Math.max(1, expected));
  }

  add(x: number, y: number, z: number): void {
    const at = 3 * this.count++;
    if (at === this.flat.length) {
      checkLimit(this.count, LIMITS.points, "points or more");
      this.flat = copiedInto(new Float64Array(2 * at), this.flat);
    }
    this.flat[at] = x;
    this.flat[at + 1] = y;
    this.flat[at + 2] = z;
  }

  isFinite(point: number): boolean {
    return Number.isFinite(this.flat[3 * point]! + this.flat[3 * point + 1]! + this.flat[3 * point + 2]!);
  }

  toCloud(labels?: PointLabels): Cloud {
    const positions = this.flat.subarray(0, 3 * this.count);
    const cloud: Cloud = { kind: "cloud", positions, ...labels?.found() };
    keepPoints(cloud, (at) => Number.isFinite(positions[at]! + positions[at + 1]! + positions[at + 2]!));
    return cloud;
  }
}

/** What a file says that an object is. */
export type ObjectKind = Pick<NamedObject, "ifcType" | "surfaceClass">;

export class MeshBuilder {
  readonly vertices: PointList;
  triangleCount = 0;
  private indices: Uint32Array;
  private readonly objects: NamedObject[] = [];

  constructor(vertices = new PointList(), expectedTriangles = 1024) {
    checkLimit(expectedTriangles, LIMITS.triangles, "triangles");
    this.vertices = vertices;
    this.indices = new Uint32Array(3 * Math.max(1, expectedTriangles));
  }

  /** Names the triangles that follow. */
  beginObject(name: string, kind: ObjectKind = {}): void {
    if (this.objects.at(-1)?.firstTriangle === this.triangleCount) this.objects.pop();
    const last = this.objects.at(-1);
    if (name === (last?.name ?? "") && kind.ifcType === last?.ifcType && kind.surfaceClass === last?.surfaceClass)
      return;
    this.objects.push({ name, firstTriangle: this.triangleCount, ...kind });
  }

  addTriangle(a: number, b: number, c: number): void {
    this.checkCorner(a);
    this.checkCorner(b);
    this.checkCorner(c);
    const at = 3 * this.triangleCount++;
    checkLimit(this.triangleCount, LIMITS.triangles, "triangles or more");
    if (at === this.indices.length) this.indices = copiedInto(new Uint32Array(2 * at), this.indices);
    this.indices[at] = a;
    this.indices[at + 1] = b;
    this.indices[at + 2] = c;
  }

  /** Three corners a triangle, counted from vertex `first`. */
  addTriangles(corners: ArrayLike<number>, first = 0): void {
    for (let at = 0; at < corners.length; at += 3) {
      if (Math.min(corners[at]!, corners[at + 1]!, corners[at + 2]!) < 0) throw damaged("a face has a negative corner");
      this.addTriangle(first + corners[at]!, first + corners[at + 1]!, first + corners[at + 2]!);
    }
  }

  /** A polygon, which may be concave and may have holes. */
  addPolygon(corners: number[], holes: number[][] = []): void {
    if (corners.length === 3 && holes.length === 0) {
      this.addTriangle(corners[0]!, corners[1]!, corners[2]!);
      return;
    }
    const all = holes.length > 0 ? corners.concat(holes.flat()) : corners;
    checkLimit(all.length, LIMITS.polygonCorners, "corners in one face");
    for (const corner of all) this.checkCorner(corner);
    if (holes.length === 0 && isConvex(this.vertices.flat, corners)) {
      for (let at = 2; at < corners.length; at++) this.addTriangle(corners[0]!, corners[at - 1]!, corners[at]!);
      return;
    }
    this.addTriangles(triangulate(this.vertices.flat, corners, holes));
  }

  /** Vertices that no face uses are left in `positions`, where they mean nothing. */
  toMesh(): Mesh {
    return {
      kind: "mesh",
      positions: this.vertices.flat.subarray(0, 3 * this.vertices.count),
      indices: this.indices.subarray(0, 3 * this.triangleCount),
      objects: this.objects.filter(({ firstTriangle }) => firstTriangle < this.triangleCount),
    };
  }

  private checkCorner(vertex: number): void {
    const { count } = this.vertices;
    if (!(Number.isInteger(vertex) && vertex >= 0 && vertex < count)) {
      throw damaged(`a face uses vertex ${vertex + 1} of ${formatCount(count)}`);
    }
    // Dropping the face would leave a hole that a flight could be planned through.
    if (!this.vertices.isFinite(vertex)) throw damaged(`vertex ${vertex + 1} is not a finite point`);
  }
}
