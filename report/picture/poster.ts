// coverage.png: three views of the structure under the verdict and the headline figures, with a legend.

import { capitalised, count, counted, duration, metres, percent } from "../../core/base/wording.ts";
import { everyNth, type Vec3 } from "../../core/math/frames.ts";
import { createImage, type Image, paste } from "../../core/scene/render/image.ts";
import { project, type View } from "../../core/scene/render/view.ts";
import { targetFilter } from "../../core/scene/targets.ts";
import { pathsOfTrack } from "../../core/schema/flight.ts";
import type { Assessment } from "../assess.ts";

import { CAUSE_STYLES, colourOffTarget, OBSTACLE_COLOUR, PATH_COLOUR, SURROUNDINGS_COLOURS } from "../cause-styles.ts";

import { conditions, flightKind, roundDown, standingOf } from "../wording.ts";
import { drawText, fillRounded, type Rectangle, type TextStyle, textFitting, textWidthPx } from "./draw.ts";
import type { Framer } from "./framing.ts";
import { renderPanel } from "./panel.ts";

const [WIDTH_PX, HEIGHT_PX, MARGIN_PX, GUTTER_PX] = [1600, 1000, 32, 10];
const STAGE: Rectangle = { leftPx: MARGIN_PX, topPx: 124, widthPx: WIDTH_PX - 2 * MARGIN_PX, heightPx: 800 };
const [PAPER, INK, MUTED, GO, NO_GO] = [0xffffff, 0x14263f, 0x5b6b80, 0x0b7a5c, 0xb8321a];
const SMALL: TextStyle = { sizePx: 16, colour: MUTED };
const STRONG: TextStyle = { sizePx: 16, colour: INK, bold: true };
const [ABOVE_DEG, BEHIND_DEG, BELOW_DEG] = [-27, -32, 28];

/** Left, top, right and bottom as shares of the stage: the main view, then two lesser ones. */
const LAYOUTS = {
  compact: [
    [0, 0, 0.66, 1],
    [0.66, 0, 1, 0.5],
    [0.66, 0.5, 1, 1],
  ],
  long: [
    [0, 0, 1, 0.62],
    [0, 0.62, 0.5, 1],
    [0.5, 0.62, 1, 1],
  ],
  tall: [
    [0, 0, 0.4, 1],
    [0.4, 0, 0.7, 1],
    [0.7, 0, 1, 1],
  ],
} as const;

function areaOf([left, top, right, bottom]: readonly [number, number, number, number]): Rectangle {
  const across = (share: number) => Math.round(share * (STAGE.widthPx + GUTTER_PX));
  const down = (share: number) => Math.round(share * (STAGE.heightPx + GUTTER_PX));
  return {
    leftPx: STAGE.leftPx + across(left),
    topPx: STAGE.topPx + down(top),
    widthPx: across(right) - across(left) - GUTTER_PX,
    heightPx: down(bottom) - down(top) - GUTTER_PX,
  };
}

/** The layout in which the three views show the most of the target. */
function arrange(framer: Framer, pathM: Vec3[]) {
  return Object.values(LAYOUTS)
    .map((layout) => {
      const [main, second, third] = layout.map(areaOf) as [Rectangle, Rectangle, Rectangle];
      const above = framer.best(main.widthPx, main.heightPx, ABOVE_DEG, pathM);
      return [
        { area: main, caption: "From above, with the path", showsPath: true, ...above },
        {
          area: second,
          caption: "From the other side",
          showsPath: false,
          ...framer.best(second.widthPx, second.heightPx, BEHIND_DEG, [], above.yawDeg),
        },
        // From below, land hides all that stands on it.
        framer.hasLand
          ? {
              area: third,
              caption: "The whole site, with the path",
              showsPath: true,
              ...framer.wholeSite(third.widthPx, third.heightPx),
            }
          : {
              area: third,
              caption: "From below",
              showsPath: false,
              ...framer.best(third.widthPx, third.heightPx, BELOW_DEG),
            },
      ];
    })
    .map((panels) => ({ panels, shownPx: panels.reduce((sum, { targetPx }) => sum + targetPx, 0) }))
    .reduce((best, each) => (each.shownPx > best.shownPx ? each : best)).panels;
}

function drawHeader(image: Image, { report, mission }: Assessment): void {
  const { name, source, planned, flown, assumed, photos } = report;
  const { passed, label: verdict } = standingOf(report);
  const { standIns = [] } = mission.scenario.scene;
  // Photos say nothing of the way between them, and their coverage is never given without its range.
  const rest: [value: string, label: string][] = photos
    ? [
        [
          `${percent(photos.surely.ofInspectablePct)} to ${percent(photos.perhaps.ofInspectablePct)}`,
          "of inspectable, given the poses' errors",
        ],
        [count(photos.counted), "photos count"],
      ]
    : [
        [count(planned.viewpoints), "viewpoints"],
        [duration(flown.durationS), `over ${metres(flown.lengthM)}`],
        [metres(flown.minClearanceM), `clearance, ${counted(flown.collisions, "collision")}`],
      ];
  const figures = [
    [percent(flown.ofInspectablePct), "of inspectable surface"],
    [
      percent(flown.coveragePct),
      standIns.some(({ role }) => role === "target") ? "of the stand-in" : "of the whole target",
    ],
    ...rest,
  ] as const;
  const large: TextStyle = { sizePx: 32, colour: INK, bold: true };
  let leftPx = WIDTH_PX - MARGIN_PX + 40;
  for (const [value, label] of figures.toReversed()) {
    leftPx -= 40 + Math.max(textWidthPx(value, large), textWidthPx(label, SMALL));
    drawText(image, value, leftPx, 64, large);
    drawText(image, label, leftPx, 94, SMALL);
  }
  const badge: TextStyle = { sizePx: 22, colour: PAPER, bold: true };
  const badgePx = textWidthPx(verdict.toUpperCase(), badge) + 32;
  fillRounded(image, { leftPx: MARGIN_PX, topPx: 33, widthPx: badgePx, heightPx: 38 }, 8, passed ? GO : NO_GO);
  drawText(image, verdict.toUpperCase(), MARGIN_PX + 16, 60, badge);
  const namePx = MARGIN_PX + badgePx + 16;
  drawText(image, textFitting(name, large, leftPx - namePx - 32), namePx, 64, large);
  // The line has no room for the sky's latitude, which the page gives.
  const basis = source
    ? `Scored ${source.kind}; a score clears nothing to fly`
    : `${flightKind(flown)}${report.armable === false ? ", not armable" : ""}, assuming ${conditions({ ...assumed, sky: undefined })}`;
  const fitted = { ...SMALL, sizePx: Math.min(16, (16 * (leftPx - 2 * MARGIN_PX)) / textWidthPx(basis, SMALL)) };
  drawText(image, basis, MARGIN_PX, 94, fitted);
}

