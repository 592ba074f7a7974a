// glTF 2 and GLB, with Draco, meshopt, quantised positions and instancing.
// @gltf-transform/core 4.5.1 gives the same triangles for five real files, about as quickly, but trusts its input. It
// set aside 3.6 GB for one unused accessor in a 1 kB file, and with no error dropped a missing mesh, a missing list of
// corners and a node's second parent, and misplaced a sheared node. Guarding it would take most of this reader.

import { Matrix4, Quaternion, Vector3 } from "three";
import { damaged } from "../../core/base/limits.ts";
import type { ModelFile } from "../../core/scene/model.ts";
import { memoised } from "../helpers.ts";
import { LINES_WARNING } from "./builders.ts";
import type { ByteSource } from "./byte-source.ts";
import { decodersReady, GltfBuffers } from "./gltf-buffers.ts";
import { entryOf, type GltfDocument, type GltfNode, type GltfPrimitive, readDocument } from "./gltf-document.ts";
import type { DracoDecoder } from "./gltf-draco.ts";
import { InstanceList, type Shape, unroll } from "./instances.ts";

const MODE = { points: 0, triangles: 4, strip: 5, fan: 6 };

export async function read(source: ByteSource): Promise<ModelFile> {
  const { document, binary, warnings = [] } = readDocument(source);
  const primitives = document.meshes.flatMap((mesh) => mesh.primitives);
  const hasDraco = primitives.some(({ extensions }) => extensions?.KHR_draco_mesh_compression);
  const draco = hasDraco ? await (await import("./gltf-draco.ts")).startDraco() : undefined;
  await decodersReady;

  const graph = new GltfScene(document, new GltfBuffers(document, source, binary), draco);
  for (const root of rootsOf(document)) graph.visit(root, new Matrix4(), "", 0);
  const model = graph.instances.toModel();
  if (model.kind === "mesh" && primitives.some(({ mode }) => mode < MODE.triangles)) warnings.push(LINES_WARNING);
  if (document.nodes.some(({ skin }) => skin !== undefined)) warnings.push("Its skins are read at rest.");
  return { model, metresPerUnit: 1, up: "y", warnings, ...centreOf(document) };
}

/**
 * CESIUM_RTC holds a point that was taken off every vertex. Cesium means an Earth-centred one. OpenDroneMap gives an
 * easting, a northing and 0, and leaves z up.
 */
function centreOf({ extensions }: GltfDocument): Pick<ModelFile, "offset" | "writerUp"> {
  const shift = extensions?.CESIUM_RTC?.center;
  if (!shift || shift.every((value) => value === 0)) return {};
  return { offset: { source: "CESIUM_RTC", shift }, ...(shift[2] === 0 && { writerUp: "z" }) };
}

function rootsOf({ scenes, scene, nodes }: GltfDocument): number[] {
  if (scenes.length > 0) return entryOf(scenes, scene, "scene").nodes;
  const children = new Set(nodes.flatMap((node) => node.children));
  return [...nodes.keys()].filter((node) => !children.has(node));
}

type Numbers = ArrayLike<number> | undefined;

/** The transform at `index` of three flat lists, any of which may be absent. */
function composed(translations: Numbers, rotations: Numbers, scales: Numbers, index = 0): Matrix4 {
  return new Matrix4().compose(
    translations ? new Vector3().fromArray(translations, 3 * index) : new Vector3(),
    rotations ? new Quaternion().fromArray(rotations, 4 * index).normalize() : new Quaternion(),
    scales ? new Vector3().fromArray(scales, 3 * index) : new Vector3(1, 1, 1),
  );
}

class GltfScene {
  readonly instances = new InstanceList();
  private readonly document: GltfDocument;
  private readonly buffers: GltfBuffers;
  private readonly draco: DracoDecoder | undefined;
  private readonly shapeOf = memoised((primitive: GltfPrimitive) => this.readShape(primitive));

  constructor(document: GltfDocument, buffers: GltfBuffers, draco: DracoDecoder | undefined) {
    this.document = document;
    this.buffers = buffers;
    this.draco = draco;
  }

  visit(index: number, worldFromParent: Matrix4, outerName: string, depth: number): void {
    this.instances.countNodes(1, depth);
    const node = entryOf(this.document.nodes, index, "node");
    const own = node.matrix
      ? new Matrix4().fromArray(node.matrix)
      : composed(node.translation, node.rotation, node.scale);
    const worldFromNode = own.premultiply(worldFromParent);
    if (node.mesh !== undefined) {
      const mesh = entryOf(this.document.meshes, node.mesh, "mesh");
      const name = node.name || outerName || mesh.name || "";
      const shapes = mesh.primitives.map((primitive) => this.shapeOf(primitive));
      for (const worldFromShape of this.instanceTransforms(node, worldFromNode)) {
        for (const shape of shapes) this.instances.add({ name, shape, worldFromShape });
      }
    }
    // A lone root's name, such as "Scene", would say less than the meshes' own.
    const innerName = depth === 0 && node.children.length > 1 ? "" : node.name || outerName;
    for (const child of node.children) this.visit(child, worldFromNode, innerName, depth + 1);
  }

  private *instanceTransforms({ extensions }: GltfNode, worldFromNode: Matrix4): Generator<Matrix4> {
    const { TRANSLATION, ROTATION, SCALE } = extensions?.EXT_mesh_gpu_instancing?.attributes ?? {};
    const listOf = (accessor: number | undefined, width: 3 | 4): Numbers =>
      accessor === undefined ? undefined : this.buffers.numbers(accessor, width);
    const [translations, rotations, scales] = [listOf(TRANSLATION, 3), listOf(ROTATION, 4), listOf(SCALE, 3)];
    const count = rotations ? rotations.length / 4 : ((translations ?? scales)?.length ?? 3) / 3;
    this.instances.countNodes(count - 1);
    for (let index = 0; index < count; index++) {
      yield composed(translations, rotations, scales, index).premultiply(worldFromNode);
    }
  }

  private readShape({ attributes: { POSITION }, indices, mode, extensions }: GltfPrimitive): Shape {
    if (POSITION === undefined || (mode > MODE.points && mode < MODE.triangles)) return { positions: [], indices: [] };
    const packed = extensions?.KHR_draco_mesh_compression;
    if (packed?.attributes.POSITION !== undefined) {
      const shape = this.draco!(this.buffers.view(packed.bufferView), packed.attributes.POSITION);
      return { ...shape, positions: this.buffers.normalised(POSITION, shape.positions) };
    }
    const positions = this.buffers.numbers(POSITION, 3);
    if (mode === MODE.points) return { positions, indices: [] };
    const corners =
      indices === undefined
        ? new Uint32Array(positions.length / 3).map((_, at) => at)
        : this.buffers.numbers(indices, 1);
    if (mode !== MODE.triangles) return { positions, indices: unroll(corners, mode === MODE.fan ? "fan" : "strip") };
    if (corners.length % 3 !== 0) throw damaged("a mesh has corners left over after its last triangle");
    return { positions, indices: corners };
  }
}
