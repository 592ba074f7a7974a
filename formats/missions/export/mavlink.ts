// Missions for PX4 and ArduCopter, as a QGroundControl plan or as WPL text.
import { distance, growBox, rounded, type Vec3, wrapDeg } from "../../../core/math/frames.ts";
import type { Xy } from "../../../core/math/polygon.ts";
import { hasOutline, polygonOf } from "../../../core/math/region.ts";
import { AUTOPILOT, GIMBAL_LOCK } from "../../../core/protocol/mavlink/constants.ts";
import { autopilotClimbM } from "../../../core/protocol/mavlink/own-return.ts";
import type { Waypoint } from "../../../core/schema/mission.ts";
import { isGimbal } from "../../../core/schema/scenario/aircraft.ts";
import { applicable } from "../../helpers.ts";
import { mainCameraOf } from "../../tours/context.ts";
import { aimAt } from "../interpreter.ts";
import { ALL_CAMERAS, FRAME, ITEM, type MissionItem } from "../mavlink-items.ts";
import { type FencePolygon, planText } from "../qgc-plan.ts";
import { wplText } from "../wpl.ts";
import type { ExportFlight, Visit } from "./flight.ts";
import { ANY_SPACING, type ExportContext, SETTLE_S, type Writer } from "./writer.ts";

export type AutopilotName = "px4" | "ardupilot";

/** PX4's on its flight boards. ArduPilot's depends on the board, and this is the least that is usual. */
const ITEM_LIMITS = { px4: 500, ardupilot: 650 };
const PX4_TAKE_OFF_M = 2.5;
/** A waypoint with a hold is flown to and not cut. ArduCopter keeps whole seconds only. */
const HOLD_S = 1;
const LEAST_ACCEPTANCE_M = 0.2;
/** In a mission, the autopilot itself takes control of the gimbal, and leaves the second controller as it is. */
const TAKE_GIMBAL = [-2, -2, -1, -1];
/** ArduCopter keeps whole centimetres, and takes a height of zero to mean the present one. */
const LEAST_HEIGHT_M = 0.011;
/** DO_CHANGE_SPEED's kinds. PX4 takes any of them for the level speed. */
const SPEED_KIND = { level: 1, up: 2, down: 3 };
type Direction = keyof typeof SPEED_KIND;
/** Each autopilot's own limits: their parameters, and their defaults. */
const OWN_SPEEDS: Record<AutopilotName, Record<Direction, { name: string; mps: number; formerly?: string }>> = {
  px4: {
    level: { name: "MPC_XY_CRUISE", mps: 5 },
    up: { name: "MPC_Z_V_AUTO_UP", mps: 3 },
    down: { name: "MPC_Z_V_AUTO_DN", mps: 1.5 },
  },
  ardupilot: {
    level: { name: "WP_SPD", mps: 10, formerly: "WPNAV_SPEED" },
    up: { name: "WP_SPD_UP", mps: 2.5, formerly: "WPNAV_SPEED_UP" },
    down: { name: "WP_SPD_DN", mps: 1.5, formerly: "WPNAV_SPEED_DN" },
  },
};
/** Over less than this, the aircraft gains no speed that matters. */
const SHORT_M = 0.05;

const acceptanceOf = ({ scenario }: ExportContext): number =>
  rounded(Math.max(LEAST_ACCEPTANCE_M, scenario.inspection.marginM), 2);

class ItemListBuilder {
  readonly list: MissionItem[] = [];
  private readonly context: ExportContext;
  private readonly isPx4: boolean;
  private pitchDeg: number | undefined;
  /** Unknown after a waypoint with no photo. */
  private yawDeg: number | undefined;
  private photos = 0;

  constructor(context: ExportContext, autopilot: AutopilotName, { visits, takesOff, lands }: ExportFlight) {
    [this.context, this.isPx4] = [context, autopilot === "px4"];
    const [first, last] = [visits[0]!, visits.at(-1)!];
    if (takesOff) this.move(ITEM.takeOff, first, 0, 0);
    this.limitSpeed("level");
    if (this.isPx4 && context.scenario.cameras.some(isGimbal)) this.command(ITEM.gimbalConfigure, ...TAKE_GIMBAL);
    for (const [index, visit] of visits.entries()) this.visit(visit, visits[index - 1]?.positionM ?? visit.positionM);
    if (!lands) return;
    this.move(ITEM.land, last, 0, 0);
    this.list.at(-1)!.params[6] = context.frame.home.heightM;
  }

  private add(command: number, frame: number, params: number[]): void {
    this.list.push({ id: this.list.length + 1, command, frame, params });
  }

  private command(command: number, ...params: number[]): void {
    this.add(command, FRAME.command, [...params, ...Array<number>(7 - params.length).fill(0)]);
  }

