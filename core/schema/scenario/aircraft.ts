// The scenario's `vehicle`, `cameras` and `wind` sections: what flies, and in what conditions.
import { z } from "zod";
import { nonNegative, positive, vec3 } from "../fields.ts";

export const GRAVITY_MPS2 = 9.81;

const perAxis = z.tuple([nonNegative, nonNegative, nonNegative]);

/** The physics of an X quadrotor. In the formulas ω is a rotor's speed in rad/s, and u its airspeed in m/s. */
const airframeSchema = z.strictObject({
  massKg: positive.describe("Ready to fly, with the payload."),
  inertiaKgM2: z.tuple([positive, positive, positive]).describe("About the body's x, y and z."),
  armM: positive.describe("From the centre to a rotor's hub."),
  rotorRadiusM: positive.describe("From the hub to the tip of a blade."),
  thrustCoefficient: positive.describe("A rotor's thrust in N is this times ω²."),
  torqueCoefficient: positive.describe("A rotor's yaw torque in N m is this times ω²."),
  liftCoefficient: nonNegative.describe("A rotor's extra thrust in N is this times the square of u across its disc."),
  maxRotorRadPerS: positive.describe("At full throttle."),
  motorLagS: z.tuple([positive, positive]).describe("The time constant speeding up, and slowing down."),
  rotorDrag: perAxis.describe("A rotor's drag in N is this times ω u, along the body's x, y and z."),
  frameDrag: perAxis.describe("The frame's drag in N is this times |u| u, along the body's x, y and z."),
  maxTiltDeg: z.number().min(5).max(60).describe("The most that the controller leans the aircraft."),
  gearHeightM: positive.describe("The height of the centre when standing."),
  poleHeightM: nonNegative.describe("From the centre to the top of the pole that a LiDAR tracks; 0 for none."),
});

export const STOCK_PRESETS = ["m3e", "m4e", "m4t", "m30t", "m350", "mini4pro"] as const;
export const PRESET_NAMES = ["mavic-air", "x500", ...STOCK_PRESETS] as const;
export const sensorSchema = z.enum(["visible", "thermal"]);

export const vehicleSchema = z.strictObject({
  preset: z
    .enum([...PRESET_NAMES, "custom"])
    .describe("Sets every other key of this section, and the default cameras."),
  route: z
    .enum(["dji-pilot", "dji-fly", "none"])
    .optional()
    .describe("The app that will fly the plan as a stored route, whose rules the plan and the twin then obey."),
  maxWindMps: positive.optional().describe("The most wind that the maker allows."),
  hasRtk: z.boolean().optional().describe("If false, positioning is gnss by default, and rtk is refused."),
  maxSpeedMps: positive.describe("Along the path."),
  maxClimbMps: positive.optional().describe("A lower limit for climbing, where the autopilot has one."),
  maxDescentMps: positive.optional().describe("A lower limit for descending, where the autopilot has one."),
  maxAccelMps2: positive.describe("Speeding up, slowing down and turning."),
  maxYawRateDegPerS: positive.describe("How fast the nose may turn."),
  maxYawAccelDegPerS2: positive.describe("How fast that rate may change."),
  enduranceMin: z.union([positive, z.literal("unlimited")]).describe("Hover time on a full battery."),
  reservePct: z.number().min(0).max(90).describe("The share of the battery that must be left on landing."),
  radiusM: positive.describe("From the centre to the farthest part, rotor tips and pole included."),
  ...airframeSchema.shape,
});

const pitchDeg = z.number().min(-90).max(90);
const fovDeg = z.number().gt(0).max(170);

