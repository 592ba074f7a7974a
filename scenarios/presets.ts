import { type Airframe, type Camera, cameraSchema, levelDragN, type Vehicle, type Wind } from "../core/schema/scenario/aircraft.ts";
import type { Positioning } from "../core/schema/scenario/positioning.ts";

interface Preset {
  vehicle: Omit<Vehicle, "preset">;
  cameras: Camera[];
}

/** A gimbal and two upward cameras. The paper gives no angles; these see from 20° up, over the zenith, to 45° behind. */
function rig(gimbalPitchDeg: [number, number]): Camera[] {
  return [
    { name: "gimbal", fovDeg: [60, 60], pitchDeg: gimbalPitchDeg },
    { name: "up-front", fovDeg: [60, 60], pitchDeg: 50 },
    { name: "up-rear", fovDeg: [60, 60], pitchDeg: 75, yawDeg: 180 },
  ].map((camera) => cameraSchema.parse(camera));
}

// In both presets the limits of motion are the most that is sensible near a structure, not the most that can be flown.

/** DJI publishes size, mass, tilt and battery but no rotor constants. All else is an estimate, with the payload on. */
const MAVIC_AIR: Preset["vehicle"] = {
  maxSpeedMps: 3,
  maxAccelMps2: 1,
  maxYawRateDegPerS: 60,
  maxYawAccelDegPerS2: 240,
  enduranceMin: 15, // 20 minutes bare, shortened by the payload
  reservePct: 20,
  radiusM: 0.3, // the top of the pole
  massKg: 0.51, // 0.43 bare, and an estimated 0.08 for two cameras and the pole
  inertiaKgM2: [1.6e-3, 1.8e-3, 2.4e-3],
  armM: 0.1065,
  rotorRadiusM: 0.068,
  thrustCoefficient: 1.1e-6,
  torqueCoefficient: 1.3e-8,
  liftCoefficient: 0,
  maxRotorRadPerS: 1400, // thrust of twice the bare weight
  motorLagS: [0.02, 0.03],
  rotorDrag: [2.5e-5, 2.5e-5, 2.5e-5],
  frameDrag: [0.012, 0.012, 0.018], // with the rotors' drag, 35° of tilt holds about 13 m/s
  maxTiltDeg: 35,
  gearHeightM: 0.04,
  poleHeightM: 0.3,
};

/** PX4's Gazebo model of the Holybro X500, but for the figures marked as estimates. */
const X500: Preset["vehicle"] = {
  maxSpeedMps: 4,
  maxAccelMps2: 1,
  maxYawRateDegPerS: 60,
  maxYawAccelDegPerS2: 180,
  enduranceMin: 18, // estimate
  reservePct: 20,
  radiusM: 0.4,
  massKg: 2.0644,
  inertiaKgM2: [0.0236, 0.0236, 0.0439], // the body, and the rotors as point masses
  armM: 0.246,
  rotorRadiusM: 0.14,
  thrustCoefficient: 8.54858e-6,
  torqueCoefficient: 1.368e-7,
  liftCoefficient: 0,
  maxRotorRadPerS: 1000,
  motorLagS: [0.0125, 0.025],
  rotorDrag: [8.06428e-5, 8.06428e-5, 0],
  frameDrag: [0.03, 0.03, 0.05], // estimate
  maxTiltDeg: 35, // estimate
  gearHeightM: 0.22, // estimate
  poleHeightM: 0,
};

export const PRESETS: Record<Vehicle["preset"], Preset> = {
  "mavic-air": { vehicle: MAVIC_AIR, cameras: rig([-90, 17]) },
  x500: { vehicle: X500, cameras: rig([-90, 30]) },
};

/** The rate of descent over the last stretch to the floor. */
export const LANDING_SPEED_MPS = 0.5;

/** The share of `inspection.marginM` that rounding a corner may use. */
export const CORNER_SHARE_OF_MARGIN = 0.4;

/** The worst error toward a surface in still air, of position and of control together, as the twin shows it. */
const STILL_AIR_ERROR_M: Record<Positioning["kind"], number> = { ideal: 0.03, rtk: 0.09, gnss: 1.7, lidar: 0.15 };
/** A strong gust is this many times the mean wind, and each m/s² of its push costs this much before it is countered. */
const GUST_FACTOR = 1.35;
const GUST_ERROR_M_PER_MPS2 = 0.15;

/** How far the aircraft may stray from the planned legs, rounded corners included; the default of `inspection.marginM`. */
export function expectedStrayM(positioning: Positioning, wind: Wind, airframe: Airframe): number {
  const gustMps = wind.speedMps * (1 + (GUST_FACTOR - 1) * (wind.turbulence ?? 1));
  const pushMps2 = (levelDragN(airframe, gustMps) - levelDragN(airframe, wind.speedMps)) / airframe.massKg;
  const errorM = Math.hypot(STILL_AIR_ERROR_M[positioning.kind], GUST_ERROR_M_PER_MPS2 * pushMps2);
  return errorM / (1 - CORNER_SHARE_OF_MARGIN);
}
