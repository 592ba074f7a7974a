import type { Scenario } from "../../core/schema/scenario/scenario.ts";
import { type Tour, waypointOf } from "../../core/schema/tour.ts";
import { limitsOf } from "../../core/trajectory/limits.ts";
import { scheduleOf } from "../../core/trajectory/schedule.ts";

/** Gives a tour that has no times those that the scenario's aircraft would need, by the rule that times a mission. */
export function timeTour(tour: Tour, scenario: Scenario): Tour {
  if (tour.routes[0]![0]!.timeS !== undefined) return tour;
  const halts = tour.routes.flat().some(({ holdS }) => holdS);
  const limits = limitsOf({
    ...scenario,
    inspection: { ...scenario.inspection, ...(halts && { capture: "stop" }) },
    vehicle: { ...scenario.vehicle, maxSpeedMps: tour.speedMps ?? scenario.vehicle.maxSpeedMps },
  });
  let startS = 0;
  const routes = tour.routes.map((route) => {
    const { corners, durationS } = scheduleOf(route.map(waypointOf), limits);
    const timed = route.map((stop, index) => {
      startS += stop.holdS ?? 0;
      return { ...stop, timeS: startS + corners[index]!.departS };
    });
    startS += durationS;
    return timed;
  });
  return { ...tour, routes, notes: [...tour.notes, "The times are estimates, from the scenario's aircraft."] };
}
