// The top of the page: the verdict, the coverage and the reasons.

import { area, capitalised, count, counted, duration, metres, percent } from "../../core/base/wording.ts";
import type { Check } from "../../core/schema/check.ts";
import { isSimulated } from "../../core/schema/flight.ts";
import { limitInWords, valueInWords } from "../../core/verdict/wording.ts";
import { CAUSE_STYLES, cssColour } from "../cause-styles.ts";
import { rangeInWords } from "../real-photos/wording.ts";
import type { PhotoFigures, Report } from "../schema.ts";
import {
  armingLinesOf,
  batteryLeft,
  conditions,
  flightKind,
  qualityLinesOf,
  shadeNoteOf,
  standingOf,
} from "../wording.ts";
import { html, type Markup, section } from "./html.ts";

const mark = (passed: boolean) =>
  html`<svg class="mark ${passed ? "go" : "no-go"}" viewBox="0 0 20 20" role="img" aria-label="${passed ? "Passed" : "Failed"}">
    <circle cx="10" cy="10" r="10"/><path d="${passed ? "M5.8 10.4l2.9 2.9 5.6-6.2" : "M6.6 6.6l6.8 6.8m0-6.8l-6.8 6.8"}"/></svg>`;

/** A figure that carries its path in report.json. */
const stated = (path: string, text: string) => html`<b data-figure="${path}">${text}</b>`;

/** Keeps each number on one line with its unit. */
const unbroken = (text: string) => text.replace(/(\d) (%|m\b|s\b)/g, "$1\u00a0$2");

export const swatch = (colour: number): Markup => html`<i class="swatch" style="background:${cssColour(colour)}"></i>`;

function reasons(checks: Check[]): Markup {
  const failed = checks.filter(({ passed }) => !passed);
  const telling = [
    "coverage",
    "likely-coverage",
    "reconstruction",
    "clearance",
    "flown-clearance",
    "battery-reserve",
  ].flatMap((wanted) => checks.filter(({ id }) => id === wanted));
  return html`<ul class="reasons">${(failed.length > 0 ? failed : telling).map(
    ({ passed, finding, remedy }) =>
      html`<li>${mark(passed)}<p>${unbroken(finding)}${!passed && html`<span>${remedy}</span>`}</p></li>`,
  )}</ul>`;
}

function headline({ verdict, source, flown, photos }: Report, checks: Check[]): string {
  const failed = checks.filter(({ passed }) => !passed).length;
  if (source)
    return `The ${photos ? "photos" : "tour"} ${source.passed ? "passed all" : `failed ${failed} of`} ${checks.length} checks.`;
  if (verdict === "go") {
    return isSimulated(flown) ? "The mission passed every check in simulation." : "The flight passed every check.";
  }
  return `${isSimulated(flown) ? "Do not fly this mission yet. It" : "The flight"} failed ${failed} of ${checks.length} checks.`;
}

function arming(report: Report): Markup | undefined {
  const [answer, ...reasons] = armingLinesOf(report);
  if (answer === undefined) return undefined;
  return html`<p class="${report.armable ? "note" : "warning"}" id="arming"><b>${answer}</b>${reasons.map((reason) => html`<br>${reason}`)}</p>`;
}

function coverageCard(report: Report): Markup {
  const { flown, planned, causes, targetAreaM2 } = report;
  const present = causes.filter(({ pct }) => pct > 0);
  return html`<div class="coverage">
    <div class="pair">
      <p>${stated("flown.ofInspectablePct", percent(flown.ofInspectablePct))}of the inspectable surface</p>
      <p>${stated("flown.coveragePct", percent(flown.coveragePct))}of the whole target</p>
    </div>
    <div class="stack">${present.map(
      ({ cause, pct }) =>
        html`<i style="flex:${pct.toFixed(3)};background:${cssColour(CAUSE_STYLES[cause].colour)}"></i>`,
    )}</div>
    <ul class="key">${present.map(
      ({ cause, pct }) =>
        html`<li>${swatch(CAUSE_STYLES[cause].colour)}${CAUSE_STYLES[cause].label}<b>${percent(pct)}</b></li>`,
    )}</ul>
    <p class="note">The target is ${stated("targetAreaM2", area(targetAreaM2))}. Of that,
      ${stated("planned.inspectablePct", percent(planned.inspectablePct))} is inspectable: this aircraft can photograph it from somewhere safe.</p>
    ${report.photos && html`<p class="note" id="range"><b>Range:</b> ${unbroken(rangeInWords(report.photos))}, given the errors of the poses.</p>`}
    ${qualityLinesOf(report).map(([label, text]) => html`<p class="note"><b>${label}:</b> ${unbroken(text)}.</p>`)}
  </div>`;
}

