// A mission in, another tool's files out, with all that their user must know. No file is touched here.

import { InputError } from "../../../core/base/errors.ts";
import { noProgress, type Progress } from "../../../core/base/progress.ts";
import { gradeShots } from "../../../core/coverage/grade.ts";
import { sampleForGrading } from "../../../core/coverage/grading-samples.ts";
import { Airspace } from "../../../core/coverage/space/airspace.ts";
import { FreeSpace } from "../../../core/coverage/space/free-space.ts";
import { clamp, distance } from "../../../core/math/frames.ts";
import type { Scene } from "../../../core/scene/scene.ts";
import type { ExportFindings } from "../../../core/schema/export.ts";
import type { Shot } from "../../../core/schema/flight.ts";
import type { Mission, Sortie, Waypoint } from "../../../core/schema/mission.ts";
import type { GeoPoint } from "../../../core/schema/scenario/source.ts";
import { frameOf, mainCameraOf } from "../../tours/site.ts";
import { dangersOf } from "./dangers.ts";
import { djiWriter } from "./dji.ts";
import type { DjiAircraft } from "./dji-aircraft.ts";
import { kmlWriter } from "./kml.ts";
import { litchiWriter } from "./litchi.ts";
import { type Autopilot, mavlinkWriter } from "./mavlink.ts";
import { type Part, partOf, travelS } from "./part.ts";
import { type ReadBack, readBack } from "./read-back.ts";
import { splitSortie } from "./split.ts";
import { Chart, type Datum, type Job, type Writer } from "./writer.ts";

export type Format = "qgc" | "wpl" | "dji" | "litchi" | "kml";

export interface ExportOptions {
  format: Format;
  /** What to call the site and the files. */
  name: string;
  /** What one battery gives. */
  usableFlightS: number;
  heights?: Datum;
  autopilot?: Autopilot;
  aircraft?: DjiAircraft;
  maxItems?: number;
  progress?: Progress;
}

interface ExportedFile {
  name: string;
  data: string | Uint8Array;
  /** In the export's `unit`. */
  size: number;
  photos: number;
  /** Where its flight takes off. */
  home: GeoPoint;
  /** An estimate for the other tool's way of flying; null where the file is not for flying. */
  durationS: number | null;
}

interface Export extends ExportFindings {
  format: Format;
  files: ExportedFile[];
}

/** The flights that follow one another from one take-off place. A LiDAR station may have a place of its own. */
interface Base {
  job: Job;
  writer: Writer;
  parts: Part[];
}

const ONLY_DATUM: Partial<Record<Format, Datum>> = { litchi: "home", kml: "amsl" };
const RETURN_ROOM_M = 5;
/** A file holds positions to the millimetre. */
const CLEARANCE_ROUNDING_M = 0.003;

function jobOf(
  { scenario, sorties, homeOnFloor }: Mission,
  scene: Scene,
  { format, name, heights }: ExportOptions,
): Job {
  const only = ONLY_DATUM[format];
  if (only && heights && heights !== only) throw new InputError(`--format ${format} takes only --heights ${only}.`);
  const homeM = sorties[0]!.waypoints[0]!.positionM;
  const frame = frameOf({ ...scenario, home: homeM }, "An export");
  const chart = new Chart(frame, only ?? heights ?? (homeOnFloor ? "home" : "amsl"), homeM);
  const topM = scene.boundsM.max[2] - homeM[2] + scenario.inspection.clearanceM + RETURN_ROOM_M;
  return { name, scenario, chart, returnHeightM: Math.max(RETURN_ROOM_M, Math.ceil(topM)) };
}

function writerOf(job: Job, { format, autopilot, aircraft = "m3e" }: ExportOptions): Writer {
  if (format === "dji") return djiWriter(job, aircraft);
  if (format === "litchi") return litchiWriter(job);
  if (format === "kml") return kmlWriter(job);
  return mavlinkWriter(job, format, autopilot ?? (format === "qgc" ? "px4" : "ardupilot"));
}

