// A flight in, report.json out. No file is touched here.
import { CAUSES, causesOf, coverageByObject } from "./coverage-causes.ts";
import type { Exam } from "../core/coverage/grading-samples.ts";
import { type Grade, gradeShots } from "../core/coverage/grade.ts";
import { earlierShotsFor, plannedShots } from "../core/coverage/shot.ts";
import type { Flight } from "../core/schema/flight.ts";
import type { Mission } from "../core/schema/mission.ts";
import { missionHash } from "../core/schema/mission-file.ts";
import { distance } from "../core/math/frames.ts";
import { packageVersion } from "../core/base/package-file.ts";
import type { Wind } from "../core/schema/scenario/aircraft.ts";
import { CAUSE_STYLES } from "./cause-styles.ts";
import { checksOf, MODEL_CHANGED, verdictOf } from "../core/verdict/checks.ts";
import { findGaps, largestGaps } from "./gaps.ts";
import { joinFlights } from "./join-flights.ts";
import { measureTrack, plannedClearanceM, type TrackMeasures } from "../core/verdict/measure-track.ts";
import { SampleGrid } from "./sample-grid.ts";
import type { Check, Gap, Report } from "./schema.ts";
import { count, isSimulated, percent } from "../core/base/wording.ts";

export interface AssessOptions {
  /** What the report calls the site. */
  name: string;
  modelChanged?: boolean;
  /** Flights before this one, whose photos and incidents count too. */
  earlier?: readonly Flight[];
  /** The twin's flight of the same mission, to show beside a real one. */
  simulated?: Flight | undefined;
  /** Further checks that the verdict must pass. */
  checks?: readonly Check[];
  warnings?: readonly string[];
  /** The wind that it was flown in, where that is not the scenario's. */
  wind?: Wind | undefined;
  /** The flight follows no plan of ours, so its own photos stand for the plan's. */
  unplanned?: boolean;
  /** In place of those of the flight's track. */
  measures?: TrackMeasures;
}

/** A report, with the detail that its pictures and exports need. */
export interface Assessment {
  report: Report;
  exam: Exam;
  mission: Mission;
  /** With any earlier flights joined on. */
  flight: Flight;
  grade: Grade;
  /** For each sample, its index into `CAUSES`. */
  causes: Uint8Array;
  gaps: Gap[];
  grid: SampleGrid;
  measures: TrackMeasures;
}

/** Below this inspectable share, a go could mislead. */
const LITTLE_INSPECTABLE_PCT = 75;

const broughtNote = (photos: number): string =>
  `The coverage and the photos include ${count(photos)} of earlier flights, whose gaps this mission fills.`;
const coverageOf = ({ coveragePct, ofInspectablePct }: Grade) => ({ coveragePct, ofInspectablePct });
const orZero = (value: number) => (Number.isFinite(value) ? value : 0);

function tallyCauses({ samples }: Exam, causes: Uint8Array): Report["causes"] {
  const counts = CAUSES.map(() => 0);
  for (const cause of causes) counts[cause]!++;
  return CAUSES.map((cause, index) => ({
    cause,
    pct: (100 * counts[index]!) / samples.count,
    areaM2: counts[index]! * samples.areaEachM2,
  }));
}

function tallyObjects(exam: Exam, planned: Grade, flown: Grade): Report["objects"] {
  const asPlanned = coverageByObject(exam, planned);
  return coverageByObject(exam, flown).map((object, index) => ({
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
      sorties.push({ startS: point.timeS, ...nothingYet, minClearanceM: Infinity, minBatteryPct: 100 });
    }
    const sortie = sorties.at(-1)!;
    sortie.durationS = point.timeS - sortie.startS;
    if (continued) sortie.lengthM += distance(track[index - 1]!.positionM, point.positionM);
    if (clearancesM[index]! < sortie.minClearanceM) sortie.minClearanceM = clearancesM[index]!;
    sortie.minBatteryPct = orZero(Math.min(sortie.minBatteryPct!, point.batteryPct));
  }
  for (const [index, addedPct] of addedByShotPct(grade, shots.length).entries()) {
    const sortie = sorties.findLast(({ startS }) => startS <= shots[index]!.timeS) ?? sorties[0];
    if (!sortie) break;
    sortie.photos++;
    sortie.addedCoveragePct += addedPct;
  }
  return sorties.map((sortie) => ({ ...sortie, minClearanceM: orZero(sortie.minClearanceM) }));
}

function warningsOf({ inspectablePct, scenario }: Exam, causes: Report["causes"], flown: Report["flown"]): string[] {
  const warnings: string[] = [];
  if (inspectablePct < LITTLE_INSPECTABLE_PCT) {
    const beyond = causes
      .filter(({ cause, pct }) => cause !== "covered" && !CAUSE_STYLES[cause].closable && pct >= 0.5)
      .map(({ cause, pct }) => `${percent(pct)} ${cause}`);
    warnings.push(
      `Only ${percent(inspectablePct)} of the target can be inspected with these settings (${beyond.join(", ")}). ` +
        "The goal applies to that part alone.",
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

export function assess(exam: Exam, mission: Mission, lastFlight: Flight, options: AssessOptions): Assessment {
  const { scenario, seed, sorties, summary } = mission;
  const flights = [...(options.earlier ?? []), lastFlight];
  const joined = joinFlights(flights);
  // A mission for gaps brings the photos whose gaps it fills.
  const brought = earlierShotsFor(mission, lastFlight);
  const flight = { ...joined, shots: [...brought, ...joined.shots] };
  const grade = gradeShots(exam, flight.shots);
  const planned = options.unplanned
    ? grade
    : gradeShots(exam, [...brought, ...plannedShots(sorties, scenario.cameras)]);
  const causes = causesOf(exam, planned, grade, scenario);
  const grid = new SampleGrid(exam.samples);
  const gaps = findGaps(exam, grid, causes);
  const measures = options.measures ?? measureTrack(exam.scene, mission, flight.track);
  const plannedClearance = plannedClearanceM(exam.scene, mission);
  const checks = [
    ...(options.modelChanged ? [MODEL_CHANGED] : []),
    ...checksOf({ mission, flight, planned, flown: grade, plannedClearanceM: plannedClearance, measures }),
    ...(options.checks ?? []),
  ];
  const causeShares = tallyCauses(exam, causes);
  const flown = flownOf(flight, grade, measures);
  const alone = ({ shots }: Flight) => coverageOf(gradeShots(exam, shots));
  const report: Report = {
    version: 1,
    name: options.name,
    verdict: verdictOf(checks),
    checks,
    warnings: [
      ...warningsOf(exam, causeShares, flown),
      ...(brought.length > 0 ? [broughtNote(brought.length)] : []),
      ...(options.warnings ?? []),
    ],
    assumed: { positioning: scenario.positioning.kind, wind: options.wind ?? scenario.wind },
    targetAreaM2: exam.samples.count * exam.samples.areaEachM2,
    planned: {
      ...summary,
      ...coverageOf(planned),
      inspectablePct: exam.inspectablePct,
      minClearanceM: plannedClearance.value,
    },
    ...(options.simulated && { simulated: alone(options.simulated) }),
    flown,
    ...(flights.length > 1 && {
      flights: flights.map((each) => ({ ...alone(each), vehicle: each.vehicle, endReason: each.endReason })),
    }),
    causes: causeShares,
    objects: tallyObjects(exam, planned, grade),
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
  return { report, exam, mission, flight, grade, causes, gaps, grid, measures };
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
    minBatteryPct: orZero(measures.minBatteryPct),
    realTimeFactor: orZero(flight.realTimeFactor),
  };
}
