// The ways to colour the surface. Every scale can be read with any kind of colour blindness.
import { CAUSE_STYLES } from "../cause-styles.ts";
import { Certainty } from "../real-photos/real-photos.ts";
import type { CoverageProgress, SiteData } from "./data.ts";

interface Band {
  label: string;
  colour: number;
}

export interface Colouring {
  bands: Band[];
  bandOf(sample: number): number;
}

/** Viridis, from least to most. */
const RAMP = [0xfde725, 0x7ad151, 0x22a884, 0x2a788e, 0x414487];
/** Okabe and Ito. */
export const CAMERA_COLOURS = [0x56b4e9, 0xe69f00, 0xcc79a7, 0x009e73, 0xf0e442, 0xd55e00, 0x0072b2, 0x000000];
const UNSEEN: Band = { label: "Not seen", colour: CAUSE_STYLES.enclosed.colour };

function byCause({ causeNames }: SiteData, { causes }: CoverageProgress): Colouring {
  return { bands: causeNames.map((cause) => CAUSE_STYLES[cause]), bandOf: (sample) => causes[sample]! };
}

function byCovered(_: SiteData, { coveredAtPhoto }: CoverageProgress): Colouring {
  const uncovered = { label: "Not covered", colour: CAUSE_STYLES["missed in flight"].colour };
  return { bands: [CAUSE_STYLES.covered, uncovered], bandOf: (sample) => Number(coveredAtPhoto[sample]! < 0) };
}

function byViews(_: SiteData, { views }: CoverageProgress): Colouring {
  const labels = ["1 view", "2 views", "3 views", "4 views", "5 or more"];
  const bands = labels.map((label, index) => ({ label, colour: RAMP[index]! }));
  return { bands: [UNSEEN, ...bands], bandOf: (sample) => Math.min(labels.length, views[sample]!) };
}

function byResolution(_: SiteData, { bestMmPerPx }: CoverageProgress): Colouring {
  const sorted = bestMmPerPx.filter(Number.isFinite).sort();
  const [finest, coarsest] = [0.02, 0.98].map((share) => sorted[Math.floor(share * sorted.length)] ?? 1) as [
    number,
    number,
  ];
  const edges = [
    ...new Set([1, 2, 3, 4].map((step) => Number((finest + (step * (coarsest - finest)) / 5).toPrecision(2)))),
  ];
  const labels = [
    `Under ${edges[0]}`,
    ...edges.slice(1).map((edge, index) => `${edges[index]} to ${edge}`),
    `Over ${edges.at(-1)}`,
  ];
  return {
    bands: [...labels.map((label, index) => ({ label: `${label} mm/px`, colour: RAMP.at(-1 - index)! })), UNSEEN],
    bandOf: (sample) =>
      bestMmPerPx[sample] === Infinity
        ? labels.length
        : edges.findLastIndex((edge) => bestMmPerPx[sample]! >= edge) + 1,
  };
}

function byCamera({ cameras }: SiteData, { cameraMask }: CoverageProgress): Colouring {
  const bands = cameras.map(({ name }, index) => ({ label: name, colour: CAMERA_COLOURS[index]! }));
  return {
    bands: [...bands, { label: "Several cameras", colour: 0x34508f }, UNSEEN],
    bandOf(sample) {
      const camera = Math.log2(cameraMask[sample]!);
      if (cameraMask[sample] === 0) return cameras.length + 1;
      return Number.isInteger(camera) ? camera : cameras.length;
    },
  };
}

/** The bands of h begin at these values. 1.3 is enough for a model, and more than 5 adds nothing. */
const MODEL_BANDS = [
  { from: 0, label: "No model", colour: CAUSE_STYLES.enclosed.colour },
  { from: 0.05, label: "Weak: h under 1.3", colour: CAUSE_STYLES["missed in flight"].colour },
  { from: 1.3, label: "Enough: h from 1.3", colour: RAMP[2]! },
  { from: 5, label: "Ample: h from 5", colour: RAMP[4]! },
];

export function byModel(_: SiteData, { reconstructability }: CoverageProgress): Colouring {
  return {
    bands: MODEL_BANDS,
    bandOf: (sample) => MODEL_BANDS.findLastIndex(({ from }) => (reconstructability?.[sample] ?? 0) >= from),
  };
}

export function byCertainty(_: SiteData, { certainty }: CoverageProgress): Colouring {
  const bands = [
    { label: "Surely covered", colour: CAUSE_STYLES.covered.colour },
    { label: "Perhaps covered", colour: CAUSE_STYLES["not planned"].colour },
    { label: "Not covered", colour: CAUSE_STYLES["missed in flight"].colour },
  ];
  return { bands, bandOf: (sample) => Certainty.surely - certainty![sample]! };
}

export const COLOURINGS = {
  Cause: byCause,
  Covered: byCovered,
  Views: byViews,
  Resolution: byResolution,
  Camera: byCamera,
};

/** The colouring part of the way through a flight, with a band for what is still to come. */
export function partway(
  { bands, bandOf }: Colouring,
  site: SiteData,
  progress: CoverageProgress,
  photosTaken: number,
): Colouring {
  const closable = site.causeNames.map((cause) => CAUSE_STYLES[cause].closable);
  const pending = (sample: number) =>
    progress.coveredAtPhoto[sample]! >= photosTaken || closable[progress.causes[sample]!];
  return {
    bands: [...bands, { label: "Not yet covered", colour: 0xd3dae4 }],
    bandOf: (sample) => (pending(sample) ? bands.length : bandOf(sample)),
  };
}
