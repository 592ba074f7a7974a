// What DJI, Skydio, Parrot, Autel and senseFly write into a photo about where and how it was taken.
import { type Attitude, attitudeOf, axesOf, scale, type Vec3 } from "../../core/math/frames.ts";
import type { PhotoLens } from "../../core/schema/photo.ts";
import type { TaggedPose } from "../../core/schema/photo-set.ts";
import type { Jpeg } from "./jpeg.ts";
import { lensOfTags } from "./lens-of-tags.ts";
import { TagValues } from "./tag-values.ts";

export type Fix = "fixed" | "float" | "single";

export interface PhotoTags {
  /** The camera's model, with its lens where it has several. */
  camera: string;
  pose: TaggedPose;
  /** That of `pose.heightM`. A consumer aircraft's is barometric, and can be far off. */
  datum: "ellipsoid" | "amsl" | "barometric";
  fix: Fix;
  /** Standard deviations, where stated. */
  levelSigmaM?: number | undefined;
  heightSigmaM?: number | undefined;
  /** Only where the gimbal cannot pan, so that the two should agree. */
  bodyHeadingDeg?: number | undefined;
  velocityEnuMps?: Vec3 | undefined;
  /** In the camera's own time zone. */
  timeS?: number | undefined;
  /** Its focal length is NaN where the tags do not tell it. */
  lens: PhotoLens;
  /** The program that saved it again, which may have turned or cropped it. */
  editor?: string | undefined;
}

const EDITORS = /photo ?viewer|photoshop|lightroom|gimp|dxo|irfan|picasa|photos|paint|capture one|darktable|affinity/i;
/** The cameras of DJI's and Autel's compact aircraft. */
const CANNOT_PAN = /^(FC(?!350|550|65\d\d)|L\dD|M[34][ETMD]|MAVIC|XT7|XL7)/i;

/** Pix4D's convention: the angles are those of a body whose camera looks down, with the picture's top to its nose. */
export function fromLookingDown({ yawDeg, pitchDeg, rollDeg }: Attitude): Attitude {
  const { forward, left, up } = axesOf({ yawDeg: 90 - yawDeg, pitchDeg, rollDeg });
  const camera = attitudeOf({ forward: scale(up, -1), left, up: forward });
  return { ...camera, yawDeg: 90 - camera.yawDeg };
}

function attitudeIn(tags: TagValues): Pick<TaggedPose, "headingDeg" | "pitchDeg" | "rollDeg"> {
  const anglesIn = (nameOf: (axis: string) => string): Attitude | undefined => {
    const [yawDeg, pitchDeg, rollDeg = 0] = ["Yaw", "Pitch", "Roll"].map((axis) => tags.number(nameOf(axis)));
    return yawDeg === undefined || pitchDeg === undefined ? undefined : { yawDeg, pitchDeg, rollDeg };
  };
  const down = anglesIn((axis) => axis);
  const rollSign = /sensefly/i.test(tags.text("Make")) ? -1 : 1;
  const angles =
    anglesIn((axis) => `Gimbal${axis}Degree`) ??
    anglesIn((axis) => `CameraOrientationNED.${axis}`) ??
    anglesIn((axis) => `Camera${axis}Degree`) ??
    (down && fromLookingDown({ ...down, rollDeg: rollSign * down.rollDeg }));
  return angles ? { headingDeg: angles.yawDeg, pitchDeg: angles.pitchDeg, rollDeg: angles.rollDeg } : {};
}

function placeIn(tags: TagValues): Pick<TaggedPose, "latDeg" | "lonDeg" | "heightM" | "aboveTakeOffM"> {
  const { Latitude, Longitude, Altitude } = tags.gps;
  // Skydio's XMP has fewer digits than its EXIF.
  const exif = /skydio/i.test(tags.text("Make")) && Latitude ? [Latitude, Longitude] : undefined;
  const xmp = [tags.number("GpsLatitude", "Latitude"), tags.number("GpsLongitude", "GpsLongtitude", "Longitude")];
  const isPlace = ([latDeg, lonDeg]: (number | undefined)[]): boolean =>
    Math.abs(latDeg!) < 90 && Math.abs(lonDeg!) <= 180 && (latDeg !== 0 || lonDeg !== 0);
  const [latDeg, lonDeg] = [exif ?? xmp, [Latitude, Longitude]].find(isPlace) ?? [];
  if (latDeg === undefined) return {};
  const heightM = tags.number("AbsoluteAltitude") ?? (Number.isFinite(Altitude) ? Altitude : undefined);
  return { latDeg, lonDeg, heightM, aboveTakeOffM: tags.number("RelativeAltitude") };
}

export const fixOfFlag = (flag: number): Fix =>
  flag >= 50 && flag <= 52 ? "fixed" : flag >= 32 && flag < 50 ? "float" : "single";

function accuracyIn(tags: TagValues): Pick<PhotoTags, "fix" | "levelSigmaM" | "heightSigmaM" | "datum"> {
  const flag = tags.number("RtkFlag");
  const statedM = tags.number("GPSXYAccuracy") || tags.exifNumber("GPSHPositioningError");
  // Zero or less stands for unknown.
  const fix = flag === undefined ? (statedM! > 0 && statedM! < 0.1 ? "fixed" : "single") : fixOfFlag(flag);
  const rtkM = Math.max(tags.number("RtkStdLat") ?? 0, tags.number("RtkStdLon") ?? 0);
  const isEllipsoidal = fix !== "single" || /anafi ?ai/i.test(tags.text("Model"));
  return {
    fix,
    levelSigmaM: rtkM || statedM,
    heightSigmaM: tags.number("RtkStdHgt", "GPSZAccuracy"),
    datum: isEllipsoidal ? "ellipsoid" : tags.number("RelativeAltitude") === undefined ? "amsl" : "barometric",
  };
}

function timeIn(tags: TagValues): number | undefined {
  const [, ...parts] =
    /(\d{4})\D(\d\d)\D(\d\d)\D(\d\d):(\d\d):(\d\d)/.exec(tags.text("DateTimeOriginal") || tags.text("DateTime")) ?? [];
  const [year, month = 1, ...rest] = parts.map(Number);
  if (!year) return undefined;
  return Date.UTC(year, month - 1, ...rest) / 1000 + (Number(`0.${tags.text("SubSecTimeOriginal")}`) || 0);
}

function velocityIn(tags: TagValues): Vec3 | undefined {
  const [east, north, down] = ["Y", "X", "Z"].map((axis) =>
    tags.number(`Flight${axis}Speed`, `VehicleSpeedNED.${axis}`),
  );
  return east === undefined || north === undefined ? undefined : [east, north, -(down ?? 0)];
}

export function tagsOf(jpeg: Jpeg, fileName: string): PhotoTags {
  const tags = new TagValues(jpeg.header);
  const model = tags.text("Model").slice(0, 40);
  const lens = lensOfTags(tags, jpeg, fileName);
  const source = lens.sensor ?? (/zoom|tele/i.test(tags.text("ImageSource")) ? "zoom" : "");
  return {
    camera: `${model || "camera"} ${source}`.trim(),
    pose: { ...placeIn(tags), ...attitudeIn(tags) },
    ...accuracyIn(tags),
    bodyHeadingDeg: CANNOT_PAN.test(model) ? tags.number("FlightYawDegree") : undefined,
    velocityEnuMps: velocityIn(tags),
    timeS: timeIn(tags),
    lens,
    editor: EDITORS.test(tags.text("Software")) ? tags.text("Software").slice(0, 60) : undefined,
  };
}
