// What the viewer draws. Positions are metres from `SiteData.originM`.

import type { Attitude, Box, Vec3 } from "../../core/math/frames.ts";
import type { Region } from "../../core/math/region.ts";
import { LensModel } from "../../core/scene/lens.ts";
import type { PhotoLens } from "../../core/schema/photo.ts";
import type { FixState } from "../../core/schema/scenario/positioning.ts";
import type { Cause } from "../coverage-causes.ts";
import type { Marker } from "../page/extras.ts";
import type { Gap } from "../schema.ts";

/** How much of a primitive belongs to the target. */
export const SurfaceRole = { none: 0, all: 1, regions: 2 } as const;

/** Time, sortie, x, y, z, yaw, battery, and the index of the fix's state in `FIX_STYLES` or -1. */
export const TRACK_STRIDE = 8;
/** After Okabe and Ito. */
export const FIX_STYLES: { state: FixState; label: string; colour: number }[] = [
  { state: "fixed", label: "RTK fixed", colour: 0x00456e },
  { state: "float", label: "RTK float", colour: 0xe69f00 },
  { state: "single", label: "Plain GNSS", colour: 0x0072b2 },
  { state: "lidar", label: "LiDAR tracker", colour: 0x009e73 },
  { state: "onboard", label: "Vision or SLAM", colour: 0xcc79a7 },
  { state: "ideal", label: "Ideal", colour: 0x14263f },
  { state: "none", label: "No position", colour: 0xe00000 },
];
/** The most photos that are listed for one sample. */
export const PHOTOS_EACH = 6;

/** What is known before the flight. */
export interface SiteData {
  name: string;
  originM: Vec3;
  /** As in `Geometry`. A very large model comes as fewer, larger discs. */
  triangles: Float32Array;
  discs: Float32Array;
  objectOf: Uint32Array;
  /** `regions` are indices into `targetRegionsM`. */
  objects: { name: string; surfaceClass: string | undefined; part: number; regions: number[] }[];
  targetRegionsM: Region[];
  groundZ: number | null;
  samples: { localM: Float32Array; normals: Float32Array; areaEachM2: number };
  causeNames: readonly Cause[];
  inspectablePct: number;
  cameras: { name: string; fovDeg: [number, number] }[];
  standoffM: number;
  aircraftRadiusM: number;
  minViews: number;
  /** One for each sortie. */
  plannedPathsM: Float32Array[];
  viewpointsM: Float32Array;
  subspacesM: Box[];
  fenceM: Region[];
  stations: Marker[];
  firstYawDeg: number;
  cutawayM: Box | undefined;
}

export interface PhotoData extends Attitude {
  timeS: number;
  /** Its index among the site's cameras. */
  camera: number;
  positionM: Vec3;
  /** Of the whole target, once this photo is taken. */
  coveragePct: number;
  /** These three are a real photo's. The link leads from the page to the original. */
  lens?: PhotoLens | undefined;
  file?: string | undefined;
  link?: string | undefined;
}

/** A flight so far. From `causes` on, the arrays have an entry for each sample. */
export interface CoverageProgress {
  /** While it is, what the plan covers and the flight has not is still to come. */
  underway: boolean;
  /** Rises when a live view goes on to another flight. */
  flightNumber?: number;
  /** Whether it came nearer to a surface than it may. */
  unsafe: boolean;
  track: Float32Array;
  photos: PhotoData[];
  /** Each with the side from which it is best seen, and how far it is to the next surface there. */
  gaps: (Gap & { toward: Vec3; roomM: number })[];
  riskyPlaces: Marker[];
  causes: Uint8Array;
  views: Uint8Array;
  cameraMask: Uint8Array;
  bestMmPerPx: Float32Array;
  /** Only of a finished flight for a 3D model. */
  reconstructability?: Float32Array;
  /** Only of real photos: one of `Certainty`. */
  certainty?: Uint8Array;
  coveredAtPhoto: Int32Array;
  photoCounts: Uint16Array;
  /** `PHOTOS_EACH` indices into `photos`, the finest first, of which the first `photoCounts` hold. */
  photosOf: Uint32Array;
}

export interface PageData {
  site: SiteData;
  progress: CoverageProgress;
}

export interface LiveStatus {
  stage: "waiting" | "flying" | "ended" | "offline";
  text: string;
}

/** The topics of the live page's own broker. Each message is packed: a `LiveStatus`, a `CoverageProgress`, rows of a track. */
export const LIVE_TOPICS = { status: "view/status", progress: "view/progress", poses: "view/poses" } as const;

/** The arrays that `pack` and `unpack` carry as bytes. */
export const ARRAY_TYPES = { Uint8Array, Uint16Array, Uint32Array, Int32Array, Float32Array };

/** What stands in the JSON for such an array. */
export interface PackedArray {
  arrayType: keyof typeof ARRAY_TYPES;
  startByte: number;
  endByte: number;
}

export const fovDegOf = ({ cameras }: SiteData, { camera, lens }: PhotoData): [number, number] =>
  lens ? new LensModel(lens).fovDeg : cameras[camera]!.fovDeg;
