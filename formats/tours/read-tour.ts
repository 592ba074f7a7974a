// Tells a file's format by its content, and reads it as a tour.
import { decodeText, encodingWarnings, utf8Of } from "../../core/base/decode.ts";
import { InputError } from "../../core/base/errors.ts";
import { distance } from "../../core/math/frames.ts";
import { shotsOf, type Tour } from "../../core/schema/tour.ts";
import { isDataflash, recordingOfDataflash } from "../logs/dataflash.ts";
import { recordingOfUlog } from "../logs/px4-topics.ts";
import { tourOfRecording } from "../logs/recording.ts";
import { isTlog, recordingOfTlog } from "../logs/tlog.ts";
import { ULOG_MAGIC } from "../logs/ulog.ts";
import { readPlan } from "../missions/qgc-plan.ts";
import { readKml } from "../missions/read-kml.ts";
import { readLitchi } from "../missions/read-litchi.ts";
import { readWpml } from "../missions/read-wpml.ts";
import { readWpl } from "../missions/wpl.ts";
import { firstOf, localName } from "../text/markup.ts";
import { Table } from "../text/table.ts";
import { readXml } from "../text/xml.ts";
import { zipEntries } from "../text/zip.ts";
import { checkCount, TOUR_LIMITS, type TourContext } from "./context.ts";
import { readPoseList } from "./pose-list.ts";

const FORMATS =
  "a folder of photos, a CSV of poses, .tlog, .bin, .ulg, .mcap, mission.json, .plan, WPL 110, DJI .kmz, Litchi CSV or KML";

function readMarkup(bytes: Buffer, context: TourContext): Tour {
  const root = readXml(bytes);
  if (localName(root) !== "kml") throw new InputError(`it is XML, but not KML. Give ${FORMATS}.`);
  const folder = firstOf(root, "Document", "Folder");
  if (firstOf(folder, "executeHeightMode")) return readWpml(root, context);
  if (!firstOf(root, "Document", "missionConfig")) return readKml(root, context);
  throw new InputError("it is a DJI template with no route. Export the whole .kmz, which holds waylines.wpml.");
}

function readArchive(bytes: Buffer, context: TourContext): Tour {
  const entries = [...zipEntries(bytes, TOUR_LIMITS.textBytes)].filter(([name]) => !name.startsWith("__MACOSX"));
  const ending = (pattern: RegExp) => entries.find(([name]) => pattern.test(name))?.[1];
  const unpack = ending(/\.wpml$/i) ?? ending(/\.kml$/i);
  if (unpack) return readMarkup(unpack(), context);
  throw new InputError("it is an archive with no waylines.wpml and no KML file. Save a spreadsheet as CSV first.");
}

function readText(bytes: Buffer, context: TourContext): Tour {
  const start = decodeText(bytes.subarray(0, 1000)).trimStart();
  if (/\0[^\0]/.test(start)) throw new InputError(`its format is not known. Give ${FORMATS}.`);
  if (start.startsWith("<")) return readMarkup(bytes, context);
  if (start.startsWith("{")) return readPlan(decodeText(bytes), context);
  if (/^"?QGC\s+WPL/im.test(start)) return readWpl(decodeText(bytes), context);
  const table = new Table(bytes);
  const isLitchi = table.column("latitude") !== undefined && table.column("x") === undefined;
  return isLitchi ? readLitchi(table, context) : readPoseList(table, context);
}

function parse(bytes: Buffer, context: TourContext): Tour {
  if (bytes.subarray(0, ULOG_MAGIC.length).equals(ULOG_MAGIC)) return tourOfRecording(recordingOfUlog(bytes), context);
  if (isDataflash(bytes)) return tourOfRecording(recordingOfDataflash(bytes), context);
  const isArchive = bytes.toString("latin1", 0, 4) === "PK\x03\x04";
  if (!isArchive && isTlog(bytes)) return tourOfRecording(recordingOfTlog(bytes), context);
  if (bytes.length > TOUR_LIMITS.textBytes) {
    throw new InputError(
      `it is no .tlog, .bin or .ulg, and the limit for other files is ${TOUR_LIMITS.textBytes / 1e6} MB.`,
    );
  }
  if (isArchive) return readArchive(bytes, context);
  const tour = readText(utf8Of(bytes), context);
  return { ...tour, notes: [...tour.notes, ...encodingWarnings(bytes)] };
}

/** Refuses what no grading could make sense of. */
export function checkTour(tour: Tour, { scenario: { home } }: TourContext): Tour {
  const stops = tour.routes.flat();
  if (stops.length === 0)
    throw new InputError("it holds no position. Give a file with waypoints or a recorded flight.");
  checkCount(stops.length, "positions");
  const shots = shotsOf(tour);
  checkCount(shots.length, "photos");
  const numbers = [
    ...stops.map(({ yawDeg, gimbalPitchDeg, timeS = 0, holdS = 0 }) => [yawDeg, gimbalPitchDeg, timeS / 1e4, holdS]),
    ...shots.map(({ yawDeg, pitchDeg, rollDeg }) => [yawDeg, pitchDeg, rollDeg]),
  ];
  if (!numbers.every((each) => each.every((value) => Math.abs(value) < 1e6))) {
    throw new InputError("it has an angle or a time that no flight could have. Mend it, or export it again.");
  }
  const far = [...stops, ...shots].find(({ positionM }) => !(distance(positionM, home) < TOUR_LIMITS.awayM));
  const noPhoto = "The file records no photo. If the camera ran on its own timer, add --photo-every SECONDS.";
  if (!far) return shots.length > 0 ? tour : { ...tour, notes: [noPhoto, ...tour.notes] };
  const awayKm = distance(far.positionM, home) / 1000;
  throw new InputError(
    `it has a position ${awayKm < 1e5 ? `${Math.round(awayKm)} km` : "far"} from the scenario's home, and the limit is ` +
      `${TOUR_LIMITS.awayM / 1000} km. Check that it is of this site, in metres, and that the model's place on the Earth is right.`,
  );
}

/** Errors do not name the file. */
export function readTour(bytes: Buffer, context: TourContext): Tour {
  return checkTour(parse(bytes, context), context);
}

/** Only tours of one kind add up, so that a rehearsal's photos never count toward a real flight. */
export function checkSameKind(tours: readonly Tour[], paths: readonly string[]): void {
  const other = tours.findIndex(
    ({ nature, simulated }) => nature !== tours[0]!.nature || !simulated !== !tours[0]!.simulated,
  );
  if (other < 0) return;
  throw new InputError(
    `${paths[0]} and ${paths[other]} are of different kinds. Real flights, simulated flights, plans and lists of photos are scored apart.`,
  );
}
