// The entities of an IFC file that web-ifc has opened.
import { createRequire } from "node:module";
import type * as WebIfc from "web-ifc";

export const webIfc: typeof WebIfc = createRequire(import.meta.url)("web-ifc");

const SEARCH_BYTES = 1 << 20;
const PREFIXES: Record<string, number> = { KILO: 1e3, DECI: 0.1, CENTI: 0.01, MILLI: 0.001, MICRO: 1e-6 };

/** Wraps a value, which may be another entity's number. */
export type Attribute = { value?: string | number } | undefined;
export type Entity = Record<string, Attribute>;

export const textOf = (attribute: Attribute): string => String(attribute?.value ?? "");

/** The members of an attribute that is a list. */
export const membersOf = (attribute: Attribute): Attribute[] => (Array.isArray(attribute) ? attribute : []);

export class IfcEntities {
  readonly api: WebIfc.IfcAPI;
  readonly id: number;
  private readonly bytes: Buffer;

  constructor(api: WebIfc.IfcAPI, id: number, bytes: Buffer) {
    this.bytes = bytes;
    this.api = api;
    this.id = id;
  }

  /** A search of the file's text, which is far quicker than one of its entities. */
  mentions(pattern: RegExp): boolean {
    for (let at = 0; at < this.bytes.length; at += SEARCH_BYTES) {
      if (pattern.test(this.bytes.toString("latin1", at, at + SEARCH_BYTES + 100))) return true;
    }
    return false;
  }

  numbered(number: number): Entity {
    return this.api.GetLine(this.id, number) || {};
  }

  /** Empty where the attribute refers to none. */
  at(reference: Attribute): Entity {
    return typeof reference?.value === "number" ? this.numbered(reference.value) : {};
  }

  /** Of exactly these types, without their subtypes. */
  *ofType(...types: number[]): Generator<Entity> {
    for (const type of types) {
      const numbers = this.api.GetLineIDsWithType(this.id, type);
      for (let index = 0; index < numbers.size(); index++) yield this.numbered(numbers.get(index));
    }
  }

  typeOf(number: number): string {
    return this.api.GetNameFromTypeCode(this.api.GetLineType(this.id, number));
  }

  projectUnitM(): number {
    const [project] = this.ofType(webIfc.IFCPROJECT);
    const length = membersOf(this.at(project?.UnitsInContext).Units)
      .map((unit) => this.at(unit))
      .find((unit) => unit.UnitType?.value === "LENGTHUNIT");
    return length ? this.inSiUnits(length) : 1;
  }

  /** Metres or radians in a unit. A foot or a degree is given as so many of another unit. */
  inSiUnits(unit: Entity): number {
    if (!unit.ConversionFactor) return PREFIXES[textOf(unit.Prefix)] ?? 1;
    const factor = this.at(unit.ConversionFactor);
    return Number(factor.ValueComponent?.value) * this.inSiUnits(this.at(factor.UnitComponent));
  }
}
