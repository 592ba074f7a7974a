// The page below the 3D view.

import { stringify } from "yaml";
import { area, capitalised, clock, count, counted, duration, metres, percent, place } from "../../core/base/wording.ts";
import { Access } from "../../core/coverage/access.ts";
import { geoFrameOf } from "../../core/scene/geo/geo-frame.ts";
import { isSimulated } from "../../core/schema/flight.ts";
import { withPaths } from "../../core/schema/scenario/source.ts";
import { type Assessment, addedByShotPct } from "../assess.ts";
import { CAUSE_STYLES } from "../cause-styles.ts";
import type { Photo } from "../picture/photos.ts";
import type { Report } from "../schema.ts";
import { batteryLeft } from "../wording.ts";
import { histogram, type TimeChart, timeChart } from "./charts.ts";
import type { Extras, PreflightSummary } from "./extras.ts";
import { html, type Markup, pngAddress, section, table } from "./html.ts";
import { swatch } from "./overview.ts";

const MOST_ROWS = 40;

const bar = (valuePct: number) => html`<span class="bar"><i style="width:${valuePct.toFixed(2)}%"></i></span>`;

function stages({ planned, simulated, flown, flights, photos }: Report): Markup {
  const stage = (title: string, coverage: Report["simulated"], absent = "") =>
    html`<div class="card stage ${!coverage && "absent"}"><h3>${title}</h3>${
      coverage
        ? html`<p><b>${percent(coverage.ofInspectablePct)}</b> of the inspectable</p>${bar(coverage.ofInspectablePct)}
            <p>${percent(coverage.coveragePct)} of the whole target</p>`
        : html`<p>${absent}</p>`
    }</div>`;
  return html`<div class="columns three">
    ${stage("Planned", planned)}
    ${stage("Simulated", isSimulated(flown) ? flown : simulated, "No simulated flight was given.")}
    ${stage(photos ? "Photographed" : "Real", isSimulated(flown) ? undefined : flown, "Not flown yet.")}
  </div>${
    flights &&
    table(
      ["Flight", "Vehicle", "Ended", "Alone, of the inspectable", "Of the whole target"],
      flights.map((flight, index) => [
        `Flight ${index + 1}`,
        flight.vehicle,
        flight.endReason,
        percent(flight.ofInspectablePct),
        percent(flight.coveragePct),
      ]),
    )
  }`;
}

function causesTable({ causes }: Report): Markup {
  const rows = causes
    .filter(({ pct }) => pct > 0)
    .map(({ cause, pct, areaM2 }) => {
      const { colour, label, meaning, remedy } = CAUSE_STYLES[cause];
      return html`<li>${swatch(colour)}<h3>${label}</h3><p>${meaning} ${remedy}</p><div><b>${percent(pct)}</b>${area(areaM2)}</div></li>`;
    });
  return html`<ul class="card checks">${rows}</ul>`;
}

export function coverageSection({ report, mission }: Assessment): Markup {
  const { rangeM, maxIncidenceDeg, minViews, resolutionMmPerPx, crackWidthMm, maxBlurPx, sensor } =
    mission.scenario.inspection;
  const forCrack = crackWidthMm === undefined ? "" : ` (for a crack ${crackWidthMm} mm wide)`;
  const kind = sensor === "thermal" ? "thermal photo" : "photo";
  const terms = [
    `from ${Number(rangeM[0].toFixed(2))} to ${Number(rangeM[1].toFixed(2))} m away`,
    `within ${maxIncidenceDeg}° of square on`,
    ...(resolutionMmPerPx === undefined
      ? []
      : [`with pixels at most ${resolutionMmPerPx} mm long on the surface${forCrack}`]),
    ...(maxBlurPx === undefined ? [] : [`with at most ${maxBlurPx} px of blur`]),
  ];
  const photos = minViews > 1 ? `${minViews} ${kind}s from different places show` : `a ${kind} shows`;
  const lead = `A point is covered when ${photos} it ${terms.join(", ")}, with nothing in the way.`;
  return section("coverage", "Coverage", lead, [
    (!report.source || report.photos?.hasPlan) && stages(report),
    causesTable(report),
  ]);
}

export function objectsSection({ objects }: Report): Markup | undefined {
  if (objects.length < 2) return undefined;
  const missedM2 = ({ areaM2, inspectablePct, coveragePct }: Report["objects"][number]) =>
    areaM2 * (inspectablePct - coveragePct);
  const shown = objects.toSorted((first, second) => missedM2(second) - missedM2(first)).slice(0, MOST_ROWS);
  const rest = objects.length > shown.length ? ` report.json lists all ${count(objects.length)}.` : "";
  const rows = shown.map(({ name, areaM2, inspectablePct, plannedCoveragePct, coveragePct, ofInspectablePct }) => [
    name,
    inspectablePct > 0
      ? html`<span class="gauge">${bar(ofInspectablePct)}<b>${percent(ofInspectablePct)}</b></span>`
      : "–",
    percent(coveragePct),
    percent(plannedCoveragePct),
    percent(inspectablePct),
    area(areaM2),
  ]);
  const headings = ["Object", "Of the inspectable", "Covered", "Planned", "Inspectable", "Area"];
  return section(
    "objects",
    "By object",
    `The most inspectable area left uncovered comes first.${rest}`,
    table(headings, rows),
  );
}

