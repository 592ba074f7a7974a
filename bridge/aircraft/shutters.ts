// Fires each camera when its photo is due, and counts a photo only once the aircraft has confirmed it.
import { InputError } from "../../core/base/errors.ts";
import { COMMAND, FIRST_CAMERA_COMPONENT, RESULT } from "../../core/protocol/mavlink/constants.ts";
import type { Photo, PhotoRequest } from "../../core/schema/messages.ts";
import { type Camera, isGimbal } from "../../core/schema/scenario/aircraft.ts";
import type { Connection } from "./connection.ts";

/** A request that could not be fired for this long is given up, and the pilot learns of it by its absence. */
const STALE_S = 0.5;
const REMEMBERED_S = 2;
const RESEND = { resendS: 0.2, tries: 3 };

/** The autopilot's own trigger output, or the component id of a MAVLink camera. */
export type Shutter = "trigger" | number;

/** By default the first camera is on the trigger, and the others are MAVLink cameras 101, 102 and so on. */
export function shuttersOf(cameras: readonly Camera[], chosen: readonly string[] = []): Map<string, Shutter> {
  const shutters = new Map<string, Shutter>(
    cameras.map(({ name }, index) => [name, index === 0 ? "trigger" : FIRST_CAMERA_COMPONENT + index]),
  );
  for (const choice of chosen) {
    const [, name = "", kind] = /^(.+?)\s*=\s*(trigger|[1-9]\d*)$/.exec(choice.trim()) ?? [];
    if (!shutters.has(name) || Number(kind) > 255) {
      throw new InputError(
        `--shutter ${choice} is not valid. Write CAMERA=trigger, or CAMERA=101 for a MAVLink camera's component id. ` +
          `The mission's cameras are ${[...shutters.keys()].join(", ")}.`,
      );
    }
    shutters.set(name, kind === "trigger" ? kind : Number(kind));
  }
  return shutters;
}

interface Capture extends PhotoRequest {
  device: Camera;
  component: number;
  firedS?: number;
  confirmed?: boolean;
  photo?: Photo;
  published?: boolean;
}

export class Shutters {
  private captures: Capture[] = [];
  private readonly firedS = new Map<number, number>();
  private count = 0;

  constructor(
    private readonly connection: Connection,
    private readonly cameras: readonly Camera[],
    private readonly wiring: ReadonlyMap<string, Shutter>,
  ) {
    connection.onPhoto = (component) => this.confirm(component);
  }

  get recentIds(): number[] {
    return this.captures.filter(({ published }) => published).map(({ id }) => id);
  }

  request(request: PhotoRequest): void {
    const { clock, autopilot } = this.connection;
    const device = this.cameras.find(({ name }) => name === request.camera);
    const known = this.captures.some(({ id }) => id === request.id);
    if (!device || !autopilot || known || Math.abs(request.triggerS - clock.nowS) > REMEMBERED_S + STALE_S) return;
    const shutter = this.wiring.get(device.name)!;
    this.captures.push({ ...request, device, component: shutter === "trigger" ? autopilot.component : shutter });
  }

  cancelUnfired(): void {
    this.captures = this.captures.filter(({ firedS }) => firedS !== undefined);
  }

  /** Returns the photos that are newly confirmed. `photoAt` gives a camera's pose at a time within this tick. */
  tick(stepS: number, gimbalAimed: boolean, photoAt: (id: number, camera: Camera, timeS: number) => Photo): Photo[] {
    const { nowS } = this.connection.clock;
    this.captures = this.captures.filter(
      ({ triggerS, device, firedS }) =>
        nowS < triggerS + (firedS === undefined ? STALE_S : REMEMBERED_S + device.triggerDelayS),
    );
    const due = this.captures.filter(({ firedS, triggerS }) => firedS === undefined && triggerS < nowS + stepS / 2);
    for (const component of new Set(due.map((capture) => capture.component))) {
      const together = due.filter((capture) => capture.component === component);
      const sinceS = nowS - (this.firedS.get(component) ?? -Infinity) + stepS / 2;
      const ready = ({ device }: Capture) => sinceS >= device.minIntervalS && (gimbalAimed || !isGimbal(device));
      if (together.every(ready)) this.fire(component, together);
    }
    const photos: Photo[] = [];
    for (const capture of this.captures) {
      const exposureS = (capture.firedS ?? Infinity) + capture.device.triggerDelayS;
      if (!capture.photo && exposureS <= nowS) capture.photo = photoAt(capture.id, capture.device, exposureS);
      if (!capture.photo || !capture.confirmed || capture.published) continue;
      capture.published = true;
      photos.push(capture.photo);
    }
    return photos;
  }

  /** A camera knows a repeated command by its number. The trigger does not, so a lost answer costs a spare photo. */
  private fire(component: number, captures: Capture[]): void {
    const { connection } = this;
    const { nowS } = connection.clock;
    const id = this.commandFor(component);
    for (const capture of captures) capture.firedS = nowS;
    this.firedS.set(component, nowS);
    const done = (result?: number) => {
      if (result === RESULT.accepted) for (const capture of captures) capture.confirmed = true;
    };
    connection.commands.cancel(id, component);
    const parameters = id === COMMAND.imageCapture ? [0, 0, 1, ++this.count] : [0, 0, 0, 0, 1];
    // Where answers come late, silence shows a lost command only on a link that is seen to lose messages.
    const late = id === COMMAND.digicamControl && connection.profile.answersTriggerLate;
    const tries = late && !connection.losesMessages ? 1 : RESEND.tries;
    connection.command(id, parameters, { component, done, ...RESEND, tries, lastWaitS: REMEMBERED_S });
  }

  private confirm(component: number): void {
    const firedS = this.firedS.get(component);
    const fired = this.captures.filter((capture) => capture.component === component && capture.firedS !== undefined);
    for (const capture of fired) capture.confirmed ||= capture.firedS === firedS;
    this.connection.commands.cancel(this.commandFor(component), component);
  }

  /** PX4 with a plain shutter output knows only the older command. */
  private commandFor(component: number): number {
    return component === this.connection.autopilot?.component ? COMMAND.digicamControl : COMMAND.imageCapture;
  }
}
