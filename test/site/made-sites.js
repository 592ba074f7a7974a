// Seeded sites whose true ground is known: hilly land with a ragged edge, holes and an island, with buildings and a bridge.
import { createRandom } from "../../core/math/random.ts";
import { box, quad } from "../shapes.js";

const [WIDTH_M, DEPTH_M] = [44, 34];

function landOf(between) {
  const [slopeX, slopeY] = [between(-0.2, 0.2), between(-0.2, 0.2)];
  const hills = [0, 1, 2].map(() => ({
    x: between(0, WIDTH_M),
    y: between(0, DEPTH_M),
    sizeM: between(5, 10),
    heightM: between(-2, 4),
  }));
  const valley = { x: between(18, 26), depthM: between(4, 6) };
  const cliff = { x: between(36, 40), heightM: between(0, 1) < 0.3 ? between(-5, 5) : 0 };
  const groundZ = (x, y) =>
    hills.reduce(
      (z, hill) => z + hill.heightM * Math.exp(-((x - hill.x) ** 2 + (y - hill.y) ** 2) / hill.sizeM ** 2),
      slopeX * x + slopeY * y,
    ) -
    valley.depthM * Math.exp(-(((x - valley.x) / 7) ** 2)) +
    (x > cliff.x ? cliff.heightM : 0);
  return { groundZ, valleyX: valley.x };
}

/** The outline wobbles round an ellipse. An island lies off one corner. */
function surveyOf(between, isKept) {
  const waves = [3, 7, 13].map((turns) => ({
    turns,
    share: between(0, 0.25 / Math.sqrt(turns)),
    phase: between(0, 7),
  }));
  const holes = [0, 1, 2].map(() => ({
    x: between(4, WIDTH_M - 4),
    y: between(4, DEPTH_M - 4),
    radiusM: between(0, 4),
  }));
  const island = {
    x: between(0, 1) < 0.5 ? -3 : WIDTH_M + 3,
    y: between(0, 1) < 0.5 ? -2 : DEPTH_M + 2,
    radiusM: between(1.5, 4),
  };
  const isIn = (x, y) => (circle) => Math.hypot(x - circle.x, y - circle.y) < circle.radiusM;
  return (x, y) => {
    const [east, north] = [(2 * x) / WIDTH_M - 1, (2 * y) / DEPTH_M - 1];
    const reach = waves.reduce(
      (sum, { turns, share, phase }) => sum + share * Math.sin(turns * Math.atan2(north, east) + phase),
      1,
    );
    return isKept(x, y) || isIn(x, y)(island) || (Math.hypot(east, north) < reach && !holes.some(isIn(x, y)));
  };
}

function pointsOn(triangles, spacingM, random) {
  const points = [];
  for (let at = 0; at < triangles.length; at += 9) {
    const [a, b, c] = [0, 3, 6].map((corner) => triangles.slice(at + corner, at + corner + 3));
    const [ab, ac] = [b, c].map((corner) => corner.map((value, axis) => value - a[axis]));
    const areaM2 =
      Math.hypot(
        ...[0, 1, 2].map((axis) => ab[(axis + 1) % 3] * ac[(axis + 2) % 3] - ab[(axis + 2) % 3] * ac[(axis + 1) % 3]),
      ) / 2;
    for (let left = areaM2 / spacingM ** 2 - random(); left > 0; left--) {
      const [along, across] = [Math.sqrt(random()), random()];
      points.push(
        a.map((value, axis) => value + along * (ab[axis] + across * (ac[axis] - ab[axis])) + 0.02 * (random() - 0.5)),
      );
    }
  }
  return points;
}

/** Odd seeds give a cloud, and even ones a mesh. In some, the river under the bridge gave no returns. */
export function madeSite(seed) {
  const random = createRandom(seed);
  const between = (low, high) => low + (high - low) * random();
  const { groundZ, valleyX } = landOf(between);
  const bridgeY = between(14, 20);
  const underZ = Math.max(
    ...[-3, 0, 3].flatMap((x) => [-6, -3, 0, 3, 6].map((y) => groundZ(valleyX + x, bridgeY + y))),
  );
  const deckZ = underZ + between(5, 7);
  const footOf = (x, y, sizeM) =>
    Math.min(...[-sizeM, sizeM].flatMap((east) => [-sizeM, sizeM].map((north) => groundZ(x + east, y + north)))) - 0.3;
  const buildings = [between(7, 9), between(33, 35)].map((x) => ({
    x,
    y: between(12, 22),
    halfM: between(1.5, 3),
    heightM: between(3, 8),
  }));
  const built = [
    ...box([valleyX - 8, bridgeY - 2, deckZ], [valleyX + 8, bridgeY + 2, deckZ + 0.9]),
    ...[-7, 7].flatMap((x) =>
      box(
        [valleyX + x - 0.5, bridgeY - 1.5, footOf(valleyX + x, bridgeY, 1.5)],
        [valleyX + x + 0.5, bridgeY + 1.5, deckZ],
        ["-z", "+z"],
      ),
    ),
    ...buildings.flatMap(({ x, y, halfM, heightM }) =>
      box([x - halfM, y - halfM, footOf(x, y, halfM)], [x + halfM, y + halfM, groundZ(x, y) + heightM], ["-z"]),
    ),
  ];
  const isSurveyed = surveyOf(between, (x, y) => Math.abs(x - valleyX) < 9 && Math.abs(y - bridgeY) < 8);
  const hasRiver = random() < 0.4;
  const isSeen = (x, y) =>
    isSurveyed(x, y) &&
    !(hasRiver && Math.abs(x - valleyX) < 2.5) &&
    !buildings.some((each) => Math.max(Math.abs(x - each.x), Math.abs(y - each.y)) < each.halfM - 0.8);
  const land = [];
  for (let x = -8; x < WIDTH_M + 8; x++) {
    for (let y = -7; y < DEPTH_M + 7; y++) {
      if (isSeen(x + 0.5, y + 0.5))
        land.push(
          ...quad(
            ...[
              [x, y],
              [x + 1, y],
              [x + 1, y + 1],
              [x, y + 1],
            ].map((corner) => [...corner, groundZ(...corner)]),
          ),
        );
    }
  }
  const triangles = [...land, ...built];
  const points =
    seed % 2
      ? [...pointsOn(land, 0.4, random), ...pointsOn(built, 0.3, random).filter(([x, y, z]) => z > groundZ(x, y))]
      : undefined;
  const model = points
    ? { kind: "cloud", positions: Float64Array.from(points.flat()) }
    : {
        kind: "mesh",
        positions: Float64Array.from(triangles),
        indices: Uint32Array.from({ length: triangles.length / 3 }, (_, at) => at),
        objects: [],
      };
  // Between its corners the land is flat, so the truth is the least of the corners around.
  const leastGroundZ = (x, y) =>
    Math.min(
      ...[Math.floor(x), Math.ceil(x)].flatMap((east) =>
        [Math.floor(y), Math.ceil(y)].map((north) => groundZ(east, north)),
      ),
    );
  return { model, groundZ: leastGroundZ, isSurveyed, underBridgeM: [valleyX, bridgeY, deckZ - 1.8] };
}
