// JPEGs as a DJI aircraft would write them. The place and the angles are worked out here, apart from the product.
import jpeg from "jpeg-js";
import { createRandom } from "../core/math/random.ts";

export const ORIGIN = { latDeg: 47, lonDeg: 8, altitudeAmslM: 400 };
/** At the origin: the metres in a degree, and EGM96 above the ellipsoid. */
const [NORTH_M, EAST_M, GEOID_M] = [111_177.8, 76_060.8, 48.39];

export const latLonOf = ([x, y]) => [ORIGIN.latDeg + y / NORTH_M, ORIGIN.lonDeg + x / EAST_M];

export function encodeGrey(widthPx, heightPx, levelAt, quality = 90) {
  const data = Buffer.alloc(4 * widthPx * heightPx);
  for (let pixel = 0; pixel < widthPx * heightPx; pixel++) {
    const level = Math.max(0, Math.min(255, Math.round(levelAt(pixel % widthPx, Math.floor(pixel / widthPx)))));
    data.fill(level, 4 * pixel, 4 * pixel + 3);
  }
  return jpeg.encode({ data, width: widthPx, height: heightPx }, quality).data;
}

/** Tiles of random greys, whose joints are `softPx` wide across and up. */
export function tiles(widthPx, heightPx, [softX, softY] = [1, 1], seed = 1) {
  const random = createRandom(seed);
  const greys = Array.from({ length: 4096 }, () => 40 + 170 * random());
  const grey = (column, row) => greys[(67 * column + 131 * row) % greys.length];
  const blend = (at, softPx) => [
    Math.floor(at / 29),
    0.5 + 0.5 * Math.sin(Math.PI * (Math.min(1, (at % 29) / softPx) - 0.5)),
  ];
  return encodeGrey(widthPx, heightPx, (x, y) => {
    const [[column, across], [row, down]] = [blend(x, softX), blend(y, softY)];
    const line = (each) => grey(column, each) * (1 - across) + grey(column + 1, each) * across;
    return line(row) * (1 - down) + line(row + 1) * down + 3 * (random() - 0.5);
  });
}

const segment = (marker, data) =>
  Buffer.concat([Buffer.from([0xff, marker, (data.length + 2) >> 8, (data.length + 2) & 255]), data]);
const escaped = (text) => String(text).replace(/[&<"]/g, (character) => `&#${character.charCodeAt(0)};`);

export function withXmp(picture, tags, prefix = "drone-dji") {
  const attributes = Object.entries(tags).flatMap(([name, value]) =>
    value === undefined ? [] : `${name.includes(":") ? "" : `${prefix}:`}${name}="${escaped(value)}"`,
  );
  const packet = `http://ns.adobe.com/xap/1.0/\0<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
    <rdf:Description xmlns:${prefix}="http://www.dji.com/drone-dji/1.0/" xmlns:tiff="http://ns.adobe.com/tiff/1.0/" ${attributes.join(" ")}/></rdf:RDF></x:xmpmeta>`;
  return Buffer.concat([picture.subarray(0, 2), segment(0xe1, Buffer.from(packet)), picture.subarray(2)]);
}

/** For a site at `ORIGIN` whose +y is north, and a take-off at z = 0. */
export function djiTags({ positionM, yawDeg, pitchDeg, rollDeg = 0 }, focalPx, more = {}) {
  const [latDeg, lonDeg] = latLonOf(positionM);
  return {
    "tiff:Model": "M3E",
    ...{ GpsLatitude: latDeg.toFixed(9), GpsLongitude: lonDeg.toFixed(9), RtkFlag: 50 },
    AbsoluteAltitude: (ORIGIN.altitudeAmslM + GEOID_M + positionM[2]).toFixed(3),
    RelativeAltitude: positionM[2].toFixed(3),
    ...{
      GimbalYawDegree: (90 - yawDeg).toFixed(2),
      GimbalPitchDegree: pitchDeg.toFixed(2),
      GimbalRollDegree: rollDeg.toFixed(2),
    },
    CalibratedFocalLength: focalPx,
    ...more,
  };
}
