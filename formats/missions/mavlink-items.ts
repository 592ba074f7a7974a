// A MAVLink mission's items, which .plan and WPL files both hold, and what they make an aircraft do.
import { InputError } from "../../core/base/errors.ts";
import { COMMAND } from "../../core/protocol/mavlink/constants.ts";
import type { Scenario } from "../../core/schema/scenario/scenario.ts";
import { cameraAt, checkCount } from "../tours/site.ts";
import { APPROACH_NOTE, CURVED_NOTE, type Place, type Walker } from "../tours/walker.ts";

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

const DATUMS: Record<number, Place["above"]> = {
  0: "amsl",
  5: "amsl",
  3: "home",
  6: "home",
  10: "ground",
  11: "ground",
};
const YAW_LOCK = 16;

export interface Item {
  /** What a jump calls it. */
  id: number;
  command: number;
  frame: number;
  /** Seven, with latitude, longitude and height last. NaN leaves a thing as it is. */
  params: number[];
}

function placeOf({ id, frame, params: [, , , , latDeg, lonDeg, heightM] }: Item): Place {
  const above = DATUMS[frame];
  if (above) return { latDeg: latDeg || 0, lonDeg: lonDeg || 0, heightM: heightM || 0, above };
  throw new InputError(`item ${id} is in frame ${frame}, which has no latitude and longitude. Use frame 0, 3 or 10.`);
}

function capture(walker: Walker, scenario: Scenario, [id = 0, intervalS = 0, count = 0]: number[]): void {
  const index = id >= FIRST_CAMERA_COMPONENT ? id - FIRST_CAMERA_COMPONENT : id - 1;
  const cameras = id > ALL_CAMERAS ? [cameraAt(scenario, index)] : walker.allCameras();
  walker.shoot(cameras);
  if (intervalS > 0 && count !== 1) {
    walker.shootEvery({ everyS: intervalS, cameras, ...(count > 1 && { photosLeft: Math.round(count) - 1 }) });
  }
}

function aimGimbal(walker: Walker, pitchDeg: number, yawDeg: number, fromNorth: boolean): void {
  walker.lookAt(undefined);
  if (Number.isFinite(pitchDeg)) walker.tilt(pitchDeg);
  if (Number.isFinite(yawDeg)) walker.panTo(yawDeg, fromNorth);
}

/** Returns whether the item is one that moves the aircraft. */
function navigate(walker: Walker, item: Item, keepsYaw: boolean): boolean {
  const [first = 0, , , headingDeg] = item.params;
  const point = () => walker.pointOf(placeOf(item));
  switch (item.command) {
    case ITEM.takeOff:
    case ITEM.vtolTakeOff:
      walker.takeOff(point());
      return true;
    case ITEM.land:
    case ITEM.vtolLand:
      walker.land(walker.pointOf(placeOf({ ...item, frame: FRAME.amsl })));
      return true;
    case ITEM.returnToLaunch:
      walker.returnHome();
      return true;
    case ITEM.waypoint:
      walker.goTo(point(), keepsYaw && Number.isFinite(headingDeg) ? headingDeg : undefined);
      walker.hold(first);
      return true;
    case ITEM.loiter:
    case ITEM.loiterTime:
    case ITEM.loiterToHeight:
      walker.goTo(point());
      walker.hold(item.command === ITEM.loiterTime ? first : 0);
      return true;
    case ITEM.spline:
    case ITEM.loiterTurns:
      walker.goTo(point());
      walker.note(CURVED_NOTE);
      return true;
    default:
      return false;
  }
}

/** Returns whether the item is known. */
function act(walker: Walker, scenario: Scenario, item: Item): boolean {
  const [first, second, third, fourth, fifth, sixth] = item.params as [number, number, number, number, number, number];
  const actions: Record<number, () => void> = {
    [ITEM.delay]: () => walker.hold(first),
    [ITEM.yaw]: () => walker.turn(fourth ? walker.headingDeg + (third < 0 ? -first : first) : first),
    [ITEM.speed]: () => walker.setSpeed(first > 1 ? 0 : second),
    [ITEM.lookAt]: () => walker.lookAt(fifth || sixth ? walker.pointOf(placeOf(item)) : undefined),
    [ITEM.oldLookAt]: () => actions[ITEM.lookAt]!(),
    [ITEM.lookAtNothing]: () => walker.lookAt(undefined),
    [ITEM.mountControl]: () => aimGimbal(walker, first, third, false),
    [ITEM.gimbalPitchYaw]: () => aimGimbal(walker, first, second, (fifth & YAW_LOCK) !== 0),
    [ITEM.gimbalConfigure]: () => {},
    [ITEM.digicamControl]: () => walker.shoot(),
    [ITEM.imageCapture]: () => capture(walker, scenario, item.params),
    [ITEM.stopCapture]: () => walker.shootEvery(undefined),
    [ITEM.triggerInterval]: () => walker.shootEvery(first > 0 ? { everyS: first / 1000 } : undefined),
    [ITEM.triggerDistance]: () => {
      if (third === 1) walker.shoot();
      walker.shootEvery(first > 0 ? { everyM: first } : undefined);
    },
  };
  actions[item.command]?.();
  return item.command in actions;
}

/** ArduCopter drops a waypoint's yaw, so there `keepsYaw` is false. */
export function walkItems(walker: Walker, scenario: Scenario, items: readonly Item[], keepsYaw: boolean): void {
  const indexOfId = new Map(items.map(({ id }, index) => [id, index]));
  const jumpsMade = new Map<Item, number>();
  const ignored = new Set<number>();
  for (let [at, steps] = [0, 0]; at < items.length; at++) {
    checkCount(++steps, "positions");
    const item = items[at]!;
    if (item.command !== ITEM.jump) {
      if (!navigate(walker, item, keepsYaw) && !act(walker, scenario, item)) ignored.add(item.command);
      continue;
    }
    const [target = 0, repeats = 0] = item.params;
    const made = jumpsMade.get(item) ?? 0;
    if (repeats < 0) walker.note("The mission repeats without end; it is scored as far as its second round.");
    if (!(made < (repeats < 0 ? 1 : repeats))) continue;
    if (!indexOfId.has(target))
      throw new InputError(`item ${item.id} jumps to item ${target}, which does not exist. Mend it.`);
    jumpsMade.set(item, made + 1);
    at = indexOfId.get(target)! - 1;
  }
  if (!items.some(({ command }) => command === ITEM.takeOff || command === ITEM.vtolTakeOff))
    walker.note(APPROACH_NOTE);
  if (ignored.size > 0)
    walker.note(`These MAVLink commands were passed over: ${[...ignored].slice(0, 20).join(", ")}.`);
}