  private move(command: number, { positionM, yawDeg }: Visit | Waypoint, holdS: number, acceptanceM: number): void {
    const { frame } = this.context;
    const { latDeg, lonDeg, heightM: exactM } = frame.positionOf(positionM);
    const heightM =
      this.isPx4 || Math.abs(exactM) >= LEAST_HEIGHT_M ? exactM : (Math.sign(exactM) || 1) * LEAST_HEIGHT_M;
    // To ArduCopter, a landing's fourth parameter is no heading.
    const headingDeg = this.isPx4 || command === ITEM.waypoint ? frame.headingDegOf(yawDeg) : 0;
    this.add(command, FRAME[frame.datum], [holdS, acceptanceM, 0, headingDeg, latDeg, lonDeg, heightM]);
  }

  private limitSpeed(direction: Direction): void {
    const ownMps = direction === "level" ? Infinity : OWN_SPEEDS.ardupilot[direction].mps;
    const { maxSpeedMps } = this.context.scenario.vehicle;
    if (maxSpeedMps < ownMps) this.command(ITEM.speed, SPEED_KIND[direction], maxSpeedMps, -1);
  }

  /** ArduCopter forgets a mission's speeds on each entry to Auto, so each leg has its own. */
  private limitLeg(fromM: Vec3, toM: Vec3): void {
    const riseM = toM[2] - fromM[2];
    if (Math.hypot(toM[0] - fromM[0], toM[1] - fromM[1]) > SHORT_M) this.limitSpeed("level");
    if (Math.abs(riseM) > SHORT_M) this.limitSpeed(riseM > 0 ? "up" : "down");
  }

  private visit(visit: Visit, fromM: Vec3): void {
    if (!this.isPx4) this.limitLeg(fromM, visit.positionM);
    const acceptanceM = acceptanceOf(this.context);
    for (const [index, view] of (visit.views.length > 0 ? visit.views : [undefined]).entries()) {
      // PX4 turns only on its way to a waypoint, so each further view from one spot is a waypoint too.
      if (index === 0 || this.isPx4) this.move(ITEM.waypoint, view ?? visit, HOLD_S, acceptanceM);
      if (view) this.photograph(view, index === 0 ? fromM : visit.positionM);
      else this.yawDeg = undefined;
    }
  }

  /** ArduCopter drops a waypoint's yaw. It arrives facing along the leg or as before, depending on its settings. */
  private turnS({ positionM, yawDeg }: Waypoint, fromM: Vec3): number {
    if (this.isPx4) return 0;
    const rateDegPerS = this.context.scenario.vehicle.maxYawRateDegPerS;
    this.command(ITEM.yaw, this.context.frame.headingDegOf(yawDeg), rateDegPerS);
    const beforeDeg = this.yawDeg ?? yawDeg + 180;
    const alongDeg = distance(fromM, positionM) > 0 ? aimAt(fromM, positionM).yawDeg : beforeDeg;
    this.yawDeg = yawDeg;
    // On a short leg it may be anywhere on the shorter arc between the two, which can pass the far side.
    const swingDeg = wrapDeg(beforeDeg - yawDeg) + wrapDeg(alongDeg - beforeDeg);
    return Math.min(180, Math.max(Math.abs(wrapDeg(beforeDeg - yawDeg)), Math.abs(swingDeg))) / rateDegPerS;
  }

  private tiltS({ gimbalPitchDeg }: Waypoint): number {
    const camera = mainCameraOf(this.context.scenario);
    if (!isGimbal(camera)) return 0;
    const turnDeg = Math.abs(gimbalPitchDeg - (this.pitchDeg ?? gimbalPitchDeg + 90));
    const noRate = this.isPx4 ? Number.NaN : 0;
    // Sent for every photo, so that a mission can be resumed at any waypoint.
    this.command(ITEM.gimbalPitchYaw, gimbalPitchDeg, 0, noRate, noRate, GIMBAL_LOCK.roll | GIMBAL_LOCK.pitch);
    this.pitchDeg = gimbalPitchDeg;
    return turnDeg / camera.pitchRateDegPerS;
  }

  /** Neither autopilot waits for a gimbal or a camera, so a delay stands on each side of the photo. */
  private photograph(view: Waypoint, fromM: Vec3): void {
    const { cameras } = this.context.scenario;
    const aimS = Math.max(this.tiltS(view), this.turnS(view, fromM));
    const delay = (durationS: number) => this.command(ITEM.delay, rounded(durationS, 1), -1, -1, -1);
    delay(SETTLE_S + aimS);
    // PX4 drops the number of a camera, and ArduPilot has only two, so all fire together.
    this.command(ITEM.imageCapture, ALL_CAMERAS, 0, 1, ++this.photos);
    delay(Math.max(...cameras.map(({ triggerDelayS }) => triggerDelayS)) + 0.4);
  }
}

/** A plan's fence has no top or bottom and its exclusions have no holes, so only such a keep-out can join it. */
function fenceOf({ scenario: { fence, keepOut, inspection }, frame }: ExportContext): FencePolygon[] {
  const polygon = (ring: Xy[], inclusion: boolean): FencePolygon => ({
    inclusion,
    corners: ring.map(([x, y]) => frame.positionOf([x, y, fence.min[2]])),
  });
  const tall = keepOut.filter(({ min, max, holes }) => !holes && min[2] <= fence.min[2] && max[2] >= fence.max[2]);
  // Home may lie on the edge of a box, and an autopilot does not arm there. It is always well inside an outline.
  const { outline, holes = [] } = polygonOf(hasOutline(fence) ? fence : growBox(fence, inspection.clearanceM));
  const excluded = [...holes, ...tall.map((region) => polygonOf(region).outline)];
  return [polygon(outline, true), ...excluded.map((ring) => polygon(ring, false))];
}

