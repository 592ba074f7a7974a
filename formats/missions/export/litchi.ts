// Litchi's waypoint CSV.
import { csvOf } from "../../../core/base/csv.ts";
import { InputError } from "../../../core/base/errors.ts";
import { wrapDeg } from "../../../core/math/frames.ts";
import { ACTION, ACTIONS_EACH, GIMBAL_MODE } from "../read-litchi.ts";
import type { Visit } from "./flight.ts";
import { DJI_SPACING, djiProfile, type ExportContext, SETTLE_S, type Writer } from "./writer.ts";

const COLUMNS = [
  ...["latitude", "longitude", "altitude(m)", "heading(deg)", "curvesize(m)", "rotationdir"],
  ...["gimbalmode", "gimbalpitchangle"],
  ...Array.from({ length: ACTIONS_EACH }, (_, slot) => [`actiontype${slot + 1}`, `actionparam${slot + 1}`]).flat(),
  ...["altitudemode", "speed(m/s)", "poi_latitude", "poi_longitude", "poi_altitude(m)", "poi_altitudemode"],
  ...["photo_timeinterval", "photo_distinterval"],
];
const HEIGHTS_M = [-200, 500] as const;
const ABOVE_TAKE_OFF = 0;
/** The first view takes two of the fifteen actions, and each further one takes four. */
const MOST_VIEWS = 4;
/** Litchi refuses waypoints under 0.6 m apart. */
const LEAST_APART_M = 0.65;

/** A waypoint itself holds the first view's heading and pitch. Actions take whole degrees only. */
function actionsOf({ frame }: ExportContext, { views }: Visit): number[] {
  const actions = views.flatMap(({ yawDeg, gimbalPitchDeg }, index) => [
    ...(index > 0
      ? [
          [ACTION.turn, Math.round(frame.headingDegOf(yawDeg)) % 360],
          [ACTION.tilt, Math.round(gimbalPitchDeg)],
        ]
      : []),
    [ACTION.wait, 1000 * SETTLE_S],
    [ACTION.photo, 0],
  ]);
  return Array.from({ length: ACTIONS_EACH }, (_, slot) => actions[slot] ?? [ACTION.none, 0]).flat();
}

function rowOf(context: ExportContext, visit: Visit, next: Visit, speedMps: number): number[] {
  const { latDeg, lonDeg, heightM } = context.frame.positionOf(visit.positionM);
  if (heightM < HEIGHTS_M[0] || heightM > HEIGHTS_M[1]) {
    throw new InputError(
      `A waypoint is ${heightM} m above home, and Litchi takes ${HEIGHTS_M.join(" to ")} m. Move home, or export another format.`,
    );
  }
  const anticlockwise = wrapDeg(next.yawDeg - (visit.views.at(-1) ?? visit).yawDeg) > 0;
  const position = [latDeg, lonDeg, heightM, context.frame.headingDegOf(visit.yawDeg), 0, Number(anticlockwise)];
  const [noFocus, noInterval] = [
    [0, 0, 0, 0],
    [-1, -1],
  ];
  const gimbal = [GIMBAL_MODE.interpolate, visit.gimbalPitchDeg];
  return [...position, ...gimbal, ...actionsOf(context, visit), ABOVE_TAKE_OFF, speedMps, ...noFocus, ...noInterval];
}

export function litchiWriter(context: ExportContext): Writer {
  const profile = djiProfile(context.scenario, { limit: 99, hasRtk: false });
  const { speedMps } = profile;
  return {
    title: "Litchi mission",
    extension: "csv",
    unit: "waypoint",
    spacing: { ...DJI_SPACING, leastM: LEAST_APART_M, mostViews: MOST_VIEWS },
    fires: "main",
    pitchRangeDeg: [-90, 30],
    profile,
    size: ({ visits }) => visits.length,
    write: ([flight]) =>
      csvOf([
        COLUMNS,
        ...flight!.visits.map((visit, index, visits) => rowOf(context, visit, visits[index + 1] ?? visit, speedMps)),
      ]),
    omits: ["The fence and keep-outs.", "The take-off, the landing and the mission's settings."],
    settings: [
      "In Litchi set Path Mode to Straight Lines: on curves it cuts corners and skips the photos.",
      `Set Heading Mode to Custom, Finish Action to Land or None (never RTH), and Cruising Speed to ${speedMps} m/s. ` +
        "To look upward, switch on the gimbal's extended range.",
    ],
  };
}
