// Formats with a scene graph place each shape any number of times.

import { type Matrix4, Vector3 } from "three";
import { checkLimit, LIMITS } from "../../core/base/limits.ts";
import type { Model } from "../../core/scene/model.ts";
import { MeshBuilder, type ObjectKind, PointList } from "./builders.ts";

export interface Shape {
  positions: ArrayLike<number>;
  /** Three a triangle. */
  indices: ArrayLike<number>;
}

interface Instance {
  name: string;
  kind?: ObjectKind;
  shape: Shape;
  worldFromShape: Matrix4;
}

/** Collects instances and keeps count, so that a small file that multiplies itself is refused before it is expanded. */
export class InstanceList {
  private readonly instances: Instance[] = [];
  private vertexCount = 0;
  private triangleCount = 0;
  private nodeCount = 0;

  /** Call for each node that a traversal enters, so that a graph that loops or doubles meets a limit. */
  countNodes(count: number, depth = 0): void {
    this.nodeCount += count;
    checkLimit(depth, LIMITS.nesting, "nodes inside one another");
    checkLimit(this.nodeCount, LIMITS.nodes, "placed nodes or more");
  }

  add(instance: Instance): void {
    this.vertexCount += instance.shape.positions.length / 3;
    this.triangleCount += instance.shape.indices.length / 3;
    checkLimit(this.instances.push(instance), LIMITS.nodes, "placed objects or more");
    checkLimit(this.triangleCount, LIMITS.triangles, "triangles or more");
    checkLimit(this.vertexCount, 3 * LIMITS.triangles, "vertices or more");
  }

  /** A cloud where there are no triangles at all. */
  toModel(): Model {
    const mesh = new MeshBuilder(new PointList(this.vertexCount), this.triangleCount);
    const point = new Vector3();
    for (const { name, kind, shape, worldFromShape } of this.instances) {
      const { positions, indices } = shape;
      const first = mesh.vertices.count;
      for (let at = 0; at < positions.length; at += 3) {
        point.fromArray(positions, at).applyMatrix4(worldFromShape);
        mesh.vertices.add(point.x, point.y, point.z);
      }
      mesh.beginObject(name, kind);
      mesh.addTriangles(indices, first);
    }
    return mesh.triangleCount > 0 ? mesh.toMesh() : mesh.vertices.toCloud();
  }
}

/** Three corners a triangle, from a strip or a fan. */
export function unroll(corners: ArrayLike<number>, kind: "strip" | "fan"): number[] {
  const triangles: number[] = [];
  for (let at = 2; at < corners.length; at++) {
    triangles.push(corners[kind === "fan" ? 0 : at - 2]!, corners[at - 1]!, corners[at]!);
  }
  return triangles;
}
