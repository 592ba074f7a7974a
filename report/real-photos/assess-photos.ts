// The report of a set of real photos: what they cover, how sure that is, and what became of each file.
import { InputError } from "../../core/base/errors.ts";
import { noProgress, type Progress } from "../../core/base/progress.ts";
import { counted } from "../../core/base/wording.ts";
import { gradeShots, ofInspectablePct } from "../../core/coverage/grade.ts";
import type { GradingSamples } from "../../core/coverage/grading-samples.ts";
import { distance } from "../../core/math/frames.ts";
import type { Shot } from "../../core/schema/flight.ts";
import { LEFT_OUT_REASONS } from "../../core/schema/photo.ts";
import { countedPhotos, type PhotoSet, type PlacedPhoto } from "../../core/schema/photo-set.ts";
import type { Stop, Tour } from "../../core/schema/tour.ts";
import { type CheckId, photoChecksFor } from "../../core/verdict/checks.ts";
import { judge } from "../../core/verdict/judge.ts";
import type { Assessment } from "../assess.ts";
import { gradeTour, scoreOf, type TourOptions } from "../assess-tour.ts";
import { CAUSE_STYLES } from "../cause-styles.ts";
import type { Cause } from "../coverage-causes.ts";
import { finestPhotosOf } from "../finest-photos.ts";
import type { PhotoFigures } from "../schema.ts";
import { Certainty, type RealPhotos } from "./real-photos.ts";
import { coverageUnderErrors } from "./uncertainty.ts";
import { usefulnessOf } from "./usefulness.ts";

export interface PhotoOptions extends Omit<TourOptions, "hash">, Pick<RealPhotos, "linkOf"> {
  /** Why the poses as a whole cannot be right. */
  fault: string | undefined;
  /** Of the mission that the photos were taken on, and of the twin's flight of it. */
  planned?: readonly Shot[] | undefined;
  simulated?: readonly Shot[] | undefined;
  progress?: Progress;
}

/** Lenses that fire within this of one another share a viewpoint. */
const SAME_TRIGGER = { apartM: 0.15, apartS: 2.5 };
/** In the replay, a longer pause is cut to this, and photos with no time are this far apart. */
const [LONGEST_PAUSE_S, LEAST_STEP_S] = [240, 0.05];

function tourOf(photos: readonly PlacedPhoto[], kind: string): Tour {
  const routes: Stop[][] = [];
  let timeS = 0;
  for (const [index, { pose }] of photos.entries()) {
    const { positionM, yawDeg, pitchDeg, camera } = pose.shot;
    const pauseS = pose.shot.timeS - (photos[index - 1] ?? photos[0]!).pose.shot.timeS;
    const last = routes.at(-1)?.at(-1);
    const isSameTrigger =
      last &&
      pauseS < SAME_TRIGGER.apartS &&
      distance(last.positionM, positionM) < SAME_TRIGGER.apartM &&
      last.shots.every((shot) => shot.camera !== camera);
    if (!isSameTrigger) {
      timeS += last ? Math.min(LONGEST_PAUSE_S, Math.max(LEAST_STEP_S, pauseS)) : 0;
      if (!last || pauseS >= LONGEST_PAUSE_S) routes.push([]);
      routes.at(-1)!.push({ positionM, yawDeg, gimbalPitchDeg: pitchDeg, timeS, shots: [] });
    }
    routes
      .at(-1)!
      .at(-1)!
      .shots.push({ ...pose.shot, timeS });
  }
  return { kind, nature: "photos", routes, notes: [] };
}

function sourcesOf(photos: readonly PlacedPhoto[]): PhotoFigures["sources"] {
  return [...new Set(photos.map(({ pose }) => pose.source))].map((source) => {
    const poses = photos.flatMap(({ pose }) => (pose.source === source ? pose : []));
    const typical = (key: "levelM" | "heightM" | "yawDeg"): number =>
      poses.reduce((sum, { shared, own }) => sum + Math.hypot(shared[key], own[key]), 0) / poses.length;
    const sigmas = { levelSigmaM: typical("levelM"), heightSigmaM: typical("heightM"), yawSigmaDeg: typical("yawDeg") };
    return { source, photos: poses.length, ...sigmas };
  });
}

