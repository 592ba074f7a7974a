// A mission in, another tool's files out, with all that their user must know. No file is touched here.

import { InputError } from "../../../core/base/errors.ts";
import { noProgress, type Progress } from "../../../core/base/progress.ts";
import { gradeShots } from "../../../core/coverage/grade.ts";
import { sampleForGrading } from "../../../core/coverage/grading-samples.ts";
import { earlierShotsFor } from "../../../core/coverage/shot.ts";
import { Airspace } from "../../../core/coverage/space/airspace.ts";
import { FreeSpace } from "../../../core/coverage/space/free-space.ts";
import { clamp, distance } from "../../../core/math/frames.ts";
import type { Scene } from "../../../core/scene/scene.ts";
import type { ExportFindings } from "../../../core/schema/export.ts";
import type { Mission, Sortie, Waypoint } from "../../../core/schema/mission.ts";
import type { GeoPoint } from "../../../core/schema/scenario/source.ts";
import type { ExportTarget } from "../../../core/verdict/arming.ts";
import { judge } from "../../../core/verdict/judge.ts";
import { plannedClearanceM } from "../../../core/verdict/measure-track.ts";
import { applicable } from "../../helpers.ts";
import { frameOf, mainCameraOf } from "../../tours/context.ts";
import { lensOf } from "../read-wpml.ts";
import { dangersOf } from "./dangers.ts";
import { djiWriter } from "./dji.ts";
import { type DjiAircraft, isDjiAircraft } from "./dji-aircraft.ts";
import { type ExportFlight, flightOf } from "./flight.ts";
import { kmlWriter } from "./kml.ts";
import { litchiWriter } from "./litchi.ts";
import { type AutopilotName, mavlinkWriter } from "./mavlink.ts";
import { type ReadBack, readBack } from "./read-back.ts";
import { splitSortie } from "./split.ts";
import {
  camerasFired,
  type Datum,
  durationS,
  type ExportContext,
  exportFrameOf,
  type FlightGroup,
  type Writer,
} from "./writer.ts";

type ExportFormat = "qgc" | "wpl" | "dji" | "litchi" | "kml";

interface ExportOptions {
  format: ExportFormat;
  /** What to call the site and the files. */
  name: string;
  /** What one battery gives. */
  usableFlightS: number;
  heights?: Datum;
  autopilot?: AutopilotName;
  aircraft?: DjiAircraft;
  maxItems?: number;
  progress?: Progress;
}

export type FormatOptions = Omit<ExportOptions, "name" | "usableFlightS" | "progress">;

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
  format: ExportFormat;
  files: ExportedFile[];
  /** Absent where the files are only for viewing. */
  target?: ExportTarget | undefined;
}

const ONLY_DATUM: Partial<Record<ExportFormat, Datum>> = { litchi: "home", kml: "amsl" };
const RETURN_ROOM_M = 5;
/** A file holds positions to the millimetre. */
const CLEARANCE_ROUNDING_M = 0.003;

const FORMATS_OF_OPTION = [
  ["autopilot", "--autopilot", ["qgc", "wpl"]],
  ["aircraft", "--aircraft", ["dji"]],
  ["maxItems", "--max-items", ["qgc", "wpl", "dji", "litchi"]],
] as const;

/** Refuses an option that the format would ignore. */
export function checkExportOptions(options: FormatOptions): void {
  for (const [option, flag, formats] of FORMATS_OF_OPTION) {
    if (options[option] === undefined || formats.some((format) => format === options.format)) continue;
    throw new InputError(`${flag} does not apply to --format ${options.format}, only to ${formats.join(", ")}.`);
  }
}

