import { type Camera, cameraSchema, type PRESET_NAMES } from "../core/schema/scenario/aircraft.ts";
import { type Preset, STOCK_AIRCRAFT } from "./stock-aircraft.ts";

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

export const PRESETS: Record<(typeof PRESET_NAMES)[number], Preset> = {
  "mavic-air": { vehicle: MAVIC_AIR, cameras: rig([-90, 17]) },
  x500: { vehicle: X500, cameras: rig([-90, 30]) },
  ...STOCK_AIRCRAFT,
};
