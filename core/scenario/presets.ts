import { type Camera, cameraSchema, type Positioning, type Vehicle, type Wind } from "./aircraft.ts";

export interface Preset {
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

// Speeds are the most that is sensible near a structure. Endurance and radius are estimates with the payload on.
export const PRESETS: Record<Vehicle["preset"], Preset> = {
  "mavic-air": {
    vehicle: { maxSpeedMps: 3, maxAccelMps2: 1, maxYawRateDegPerS: 60, enduranceMin: 15, reservePct: 20, radiusM: 0.3 },
    cameras: rig([-90, 17]),
  },
  x500: {
    vehicle: { maxSpeedMps: 4, maxAccelMps2: 1, maxYawRateDegPerS: 60, enduranceMin: 18, reservePct: 20, radiusM: 0.4 },
    cameras: rig([-90, 30]),
  },
};

/** How far the aircraft is expected to stray from its path at worst; the default of `inspection.marginM`. */
export function expectedStrayM(positioning: Positioning, wind: Wind): number {
  const positionErrorM = { ideal: 0.05, rtk: 0.12, gnss: 2.5 }[positioning.kind];
  return positionErrorM + 0.02 * wind.speedMps;
}
