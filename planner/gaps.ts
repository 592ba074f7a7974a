import type { GradingSamples } from "../core/coverage/grading-samples.ts";
import { earlierShotsFor } from "../core/coverage/shot.ts";
import type { Flight, Shot } from "../core/schema/flight.ts";
import type { Mission } from "../core/schema/mission.ts";
import { type PlanOptions, planMission } from "./plan.ts";

/** A mission for what some photos missed. It lists them, so that its own verdict can count them. */
export async function planAfter(
  grading: GradingSamples,
  vehicle: string,
  taken: readonly Shot[],
  options: Omit<PlanOptions, "taken">,
): Promise<Mission> {
  const mission = await planMission(grading, { ...options, taken });
  return { ...mission, earlier: { vehicle, shots: taken.map(({ timeS: _, ...shot }) => shot) } };
}

export function planGaps(
  grading: GradingSamples,
  flown: readonly { mission: Mission; flight: Flight }[],
  options: Omit<PlanOptions, "taken">,
): Promise<Mission> {
  const [first] = flown;
  const taken = [...earlierShotsFor(first!.mission, first!.flight), ...flown.flatMap(({ flight }) => flight.shots)];
  return planAfter(grading, first!.flight.vehicle, taken, options);
}
