// Real photos against ExifTool's reading of them, and against their solved poses.
import { readFileSync } from "node:fs";
import jpeg from "jpeg-js";
import { Euler, MathUtils, Vector3 } from "three";
import { beforeAll, describe, expect, test } from "vitest";
import { openScenario } from "../../app/open-scene.ts";
import { axesOf, distance } from "../../core/math/frames.ts";
import { recordingOfDataflash } from "../../formats/logs/dataflash.ts";
import { placePhotos } from "../../formats/photos/place-photos.ts";
import { whyNoPose } from "../../formats/photos/place-tagged.ts";
import { readPoseFile } from "../../formats/photos/poses/read-poses.ts";
import { readPhotos } from "../../formats/photos/read-photos.ts";
import { folderWith } from "../folder.js";
import { encodeGrey } from "../photos.js";
import { dataFile } from "./data.js";

const photosIn = (...folder) => readPhotos([dataFile("photos", ...folder)], () => {}).filter(({ tags }) => tags);
const angleDeg = (first, second) => MathUtils.radToDeg(new Vector3(...first).angleTo(new Vector3(...second)));
const rowsIn = (path, mark) =>
  readFileSync(dataFile("photos", path), "utf8")
    .trim()
    .replaceAll("'", "")
    .split("\n")
    .slice(1)
    .map((line) => line.split(mark));

describe.each(["makers", "tuniu", "brighton"])("%s", (folder) => {
  const expected = JSON.parse(readFileSync(dataFile("photos", folder, "expected-exiftool.json"), "utf8"));
  const photos = photosIn(folder);

  test.each(expected.map((tags) => [tags.SourceFile.slice(2), tags]))(
    "%s has ExifTool's pose, and a sound picture",
    (name, tags) => {
      const tag = (pattern) => Object.entries(tags).find(([key]) => pattern.test(key))?.[1];
      const { tags: read, leftOut } = photos.find(({ file }) => file === name);
      // libjpeg too finds that this one's picture ends early.
      expect(leftOut?.reason).toBe(name.endsWith("DJI_XTS.jpg") ? "damaged" : undefined);
      expect(read.lens.sensor).toBe(/thermal-parser|S1008521/.test(name) ? "thermal" : undefined);
      if (tag(/^GPS:GPSLatitude$/) === 0) return expect(whyNoPose(read)).toMatch(/no fix/);

      const { latDeg, lonDeg, heightM, headingDeg, pitchDeg, rollDeg } = read.pose;
      const exif = (axis, negative) => tags[`GPS:GPS${axis}`] * (tags[`GPS:GPS${axis}Ref`] === negative ? -1 : 1);
      expect(latDeg).toBeCloseTo(Number(tag(/dji:(GPS)?Latitude$/) ?? exif("Latitude", "S")), 7);
      expect(lonDeg).toBeCloseTo(Number(tag(/dji:(GPS)?Longt?itude$/) ?? exif("Longitude", "W")), 7);
      expect(heightM).toBeCloseTo(Number(tag(/:AbsoluteAltitude$/) ?? exif("Altitude", 1)), 3);
      const angle = (axis) => Number(tag(new RegExp(`:(Gimbal${axis}Degree|CameraOrientationNED${axis}|${axis})$`)));
      const looksDown = "XMP-Camera:Yaw" in tags;
      const roll = name.includes("sensefly") ? -angle("Roll") : angle("Roll");
      const inNed = (vector, ...degrees) =>
        new Vector3(...vector).applyEuler(new Euler(...degrees.map(MathUtils.degToRad), "ZYX")).toArray();
      for (const [ours, ofDown] of [
        [
          [1, 0, 0],
          [0, 0, 1],
        ],
        [
          [0, 1, 0],
          [0, 1, 0],
        ],
      ]) {
        const theirs = inNed(looksDown ? ofDown : ours, roll, angle("Pitch"), angle("Yaw"));
        expect(angleDeg(inNed(ours, rollDeg, pitchDeg, headingDeg), theirs)).toBeLessThan(0.01);
      }
    },
  );
});

