import { existsSync, realpathSync } from "node:fs";
import { dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { InputError } from "../core/base/errors.ts";
import { sampleForGrading } from "../core/coverage/grading-samples.ts";
import { plannedShots } from "../core/coverage/shot.ts";
import { missionHash } from "../core/files/mission-file.ts";
import { isSimulated, type Shot } from "../core/schema/flight.ts";
import type { Mission } from "../core/schema/mission.ts";
import type { Assessment } from "../report/assess.ts";
import { assessPhotos } from "../report/real-photos/assess-photos.ts";
import type { Context } from "./cli/command.ts";
import { openPhotos, type PhotoSources } from "./open-photos.ts";

/** Relative, so that it holds when the report and the photos are moved together. */
function linkFrom(folder: string, path: string): string {
  const way = relative(resolve(folder), path);
  return isAbsolute(way) ? pathToFileURL(way).href : `./${way.split(sep).map(encodeURIComponent).join("/")}`;
}

/** The twin's photos, if its log of this very mission lies beside the mission. */
async function simulatedShotsOf(mission: Mission, missionPath: string): Promise<Shot[] | undefined> {
  const path = join(dirname(missionPath), "flight.mcap");
  if (!existsSync(path)) return undefined;
  const { readFlightLog } = await import("../report/recorder/read-log.ts");
  const log = await readFlightLog(path).catch(() => undefined);
  return log && isSimulated(log.flight) && missionHash(log.mission) === missionHash(mission)
    ? log.flight.shots
    : undefined;
}

/** A report there would be read as photos the next time, and could replace a file of the card's. */
function refuseAmongPhotos(folder: string, photoPaths: readonly string[]): void {
  const real = (path: string): string => (existsSync(path) ? realpathSync(path) : resolve(path));
  if (!photoPaths.some((path) => real(path) === real(folder))) return;
  throw new InputError(`${folder} holds the photos, and is never written to. Choose another folder with --out.`);
}

export async function scorePhotos(
  argument: string,
  sources: PhotoSources,
  options: { flags: Parameters<typeof openPhotos>[2]; files: string[]; folderOf(siteName: string): string },
  context: Context,
): Promise<{ assessment: Assessment; folder: string }> {
  const { progress } = context;
  const { site, set, fault } = await openPhotos(argument, sources, options.flags, context);
  const { name, scene, scenario, mission, warnings } = site;
  const folder = options.folderOf(name);
  refuseAmongPhotos(folder, sources.photoPaths);
  const grading = sampleForGrading(scene, scenario, progress);
  progress("Grading the photos", 0);
  const assessment = assessPhotos(grading, set, {
    ...{ name, files: options.files, warnings, fault, progress },
    planned: mission && plannedShots(mission.sorties, scenario.cameras),
    simulated: mission && (await simulatedShotsOf(mission, argument)),
    linkOf: ({ path }) => path && linkFrom(folder, path),
  });
  return { assessment, folder };
}
