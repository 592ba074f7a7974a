// A folder of photos in the scene frame, with every file accounted for.
import type { Shot } from "./flight.ts";
import type { LeftOutReason } from "./photo.ts";

/** Standard deviations: along each level axis, in height, about the vertical, and about each level axis. */
export interface PoseErrors {
  levelM: number;
  heightM: number;
  yawDeg: number;
  tiltDeg: number;
}

export interface PoseTrust {
  /** Such as "tags with an RTK fix". */
  source: string;
  /** What all photos of one flight and source have in common, and what each has on top. */
  shared: PoseErrors;
  own: PoseErrors;
}

/** As the tags give it, before any datum is applied. The heading is clockwise from true north. */
export interface TaggedPose {
  latDeg?: number | undefined;
  lonDeg?: number | undefined;
  heightM?: number | undefined;
  aboveTakeOffM?: number | undefined;
  headingDeg?: number | undefined;
  pitchDeg?: number | undefined;
  rollDeg?: number | undefined;
}

export interface PhotoEntry {
  /** From the folder that was named. */
  file: string;
  /** Absent for a pose whose photo is not at hand. */
  path?: string | undefined;
  tagged?: TaggedPose | undefined;
  pose?: PoseTrust & { shot: Shot; flight: number };
  leftOut?: { reason: LeftOutReason; detail: string } | undefined;
}

export type PlacedPhoto = PhotoEntry & Required<Pick<PhotoEntry, "pose">>;

export interface PhotoSet {
  /** In the order in which they were taken. */
  entries: PhotoEntry[];
  /** What had to be assumed, in sentences. */
  notes: string[];
  hash: string;
}

export const countedPhotos = ({ entries }: Pick<PhotoSet, "entries">): PlacedPhoto[] =>
  entries.filter((entry): entry is PlacedPhoto => !!entry.pose && !entry.leftOut);
