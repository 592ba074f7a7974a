// A pre-flight result in words, for the terminal and the report's page.

import { count, counted, duration, metres, percent, place } from "../core/base/wording.ts";
import { rounded, type Vec3 } from "../core/math/frames.ts";
import type { Preflight, RiskyPlace, SingleFault, Spread, Trial } from "../core/schema/preflight.ts";
import {
  armingInWords,
  boundInWords,
  limitInWords,
  positioningInWords,
  shadeNote,
  valueInWords,
} from "../core/verdict/wording.ts";
import type { Shard } from "./shards.ts";

export type Row = [label: string, text: string];

const PLACES_SHOWN = 3;

export function oddsOf({ flights, confidencePct, collisionChanceAtMostPct }: Preflight): string {
  const crashed = flights.filter(({ collisions }) => collisions > 0).length;
  return (
    `${count(crashed)} of ${counted(flights.length, "flight")} collided: with ${confidencePct} % confidence, the chance ` +
    `in the twin is at most ${boundInWords(collisionChanceAtMostPct)}.`
  );
}

const shadeNotes = ({ noSatellitesPct = 0, withoutSky }: Preflight): string[] =>
  [shadeNote(noSatellitesPct, withoutSky) ?? []].flat();

function windOf({ windLimit }: Preflight): string {
  if (!windLimit) return "No wind is low enough to make this mission a go.";
  const { speedMps, flights, beyond } = windLimit;
  return `The hardest ${counted(flights, "flight")} passed in a mean wind of up to ${speedMps} m/s; ${beyond}.`;
}

function conditionsInWords(preflight: Preflight): string {
  const { conditions, placeAccuracy } = preflight;
  const span = ([low, high]: [number, number]) => (low === high ? `${low}` : `${low} to ${high}`);
  const { windMps, positionErrorScale, massScale, batteryHealth, latencyS, mapErrorM } = conditions;
  return (
    `${positioningInWords(preflight)} with its error × ${span(positionErrorScale)}, wind ${span(windMps)} m/s, ` +
    `mass × ${span(massScale)}, battery × ${span(batteryHealth)}, latency ${span(latencyS)} s, map off by ${span(mapErrorM)} m` +
    (placeAccuracy
      ? `, its place known to ${placeAccuracy.accuracyM} m and its north to ${placeAccuracy.bearingAccuracyDeg}°`
      : "")
  );
}

function placeInWords({ object, minClearanceM, flights, tooClose }: RiskyPlace): string {
  const closest = minClearanceM === 0 ? "a collision with" : `${metres(minClearanceM)} from`;
  const often =
    tooClose > 0 ? `too close in ${counted(tooClose, "flight")}` : `a closest pass of ${counted(flights, "flight")}`;
  return `${closest} ${object}, ${often}`;
}

const FAULT_IN_WORDS: Record<SingleFault["id"], string> = {
  "position-lost": "the position is lost, and the aircraft comes down blind",
  "position-jump": "the position jumps",
  adrift: "PX4 or ArduCopter loses its satellites, or a tracked one its bridge, and drifts",
  "pilot-lost": "the pilot program or the broker is lost",
  gust: "a gust of 8 m/s strikes",
  "weak-motor": "a motor loses a quarter of its thrust",
  "dead-motor": "a motor stops",
  "weak-battery": "the battery has half its capacity",
  "called-off": "the flight is called off",
};

function worstPlaceOf({ contact, atRisk }: SingleFault): string | undefined {
  const { sharePct, stretches } = contact.stretches.length > 0 ? contact : atRisk;
  const [longest] = stretches.toSorted((first, second) => second.toS - second.fromS - (first.toS - first.fromS));
  return longest && Math.ceil(sharePct) < 99 ? place(longest.positionM) : undefined;
}

/** A share is rounded up, so that a danger never reads as none. */
function faultsOf({ singleFaults = [], conditions }: Preflight) {
  const share = ({ sharePct }: SingleFault["contact"]): string => `${Math.ceil(sharePct)} %`;
  return {
    lead: `The share of the flight at which one fault would (or could) end in contact, in wind up to ${rounded(conditions.windMps[1], 1)} m/s and unless a person takes over:`,
    rows: singleFaults.map((fault) => ({
      fault: FAULT_IN_WORDS[fault.id],
      would: share(fault.contact),
      could: share(fault.atRisk),
      near: worstPlaceOf(fault),
    })),
  };
}

function faultsInWords(preflight: Preflight): string[] {
  const { lead, rows } = faultsOf(preflight);
  const lines = rows.map(
    ({ fault, would, could, near }) =>
      `${would.padStart(5)} ${`(${could})`.padEnd(7)} if ${fault}${near ? `, most of all near ${near}` : ""}`,
  );
  return lines.length > 0 ? [lead, ...lines] : [];
}

