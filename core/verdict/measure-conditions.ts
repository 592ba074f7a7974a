// Whether a campaign's ranges reach the conditions that its scenario states. Harder ones will do, and easier ones not.

import type { Wind } from "../schema/scenario/aircraft.ts";
import type { Conditions } from "../schema/scenario/conditions.ts";
import type { Figure } from "./measures.ts";

function holdsBearing([fromDeg, toDeg]: [number, number], bearingDeg: number): boolean {
  return (((bearingDeg - fromDeg) % 360) + 360) % 360 <= toDeg - fromDeg;
}

/** How many of the scenario's own conditions no flight can meet, and which. */
export function conditionsLeftOut(conditions: Conditions, { speedMps, fromDeg }: Wind): Figure {
  const { windMps, windFromDeg, positionErrorScale, massScale, batteryHealth } = conditions;
  const cases: [isLeftOut: boolean, key: keyof Conditions, what: string][] = [
    [windMps[1] < speedMps, "windMps", `wind of ${speedMps} m/s`],
    [speedMps > 0 && !holdsBearing(windFromDeg, fromDeg), "windFromDeg", `wind from ${fromDeg}°`],
    [positionErrorScale[1] < 1, "positionErrorScale", "full error of position"],
    [massScale[1] < 1, "massScale", "full mass"],
    [batteryHealth[0] > 1, "batteryHealth", "stated battery"],
  ];
  const leftOut = cases.flatMap(([isLeftOut, key, what]) =>
    isLeftOut ? `preflight.${key} is [${conditions[key].join(", ")}], which leaves out the scenario's ${what}` : [],
  );
  return { value: leftOut.length, detail: leftOut.join("; ") };
}
