import { count, counted, duration, metres, percent } from "../core/base/wording.ts";
import { leftOutInWords, rangeInWords, sourcesInWords } from "./real-photos/wording.ts";
import type { PhotoFigures, Report } from "./schema.ts";
import { armingLinesOf, conditions, qualityLinesOf, shadeNoteOf, standingOf } from "./wording.ts";

const flightRows = ({ flown, planned, sorties }: Report): string[][] => [
  [
    "Flight",
    `${duration(flown.durationS)}, ${metres(flown.lengthM)}, ${counted(sorties.length, "sortie")}, ` +
      `${counted(planned.viewpoints, "viewpoint")}, ${counted(flown.photos, "photo")}`,
  ],
  [
    "Safety",
    `${metres(flown.minClearanceM)} least clearance, ${counted(flown.collisions, "collision")}, ` +
      (flown.minBatteryPct === null ? "battery unknown" : `${count(flown.minBatteryPct)} % battery left`),
  ],
];

const labelled = (label: string, lines: string[]): string[][] =>
  lines.map((line, index) => [index === 0 ? label : "", line]);

const photoRows = (photos: PhotoFigures): string[][] => [
  [
    "Photos",
    `${count(photos.counted)} of ${counted(photos.files, "file")} count; ${count(photos.addNothing.length)} of those add nothing`,
  ],
  ...labelled("Poses", sourcesInWords(photos)),
  ...labelled("Left out", leftOutInWords(photos)),
];

/** A few lines for a terminal. Control characters are dropped, since names come from users' files. */
export function summaryOf(report: Report): string {
  const { name, source, warnings, assumed, planned, simulated, flown, causes, photos } = report;
  const { label, checks } = standingOf(report);
  const coverage = ({ ofInspectablePct, coveragePct }: NonNullable<Report["simulated"]>) =>
    `${percent(ofInspectablePct)} of the inspectable surface, ${percent(coveragePct)} of the whole target`;
  const gaps = causes
    .filter(({ cause, pct }) => cause !== "covered" && pct > 0)
    .sort((first, second) => second.pct - first.pct)
    .map(({ cause, pct }) => `${percent(pct)} ${cause}`);
  const failed = checks.filter(({ passed }) => !passed);
  const outcome = failed.length > 0 ? `${failed.length} of ${checks.length} checks failed` : "every check passed";
  const shade = shadeNoteOf(report);
  const rows = [
    ["Covered", coverage(flown)],
    ...(photos ? [["Range", rangeInWords(photos)]] : []),
    ...(photos?.hasPlan ? [["Planned", coverage(planned)]] : []),
    ...(photos && simulated ? [["Twin", coverage(simulated)]] : []),
    ...(shade ? [["No sky", shade]] : []),
    source
      ? ["Possible", `${percent(planned.inspectablePct)} of the whole target is inspectable`]
      : ["Planned", coverage(planned)],
    ...qualityLinesOf(report),
    ["Gaps", gaps.join(", ") || "none"],
    ...(photos ? photoRows(photos) : flightRows(report)),
    source ? ["Note", "A score clears nothing to fly."] : ["Assumed", conditions(assumed)],
    ...labelled("Aircraft", armingLinesOf(report)),
    ...warnings.map((warning) => ["Note", warning]),
    ...failed.flatMap(({ finding, remedy }) => [
      ["Failed", finding],
      ["", remedy],
    ]),
  ];
  const basis = flown.vehicle === "sim" ? "flown in the twin" : `flown on ${flown.vehicle}`;
  const heading = `${label.toUpperCase()}: ${name}, ${source ? `scored from its ${source.kind}` : basis}; ${outcome}`;
  return [heading, ...rows.map(([label, text]) => `  ${label!.padEnd(8)} ${text}`)]
    .map((line) => line.replace(/\p{Cc}/gu, " "))
    .join("\n");
}
