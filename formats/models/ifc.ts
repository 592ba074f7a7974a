// IFC, tessellated by web-ifc. Rooms, openings and other voids are left out.

import { isUtf8 } from "node:buffer";
import { Matrix4, Vector3 } from "three";
import { encodingWarnings, stringOf, utf8Of } from "../../core/base/decode.ts";
import { InputError } from "../../core/base/errors.ts";
import { cutOff, damaged, formatCount, LIMITS } from "../../core/base/limits.ts";
import type { ModelFile } from "../../core/scene/model.ts";
import { zipEntries } from "../text/zip.ts";
import { type ByteSource, readWhole } from "./byte-source.ts";
import { IfcClassifier, isVoidType } from "./ifc-classes.ts";
import { IfcEntities, textOf, webIfc } from "./ifc-entities.ts";
import { levelsOf } from "./ifc-levels.ts";
import { mapOf } from "./ifc-map.ts";
import { InstanceList, type Shape } from "./instances.ts";

export async function read(source: ByteSource): Promise<ModelFile> {
  const stored = readWhole(source, LIMITS.documentBytes);
  const text = stored.toString("latin1", 0, 2) === "PK" ? unzipped(stored) : stored;
  const bytes = utf8Of(text);
  if (!bytes.subarray(0, 1024).includes("ISO-10303-21"))
    throw new InputError('it is not IFC, which begins with "ISO-10303-21".');
  if (!bytes.subarray(-65536).includes("END-ISO-10303-21")) throw cutOff('it does not end in "END-ISO-10303-21"');
  if (!/FILE_SCHEMA\s*\(\s*\(\s*'IFC/i.test(bytes.toString("latin1", 0, 65536))) {
    throw new InputError("it is a STEP file, but not IFC. Open it in FreeCAD, and export it as OBJ or STL.");
  }
  const api = new webIfc.IfcAPI();
  await api.Init(undefined, true);
  api.SetLogLevel(webIfc.LogLevel.LOG_LEVEL_OFF);
  try {
    const id = api.OpenModel(isUtf8(bytes) ? bytes : Buffer.from(stringOf(bytes)));
    if (id < 0) throw new InputError("its version of IFC is not supported. Export it as IFC2X3 or IFC4.");
    return readOpened(new IfcEntities(api, id, bytes), encodingWarnings(text));
  } catch (error) {
    throw error instanceof InputError ? error : damaged("its entities cannot be read");
  }
}

function readOpened(entities: IfcEntities, warnings: string[]): ModelFile {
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
  if (shapeless > 0)
    warnings.push(`${formatCount(shapeless)} of its shapes gave no surface. Check that nothing is missing.`);
  return { model, metresPerUnit, up: "z", crs: mapOf(entities, metresPerUnit, warnings), warnings };
}

function shapeOf({ api, id }: IfcEntities, geometryId: number): Shape {
  const geometry = api.GetGeometry(id, geometryId);
  const withNormals = api.GetVertexArray(geometry.GetVertexData(), geometry.GetVertexDataSize());
  const indices = api.GetIndexArray(geometry.GetIndexData(), geometry.GetIndexDataSize());
  geometry.delete();
  return { positions: withNormals.filter((_, at) => at % 6 < 3), indices };
}

function unzipped(zip: Buffer): Buffer {
  const entries = [...zipEntries(zip, LIMITS.documentBytes)];
  const models = entries.filter(([name]) => /\.ifc$/i.test(name) && !name.startsWith("__MACOSX"));
  if (models.length === 1) return models[0]![1]();
  if (models.length === 0) throw new InputError("its archive holds no .ifc file. Export it as IFC, not as ifcXML.");
  throw new InputError(`its archive holds ${models.length} .ifc files. Unpack it, and list them under scene.files.`);
}