/** The sorties with the pitch that the tool's one camera will take, and how many viewpoints that changes. */
function withinPitch(
  { sorties, scenario }: Mission,
  { pitchRangeDeg }: Writer,
): { sorties: Sortie[]; clamped: number } {
  const camera = mainCameraOf(scenario);
  let clamped = 0;
  const fit = (waypoint: Waypoint): Waypoint => {
    const wantedDeg = typeof camera.pitchDeg === "number" ? camera.pitchDeg : waypoint.gimbalPitchDeg;
    const gimbalPitchDeg = clamp(wantedDeg, ...pitchRangeDeg);
    if (gimbalPitchDeg !== wantedDeg && waypoint.shoot.includes(camera.name)) clamped++;
    const shoot = scenario.cameras.map(({ name }) => name).filter((name) => waypoint.shoot.includes(name));
    return { ...waypoint, gimbalPitchDeg, shoot };
  };
  return { sorties: sorties.map(({ waypoints }) => ({ waypoints: waypoints.map(fit) })), clamped };
}

function durationS({ scenario }: Job, { flying }: Writer, part: Part): number | null {
  return flying ? travelS(part, flying.speedMps, scenario.vehicle.maxAccelMps2) + flying.haltsS(part) : null;
}

function partsOf(mission: Mission, scene: Scene, job: Job, writer: Writer, options: ExportOptions): Part[] {
  const settings = { ...mission.scenario, home: job.chart.homeM };
  const airspace = new Airspace(scene, settings);
  const shaped = (sortie: Sortie) => partOf(sortie, mission.homeOnFloor, airspace, writer.spacing);
  if (!writer.flying) return mission.sorties.map(shaped);
  const limit = options.maxItems ?? writer.flying.limit;
  const fits = (sortie: Sortie) => {
    const part = shaped(sortie);
    return writer.size(part) <= limit && durationS(job, writer, part)! <= options.usableFlightS;
  };
  let space: FreeSpace | undefined;
  const freeSpace = () => (space ??= new FreeSpace(scene, settings));
  const parts = mission.sorties.flatMap((sortie) => splitSortie(sortie, freeSpace, fits)).map(shaped);
  const needed = parts.reduce((most, part) => Math.max(most, writer.size(part)), 0);
  if (needed <= limit) return parts;
  throw new InputError(
    `One viewpoint with the way there and back needs ${needed} ${writer.unit}s. Raise --max-items to that or more.`,
  );
}

function basesOf(mission: Mission, scene: Scene, options: ExportOptions): Base[] {
  const homeOf = ({ waypoints }: Sortie) => waypoints[0]!.positionM;
  const runs: Sortie[][] = [];
  for (const sortie of mission.sorties) {
    const run = runs.at(-1);
    if (run && distance(homeOf(run[0]!), homeOf(sortie)) === 0) run.push(sortie);
    else runs.push([sortie]);
  }
  return runs.map((sorties) => {
    const share = { ...mission, sorties };
    const job = jobOf(share, scene, options);
    const writer = writerOf(job, options);
    return { job, writer, parts: partsOf(share, scene, job, writer, options) };
  });
}

/** A danger that holds for only some take-off places names their files. */
function dangersAt(bases: readonly Base[], files: readonly ExportedFile[], mission: Mission, scene: Scene): string[] {
  const filesOf = new Map<string, string[]>();
  const names = files.map(({ name }) => name);
  for (const { job, writer, parts } of bases) {
    const own = names.splice(0, parts.length);
    for (const danger of writer.flying ? dangersOf({ mission, scene, job, flying: writer.flying, parts }) : []) {
      filesOf.set(danger, [...(filesOf.get(danger) ?? []), ...own]);
    }
  }
  return [...filesOf].map(([danger, own]) => (own.length === files.length ? danger : `${own.join(", ")}: ${danger}`));
}

/** What the mission's photos lose. */
function lossesOf({ scenario, sorties }: Mission, writer: Writer, clamped: number): string[] {
  const main = mainCameraOf(scenario).name;
  const others = sorties.flatMap(({ waypoints }) =>
    waypoints.flatMap(({ shoot }) => shoot.filter((name) => name !== main)),
  );
  const names = [...new Set(others)].map((name) => JSON.stringify(name)).join(" and ");
  return [
    ...(writer.fires !== "main" || others.length === 0
      ? []
      : [
          `Which camera fires: the one shutter fires at every viewpoint, and the ${others.length} photos of ${names} are ` +
            `not counted. Have them fire with it, or plan again with only ${JSON.stringify(main)} under cameras.`,
        ]),
    ...(clamped === 0
      ? []
      : [
          `The pitch of ${clamped} photos, which is cut to ${writer.pitchRangeDeg[1]}° up. Plan again with that limit in the camera's pitchDeg.`,
        ]),
  ];
}

