// Turns a scene and a flight into what the viewer draws, within a size that any browser can take.
import { CAUSES } from "../../core/coverage/causes.ts";
import type { Exam } from "../../core/coverage/exam.ts";
import { samplesSeenBy } from "../../core/coverage/grade.ts";
import type { TrackPoint } from "../../core/files/flight.ts";
import type { Mission } from "../../core/files/mission.ts";
import { addScaled, axesOf, type Box, distance, dot, subtract, type Vec3, vecAt } from "../../core/frames.ts";
import { DISC_STRIDE } from "../../core/scene/geometry.ts";
import { pickRows, pickSamples, sampleSurface, targetAreaM2 } from "../../core/scene/samples.ts";
import { Scene } from "../../core/scene/scene.ts";
import { targetFilter } from "../../core/scene/targets.ts";
import { type Assessment, addedByShotPct } from "../assess.ts";
import { everyNth, type Framer } from "../picture/framing.ts";
import type { Gap } from "../schema.ts";
import { Part, PHOTOS_EACH, type Progress, type Site } from "../viewer/data.ts";
import { clock, metres } from "../wording.ts";
import type { Extras, Marker } from "./extras.ts";

const MOST_PRIMITIVES = 250_000;
const MOST_SAMPLES = 200_000;
const MOST_TRACK_POINTS = 30_000;
const CLOSEST_PASSES = 3;
const FAR_M = 1e5;

/** Evenly spread indices, at most `most` of them. */
function thinned(count: number, most: number): Uint32Array {
  const kept = Math.min(count, most);
  return new Uint32Array(kept).map((_, index) => Math.floor((index * count) / kept));
}

/** Keeps 16 of a float's 24 bits, which is finer than a screen shows and deflates much better. */
function coarsened(values: Float32Array, droppedBits = 8): Float32Array {
  return new Float32Array(new Int32Array(values.slice().buffer).map((bits) => bits & (-1 << droppedBits)).buffer);
}

/** The scene's own primitives, or discs spread over it where it has too many. */
function surfaceOf(scene: Scene): Pick<Site, "triangles" | "discs" | "objectOf"> {
  const { triangles, discs, objectOf, objects, discAreasM2 } = scene.geometry;
  if (objectOf.length <= MOST_PRIMITIVES) return { triangles, discs: coarsened(discs), objectOf };
  const everything = new Scene({
    ...scene.data,
    geometry: {
      ...scene.geometry,
      objects: objects.map(({ name }) => ({ name, role: "target" })),
      discAreasM2: discAreasM2.map((areaM2, disc) => areaM2 || discs[DISC_STRIDE * disc + 6]! ** 2),
    },
  });
  const areaEachM2 = targetAreaM2(everything, []) / MOST_PRIMITIVES;
  const { count, localM, normals, primitives } = sampleSurface(everything, [], areaEachM2, 0);
  const spread = new Float32Array(DISC_STRIDE * count);
  for (let disc = 0; disc < count; disc++) {
    spread.set([...vecAt(localM, disc), ...vecAt(normals, disc), 1.1 * Math.sqrt(areaEachM2)], DISC_STRIDE * disc);
  }
  return {
    triangles: new Float32Array(),
    discs: coarsened(spread),
    objectOf: primitives.map((primitive) => objectOf[primitive]!),
  };
}

export function siteOf(name: string, exam: Exam, mission: Mission, framer: Framer, extras: Extras = {}): Site {
  const { scene, scenario, samples } = exam;
  const { originM, objects } = scene.geometry;
  const local = (pointM: Vec3) => subtract(pointM, originM);
  const localBox = ({ min, max }: Box) => ({ min: local(min), max: local(max) });
  const positions = (points: { positionM: Vec3 }[]) =>
    Float32Array.from(points.flatMap(({ positionM }) => local(positionM)));
  const filter = targetFilter(scene.geometry, scenario.targets);
  const shown = pickSamples(samples, thinned(samples.count, MOST_SAMPLES));
  return {
    name,
    originM,
    ...surfaceOf(scene),
    objects: objects.map(({ name }, index) => ({ name, part: Part[filter.objects[index]!] })),
    targetBoxesM: filter.localBoxes,
    groundZ: scene.groundZ === null ? null : scene.groundZ - originM[2],
    samples: {
      localM: coarsened(shown.localM),
      normals: coarsened(shown.normals, 16),
      areaEachM2: (samples.areaEachM2 * samples.count) / shown.count,
    },
    causeNames: CAUSES,
    inspectablePct: exam.inspectablePct,
    cameras: scenario.cameras.map(({ name, fovDeg }) => ({ name, fovDeg })),
    standoffM: scenario.inspection.standoffM,
    aircraftRadiusM: scenario.vehicle.radiusM,
    minViews: scenario.inspection.minViews,
    plannedPathsM: mission.sorties.map(({ waypoints }) => positions(waypoints)),
    viewpointsM: positions(
      mission.sorties.flatMap(({ waypoints }) => waypoints.filter(({ shoot }) => shoot.length > 0)),
    ),
    subspacesM: mission.subspaces.map(localBox),
    fenceM: [scenario.fence, ...scenario.keepOut].map(localBox),
    stations: (extras.stations ?? []).map(({ positionM, label }) => ({ positionM: local(positionM), label })),
    firstYawDeg: framer.best(900, 600, -27).yawDeg,
    cutawayM: framer.cutawayM && localBox(framer.cutawayM),
  };
}

