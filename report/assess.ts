// A flight in, report.json out. No file is touched here.

import { packageVersion } from "../core/base/package-file.ts";
import { count, counted, percent } from "../core/base/wording.ts";
import { type Grade, gradeShots } from "../core/coverage/grade.ts";
import type { GradingSamples } from "../core/coverage/grading-samples.ts";
import { earlierShotsFor, plannedShots } from "../core/coverage/shot.ts";
import { missionHash } from "../core/files/mission-file.ts";
import { distance, orZero } from "../core/math/frames.ts";
import type { Flight } from "../core/schema/flight.ts";
import { isSimulated, pathsOfTrack } from "../core/schema/flight.ts";
import type { Mission } from "../core/schema/mission.ts";
import type { Arming } from "../core/schema/preflight.ts";
import type { Wind } from "../core/schema/scenario/aircraft.ts";
import { type Fault, faultsBefore } from "../core/schema/scenario/faults.ts";
import { type CheckId, photoChecksFor, SAFETY_CHECKS } from "../core/verdict/checks.ts";
import { judge, verdictOf } from "../core/verdict/judge.ts";
import { groundChecksFor, groundMeasures } from "../core/verdict/measure-ground.ts";
import {
  measureReconstruction,
  type Reconstruction,
  reconstructionMeasures,
} from "../core/verdict/measure-reconstruction.ts";
import { shadeChecksFor, shadeMeasures, skyAssumedIn } from "../core/verdict/measure-shade.ts";
import { measureTrack, plannedClearanceM, type TrackMeasures } from "../core/verdict/measure-track.ts";
import { ratedWindChecksFor, ratedWindMeasures } from "../core/verdict/measure-wind.ts";
import { flightMeasures, type Measures } from "../core/verdict/measures.ts";
import { CAUSE_STYLES } from "./cause-styles.ts";
import { CAUSE_OF_ACCESS, CAUSES, type Cause, causesOf, coverageByObject } from "./coverage-causes.ts";
import type { FinestPhotos } from "./finest-photos.ts";
import { findGaps, largestGaps } from "./gaps.ts";
import { joinFlights } from "./join-flights.ts";
import { qualityOf } from "./photo-quality.ts";
import type { RealPhotos } from "./real-photos/real-photos.ts";
import { SampleGrid } from "./sample-grid.ts";
import type { Gap, Report } from "./schema.ts";

export interface AssessOptions {
  /** What the report calls the site. */
  name: string;
  modelChanged?: boolean;
  /** Flights before this one, whose photos and incidents count too. */
  earlier?: readonly Flight[];
  /** The twin's flight of the same mission, to show beside a real one. */
  simulated?: Flight | undefined;
  warnings?: readonly string[];
  /** What the arming policy says of the mission. */
  arming?: Arming;
  /** The wind that it was flown in, where that is not the scenario's. */
  wind?: Wind | undefined;
  /** The flight follows no plan of ours, so its own photos stand for the plan's. */
  unplanned?: boolean;
  /** What a plan that is not the mission's covers. */
  planned?: Grade | undefined;
  /** Where more is known of why a sample is not covered. */
  refineCause?: (cause: Cause, sample: number) => Cause;
  /** In place of those of the flight's track. */
  measures?: TrackMeasures;
}

/** A report, with the detail that its pictures and exports need. */
export interface Assessment {
  report: Report;
  grading: GradingSamples;
  mission: Mission;
  /** With any earlier flights joined on. */
  flight: Flight;
  grade: Grade;
  /** For each sample, its index into `CAUSES`. */
  causes: Uint8Array;
  gaps: Gap[];
  grid: SampleGrid;
  measures: TrackMeasures;
  reconstruction?: Reconstruction | undefined;
  /** Where it has been worked out already. */
  finest?: FinestPhotos;
  /** Only in a score of real photos. */
  real?: RealPhotos;
}

const REPORT_CHECKS: CheckId[] = [...SAFETY_CHECKS.toSpliced(1, 0, "planned-clearance"), "coverage"];
/** Below this inspectable share, a go could mislead. */
const LITTLE_INSPECTABLE_PCT = 75;

const broughtNote = (photos: number): string =>
  `The coverage and the photos include ${count(photos)} of earlier flights, whose gaps this mission fills.`;
const faultsNote = (faults: readonly Fault[]): string =>
  `The twin played ${counted(faults.length, "fault")} in this flight: ${faults.map(({ kind, atS }) => `${kind} at ${atS} s`).join(", ")}.`;
const coverageOf = ({ coveragePct, ofInspectablePct }: Grade) => ({ coveragePct, ofInspectablePct });
const orNull = (value: number) => (Number.isFinite(value) ? value : null);