/** A mission that fills gaps counts the photos of the flights before it. */
const earlierShots = ({ earlier }: Mission): Shot[] => earlier?.shots.map((shot) => ({ ...shot, timeS: 0 })) ?? [];

function fileName({ name, format }: ExportOptions, { extension }: Writer, index: number, count: number): string {
  const digits = Math.max(2, String(count).length);
  const number =
    count > 1 ? `-${[index + 1, count].map((value) => String(value).padStart(digits, "0")).join("of")}` : "";
  return `${stemOf(name, format)}${number}.${extension}`;
}

/** Safe on any file system, and in DJI's apps, which refuse a route with a dot or an underscore in its name. */
export const stemOf = (name: string, format: Format): string =>
  `${
    name
      .replace(/[^\p{L}\p{N}]+/gu, "-")
      .slice(0, 60)
      .replace(/^-|-$/g, "") || "mission"
  }-${format}`;

function writeFile({ job, writer, parts }: Base, name: string, scene: Scene): { file: ExportedFile; back: ReadBack } {
  const data = writer.write(parts);
  const back = readBack(data, parts, writer, job, scene);
  const size = parts.reduce((sum, part) => sum + writer.size(part), 0);
  const { heightM: _, ...home } = job.chart.home;
  const photos = back.shots.length;
  return { back, file: { name, data, size, photos, home, durationS: durationS(job, writer, parts[0]!) } };
}

export function exportMission(planned: Mission, scene: Scene, options: ExportOptions): Export {
  const { format, progress = noProgress, usableFlightS } = options;
  const job = jobOf(planned, scene, options);
  const writer = writerOf(job, options);
  const { sorties, clamped } = withinPitch(planned, writer);
  const mission = { ...planned, sorties };
  const bases = basesOf(mission, scene, options);
  const groups: Base[] = writer.flying
    ? bases.flatMap((base) => base.parts.map((part) => ({ ...base, parts: [part] })))
    : [{ job, writer, parts: bases.flatMap(({ parts }) => parts) }];
  const written = groups.map((group, index) => {
    progress("Writing and reading back", index / groups.length);
    return writeFile(group, fileName(options, writer, index, groups.length), scene);
  });
  const worst = (field: "errorM" | "errorDeg") => Math.max(...written.map(({ back }) => back[field]));
  const minClearanceM = Math.min(...written.map(({ back }) => back.minClearanceM));
  const { clearanceM, capture } = mission.scenario.inspection;
  if (writer.flying && minClearanceM < clearanceM - CLEARANCE_ROUNDING_M) {
    throw new InputError(
      `The mission comes within ${minClearanceM.toFixed(2)} m of a surface, and must keep ${clearanceM} m. Plan it again.`,
    );
  }
  const losses = lossesOf(mission, writer, clamped);
  const { coveragePct, ofInspectablePct } =
    losses.length === 0
      ? mission.summary
      : gradeShots(sampleForGrading(scene, mission.scenario, progress), [
          ...earlierShots(mission),
          ...written.flatMap(({ back }) => back.shots),
        ]);
  const files = written.map(({ file }) => file);
  const overlong = files.filter(({ durationS }) => (durationS ?? 0) > usableFlightS).map(({ name }) => name);
  return {
    format,
    title: writer.title,
    unit: writer.unit,
    files,
    heights: job.chart.datum,
    home: files[0]!.home,
    place: job.chart.frame.description,
    coveragePct,
    ofInspectablePct,
    minClearanceM,
    errorM: worst("errorM"),
    errorDeg: worst("errorDeg"),
    notCarried: [
      ...losses,
      ...(writer.fires === "all" && mission.scenario.cameras.length > 1
        ? ["Which camera fires: all fire at every viewpoint. The photos that this adds are not counted."]
        : []),
      ...(writer.flying && capture === "moving"
        ? ["Photos on the move: the aircraft halts for each, so it takes longer than planned."]
        : []),
      ...writer.omits,
    ],
    dangers: [
      ...(overlong.length > 0
        ? [`One battery is too little for ${overlong.join(", ")}, even with one viewpoint. Move home nearer.`]
        : []),
      ...dangersAt(bases, files, mission, scene),
    ],
    settings: writer.settings,
  };
}
