// The scenario's `scene` and `origin` sections: where the model comes from and how it sits in the world.
import { z } from "zod";
import { positive, vec3 } from "./fields.ts";

export const METRES_PER_UNIT = { m: 1, cm: 0.01, mm: 0.001, ft: 0.3048, "us-ft": 1200 / 3937, in: 0.0254 } as const;
export type Unit = keyof typeof METRES_PER_UNIT;
export const UNITS = Object.keys(METRES_PER_UNIT) as [Unit, ...Unit[]];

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
};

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
  ...reading,
  groundZ: z.union([z.number(), z.literal("none")]).describe("The height of the flat ground, in metres."),
  hash: z.string().describe("Filled in by planning: the model's SHA-256, by which a mission notices a change."),
});

export const sceneInputSchema = sceneSchema.partial();

export const originSchema = z.strictObject({
  latDeg: z.number().min(-90).max(90).describe("WGS 84 latitude of scene (0, 0, 0)."),
  lonDeg: z.number().min(-180).max(180).describe("WGS 84 longitude of scene (0, 0, 0)."),
  altitudeAmslM: z.number().describe("Its height above mean sea level, not above the ellipsoid."),
});

export type SceneFile = z.infer<typeof sceneFileSchema>;
export type SceneInput = z.infer<typeof sceneInputSchema>;

/** Every model of a scene. The scene's own unit, scale, up and crs hold for each that has none. */
export function filesOf({ file, files = [], unit, scale, up, crs }: SceneInput): SceneFile[] {
  return [...(file === undefined ? [] : [{ file }]), ...files].map((entry) => ({ unit, scale, up, crs, ...entry }));
}

export function withPaths<Section extends SceneInput>(scene: Section, change: (path: string) => string): Section {
  return {
    ...scene,
    ...(scene.file !== undefined && { file: change(scene.file) }),
    ...(scene.files && { files: scene.files.map((entry) => ({ ...entry, file: change(entry.file) })) }),
  };
}
