// CityJSON 1.0 to 2.0, and CityJSONSeq, which has a header and then one feature on each line.
import { Matrix4, Vector3 } from "three";
import { z } from "zod";
import { decodeText, encodingWarnings } from "../../core/base/decode.ts";
import { InputError } from "../../core/base/errors.ts";
import { cutOff, damaged, formatCount, LIMITS } from "../../core/base/limits.ts";
import { vecAt } from "../../core/math/frames.ts";
import type { ModelFile, SurfaceClass } from "../../core/scene/model.ts";
import { LINES_WARNING, MeshBuilder } from "./builders.ts";
import { type ByteSource, readWhole } from "./byte-source.ts";

const LAND = /^(TINRelief|ReliefFeature|WaterBody|Waterway|Road|Railway|TransportSquare|LandUse)$/;
const VEGETATION = /^(SolitaryVegetationObject|PlantCover)$/;
const VOIDS = /^(\w+Room|TunnelHollowSpace|CityObjectGroup)$/;
/** How many lists lie around each surface. */
const SURFACE_DEPTH = new Map(
  Object.entries({ MultiSurface: 1, CompositeSurface: 1, Solid: 2, MultiSolid: 3, CompositeSolid: 3 }),
);

/** Long lists are checked as they are used, since zod would copy them. */
const list = z.custom<unknown[]>(Array.isArray);
const triple = z.tuple([z.number(), z.number(), z.number()]);
const geometrySchema = z.object({
  type: z.string(),
  lod: z.coerce.number().catch(0),
  boundaries: list,
  template: z.int().optional(),
  transformationMatrix: z.array(z.number()).length(16).optional(),
});
const objectSchema = z.object({
  type: z.string(),
  geometry: z.array(geometrySchema).nullish(),
  children: z.array(z.string()).nullish(),
});
const documentSchema = z.object({
  type: z.enum(["CityJSON", "CityJSONFeature"]),
  CityObjects: z.record(z.string(), objectSchema).default({}),
  vertices: list.default([]),
  transform: z.object({ scale: triple, translate: triple }).optional(),
  metadata: z.object({ referenceSystem: z.string().nullish() }).nullish(),
  "geometry-templates": z.object({ templates: z.array(geometrySchema), "vertices-templates": list }).optional(),
});

type CityDocument = z.infer<typeof documentSchema>;
type Geometry = z.infer<typeof geometrySchema>;

export function read(source: ByteSource): ModelFile {
  const bytes = readWhole(source, LIMITS.documentBytes);
  const documents = parseDocuments(decodeText(bytes).trim());
  const [header] = documents;
  if (!header) throw cutOff("it holds nothing but blanks");
  if (header.type !== "CityJSON") {
    throw new InputError(
      "it is a CityJSON feature without the first line of its file, which holds its scale. Add that line.",
    );
  }
  const city = new CityMesh(header);
  for (const document of documents) city.addDocument(document);
  const warnings = encodingWarnings(bytes);
  if (city.hasLines) warnings.push(LINES_WARNING);
  if (city.flatCount > 0) {
    warnings.push(
      `${formatCount(city.flatCount)} of its structures have only a flat outline (LoD 0), so their height is no obstacle. Export LoD 1 or more.`,
    );
  }
  const text = header.metadata?.referenceSystem;
  return { model: city.mesh.toMesh(), up: "z", ...(text && { crs: { text } }), warnings };
}

function parseDocuments(text: string): CityDocument[] {
  const isSequence = /\}\s*[\r\n]\p{Cc}*\{/u.test(text) && /^[^\r\n]*\}[ \t]*[\r\n]/.test(text);
  return (isSequence ? text.split(/[\r\n]+/) : [text]).flatMap((line) => {
    if (line.trim() === "") return [];
    let json: unknown;
    try {
      json = JSON.parse(line.replace(/^\p{Cc}+|\p{Cc}+$/gu, ""));
    } catch {
      throw !line.startsWith("{") || line.trimEnd().endsWith("}")
        ? damaged("its JSON is not valid")
        : cutOff("its JSON does not end");
    }
    const result = documentSchema.safeParse(json);
    if (result.success) return [result.data];
    const where = result.error.issues[0]!.path.join(".");
    if (where === "type" && !line.includes('"CityObjects"'))
      throw new InputError("it is JSON, but neither CityJSON nor glTF. Export it as one of those.");
    throw damaged(`its ${where.slice(0, 80) || "outermost value"} is not valid CityJSON`);
  });
}

