// IFC, tessellated by web-ifc. Rooms, openings and other voids are left out.

import { Matrix4, Vector3 } from "three";
import { utf8Of } from "../../core/base/decode.ts";
import { InputError } from "../../core/base/errors.ts";
import { cutOff, damaged, formatCount, LIMITS } from "../../core/base/limits.ts";
import { RAD_PER_DEG } from "../../core/math/frames.ts";
import type { ModelFile, StatedCrs } from "../../core/scene/model.ts";
import { type ByteSource, readWhole } from "./byte-source.ts";
import { IfcClassifier, isVoidType } from "./ifc-classes.ts";
import { IfcEntities, textOf, webIfc } from "./ifc-entities.ts";
import { levelsOf } from "./ifc-levels.ts";
import { InstanceList, type Shape } from "./instances.ts";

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
    return readOpened(new IfcEntities(api, id));
  } catch (error) {
    throw error instanceof InputError ? error : damaged("its entities cannot be read");
  }
}

function readOpened(entities: IfcEntities): ModelFile {
  const metresPerUnit = entities.projectUnitM();
  // web-ifc turns every model to metres with y up. This turns it back.
  const fileFromMesh = new Matrix4().makeRotationX(Math.PI / 2).scale(new Vector3().setScalar(1 / metresPerUnit));
  const instances = new InstanceList();
  const classifier = new IfcClassifier(entities);
  let shapeless = 0;
  entities.api.StreamAllMeshes(entities.id, ({ expressID, geometries }) => {
    const ifcType = entities.typeOf(expressID);
    if (isVoidType(ifcType)) return;
    const name = textOf(entities.numbered(expressID).Name) || ifcType;
    const kind = { ifcType, surfaceClass: classifier.classOf(expressID) };
    for (let index = 0; index < geometries.size(); index++) {
      const { geometryExpressID, flatTransformation } = geometries.get(index);
      const shape = shapeOf(entities, geometryExpressID);
      if (shape.indices.length === 0) shapeless++;
      const worldFromShape = new Matrix4().fromArray(flatTransformation).premultiply(fileFromMesh);
      instances.add({ name, kind, shape, worldFromShape });
    }
  });
  const model = instances.toModel();
  if (model.kind === "mesh") model.levels = levelsOf(entities);
  const warnings =
    shapeless > 0 ? [`${formatCount(shapeless)} of its shapes gave no surface. Check that nothing is missing.`] : [];
  return { model, metresPerUnit, up: "z", crs: crsOf(entities, metresPerUnit), warnings };
}

function shapeOf({ api, id }: IfcEntities, geometryId: number): Shape {
  const geometry = api.GetGeometry(id, geometryId);
  const withNormals = api.GetVertexArray(geometry.GetVertexData(), geometry.GetVertexDataSize());
  const indices = api.GetIndexArray(geometry.GetIndexData(), geometry.GetIndexDataSize());
  geometry.delete();
  return { positions: withNormals.filter((_, at) => at % 6 < 3), indices };
}

/** A site's own latitude and longitude are not used: they are too often the authoring tool's default city. */
function crsOf(entities: IfcEntities, projectUnitM: number): StatedCrs | undefined {
  const [conversion = {}] = entities.ofType(webIfc.IFCMAPCONVERSION);
  const map = entities.at(conversion.TargetCRS);
  if (!map.Name?.value) return undefined;
  const number = (key: string, fallback = 0): number => Number(conversion[key]?.value ?? fallback);
  const unitM = map.MapUnit ? entities.metresIn(entities.at(map.MapUnit)) : projectUnitM;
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
