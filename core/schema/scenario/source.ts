// The scenario's `scene` and `origin` sections: where the model comes from and how it sits in the world.

import { z } from "zod";
import { nonNegative, positive, vec3 } from "../fields.ts";
import { MAX_STAND_INS, standInInputSchema, standInSchema } from "./stand-in.ts";

export const METRES_PER_UNIT = { m: 1, cm: 0.01, mm: 0.001, ft: 0.3048, "us-ft": 1200 / 3937, in: 0.0254 } as const;
export type Unit = keyof typeof METRES_PER_UNIT;
export const UNITS = Object.keys(METRES_PER_UNIT) as [Unit, ...Unit[]];

export const unitOf = (metres: number): Unit | undefined =>
  UNITS.find((unit) => Math.abs(METRES_PER_UNIT[unit] / metres - 1) < 1e-7);

const path = z.string().min(1).describe("A mesh or point cloud, relative to this file.");

const reading = {
  unit: z.enum(UNITS).optional().describe("Of the file's numbers. Default: what the file says, else m."),
  scale: positive.optional().describe("Multiplies the model's size, on top of its unit."),
  up: z.enum(["x", "y", "z"]).optional().describe("The file's up axis. Default: what the file says, else z."),
  crs: z
    .string()
    .min(1)
    .optional()
    .describe("An EPSG code, WKT, a PROJ string or none. Default: what the file says, else none."),
  heightDatum: z
    .enum(["amsl", "ellipsoid"])
    .optional()
    .describe("What z is measured from in a model with a CRS. Default: what the CRS says, else mean sea level."),
};

const georeferenceSchema = z.strictObject({
  name: z.string(),
  /** The grid that x and y are on, as proj4 takes it, and the metres in one of that grid's units. */
  definition: z.string(),
  metresPerUnit: positive,
  heightDatum: z.enum(["amsl", "ellipsoid", "unstated"]),
  heightName: z.string().optional(),
});

const sceneFileSchema = z.strictObject({
  file: path,
  role: z
    .enum(["target", "obstacle"])
    .optional()
    .describe("An obstacle is avoided but not inspected. Default: target."),
  ...reading,
  yawDeg: z.number().optional().describe("Turns the model anticlockwise about its own origin."),
  offsetM: vec3.optional().describe("Moves the model, after any turn."),
});

export const sceneSchema = z.strictObject({
  file: path.optional(),
  files: z.array(sceneFileSchema).max(200).optional().describe("More models, in the same scene."),
  builtin: z.string().min(1).optional().describe("A generated site, in place of a file."),
  standIns: z.array(standInSchema).max(MAX_STAND_INS).optional(),
  ...reading,
  groundZ: z.union([z.number(), z.literal("none")]).describe("The height of the flat ground, in metres."),
  terrain: z
    .boolean()
    .optional()
    .describe(
      "Whether the model holds land, under which nothing is flown. Default: true where it looks so or the file says so.",
    ),
  beyondSurvey: z
    .enum(["avoid", "open"])
    .optional()
    .describe("Whether the air past the edge of the land is flown. Default: avoid, but open for land that was drawn."),
  steel: z
    .union([z.boolean(), z.array(z.string().min(1))])
    .optional()
    .describe("The objects that disturb a compass, by name; * stands for any text. Default: true, all that is built."),
  georeference: georeferenceSchema.optional().describe("Filled in by planning: the map that the scene is on."),
  hash: z.string().describe("Filled in by planning: the model's SHA-256, by which a mission notices a change."),
});

export const sceneInputSchema = sceneSchema
  .extend({
    standIns: z
      .array(standInInputSchema)
      .max(MAX_STAND_INS)
      .describe("Outlines and cylinders with a height, for what has no model yet."),
    groundAmslM: z
      .number()
      .min(-500)
      .max(9000)
      .describe("The ground's height above mean sea level, where a stand-in gives the scene its place."),
  })
  .partial();

const PLACE_KEYS = ["latDeg", "lonDeg", "altitudeAmslM"] as const;
const ACCURACY_KEYS = ["accuracyM", "bearingAccuracyDeg"];

/** It gives a place, or only the accuracy of a place that comes from elsewhere. */
export const originSchema = z
  .strictObject({
    latDeg: z.number().min(-90).max(90).describe("WGS 84 latitude of scene (0, 0, 0)."),
    lonDeg: z.number().min(-180).max(180).describe("WGS 84 longitude of scene (0, 0, 0)."),
    altitudeAmslM: z.number().describe("Its height above mean sea level, not above the ellipsoid."),
    altitudeUnknown: z.boolean().describe("Filled in by planning: altitudeAmslM was not given, so exports ask for it."),
    positionM: vec3.describe("The scene point that these describe, if not (0, 0, 0)."),
    yBearingDeg: z.number().describe("The true compass bearing of the scene's +y axis. Default: 0, north."),
    correctsCrs: z
      .boolean()
      .describe("True keeps the coordinates and scale of the model's CRS, and corrects only their place and north."),
    accuracyM: nonNegative
      .max(100)
      .describe(
        "How well the level place is known, at 95 %. A real flight needs it. With a CRS, give only this and the next.",
      ),
    bearingAccuracyDeg: nonNegative.max(30).describe("How well north is known, at 95 %. A real flight needs it."),
  })
  .partial()
  .superRefine((origin, context) => {
    const missing = PLACE_KEYS.filter((key) => origin[key] === undefined);
    if (missing.length === 0 || Object.keys(origin).every((key) => ACCURACY_KEYS.includes(key))) return;
    const message = `it needs ${missing.join(", ")} too. Only ${ACCURACY_KEYS.join(" and ")} may stand without a place`;
    context.addIssue({ code: "custom", message });
  });

export type Georeference = z.infer<typeof georeferenceSchema>;
export type Origin = z.infer<typeof originSchema>;
export type PlacedOrigin = Origin & GeoPoint;
export type SceneFile = z.infer<typeof sceneFileSchema>;
export type SceneInput = z.infer<typeof sceneInputSchema>;

/** Undefined where the origin states only an accuracy. */
export const placedOrigin = (origin: Origin | undefined): PlacedOrigin | undefined =>
  origin?.latDeg === undefined ? undefined : (origin as PlacedOrigin);

/** Every model of a scene. The scene's own unit, scale, up axis, CRS and datum hold for each that has none. */
export function filesOf({ file, files = [], unit, scale, up, crs, heightDatum }: SceneInput): SceneFile[] {
  const entries = [...(file === undefined ? [] : [{ file }]), ...files];
  return entries.map((entry) => ({ unit, scale, up, crs, heightDatum, ...entry }));
}

export function withPaths<Section extends SceneInput>(scene: Section, change: (path: string) => string): Section {
  return {
    ...scene,
    ...(scene.file !== undefined && { file: change(scene.file) }),
    ...(scene.files && { files: scene.files.map((entry) => ({ ...entry, file: change(entry.file) })) }),
  };
}

/** WGS 84 latitude and longitude, and the height above mean sea level. */
export interface GeoPoint {
  latDeg: number;
  lonDeg: number;
  altitudeAmslM: number;
}