function spreadRows({ spread }: Preflight): Row[] {
  if (!spread) return [];
  const cells = (words: string[]) => words.map((word) => word.padStart(9)).join("");
  const row = (label: string, { min, p5, median, max }: Spread, words: (value: number) => string, unit = ""): Row => [
    label,
    `${cells([min, p5, median, max].map((value) => (value === null ? "too few" : words(value))))}  ${unit}`,
  ];
  return [
    ["", cells(["worst", "5th pct", "median", "best"])],
    row("Covered", spread.ofInspectablePct, percent, "of the inspectable surface"),
    row("", spread.coveragePct, percent, "of the whole target"),
    row("Clearance", spread.minClearanceM, metres),
    row("Battery", spread.minBatteryPct, percent, "left"),
  ];
}

function repairRows({ repair }: Preflight): Row[] {
  if (!repair) return [];
  const [beforeS, afterS] = repair.durationS;
  const changePct = Math.round(100 * (afterS / beforeS - 1));
  const time = `The flight takes ${duration(afterS)}, against ${duration(beforeS)} (${changePct < 0 ? "" : "+"}${changePct} %).`;
  const changes = repair.changes.length > 0 ? [...repair.changes, time] : ["Nothing was changed."];
  return [...listed("Repair", changes), ...listed("Unmended", repair.unmended)];
}

const listed = (label: string, lines: readonly string[]): Row[] =>
  lines.map((line, index) => [index === 0 ? label : "", line]);

/** `more` are rows for the end, such as where the files are. Names come from users' files, so control characters go. */
export function preflightSummaryOf(preflight: Preflight, more: Row[] = []): string {
  const { name, verdict, checks, warnings, flights, riskyPlaces, whyNotArmable = [] } = preflight;
  const failed = checks.filter(({ passed }) => !passed);
  const outcome =
    failed.length > 0 ? `${failed.length} of ${counted(checks.length, "check")} failed` : "every check passed";
  const places = riskyPlaces.slice(0, PLACES_SHOWN).map((each) => `${place(each.positionM)}: ${placeInWords(each)}`);
  const table = checks.map(
    (check) =>
      `${check.passed ? "pass" : "FAIL"}  ${check.name.padEnd(18)}${valueInWords(check).padStart(9)}  ${limitInWords(check)}`,
  );
  // The reasons for a no-go are listed as failures, further down.
  const reasons = verdict === "go" ? whyNotArmable : whyNotArmable.slice(1);
  const rows: Row[] = [
    ...listed("Aircraft", [armingInWords(preflight), ...reasons]),
    ...spreadRows(preflight),
    ...listed("No sky", shadeNotes(preflight)),
    ...listed("Odds", [oddsOf(preflight)]),
    ...listed("Wind", [windOf(preflight)]),
    ...listed("Riskiest", places),
    ...listed("Faults", faultsInWords(preflight)),
    ...listed("Checks", table),
    ["Assumed", conditionsInWords(preflight)],
    ...warnings.flatMap((warning) => listed("Note", [warning])),
    ...failed.flatMap(({ finding, remedy }) => listed("Failed", [finding, remedy])),
    ...repairRows(preflight),
    ...more,
  ];
  const heading = `${verdict.toUpperCase()}: ${name}, after ${counted(flights.length, "flight")} in the twin; ${outcome}`;
  return [heading, ...rows.map(([label, text]) => `  ${label.padEnd(9)} ${text}`)]
    .map((line) => line.replace(/\p{Cc}/gu, " ").trimEnd())
    .join("\n");
}

/** As a shell reads it back. */
const quoted = (path: string): string => (/^[\w./:\\-]+$/.test(path) ? path : `'${path.replaceAll("'", "'\\''")}'`);

export function replayRows({ worstSeed }: Preflight, missionPath: string, folder: string): Row[] {
  if (worstSeed === undefined) return [];
  return [["Worst", `onceover fly ${quoted(missionPath)} --seed ${worstSeed} --out ${quoted(folder)}`]];
}

export function shardSummaryOf({ index, count, campaign, flights }: Shard, path: string): string {
  return (
    `Flew shard ${index}/${count}, ${flights.length} of ${counted(campaign.flights, "flight")}, into ${path}.\n` +
    'There is no verdict until "onceover preflight --merge" has all the shards.'
  );
}

/** What a flight's report shows of its mission's pre-flight. */
interface PreflightFindings {
  preflight: { flights: Trial[]; findings: string[]; faults: ReturnType<typeof faultsOf> };
  riskyPlaces: { positionM: Vec3; label: string }[];
}

export function preflightExtras(preflight: Preflight): PreflightFindings {
  const { verdict, checks, flights, riskyPlaces, warnings } = preflight;
  const failures = checks.filter(({ passed }) => !passed).map(({ finding }) => finding);
  const findings = [
    `The pre-flight verdict is ${verdict}, for ${conditionsInWords(preflight)}.`,
    ...[...failures, ...shadeNotes(preflight), oddsOf(preflight), windOf(preflight), ...warnings],
  ];
  return {
    preflight: { flights, findings, faults: faultsOf(preflight) },
    riskyPlaces: riskyPlaces.map((each) => ({ positionM: each.positionM, label: `Pre-flight: ${placeInWords(each)}` })),
  };
}
