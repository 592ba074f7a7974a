// The report of a tour from anywhere. It checks what the source can tell, and it clears nothing to fly.

import { metres } from "../core/base/wording.ts";
import type { GradingSamples } from "../core/coverage/grading-samples.ts";
import { pathLengthM, type Vec3 } from "../core/math/frames.ts";
import { DEFAULT_SEED } from "../core/math/random.ts";
import type { Scene } from "../core/scene/scene.ts";
import type { Flight, TrackPoint } from "../core/schema/flight.ts";
import { pathsOfTrack } from "../core/schema/flight.ts";
import type { Mission } from "../core/schema/mission.ts";
import { isGimbal } from "../core/schema/scenario/aircraft.ts";
import { avoidsShade } from "../core/schema/scenario/positioning.ts";
import type { Scenario } from "../core/schema/scenario/scenario.ts";
import { type Stop, shotsOf, type Tour, waypointOf } from "../core/schema/tour.ts";
import { type CheckId, photoChecksFor } from "../core/verdict/checks.ts";
import { judge, verdictOf } from "../core/verdict/judge.ts";
import { groundChecksFor, groundMeasures } from "../core/verdict/measure-ground.ts";
import { reconstructionMeasures } from "../core/verdict/measure-reconstruction.ts";
import { shadeAlong } from "../core/verdict/measure-shade.ts";
import { measureTrack, type TrackMeasures } from "../core/verdict/measure-track.ts";
import { type Figure, flightMeasures, type Measures } from "../core/verdict/measures.ts";
import { shadeInWords } from "../core/verdict/wording.ts";
import { type Assessment, type AssessOptions, assess } from "./assess.ts";
import type { Report } from "./schema.ts";
import { trackOf } from "./tour-track.ts";

export interface TourOptions {
  name: string;
  /** The names of the files that the tour came from, and their SHA-256. */
  files: string[];
  hash: string;
  warnings?: readonly string[];
}

const TOUR_CHECKS: CheckId[] = ["clearance", "fence", "gimbal-limits", "coverage"];
/** Allows for rounding in a file, and for a gimbal's own error. */
const PITCH_TOLERANCE_DEG = 0.5;

const hasPhoto = ({ shots }: Stop) => shots.length > 0;

function lengthM({ routes, lengthBetweenPhotos }: Tour): number {
  const counted = (route: Stop[]) =>
    lengthBetweenPhotos
      ? route.slice(Math.max(0, route.findIndex(hasPhoto)), route.findLastIndex(hasPhoto) + 1)
      : route;
  return routes.reduce((sum, route) => sum + pathLengthM(counted(route).map(({ positionM }) => positionM)), 0);
}