/** Throws where no photo is left to be graded. */
export function refuseEmpty({ entries }: PhotoSet, fault?: string): void {
  if (countedPhotos({ entries }).length > 0) return;
  const lines = LEFT_OUT_REASONS.flatMap((reason) => {
    const some = entries.filter(({ leftOut }) => leftOut?.reason === reason);
    return some[0]
      ? `  ${reason}: ${counted(some.length, "file")}, first ${JSON.stringify(some[0].file)}. ${some[0].leftOut!.detail}`
      : [];
  });
  const remedy =
    fault ??
    "Check that these are the aircraft's original JPEGs of this site, and that the model's place on the Earth is right.";
  throw new InputError(["None of the files is a photo that can be graded.", ...lines, remedy].join("\n"));
}

export function assessPhotos(grading: GradingSamples, set: PhotoSet, options: PhotoOptions): Assessment {
  const { name, files, fault, warnings = [], linkOf, progress = noProgress } = options;
  const { entries, hash } = set;
  const photos = countedPhotos(set);
  const tour = tourOf(photos, "photos");
  const isSpoilt = ({ leftOut }: PhotoSet["entries"][number]) =>
    ["blurred", "black", "burnt out"].includes(leftOut?.reason ?? "");
  const spoilt = gradeShots(
    grading,
    entries.flatMap((entry) => (isSpoilt(entry) && entry.pose?.shot) || []),
  ).views;
  const refineCause = (cause: Cause, sample: number): Cause => {
    if (spoilt[sample] && CAUSE_STYLES[cause].closable) return "spoilt photo";
    return cause === "not planned" && !options.planned ? "not photographed" : cause;
  };
  const planned = options.planned && gradeShots(grading, options.planned);
  const { assessment, ...graded } = gradeTour(grading, tour, { name, planned, refineCause });
  const { shots } = assessment.flight;
  const sound = entries.filter(
    (entry): entry is PlacedPhoto => !!entry.pose && [undefined, "impossible pose"].includes(entry.leftOut?.reason),
  );
  const { certainty, likelyOfInspectablePct } = coverageUnderErrors(grading, sound, assessment.grade.covered, (share) =>
    progress("Trying the poses' errors", share),
  );
  const atLeast = (level: number) => {
    const marked = certainty.map((each) => Number(each >= level));
    return {
      coveragePct: (100 * marked.reduce((sum, each) => sum + each, 0)) / marked.length,
      ofInspectablePct: ofInspectablePct(grading, marked),
    };
  };
  const figures = {
    ...graded.figures,
    likelyOfInspectablePct: { value: likelyOfInspectablePct },
    poseFaults: { value: Number(fault !== undefined), detail: fault },
  };
  const ids: CheckId[] = ["plausible-poses", "coverage", "likely-coverage", ...photoChecksFor(grading.scenario)];
  const checks = ids.map((id) => judge(id, figures, grading.scenario, "photos"));
  const finest = finestPhotosOf(grading, shots);
  const { finestPct, ...usefulness } = usefulnessOf(grading, shots, finest);
  const simulated = options.simulated && gradeShots(grading, options.simulated);
  const report = {
    ...scoreOf(assessment, { files, kind: tour.kind, nature: tour.nature, hash }, checks, [...set.notes, ...warnings]),
    ...(simulated && {
      simulated: { coveragePct: simulated.coveragePct, ofInspectablePct: simulated.ofInspectablePct },
    }),
    photos: {
      files: entries.length,
      counted: photos.length,
      hasPlan: !!planned,
      surely: atLeast(Certainty.surely),
      perhaps: atLeast(Certainty.perhaps),
      sources: sourcesOf(photos),
      leftOut: entries.flatMap(({ file, leftOut }) => (leftOut ? { file, ...leftOut } : [])),
      ...usefulness,
    },
  };
  return { ...assessment, report, finest, real: { entries, certainty, finestPct, linkOf } };
}