function contextOf(mission: Mission, scene: Scene, { format, name, heights }: ExportOptions): ExportContext {
  const { scenario, sorties, homeOnFloor } = mission;
  const only = ONLY_DATUM[format];
  if (only && heights && heights !== only) throw new InputError(`--format ${format} takes only --heights ${only}.`);
  const homeM = sorties[0]!.waypoints[0]!.positionM;
  const geo = frameOf({ ...scenario, home: homeM }, "An export");
  const frame = exportFrameOf(geo, only ?? heights ?? (homeOnFloor ? "home" : "amsl"), homeM);
  const topM = scene.boundsM.max[2] - homeM[2] + scenario.inspection.clearanceM + RETURN_ROOM_M;
  return { name, scenario, mission, scene, frame, returnHeightM: Math.max(RETURN_ROOM_M, Math.ceil(topM)) };
}

function writerOf(context: ExportContext, { format, autopilot, aircraft }: ExportOptions): Writer {
  const { preset } = context.scenario.vehicle;
  if (format === "dji") return djiWriter(context, aircraft ?? (isDjiAircraft(preset) ? preset : "m3e"));
  if (format === "litchi") return litchiWriter(context);
  if (format === "kml") return kmlWriter(context);
  return mavlinkWriter(context, format, autopilot ?? (format === "qgc" ? "px4" : "ardupilot"));
}

/** The sorties with the pitch that the tool's one camera will take, and how many viewpoints that changes. */
function withinPitch({ sorties, scenario }: Mission, writer: Writer): { sorties: Sortie[]; clamped: number } {
  const camera = mainCameraOf(scenario);
  let clamped = 0;
  const fit = (waypoint: Waypoint): Waypoint => {
    const wantedDeg = typeof camera.pitchDeg === "number" ? camera.pitchDeg : waypoint.gimbalPitchDeg;
    const gimbalPitchDeg = clamp(wantedDeg, ...writer.pitchRangeDeg);
    if (gimbalPitchDeg !== wantedDeg && waypoint.shoot.includes(camera.name)) clamped++;
    const shoot = scenario.cameras.map(({ name }) => name).filter((name) => waypoint.shoot.includes(name));
    return { ...waypoint, gimbalPitchDeg, shoot };
  };
  return { sorties: sorties.map(({ waypoints }) => ({ waypoints: waypoints.map(fit) })), clamped };
}

function flightsOf({ mission, scene, frame }: ExportContext, writer: Writer, options: ExportOptions): ExportFlight[] {
  const placed = { ...mission.scenario, home: frame.homeM };
  const lit = new Airspace(scene, placed);
  // A path that was not planned for this sky has no way home within it. The export's dangers tell of that.
  const keepsToSky = mission.sorties.every(({ waypoints }) =>
    waypoints.every(({ positionM, shoot }) => shoot.length === 0 || lit.holds(positionM)),
  );
  const settings = keepsToSky ? placed : { ...placed, positioning: undefined };
  const airspace = keepsToSky ? lit : new Airspace(scene, settings);
  const shaped = (sortie: Sortie) => flightOf(sortie, mission.homeOnFloor, airspace, writer.spacing);
  const { profile } = writer;
  if (!profile) return mission.sorties.map(shaped);
  const limit = options.maxItems ?? profile.limit;
  const fits = (sortie: Sortie) => {
    const flight = shaped(sortie);
    return writer.size(flight) <= limit && durationS(flight, profile, mission.scenario) <= options.usableFlightS;
  };
  let space: FreeSpace | undefined;
  const freeSpace = () => (space ??= new FreeSpace(scene, settings));
  const flights = mission.sorties.flatMap((sortie) => splitSortie(sortie, freeSpace, fits)).map(shaped);
  const needed = flights.reduce((most, flight) => Math.max(most, writer.size(flight)), 0);
  if (needed <= limit) return flights;
  throw new InputError(
    `One viewpoint with the way there and back needs ${needed} ${writer.unit}s. Raise --max-items to that or more.`,
  );
}

