// Columns whose names may state a unit.
import { RAD_PER_DEG } from "../../core/math/frames.ts";
import { METRES_PER_UNIT } from "../../core/schema/scenario/source.ts";
import type { Row, Table } from "./table.ts";

const UNIT_FACTORS: Record<string, number> = { ...METRES_PER_UNIT, feet: METRES_PER_UNIT.ft, rad: 1 / RAD_PER_DEG };

export type CellReader = (row: Row) => number;

/** Reads a column in metres, degrees or seconds, whatever unit its name states. */
export function readerOf(table: Table, units: string[], ...names: string[]): CellReader | undefined {
  const column = table.column(...names.flatMap((name) => [name, ...units.map((unit) => name + unit)]));
  if (column === undefined) return undefined;
  const unit = /(mm|cm|ft|feet|rad)(ians?)?\W*$/i.exec(table.nameOf(column))?.[1] ?? "";
  const factor = UNIT_FACTORS[unit.toLowerCase()] ?? 1;
  return (row) => factor * row.finite(column);
}
