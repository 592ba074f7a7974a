import { Matrix4, Vector3 } from "three";
import { quote } from "../../core/base/decode.ts";
import { InputError } from "../../core/base/errors.ts";
import { damaged, LIMITS } from "../../core/base/limits.ts";
import { RAD_PER_DEG } from "../../core/math/frames.ts";
import type { ModelFile, UpAxis } from "../../core/scene/model.ts";
import { memoised } from "../helpers.ts";
import { TextScanner } from "../text/scanner.ts";
import { childOf, childrenOf, readXml, type XmlElement, xmlEncodingWarnings } from "../text/xml.ts";
import { LINES_WARNING, MeshBuilder } from "./builders.ts";
import { type ByteSource, readWhole } from "./byte-source.ts";
import { InstanceList, type Shape, unroll } from "./instances.ts";

const TRANSFORMS: Record<string, [count: number, matrixOf: (numbers: number[]) => Matrix4]> = {
  matrix: [16, (numbers) => new Matrix4().fromArray(numbers).transpose()],
  translate: [3, (numbers) => new Matrix4().makeTranslation(new Vector3(...numbers))],
  scale: [3, ([x, y, z]) => new Matrix4().makeScale(x!, y!, z!)],
  rotate: [4, ([x, y, z, deg]) => new Matrix4().makeRotationAxis(new Vector3(x, y, z).normalize(), deg! * RAD_PER_DEG)],
};

export function read(source: ByteSource): ModelFile {
  const bytes = readWhole(source, LIMITS.documentBytes);
  const root = readXml(bytes);
  if (root.name !== "COLLADA") throw new InputError("it is XML, but not COLLADA.");
  const graph = new ColladaScene(root);
  const chosen = childOf(root, "scene", "instance_visual_scene");
  const scene = chosen ? graph.linked(chosen.attributes.url) : childOf(root, "library_visual_scenes", "visual_scene");
  for (const node of childrenOf(scene, "node")) graph.visit(node, new Matrix4(), "", 0);

  const metresPerUnit = Number(childOf(root, "asset", "unit")?.attributes.meter?.replace(",", ".") ?? 1);
  if (!(metresPerUnit > 0 && metresPerUnit < Infinity)) throw damaged("its unit is not a length");
  const up = (/[xyz](?=_up)/.exec(childOf(root, "asset", "up_axis")?.text.toLowerCase() ?? "")?.[0] ?? "y") as UpAxis;
  return {
    model: graph.instances.toModel(),
    metresPerUnit,
    up,
    warnings: [...xmlEncodingWarnings(bytes), ...graph.warnings],
  };
}

function numbersOf(element: XmlElement | undefined): number[] {
  const text = new TextScanner(Buffer.from(`${element?.text ?? ""} `));
  const numbers: number[] = [];
  try {
    while (text.seekWord()) numbers.push(text.number());
  } catch {
    throw damaged(`a <${element!.name}> holds something other than numbers`);
  }
  return numbers;
}

/** What a node holds, worked out once however often it is placed. */
interface NodeContent {
  parentFromNode: Matrix4;
  shapes: Shape[];
  children: XmlElement[];
  /** Nodes from the library, whose names say what they are rather than which one. */
  references: XmlElement[];
}

class ColladaScene {
  readonly instances = new InstanceList();
  readonly warnings = new Set<string>();
  private readonly byId = new Map<string, XmlElement[]>();
  private readonly shapeOf = memoised((geometry: XmlElement) => this.readShape(geometry));
  private readonly contentOf = memoised((node: XmlElement) => this.readContent(node));

  constructor(root: XmlElement) {
    const queue = [root];
    for (const element of queue) {
      const { id } = element.attributes;
      if (id !== undefined) (this.byId.get(id) ?? this.byId.set(id, []).get(id)!).push(element);
      for (const child of childrenOf(element)) queue.push(child);
    }
  }

