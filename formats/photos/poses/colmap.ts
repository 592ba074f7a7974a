// A COLMAP model, as text or binary. Its points are not needed.
import { decodeText } from "../../../core/base/decode.ts";
import { checkPromise, cutOff } from "../../../core/base/limits.ts";
import { norm, normalise, scale, type Vec3 } from "../../../core/math/frames.ts";
import type { PhotoLens } from "../../../core/schema/photo.ts";
import { poseOfRotation, type SolvedPose, type SolvedPoses, unreadable } from "./pose-file.ts";

/** In the order of their numbers, each with the names of its parameters. Fisheye terms are not Brown's, and are unnamed. */
const MODELS = Object.entries({
  SIMPLE_PINHOLE: "f cx cy",
  PINHOLE: "f fy cx cy",
  SIMPLE_RADIAL: "f cx cy k1",
  RADIAL: "f cx cy k1 k2",
  OPENCV: "f fy cx cy k1 k2 p1 p2",
  OPENCV_FISHEYE: "f fy cx cy - - - -",
  FULL_OPENCV: "f fy cx cy k1 k2 p1 p2 k3 k4 - -",
  FOV: "f fy cx cy -",
  SIMPLE_RADIAL_FISHEYE: "f cx cy -",
  RADIAL_FISHEYE: "f cx cy - -",
  THIN_PRISM_FISHEYE: "f fy cx cy - - - - - - - -",
}).map(([name, parameters]) => ({ name, parameters: parameters.split(" ") }));

type Model = (typeof MODELS)[number];

function lensOf(model: Model | undefined, widthPx: number, heightPx: number, values: number[]): PhotoLens {
  if (!model) throw unreadable("it has a camera model that is not known. Undistort the model in COLMAP");
  const value = (name: string): number | undefined => values[model.parameters.indexOf(name)];
  // With the rational terms, the others mean nothing by themselves.
  const distortion = ["k1", "k2", "p1", "p2", "k3"].map((name) => (value("k4") ? 0 : (value(name) ?? 0)));
  return {
    ...{ widthPx, heightPx, distortion },
    focalPx: (value("f")! + (value("fy") ?? value("f")!)) / 2,
    centrePx: [value("cx")! - widthPx / 2, value("cy")! - heightPx / 2],
  };
}

function poseOf(name: string, [w, x, y, z, ...translation]: number[], lens: PhotoLens | undefined): SolvedPose {
  const axis: Vec3 = [x!, y!, z!];
  const rotation = scale(normalise(axis), 2 * Math.atan2(norm(axis), w!));
  return { name, lens, ...poseOfRotation(rotation, translation as Vec3) };
}

const rowsOf = (bytes: Buffer): string[][] =>
  decodeText(bytes)
    .split(/\r\n?|\n/)
    .filter((line) => !line.startsWith("#"))
    .map((line) => line.slice(0, 2000).trim().split(/\s+/));

function readText(cameras: Buffer, images: Buffer): SolvedPose[] {
  const lenses = new Map(
    rowsOf(cameras)
      .filter(({ length }) => length > 4)
      .map(([id, name, ...numbers]) => {
        const [widthPx, heightPx, ...values] = numbers.map(Number);
        return [
          id,
          lensOf(
            MODELS.find((model) => model.name === name),
            widthPx!,
            heightPx!,
            values,
          ),
        ];
      }),
  );
  // The lines of points between them may be empty or left out, and never end in a file's name.
  return rowsOf(images)
    .filter((cells) => cells.length > 9 && /\.\p{L}\w*$/u.test(cells.at(-1)!))
    .map((cells) => poseOf(cells.slice(9).join(" "), cells.slice(1, 8).map(Number), lenses.get(cells[8])));
}

class Cursor {
  private at = 0;

  constructor(private readonly bytes: Buffer) {}

  take(length: number): Buffer {
    if (length < 0 || this.at + length > this.bytes.length) throw cutOff("its last record is incomplete");
    this.at += length;
    return this.bytes.subarray(this.at - length, this.at);
  }

  int = (): number => this.take(4).readUInt32LE();
  long = (): number => Number(this.take(8).readBigUInt64LE());
  doubles = (length: number): number[] => Array.from({ length }, () => this.take(8).readDoubleLE());
  name = (): string =>
    this.take(this.bytes.indexOf(0, this.at) + 1 - this.at)
      .subarray(0, -1)
      .toString();

  records<Record>(read: () => Record): Record[] {
    const length = this.long();
    checkPromise(length, "records", 24, this.bytes.length);
    return Array.from({ length }, read);
  }
}

function readBinary(cameraBytes: Buffer, imageBytes: Buffer): SolvedPose[] {
  const [cameras, images] = [new Cursor(cameraBytes), new Cursor(imageBytes)];
  const lenses = new Map(
    cameras.records(() => {
      const [id, model, widthPx, heightPx] = [cameras.int(), MODELS[cameras.int()], cameras.long(), cameras.long()];
      return [id, lensOf(model, widthPx, heightPx, cameras.doubles(model?.parameters.length ?? 0))];
    }),
  );
  return images.records(() => {
    const [, numbers, camera, name] = [images.int(), images.doubles(7), images.int(), images.name()];
    images.take(24 * images.long());
    return poseOf(name, numbers, lenses.get(camera));
  });
}

export function readColmap(cameras: Buffer, images: Buffer, isBinary: boolean): SolvedPoses {
  return { kind: "COLMAP model", frame: "free", poses: (isBinary ? readBinary : readText)(cameras, images) };
}
