// Scene frame: metres, right-handed, z up. Body: x forward, y left, z up.
// Yaw is anticlockwise from +x, pitch is positive up, and positive roll lifts the left side.

export type Vec3 = [x: number, y: number, z: number];

export interface Box {
  min: Vec3;
  max: Vec3;
}

export const RAD_PER_DEG = Math.PI / 180;
export const UP: Vec3 = [0, 0, 1];

export const add = (a: Vec3, b: Vec3): Vec3 => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];
export const subtract = (a: Vec3, b: Vec3): Vec3 => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const scale = (a: Vec3, factor: number): Vec3 => [a[0] * factor, a[1] * factor, a[2] * factor];
export const addScaled = (a: Vec3, b: Vec3, factor: number): Vec3 => [
  a[0] + b[0] * factor,
  a[1] + b[1] * factor,
  a[2] + b[2] * factor,
];
export const dot = (a: Vec3, b: Vec3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const cross = (a: Vec3, b: Vec3): Vec3 => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];
export const norm = (a: Vec3): number => Math.sqrt(dot(a, a));
export const normalise = (a: Vec3): Vec3 => scale(a, 1 / (norm(a) || 1));
export const distance = (a: Vec3, b: Vec3): number =>
  Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2);
export const lerp = (a: Vec3, b: Vec3, share: number): Vec3 => addScaled(a, subtract(b, a), share);
export const clamp = (value: number, low: number, high: number): number => Math.min(high, Math.max(low, value));

export const positionsOf = (places: readonly { positionM: Vec3 }[]): Vec3[] => places.map(({ positionM }) => positionM);
export const centroidOf = (points: readonly Vec3[]): Vec3 => scale(points.reduce(add, [0, 0, 0]), 1 / points.length);

/** Entry `index` of a flat x, y, z array. */
export const vecAt = (flat: ArrayLike<number>, index: number): Vec3 => [
  flat[3 * index]!,
  flat[3 * index + 1]!,
  flat[3 * index + 2]!,
];

/** Two unit vectors at right angles to a unit normal and to each other. */
export function tangentsOf(normal: Vec3): [Vec3, Vec3] {
  const first = normalise(cross(Math.abs(normal[2]) < 0.9 ? [0, 0, 1] : [1, 0, 0], normal));
  return [first, cross(normal, first)];
}

/** The same angle in [-180, 180). */
export const wrapDeg = (angleDeg: number): number => angleDeg - 360 * Math.floor((angleDeg + 180) / 360);

export interface Attitude {
  yawDeg: number;
  pitchDeg: number;
  rollDeg: number;
}

/** A camera's or a body's unit axes in the scene frame. */
export interface Axes {
  forward: Vec3;
  left: Vec3;
  up: Vec3;
}

/** Yaw about z, then pitch, then roll about the forward axis. */
export function axesOf({ yawDeg, pitchDeg, rollDeg }: Attitude): Axes {
  const cosYaw = Math.cos(yawDeg * RAD_PER_DEG);
  const sinYaw = Math.sin(yawDeg * RAD_PER_DEG);
  const cosPitch = Math.cos(pitchDeg * RAD_PER_DEG);
  const sinPitch = Math.sin(pitchDeg * RAD_PER_DEG);
  const forward: Vec3 = [cosPitch * cosYaw, cosPitch * sinYaw, sinPitch];
  const left: Vec3 = [-sinYaw, cosYaw, 0];
  const up: Vec3 = [-sinPitch * cosYaw, -sinPitch * sinYaw, cosPitch];
  if (rollDeg === 0) return { forward, left, up };
  const cosRoll = Math.cos(rollDeg * RAD_PER_DEG);
  const sinRoll = Math.sin(rollDeg * RAD_PER_DEG);
  return {
    forward,
    left: addScaled(scale(left, cosRoll), up, sinRoll),
    up: addScaled(scale(up, cosRoll), left, -sinRoll),
  };
}

/** The inverse of `axesOf`. Looking straight up or down, the whole turn is given to yaw. */
export function attitudeOf({ forward, left, up }: Axes): Attitude {
  const level = Math.hypot(forward[0], forward[1]);
  const vertical = level < 1e-9;
  return {
    yawDeg: (vertical ? Math.atan2(-left[0], left[1]) : Math.atan2(forward[1], forward[0])) / RAD_PER_DEG,
    pitchDeg: Math.atan2(forward[2], level) / RAD_PER_DEG,
    rollDeg: vertical ? 0 : Math.atan2(left[2], up[2]) / RAD_PER_DEG,
  };
}