  /** Some exporters give a node and its geometry the same id, so the kind of element picks between them. */
  linked(url = "", kind?: string): XmlElement {
    if (!url.startsWith("#") && url.includes("#")) {
      throw new InputError(`part of it is in another file, ${quote(url)}. Export it as one file.`);
    }
    const elements = this.byId.get(url.replace(/^#/, "")) ?? [];
    const element = elements.find(({ name }) => name === kind) ?? elements[0];
    if (!element) throw damaged(`it refers to ${quote(url)}, which it does not hold`);
    return element;
  }

  visit(node: XmlElement, worldFromParent: Matrix4, outerName: string, depth: number, keepName = false): void {
    this.instances.countNodes(1, depth);
    const { parentFromNode, shapes, children, references } = this.contentOf(node);
    const worldFromShape = worldFromParent.clone().multiply(parentFromNode);
    const name = (keepName && outerName) || node.attributes.name || outerName || node.attributes.id || "";
    for (const shape of shapes) this.instances.add({ name, shape, worldFromShape });
    for (const child of children) this.visit(child, worldFromShape, name, depth + 1);
    // SketchUp calls a placed component instance_3, and keeps its real name in the library.
    for (const child of references) this.visit(child, worldFromShape, name, depth + 1, !/^instance_\d+$/.test(name));
  }

  private readContent(node: XmlElement): NodeContent {
    const content: NodeContent = { parentFromNode: new Matrix4(), shapes: [], children: [], references: [] };
    for (const child of childrenOf(node)) {
      const { name, attributes } = child;
      if (name === "node") content.children.push(child);
      else if (name === "instance_node") content.references.push(this.linked(attributes.url, "node"));
      else if (name === "instance_geometry") content.shapes.push(this.shapeOf(this.linked(attributes.url, "geometry")));
      else if (name === "instance_controller") content.shapes.push(this.restingShape(attributes.url));
      else if (Object.hasOwn(TRANSFORMS, name)) {
        const [count, matrixOf] = TRANSFORMS[name]!;
        const numbers = numbersOf(child);
        if (numbers.length !== count) throw damaged(`a <${name}> does not hold ${count} numbers`);
        content.parentFromNode.multiply(matrixOf(numbers));
      } else if (name === "skew" || name === "lookat")
        this.warnings.add(`A <${name}> is ignored. Apply it before export.`);
    }
    return content;
  }

  private restingShape(url: string | undefined): Shape {
    this.warnings.add("Its skins and morphs are read at rest.");
    let element = this.linked(url, "controller");
    for (let depth = 0; element.name === "controller" && depth < 8; depth++) {
      element = this.linked((childOf(element, "skin") ?? childOf(element, "morph"))?.attributes.source, "geometry");
    }
    return this.shapeOf(element);
  }

  private readShape(geometry: XmlElement): Shape {
    const builder = new MeshBuilder();
    const mesh = childOf(geometry, "mesh");
    if (mesh) this.readVertices(mesh, builder);
    else this.warnings.add("Its curves and solids are left out. Export them as meshes.");
    for (const primitive of childrenOf(mesh)) {
      if (/^line(s|strips)$/.test(primitive.name)) this.warnings.add(LINES_WARNING);
      else if (/^(triangles|poly(list|gons)|tri(strips|fans))$/.test(primitive.name)) readFaces(primitive, builder);
    }
    return builder.triangleCount > 0 ? builder.toMesh() : { positions: [], indices: [] };
  }

  private readVertices(mesh: XmlElement, { vertices }: MeshBuilder): void {
    const input = childrenOf(childOf(mesh, "vertices"), "input").find(
      (each) => each.attributes.semantic === "POSITION",
    );
    if (!input) return;
    const own = childrenOf(mesh, "source").find(({ attributes }) => `#${attributes.id}` === input.attributes.source);
    const source = own ?? this.linked(input.attributes.source, "source");
    const numbers = numbersOf(childOf(source, "float_array"));
    const accessor = childOf(source, "technique_common", "accessor")?.attributes;
    const [stride, offset] = [Number(accessor?.stride ?? 3), Number(accessor?.offset ?? 0)];
    if (numbers.length > 0 && !(stride >= 3 && offset >= 0)) throw damaged("its positions lack x, y or z");
    for (let at = offset; at + 2 < numbers.length; at += stride)
      vertices.add(numbers[at]!, numbers[at + 1]!, numbers[at + 2]!);
  }
}

function readFaces(primitive: XmlElement, mesh: MeshBuilder): void {
  const inputs = childrenOf(primitive, "input").map(({ attributes }) => ({
    at: Number(attributes.offset ?? 0),
    semantic: attributes.semantic,
  }));
  const stride = 1 + inputs.reduce((most, { at }) => Math.max(most, at), 0);
  const vertexAt = inputs.find(({ semantic }) => semantic === "VERTEX")?.at;
  if (vertexAt === undefined || !Number.isInteger(stride + vertexAt) || vertexAt < 0)
    throw damaged("its faces name no vertices");
  const cornersOf = (list: XmlElement | undefined): number[] =>
    numbersOf(list).filter((_, at) => at % stride === vertexAt);
  const lists = childrenOf(primitive, "p").map(cornersOf);

  if (primitive.name === "polylist") {
    const corners = lists.flat();
    let end = 0;
    for (const size of numbersOf(childOf(primitive, "vcount"))) {
      end += size;
      if (!(size >= 0 && end <= corners.length)) throw damaged("a <polylist> has fewer corners than it promises");
      mesh.addPolygon(corners.slice(end - size, end));
    }
  } else if (primitive.name === "polygons") {
    for (const corners of lists) mesh.addPolygon(corners);
    for (const holed of childrenOf(primitive, "ph"))
      mesh.addPolygon(cornersOf(childOf(holed, "p")), childrenOf(holed, "h").map(cornersOf));
  } else {
    const kind = primitive.name === "trifans" ? "fan" : "strip";
    for (const corners of lists) mesh.addTriangles(primitive.name === "triangles" ? corners : unroll(corners, kind));
  }
}