function groupsOf(mission: Mission, scene: Scene, options: ExportOptions): FlightGroup[] {
  const homeOf = ({ waypoints }: Sortie) => waypoints[0]!.positionM;
  const runs: Sortie[][] = [];
  for (const sortie of mission.sorties) {
    const run = runs.at(-1);
    if (run && distance(homeOf(run[0]!), homeOf(sortie)) === 0) run.push(sortie);
    else runs.push([sortie]);
  }
  return runs.map((sorties) => {
    const context = contextOf({ ...mission, sorties }, scene, options);
    const writer = writerOf(context, options);
    return { context, writer, flights: flightsOf(context, writer, options) };
  });
}

/** A danger that holds for only some take-off places names their files. */
function dangersAt(groups: readonly FlightGroup[], files: readonly ExportedFile[]): string[] {
  const filesOf = new Map<string, string[]>();
  const names = files.map(({ name }) => name);
  for (const group of groups) {
    const own = names.splice(0, group.flights.length);
    for (const danger of dangersOf(group)) {
      filesOf.set(danger, [...(filesOf.get(danger) ?? []), ...own]);
    }
  }
  return [...filesOf].map(([danger, own]) => (own.length === files.length ? danger : `${own.join(", ")}: ${danger}`));
}

/** What the mission's photos lose. */
function lossesOf({ scenario, sorties }: Mission, writer: Writer, clamped: number): string[] {
  const main = mainCameraOf(scenario).name;
  const others = sorties.flatMap(({ waypoints }) =>
    waypoints.flatMap((waypoint) => {
      const fired = camerasFired(writer, scenario, waypoint).map(({ name }) => name);
      return waypoint.shoot.filter((name) => !fired.includes(name));
    }),
  );
  const names = [...new Set(others)].map((name) => JSON.stringify(name)).join(" and ");
  return applicable(
    others.length > 0 &&
      `Which camera fires: the one shutter fires at every viewpoint, and the ${others.length} photos of ${names} are ` +
        `not counted. Have them fire with it, or plan again with only ${JSON.stringify(main)} under cameras.`,
    clamped > 0 &&
      `The pitch of ${clamped} photos, which is cut to ${writer.pitchRangeDeg[1]}° up. Plan again with that limit in the camera's pitchDeg.`,
  );
}

/** The coverage holds only for the lens and the pixels that were planned, and no format but DJI's sets the lens. */
function lensSettingsOf({ scenario }: Mission, { profile }: Writer, format: ExportFormat): string[] {
  const lens = lensOf(scenario.cameras);
  if (!lens || !profile) return [];
  return applicable(
    format !== "dji" && `The file does not choose the lens. Select the ${lens.name} one, of ${lens.focalLengthMm} mm.`,
    `Set the ${lens.name} lens to photos ${lens.widthPx} pixels wide, with no crop, and to focus by itself. Check the first photo.`,
  );
}

function targetOf({ profile }: Writer, { frame }: ExportContext): ExportTarget | undefined {
  const overSea =
    frame.datum === "amsl" &&
    "Heights above sea level are only as right as the origin's altitude and the aircraft's own, and no pre-flight has flown an error in those. Export with --heights home.";
  return profile && { autopilot: profile.autopilot, departures: applicable(...profile.departures, overSea) };
}

function fileName({ name, format }: ExportOptions, { extension }: Writer, index: number, count: number): string {
  const digits = Math.max(2, String(count).length);
  const number =
    count > 1 ? `-${[index + 1, count].map((value) => String(value).padStart(digits, "0")).join("of")}` : "";
  return `${stemOf(name, format)}${number}.${extension}`;
}

/** Safe on any file system, and in DJI's apps, which refuse a route with a dot or an underscore in its name. */
export function stemOf(name: string, format: ExportFormat): string {
  const words = name.replace(/[^\p{L}\p{N}]+/gu, "-").slice(0, 60);
  return `${words.replace(/^-|-$/g, "") || "mission"}-${format}`;
}