test.each([
  ["tuniu/images", "100_0005_0018.JPG", 0.6665],
  ["brighton/images", "DJI_0018.JPG", 857.14 / 1500],
  ["makers/tinyexif", "calib.jpg", 3666.67 / 5472],
  ["makers/tinyexif", "sensefly.jpg", (10.2 * 416.7) / 5472],
  ["makers/thermal-parser", "DJI_H20T.jpg", 13.5 / 7.68],
  ["makers/skydio", "skydio-catilina.jpg", 2378 / 4056],
])("the focal length of %s/%s is within 2 per cent", (folder, name, shareOfWidth) => {
  const { focalPx, widthPx } = photosIn(folder).find(({ file }) => file === name).tags.lens;
  expect(Math.abs(focalPx / widthPx / shareOfWidth - 1)).toBeLessThan(0.02);
});

test.each(["brighton/images/DJI_0020.JPG", "tuniu/images/100_0005_0140.JPG", "makers/tinyexif/Anafi.jpg"])(
  "%s is sharp enough when averaged over 3 pixels, and blurred over 13",
  (name) => {
    const { data, width, height } = jpeg.decode(readFileSync(dataFile("photos", name)));
    const averaged = (reachX, reachY) => {
      const pass = (levelAt, reach, stride) =>
        Float32Array.from({ length: width * height }, (_, pixel) => {
          let sum = 0;
          for (let step = -reach; step <= reach; step++)
            sum += levelAt(MathUtils.clamp(pixel + step * stride, 0, width * height - 1));
          return sum / (2 * reach + 1);
        });
      const across = pass((pixel) => data[4 * pixel + 1], reachX, 1);
      const both = pass((pixel) => across[pixel], reachY, width);
      return encodeGrey(width, height, (x, y) => both[y * width + x]);
    };
    const at = folderWith({ "a.jpg": averaged(1, 1), "b.jpg": averaged(6, 6), "c.jpg": averaged(0, 10) });
    expect(readPhotos([at()], () => {}).map(({ leftOut }) => leftOut?.reason)).toEqual([
      undefined,
      "blurred",
      "blurred",
    ]);
  },
);

function poseErrors({ entries }, solved) {
  expect(entries.filter(({ leftOut }) => leftOut)).toEqual([]);
  return solved.map(({ name, positionM, forward, up }) => {
    const { shot } = entries.find(({ file }) => file.startsWith(name)).pose;
    const axes = axesOf(shot);
    return {
      name,
      offM: distance(shot.positionM, positionM),
      offDeg: Math.max(angleDeg(axes.forward, forward), angleDeg(axes.up, up)),
    };
  });
}

