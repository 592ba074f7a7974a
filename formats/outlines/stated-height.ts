import { METRES_PER_UNIT } from "../../core/schema/scenario/source.ts";

const HEIGHT_NAME = /^(building[:_ ]?)?height([_ ]?\(?m\)?)?$/i;
/** As OpenStreetMap writes it: metres, unless a unit follows. A comma before three digits could mark thousands. */
const LENGTH = /^(\d+(?:\.\d+|,\d{1,2})?)\s*(m|met(?:er|re)s?|ft|feet|')?$/i;

/** The greatest height among a feature's properties. One that is unclear counts as none, so that the user is asked. */
export function statedHeightM(properties: readonly [name: string, value: unknown][]): number | undefined {
  const heightsM = properties.flatMap(([name, value]) => {
    if (!HEIGHT_NAME.test(name.trim()) || (typeof value !== "string" && typeof value !== "number")) return [];
    const [, figure = "0", unit = "m"] = LENGTH.exec(String(value).trim()) ?? [];
    return Number(figure.replace(",", ".")) * METRES_PER_UNIT[/^m/i.test(unit) ? "m" : "ft"];
  });
  return heightsM.reduce((most, heightM) => Math.max(most, heightM), 0) || undefined;
}