export function gapsSection({ gaps }: Report): Markup | undefined {
  if (gaps.length === 0) return undefined;
  const rows = gaps.map(({ cause, object, areaM2, positionM }) => [
    html`${swatch(CAUSE_STYLES[cause].colour)}${CAUSE_STYLES[cause].label}`,
    object,
    place(positionM),
    area(areaM2),
  ]);
  return section(
    "gaps",
    "Largest gaps",
    "gaps.csv lists them all.",
    table(["Cause", "Object", "Position in metres", "Area"], rows),
  );
}

function flightCharts({
  report: { flown },
  grading,
  mission: { scenario },
  flight,
  grade,
  measures,
}: Assessment): TimeChart[] {
  const { clearanceM, goalPct, standoffM } = scenario.inspection;
  const timesS = flight.track.map(({ timeS }) => timeS);
  let coveredPct = 0;
  const ofInspectable = {
    ...grade,
    coveredAtShot: grade.coveredAtShot.filter((_, sample) => grading.access[sample] === Access.inspectable),
  };
  const growthPct = addedByShotPct(ofInspectable, flight.shots.length).map((addedPct) => (coveredPct += addedPct));
  const worstErrorM = measures.trackingErrorsM.reduce((worst, errorM) => Math.max(worst, errorM || 0), 0);
  const charts: (TimeChart | false)[] = [
    {
      title: "Coverage",
      unit: "% of the inspectable surface",
      headline: `${percent(flown.ofInspectablePct)} at the end, ${percent(flown.coveragePct)} of the whole`,
      timesS: [0, ...flight.shots.map(({ timeS }) => timeS), timesS.at(-1) ?? 0],
      values: [0, ...growthPct, coveredPct],
      keep: Math.max,
      high: 100,
      limit: { value: goalPct, label: `Goal: ${goalPct} %` },
    },
    {
      title: "Clearance",
      unit: "m",
      headline: `${metres(flown.minClearanceM)} at the least`,
      timesS,
      values: measures.clearancesM,
      keep: Math.min,
      high: 1.5 * Math.max(standoffM, flown.minClearanceM),
      limit: { value: clearanceM, label: `Limit: ${metres(clearanceM)}` },
    },
    flown.trackingRmsM !== null && {
      title: "Tracking error",
      unit: "cm",
      headline: `${(100 * flown.trackingRmsM).toFixed(1)} cm RMS, ${(100 * worstErrorM).toFixed(1)} cm at worst`,
      timesS,
      values: measures.trackingErrorsM.map((errorM) => 100 * errorM),
      keep: Math.max,
      high: Math.max(1, 100 * worstErrorM),
    },
    flown.minBatteryPct !== null && {
      title: "Battery",
      unit: "%",
      headline: `${percent(flown.minBatteryPct)} at its lowest`,
      timesS,
      values: flight.track.map(({ batteryPct }) => batteryPct),
      keep: Math.min,
      high: 100,
      limit: { value: scenario.vehicle.reservePct, label: `Reserve: ${scenario.vehicle.reservePct} %` },
    },
  ];
  return charts.filter((chart) => chart !== false);
}

/** What the failsafes and the operator made the pilot do. */
function incidents({ events = [] }: Assessment["flight"]): Markup | undefined {
  const caused = events.filter(({ cause }) => cause !== undefined);
  if (caused.length === 0) return undefined;
  const rows = caused
    .slice(0, MOST_ROWS)
    .map(({ timeS, cause, state, reason }) => [capitalised(reason), clock(timeS), cause, state]);
  const rest = caused.length > MOST_ROWS ? ` (the first ${MOST_ROWS} of ${count(caused.length)})` : "";
  return table([`Incident${rest}`, "Time", "Cause", "Pilot's state"], rows);
}

export function flightSection(assessment: Assessment): Markup {
  const { report, flight } = assessment;
  const charts = flightCharts(assessment).map((chart) => timeChart(chart, flight.track.at(-1)?.timeS ?? 0));
  const rows = report.sorties.map((sortie, index) => [
    `Sortie ${index + 1}`,
    clock(sortie.startS),
    duration(sortie.durationS),
    metres(sortie.lengthM),
    count(sortie.photos),
    percent(sortie.addedCoveragePct),
    metres(sortie.minClearanceM),
    batteryLeft(sortie.minBatteryPct),
  ]);
  const headings = [
    "Sortie",
    "Start",
    "Time",
    "Distance",
    "Photos",
    "Coverage added",
    "Least clearance",
    "Battery left",
  ];
  const lead = "Each sortie is one battery. Time runs on from one to the next.";
  return section("flight", "Flight", lead, [
    html`<div class="columns two">${charts}</div>`,
    table(headings, rows),
    incidents(flight),
  ]);
}

