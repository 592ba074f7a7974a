// An IFC file's place on the map. A site's own latitude and longitude are not used: they are too often the authoring
// tool's default city.
import { RAD_PER_DEG, type Vec3 } from "../../core/math/frames.ts";
import type { StatedCrs } from "../../core/scene/model.ts";
import { METRES_PER_UNIT } from "../../core/schema/scenario/source.ts";
import { type Entity, type IfcEntities, membersOf, textOf, webIfc } from "./ifc-entities.ts";

/** A map's own scale is this near to 1, and a ratio of two units is not. */
const MOST_GRID_SCALE = 0.01;
const MAP_UNITS_M = [1, METRES_PER_UNIT.ft, METRES_PER_UNIT["us-ft"]];
const UNIT_NAMES: [RegExp, number][] = [
  [/milli|^mm$/i, METRES_PER_UNIT.mm],
  [/survey|us.?f/i, METRES_PER_UNIT["us-ft"]],
  [/f(oo|ee)?t/i, METRES_PER_UNIT.ft],
  [/^(met(re|er)s?|m)$/i, 1],
];

interface Statement {
  source: string;
  conversion: Entity;
  map: Entity;
  isFirstPlain?: boolean;
}

export function mapOf(entities: IfcEntities, projectUnitM: number, warnings: string[]): StatedCrs | undefined {
  const statement = operationOf(entities) ?? propertySetsOf(entities);
  if (!statement) return undefined;
  const { source, conversion, map } = statement;
  const number = (key: string, fallback = 0): number => Number(conversion[key]?.value ?? fallback);
  const [first, second] = [
    number("Eastings", number("FirstCoordinate")),
    number("Northings", number("SecondCoordinate")),
  ];
  const height = number("OrthogonalHeight", number("Height"));

  const statedUnitM = unitOf(entities, map);
  // The standard puts the shift in the project's unit where the map names none, but exporters write metres.
  const mayBeMetres = Math.abs(second) < 2e7;
  const usualUnitM = statedUnitM ?? (projectUnitM < 0.1 && mayBeMetres ? 1 : projectUnitM);
  const scale = number("Scale") > 0 ? number("Scale") : undefined;
  const unitM = statedUnitM ?? (mayBeMetres ? unitInScale(scale, projectUnitM, usualUnitM) : usualUnitM);
  const gridScale = scale === undefined ? 1 : withoutUnit(scale, projectUnitM / unitM);
  const axisScale = (key: string): number => gridScale * (number(key) > 0 ? withoutUnit(number(key), 1) : 1);
  const degreesPerUnit = map.AngleUnit ? entities.inSiUnits(entities.at(map.AngleUnit)) / RAD_PER_DEG : 1;
  const text = crsTextOf(entities, map);
  if (hasOwnWorld(entities, conversion)) {
    warnings.push(
      "Its WorldCoordinateSystem is moved as well as its map conversion, and programs differ on what that means. " +
        "Only the conversion is used: check a known point.",
    );
  }
  return {
    text,
    onMap: {
      source,
      scale: [axisScale("FactorX"), axisScale("FactorY"), axisScale("FactorZ")],
      yawDeg: Math.atan2(number("XAxisOrdinate"), number("XAxisAbscissa", 1)) / RAD_PER_DEG,
      offsetM: [
        first * unitM,
        second * unitM,
        height * (map.HeightUnit ? entities.inSiUnits(entities.at(map.HeightUnit)) : unitM),
      ],
      // A rounded factor for the degree would move the site by metres.
      lonLatDeg: isNear(degreesPerUnit, 1) ? [first, second] : [first * degreesPerUnit, second * degreesPerUnit],
      wasRead: statement.isFirstPlain === true && unitM === usualUnitM && text === textOf(map.Name),
    },
  };
}

const isNear = (value: number, other: number): boolean => Math.abs(value / other - 1) < MOST_GRID_SCALE;

/** A file may have one for its plans as well as one for its model. */
function operationOf(entities: IfcEntities): Statement | undefined {
  const { IFCMAPCONVERSION, IFCMAPCONVERSIONSCALED, IFCRIGIDOPERATION } = webIfc;
  const statements = [IFCMAPCONVERSION, IFCMAPCONVERSIONSCALED, IFCRIGIDOPERATION].flatMap((type) =>
    [...entities.ofType(type)].map((conversion, index) => ({
      source: entities.api.GetNameFromTypeCode(type),
      conversion,
      map: entities.at(conversion.TargetCRS),
      isFirstPlain: type === IFCMAPCONVERSION && index === 0,
    })),
  );
  const isOfModel = ({ conversion }: Statement): boolean =>
    /^model$/i.test(textOf(entities.at(conversion.SourceCRS).ContextType));
  return statements.find(isOfModel) ?? statements[0];
}

