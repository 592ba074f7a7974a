// How each cause is shown and explained. The viewer shares this file, so it imports only types.
import type { Cause } from "./coverage-causes.ts";

interface CauseStyle {
  label: string;
  colour: number;
  /** Whether another flight under the same settings could cover it. */
  closable: boolean;
  meaning: string;
  remedy: string;
}

/** The colours are after Okabe and Ito, and differ in lightness too: warm for what can be mended, dull for what cannot. */
export const CAUSE_STYLES: Record<Cause, CauseStyle> = {
  covered: {
    label: "Covered",
    colour: 0x62aee0,
    closable: false,
    meaning: "Photographed within the limits of range and angle, with nothing in the way.",
    remedy: "",
  },
  "missed in flight": {
    label: "Missed in flight",
    colour: 0xe2541b,
    closable: true,
    meaning: "The plan covers it, but the photo was not taken, or the aircraft was off its mark.",
    remedy: "Fly it again, in less wind or with better positioning.",
  },
  blurred: {
    label: "Blurred",
    colour: 0xf0a0cc,
    closable: true,
    meaning: "It is in a photo, but the aircraft moved too fast for the photo to be sharp.",
    remedy: "Fly slower, shorten the exposure, or stop for each photo.",
  },
  "not planned": {
    label: "Not planned",
    colour: 0xfacc2e,
    closable: true,
    meaning: "A safe viewpoint exists, but the plan has none for it.",
    remedy: "Raise inspection.goalPct and plan again.",
  },
  "not photographed": {
    label: "Not photographed",
    colour: 0xfacc2e,
    closable: true,
    meaning: "A safe viewpoint exists, but no photo shows it well enough.",
    remedy: 'Plan a flight for it with "onceover plan --gaps".',
  },
  "spoilt photo": {
    label: "Spoilt photo",
    colour: 0xf0a0cc,
    closable: true,
    meaning: "It is only in photos that are blurred, black or burnt out.",
    remedy: "Check the focus and the exposure, and take them again.",
  },
  "no tracker": {
    label: "No tracker",
    colour: 0x1b9e77,
    closable: true,
    meaning: "A safe viewpoint exists, but no LiDAR station would see the aircraft there or on its way.",
    remedy: "Add a station or raise positioning.maxStations, fit a longer pole, or use other positioning.",
  },
  "no satellites": {
    label: "No satellites",
    colour: 0x8c510a,
    closable: false,
    meaning: "It shows only from where the structure hides too much of the sky for a safe satellite position.",
    remedy: "Set positioning.withoutSky to lidar or onboard, or allow a longer range.",
  },
  "no camera angle": {
    label: "No camera angle",
    colour: 0x6a3d9a,
    closable: false,
    meaning: "The aircraft can get near, but none of its cameras can point at it.",
    remedy: "Add a camera, or use a gimbal with more travel.",
  },
  "out of reach": {
    label: "Out of reach",
    colour: 0x3f4753,
    closable: false,
    meaning: "It can be seen only from where the aircraft cannot safely fly.",
    remedy: "Lower the clearance, allow a longer range, or inspect it by other means.",
  },
  enclosed: {
    label: "Enclosed",
    colour: 0x97928a,
    closable: false,
    meaning: "It is inside the structure, or against another surface or the ground.",
    remedy: "No camera can see it from where the aircraft starts.",
  },
};

/** Surface that is not part of the target. */
export const OBSTACLE_COLOUR = 0xf1efea;
export const PATH_COLOUR = 0x14263f;

export const cssColour = (colour: number): string => `#${colour.toString(16).padStart(6, "0")}`;

/** Land and vegetation that are not part of it either. Both are paler than any cause. */
export const SURROUNDINGS_COLOURS = { land: 0xe3d7b8, vegetation: 0xa9cf9a } as const;

export const colourOffTarget = (surfaceClass?: string): number =>
  surfaceClass === "land" || surfaceClass === "vegetation" ? SURROUNDINGS_COLOURS[surfaceClass] : OBSTACLE_COLOUR;
