import type { Vec3 } from "../core/frames.ts";
import type { Wind } from "../core/scenario/aircraft.ts";

/** How the world differs from what the mission was planned for. Neither pilot nor autopilot is told. */
export interface Disturbance {
  /** Replaces the scenario's wind. */
  wind?: Wind;
  /** Multiplies the noise and bias of the positioning. */
  positionErrorScale?: number;
  /** Multiplies the aircraft's mass and inertia. */
  massScale?: number;
  /** Each battery's real capacity over its stated one. */
  batteryHealth?: number;
  /** From a state leaving the aircraft to the pilot's answer reaching it. */
  latencyS?: number;
  /** Where the map puts the site, less where it really is. The aircraft flies by the map, and so is off by this. */
  mapErrorM?: Vec3;
}
