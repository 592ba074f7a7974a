// Plain surfaces, each with the fewest photos of any grid that covers it. No code of the product is used.
import { Vector3 } from "three";
import { pixelMm } from "./field/recount.js";
import { quad } from "./shapes.js";

const STEPS = 200;
const MOST_LINES = 60;
const upTo = (count) => Array.from({ length: count }, (_, index) => index + 1);

/**
 * Whether one photo, square on to the middle of a cell, shows all of it from some distance, with `roomM` to
 * spare for its aim. `edge` lists its border as
 * [across, up, behind the middle, turn of the normal].
 */
function fitsOnePhoto(edge, { cameras: [{ fovDeg, widthPx }], inspection }, roomM) {
  const [tanAcross, tanUp] = fovDeg.map((degrees) => Math.tan((degrees * Math.PI) / 360));
  const { rangeM, maxIncidenceDeg, resolutionMmPerPx = Infinity } = inspection;
  const focalPx = widthPx / 2 / tanAcross;
  const sharpM = (resolutionMmPerPx * focalPx) / 1000 - roomM;
  return upTo(STEPS).some((step) =>
    edge.every(([acrossM, upM, behindM, turnRad]) => {
      const depthM = Math.min(rangeM[1], sharpM) * (step / STEPS) + behindM;
      const [point, normal] = [
        new Vector3(depthM, acrossM, upM),
        new Vector3(Math.cos(turnRad), -Math.sin(turnRad), 0),
      ];
      return (
        acrossM + roomM <= depthM * tanAcross &&
        upM + roomM <= depthM * tanUp &&
        point.length() + roomM <= rangeM[1] &&
        point.angleTo(normal) <= (maxIncidenceDeg * Math.PI) / 180 &&
        pixelMm(point, normal, focalPx) <= resolutionMmPerPx + 1e-9
      );
    }),
  );
}

function fewestPhotos(edgeOf, scenario, roomM = 0) {
  const counts = upTo(MOST_LINES).map((rows) => {
    const columns = upTo(MOST_LINES).find((count) => fitsOnePhoto(edgeOf(count, rows), scenario, roomM));
    return rows * (columns ?? Infinity);
  });
  return Math.min(...counts);
}

const overPlane = (widthM, heightM, ...rules) =>
  fewestPhotos((columns, rows) => [[widthM / columns / 2, heightM / rows / 2, 0, 0]], ...rules);

/** `inward` is how far a point of the target is from its border. */
export const facade = (widthM, heightM) => ({
  name: `a facade of ${widthM} by ${heightM} m`,
  parts: { target: quad([0, 0, 0], [widthM, 0, 0], [widthM, 0, heightM], [0, 0, heightM]) },
  inward: ([x, , z]) => Math.min(x, widthM - x, z, heightM - z),
  bestGrid: (...rules) => overPlane(widthM, heightM, ...rules),
});

export const deck = (lengthM, widthM, z = 6) => ({
  name: `a deck of ${lengthM} by ${widthM} m`,
  parts: { target: quad([0, 0, z], [lengthM, 0, z], [lengthM, widthM, z], [0, widthM, z]) },
  inward: ([x, y]) => Math.min(x, lengthM - x, y, widthM - y),
  bestGrid: (...rules) => Math.min(overPlane(lengthM, widthM, ...rules), overPlane(widthM, lengthM, ...rules)),
});

/** Its wall is the target. */
export function tank(radiusM, heightM, sides = 96) {
  const rim = (side, z) => {
    const angleRad = (2 * Math.PI * side) / sides;
    return [radiusM * Math.cos(angleRad), radiusM * Math.sin(angleRad), z];
  };
  const edgeOf = (columns, rows) =>
    [0, Math.PI / columns].map((turnRad) => [
      radiusM * Math.sin(turnRad),
      heightM / rows / 2,
      radiusM * (1 - Math.cos(turnRad)),
      turnRad,
    ]);
  return {
    name: `a tank ${2 * radiusM} m across and ${heightM} m high`,
    parts: {
      target: upTo(sides).flatMap((side) =>
        quad(rim(side, 0), rim(side + 1, 0), rim(side + 1, heightM), rim(side, heightM)),
      ),
      roof: upTo(sides).flatMap((side) => [rim(side, heightM), rim(side + 1, heightM), [0, 0, heightM]].flat()),
    },
    inward: ([, , z]) => Math.min(z, heightM - z),
    bestGrid: (...rules) => fewestPhotos(edgeOf, ...rules),
  };
}

export const PLAIN_SURFACES = [facade(12, 7), facade(25, 9), facade(40, 20), facade(70, 30), tank(8, 12), deck(60, 14)];

/** Two standard deviations of RTK. Photos that meet with less leave lines of the surface out. */
export const ROOM_M = 0.05;

export const PLAIN_SETTINGS = {
  "the mavic-air from 3 m": { inspection: { standoffM: 3 } },
  "the m3e at 1.5 mm": { vehicle: { preset: "m3e" }, inspection: { resolutionMmPerPx: 1.5 } },
};
