// Poses that cannot be right, and the likeliest cause.
import { count, counted, metres } from "../../core/base/wording.ts";
import { cameraOf } from "../../core/coverage/photo-sight.ts";
import { add, axesOf, everyNth, normalise, RAD_PER_DEG, toScene, type Vec3 } from "../../core/math/frames.ts";
import { median } from "../../core/math/statistics.ts";
import { geoFrameOf, geoidHeightM } from "../../core/scene/geo/geo-frame.ts";
import { GROUND, type Scene } from "../../core/scene/scene.ts";
import type { Shot } from "../../core/schema/flight.ts";
import { countedPhotos, type PhotoSet } from "../../core/schema/photo-set.ts";
import type { Scenario } from "../../core/schema/scenario/scenario.ts";

interface Site {
  scene: Scene;
  scenario: Scenario;
}

/** None of them lies along an axis, where a model's seams are. */
const DIRECTIONS = Array.from(
  { length: 40 },
  (_, index) =>
    axesOf({ yawDeg: 137.5 * index + 11, pitchDeg: Math.asin((index + 0.5) / 20 - 1) / RAD_PER_DEG, rollDeg: 0 })
      .forward,
);
const RAYS = [-0.6, 0, 0.6].flatMap((across) => [-0.6, 0, 0.6].map((upward) => [across, upward] as const));
const MOST_TRIED = 150;
/** With fewer sound photos than this, a cause is sought. It is named if it brings this many more. */
const [USUAL_SHARE, TELLING_GAIN] = [0.7, 0.2];
/** With no cause found, the poses fail only below this; a card also holds overviews and photos of other things. */
const LEAST_SHARE = 0.3;
const MOST_IMPOSSIBLE_SHARE = 0.1;
const OFFSETS_M = [1, 2, 3, 4, 6, 8, 11, 15, 20, 27, 35, 45, 60, 80, 110, 150, 200].flatMap((offsetM) => [
  offsetM,
  -offsetM,
]);

const isShutIn = (scene: Scene, pointM: Vec3): boolean =>
  DIRECTIONS.every((direction) => scene.firstHit(pointM, direction, Infinity));

/** Undefined for a place where a camera can be. In an interior, every place is shut in. */
export function placeFaultFinder({ scene, scenario }: Site): (positionM: Vec3) => string | undefined {
  const isInterior = isShutIn(scene, add(scenario.home, [0, 0, 0.3]));
  return (positionM) => {
    if (positionM[2] < (scene.groundZ ?? -Infinity)) return "under the ground";
    return !isInterior && isShutIn(scene, positionM) ? "inside the model" : undefined;
  };
}

/** To the model, along some rays through the picture that meet it. */
function distancesM(site: Site, shot: Shot): number[] {
  const [axes, [wide, high]] = [
    axesOf(shot),
    cameraOf(site, shot).fovDeg.map((fovDeg) => Math.tan((fovDeg / 2) * RAD_PER_DEG)),
  ];
  return RAYS.flatMap(([across, upward]) => {
    const hit = site.scene.firstHit(
      shot.positionM,
      normalise(toScene(axes, [1, across * wide!, upward * high!])),
      Infinity,
    );
    return hit && hit.primitive !== GROUND ? hit.distanceM : [];
  });
}

/** From which distance most of the photos were taken; NaN where none shows the model. */
export function usualDistanceM(site: Site, set: PhotoSet): number {
  const faultAt = placeFaultFinder(site);
  const shots = everyNth(countedPhotos(set), MOST_TRIED).map(({ pose }) => pose.shot);
  const eachM = shots
    .map((shot) => (faultAt(shot.positionM) ? [] : distancesM(site, shot)))
    .filter(({ length }) => length > 0);
  return eachM.length < LEAST_SHARE * shots.length ? Number.NaN : median(eachM.map(median));
}

interface Cause {
  mend(shot: Shot): Shot;
  text: string;
}