type Tile = readonly [label: string, value: Markup, detail: string];

function flightTiles({ source, flown, planned, sorties }: Report): readonly Tile[] {
  const asPlanned = (valueM: number) => (source ? "" : `${metres(valueM)} planned`);
  return [
    ["Flight time", stated("flown.durationS", duration(flown.durationS)), counted(sorties.length, "sortie")],
    ["Distance", stated("flown.lengthM", metres(flown.lengthM)), asPlanned(planned.lengthM)],
    ["Viewpoints", stated("planned.viewpoints", count(planned.viewpoints)), counted(flown.photos, "photo")],
    ["Least clearance", stated("flown.minClearanceM", metres(flown.minClearanceM)), asPlanned(planned.minClearanceM)],
    [
      "Collisions",
      stated("flown.collisions", count(flown.collisions)),
      source ? "of the path with the model" : flown.completed ? "mission completed" : "ended early",
    ],
    [
      "Battery left",
      stated("flown.minBatteryPct", batteryLeft(flown.minBatteryPct)),
      flown.minBatteryPct === null ? "not in the file" : "at its lowest",
    ],
  ];
}

function photoTiles(
  { planned, sorties }: Report,
  { counted: used, files, leftOut, addNothing, surely, perhaps }: PhotoFigures,
): Tile[] {
  const ofInspectable = "of the inspectable";
  return [
    ["Surely covered", stated("photos.surely.ofInspectablePct", percent(surely.ofInspectablePct)), ofInspectable],
    ["Perhaps covered", html`<b>${percent(perhaps.ofInspectablePct - surely.ofInspectablePct)}</b>`, ofInspectable],
    ["Not covered", html`<b>${percent(100 - perhaps.ofInspectablePct)}</b>`, ofInspectable],
    ["Photos that count", stated("photos.counted", count(used)), `${count(addNothing.length)} add nothing`],
    ["Left out", html`<b>${count(leftOut.length)}</b>`, `of ${counted(files, "file")}`],
    ["Viewpoints", stated("planned.viewpoints", count(planned.viewpoints)), counted(sorties.length, "flight")],
  ];
}

export function overview(report: Report): Markup {
  const shadeNote = shadeNoteOf(report);
  const { name, source, flown, assumed, warnings } = report;
  const { passed, label, checks } = standingOf(report);
  const tiles = report.photos ? photoTiles(report, report.photos) : flightTiles(report);
  return html`<section id="overview">
    <p class="eyebrow">Inspection report · ${source ? `Scored ${source.kind}` : flightKind(flown)}</p>
    <h1>${name}</h1>
    <div class="card hero ${passed ? "go" : "no-go"}">
      <div class="verdict">
        <h2><span class="badge" data-figure="verdict">${label}</span>${headline(report, checks)}</h2>
        ${reasons(checks)}
        ${arming(report)}
        ${shadeNote && html`<p class="warning">${shadeNote}</p>`}
        ${warnings.map((warning) => html`<p class="warning">${warning}</p>`)}
        <p class="note">${source ? "A score clears nothing to fly: only a pre-flight can." : `This assumes ${conditions(assumed)}.`}</p>
      </div>
      ${coverageCard(report)}
    </div>
    <dl class="card tiles">${tiles.map(([label, value, detail]) => html`<div><dt>${label}</dt><dd>${value}${detail}</dd></div>`)}</dl>
  </section>`;
}

/** A check with no unit and a limit of one is a plain yes or no. */
function measured(check: Check): Markup {
  const yesOrNo = check.unit === "" && check.limit === 1 && check.bound === "at least";
  return yesOrNo
    ? html`<b>${check.passed ? "Yes" : "No"}</b>required`
    : html`<b>${valueInWords(check)}</b>${limitInWords(check)}`;
}

export function checksSection(report: Report): Markup {
  const lead = report.source
    ? `These are all that ${report.photos ? "photos" : "the poses alone"} can show.`
    : "A go needs every one of them.";
  const rows = standingOf(report).checks.map(
    (check) => html`<li class="${check.passed ? "passed" : "failed"}">${mark(check.passed)}
      <h3>${capitalised(check.name)}</h3>
      <p>${unbroken(check.finding)}${!check.passed && html`<span>${check.remedy}</span>`}</p>
      <div>${measured(check)}</div></li>`,
  );
  return section("checks", "Checks", lead, html`<ul class="card checks">${rows}</ul>`);
}
