// The scenario's `vehicle`, `cameras`, `wind` and `positioning` sections: what flies, and in what conditions.
import { z } from "zod";
import { nonNegative, positive, vec3 } from "./fields.ts";

export const vehicleSchema = z.strictObject({
  preset: z.enum(["mavic-air", "x500"]),
  maxSpeedMps: positive,
  maxAccelMps2: positive,
  maxYawRateDegPerS: positive,
  enduranceMin: z.union([positive, z.literal("unlimited")]).describe("Hover time on a full battery."),
  reservePct: z.number().min(0).max(90).describe("The share of the battery that must be left on landing."),
  radiusM: positive.describe("From the centre to the farthest part, rotor tips and pole included."),
});

const pitchDeg = z.number().min(-90).max(90);
const fovDeg = z.number().gt(0).max(170);

export const cameraSchema = z.strictObject({
  name: z.string().min(1),
  fovDeg: z.tuple([fovDeg, fovDeg]).describe("Horizontal and vertical field of view."),
  pitchDeg: z
    .union([pitchDeg, z.tuple([pitchDeg, pitchDeg])])
    .describe("A range is a gimbal; a number is a fixed mount."),
  yawDeg: z.number().default(0).describe("From the nose, anticlockwise."),
  pitchRateDegPerS: positive.default(120),
  offsetM: vec3.default([0, 0, 0]).describe("From the aircraft's centre, in the body frame."),
  widthPx: z.int().positive().default(4056),
  exposureS: positive.default(0.002),
  minIntervalS: nonNegative.default(0.5).describe("The shortest time between two photos."),
});

export const windSchema = z.strictObject({ speedMps: nonNegative, fromDeg: z.number().default(270) });

export const positioningSchema = z.strictObject({ kind: z.enum(["ideal", "rtk", "gnss"]) });

export type Vehicle = z.infer<typeof vehicleSchema>;
export type Camera = z.infer<typeof cameraSchema>;
export type Wind = z.infer<typeof windSchema>;
export type Positioning = z.infer<typeof positioningSchema>;
