// How far each kind of pose can be trusted. The angles and RTK's figures fit two sets of real photos against their
// solved poses; all the rest are estimates.
import type { PoseErrors, PoseTrust } from "../../core/schema/photo-set.ts";
import type { PhotoTags } from "./tags.ts";

export const errors = (levelM: number, heightM: number, yawDeg: number, tiltDeg: number): PoseErrors => ({
  levelM,
  heightM,
  yawDeg,
  tiltDeg,
});

const OF_FIX = {
  fixed: { source: "tags with an RTK fix", shared: errors(0.015, 0.025, 0.7, 0.3), own: errors(0.01, 0.02, 0.3, 0.2) },
  float: { source: "tags with RTK float", shared: errors(0.4, 0.6, 1, 0.3), own: errors(0.15, 0.2, 0.3, 0.2) },
  single: { source: "tags on plain GNSS", shared: errors(1.5, 3, 2, 1), own: errors(0.4, 0.3, 1, 0.5) },
} satisfies Record<string, PoseTrust>;

/** A barometer's drift over a flight. */
export const ABOVE_TAKE_OFF_SIGMA_M = 1.5;
export const SOLVED_OWN = errors(0.01, 0.01, 0.05, 0.05);
/** Of poses that were solved where it is not known what placed them. */
export const SOLVED_SHARED = errors(0.05, 0.08, 0.05, 0.05);

/** An accuracy that a receiver states counts only where it is worse than the usual one. */
export function trustOf({
  fix,
  levelSigmaM = 0,
  heightSigmaM = 0,
}: Pick<PhotoTags, "fix" | "levelSigmaM" | "heightSigmaM">): PoseTrust {
  const { source, shared, own } = OF_FIX[fix];
  const beyond = (statedM: number, sharedM: number, ownM: number): number =>
    Math.sqrt(Math.max(ownM ** 2, Math.min(statedM, 50) ** 2 - sharedM ** 2));
  const [levelM, heightM] = [
    beyond(levelSigmaM, shared.levelM, own.levelM),
    beyond(heightSigmaM, shared.heightM, own.heightM),
  ];
  return { source, shared, own: { ...own, levelM, heightM } };
}
