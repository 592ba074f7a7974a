// A photo's lens, from the best of what its tags offer, in the pixels of the picture as it is stored.
import type { PhotoLens } from "../../core/schema/photo.ts";
import type { Jpeg } from "./jpeg.ts";
import type { TagValues } from "./tag-values.ts";

type Optics = Pick<PhotoLens, "focalPx" | "centrePx" | "distortion">;

const FILM_DIAGONAL_MM = Math.hypot(36, 24);
/** For cameras that state no 35 mm equivalent: the pixel pitch times the width, from the makers' data sheets. */
const SENSOR_WIDTHS_MM: [model: RegExp, isThermal: boolean, widthMm: number][] = [
  [/^(FLIR|XT2?|XT ?[SR])$/, true, 0.017 * 640],
  [/^XT2$/, false, 0.00185 * 4000],
  [/^(ZH20[TN]|M3T|M30T|M4T|MAVIC2-ENTERPRISE-ADVANCED)$/, true, 0.012 * 640],
];
/** A calibration that is farther than this from the lens's nominal focal length is another camera's. */
const MOST_DISAGREEMENT = 1.35;

function isThermalIn(tags: TagValues, widthPx: number, fileName: string): boolean {
  const source = ["ImageSource", "CameraSource", "BandName"].map((name) => tags.text(name)).join(" ");
  if (/infrared|thermal|LWIR/i.test(source)) return true;
  if (/wide|zoom|visible/i.test(source) || widthPx > 1280) return false;
  const model = tags.text("Model");
  return (
    /_(T|R|THRM)\.jpe?g$|^IRX_/i.test(fileName) ||
    /^(FLIR|XT ?[SR]?)$/.test(model) ||
    (widthPx <= 640 && /^(XT2|ZH[23]0[TN]|M\d+TD?)$/.test(model))
  );
}

function nominalFocalPx(tags: TagValues, longPx: number, shortPx: number, isThermal: boolean): number | undefined {
  const [focalMm, equivalentMm] = [tags.exifNumber("FocalLength"), tags.exifNumber("FocalLengthIn35mmFilm")];
  const model = tags.text("Model");
  const widthMm = SENSOR_WIDTHS_MM.find(([pattern, thermal]) => pattern.test(model) && thermal === isThermal)?.[2];
  if (focalMm && widthMm) return (focalMm * longPx) / widthMm;
  // The equivalent goes by the whole sensor's diagonal, and a wide picture is most often cut from one of 4 by 3.
  if (equivalentMm)
    return (equivalentMm * Math.hypot(longPx, longPx / shortPx > 1.6 ? 0.75 * longPx : shortPx)) / FILM_DIAGONAL_MM;
  const unitMm = { 2: 25.4, 3: 10, 4: 1 }[tags.exifNumber("FocalPlaneResolutionUnit") ?? 2];
  const sensorMm =
    ((tags.exifNumber("PixelXDimension") ?? longPx) * unitMm!) / tags.exifNumber("FocalPlaneXResolution")!;
  return focalMm && sensorMm > 2 && sensorMm < 60 ? (focalMm * longPx) / sensorMm : undefined;
}

function calibrationIn(tags: TagValues, longPx: number, isThermal: boolean): Optics | undefined {
  const centreXPx = tags.number("CalibratedOpticalCenterX", "CalibratedOpticalCenter.X");
  const statedPx = Math.max(tags.exifNumber("PixelXDimension") ?? 0, tags.exifNumber("PixelYDimension") ?? 0);
  // An editor may or may not rewrite the stated size, but leaves the calibration as it was.
  const fullPx = centreXPx && !(Math.abs(statedPx / centreXPx - 2) < 0.1) ? 2 * centreXPx : statedPx || longPx;
  // Skydio's thermal pictures carry the visible camera's calibration.
  if (isThermal && fullPx > 1400) return undefined;
  const shrink = longPx / fullPx;
  const dewarp = tags.text("DewarpData").replace(/.*;/, "").split(",").map(Number);
  if (dewarp.length === 9 && dewarp.every(Number.isFinite) && dewarp[0]! > 0 && tags.number("DewarpFlag") !== 1) {
    const [focalX, focalY, centreX, centreY, ...distortion] = dewarp as [number, number, number, number];
    return { focalPx: (shrink * (focalX + focalY)) / 2, centrePx: [shrink * centreX, shrink * centreY], distortion };
  }
  const focalPx = tags.number("CalibratedFocalLength", "CalibratedFocalLength.X");
  if (!(focalPx! > 0)) return undefined;
  const [k1, k2, k3] = dewarp as [number, number, number];
  const isRadial = dewarp.length === 3 && dewarp.every(Number.isFinite);
  return { focalPx: shrink * focalPx!, ...(isRadial && { distortion: [k1, k2, 0, 0, k3] }) };
}

/** A picture that was turned upright is graded as the sensor took it. The focal length is NaN where nothing tells it. */
export function lensOfTags(tags: TagValues, { widthPx, heightPx }: Jpeg, fileName: string): PhotoLens {
  const [longPx, shortPx] = [Math.max(widthPx, heightPx), Math.min(widthPx, heightPx)];
  const isThermal = isThermalIn(tags, longPx, fileName);
  const nominalPx = nominalFocalPx(tags, longPx, shortPx, isThermal);
  const calibration = calibrationIn(tags, longPx, isThermal);
  const isOwn = calibration && !(Math.abs(Math.log(calibration.focalPx / nominalPx!)) > Math.log(MOST_DISAGREEMENT));
  const optics = isOwn ? calibration : { focalPx: nominalPx ?? Number.NaN };
  const wasTurned = heightPx > widthPx && tags.exifNumber("PixelXDimension")! > tags.exifNumber("PixelYDimension")!;
  const exposureS = tags.exifNumber("ExposureTime");
  return {
    ...(wasTurned ? { widthPx: longPx, heightPx: shortPx } : { widthPx, heightPx }),
    ...optics,
    focalPx: optics.focalPx * Math.max(1, tags.exifNumber("DigitalZoomRatio") ?? 1),
    ...(isThermal && { sensor: "thermal" }),
    ...(exposureS! > 0 && { exposureS }),
  };
}