/** Whether `fileName` gives such a name for this stem. */
export const isExportFile = (file: string, stem: string): boolean =>
  file.startsWith(stem) && /^(-\d+of\d+)?\.(plan|waypoints|kmz|csv|kml)$/.test(file.slice(stem.length));

function writeFile(group: FlightGroup, name: string): { file: ExportedFile; back: ReadBack } {
  const { context, writer, flights } = group;
  const data = writer.write(flights);
  const back = readBack(data, group);
  const size = flights.reduce((sum, flight) => sum + writer.size(flight), 0);
  const { heightM: _, ...home } = context.frame.home;
  const flightS = writer.profile ? durationS(flights[0]!, writer.profile, context.scenario) : null;
  return { back, file: { name, data, size, photos: back.shots.length, home, durationS: flightS } };
}

export function exportMission(planned: Mission, scene: Scene, options: ExportOptions): Export {
  const { format, progress = noProgress, usableFlightS } = options;
  const context = contextOf(planned, scene, options);
  const writer = writerOf(context, options);
  const { sorties, clamped } = withinPitch(planned, writer);
  const mission = { ...planned, sorties };
  const groups = groupsOf(mission, scene, options);
  const perFile: FlightGroup[] = writer.profile
    ? groups.flatMap((group) => group.flights.map((flight) => ({ ...group, flights: [flight] })))
    : [{ context, writer, flights: groups.flatMap(({ flights }) => flights) }];
  const written = perFile.map((group, index) => {
    progress("Writing and reading back", index / perFile.length);
    return writeFile(group, fileName(options, writer, index, perFile.length));
  });
  const worst = (field: "errorM" | "errorDeg") => Math.max(...written.map(({ back }) => back[field]));
  // The files leave out the take-off and the landing, so the plan stands for those.
  const minClearanceM = Math.min(
    plannedClearanceM(scene, mission).value,
    ...written.map(({ back }) => back.minClearanceM),
  );
  const { capture } = mission.scenario.inspection;
  const clearance = judge(
    "planned-clearance",
    { plannedClearanceM: { value: minClearanceM + CLEARANCE_ROUNDING_M } },
    mission.scenario,
    "flight",
  );
  if (writer.profile && !clearance.passed) throw new InputError(`${clearance.finding} ${clearance.remedy}`);
  const losses = lossesOf(mission, writer, clamped);
  const { coveragePct, ofInspectablePct } =
    losses.length === 0 && !mission.earlier
      ? mission.summary
      : gradeShots(sampleForGrading(scene, mission.scenario, progress), [
          ...earlierShotsFor(mission, { vehicle: "an aircraft" }),
          ...written.flatMap(({ back }) => back.shots),
        ]);
  const files = written.map(({ file }) => file);
  const overlong = files.filter(({ durationS }) => (durationS ?? 0) > usableFlightS).map(({ name }) => name);
  const firesExtra = writer.fires === "all" && mission.scenario.cameras.length > 1;
  const addsHalts = writer.profile !== undefined && !writer.profile.followsPlan && capture === "moving";
  return {
    format,
    title: writer.title,
    unit: writer.unit,
    files,
    target: targetOf(writer, context),
    heights: context.frame.datum,
    home: files[0]!.home,
    place: context.frame.description,
    coveragePct,
    ofInspectablePct,
    minClearanceM,
    errorM: worst("errorM"),
    errorDeg: worst("errorDeg"),
    notCarried: applicable(
      ...losses,
      firesExtra && "Which camera fires: all fire at every viewpoint. The photos that this adds are not counted.",
      addsHalts && "Photos on the move: the aircraft halts for each, so it takes longer than planned.",
      ...writer.omits,
    ),
    dangers: applicable(
      overlong.length > 0 &&
        `One battery is too little for ${overlong.join(", ")}, even with one viewpoint. Move home nearer.`,
      ...dangersAt(groups, files),
    ),
    settings: [...lensSettingsOf(mission, writer, format), ...writer.settings],
  };
}