const classOf = (type: string): SurfaceClass =>
  LAND.test(type) ? "land" : VEGETATION.test(type) ? "vegetation" : "structure";

function listOf(value: unknown): unknown[] {
  if (Array.isArray(value)) return value;
  throw damaged("the boundaries of a geometry are not nested as its type says");
}

function pointOf(vertex: unknown): Vector3 {
  if (Array.isArray(vertex) && vertex.length === 3 && vertex.every(Number.isFinite))
    return new Vector3().fromArray(vertex);
  throw damaged("a vertex is missing, or is not three numbers");
}

class CityMesh {
  readonly mesh = new MeshBuilder();
  hasLines = false;
  flatCount = 0;
  private readonly header: CityDocument;

  constructor(header: CityDocument) {
    this.header = header;
  }

  addDocument({ vertices, CityObjects, transform = this.header.transform }: CityDocument): void {
    const { mesh } = this;
    const first = mesh.vertices.count;
    const [scale, translate] = [
      new Vector3(...(transform?.scale ?? [1, 1, 1])),
      new Vector3(...(transform?.translate ?? [])),
    ];
    for (const vertex of vertices) mesh.vertices.add(...pointOf(vertex).multiply(scale).add(translate).toArray());
    const vertexOf = (index: unknown): number => {
      if (typeof index === "number" && index in vertices) return first + index;
      throw damaged(`a face uses a vertex that is not among its ${formatCount(vertices.length)}`);
    };

    for (const [id, { type, geometry, children }] of Object.entries(CityObjects)) {
      if (VOIDS.test(type)) continue;
      const shapes = this.mostDetailed(geometry ?? []);
      const isOutline = shapes.length > 0 && this.shapeOf(shapes[0]!).lod < 1 && classOf(type) === "structure";
      // A building often has its footprint, and its parts have the solids.
      if (isOutline && children?.some((child) => CityObjects[child]?.geometry?.some(({ lod }) => lod >= 1))) continue;
      if (isOutline) this.flatCount++;
      mesh.beginObject(id, { surfaceClass: classOf(type) });
      for (const shape of shapes) {
        if (shape.type === "GeometryInstance") this.addInstance(shape, vertexOf(shape.boundaries[0]));
        else this.addSurfaces(shape, vertexOf);
      }
    }
  }

  private shapeOf(geometry: Geometry): Geometry {
    if (geometry.type !== "GeometryInstance") return geometry;
    const template = this.header["geometry-templates"]?.templates[geometry.template ?? -1];
    if (!template) throw damaged(`it refers to template ${geometry.template}, which it does not hold`);
    return template;
  }

  /** Every level of detail shows the same object, so only the highest that has surfaces is kept. */
  private mostDetailed(geometries: Geometry[]): Geometry[] {
    const withSurfaces = geometries.filter(
      (each) => SURFACE_DEPTH.has(this.shapeOf(each).type) && each.boundaries.length > 0,
    );
    if (withSurfaces.length === 0 && geometries.some(({ boundaries }) => boundaries.length > 0)) this.hasLines = true;
    const highest = withSurfaces.reduce((most, each) => Math.max(most, this.shapeOf(each).lod), 0);
    return withSurfaces.filter((each) => this.shapeOf(each).lod >= highest);
  }

  private addInstance(instance: Geometry, anchor: number): void {
    const { vertices } = this.mesh;
    const anchorAt = new Vector3(...vecAt(vertices.flat, anchor));
    const matrix = instance.transformationMatrix
      ? new Matrix4().fromArray(instance.transformationMatrix).transpose()
      : new Matrix4();
    const placed = new Map<unknown, number>();
    this.addSurfaces(this.shapeOf(instance), (index) => {
      if (!placed.has(index)) {
        placed.set(index, vertices.count);
        const point = pointOf(this.header["geometry-templates"]!["vertices-templates"][Number(index)]);
        vertices.add(...point.applyMatrix4(matrix).add(anchorAt).toArray());
      }
      return placed.get(index)!;
    });
  }

  /** A surface is its outer ring and then its holes. */
  private addSurfaces({ type, boundaries }: Geometry, vertexOf: (index: unknown) => number): void {
    for (const surface of boundaries.flat(SURFACE_DEPTH.get(type)! - 1)) {
      const [outer = [], ...holes] = listOf(surface).map((ring) => listOf(ring).map(vertexOf));
      if (outer.length >= 3)
        this.mesh.addPolygon(
          outer,
          holes.filter((hole) => hole.length >= 3),
        );
    }
  }
}
