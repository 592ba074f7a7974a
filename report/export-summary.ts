import { counted, duration, metres, percent } from "../core/base/wording.ts";
import type { ExportFindings } from "../core/schema/export.ts";
import type { Planned } from "../core/schema/mission.ts";
import type { Arming } from "../core/schema/preflight.ts";
import type { GeoPoint } from "../core/schema/scenario/source.ts";

interface Exported extends ExportFindings, Partial<Arming> {
  files: { path: string; size: number; photos: number; home: GeoPoint; durationS: number | null }[];
}

/** What was exported and what its pilot must know. It reads both in a terminal and as Markdown. */
export function exportSummaryOf(name: string, exported: Exported, planned: Planned): string {
  const { title, unit, files, heights, home, place, coveragePct, ofInspectablePct, errorM, errorDeg } = exported;
  const asPlanned = percent(planned.coveragePct) === percent(coveragePct);
  const oneHome = files.every((file) => file.home.latDeg === home.latDeg && file.home.lonDeg === home.lonDeg);
  const takeOff = oneHome
    ? `the take-off point, which is ${metres(home.altitudeAmslM)} above mean sea level`
    : "its own take-off point";
  const datum = heights === "home" ? takeOff : "mean sea level";
  const sections = {
    "NOT ARMABLE: do not fly these files on a real aircraft": exported.whyNotArmable ?? [],
    [`Exported ${name}: ${title}`]: files.map(
      ({ path, size, photos, durationS }) =>
        `${path}: ${counted(size, unit)}, ${counted(photos, "photo")}${durationS === null ? "" : `, about ${duration(durationS)}`}`,
    ),
    "What it holds": [
      ...(files.length > 1
        ? ["Each file is a flight of its own from home, within the tool's limit and one battery."]
        : []),
      ...(oneHome ? [] : ["The files take off from different places, which the dangers below give."]),
      `It covers ${percent(ofInspectablePct)} of the inspectable surface and ${percent(coveragePct)} of the whole target` +
        `${asPlanned ? ", as planned" : `; the plan covers ${percent(planned.coveragePct)} of the whole`}.`,
      `Read back, it is within ${Math.ceil(1000 * errorM)} mm and ${errorDeg.toFixed(2)}°, and keeps ${metres(exported.minClearanceM)} from every surface.`,
      `Heights in the file are above ${datum}.`,
      place,
      ...(exported.armable
        ? ["The mission is armable. The pre-flight flew Onceover's pilot, so read the dangers too."]
        : []),
    ],
    "Not carried": exported.notCarried,
    Dangers: exported.dangers,
    "Before flying": exported.settings,
  };
  const plain = (line: string) => line.replace(/\p{Cc}/gu, " ");
  return Object.entries(sections)
    .filter(([, lines]) => lines.length > 0)
    .map(([heading, lines]) => [heading, ...lines.map((line) => `  - ${line}`)].map(plain).join("\n"))
    .join("\n\n");
}
