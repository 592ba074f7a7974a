// The report of a tour from anywhere. It checks what the source can tell, and it clears nothing to fly.
import type { Exam } from "../core/coverage/grading-samples.ts";
import type { Flight, TrackPoint } from "../core/schema/flight.ts";
import type { Mission } from "../core/schema/mission.ts";
import { type Stop, shotsOf, type Tour, waypointOf } from "../core/schema/tour.ts";
import { pathLengthM, type Vec3 } from "../core/math/frames.ts";
import { DEFAULT_SEED } from "../core/math/random.ts";
import { isGimbal } from "../core/schema/scenario/aircraft.ts";
import { type Assessment, assess } from "./assess.ts";
import { measureTrack, type TrackMeasures } from "../core/verdict/measure-track.ts";
import type { Report } from "./schema.ts";
import { NOT_REHEARSED, tourChecks } from "./tour-checks.ts";
import { trackOf } from "./tour-track.ts";
import { metres } from "../core/base/wording.ts";

interface TourOptions {
  name: string;
  /** The names of the files that the tour came from, and their SHA-256. */
  files: string[];
  hash: string;
  warnings?: readonly string[];
}

const hasPhoto = ({ shots }: Stop) => shots.length > 0;

function lengthM({ routes, lengthBetweenPhotos }: Tour): number {
  const counted = (route: Stop[]) =>
    lengthBetweenPhotos
      ? route.slice(Math.max(0, route.findIndex(hasPhoto)), route.findLastIndex(hasPhoto) + 1)
      : route;
  return routes.reduce((sum, route) => sum + pathLengthM(counted(route).map(({ positionM }) => positionM)), 0);
}

/** Holds the tour's path for the measures and the pictures; `assessTour` fills in the figures. */
function missionOf({ scenario }: Exam, tour: Tour, track: readonly TrackPoint[]): Mission {
  const unknown = { coveragePct: 0, inspectablePct: 0, ofInspectablePct: 0, minClearanceM: 0, planS: 0 };
  const drawn = (route: Stop[]) =>
    tour.nature === "log" ? route.filter((stop, index) => index === 0 || hasPhoto(stop)) : route;
  return {
    version: 1,
    seed: DEFAULT_SEED,
    scenario,
    homeOnFloor: track.some(({ phase }) => phase !== "cruise"),
    summary: {
      ...unknown,
      viewpoints: tour.routes.flat().filter(hasPhoto).length,
      photos: shotsOf(tour).length,
      lengthM: lengthM(tour),
      durationS: tour.routes.reduce((sum, route) => sum + route.at(-1)!.timeS! - route[0]!.timeS!, 0),
    },
    sorties: tour.routes.map((route) => ({ waypoints: [...drawn(route), route.at(-1)!].map(waypointOf) })),
    subspaces: [],
  };
}

/** Each stretch on which the aircraft would touch a surface counts once. */
function contactsOf(track: readonly TrackPoint[], { clearancesM }: TrackMeasures, radiusM: number) {
  const touches = (index: number) => clearancesM[index]! < radiusM;
  return track
    .filter((_, index) => touches(index) && !touches(index - 1))
    .map(({ timeS, positionM }): { timeS: number; positionM: Vec3 } => ({ timeS, positionM }));
}

/** How far each photo's pitch lies outside what its camera can take. */
function pitchExcessesDeg({ scenario }: Exam, tour: Tour): number[] {
  return shotsOf(tour).map((shot) => {
    const camera = scenario.cameras.find(({ name }) => name === shot.camera)!;
    if (isGimbal(camera)) return Math.max(0, camera.pitchDeg[0] - shot.pitchDeg, shot.pitchDeg - camera.pitchDeg[1]);
    // In flight a fixed camera tilts with the aircraft.
    const tiltDeg = tour.nature === "plan" ? 0 : scenario.vehicle.maxTiltDeg;
    return Math.max(0, Math.abs(shot.pitchDeg - (camera.pitchDeg as number)) - tiltDeg);
  });
}

function limitsOfSource({ nature }: Tour, joined: TrackMeasures, clearanceM: number): string[] {
  if (nature === "log") {
    return ["Positions are the aircraft's own estimates, and the photos themselves were not examined."];
  }
  if (nature === "plan") return ["This is a plan: every pose is taken as reached exactly, along straight legs."];
  const leastM = joined.clearanceM.value;
  const lines =
    leastM < clearanceM ? ` Straight lines between them would come within ${metres(leastM)} of a surface.` : "";
  return [`The file holds photos but no path, so clearance and fence are checked at the photos only.${lines}`];
}

/** `tour` must have its times. */
export function assessTour(exam: Exam, tour: Tour, { name, files, hash, warnings = [] }: TourOptions): Assessment {
  const { scene, scenario } = exam;
  const track = trackOf(scene, scenario, tour);
  const mission = missionOf(exam, tour, track);
  const joined = measureTrack(scene, mission, track);
  // A point that is a sortie of its own has no leg to be measured along.
  const apart = () => track.map((point, sortie) => ({ ...point, sortie }));
  const measures = tour.nature === "photos" ? measureTrack(scene, mission, apart()) : joined;
  const flight: Flight = {
    vehicle: "external",
    seed: DEFAULT_SEED,
    completed: true,
    endReason: "the end of the file",
    track,
    shots: shotsOf(tour),
    collisions: contactsOf(track, measures, scenario.vehicle.radiusM),
    durationS: mission.summary.durationS,
    realTimeFactor: 0,
  };
  const assessment = assess(exam, mission, flight, { name, measures, unplanned: true });
  const { report, grade } = assessment;
  const checks = tourChecks({ scenario, tour, grade, measures, pitchExcessesDeg: pitchExcessesDeg(exam, tour) });
  const batteryOf = (points: readonly TrackPoint[]) => {
    const known = points.filter(({ batteryPct }) => !Number.isNaN(batteryPct));
    return known.length > 0 ? known.reduce((least, { batteryPct }) => Math.min(least, batteryPct), 100) : null;
  };
  const scored: Report = {
    ...report,
    verdict: "no-go",
    source: { files, kind: tour.kind, nature: tour.nature, hash, passed: checks.every(({ passed }) => passed) },
    checks: [...checks, NOT_REHEARSED],
    warnings: [
      ...report.warnings,
      ...limitsOfSource(tour, joined, scenario.inspection.clearanceM),
      ...tour.notes,
      ...warnings,
    ],
    planned: { ...report.planned, minClearanceM: report.flown.minClearanceM },
    flown: {
      ...report.flown,
      lengthM: mission.summary.lengthM,
      trackingRmsM: null,
      minBatteryPct: batteryOf(track),
      realTimeFactor: null,
    },
    sorties: report.sorties.map((sortie, index) => ({
      ...sortie,
      minBatteryPct: batteryOf(track.filter((point) => point.sortie === index)),
    })),
    reproduce: { ...report.reproduce, missionHash: "" },
  };
  return { ...assessment, report: scored };
}