export const cameraSchema = z.strictObject({
  name: z.string().min(1).describe("As shots.csv and the report call it."),
  fovDeg: z.tuple([fovDeg, fovDeg]).describe("Horizontal and vertical field of view."),
  pitchDeg: z
    .union([pitchDeg, z.tuple([pitchDeg, pitchDeg])])
    .describe("A range is a gimbal; a number is a fixed mount."),
  yawDeg: z.number().default(0).describe("From the nose, anticlockwise."),
  pitchRateDegPerS: positive.default(120),
  settleS: nonNegative.default(0.2).describe("How long a gimbal takes to close the last 98 % of a small step."),
  offsetM: vec3.default([0, 0, 0]).describe("From the aircraft's centre, in the body frame."),
  widthPx: z.int().positive().default(4056),
  exposureS: positive.default(0.002),
  triggerDelayS: nonNegative.max(2).default(0.08).describe("From the trigger to the exposure; it varies by a tenth."),
  minIntervalS: nonNegative.default(0.5).describe("The shortest time between two photos."),
  sensor: sensorSchema.optional().describe("Each sensor's coverage is counted apart. Default: visible."),
  focalLengthMm: positive
    .optional()
    .describe("As on a 35 mm camera. Cameras that state it are lenses of one camera, and a plan uses one of them."),
  focusFromM: positive.optional().describe("Nothing nearer is in focus."),
});

export const windSchema = z.strictObject({
  speedMps: nonNegative.describe("The mean wind 10 m over the ground, as a forecast gives it."),
  fromDeg: z.number().default(270).describe("The compass direction that it blows from."),
  turbulence: nonNegative.optional().describe("Scales the gusts: 1, the default, is Dryden's model and 0 is steady."),
  roughnessM: z
    .number()
    .min(0.0001)
    .max(2)
    .optional()
    .describe(
      "Sets how the wind grows with height: 0.003 at sea, 0.05 (the default) on open land, 0.3 in suburbs, 1 in cities.",
    ),
});

export type Airframe = z.infer<typeof airframeSchema>;
export type Vehicle = z.infer<typeof vehicleSchema>;
export type Camera = z.infer<typeof cameraSchema>;
export type Wind = z.infer<typeof windSchema>;
export type Sensor = z.infer<typeof sensorSchema>;

/** Of a camera, or the one that an inspection is for. */
export const sensorOf = ({ sensor = "visible" }: { sensor?: Sensor | undefined }): Sensor => sensor;

/** The cameras whose photos count toward an inspection. */
export const camerasOfSensor = (cameras: readonly Camera[], inspection: { sensor?: Sensor | undefined }): Camera[] =>
  cameras.filter((camera) => sensorOf(camera) === sensorOf(inspection));

/** The paper's aircraft and the X500 are rigs for research, whose defaults fly closer than a careful pilot would. */
export const isResearchRig = (preset: Vehicle["preset"] = "mavic-air"): boolean =>
  preset === "mavic-air" || preset === "x500";

export const isGimbal = (camera: Camera): camera is Camera & { pitchDeg: [number, number] } =>
  typeof camera.pitchDeg !== "number";

export function hullRadiusM({ armM, rotorRadiusM, gearHeightM, poleHeightM }: Airframe): number {
  return Math.max(armM + rotorRadiusM, Math.hypot(armM, gearHeightM), poleHeightM);
}

export function hoverRotorRadPerS({ massKg, thrustCoefficient }: Airframe): number {
  return Math.sqrt((massKg * GRAVITY_MPS2) / (4 * thrustCoefficient));
}

/** The drag of a hovering aircraft in a level flow of air. */
export function levelDragN(airframe: Airframe, airspeedMps: number): number {
  const rotorsN = 4 * airframe.rotorDrag[0] * hoverRotorRadPerS(airframe) * airspeedMps;
  return rotorsN + airframe.frameDrag[0] * airspeedMps ** 2;
}

const FORECAST_HEIGHT_M = 10;
const OPEN_LAND_ROUGHNESS_M = 0.05;

/**
 * The mean wind at a height over the ground, by the logarithmic law. It is never taken for less than the forecast:
 * the real ground may lie lower than the model's, and a valley may funnel the wind.
 */
export function windAtMps({ speedMps, roughnessM = OPEN_LAND_ROUGHNESS_M }: Wind, heightM: number): number {
  return (
    (speedMps * Math.log(Math.max(heightM, FORECAST_HEIGHT_M) / roughnessM)) / Math.log(FORECAST_HEIGHT_M / roughnessM)
  );
}