/** IFC2X3 has no such entities, and keeps their attributes in two property sets. */
function propertySetsOf(entities: IfcEntities): Statement | undefined {
  if (!entities.mentions(/pset_mapconversion/i)) return undefined;
  const sets = [...entities.ofType(webIfc.IFCPROPERTYSET)];
  const valuesOf = (name: RegExp): Entity => {
    const properties = membersOf(sets.find(({ Name }) => name.test(textOf(Name)))?.HasProperties);
    return Object.fromEntries(
      properties.map((each) => entities.at(each)).map(({ Name, NominalValue }) => [textOf(Name), NominalValue]),
    );
  };
  const conversion = valuesOf(/^e?pset_mapconversion$/i);
  if (!conversion.Eastings || !conversion.Northings) return undefined;
  return {
    source: "ePSet_MapConversion",
    conversion,
    map: { Name: conversion.TargetCRS, ...valuesOf(/^e?pset_projectedcrs$/i) },
  };
}

/** In a property set, the unit is a word. */
function unitOf(entities: IfcEntities, { MapUnit }: Entity): number | undefined {
  if (typeof MapUnit?.value === "number") return entities.inSiUnits(entities.at(MapUnit));
  return UNIT_NAMES.find(([name]) => name.test(textOf(MapUnit)))?.[1];
}

/** Where the map names no unit, a Scale that turns the project's unit into metres or feet names it. */
function unitInScale(scale: number | undefined, projectUnitM: number, usualUnitM: number): number {
  if (scale === undefined || isNear(scale, 1)) return usualUnitM;
  return nearest(MAP_UNITS_M, projectUnitM / scale) ?? usualUnitM;
}

function nearest(candidates: number[], value: number): number | undefined {
  const misfit = (candidate: number): number => Math.abs(candidate / value - 1);
  return candidates.filter((each) => isNear(each, value)).sort((a, b) => misfit(a) - misfit(b))[0];
}

/**
 * By the standard, Scale is the map's scale times the ratio of the project's unit to the map's. Files also leave the
 * ratio out, turn it over, or give that of other units. The project's own unit is trusted over all of these.
 */
function withoutUnit(scale: number, standardRatio: number): number {
  const ratios = Object.values(METRES_PER_UNIT).flatMap((unitM) =>
    MAP_UNITS_M.flatMap((mapM) => [unitM / mapM, mapM / unitM]),
  );
  if (isNear(scale, standardRatio)) return scale / standardRatio;
  if (isNear(scale, 1)) return scale;
  const isNearerToOne = Math.abs(Math.log(scale)) < Math.abs(Math.log(scale / standardRatio));
  return scale / (nearest(ratios, scale) ?? (isNearerToOne ? 1 : standardRatio));
}

/** The name should be a bare EPSG code, but is often a title with the code in it or beside it. */
function crsTextOf(entities: IfcEntities, map: Entity): string | undefined {
  const name = textOf(map.Name);
  if (/^\s*((epsg\s*:*\s*)?\d+(\s*\+\s*(epsg:)?\d+)?\s*$|\+proj|\w+\[|urn:|https?:)/i.test(name)) return name;
  const [wellKnown] = entities.ofType(webIfc.IFCWELLKNOWNTEXT);
  const code = /EPSG\W{0,3}(\d{4,5})\b/i.exec(`${name} ${textOf(map.Description)}`)?.[1];
  return textOf(wellKnown?.WellKnownText) || (code && `EPSG:${code}`) || name || undefined;
}

function hasOwnWorld(entities: IfcEntities, { SourceCRS }: Entity): boolean {
  const world = entities.at(entities.at(SourceCRS).WorldCoordinateSystem);
  const numbersOf = (list: Entity[string]) => membersOf(list).map((each) => Number(each?.value ?? each)) as Vec3;
  const [, turn = 0] = numbersOf(entities.at(world.RefDirection).DirectionRatios);
  return [...numbersOf(entities.at(world.Location).Coordinates), turn].some((value) => Math.abs(value) > 1e-6);
}