function causesToTry({ scenario }: Site): Cause[] {
  const home = geoFrameOf(scenario)?.toGeo(scenario.home);
  const geoidM = home ? geoidHeightM(home.latDeg, home.lonDeg) : 0;
  const raised = (offsetM: number, why: string): Cause => ({
    mend: (shot) => ({ ...shot, positionM: add(shot.positionM, [0, 0, offsetM]) }),
    text: `They fit if all are about ${metres(Math.abs(offsetM))} ${offsetM > 0 ? "higher" : "lower"}. ${why}`,
  });
  const datum =
    "That is the difference here between the ellipsoid and sea level, so --heights or the model's height names the wrong one.";
  const offset =
    "The take-off point, the base station or the model has a wrong height. Give --home, --heights or --height-offset.";
  const turn = (yawDeg: number): Cause => ({
    mend: (shot) => ({ ...shot, yawDeg: shot.yawDeg + yawDeg }),
    text: `They fit if each is turned by about ${Math.abs(yawDeg)}°. The compass was disturbed, or the file counts yaw in another way.`,
  });
  return [
    ...[geoidM, -geoidM].map((offsetM) => raised(offsetM, datum)),
    ...[180, 90, -90, 45, -45].map(turn),
    {
      mend: (shot) => ({ ...shot, pitchDeg: -shot.pitchDeg }),
      text: "They fit if pitch has the other sign. It must be positive up.",
    },
    ...OFFSETS_M.map((offsetM) => raised(offsetM, offset)),
  ];
}

/**
 * Leaves out the photos that were taken from where no camera can be. Returns the set without them and, if the poses as
 * a whole cannot be right, why.
 */
export function checkPoses(site: Site, set: PhotoSet): { set: PhotoSet; fault: string | undefined } {
  const faultAt = placeFaultFinder(site);
  const entries = set.entries.map((entry) => {
    const fault = entry.pose && !entry.leftOut && faultAt(entry.pose.shot.positionM);
    return fault
      ? { ...entry, leftOut: { reason: "impossible pose", detail: `Its camera would be ${fault}.` } as const }
      : entry;
  });
  const placed = entries.filter(({ pose, leftOut }) => pose && (!leftOut || leftOut.reason === "impossible pose"));
  const impossible = placed.filter(({ leftOut }) => leftOut).length;
  const shots = everyNth(placed, MOST_TRIED).map(({ pose }) => pose!.shot);
  const [nearM, farM] = site.scenario.inspection.rangeM;
  const soundShare = (mend: Cause["mend"]): number =>
    shots
      .map(mend)
      .filter(
        (shot) =>
          !faultAt(shot.positionM) && distancesM(site, shot).some((awayM) => awayM > nearM / 2 && awayM < 2 * farM),
      ).length / shots.length;
  const share = soundShare((shot) => shot);
  const hasImpossible = impossible > MOST_IMPOSSIBLE_SHARE * placed.length;
  if (placed.length === 0 || (share >= USUAL_SHARE && !hasImpossible))
    return { set: { ...set, entries }, fault: undefined };

  const tried = causesToTry(site).map(({ mend, text }) => ({ text, share: soundShare(mend) }));
  const bestShare = Math.max(...tried.map((each) => each.share));
  // The list has the causes that are known to occur first, and then the smaller offsets.
  const cause = tried.find(
    (each) => each.share >= bestShare - 0.02 && each.share >= share + Math.min(TELLING_GAIN, (1 - share) / 2),
  );
  const symptom = hasImpossible
    ? `${count(impossible)} of ${counted(placed.length, "photo")} would have been taken from inside the model, under the ground or far above it.`
    : `Only ${count(100 * share)} % of the photos look at the model from near their range.`;
  const otherwise =
    "The model's place or bearing is likely wrong: check --origin and --bearing, or run onceover align.";
  const isFault = cause || hasImpossible || share < LEAST_SHARE;
  return { set: { ...set, entries }, fault: isFault ? `${symptom} ${cause?.text ?? otherwise}` : undefined };
}
