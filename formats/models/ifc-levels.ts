import type { Mesh } from "../../core/scene/model.ts";
import { type Entity, type IfcEntities, textOf, webIfc } from "./ifc-entities.ts";

/** In the project's unit. A storey's Elevation is only a label, which exporters measure from different zeros. */
export function levelsOf(entities: IfcEntities): NonNullable<Mesh["levels"]> {
  const heightOf = ({ ObjectPlacement }: Entity): number | undefined => {
    const placement = ObjectPlacement?.value;
    const z =
      typeof placement === "number" ? entities.api.GetWorldTransformMatrix(entities.id, placement)[14] : undefined;
    return Number.isFinite(z) ? z : undefined;
  };
  const { IFCBUILDING, IFCBRIDGE, IFCFACILITY, IFCMARINEFACILITY, IFCROAD, IFCRAILWAY, IFCSITE } = webIfc;
  const facilities = entities.ofType(
    IFCBUILDING,
    IFCBRIDGE,
    IFCFACILITY,
    IFCMARINEFACILITY,
    IFCROAD,
    IFCRAILWAY,
    IFCSITE,
  );
  const zeroZ = [...facilities].map(heightOf).find((z) => z !== undefined) ?? 0;
  const storeys = [...entities.ofType(webIfc.IFCBUILDINGSTOREY)].map((storey) => ({
    name: textOf(storey.Name),
    z: heightOf(storey) ?? zeroZ + Number(storey.Elevation?.value ?? 0),
  }));
  return { zeroZ, storeys: storeys.sort((a, b) => a.z - b.z) };
}