export const toBody = ({ forward, left, up }: Axes, inScene: Vec3): Vec3 => [
  dot(forward, inScene),
  dot(left, inScene),
  dot(up, inScene),
];

export const toScene = ({ forward, left, up }: Axes, inBody: Vec3): Vec3 => [
  forward[0] * inBody[0] + left[0] * inBody[1] + up[0] * inBody[2],
  forward[1] * inBody[0] + left[1] * inBody[1] + up[1] * inBody[2],
  forward[2] * inBody[0] + left[2] * inBody[1] + up[2] * inBody[2],
];

export const headingDeg = ({ forward }: Axes): number => Math.atan2(forward[1], forward[0]) / RAD_PER_DEG;

export function boxContains({ min, max }: Box, [x, y, z]: Vec3): boolean {
  return x >= min[0] && x <= max[0] && y >= min[1] && y <= max[1] && z >= min[2] && z <= max[2];
}

export const boxSize = ({ min, max }: Box): Vec3 => subtract(max, min);
export const boxCentre = ({ min, max }: Box): Vec3 => lerp(min, max, 0.5);
export const growBox = ({ min, max }: Box, by: number): Box => ({
  min: addScaled(min, [1, 1, 1], -by),
  max: addScaled(max, [1, 1, 1], by),
});

/** The bounds of points stored `stride` numbers apart, x, y and z first. */
export function boundsOf(flat: ArrayLike<number>, stride = 3): Box {
  const min: Vec3 = [Infinity, Infinity, Infinity];
  const max: Vec3 = [-Infinity, -Infinity, -Infinity];
  for (let at = 0; at < flat.length; at += stride) {
    for (let axis = 0; axis < 3; axis++) {
      const value = flat[at + axis]!;
      if (value < min[axis]!) min[axis] = value;
      if (value > max[axis]!) max[axis] = value;
    }
  }
  return { min, max };
}

export const boxesTouch = (a: Box, b: Box): boolean =>
  a.min.every((low, axis) => low <= b.max[axis]! && b.min[axis]! <= a.max[axis]!);

/** The point of a box that is nearest to a point. */
export const clampToBox = ({ min, max }: Box, [x, y, z]: Vec3): Vec3 => [
  clamp(x, min[0], max[0]),
  clamp(y, min[1], max[1]),
  clamp(z, min[2], max[2]),
];

export const pathLengthM = (pointsM: readonly Vec3[]): number =>
  pointsM.reduce((sum, pointM, index) => (index > 0 ? sum + distance(pointsM[index - 1]!, pointM) : 0), 0);

/** Negative outside the box. */
export function depthInM(box: Box, pointM: Vec3): number {
  if (!boxContains(box, pointM)) return -distance(pointM, clampToBox(box, pointM));
  return Math.min(...pointM.map((value, axis) => Math.min(value - box.min[axis]!, box.max[axis]! - value)));
}

/** Turned about a unit axis (Rodrigues' formula). */
export function rotated(vector: Vec3, axis: Vec3, angleRad: number): Vec3 {
  const turned = addScaled(scale(vector, Math.cos(angleRad)), cross(axis, vector), Math.sin(angleRad));
  return addScaled(turned, axis, dot(axis, vector) * (1 - Math.cos(angleRad)));
}

export const rounded = (value: number, decimals: number): number => Number(value.toFixed(decimals)) + 0;

export function everyNth<Item>(items: readonly Item[], most: number): Item[] {
  const step = Math.ceil(items.length / most);
  return items.filter((_, index) => index % step === 0);
}

/** For a stored figure, since JSON holds no NaN. */
export const orZero = (value: number): number => (Number.isFinite(value) ? value : 0);

/** Points at even steps along a path, in order, with both its ends. */
export function stepsAlong(pathM: readonly Vec3[], stepM: number): Vec3[] {
  const pointsM = [pathM[0]!];
  for (let leg = 1, aheadM = stepM; leg < pathM.length; leg++) {
    const lengthM = distance(pathM[leg - 1]!, pathM[leg]!);
    for (; aheadM < lengthM; aheadM += stepM) pointsM.push(lerp(pathM[leg - 1]!, pathM[leg]!, aheadM / lengthM));
    aheadM -= lengthM;
  }
  return [...pointsM, pathM.at(-1)!];
}
