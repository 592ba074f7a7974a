import { add } from "../../core/math/frames.ts";
import { NOMINAL_PLACE } from "../../core/protocol/mavlink/constants.ts";
import { NedFrame } from "../../core/protocol/mavlink/ned.ts";
import { type GeoFrame, geoFrameOf } from "../../core/scene/geo/geo-frame.ts";
import type { Message } from "../../core/schema/messages.ts";
import type { Mission } from "../../core/schema/mission.ts";
import type { Exposure } from "../rig.ts";

/** The twin's aircraft under an autopilot that speaks MAVLink, be it an imitation or real firmware. */
export interface SimulatedAircraft {
  readonly timeS: number;
  /** What the autopilot's own clock reads. */
  readonly stampS: number;
  readonly stepS: number;
  /** On a fast clock, how far it may run past the last state that was answered. */
  readonly leadS: number;
  readonly armed: boolean;
  readonly collision?: Message<"twin/collision">;
  /** On the ground, the crew puts the aircraft on the home of the sortie that comes next. */
  prepareFor(sortie: number): void;
  /** Moves on by one step, and returns the photos taken in it. */
  advance(): Promise<Exposure[]> | Exposure[];
  truth(): Message<"twin/truth">;
  free(): void;
}

/** Where the simulated site lies. `northDeg`, the bearing of the scene's +y, counts only if the scenario has none. */
export function placeOf({ scenario }: Mission, northDeg = 0): { geo: GeoFrame; frame: NedFrame } {
  const { home, vehicle } = scenario;
  const nominal = { origin: { ...NOMINAL_PLACE, positionM: home, yBearingDeg: northDeg }, scene: {}, home };
  const geo = geoFrameOf(scenario) ?? geoFrameOf(nominal)!;
  return { geo, frame: new NedFrame(add(home, [0, 0, vehicle.gearHeightM]), geo.gridNorthDeg) };
}
