import type { Scenario } from "../../core/schema/scenario/scenario.ts";
import { type Tour, waypointOf } from "../../core/schema/tour.ts";
import { limitsOf } from "../../core/trajectory/limits.ts";
import { DJI_ROUTE, routeAppOf } from "../../core/trajectory/route.ts";
import { scheduleOf } from "../../core/trajectory/schedule.ts";

/** Gives a tour that has no times those that the scenario's aircraft would need, by the rule that times a mission. */
export function timeTour(tour: Tour, scenario: Scenario): Tour {
  if (tour.routes[0]![0]!.timeS !== undefined) return tour;
  const isRoute = routeAppOf(scenario.vehicle) !== undefined && tour.routes.flat().some(({ route }) => route);
  const halts = !isRoute && tour.routes.flat().some(({ holdS }) => holdS);
  const limits = limitsOf({
    ...scenario,
    inspection: { ...scenario.inspection, ...(halts && { capture: "stop" }) },
    vehicle: { ...scenario.vehicle, maxSpeedMps: tour.speedMps ?? scenario.vehicle.maxSpeedMps },
  });
  let startS = 0;
  const routes = tour.routes.map((route) => {
    // An aircraft that flies stored routes halts as the file says, and the time of its halts has the usual wait in it.
    const waypoints = route.map((stop) => ({ ...waypointOf(stop), ...(isRoute && { route: stop.route }) }));
    const { corners, durationS } = scheduleOf(waypoints, limits);
    const timed = route.map((stop, index) => {
      const countedS = waypoints[index]!.route?.halts && stop.shots.length > 0 ? DJI_ROUTE.hoverS : 0;
      startS += Math.max(0, (stop.holdS ?? 0) - countedS);
      return { ...stop, timeS: startS + corners[index]!.departS };
    });
    startS += durationS;
    return timed;
  });
  return { ...tour, routes, notes: [...tour.notes, "The times are estimates, from the scenario's aircraft."] };
}
