// IFC, tessellated by web-ifc. Rooms and openings are voids, and are left out.
import { createRequire } from "node:module";
import { Matrix4, Vector3 } from "three";
import type * as WebIfc from "web-ifc";
import { utf8Of } from "../../core/base/decode.ts";
import { InputError } from "../../core/base/errors.ts";
import { cutOff, damaged, formatCount, LIMITS } from "../../core/base/limits.ts";
import { RAD_PER_DEG } from "../../core/math/frames.ts";
import type { ModelFile, StatedCrs } from "../../core/scene/model.ts";
import { type ByteSource, readWhole } from "./byte-source.ts";
import { InstanceList, type Shape } from "./instances.ts";

const webIfc: typeof WebIfc = createRequire(import.meta.url)("web-ifc");

const PREFIXES: Record<string, number> = { KILO: 1e3, DECI: 0.1, CENTI: 0.01, MILLI: 0.001, MICRO: 1e-6 };

/** An entity as web-ifc gives it: each attribute wraps a value, which may be another entity's number. */
type Entity = Record<string, { value?: string | number } | undefined>;

export async function read(source: ByteSource): Promise<ModelFile> {
  const bytes = utf8Of(readWhole(source, LIMITS.documentBytes));
  if (!bytes.subarray(0, 1024).includes("ISO-10303-21"))
    throw new InputError('it is not IFC, which begins with "ISO-10303-21".');
  if (!bytes.subarray(-65536).includes("END-ISO-10303-21")) throw cutOff('it does not end in "END-ISO-10303-21"');
  if (!/FILE_SCHEMA\s*\(\s*\(\s*'IFC/i.test(bytes.toString("latin1", 0, 65536))) {
    throw new InputError("it is a STEP file, but not IFC. Export it as IFC or as a mesh.");
  }
  const api = new webIfc.IfcAPI();
  await api.Init(undefined, true);
  api.SetLogLevel(webIfc.LogLevel.LOG_LEVEL_OFF);
  try {
    const id = api.OpenModel(bytes);
    if (id < 0) throw new InputError("its version of IFC is not supported. Export it as IFC2X3 or IFC4.");
    return new IfcModel(api, id).read();
  } catch (error) {
    throw error instanceof InputError ? error : damaged("its entities cannot be read");
  }
}

class IfcModel {
  private readonly api: WebIfc.IfcAPI;
  private readonly id: number;

  constructor(api: WebIfc.IfcAPI, id: number) {
    this.api = api;
    this.id = id;
  }

  read(): ModelFile {
    const metresPerUnit = this.projectUnit();
    // web-ifc turns every model to metres with y up. This turns it back.
    const fileFromMesh = new Matrix4().makeRotationX(Math.PI / 2).scale(new Vector3().setScalar(1 / metresPerUnit));
    const instances = new InstanceList();
    let shapeless = 0;
    this.api.StreamAllMeshes(this.id, ({ expressID, geometries }) => {
      const name = this.nameOf(expressID);
      for (let index = 0; index < geometries.size(); index++) {
        const { geometryExpressID, flatTransformation } = geometries.get(index);
        const shape = this.shapeOf(geometryExpressID);
        if (shape.indices.length === 0) shapeless++;
        instances.add({
          name,
          shape,
          worldFromShape: new Matrix4().fromArray(flatTransformation).premultiply(fileFromMesh),
        });
      }
    });
    const warnings =
      shapeless > 0 ? [`${formatCount(shapeless)} of its shapes gave no surface. Check that nothing is missing.`] : [];
    return { model: instances.toModel(), metresPerUnit, up: "z", crs: this.crs(metresPerUnit), warnings };
  }

  private shapeOf(geometryId: number): Shape {
    const { api } = this;
    const geometry = api.GetGeometry(this.id, geometryId);
    const withNormals = api.GetVertexArray(geometry.GetVertexData(), geometry.GetVertexDataSize());
    const indices = api.GetIndexArray(geometry.GetIndexData(), geometry.GetIndexDataSize());
    geometry.delete();
    return { positions: withNormals.filter((_, at) => at % 6 < 3), indices };
  }

  private entity(number: string | number | undefined): Entity {
    return (typeof number === "number" && this.api.GetLine(this.id, number)) || {};
  }

  private first(type: number): Entity {
    const numbers = this.api.GetLineIDsWithType(this.id, type);
    return numbers.size() > 0 ? this.entity(numbers.get(0)) : {};
  }

  private nameOf(number: number): string {
    return String(
      this.entity(number).Name?.value || this.api.GetNameFromTypeCode(this.api.GetLineType(this.id, number)),
    );
  }

  private projectUnit(): number {
    const assigned = this.entity(this.first(webIfc.IFCPROJECT).UnitsInContext?.value).Units as
      | Entity[string][]
      | undefined;
    const length = assigned
      ?.map((unit) => this.entity(unit?.value))
      .find((unit) => unit.UnitType?.value === "LENGTHUNIT");
    return length ? this.metresIn(length) : 1;
  }

  /** A foot or an inch is given as so many of another unit. */
  private metresIn(unit: Entity): number {
    if (!unit.ConversionFactor) return PREFIXES[unit.Prefix?.value ?? ""] ?? 1;
    const factor = this.entity(unit.ConversionFactor.value);
    return Number(factor.ValueComponent?.value) * this.metresIn(this.entity(factor.UnitComponent?.value));
  }

  /** A site's own latitude and longitude are not used: they are too often the authoring tool's default city. */
  private crs(projectUnitM: number): StatedCrs | undefined {
    const conversion = this.first(webIfc.IFCMAPCONVERSION);
    const map = this.entity(conversion.TargetCRS?.value);
    if (!map.Name?.value) return undefined;
    const number = (key: string, fallback = 0): number => Number(conversion[key]?.value ?? fallback);
    const unitM = map.MapUnit ? this.metresIn(this.entity(map.MapUnit.value)) : projectUnitM;
    // The standard puts these in the project's unit where the map names none, but exporters write metres.
    const offsetUnitM = !map.MapUnit && unitM < 0.1 && Math.abs(number("Northings")) < 2e7 ? 1 : unitM;
    return {
      text: String(map.Name.value),
      onMap: {
        yawDeg: Math.atan2(number("XAxisOrdinate"), number("XAxisAbscissa", 1)) / RAD_PER_DEG,
        offsetM: [
          number("Eastings") * offsetUnitM,
          number("Northings") * offsetUnitM,
          number("OrthogonalHeight") * offsetUnitM,
        ],
      },
    };
  }
}
