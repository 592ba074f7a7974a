// Aircraft as DJI sells them. A figure with no mark is from DJI's WPML reference, a copy of its data sheet or a
// calibration. One marked "estimate" was not confirmed, and neither was any nearest focus. docs/aircraft.md lists them.
import { RAD_PER_DEG, rounded } from "../core/math/frames.ts";
import { type Camera, cameraSchema, type STOCK_PRESETS, type Vehicle } from "../core/schema/scenario/aircraft.ts";
import { type DataSheet, estimateVehicle } from "./estimate-vehicle.ts";

export interface Preset {
  vehicle: Omit<Vehicle, "preset">;
  cameras: Camera[];
}

type Optics = Omit<Partial<Camera>, "pitchDeg"> & { name: string };

function optics(name: string, [widthPx, heightPx]: [number, number], focalPx: number, minIntervalS: number): Optics {
  const fovDeg = (sidePx: number): number => rounded((2 * Math.atan(sidePx / 2 / focalPx)) / RAD_PER_DEG, 2);
  return { name, fovDeg: [fovDeg(widthPx), fovDeg(heightPx)], widthPx, minIntervalS };
}

function lens(name: string, focalLengthMm: number, pixels: [number, number], focalPx: number, intervalS = 2): Optics {
  return { ...optics(name, pixels, focalPx, intervalS), focalLengthMm, focusFromM: name === "wide" ? 1 : 3 };
}

/** Settings of a zoom lens, whose focal length in pixels follows from the 43.3 mm diagonal of a 35 mm frame. */
const zoom = (pixels: [number, number], focalLengthsMm: number[]): Optics[] =>
  focalLengthsMm.map((mm) => ({
    ...lens(`zoom-${mm}`, mm, pixels, (mm * Math.hypot(...pixels)) / 43.3),
    focusFromM: 5,
  }));

function thermal(diagonalDeg: number): Optics {
  const focalPx = Math.hypot(640, 512) / 2 / Math.tan((diagonalDeg / 2) * RAD_PER_DEG);
  return { ...optics("thermal", [640, 512], focalPx, 2), sensor: "thermal", exposureS: 0.012 };
}

/** A pitch below straight down is of no use to a plan. */
function stock(sheet: DataSheet & Partial<Preset["vehicle"]>, topPitchDeg: number, cameras: Optics[]): Preset {
  return {
    vehicle: { route: "dji-pilot", ...estimateVehicle(sheet) },
    cameras: cameras.map((camera) => cameraSchema.parse({ ...camera, pitchDeg: [-90, topPitchDeg] })),
  };
}

const MATRICE_4 = {
  massKg: 1.219,
  armM: 0.2195, // estimate
  rotorRadiusM: 0.137,
  enduranceMin: 42,
  maxWindMps: 12,
};
// Estimates, both.
const MATRICE_4_LONG = [lens("medium", 70, [8064, 6048], 16_000), lens("tele", 168, [8192, 6144], 38_900)];

export const STOCK_AIRCRAFT: Record<(typeof STOCK_PRESETS)[number], Preset> = {
  m3e: stock(
    {
      massKg: 0.915,
      armM: 0.19, // estimate
      rotorRadiusM: 0.1195,
      enduranceMin: 38,
      maxWindMps: 12,
    },
    35,
    [
      lens("wide", 24, [5280, 3956], 3700, 0.7), // the interval is an estimate
      lens("tele", 162, [4000, 3000], 19_000), // estimate
    ],
  ),
  // The gimbal's range and the intervals are estimates.
  m4e: stock(MATRICE_4, 35, [lens("wide", 24, [5280, 3956], 3700, 0.5), ...MATRICE_4_LONG]),
  // So are all the cameras of this one.
  m4t: stock(MATRICE_4, 35, [lens("wide", 24, [8064, 6048], 5800), ...MATRICE_4_LONG, thermal(45)]),
  m30t: stock(
    {
      massKg: 3.77,
      armM: 0.334,
      rotorRadiusM: 0.203,
      enduranceMin: 36,
      maxWindMps: 12, // estimate
    },
    45,
    // But for the wide lens's pixels and focal length, these are estimates.
    [lens("wide", 24, [4000, 3000], 2780), ...zoom([8000, 6000], [113, 200]), thermal(61)],
  ),
  m350: stock(
    {
      massKg: 7.15, // 6.47 bare, and an estimated 0.68 for an H20
      armM: 0.4475, // estimate
      rotorRadiusM: 0.2665,
      enduranceMin: 42, // estimate: 55 bare and cruising, less for the camera and for hovering
      maxWindMps: 12, // estimate
      gearHeightM: 0.33, // estimate
    },
    // An H20, all estimated.
    30,
    [lens("wide", 24, [4056, 3040], 2870), ...zoom([5184, 3888], [60, 120, 240])],
  ),
  // All estimated but for the pixels, which are those of the 12 MP mode.
  mini4pro: stock(
    {
      massKg: 0.249,
      armM: 0.125,
      rotorRadiusM: 0.076,
      enduranceMin: 30,
      maxWindMps: 10.7,
      route: "dji-fly",
      hasRtk: false,
    },
    60,
    [lens("wide", 24, [4032, 3024], 2890)],
  ),
};