function tallyCauses({ samples }: GradingSamples, causes: Uint8Array): Report["causes"] {
  const counts = CAUSES.map(() => 0);
  for (const cause of causes) counts[cause]!++;
  return (
    CAUSES.map((cause, index) => ({
      cause,
      pct: (100 * counts[index]!) / samples.count,
      areaM2: counts[index]! * samples.areaEachM2,
    }))
      // Release 0.1 did not have the later causes, and its flights give the same list where they do not apply.
      .filter(({ pct }, index) => index < CAUSES.indexOf("no satellites") || pct > 0)
  );
}

function tallyObjects(grading: GradingSamples, planned: Grade, flown: Grade): Report["objects"] {
  const asPlanned = coverageByObject(grading, planned);
  return coverageByObject(grading, flown).map((object, index) => ({
    ...object,
    plannedCoveragePct: asPlanned[index]!.coveragePct,
  }));
}

/** The share of the whole target that each photo added. */
export function addedByShotPct({ coveredAtShot }: Grade, shotCount: number): Float64Array {
  const addedPct = new Float64Array(shotCount);
  for (const shot of coveredAtShot) if (shot >= 0) addedPct[shot]! += 100 / coveredAtShot.length;
  return addedPct;
}

function tallySorties({ track, shots }: Flight, grade: Grade, { clearancesM }: TrackMeasures): Report["sorties"] {
  const sorties: Report["sorties"] = [];
  for (const [index, point] of track.entries()) {
    const continued = track[index - 1]?.sortie === point.sortie;
    if (!continued) {
      const nothingYet = { durationS: 0, lengthM: 0, photos: 0, addedCoveragePct: 0 };
      sorties.push({ startS: point.timeS, ...nothingYet, minClearanceM: Infinity, minBatteryPct: null });
    }
    const sortie = sorties.at(-1)!;
    sortie.durationS = point.timeS - sortie.startS;
    if (continued) sortie.lengthM += distance(track[index - 1]!.positionM, point.positionM);
    if (clearancesM[index]! < sortie.minClearanceM) sortie.minClearanceM = clearancesM[index]!;
    if (point.batteryPct <= (sortie.minBatteryPct ?? Infinity)) sortie.minBatteryPct = point.batteryPct;
  }
  for (const [index, addedPct] of addedByShotPct(grade, shots.length).entries()) {
    const sortie = sorties.findLast(({ startS }) => startS <= shots[index]!.timeS) ?? sorties[0];
    if (!sortie) break;
    sortie.photos++;
    sortie.addedCoveragePct += addedPct;
  }
  return sorties.map((sortie) => ({ ...sortie, minClearanceM: orZero(sortie.minClearanceM) }));
}

function warningsOf(grading: GradingSamples, flown: Report["flown"]): string[] {
  const { inspectablePct, scenario } = grading;
  const warnings: string[] = [];
  if (inspectablePct < LITTLE_INSPECTABLE_PCT) {
    const beyond = Object.entries(CAUSE_OF_ACCESS)
      .map(([access, cause]) => ({ cause, pct: grading.pctWith(Number(access)) }))
      .filter(({ cause, pct }) => !CAUSE_STYLES[cause].closable && pct >= 0.5)
      .map(({ cause, pct }) => `${percent(pct)} ${cause}`);
    warnings.push(
      `Only ${percent(inspectablePct)} of the target can be inspected with these settings (${beyond.join(", ")}). ` +
        "The goal applies to that part alone." +
        (scenario.scene.beyondSurvey === "avoid"
          ? " Nothing is flown past the edge of the survey unless scene.beyondSurvey is open."
          : ""),
    );
  }
  if (flown.vehicle === "external") return warnings;
  if (scenario.positioning.kind === "ideal") warnings.push("No real aircraft has ideal positioning.");
  if (flown.minBatteryPct === 100 && flown.lengthM > 0 && scenario.vehicle.enduranceMin !== "unlimited") {
    warnings.push("The battery never fell below 100 %. The aircraft may not report it, so the reserve is unproven.");
  }
  if (!isSimulated(flown)) {
    warnings.push("Positions are the aircraft's own estimates, and the photos themselves were not examined.");
  }
  return warnings;
}

/** A flight that fails, as on a model that has changed, is never shown beside a clearance. */
function armingAfter(checks: Report["checks"], arming: Arming): Arming {
  if (!arming.armable || verdictOf(checks) === "go") return arming;
  return { armable: false, whyNotArmable: ["This flight failed, though the pre-flight passed. Find the cause first."] };
}