function drawLegend(image: Image, { report, grading }: Assessment): void {
  const baselinePx = 968;
  let leftPx = MARGIN_PX;
  const entry = (colour: number, heightPx: number, label: string, share = "") => {
    fillRounded(image, { leftPx, topPx: baselinePx - 6 - heightPx / 2, widthPx: 18, heightPx }, heightPx / 4, colour);
    leftPx = drawText(image, `${label} `, leftPx + 25, baselinePx, SMALL);
    leftPx = drawText(image, share, leftPx, baselinePx, STRONG) + 20;
  };
  for (const { cause, pct } of report.causes.filter(({ pct }) => pct > 0)) {
    entry(CAUSE_STYLES[cause].colour, 18, CAUSE_STYLES[cause].label, percent(pct));
  }
  const { geometry } = grading.scene;
  const parts = targetFilter(geometry, grading.scenario.targets).objects;
  const others = new Set(
    geometry.objects
      .filter((_, index) => parts[index] !== "all")
      .map(({ surfaceClass }) => colourOffTarget(surfaceClass)),
  );
  for (const [name, colour] of Object.entries(SURROUNDINGS_COLOURS))
    if (others.has(colour)) entry(colour, 18, capitalised(name));
  if (others.has(OBSTACLE_COLOUR)) entry(OBSTACLE_COLOUR - 0x181818, 18, "Not a target");
  entry(PATH_COLOUR, 2, "Path");
  const signaturePx = WIDTH_PX - MARGIN_PX - textWidthPx("Onceover", STRONG);
  if (leftPx < signaturePx) drawText(image, "Onceover", signaturePx, baselinePx, STRONG);
}

/** The corner of a view where a caption hides the least of the structure. */
function plateFor(image: Image, { leftPx, topPx, widthPx, heightPx }: Rectangle, plateWidthPx: number): Rectangle {
  const [rightPx, bottomPx] = [leftPx + widthPx - plateWidthPx - 10, topPx + heightPx - 40];
  const hidden = (plate: Rectangle) => {
    const rows = Array.from({ length: plate.heightPx }, (_, row) => (plate.topPx + row) * WIDTH_PX + plate.leftPx);
    // The backdrop, its shadows and the obstacles are all pale.
    const isDark = (colour: number) => colour >> 16 < 0xb0;
    return rows.flatMap((start) => [...image.pixels.subarray(start, start + plate.widthPx)]).filter(isDark).length;
  };
  return [
    { leftPx: leftPx + 10, topPx: topPx + 10 },
    { leftPx: rightPx, topPx: topPx + 10 },
    { leftPx: rightPx, topPx: bottomPx },
  ]
    .map((corner) => ({ ...corner, widthPx: plateWidthPx, heightPx: 30 }))
    .reduce((best, plate) => (hidden(plate) < hidden(best) - 200 ? plate : best));
}

/** True to scale at the depth of `atM`. */
function drawScale(image: Image, area: Rectangle, view: View, atM: Vec3): void {
  const pixelsPerM = view.focalPx / project(view, atM)[2];
  const lengthM = roundDown(160 / pixelsPerM);
  const bar = { leftPx: area.leftPx + 18, topPx: area.topPx + area.heightPx - 22, heightPx: 3 };
  fillRounded(image, { ...bar, widthPx: lengthM * pixelsPerM }, 1, MUTED);
  drawText(image, `${Number(lengthM.toPrecision(1))} m`, bar.leftPx, bar.topPx - 8, SMALL);
}

export function renderPoster(assessment: Assessment, framer: Framer): Image {
  const { flight, grid } = assessment;
  const image = createImage(WIDTH_PX, HEIGHT_PX, PAPER);
  const pathsM = pathsOfTrack(flight.track, grid.spacingM / 2);
  const panels = arrange(framer, everyNth(pathsM.flat(), 600));
  for (const { area, view, caption, showsPath } of panels) {
    paste(image, renderPanel(assessment, view, framer.cutawayM, showsPath ? pathsM : []), area.leftPx, area.topPx);
    const label = framer.cutawayM ? `${caption} (cut open)` : caption;
    const plate = plateFor(image, area, Math.ceil(textWidthPx(label, SMALL)) + 20);
    fillRounded(image, plate, 6, PAPER);
    drawText(image, label, plate.leftPx + 10, plate.topPx + 21, SMALL);
  }
  drawScale(image, panels[0]!.area, panels[0]!.view, framer.centreM);
  drawHeader(image, assessment);
  drawLegend(image, assessment);
  return image;
}
