// Makers publish an aircraft's mass, size and endurance, but not what a twin needs. Every figure made here is an estimate.
import { RAD_PER_DEG } from "../core/math/frames.ts";
import { GRAVITY_MPS2, type Vehicle } from "../core/schema/scenario/aircraft.ts";

export const DATA_SHEET_KEYS = ["massKg", "armM", "rotorRadiusM", "enduranceMin"] as const;
export type DataSheet = Pick<Vehicle, (typeof DATA_SHEET_KEYS)[number] | "maxWindMps">;

const AIR_KG_PER_M3 = 1.225;
/** Thrust over density, disc area and the square of the tip's speed: between the X500's and the Mavic Air's. */
const THRUST_COEFFICIENT = 0.01;
const THRUST_TO_WEIGHT = 2.2;
const TILT_DEG = 30;
/** Full tilt holds this many times the wind that the maker allows, or than the usual wind where none is stated. */
const [WIND_IN_HAND, USUAL_WIND_MPS] = [1.5, 10];

const fourFigures = (value: number): number => Number(value.toPrecision(4));

export function estimateVehicle(sheet: DataSheet): Omit<Vehicle, "preset"> {
  const { massKg, armM, rotorRadiusM, maxWindMps = USUAL_WIND_MPS } = sheet;
  const weightN = massKg * GRAVITY_MPS2;
  const thrustCoefficient = THRUST_COEFFICIENT * AIR_KG_PER_M3 * Math.PI * rotorRadiusM ** 4;
  const hoverRadPerS = Math.sqrt(weightN / (4 * thrustCoefficient));
  // At that airspeed, half of the drag is the rotors' and half the frame's.
  const [topMps, halfDragN] = [WIND_IN_HAND * maxWindMps, (weightN * Math.tan(TILT_DEG * RAD_PER_DEG)) / 2];
  const rotorDrag = fourFigures(halfDragN / (4 * hoverRadPerS * topMps));
  const frameDrag = halfDragN / topMps ** 2;
  // The radii of gyration are the X500's shares of its arm.
  const inertiaOf = (share: number): number => fourFigures(massKg * (share * armM) ** 2);
  const lagS = 0.02 * Math.sqrt(rotorRadiusM / 0.1);
  return {
    maxSpeedMps: 4,
    maxAccelMps2: 1,
    maxYawRateDegPerS: 60,
    maxYawAccelDegPerS2: 120,
    reservePct: 20,
    radiusM: Math.ceil(100 * (armM + rotorRadiusM)) / 100,
    inertiaKgM2: [inertiaOf(0.43), inertiaOf(0.43), inertiaOf(0.59)],
    thrustCoefficient: fourFigures(thrustCoefficient),
    torqueCoefficient: fourFigures(0.15 * rotorRadiusM * thrustCoefficient),
    liftCoefficient: 0,
    maxRotorRadPerS: fourFigures(Math.sqrt(THRUST_TO_WEIGHT) * hoverRadPerS),
    motorLagS: [fourFigures(lagS), fourFigures(1.5 * lagS)],
    rotorDrag: [rotorDrag, rotorDrag, rotorDrag],
    frameDrag: [fourFigures(frameDrag), fourFigures(frameDrag), fourFigures(1.5 * frameDrag)],
    maxTiltDeg: TILT_DEG,
    gearHeightM: fourFigures(0.4 * armM),
    poleHeightM: 0,
    ...sheet,
  };
}
