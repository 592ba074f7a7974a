// Whether a stored pre-flight result lets a mission be armed.

import { existsSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../base/errors.ts";
import { readJsonFile } from "../files/json-file.ts";
import { missionHash } from "../files/mission-file.ts";
import { isSimulated } from "../schema/flight.ts";
import type { Mission } from "../schema/mission.ts";
import { PREFLIGHT_FILE, type Preflight, preflightSchema } from "../schema/preflight.ts";

/** Raise this whenever the twin, a measure or a check is corrected, since an older go may then be false. */
const OLDEST_SOUND_RELEASE = "0.3.0";
const REMEDY = 'Run "onceover preflight" on the mission.';

function readPreflight(path: string): Preflight {
  return readJsonFile(path, preflightSchema, "pre-flight result", REMEDY);
}

function readFor(mission: Mission, path: string): Preflight | string {
  if (!existsSync(path)) return `There is no ${path}. ${REMEDY}`;
  let preflight: Preflight;
  try {
    preflight = readPreflight(path);
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
  if (preflight.missionHash !== missionHash(mission)) {
    return `${path} is of another mission, or of this one before a change. ${REMEDY}`;
  }
  return preflight;
}

/** The mission's result, go or not, from the first of the folders that has it. */
export function preflightOf(mission: Mission, folders: readonly (string | undefined)[]): Preflight | undefined {
  return folders
    .map((folder) => folder && readFor(mission, join(folder, PREFLIGHT_FILE)))
    .find((preflight) => typeof preflight === "object");
}

/**
 * The pre-flight result at `path` if it is a go for this very mission, or else in words why it is not. The caller must
 * also know that the model is unchanged.
 */
export function goFor(mission: Mission, path: string): Preflight | string {
  const preflight = readFor(mission, path);
  if (typeof preflight === "string") return preflight;
  if (preflight.onceoverVersion.localeCompare(OLDEST_SOUND_RELEASE, "en", { numeric: true }) < 0) {
    return `${path} is from release ${preflight.onceoverVersion}, whose checks have since been corrected. ${REMEDY}`;
  }
  if (mission.earlier && isSimulated(mission.earlier)) {
    return "Its coverage counts the photos of a simulated flight, which an aircraft has not taken. Plan without --gaps, or with the log of a real flight.";
  }
  const { verdict, checks, flights } = preflight;
  const failed = checks.find(({ passed }) => !passed);
  if (failed) return `The pre-flight verdict is no-go. ${failed.finding} ${failed.remedy}`;
  const sound = flights.length > 0 && flights.every(({ collisions, completed }) => collisions === 0 && completed);
  return verdict === "go" && checks.length > 0 && sound
    ? preflight
    : `${path} holds no go that its flights bear out. ${REMEDY}`;
}
