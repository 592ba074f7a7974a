// Names each primitive's object, and says what the files state that it is.

import type { SceneObject } from "../core/scene/geometry.ts";
import type { Mesh, NamedObject } from "../core/scene/model.ts";
import { Label } from "./ground/surfaces.ts";
import { countOf } from "./model-measures.ts";

/** So many primitives in a row belong to an object. In a cloud, each may have a LAS class. */
export type PrimitiveRun = SceneObject & { count: number; lasClasses?: Uint8Array | undefined };

/** The ASPRS classes. Low vegetation is grass; 26 is the Dutch class for bridges and quays. */
const LAS_CLASSES: [label: number, classes: number[]][] = [
  [Label.land, [2, 3, 8, 10, 11, 20, 21]],
  [Label.water, [9]],
  [Label.vegetation, [4, 5]],
  [Label.structure, [6, 13, 14, 15, 16, 17, 19, 26]],
  [Label.noise, [7, 18]],
];
const LABEL_OF_LAS_CLASS = new Uint8Array(256).map(
  (_, lasClass) => LAS_CLASSES.find(([, classes]) => classes.includes(lasClass))?.[0] ?? Label.unknown,
);
const CLASS_OF_LABEL = [undefined, "land", "land", "vegetation", "structure", "foundation", "noise"] as const;
const NAMED: [RegExp, SceneObject["surfaceClass"]][] = [
  [/^(terrain|topo(graphy|solid|surface)?|dtm|gel(ä|ae)nde)([\s_.-]*(plane|mesh|surface|\d+))*$/i, "land"],
  [/^(trees?|bush(es)?|shrubs?|hedges?|vegetation)([\s_.-]*\d+)*$/i, "vegetation"],
];

/** An IFC proxy may be anything, terrain included, so its shape must tell. */
function classOf({ name, ifcType, surfaceClass }: Omit<NamedObject, "firstTriangle">): SceneObject["surfaceClass"] {
  if (surfaceClass === "structure" && ifcType === "IfcBuildingElementProxy") return undefined;
  return surfaceClass ?? NAMED.find(([pattern]) => pattern.test(name))?.[1];
}

export function runsOf({ model, name, role }: SceneObject & { model: Mesh }): PrimitiveRun[] {
  const starts = [{ name, firstTriangle: 0 }, ...model.objects];
  return starts.map(({ firstTriangle, ...start }: Mesh["objects"][number], index) => ({
    ...start,
    name: start.name || name,
    role,
    surfaceClass: index > 0 ? classOf(start) : undefined,
    count: (starts[index + 1]?.firstTriangle ?? countOf(model)) - firstTriangle,
  }));
}

const totalOf = (runs: readonly PrimitiveRun[]): number => runs.reduce((sum, { count }) => sum + count, 0);

/** For each primitive, the `Label` that its file gives it. */
export function statedLabelsOf(runs: readonly PrimitiveRun[]): Uint8Array {
  const labels = new Uint8Array(totalOf(runs));
  let first = 0;
  for (const { count, surfaceClass, lasClasses } of runs) {
    // One class for every point is a default that some tool left there.
    if (lasClasses?.some((lasClass) => lasClass !== lasClasses[0]))
      labels.set(
        lasClasses.map((lasClass) => LABEL_OF_LAS_CLASS[lasClass]!),
        first,
      );
    else labels.fill(CLASS_OF_LABEL.indexOf(surfaceClass), first, first + count);
    first += count;
  }
  return labels;
}

/** Primitives that agree in name, role, type and class are one object. `labels` has a `Label` for each. */
export function objectsOf(
  runs: readonly PrimitiveRun[],
  labels: Uint8Array,
): { objects: SceneObject[]; objectOf: Uint32Array } {
  const objectOf = new Uint32Array(totalOf(runs));
  const objects: SceneObject[] = [];
  const indices = new Map<string, number>();
  let primitive = 0;
  for (const { name, role, ifcType, count, lasClasses } of runs) {
    const ofRun: number[] = [];
    for (let at = 0; at < count; at++, primitive++) {
      const lasClass = lasClasses?.[at];
      const kind = 8 * (lasClass ?? 0) + labels[primitive]!;
      if (ofRun[kind] === undefined) {
        const surfaceClass = CLASS_OF_LABEL[labels[primitive]!];
        const object = {
          name,
          role,
          ...(surfaceClass && { surfaceClass }),
          ...(ifcType && { ifcType }),
          ...(lasClass !== undefined && { lasClass }),
        };
        const key = JSON.stringify(object);
        if (!indices.has(key)) indices.set(key, objects.push(object) - 1);
        ofRun[kind] = indices.get(key)!;
      }
      objectOf[primitive] = ofRun[kind]!;
    }
  }
  return { objects, objectOf };
}
