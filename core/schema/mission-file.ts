import { createHash } from "node:crypto";
import { dirname, resolve } from "node:path";
import type { z } from "zod";
import { InputError } from "../base/errors.ts";
import { withPaths } from "./scenario/source.ts";
import { explainIssue } from "../../scenarios/tidy.ts";
import { decodeText } from "../base/decode.ts";
import { readBytes, writeAtomically } from "../base/disk.ts";
import { type Mission, missionSchema } from "./mission.ts";
import { portablePath } from "../base/paths.ts";
import { finalFolderOf } from "../base/results.ts";

const LIMIT_BYTES = 200e6;

function withModelPaths(mission: Mission, change: (path: string) => string): Mission {
  return { ...mission, scenario: { ...mission.scenario, scene: withPaths(mission.scenario.scene, change) } };
}

/** Reads one of Onceover's own JSON files. `remedy` says how to make a new one. */
export function readJsonFile<Value>(path: string, schema: z.ZodType<Value>, kind: string, remedy: string): Value {
  return parseJsonFile(path, decodeText(readBytes(path, LIMIT_BYTES)), schema, kind, remedy);
}

function parseJsonFile<Value>(path: string, text: string, schema: z.ZodType<Value>, kind: string, remedy: string) {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    const problem = text.trimStart().startsWith("{") ? "its JSON is cut off or damaged" : "it is not JSON";
    throw new InputError(`${path} is no ${kind}: ${problem}. ${remedy}`);
  }
  const result = schema.safeParse(json, { reportInput: true });
  if (result.success) return result.data;
  const version = (json as { version?: unknown } | null)?.version;
  if (typeof version === "number" && version > 1) {
    throw new InputError(`${path} is of version ${version}, from a later release. Update Onceover.`);
  }
  const issue = explainIssue(result.error.issues[0]!);
  throw new InputError(`${path} is no valid ${kind}: ${issue.path.join(".") || "it"} ${issue.problem}. ${remedy}`);
}

/** The models' paths in the result are absolute. */
export function readMission(path: string): Mission {
  return parseMission(path, decodeText(readBytes(path, LIMIT_BYTES)));
}

/** `path` is the file that holds the text. */
export function parseMission(path: string, text: string): Mission {
  const mission = parseJsonFile(path, text, missionSchema, "mission", 'Make one with "onceover plan".');
  return withModelPaths(mission, (file) => resolve(dirname(path), file));
}

export function writeMission(path: string, mission: Mission): void {
  writeAtomically(path, missionText(path, mission));
}

/** The mission as it is stored in the file at `path`. */
export function missionText(path: string, mission: Mission): string {
  const stored = withModelPaths(mission, (file) => portablePath(file, finalFolderOf(path)));
  // Each position stays on one line.
  const json = JSON.stringify(stored, null, 2).replace(/\[\n[\d\s,.e+-]+\]/g, (list) => list.replace(/\s+/g, ""));
  return `${json}\n`;
}

/** The same for the same flight, however long it took to plan and wherever its files are. */
export function missionHash(mission: Mission): string {
  const essence = { ...withModelPaths(mission, () => ""), summary: { ...mission.summary, planS: 0 } };
  const sortKeys = (_: string, value: unknown): unknown =>
    value && typeof value === "object" && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value;
  return createHash("sha256").update(JSON.stringify(essence, sortKeys)).digest("hex");
}
