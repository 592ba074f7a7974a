// What the report and the live view share: the document around them, and the viewer's controls.
import { readFileSync } from "node:fs";
import { packageFile } from "../../core/base/package-file.ts";
import { html, Markup } from "./html.ts";

const LOGO = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32"><rect width="32" height="32" rx="8" fill="#14263f"/><path d="M16 7a9 9 0 1 1-7.8 4.5" fill="none" stroke="#62aee0" stroke-width="3.2" stroke-linecap="round"/><circle cx="16" cy="16" r="3.2" fill="#fff"/></svg>`;

const built = (name: string) => new Markup(readFileSync(packageFile(`dist/report/${name}`), "utf8"));

interface Shell {
  title: string;
  /** At the right of the bar along the top. */
  navigation: Markup;
  body: Markup;
  /** What the script draws, from `pack`. */
  packed: Buffer;
  script: "main" | "live";
}

export function pageOf({ title, navigation, body, packed, script }: Shell): string {
  return html`<!doctype html>
    <html lang="en">
    <head>
    <meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>${title}</title>
    <link rel="icon" href="data:image/svg+xml,${encodeURIComponent(LOGO)}">
    <style>${built("style.css")}</style>
    </head>
    <body>
    <header><div><span class="brand">${new Markup(LOGO)}Onceover</span><nav>${navigation}</nav></div></header>
    <main>${body}</main>
    <script id="data" type="application/octet-stream">${new Markup(packed.toString("base64"))}</script>
    <script>${built(`${script}.bundle.js`)}</script>
    </body>
    </html>
  `.source;
}

/** Hidden until the script has a picture to put in it. */
export const VIEWER = html`<div class="card viewer" id="viewer" hidden>
  <div class="toolbar">
    <div class="segments" id="colourings" role="radiogroup" aria-label="Colour by"></div>
    <div class="chips" id="layers" role="group" aria-label="Layers"></div>
  </div>
  <div class="scene">
    <div class="picture">
      <canvas id="canvas" tabindex="0" aria-label="The structure in 3D"></canvas>
      <div class="labels" id="labels"></div>
      <div class="scale" id="scale"></div>
      <div class="chips corner" id="viewpoints"></div>
      <p class="hint">Drag to turn, scroll to zoom, click the surface for its photos</p>
    </div>
    <div class="legends"><ul class="legend" id="legend"></ul><ul class="legend" id="path-legend"></ul></div>
  </div>
  <aside>
    <div class="cameras" id="cameras"></div>
    <div class="inspector" id="inspector" aria-live="polite" hidden></div>
    <div class="gap-list" id="gap-list"></div>
  </aside>
  <div class="timeline">
    <button type="button" id="play" aria-label="Replay the flight" aria-pressed="false"></button>
    <input type="range" id="time" min="0" step="any" aria-label="Time in the flight">
    <output id="readout"></output>
  </div>
</div>`;
