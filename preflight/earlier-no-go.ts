// A failure in the twin stays true of its mission. Only a campaign that flies the same flights again can overturn it.

import { counted } from "../core/base/wording.ts";
import type { Mission } from "../core/schema/mission.ts";
import type { Preflight } from "../core/schema/preflight.ts";
import { armingOf, isOverturnedBy, noGosIn } from "../core/verdict/arming.ts";
import { judge } from "../core/verdict/judge.ts";

/** The verdict with the no-gos of `earlier` results for the same mission that still stand. */
export function withEarlierNoGos(mission: Mission, judged: Preflight, earlier: readonly Preflight[]): Preflight {
  const standing = earlier.flatMap(noGosIn).filter((noGo) => !isOverturnedBy(noGo, judged));
  // Of those that began alike, the longest holds the others.
  const longestLast = standing.toSorted((first, second) => first.flights - second.flights);
  const earlierNoGos = [...new Map(longestLast.map((noGo) => [noGo.firstFlightSeed, noGo])).values()];
  const longest = earlierNoGos.at(-1);
  if (!longest) return judged;
  const detail = `${counted(longest.flights, "flight")} with --seed ${longest.seed}. ${longest.finding}`;
  const check = judge(
    "earlier-campaign",
    { earlierNoGos: { value: earlierNoGos.length, detail } },
    mission.scenario,
    "campaign",
  );
  const preflight: Preflight = { ...judged, verdict: "no-go", checks: [...judged.checks, check], earlierNoGos };
  return { ...preflight, ...armingOf(mission, preflight) };
}
