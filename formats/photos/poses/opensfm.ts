// OpenSfM's reconstruction.json, and OpenDroneMap's form of it and its shots.geojson.
import { z } from "zod";
import { add, axesOf, distance, toScene, type Vec3 } from "../../../core/math/frames.ts";
import { vec3 } from "../../../core/schema/fields.ts";
import type { PhotoLens } from "../../../core/schema/photo.ts";
import {
  earthCentredOf,
  type Place,
  placeOfEarthCentred,
  poseOfRotation,
  type SolvedPoses,
  unreadable,
  utmAround,
} from "./pose-file.ts";

const term = z.number().default(0);
const cameraSchema = z.object({
  projection_type: z.string().default("perspective"),
  width: z.number(),
  height: z.number(),
  ...{ focal: term, focal_x: term, focal_y: term, c_x: term, c_y: term },
  ...{ k1: term, k2: term, p1: term, p2: term, k3: term },
});

const reconstructionsSchema = z.array(
  z.object({
    cameras: z.record(z.string(), cameraSchema),
    shots: z.record(
      z.string(),
      z.object({ rotation: vec3, translation: vec3, camera: z.string(), gps_position: vec3.optional() }),
    ),
    reference_lla: z.object({ latitude: z.number(), longitude: z.number(), altitude: z.number() }).optional(),
  }),
);

const shotsSchema = z.object({
  features: z.array(
    z.object({
      geometry: z.object({ coordinates: z.array(z.number()).min(2) }),
      properties: z.object({
        ...{ filename: z.string(), rotation: vec3, translation: vec3 },
        ...{ focal: term, width: term, height: term },
      }),
    }),
  ),
});

/** Its lengths are shares of the longer side. */
function lensOf(camera: z.infer<typeof cameraSchema> | undefined): PhotoLens | undefined {
  const focal = camera && (camera.focal || (camera.focal_x + (camera.focal_y || camera.focal_x)) / 2);
  if (!camera || !focal) return undefined;
  const { width, height, k1, k2, p1, p2, k3 } = camera;
  const longPx = Math.max(width, height);
  return {
    ...{ widthPx: width, heightPx: height, focalPx: focal * longPx },
    centrePx: [camera.c_x * longPx, camera.c_y * longPx],
    ...(!camera.projection_type.includes("fisheye") && { distortion: [k1, k2, p1, p2, k3] }),
  };
}

function eastNorthUpAbout(origin: Place): (pointM: Vec3) => Place {
  // This body's nose points away from the Earth's centre, so its left side is to the east and its top to the north.
  const axes = axesOf({ yawDeg: origin.lonDeg, pitchDeg: origin.latDeg, rollDeg: 0 });
  return ([east, north, up]) => placeOfEarthCentred(add(earthCentredOf(origin), toScene(axes, [up, east, north])));
}

function utmLess(origin: Place, isOffset: boolean): (pointM: Vec3) => Place {
  const utm = utmAround(origin);
  // OpenDroneMap's offset is in whole metres.
  const [offsetX, offsetY] = isOffset ? utm.fromLonLat([origin.lonDeg, origin.latDeg]).map(Math.round) : [0, 0];
  return ([x, y, heightM]) => {
    const [lonDeg, latDeg] = utm.toLonLat([x + offsetX!, y + offsetY!]);
    return { latDeg, lonDeg, heightM };
  };
}

function readReconstruction(json: unknown): SolvedPoses {
  const parsed = reconstructionsSchema.safeParse(json).data;
  if (!parsed) throw unreadable("it is JSON, but no reconstruction of OpenSfM or OpenDroneMap");
  const lla = parsed[0]?.reference_lla;
  // With no place on the Earth, each further reconstruction has a frame of its own.
  const isPlaced = !!lla && (lla.latitude !== 0 || lla.longitude !== 0);
  const poses = parsed.slice(0, isPlaced ? undefined : 1).flatMap(({ cameras, shots }) =>
    Object.entries(shots).map(([name, shot]) => ({
      name,
      lens: lensOf(cameras[shot.camera]),
      taggedM: shot.gps_position,
      ...poseOfRotation(shot.rotation, shot.translation),
    })),
  );
  if (!isPlaced) return { kind: "OpenSfM reconstruction", poses, frame: "free" };
  const origin = { latDeg: lla.latitude, lonDeg: lla.longitude, heightM: lla.altitude };
  const [local, onMap] = [eastNorthUpAbout(origin), utmLess(origin, true)];
  // The two programs write the same file in different frames. The tags in it are east, north and up in both.
  const misfitM = (placeOf: typeof local): number =>
    poses.reduce(
      (sum, { positionM, taggedM }) =>
        sum + (taggedM ? distance(earthCentredOf(placeOf(positionM)), earthCentredOf(local(taggedM))) : 0),
      0,
    );
  return misfitM(onMap) < misfitM(local)
    ? { kind: "OpenDroneMap reconstruction", poses, frame: onMap }
    : { kind: "OpenSfM reconstruction", poses, frame: local };
}

function readShots(json: unknown): SolvedPoses {
  const features = shotsSchema.safeParse(json).data?.features;
  if (!features?.[0]) throw unreadable("it is GeoJSON, but not OpenDroneMap's shots.geojson");
  const [lonDeg, latDeg] = features[0].geometry.coordinates as [number, number];
  const poses = features.map(({ properties: { filename, rotation, translation, focal, width, height } }) => ({
    name: filename,
    // Here the translation is the camera's centre.
    positionM: translation,
    axes: poseOfRotation(rotation, translation).axes,
    lens: focal > 0 ? { widthPx: width, heightPx: height, focalPx: focal * Math.max(width, height) } : undefined,
  }));
  return { kind: "OpenDroneMap shots", poses, frame: utmLess({ latDeg, lonDeg, heightM: 0 }, false) };
}

export function readOpenSfm(text: string): SolvedPoses {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    throw unreadable("its JSON is cut off or damaged");
  }
  return (Array.isArray(json) ? readReconstruction : readShots)(json);
}