export function assess(
  given: GradingSamples,
  mission: Mission,
  lastFlight: Flight,
  options: AssessOptions,
): Assessment {
  const { scenario, seed, sorties, summary } = mission;
  const grading = given.withStationsOf(scenario);
  const flights = [...(options.earlier ?? []), lastFlight];
  const joined = joinFlights(flights);
  // A mission for gaps brings the photos whose gaps it fills.
  const brought = earlierShotsFor(mission, lastFlight);
  const flight = { ...joined, shots: [...brought, ...joined.shots] };
  const grade = gradeShots(grading, flight.shots);
  const planned = options.unplanned
    ? (options.planned ?? grade)
    : gradeShots(grading, [...brought, ...plannedShots(sorties, scenario.cameras)]);
  const { refineCause = (cause) => cause } = options;
  const causes = causesOf(grading, planned, grade, scenario).map((cause, sample) =>
    CAUSES.indexOf(refineCause(CAUSES[cause]!, sample)),
  );
  const grid = new SampleGrid(grading.samples);
  const gaps = findGaps(grading, grid, causes);
  const measures = options.measures ?? measureTrack(grading.scene, mission, flight.track);
  const plannedClearance = plannedClearanceM(grading.scene, mission);
  const reconstruction = measureReconstruction(grading, flight.shots);
  const wind = options.wind ?? scenario.wind;
  const figures: Measures = {
    ...reconstructionMeasures(reconstruction),
    ...ratedWindMeasures(mission, wind.speedMps),
    ...flightMeasures(flight, measures, grade),
    ...groundMeasures(grading.scene, scenario, options.unplanned ? [] : pathsOfTrack(flight.track)),
    ...(options.unplanned ? {} : shadeMeasures(grading.scene, mission)),
    modelUnchanged: { value: Number(!options.modelChanged) },
    plannedClearanceM: plannedClearance,
    plannedOfInspectablePct: { value: planned.ofInspectablePct },
  };
  // A mission that was just planned cannot have a changed model, so that check is listed only where it fails.
  const ids: CheckId[] = [
    ...(options.modelChanged ? ["model-unchanged" as const] : []),
    ...REPORT_CHECKS.toSpliced(1, 0, ...groundChecksFor(grading.scene, scenario), ...shadeChecksFor(scenario)),
    ...photoChecksFor(scenario),
    ...ratedWindChecksFor(scenario),
  ];
  const checks = ids.map((id) => judge(id, figures, scenario, "flight"));
  const causeShares = tallyCauses(grading, causes);
  const flown = flownOf(flight, grade, measures);
  const alone = ({ shots }: Flight) => coverageOf(gradeShots(grading, shots));
  const faults =
    lastFlight.vehicle === "sim" ? faultsBefore(scenario.faults ?? [], lastFlight.track.at(-1)?.timeS ?? 0) : [];
  const report: Report = {
    version: 1,
    name: options.name,
    verdict: verdictOf(checks),
    ...(isSimulated(flight) && options.arming && armingAfter(checks, options.arming)),
    checks,
    warnings: [
      ...(faults.length > 0 ? [faultsNote(faults)] : []),
      ...warningsOf(grading, flown),
      ...(brought.length > 0 ? [broughtNote(brought.length)] : []),
      ...(options.warnings ?? []),
    ],
    ...(faults.length > 0 && { faults }),
    assumed: { positioning: scenario.positioning.kind, ...skyAssumedIn(scenario), wind },
    targetAreaM2: grading.samples.count * grading.samples.areaEachM2,
    planned: {
      ...summary,
      ...coverageOf(planned),
      inspectablePct: grading.inspectablePct,
      ...grading.shade,
      minClearanceM: plannedClearance.value,
    },
    ...(options.simulated && { simulated: alone(options.simulated) }),
    flown,
    ...qualityOf(grading, flight.shots, grade, reconstruction),
    ...(flights.length > 1 && {
      flights: flights.map((each) => ({ ...alone(each), vehicle: each.vehicle, endReason: each.endReason })),
    }),
    causes: causeShares,
    objects: tallyObjects(grading, planned, grade),
    sorties: tallySorties(flight, grade, measures),
    gaps: largestGaps(gaps),
    reproduce: {
      onceoverVersion: packageVersion(),
      modelHash: scenario.scene.hash,
      missionHash: missionHash(mission),
      planSeed: seed,
      flightSeed: flight.seed,
    },
  };
  return { report, grading, mission, flight, grade, causes, gaps, grid, measures, reconstruction };
}

function flownOf(flight: Flight, grade: Grade, measures: TrackMeasures): Report["flown"] {
  return {
    ...coverageOf(grade),
    vehicle: flight.vehicle,
    completed: flight.completed,
    endReason: flight.endReason,
    photos: flight.shots.length,
    lengthM: orZero(measures.lengthM),
    durationS: flight.durationS,
    minClearanceM: orZero(measures.clearanceM.value),
    collisions: flight.collisions.length,
    trackingRmsM: orZero(measures.trackingRmsM),
    minBatteryPct: orNull(measures.minBatteryPct),
    realTimeFactor: orZero(flight.realTimeFactor),
  };
}
