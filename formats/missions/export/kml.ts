// KML, for looking at a mission in Google Earth: a line for each sortie, and a camera for each photo.

import { shotAt } from "../../../core/coverage/shot.ts";
import type { Vec3 } from "../../../core/math/frames.ts";
import { rounded } from "../../../core/math/frames.ts";
import type { Xy } from "../../../core/math/polygon.ts";
import { polygonOf, type Region } from "../../../core/math/region.ts";
import type { Waypoint } from "../../../core/schema/mission.ts";
import { kmlText, type XmlTree } from "../../text/markup.ts";
import type { ExportFlight } from "./flight.ts";
import { ANY_SPACING, type ExportContext, type Writer } from "./writer.ts";

const ABSOLUTE = { altitudeMode: "absolute" };
/** KML's colours are alpha, blue, green, red. */
const STYLES = [
  { "@id": "path", LineStyle: { color: "ff00b4ff", width: 2 } },
  { "@id": "photo", IconStyle: { scale: 0.4 }, LabelStyle: { scale: 0 } },
  { "@id": "limit", LineStyle: { color: "ff1a32b8", width: 2 }, PolyStyle: { fill: 0 } },
];

function coordinatesOf({ frame }: ExportContext, pointsM: readonly Vec3[]): string {
  const positions = pointsM.map((pointM) => frame.positionOf(pointM));
  return positions
    .map(({ lonDeg, latDeg, altitudeAmslM }) => `${lonDeg.toFixed(8)},${latDeg.toFixed(8)},${altitudeAmslM}`)
    .join(" ");
}

function photosOf(context: ExportContext, view: Waypoint, sortie: number, waypoint: number): XmlTree[] {
  const cameras = context.scenario.cameras.filter(({ name }) => view.shoot.includes(name));
  return cameras.map((camera) => {
    const { positionM, yawDeg, pitchDeg } = shotAt(view, camera);
    const { lonDeg: longitude, latDeg: latitude, altitudeAmslM: altitude } = context.frame.positionOf(positionM);
    const aim = { heading: context.frame.headingDegOf(yawDeg), tilt: rounded(90 + pitchDeg, 2), roll: 0 };
    const data = Object.entries({ sortie, waypoint, camera: camera.name });
    return {
      name: `Waypoint ${waypoint}`,
      Camera: { longitude, latitude, altitude, ...aim, ...ABSOLUTE },
      styleUrl: "#photo",
      ExtendedData: { Data: data.map(([name, value]) => ({ "@name": name, value })) },
      Point: { ...ABSOLUTE, coordinates: coordinatesOf(context, [positionM]) },
    };
  });
}

function folderOf(context: ExportContext, { visits, homeM, takesOff, lands }: ExportFlight, sortie: number): XmlTree {
  const pad = (used: boolean) => (used ? [homeM] : []);
  const pathM = [...pad(takesOff), ...visits.map(({ positionM }) => positionM), ...pad(lands)];
  const path = {
    name: "Path",
    styleUrl: "#path",
    LineString: { ...ABSOLUTE, coordinates: coordinatesOf(context, pathM) },
  };
  const photos = visits.flatMap(({ views }, index) =>
    views.flatMap((view) => photosOf(context, view, sortie, index + 1 + Number(takesOff))),
  );
  return { name: `Sortie ${sortie}`, Placemark: [path, ...photos] };
}

/** The top of the fence or of a keep-out, with its corners drawn down to the ground. */
function limitOf(context: ExportContext, region: Region, name: string): XmlTree {
  const { outline, holes = [] } = polygonOf(region);
  const boundary = (ring: Xy[]): XmlTree => ({
    LinearRing: {
      coordinates: coordinatesOf(
        context,
        [...ring, ring[0]!].map(([x, y]) => [x, y, region.max[2]]),
      ),
    },
  });
  const [lowM, highM] = [region.min, region.max].map((cornerM) => context.frame.positionOf(cornerM).altitudeAmslM);
  return {
    name,
    description: `From ${lowM} m to ${highM} m above mean sea level.`,
    styleUrl: "#limit",
    Polygon: { extrude: 1, ...ABSOLUTE, outerBoundaryIs: boundary(outline), innerBoundaryIs: holes.map(boundary) },
  };
}

export function kmlWriter(context: ExportContext): Writer {
  const Document = (flights: readonly ExportFlight[]) => ({
    name: context.name,
    description: "Heights are above mean sea level. Open a photo's pin to look through its camera.",
    Style: STYLES,
    Folder: flights.map((flight, index) => folderOf(context, flight, index + 1)),
    Placemark: [
      limitOf(context, context.scenario.fence, "Fence"),
      ...context.scenario.keepOut.map((region, index) => limitOf(context, region, `Keep-out ${index + 1}`)),
    ],
  });
  return {
    title: "KML for viewing",
    extension: "kml",
    unit: "waypoint",
    spacing: ANY_SPACING,
    fires: "planned",
    pitchRangeDeg: [-90, 90],
    size: ({ visits }) => visits.length,
    write: (flights) => kmlText({ Document: Document(flights) }),
    omits: ["Speeds and halts. Do not fly it: apps that import KML drop the headings, and often the heights."],
    settings: [],
  };
}
