// report.html. Its words, figures and charts are plain markup; the script adds only the 3D view.
import type { Assessment } from "../assess.ts";
import type { Framer } from "../picture/framing.ts";
import type { Photo } from "../picture/photos.ts";
import { standingOf } from "../wording.ts";
import {
  coverageSection,
  flightSection,
  gapsSection,
  objectsSection,
  photosSection,
  preflightSection,
  reproduceSection,
} from "./details.ts";
import type { Extras } from "./extras.ts";
import { finalProgress } from "./flight-data.ts";
import { html, pngAddress } from "./html.ts";
import { checksSection, overview } from "./overview.ts";
import { pack } from "./pack.ts";
import { realPhotosSection } from "./real-photos.ts";
import { pageOf, VIEWER } from "./shell.ts";
import { siteOf } from "./site-data.ts";

interface Pictures {
  framer: Framer;
  posterPng: Buffer;
  photos: readonly Photo[];
}

export function reportPage(assessment: Assessment, { framer, posterPng, photos }: Pictures, extras: Extras): string {
  const { report, grading, mission, flight, real } = assessment;
  const links = [
    "Structure",
    "Checks",
    "Coverage",
    real ? "Photos" : "Flight",
    ...(extras.preflight ? ["Pre-flight"] : []),
    "Reproduce",
  ];
  return pageOf({
    title: `${report.name}: ${standingOf(report).label} · Onceover`,
    navigation: html`${links.map((link) => html`<a href="#${link.toLowerCase().replace("-", "")}">${link}</a>`)}
      <button type="button" id="print" hidden>Print</button>`,
    body: html`${overview(report)}
      <section id="structure">
        ${VIEWER}
        <img class="card" id="poster" src="${pngAddress(posterPng)}" alt="The structure from three sides, coloured by coverage">
      </section>
      ${checksSection(report)}
      ${coverageSection(assessment)}
      ${objectsSection(report)}
      ${gapsSection(report)}
      ${real ? realPhotosSection(report.photos!, real) : flightSection(assessment)}
      ${extras.preflight && preflightSection(assessment, extras.preflight)}
      ${photosSection(photos)}
      ${reproduceSection(assessment, extras)}
      <footer>Coverage is computed on the model. What the model lacks, such as a cable or a parked crane, this report does not know.</footer>`,
    packed: pack({
      site: siteOf(report.name, grading, mission, framer, flight.shots),
      progress: finalProgress(assessment, extras),
    }),
    script: "main",
  });
}
