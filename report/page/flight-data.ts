import { clock, metres } from "../../core/base/wording.ts";
import { MOST_CAMERAS } from "../../core/coverage/grade.ts";
import type { GradingSamples } from "../../core/coverage/grading-samples.ts";
import { cameraNamesOf } from "../../core/coverage/photo-sight.ts";
import { addScaled, axesOf, distance, dot, everyNth, subtract, type Vec3 } from "../../core/math/frames.ts";
import { pickRows } from "../../core/scene/samples.ts";
import type { TrackPoint } from "../../core/schema/flight.ts";
import { countedPhotos } from "../../core/schema/photo-set.ts";
import { type Assessment, addedByShotPct } from "../assess.ts";
import { finestPhotosOf } from "../finest-photos.ts";
import type { Gap } from "../schema.ts";
import { type CoverageProgress, FIX_STYLES, PHOTOS_EACH } from "../viewer/data.ts";
import type { Extras, Marker } from "./extras.ts";
import { coarsened, shownSamples } from "./site-data.ts";

const MOST_TRACK_POINTS = 30_000;
const CLOSEST_PASSES = 3;
const FAR_M = 1e5;

/** The direction with the most room to look at a gap from, favouring one square on to it. The ground is no obstacle. */
function openSide(
  { scene: grounded, scenario, samples }: GradingSamples,
  { positionM }: Gap,
): { toward: Vec3; roomM: number } {
  const scene = grounded.withGround(null);
  const wantedM = 4 * scenario.inspection.standoffM;
  // Far enough off to clear a cloud's overlapping discs.
  const offM = Math.sqrt(samples.areaEachM2);
  const normal = scene.normalOf(scene.primitivesNear(positionM, offM / 50)[0] ?? 0);
  const directions = [25, 55, 5, -20, -50].flatMap((pitchDeg) =>
    Array.from({ length: 12 }, (_, step) => axesOf({ yawDeg: 30 * step + 10, pitchDeg, rollDeg: 0 }).forward),
  );
  const sides = directions.map((toward) => {
    const roomM = offM + (scene.firstHit(addScaled(positionM, toward, offM), toward, FAR_M)?.distanceM ?? FAR_M);
    return {
      toward,
      roomM,
      merit: Math.min(1, roomM / wantedM) * (0.3 + Math.min(0.8, Math.abs(dot(toward, normal)))),
    };
  });
  const { toward, roomM } = sides.reduce((best, side) => (side.merit > best.merit ? side : best));
  return { toward, roomM };
}

function riskyPlacesOf({ flight, measures, grading }: Pick<Assessment, "flight" | "measures" | "grading">): Marker[] {
  const places = flight.collisions
    .slice(0, 10)
    .map(({ timeS, positionM }) => ({ positionM, label: `Collision at ${clock(timeS)}` }));
  const apartM = 3 * grading.scenario.inspection.standoffM;
  // Where something went wrong, passes that kept the clearance would only distract from it.
  const breached = places.length > 0 || measures.clearanceM.value < grading.scenario.inspection.clearanceM;
  for (let pass = 0; pass < CLOSEST_PASSES; pass++) {
    let [leastM, closest]: [number, TrackPoint?] = [breached ? grading.scenario.inspection.clearanceM : Infinity];
    for (const [index, point] of flight.track.entries()) {
      if (!(measures.clearancesM[index]! < leastM)) continue;
      if (places.some(({ positionM }) => distance(positionM, point.positionM) < apartM)) continue;
      [leastM, closest] = [measures.clearancesM[index]!, point];
    }
    if (closest)
      places.push({ positionM: closest.positionM, label: `${metres(leastM)} clear at ${clock(closest.timeS)}` });
  }
  return places;
}

export function poseRowsOf(track: readonly TrackPoint[], originM: Vec3): Float32Array {
  return Float32Array.from(
    track.flatMap(({ timeS, sortie, positionM, yawDeg, batteryPct, fix }) => [
      timeS,
      sortie,
      ...subtract(positionM, originM),
      yawDeg,
      batteryPct,
      FIX_STYLES.findIndex(({ state }) => state === fix),
    ]),
  );
}

/** A flight that is still going on. */
export function progressSoFar({
  grading,
  flight,
  grade,
  causes,
  finest = finestPhotosOf(grading, flight.shots),
  real,
}: Pick<Assessment, "grading" | "flight" | "grade" | "causes" | "finest" | "real">): CoverageProgress {
  const { originM } = grading.scene.geometry;
  const shown = shownSamples(grading);
  const pick = <Values extends Uint8Array | Uint16Array | Uint32Array | Int32Array>(values: Values, stride = 1) =>
    shown.length === grading.samples.count
      ? values
      : (values
          .slice(0, stride * shown.length)
          .map((_, at) => values[stride * shown[Math.floor(at / stride)]! + (at % stride)]!) as Values);
  const { photoCounts, photosOf } = finest;
  const [names, entries] = [cameraNamesOf(grading.scenario, flight.shots), real && countedPhotos(real)];
  const addedPct = addedByShotPct(grade, flight.shots.length);
  let coveragePct = 0;
  return {
    underway: true,
    unsafe: false,
    track: poseRowsOf([...everyNth(flight.track, MOST_TRACK_POINTS), ...flight.track.slice(-1)], originM),
    photos: flight.shots.map(({ timeS, camera, positionM, yawDeg, pitchDeg, rollDeg, lens, file }, index) => {
      coveragePct += addedPct[index]!;
      const cameraIndex = Math.min(MOST_CAMERAS - 1, names.indexOf(camera));
      return {
        timeS,
        camera: cameraIndex,
        positionM: subtract(positionM, originM),
        yawDeg,
        pitchDeg,
        rollDeg,
        coveragePct,
        lens,
        file,
        link: entries && real?.linkOf(entries[index]!),
      };
    }),
    gaps: [],
    riskyPlaces: [],
    causes: pick(causes),
    ...(real && { certainty: pick(real.certainty) }),
    views: pick(grade.views),
    cameraMask: pick(grade.cameraMask),
    bestMmPerPx: coarsened(pickRows(grade.bestMmPerPx, 1, shown), 16),
    coveredAtPhoto: pick(grade.coveredAtShot),
    photoCounts: pick(photoCounts),
    photosOf: pick(photosOf, PHOTOS_EACH),
  };
}

export function finalProgress(assessment: Assessment, extras: Extras = {}): CoverageProgress {
  const { grading, report } = assessment;
  const h = assessment.reconstruction?.h;
  const local = <Placed extends { positionM: Vec3 }>(placed: Placed) => ({
    ...placed,
    positionM: subtract(placed.positionM, grading.scene.geometry.originM),
  });
  return {
    ...progressSoFar(assessment),
    ...(h && { reconstructability: coarsened(pickRows(h, 1, shownSamples(grading)), 16) }),
    underway: false,
    unsafe:
      !assessment.real &&
      (report.flown.collisions > 0 || report.flown.minClearanceM < grading.scenario.inspection.clearanceM),
    gaps: report.gaps.map((gap) => local({ ...gap, ...openSide(grading, gap) })),
    riskyPlaces: (extras.riskyPlaces ?? riskyPlacesOf(assessment)).map(local),
  };
}
