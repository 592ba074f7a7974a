import { counted, duration, metres, percent } from "../core/base/wording.ts";
import type { Mission } from "../core/schema/mission.ts";
import { NOTABLE_SHADE_PCT, shadeNote } from "./wording.ts";

/** A few lines for a terminal about a plan that has not been flown. */
export function planSummaryOf(name: string, { summary, sorties, scenario }: Mission, path: string): string {
  const { goalPct } = scenario.inspection;
  const { noSatellitesPct = 0 } = summary;
  const short =
    summary.ofInspectablePct < goalPct
      ? `, ${Number((goalPct - summary.ofInspectablePct).toPrecision(2))} points short of the ${goalPct} % goal`
      : "";
  return [
    `Planned ${name} in ${summary.planS.toFixed(1)} s (${scenario.planner.method}); it has not been flown`,
    `  Covers   ${percent(summary.ofInspectablePct)} of the inspectable surface${short}, ${percent(summary.coveragePct)} of the whole target`,
    ...(noSatellitesPct >= NOTABLE_SHADE_PCT
      ? [`  No sky   ${shadeNote(noSatellitesPct, scenario.positioning.withoutSky)}`]
      : []),
    `  Flight   ${duration(summary.durationS)}, ${metres(summary.lengthM)}, ${counted(sorties.length, "sortie")}, ` +
      `${counted(summary.viewpoints, "viewpoint")}, ${counted(summary.photos, "photo")}`,
    `  Safety   ${metres(summary.minClearanceM)} least clearance`,
    `  Mission  ${path}`,
  ].join("\n");
}
