// What a sortie costs and what a battery gives: the two figures by which a mission is cut into sorties.

import { addScaled, distance } from "../math/frames.ts";
import type { Mission, Sortie, Waypoint } from "../schema/mission.ts";
import { GRAVITY_MPS2, levelDragN, windAtMps } from "../schema/scenario/aircraft.ts";
import { conditionsOf } from "../schema/scenario/conditions.ts";
import type { Scenario } from "../schema/scenario/scenario.ts";
import { limitsOf } from "./limits.ts";
import { LANDING_SPEED_MPS } from "./margins.ts";
import { scheduleOf } from "./schedule.ts";

/** From the command to fly until the rotors carry the aircraft, and from touchdown until they have stopped. */
const SPIN_UP_S = 0.3;
const SPIN_DOWN_S = 0.65;
/** Kept in hand for gusts, corrections and short holds. */
const BATTERY_ALLOWANCE = 0.97;
/** A fence may reach far above the flight, and the wind grows little from here on. */
const HIGHEST_WIND_M = 200;

/** The height over the floor from which the aircraft feels its way down; it allows for the error in its height. */
const flareHeightM = ({ inspection, vehicle }: Scenario): number =>
  vehicle.gearHeightM + 0.2 + Math.min(inspection.marginM, 1);

/** Ends a descent to the floor at the flare height, or at its start if that is lower. */
export function withFlare<Point extends Waypoint>(waypoints: readonly Point[], scenario: Scenario): Point[] {
  const [above, floor] = [waypoints.at(-2)!, waypoints.at(-1)!];
  const heightM = flareHeightM(scenario);
  if (above.positionM[2] <= floor.positionM[2] + heightM) return waypoints.slice(0, -1);
  return [...waypoints.slice(0, -1), { ...floor, positionM: addScaled(floor.positionM, [0, 0, 1], heightM) }];
}

/** Whether a sortie ends at home, as all do but the last of a mission with `planner.returnHome` off. */
export function endsAtHome({ waypoints }: Sortie): boolean {
  return distance(waypoints.at(-1)!.positionM, waypoints[0]!.positionM) < 2e-3;
}

/** From the start of take-off to the end of landing. */
export function sortieDurationS(sortie: Sortie, scenario: Scenario, homeOnFloor: boolean): number {
  const limits = limitsOf(scenario);
  if (!homeOnFloor) return scheduleOf(sortie.waypoints, limits).durationS;
  const { gearHeightM } = scenario.vehicle;
  const [first, ...rest] = sortie.waypoints;
  const standing = [{ ...first!, positionM: addScaled(first!.positionM, [0, 0, 1], gearHeightM) }, ...rest];
  if (!endsAtHome(sortie)) return SPIN_UP_S + scheduleOf(standing, limits).durationS;
  const flown = withFlare(standing, scenario);
  const dropM = Math.max(0, flown.at(-1)!.positionM[2] - first!.positionM[2] - gearHeightM);
  return SPIN_UP_S + scheduleOf(flown, limits).durationS + dropM / LANDING_SPEED_MPS + SPIN_DOWN_S;
}

/** The charge with which each sortie must start. A pack just off its charger may read a little under full. */
export function chargesNeededPct({ sorties, scenario, homeOnFloor }: Mission): number[] {
  const { reservePct } = scenario.vehicle;
  return sorties.map((sortie) => {
    const share = sortieDurationS(sortie, scenario, homeOnFloor) / usableFlightS(scenario);
    return Math.min(95, Math.ceil(reservePct + share * (100 - reservePct)));
  });
}

/** The most that the aircraft can be over the ground, as far as it matters to the wind. */
export function topHeightM({ fence, home, scene: { groundZ } }: Scenario): number {
  return Math.min(HIGHEST_WIND_M, fence.max[2] - (groundZ === "none" ? Math.min(home[2], fence.min[2]) : groundZ));
}

/** One battery less the reserve, in the scenario's wind; infinite where the endurance is unlimited. */
export function usableFlightS(scenario: Scenario): number {
  const { vehicle, wind } = scenario;
  if (vehicle.enduranceMin === "unlimited") return Infinity;
  // A rotor's power grows as its thrust to the power of 1.5.
  const powerAt = (airspeedMps: number) => {
    const levelMps2 = Math.hypot(levelDragN(vehicle, airspeedMps) / vehicle.massKg, vehicle.maxAccelMps2);
    return Math.hypot(1, levelMps2 / GRAVITY_MPS2) ** 1.5;
  };
  // Half of the way is taken to be into the wind, which gusts make a fifth stronger in effect, and half with it.
  const windMps = 1.2 * windAtMps(wind, topHeightM(scenario));
  const powerRatio = (powerAt(windMps + vehicle.maxSpeedMps) + powerAt(Math.abs(windMps - vehicle.maxSpeedMps))) / 2;
  return (60 * vehicle.enduranceMin * (1 - vehicle.reservePct / 100) * BATTERY_ALLOWANCE) / powerRatio;
}

/** The same with the weakest battery, the greatest mass and the strongest wind that the pre-flight check will try. */
export function dependableFlightS(scenario: Scenario): number {
  const { windMps, massScale, batteryHealth } = conditionsOf(scenario);
  const windy = { ...scenario, wind: { ...scenario.wind, speedMps: Math.max(scenario.wind.speedMps, windMps[1]) } };
  return (usableFlightS(windy) * Math.min(1, batteryHealth[0])) / Math.max(1, massScale[1]) ** 1.5;
}
