import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readPhotos } from "../../../formats/photos/read-photos.ts";
import { folderWith } from "../../folder.js";
import { djiTags, encodeGrey, tiles, withXmp } from "../../photos.js";

const POSE = { positionM: [3, 4, 5], yawDeg: 30, pitchDeg: -20 };
const sharp = tiles(320, 240);
const photo = (picture = sharp, more = {}) => withXmp(picture, djiTags(POSE, 220, more));
const read = (files) => readPhotos([folderWith(files)()], () => {});
const reasonsOf = (files) => Object.fromEntries(read(files).map(({ file, leftOut }) => [file, leftOut?.reason]));

test("every file of a card is accounted for, and none stops the rest", () => {
  expect(
    reasonsOf({
      "DCIM/100/DJI_0001.JPG": photo(),
      "DCIM/101/DJI_0001.JPG": photo(sharp, { GimbalYawDegree: 5 }),
      "DCIM/100/DJI_0001 - Copy.JPG": photo(),
      "DCIM/100/._DJI_0001.JPG": Buffer.alloc(40),
      "half.jpg": photo().subarray(0, 4000),
      "zeros.jpg": Buffer.concat([photo().subarray(0, 4000), Buffer.alloc(90_000)]),
      "header.jpg": photo().subarray(0, 100),
      "empty.jpg": "",
      "padded.jpg": Buffer.concat([photo(sharp, { GimbalYawDegree: 6 }), Buffer.alloc(9000)]),
      "no ending": photo(sharp, { GimbalYawDegree: 7 }).subarray(0, -2),
      "DJI_0002.MP4": "video",
    }),
  ).toEqual({
    "DCIM/100/DJI_0001.JPG": undefined,
    "DCIM/101/DJI_0001.JPG": undefined,
    "DCIM/100/DJI_0001 - Copy.JPG": "duplicate",
    "DCIM/100/._DJI_0001.JPG": "no photo",
    "half.jpg": "damaged",
    "zeros.jpg": "damaged",
    "header.jpg": "damaged",
    "empty.jpg": "damaged",
    "padded.jpg": undefined,
    "no ending": undefined,
    "DJI_0002.MP4": "no photo",
  });
});

describe("a picture", () => {
  test.each([
    ["sharp", tiles(640, 480, [3, 3]), undefined],
    ["large and sharp", tiles(1800, 1200, [3, 3]), undefined],
    ["a blank wall", encodeGrey(320, 240, (x) => 120 + x / 30), undefined],
    ["half sky", encodeGrey(320, 240, (x, y) => (y < 160 ? 255 : 60 + ((x >> 3) % 2) * 80)), undefined],
    ["out of focus", tiles(640, 480, [20, 20]), "blurred"],
    ["large and smeared one way", tiles(1800, 1200, [20, 1]), "blurred"],
    ["black", encodeGrey(320, 240, (x, y) => (x * y) % 11), "black"],
    ["white", encodeGrey(320, 240, (x, y) => 250 + ((x + y) % 5)), "burnt out"],
  ])("that is %s is judged so", (_, picture, reason) => {
    expect(reasonsOf({ "a.jpg": photo(picture) })).toEqual({ "a.jpg": reason });
  });

  test("is judged apart from the sharp preview that follows it", () => {
    const [main, preview] = [photo(tiles(640, 480, [20, 20])), tiles(640, 480, [1, 1], 2)];
    const index = Buffer.alloc(66);
    index.write("\xff\xe2\0\x40MPF\0MM\0*\0\0\0\x08\0\x01\xb0\x02\0\x07\0\0\0\x20\0\0\0\x1a", "latin1");
    index.writeUInt32BE(main.length + index.length - 10, 58);
    const both = Buffer.concat([main.subarray(0, 2), index, main.subarray(2), preview]);
    expect(reasonsOf({ "a.jpg": both })).toEqual({ "a.jpg": "blurred" });
  });
});

test("damage anywhere in a photo gives tags or a reason", () => {
  const whole = photo(tiles(64, 48));
  const damage = fc.array(fc.tuple(fc.nat(whole.length - 1), fc.nat(255)), { minLength: 1, maxLength: 12 });
  const files = fc.sample(damage, { seed: 1, numRuns: 300 }).map((changes, index) => {
    const bytes = Buffer.from(whole);
    for (const [at, value] of changes) bytes[at] = value;
    return [`${index}.jpg`, bytes];
  });
  for (const { tags, leftOut } of read(Object.fromEntries(files)))
    expect(tags !== undefined || /cut off|damaged|is none/.test(leftOut.detail), leftOut?.detail).toBe(true);
});

test("a .MRK file gives each photo its fixed position, by label", () => {
  const mark = (number, lat) =>
    `${number}\t374561.2\t[2150]\t 101,N\t 107,E\t 129,V\t8.00003944,Lon\t${lat},Lat\t453.5,Ellh\t0.012, 0.011, 0.024\t50,Q`;
  const files = read({
    "DJI_20260101120000_0002_V.JPG": photo(sharp, { RtkFlag: 16 }),
    "DJI_20260101120002_0003_V.JPG": photo(sharp, { RtkFlag: 34 }),
    "DJI_001_Timestamp.MRK": [mark(1, 47), mark(2, 47.00004), mark(3, 48)].join("\r\n"),
  });
  expect(files.map(({ tags }) => [tags.fix, tags.pose.heightM, tags.heightSigmaM])).toEqual([
    ["fixed", 453.5, 0.024],
    ["float", 453.39, undefined],
  ]);
  expect(files[0].tags.pose).toMatchObject({ latDeg: 47.00004, lonDeg: 8.00003944, headingDeg: 60 });
});
