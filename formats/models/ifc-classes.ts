// Tells an IFC file's land, vegetation and foundations from its structure, and its voids from all of them.
import { LIMITS } from "../../core/base/limits.ts";
import type { SurfaceClass } from "../../core/scene/model.ts";
import { type Attribute, type Entity, type IfcEntities, membersOf, textOf, webIfc } from "./ifc-entities.ts";

const VOID_TYPE =
  /^Ifc(Space|SpatialZone|ExternalSpatialElement|Opening\w+|VoidingFeature|EarthworksCut|VirtualElement|Alignment\w*|Referent|Grid|Annotation|Borehole|Geoslice)$/;
const LAND_TYPE = /^Ifc(Site|EarthworksFill|EarthworksElement|ReinforcedSoil|Geomodel|\w+Stratum)$/;
const FOUNDATION_TYPE = /^Ifc(Pile|Footing|CaissonFoundation|DeepFoundation)$/;
/** Types that say too little, so that the name must tell. */
const GENERAL_TYPE = /^Ifc(GeographicElement|BuildingElementProxy|Proxy|CivilElement)$/;

const anyWord = (words: string): RegExp => new RegExp(`(?<!\\p{L})(${words})(?!\\p{L})`, "iu");
const TERRAIN_NAME = anyWord(
  "terrain|topo|topograph(y|ie|ic|ical)|topo(surface|solid)|dtm|dgm|existing ground|gel(ä|ae)nde(modell)?|terrein|maaiveld|terreno|terr[eä]ng|maasto",
);
/** These would be too loose for a proxy: a "ground beam", a "water tank". */
const LANDSCAPE_NAME = anyWord("ground|soil|earth|land|grass|lawn|water|river|riverbed|stream|lake|pond");
const VEGETATION_NAME = anyWord(
  "trees?(?![ _-]*(grate|guard|pit))|planting|vegetation|shrubs?|bush(es)?|hedges?|(laub|nadel)?b(a|ä)ume?|bepflanzung|bomen|beplanting|arbres?|[aá]rbol(es)?",
);

export const isVoidType = (ifcType: string): boolean => VOID_TYPE.test(ifcType);

export class IfcClassifier {
  private readonly entities: IfcEntities;
  private readonly wholes: Map<number, Attribute>;
  private typeObjects: Map<number, Attribute> | undefined;
  private readonly known = new Map<number, SurfaceClass>();

  constructor(entities: IfcEntities) {
    this.entities = entities;
    this.wholes = this.relation(webIfc.IFCRELAGGREGATES, "RelatingObject");
  }

  /** A part takes the class of its whole, as do the bars in a pile. What is part of a site is not land for that. */
  classOf(number: number, depth = 0): SurfaceClass {
    let found = this.known.get(number) ?? this.ownClass(number);
    const whole = this.wholes.get(number)?.value;
    if (!found && typeof whole === "number" && depth < LIMITS.nesting && this.entities.typeOf(whole) !== "IfcSite") {
      found = this.classOf(whole, depth + 1);
    }
    this.known.set(number, found ?? "structure");
    return found ?? "structure";
  }

  private ownClass(number: number): SurfaceClass | undefined {
    const ifcType = this.entities.typeOf(number);
    if (LAND_TYPE.test(ifcType)) return "land";
    if (FOUNDATION_TYPE.test(ifcType)) return "foundation";
    if (!GENERAL_TYPE.test(ifcType)) return undefined;
    this.typeObjects ??= this.relation(webIfc.IFCRELDEFINESBYTYPE, "RelatingType");
    const both: Entity[] = [this.entities.numbered(number), this.entities.at(this.typeObjects.get(number))];
    const predefined = both.map(({ PredefinedType }) => textOf(PredefinedType));
    const words = both
      .flatMap(({ Name, ObjectType, ElementType }) => [Name, ObjectType, ElementType].map(textOf))
      .join();
    if (predefined.includes("VEGETATION")) return "vegetation";
    if (predefined.includes("TERRAIN") || TERRAIN_NAME.test(words)) return "land";
    if (VEGETATION_NAME.test(words)) return "vegetation";
    return ifcType === "IfcGeographicElement" && LANDSCAPE_NAME.test(words) ? "land" : undefined;
  }

  /** From each related object's number to the one object that it is related to. */
  private relation(type: number, relating: string): Map<number, Attribute> {
    const related = new Map<number, Attribute>();
    for (const relation of this.entities.ofType(type)) {
      for (const member of membersOf(relation.RelatedObjects)) related.set(Number(member?.value), relation[relating]);
    }
    return related;
  }
}
