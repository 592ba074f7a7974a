import type { GradingSamples } from "../core/coverage/grading-samples.ts";
import { earlierShotsFor } from "../core/coverage/shot.ts";
import type { Flight } from "../core/schema/flight.ts";
import type { Mission } from "../core/schema/mission.ts";
import { type PlanOptions, planMission } from "./plan.ts";

/** A mission for what some flights missed. It lists their photos, so that its own verdict can count them. */
export async function planGaps(
  grading: GradingSamples,
  flown: readonly { mission: Mission; flight: Flight }[],
  options: Omit<PlanOptions, "taken">,
): Promise<Mission> {
  const [first] = flown;
  const taken = [...earlierShotsFor(first!.mission, first!.flight), ...flown.flatMap(({ flight }) => flight.shots)];
  const mission = await planMission(grading, { ...options, taken });
  return { ...mission, earlier: { vehicle: first!.flight.vehicle, shots: taken.map(({ timeS: _, ...shot }) => shot) } };
}
