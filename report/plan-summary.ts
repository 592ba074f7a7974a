import { counted, duration, metres, percent } from "../core/base/wording.ts";
import type { Mission } from "../core/schema/mission.ts";
import { shadeNote } from "../core/verdict/wording.ts";

/** A few lines for a terminal about a plan that has not been flown. */
export function planSummaryOf(name: string, { summary, sorties, scenario }: Mission, path: string): string {
  const { goalPct } = scenario.inspection;
  const shade = shadeNote(summary.noSatellitesPct ?? 0, scenario.positioning.withoutSky);
  const short =
    summary.ofInspectablePct < goalPct
      ? `, ${Number((goalPct - summary.ofInspectablePct).toPrecision(2))} points short of the ${goalPct} % goal`
      : "";
  return [
    `Planned ${name} in ${summary.planS.toFixed(1)} s (${scenario.planner.method}); it has not been flown`,
    `  Covers   ${percent(summary.ofInspectablePct)} of the inspectable surface${short}, ${percent(summary.coveragePct)} of the whole target`,
    ...(shade ? [`  No sky   ${shade}`] : []),
    `  Flight   ${duration(summary.durationS)}, ${metres(summary.lengthM)}, ${counted(sorties.length, "sortie")}, ` +
      `${counted(summary.viewpoints, "viewpoint")}, ${counted(summary.photos, "photo")}`,
    `  Safety   ${metres(summary.minClearanceM)} least clearance`,
    `  Mission  ${path}`,
  ].join("\n");
}