/** The direction with the most room to look at a gap from, favouring one square on to it. */
function openSide({ scene, scenario }: Exam, { positionM }: Gap): { toward: Vec3; roomM: number } {
  const wantedM = 4 * scenario.inspection.standoffM;
  const offM = wantedM / 100;
  const normal = scene.normalOf(scene.primitivesNear(positionM, offM / 8)[0] ?? 0);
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
  return { toward, roomM: Math.max(roomM, scenario.inspection.standoffM / 2) };
}

function riskyPlacesOf({ flight, measures, exam }: Pick<Assessment, "flight" | "measures" | "exam">): Marker[] {
  const places = flight.collisions
    .slice(0, 10)
    .map(({ timeS, positionM }) => ({ positionM, label: `Collision at ${clock(timeS)}` }));
  const apartM = 3 * exam.scenario.inspection.standoffM;
  for (let pass = 0; pass < CLOSEST_PASSES; pass++) {
    let [leastM, closest]: [number, TrackPoint?] = [Infinity];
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

function photosOfSamples(exam: Exam, shots: Assessment["flight"]["shots"]) {
  const photoCounts = new Uint16Array(exam.samples.count);
  const photosOf = new Uint32Array(PHOTOS_EACH * exam.samples.count);
  for (const [index, shot] of shots.entries()) {
    for (const sample of samplesSeenBy(exam, shot)) {
      const earlier = photoCounts[sample]!++;
      if (earlier < PHOTOS_EACH) photosOf[PHOTOS_EACH * sample + earlier] = index;
    }
  }
  return { photoCounts, photosOf };
}

export function progressOf(assessment: Assessment, extras: Extras = {}, underway = false): Progress {
  const { exam, flight, grade, causes, report } = assessment;
  const local = (pointM: Vec3) => subtract(pointM, exam.scene.geometry.originM);
  const shown = thinned(exam.samples.count, MOST_SAMPLES);
  const pick = <Values extends Uint8Array | Uint16Array | Uint32Array | Int32Array>(values: Values, stride = 1) =>
    values
      .slice(0, stride * shown.length)
      .map((_, at) => values[stride * shown[Math.floor(at / stride)]! + (at % stride)]!) as Values;
  const { photoCounts, photosOf } = photosOfSamples(exam, flight.shots);
  const addedPct = addedByShotPct(grade, flight.shots.length);
  let coveragePct = 0;
  const track = [...everyNth(flight.track, MOST_TRACK_POINTS), ...flight.track.slice(-1)];
  return {
    underway,
    unsafe:
      !underway && (flight.collisions.length > 0 || report.flown.minClearanceM < exam.scenario.inspection.clearanceM),
    track: Float32Array.from(
      track.flatMap(({ timeS, sortie, positionM, yawDeg, batteryPct }) => [
        timeS,
        sortie,
        ...local(positionM),
        yawDeg,
        batteryPct,
      ]),
    ),
    photos: flight.shots.map(({ timeS, camera, positionM, yawDeg, pitchDeg, rollDeg }, index) => {
      coveragePct += addedPct[index]!;
      const cameraIndex = exam.scenario.cameras.findIndex(({ name }) => name === camera);
      return { timeS, camera: cameraIndex, positionM: local(positionM), yawDeg, pitchDeg, rollDeg, coveragePct };
    }),
    gaps: underway
      ? []
      : report.gaps.map((gap) => ({ ...gap, positionM: local(gap.positionM), ...openSide(exam, gap) })),
    riskyPlaces: (extras.riskyPlaces ?? riskyPlacesOf(assessment)).map(({ positionM, label }) => ({
      positionM: local(positionM),
      label,
    })),
    causes: pick(causes),
    views: pick(grade.views),
    cameraMask: pick(grade.cameraMask),
    bestMmPerPx: coarsened(pickRows(grade.bestMmPerPx, 1, shown), 16),
    coveredAtPhoto: pick(grade.coveredAtShot),
    photoCounts: pick(photoCounts),
    photosOf: pick(photosOf, PHOTOS_EACH),
  };
}