/** No item of a mission can limit these. */
function tooFastOf(autopilot: AutopilotName, speedMps: number): string | undefined {
  const settings = Object.values(OWN_SPEEDS[autopilot])
    .filter(({ mps }) => mps > speedMps)
    .map(
      ({ name, formerly }) =>
        `${name} to ${speedMps}${formerly ? ` (before 4.7, ${formerly} to ${Math.round(100 * speedMps)})` : ""}`,
    );
  if (settings.length === 0) return undefined;
  const when = {
    px4: "PX4 climbs and descends at its own speeds, and may resume a paused mission at its own",
    ardupilot:
      "ArduCopter takes off at its own speed, and after a pause flies the leg in hand at its own, 10 m/s by default",
  }[autopilot];
  return `The plan was checked at ${speedMps} m/s. ${when}. Set ${settings.join(", ")}.`;
}

function settingsOf(context: ExportContext, autopilot: AutopilotName): string[] {
  const radiusM = acceptanceOf(context);
  const heightsM = context.mission.sorties.flatMap(({ waypoints }) =>
    waypoints.map(({ positionM }) => context.frame.positionOf(positionM).heightM),
  );
  const lowestM = Math.floor(heightsM.reduce((leastM, heightM) => Math.min(leastM, heightM), 0));
  const { corners, shutter, gimbal } = {
    px4: {
      corners: `Set NAV_MC_ALT_RAD to ${radiusM}: by default a waypoint counts as reached 0.8 m above or below it.`,
      shutter: "The shutter needs TRIG_MODE 4, and TRIG_INTERFACE set for the camera.",
      gimbal: "The gimbal needs MNT_MODE_IN 4.",
    },
    ardupilot: {
      corners: `Set WP_RADIUS_M to ${radiusM} (before 4.7, WPNAV_RADIUS to ${Math.round(100 * radiusM)}): the default is 2 m.`,
      shutter:
        "The shutter needs CAM1_TYPE and its output (SERVOn_FUNCTION 10 for a servo); a third camera must share one.",
      gimbal: "The gimbal needs MNT1_TYPE.",
    },
  }[autopilot];
  return applicable(
    `Every waypoint has a hold, so that no corner is cut. ${corners}`,
    shutter,
    context.scenario.cameras.some(isGimbal) && gimbal,
    autopilot === "ardupilot" &&
      `In Mission Planner set Alt Warn to ${lowestM} or less: it refuses any item below that, and counts a delay as at 0.`,
  );
}

export function mavlinkWriter(context: ExportContext, format: "qgc" | "wpl", autopilot: AutopilotName): Writer {
  const { frame, scenario } = context;
  const speedMps = scenario.vehicle.maxSpeedMps;
  const itemsOf = (flight: ExportFlight) => new ItemListBuilder(context, autopilot, flight).list;
  const waits = ({ command }: MissionItem) => command === ITEM.waypoint || command === ITEM.delay;
  const target = autopilot === "px4" ? "PX4" : "ArduCopter";
  return {
    title: `${format === "qgc" ? "QGroundControl plan" : "WPL mission"} for ${target}`,
    extension: format === "qgc" ? "plan" : "waypoints",
    unit: "item",
    spacing: ANY_SPACING,
    fires: "all",
    pitchRangeDeg: [-90, 90],
    profile: {
      autopilot: { name: autopilot, title: target },
      departures: [],
      limit: ITEM_LIMITS[autopilot],
      speedMps,
      haltsS: (flight) =>
        itemsOf(flight)
          .filter(waits)
          .reduce((sum, { params }) => sum + params[0]!, 0),
      leastTakeOffM: autopilot === "px4" ? PX4_TAKE_OFF_M : 0,
      leastClimbM: autopilotClimbM,
      tooFast: tooFastOf(autopilot, speedMps),
    },
    // ArduPilot keeps item 0 for home.
    size: (flight) => itemsOf(flight).length + Number(autopilot === "ardupilot"),
    write: ([flight]) =>
      format === "qgc"
        ? planText(
            { autopilot: AUTOPILOT[autopilot], home: frame.home, speedMps, items: itemsOf(flight!) },
            fenceOf(context),
          )
        : wplText(autopilot === "ardupilot" ? frame.home : undefined, itemsOf(flight!)),
    omits: [
      format === "qgc"
        ? `The fence's top and bottom, and keep-outs lower than the fence${scenario.keepOut.some(({ holes }) => holes) ? " or with holes" : ""}.`
        : "The fence and keep-outs.",
    ],
    settings: settingsOf(context, autopilot),
  };
}