describe("tuniu", () => {
  const solved = rowsIn("tuniu/odm_xyz_opk.csv", " ").map(([name, ...numbers]) => {
    const turn = new Euler(...numbers.slice(3, 6).map(MathUtils.degToRad), "XYZ");
    const [forward, up] = [new Vector3(0, 0, -1), new Vector3(0, 1, 0)].map((axis) => axis.applyEuler(turn).toArray());
    return { name, positionM: numbers.slice(0, 3).map(Number), forward, up };
  });
  let site;
  beforeAll(async () => {
    site = await openScenario({ scene: { file: dataFile("photos", "tuniu", "surface.csv"), crs: "EPSG:32651" } });
  });

  test.each([
    ["its tags", true, undefined, 0.06, 1.45],
    ["odm_lla_rpy.csv", true, "odm_lla_rpy.csv", 0.06, 1.45],
    ["odm_lla_rpy.csv alone", false, "odm_lla_rpy.csv", 0.06, 1.45],
    ["reconstruction.json", true, "reconstruction.json", 0.003, 0.01],
    ["reconstruction.json alone", false, "reconstruction.json", 0.003, 0.01],
    ["odm_xyz_opk.csv", true, "odm_xyz_opk.csv", 0.001, 0.001],
  ])("by %s agrees with its solved poses", (_, hasPhotos, name, mostM, mostDeg) => {
    const poses = name ? [readPoseFile(dataFile("photos", "tuniu", name))] : [];
    for (const { offM, offDeg } of poseErrors(
      placePhotos(hasPhotos ? photosIn("tuniu", "images") : [], poses, site),
      solved,
    )) {
      expect(offM).toBeLessThan(mostM);
      expect(offDeg).toBeLessThan(mostDeg);
    }
  });

  test("by a shots.geojson of the same poses agrees too", () => {
    const [{ shots }] = JSON.parse(readFileSync(dataFile("photos", "tuniu", "reconstruction.json"), "utf8"));
    const features = solved.map(({ name, positionM }) => ({
      geometry: { coordinates: [120.95, 24.68] },
      properties: { filename: `${name}.JPG`, rotation: shots[name].rotation, translation: positionM },
    }));
    const at = folderWith({ "shots.geojson": JSON.stringify({ type: "FeatureCollection", features }) });
    const errors = poseErrors(
      placePhotos(photosIn("tuniu", "images"), [readPoseFile(at("shots.geojson"))], site),
      solved,
    );
    expect(errors.filter(({ offM, offDeg }) => offM > 0.003 || offDeg > 0.01)).toEqual([]);
  });
});

describe("brighton", () => {
  const solved = rowsIn("brighton/expected-poses.csv", ",").map(([name, ...cells]) => {
    const [positionM, forward, up] = [0, 3, 6].map((at) => cells.slice(at, at + 3).map(Number));
    return { name, positionM, forward, up };
  });
  let site;
  beforeAll(async () => {
    site = await openScenario(dataFile("photos", "brighton", "model.laz"));
  });

  test.each(["colmap-text", "colmap-binary"])("by %s agrees with its solved poses", (name) => {
    const set = placePhotos(photosIn("brighton", "images"), [readPoseFile(dataFile("photos", "brighton", name))], site);
    expect(poseErrors(set, solved).filter(({ offM, offDeg }) => offM > 0.02 || offDeg > 0.05)).toEqual([]);
  });

  test("by its tags is as near as GNSS, and says that a viewer turned six photos", () => {
    const set = placePhotos(photosIn("brighton", "images"), [], site);
    const errors = poseErrors(set, solved);
    expect(errors.filter(({ offM }) => offM > 1.5)).toEqual([]);
    expect(errors.filter(({ offDeg }) => offDeg > 4.2)).toHaveLength(6);
    expect(set.notes.join()).toMatch(/6 photos, such as DJI_0024.JPG, went through Microsoft Windows Photo Viewer/);
  });
});

test("a real ArduCopter's .bin log is a flight of the length and the height that its receiver logged", () => {
  const bytes = readFileSync(dataFile("hardware", "mavlink", "arducopter_real_dataflash.bin"));
  const { global, attitudes, arming, notes } = recordingOfDataflash(bytes);
  // Its GPS messages are of type 130, 45 bytes long, with the fix at byte 3 and the height above home in cm at byte 21.
  const heightsM = [];
  for (
    let at = bytes.indexOf("\xa3\x95\x82", 0, "latin1");
    at >= 0;
    at = bytes.indexOf("\xa3\x95\x82", at + 45, "latin1")
  )
    if (bytes[at + 3] >= 3) heightsM.push(bytes.readInt32LE(at + 21) / 100);
  // A score thins the positions.
  const outline = (values) => [values[0], Math.max(...values), values.at(-1)];
  expect(outline(global.map(({ heightM }) => heightM))).toEqual(outline(heightsM));
  expect(Math.abs(global.at(-1).timeS - attitudes.at(-1).timeS)).toBeLessThan(1);
  expect([arming.some(({ armed }) => armed), notes]).toEqual([true, []]);
});