function faultsTable({ faults }: PreflightSummary): Markup | undefined {
  if (!faults?.rows.length) return undefined;
  const rows = faults.rows.map(({ fault, would, could, near = "" }) => [capitalised(fault), would, could, near]);
  return html`<p>${faults.lead}</p>${table(["Fault", "Would", "Could", "Most of all near"], rows)}`;
}

export function preflightSection({ mission }: Assessment, preflight: PreflightSummary): Markup {
  const { flights, findings = [] } = preflight;
  const { inspection, vehicle } = mission.scenario;
  const spread = (
    title: string,
    unit: string,
    pick: (flight: (typeof flights)[number]) => number | undefined,
    limit?: number,
  ) => {
    const values = flights.flatMap((flight) => pick(flight) ?? []).sort((first, second) => first - second);
    if (values.length === 0) return undefined;
    const words = unit === "m" ? metres : percent;
    const headline = `worst ${words(values[0]!)}, median ${words(values[Math.floor((values.length - 1) / 2)]!)}`;
    return histogram(
      title,
      unit,
      headline,
      values,
      limit === undefined ? undefined : { value: limit, label: `Limit: ${words(limit)}` },
    );
  };
  const crashed = flights.filter(({ collisions }) => collisions > 0).length;
  const lead = `${counted(flights.length, "simulated flight")} in varied conditions, ${crashed === 0 ? "none" : count(crashed)} with a collision. Each bar counts flights.`;
  return section("preflight", "Pre-flight", lead, [
    findings.length > 0 && html`<ul class="card findings">${findings.map((finding) => html`<li>${finding}</li>`)}</ul>`,
    html`<div class="columns two">
      ${spread("Coverage", "% of the inspectable", ({ ofInspectablePct }) => ofInspectablePct, inspection.goalPct)}
      ${spread("Coverage", "% of the whole target", ({ coveragePct }) => coveragePct)}
      ${spread("Least clearance", "m", ({ minClearanceM }) => minClearanceM, inspection.clearanceM)}
      ${spread("Battery left", "%", ({ minBatteryPct }) => minBatteryPct, vehicle.reservePct)}
    </div>`,
    faultsTable(preflight),
  ]);
}

export function photosSection(photos: readonly Photo[]): Markup | undefined {
  if (photos.length === 0) return undefined;
  const figures = photos.map(
    ({ shot, number, png }) => html`<figure class="card"><img src="${pngAddress(png)}" alt="The view of ${shot.camera}">
      <figcaption><b>${shot.camera}</b>Photo ${count(number)} at ${clock(shot.timeS)}</figcaption></figure>`,
  );
  const lead =
    "Rendered from the model, from where each camera was when it fired. The grid lines are half a metre apart.";
  return section("photos", "What the cameras saw", lead, html`<div class="photos">${figures}</div>`);
}

export function reproduceSection({ report, mission }: Assessment, { commands = [] }: Extras): Markup {
  const { onceoverVersion, modelHash, missionHash, planSeed, flightSeed } = report.reproduce;
  // A report goes to other people, so it names the model's file but not the folders above it.
  const scene = withPaths(mission.scenario.scene, (path) => path.split(/[\\/]/).at(-1)!);
  const { vehicle, planner } = mission.scenario;
  const { source } = report;
  const facts = [
    ["Onceover", onceoverVersion],
    ...(source
      ? [["Scored files", source.files.join(", ")]]
      : [
          ["Aircraft and planner", `${vehicle.preset}, ${planner.method}`],
          ["Seeds", `${planSeed} for the plan, ${flightSeed} for the flight`],
        ]),
    ["Frame", `Metres, z up. ${geoFrameOf(mission.scenario)?.description ?? "The model is not georeferenced."}`],
    ["Model SHA-256", html`<code>${modelHash}</code>`],
    [`${source ? "Their" : "Mission"} SHA-256`, html`<code>${source?.hash ?? missionHash}</code>`],
    ...(commands.length > 0
      ? [["In this report's folder", commands.map((command) => html`<code>${command}</code>`)]]
      : []),
  ];
  return section(
    "reproduce",
    "Reproduce",
    source
      ? "The same model, settings and files give the same score."
      : "The same model, settings and seeds give the same plan and the same simulated flight.",
    html`<div class="card facts"><dl>${facts.map(([label, value]) => html`<dt>${label}</dt><dd>${value}</dd>`)}</dl>
      <details><summary>Every setting, as a scenario</summary><pre>${stringify({ ...mission.scenario, scene }, { aliasDuplicateObjects: false })}</pre></details></div>`,
  );
}
