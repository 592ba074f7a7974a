import { createHash } from "node:crypto";
import { dirname, parse, resolve } from "node:path";
import { writeAtomically } from "../base/disk.ts";
import { portablePath } from "../base/paths.ts";
import { finalFolderOf } from "../base/results.ts";
import { type Mission, missionSchema } from "../schema/mission.ts";
import { filesOf, withPaths } from "../schema/scenario/source.ts";
import { parseJsonFile, readJsonText } from "./json-file.ts";

function withModelPaths(mission: Mission, change: (path: string) => string): Mission {
  return { ...mission, scenario: { ...mission.scenario, scene: withPaths(mission.scenario.scene, change) } };
}

/** The models' paths in the result are absolute. */
export function readMission(path: string): Mission {
  return parseMission(path, readJsonText(path));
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
  const identity = { ...withModelPaths(mission, () => ""), summary: { ...mission.summary, planS: 0 } };
  const sortKeys = (_: string, value: unknown): unknown =>
    value && typeof value === "object" && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value;
  return createHash("sha256").update(JSON.stringify(identity, sortKeys)).digest("hex");
}

/** What to call a mission's site: the built-in one, the first model's file, or the first stand-in. */
export function siteNameOf({ scenario: { scene } }: Mission): string {
  return scene.builtin ?? (parse(filesOf(scene)[0]?.file ?? "").name || (scene.standIns?.[0]?.name ?? ""));
}