/** Holds the tour's path for the measures and the pictures; `assessTour` fills in the figures. */
function missionOf({ scenario }: GradingSamples, tour: Tour, track: readonly TrackPoint[]): Mission {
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

/** The photos whose pitch lies outside what their camera can take, and by how much at the most. */
function photosBeyondGimbal({ scenario }: GradingSamples, tour: Tour): Figure {
  const excessesDeg = shotsOf(tour).map((shot) => {
    const camera = scenario.cameras.find(({ name }) => name === shot.camera)!;
    if (isGimbal(camera)) return Math.max(0, camera.pitchDeg[0] - shot.pitchDeg, shot.pitchDeg - camera.pitchDeg[1]);
    // In flight a fixed camera tilts with the aircraft.
    const tiltDeg = tour.nature === "plan" ? 0 : scenario.vehicle.maxTiltDeg;
    return Math.max(0, Math.abs(shot.pitchDeg - (camera.pitchDeg as number)) - tiltDeg);
  });
  const beyond = excessesDeg.filter((excessDeg) => !(excessDeg <= PITCH_TOLERANCE_DEG));
  return { value: beyond.length, detail: `${beyond.reduce((worst, each) => Math.max(worst, each), 0).toFixed(1)}°` };
}

function limitsOfSource({ nature }: Tour, joined: TrackMeasures, clearanceM: number): string[] {
  if (nature === "log") {
    return ["Positions are the aircraft's own estimates, and the photos themselves were not examined."];
  }
  if (nature === "plan") return ["This is a plan: every pose is taken as reached exactly."];
  const leastM = joined.clearanceM.value;
  const lines =
    leastM < clearanceM ? ` Straight lines between them would come within ${metres(leastM)} of a surface.` : "";
  return [`The file holds photos but no path, so clearance and fence are checked at the photos only.${lines}`];
}

function shadeWarnings(scene: Scene, scenario: Scenario, pathsM: Vec3[][]): string[] {
  if (!avoidsShade(scenario.positioning)) return [];
  const inShade = shadeAlong(scene, scenario, pathsM);
  return inShade.value > 0
    ? [`${shadeInWords(inShade)} Only an aircraft with a tracker, vision or SLAM holds its place there.`]
    : [];
}

/** What any tour's photos cover, with the measures of its path. `tour` must have its times. */
export function gradeTour(grading: GradingSamples, tour: Tour, options: AssessOptions) {
  const { scene, scenario } = grading;
  const track = trackOf(scene, scenario, tour);
  const mission = missionOf(grading, tour, track);
  // Where a tour starts is not thereby a home, at which the fence gives way.
  const homeOf = () => scenario.home;
  const joined = measureTrack(scene, mission, track, homeOf);
  // A point that is a sortie of its own has no leg to be measured along.
  const checked = tour.nature === "photos" ? track.map((point, sortie) => ({ ...point, sortie })) : track;
  const own = checked === track ? joined : measureTrack(scene, mission, checked, homeOf);
  const otherTrack = trackOf(scene, scenario, { ...tour, routes: tour.otherRoutes ?? [] });
  const other = otherTrack.length > 0 ? measureTrack(scene, mission, otherTrack, homeOf) : own;
  const worse = (key: "clearanceM" | "fenceRoomM") => (other[key].value < own[key].value ? other : own)[key];
  const clearanceM = worse("clearanceM");
  const measures = {
    ...own,
    fenceRoomM: worse("fenceRoomM"),
    clearanceM: { ...clearanceM, value: Math.max(0, clearanceM.value - (tour.cornerM ?? 0)) },
  };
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
  const assessment = assess(grading, mission, flight, { ...options, measures, unplanned: true });
  const figures: Measures = {
    ...flightMeasures(flight, measures, assessment.grade),
    ...reconstructionMeasures(assessment.reconstruction),
    ...groundMeasures(scene, scenario, pathsOfTrack(checked)),
  };
  return { assessment, figures, joined };
}

/** A report that passes or fails `checks`, and is never a go. */
export function scoreOf(
  { report, mission }: Assessment,
  source: Omit<NonNullable<Report["source"]>, "passed">,
  checks: Report["checks"],
  warnings: readonly string[],
): Report {
  const knownPct = report.sorties.flatMap(({ minBatteryPct }) => minBatteryPct ?? []);
  return {
    ...report,
    verdict: "no-go",
    source: { ...source, passed: verdictOf(checks) === "go" },
    checks: [...checks, judge("rehearsal", { flownInTwin: { value: 0 } }, mission.scenario, "tour")],
    warnings: [...report.warnings, ...warnings],
    planned: { ...report.planned, minClearanceM: report.flown.minClearanceM },
    flown: {
      ...report.flown,
      lengthM: mission.summary.lengthM,
      trackingRmsM: null,
      minBatteryPct: knownPct.length > 0 ? Math.min(...knownPct) : null,
      realTimeFactor: null,
    },
    reproduce: { ...report.reproduce, missionHash: "" },
  };
}

export function assessTour(
  grading: GradingSamples,
  tour: Tour,
  { name, files, hash, warnings = [] }: TourOptions,
): Assessment {
  const { scene, scenario } = grading;
  const { kind, nature, unchecked = [] } = tour;
  const { assessment, joined, ...graded } = gradeTour(grading, tour, { name });
  const figures: Measures = {
    ...graded.figures,
    photosBeyondGimbal: photosBeyondGimbal(grading, tour),
    uncheckedStretches: { value: unchecked.length, detail: unchecked.join(" ") },
  };
  // A tour that was flown elsewhere may rightly go where the survey did not look.
  const onGround = groundChecksFor(scene, scenario).filter((id) => id !== "open-air");
  const ids: CheckId[] = [
    ...(unchecked.length > 0 ? ["known-path" as const] : []),
    ...TOUR_CHECKS.toSpliced(1, 0, ...onGround),
    ...photoChecksFor(scenario),
  ];
  const checks = ids.map((id) => judge(id, figures, scenario, "tour"));
  const report = scoreOf(assessment, { files, kind, nature, hash }, checks, [
    ...limitsOfSource(tour, joined, scenario.inspection.clearanceM),
    ...shadeWarnings(scene, scenario, pathsOfTrack(assessment.flight.track)),
    ...tour.notes,
    ...warnings,
  ]);
  return { ...assessment, report };
}
