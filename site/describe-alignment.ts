import { counted, metres } from "../core/base/wording.ts";
import type { Alignment } from "./fit-place.ts";

/** For a terminal. It ends with the lines for the scenario. Names come from users' files, so control characters go. */
export function alignmentText(name: string, { origin, residuals, crsError }: Alignment): string {
  const width = Math.max(...residuals.map(({ name }) => name.length), "Residuals".length);
  const row = (label: string, ...cells: string[]) =>
    `  ${label.padEnd(width)}${cells.map((cell) => cell.padStart(10)).join("")}`;
  return [
    `Aligned ${name} to ${counted(residuals.length, "point")}: at 95 %, its place is known to ${origin.accuracyM} m and its north to ${origin.bearingAccuracyDeg}°`,
    row("Residuals", "level", "height"),
    ...residuals.map(({ name, levelM, heightM }) => row(name, `${levelM.toFixed(3)} m`, `${heightM.toFixed(3)} m`)),
    ...(crsError
      ? [
          `  The model's CRS was off by ${metres(crsError.levelM)} on the level, ${metres(crsError.heightM)} in height and ${crsError.bearingDeg.toFixed(2)}°.`,
        ]
      : []),
    "",
    "Put this into the scenario, in place of any origin, and plan again:",
    "",
    "origin:",
    ...Object.entries(origin).map(([key, value]) => `  ${key}: ${JSON.stringify(value).replaceAll(",", ", ")}`),
  ]
    .map((line) => line.replace(/\p{Cc}/gu, " "))
    .join("\n");
}
