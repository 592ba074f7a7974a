import { existsSync, statSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { namesIn, writeAtomically } from "../core/base/disk.ts";
import { InputError } from "../core/base/errors.ts";
import { findPath } from "../core/base/paths.ts";
import { replaceResults } from "../core/base/results.ts";
import { readMission, siteNameOf } from "../core/files/mission-file.ts";
import { PREFLIGHT_FILE } from "../core/schema/preflight.ts";
import { dependableFlightS } from "../core/trajectory/duration.ts";
import { exportArmingOf, goFor } from "../core/verdict/arming.ts";
import {
  checkExportOptions,
  exportMission,
  type FormatOptions,
  isExportFile,
  stemOf,
} from "../formats/missions/export/export-mission.ts";
import { frameOf } from "../formats/tours/context.ts";
import { exportSummaryOf } from "../report/export-summary.ts";
import type { Context, Outcome } from "./cli/command.ts";
import { type PlaceFlags, withPlaceFlags } from "./cli/place-flags.ts";
import { openSceneOf } from "./open-scene.ts";

export type ExportFlags = PlaceFlags & FormatOptions & { out?: string };

/** A folder stands for the mission.json in it. */
function missionPath(typed: string): string {
  const found = findPath(typed, ".");
  return existsSync(found) && statSync(found).isDirectory() ? join(found, "mission.json") : found;
}

export async function exportToFolder(typed: string, flags: ExportFlags, { progress, warn }: Context): Promise<Outcome> {
  checkExportOptions(flags);
  const path = missionPath(typed);
  const planned = readMission(path);
  const scenario = withPlaceFlags(planned.scenario, flags, warn);
  // A missing place should not wait for the model to be read.
  frameOf(scenario, "An export");
  const { scene, modelChanged, warnings } = await openSceneOf(planned, progress);
  if (modelChanged) throw new InputError("The model has changed since the mission was planned. Plan it again.");
  const name = siteNameOf(planned);
  const options = { ...flags, name, usableFlightS: dependableFlightS(scenario), progress };
  const { target, ...exported } = exportMission({ ...planned, scenario }, scene, options);
  const missionFolder = relative(".", dirname(path));
  const go = goFor(planned, join(missionFolder, PREFLIGHT_FILE), missionFolder);
  const arming = target && exportArmingOf(planned, go, scenario.origin, target);
  const folder = flags.out ?? join(missionFolder, "export");
  const result = {
    version: 1,
    ...arming,
    ...exported,
    files: exported.files.map(({ data: _, name, ...file }) => ({ path: join(folder, name), ...file })),
    dangers: [...exported.dangers, ...(arming ? warnings : [])],
  };
  const text = exportSummaryOf(name, result, planned.summary);
  const stem = stemOf(name, flags.format);
  // An earlier export may have had more files, and one left behind could be flown by mistake.
  const earlier = namesIn(folder).filter((file) => isExportFile(file, stem));
  await replaceResults(folder, earlier, (staging) => {
    for (const { name, data } of exported.files) writeAtomically(join(staging, name), data);
    writeAtomically(join(staging, `${stem}-notes.md`), `${text}\n`);
  });
  // A program that reads only the dangers must hear of it too.
  const refusal = arming?.armable === false ? [`The mission is not armable. ${arming.whyNotArmable.join(" ")}`] : [];
  return { json: { ...result, dangers: [...refusal, ...result.dangers] }, text };
}
