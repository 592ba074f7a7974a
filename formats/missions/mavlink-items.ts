// A MAVLink mission's items, which .plan and WPL files both hold, and what they make an aircraft do.
import { InputError } from "../../core/base/errors.ts";
import { COMMAND } from "../../core/protocol/mavlink/constants.ts";
import { cameraAt, checkCount } from "../tours/context.ts";
import {
  APPROACH_NOTE,
  type HeightReference,
  type MissionInterpreter,
  type StatedPosition,
  UNKNOWN_CURVES,
} from "./interpreter.ts";

export const ITEM = {
  ...COMMAND,
  waypoint: 16,
  loiter: 17,
  loiterTurns: 18,
  loiterTime: 19,
  returnToLaunch: 20,
  loiterToHeight: 31,
  spline: 82,
  vtolTakeOff: 84,
  vtolLand: 85,
  delay: 93,
  yaw: 115,
  jump: 177,
  speed: 178,
  lookAt: 195,
  lookAtNothing: 197,
  oldLookAt: 201,
  mountControl: 205,
  triggerDistance: 206,
  triggerInterval: 214,
  stopCapture: 2001,
} as const;

export const FRAME = { amsl: 0, command: 2, home: 3 } as const;
export const ALL_CAMERAS = 0;
/** The first MAVLink camera's component. Those wired to the autopilot count from 1. */
export const FIRST_CAMERA_COMPONENT = 100;

const DATUMS: Record<number, HeightReference> = {
  0: "amsl",
  5: "amsl",
  3: "home",
  6: "home",
  10: "ground",
  11: "ground",
};
const [YAW_LOCKED, YAW_FROM_NOSE, YAW_FROM_NORTH] = [16, 32, 64];

/** From the flags of a command to a gimbal. */
export const locksYaw = (flags: number): boolean => (flags & YAW_LOCKED) !== 0;
/** From the flags of a gimbal's report. */
export const yawsFromNorth = (flags: number): boolean =>
  (flags & (YAW_LOCKED | YAW_FROM_NORTH)) !== 0 && !(flags & YAW_FROM_NOSE);

export interface MissionItem {
  /** What a jump calls it. */
  id: number;
  command: number;
  frame: number;
  /** Seven, with latitude, longitude and height last. NaN leaves a thing as it is. */
  params: number[];
}

function positionOf({ id, frame, params: [, , , , latDeg, lonDeg, heightM] }: MissionItem): StatedPosition {
  const above = DATUMS[frame];
  if (above) return { latDeg: latDeg || 0, lonDeg: lonDeg || 0, heightM: heightM || 0, above };
  throw new InputError(`item ${id} is in frame ${frame}, which has no latitude and longitude. Use frame 0, 3 or 10.`);
}

function capture(interpreter: MissionInterpreter, [id = 0, intervalS = 0, count = 0]: number[]): void {
  const index = id >= FIRST_CAMERA_COMPONENT ? id - FIRST_CAMERA_COMPONENT : id - 1;
  const cameras = id > ALL_CAMERAS ? [cameraAt(interpreter.context.scenario, index)] : interpreter.allCameras();
  interpreter.shoot(cameras);
  if (intervalS > 0 && count !== 1) {
    interpreter.shootEvery({ everyS: intervalS, cameras, ...(count > 1 && { photosLeft: Math.round(count) - 1 }) });
  }
}

function aimGimbal(interpreter: MissionInterpreter, pitchDeg: number, yawDeg: number, fromNorth: boolean): void {
  interpreter.lookAt(undefined);
  if (Number.isFinite(pitchDeg)) interpreter.tilt(pitchDeg);
  if (Number.isFinite(yawDeg)) interpreter.panTo(yawDeg, fromNorth);
}

/** Returns whether the item is known. */
function execute(interpreter: MissionInterpreter, item: MissionItem, isArduCopter: boolean): boolean {
  const [first, second, third, fourth, fifth, sixth] = item.params as [number, number, number, number, number, number];
  const point = (frame = item.frame) => interpreter.pointOf(positionOf({ ...item, frame }));
  const goTo = (holdS: number, headingDeg?: number) => {
    const keepsHeight = isArduCopter && item.params[6] === 0;
    interpreter.goTo(keepsHeight ? interpreter.atPresentHeight(point()) : point(), headingDeg);
    interpreter.hold(holdS);
  };
  const curveTo = () => {
    goTo(0);
    interpreter.doubtPath(UNKNOWN_CURVES);
  };
  const actions: Record<number, () => void> = {
    [ITEM.takeOff]: () => interpreter.takeOff(point()),
    [ITEM.vtolTakeOff]: () => interpreter.takeOff(point()),
    [ITEM.land]: () => interpreter.land(point(FRAME.amsl)),
    [ITEM.vtolLand]: () => interpreter.land(point(FRAME.amsl)),
    [ITEM.returnToLaunch]: () => interpreter.returnHome(),
    [ITEM.waypoint]: () => goTo(first, !isArduCopter && Number.isFinite(fourth) ? fourth : undefined),
    [ITEM.loiter]: () => goTo(0),
    [ITEM.loiterToHeight]: () => goTo(0),
    [ITEM.loiterTime]: () => goTo(first),
    [ITEM.spline]: curveTo,
    [ITEM.loiterTurns]: curveTo,
    [ITEM.delay]: () => interpreter.hold(first),
    [ITEM.yaw]: () => interpreter.turn(fourth ? interpreter.headingDeg + (third < 0 ? -first : first) : first),
    [ITEM.speed]: () => interpreter.setSpeed(first > 1 ? 0 : second),
    [ITEM.lookAt]: () => interpreter.lookAt(fifth || sixth ? point() : undefined),
    [ITEM.oldLookAt]: () => actions[ITEM.lookAt]!(),
    [ITEM.lookAtNothing]: () => interpreter.lookAt(undefined),
    [ITEM.mountControl]: () => aimGimbal(interpreter, first, third, false),
    [ITEM.gimbalPitchYaw]: () => aimGimbal(interpreter, first, second, locksYaw(fifth)),
    [ITEM.gimbalConfigure]: () => {},
    [ITEM.digicamControl]: () => interpreter.shoot(),
    [ITEM.imageCapture]: () => capture(interpreter, item.params),
    [ITEM.stopCapture]: () => interpreter.shootEvery(undefined),
    [ITEM.triggerInterval]: () => interpreter.shootEvery(first > 0 ? { everyS: first / 1000 } : undefined),
    [ITEM.triggerDistance]: () => {
      if (third === 1) interpreter.shoot();
      interpreter.shootEvery(first > 0 ? { everyM: first } : undefined);
    },
  };
  actions[item.command]?.();
  return item.command in actions;
}

/** ArduCopter drops a waypoint's yaw, and takes a height of zero to mean the present one. */
export function interpretItems(
  interpreter: MissionInterpreter,
  items: readonly MissionItem[],
  isArduCopter: boolean,
): void {
  const indexOfId = new Map(items.map(({ id }, index) => [id, index]));
  const jumpsMade = new Map<MissionItem, number>();
  const ignored = new Set<number>();
  for (let [at, steps] = [0, 0]; at < items.length; at++) {
    checkCount(++steps, "positions");
    const item = items[at]!;
    if (item.command !== ITEM.jump) {
      if (!execute(interpreter, item, isArduCopter)) ignored.add(item.command);
      continue;
    }
    const [target = 0, repeats = 0] = item.params;
    const made = jumpsMade.get(item) ?? 0;
    if (repeats < 0) interpreter.note("The mission repeats without end; it is scored as far as its second round.");
    if (!(made < (repeats < 0 ? 1 : repeats))) continue;
    if (!indexOfId.has(target))
      throw new InputError(`item ${item.id} jumps to item ${target}, which does not exist. Mend it.`);
    jumpsMade.set(item, made + 1);
    at = indexOfId.get(target)! - 1;
  }
  if (!items.some(({ command }) => command === ITEM.takeOff || command === ITEM.vtolTakeOff))
    interpreter.note(APPROACH_NOTE);
  if (ignored.size > 0)
    interpreter.note(`These MAVLink commands were passed over: ${[...ignored].slice(0, 20).join(", ")}.`);
}
