// A DJI gimbal behind RosettaDrone. It reports nothing and takes 2 s for any turn, so it cannot follow a moving target:
// it is sent to each photo's pitch as soon as the photo before is taken.
import { clamp, distance } from "../../core/math/frames.ts";
import { targetAt } from "../../core/protocol/bus/target.ts";
import { COMMAND, RESULT, ROSETTA_GIMBAL } from "../../core/protocol/mavlink/constants.ts";
import type { PhotoRequest, Target } from "../../core/schema/messages.ts";
import type { Mission, Waypoint } from "../../core/schema/mission.ts";
import { limitsOf } from "../../core/trajectory/limits.ts";
import { Trajectory } from "../../core/trajectory/trajectory.ts";
import type { Connection } from "./connection.ts";
import { AIMED_DEG, type Gimbal, type GimbalCamera } from "./gimbal.ts";

/** The gimbal stays this long after a photo is due, since the app fires late. An estimate. */
const STAY_S = 0.3;
/** Between two photos of different pitch: the stay, the command and its answer, and the turn. */
const LEAST_APART_S = STAY_S + 0.2 + ROSETTA_GIMBAL.turnS;
const RESEND = { resendS: 0.2, tries: 3 };
/** In telling which view a request is for, a degree of pitch counts as much as this distance. */
const M_PER_DEG = 0.02;

/** How many photos come too soon after one of another pitch. */
function hurriedPhotos({ sorties, scenario }: Mission, camera: string): number {
  const hurried = sorties.flatMap(({ waypoints }) => {
    const trajectory = new Trajectory(waypoints, limitsOf(scenario));
    const views = waypoints.flatMap(({ shoot, gimbalPitchDeg: pitchDeg }, index) =>
      shoot.includes(camera) ? [{ pitchDeg, timeS: trajectory.timeOf(index) }] : [],
    );
    return views.filter(({ pitchDeg, timeS }, index) => {
      const before = views[index - 1];
      return before && Math.abs(pitchDeg - before.pitchDeg) > AIMED_DEG && timeS - before.timeS < LEAST_APART_S;
    });
  });
  return hurried.length;
}

export class ServoGimbal implements Gimbal {
  readonly reportedDeg = undefined;
  readonly unfitness?: string;
  private sortie?: number;
  private views: Waypoint[] = [];
  private nextView = 0;
  private requests: (PhotoRequest & { view: number })[] = [];
  private lastRequestId = -1;
  /** Until `doneS` the gimbal may be anywhere in `spanDeg`. */
  private turn?: { toDeg: number; spanDeg: number[]; doneS: number; lost?: boolean };

  constructor(
    private readonly connection: Connection,
    private readonly camera: GimbalCamera,
    private readonly mission: Mission,
  ) {
    const hurried = hurriedPhotos(mission, camera.name);
    if (hurried === 0) return;
    this.unfitness =
      `RosettaDrone takes ${ROSETTA_GIMBAL.turnS} s for each turn of the gimbal, so ${hurried} of the photos would be ` +
      `lost. Set minIntervalS of camera ${camera.name} to ${LEAST_APART_S}, and plan again.`;
  }

  get pitchDeg(): number {
    return this.turn?.toDeg ?? 0;
  }

  get aimed(): boolean {
    return this.spanDeg.every((endDeg) => Math.abs(endDeg - this.wantedDeg) <= AIMED_DEG);
  }

  private get spanDeg(): number[] {
    const { turn, camera, connection } = this;
    if (!turn) return camera.pitchDeg;
    return connection.clock.nowS >= turn.doneS ? [turn.toDeg] : turn.spanDeg;
  }

  private get wantedDeg(): number {
    const view = this.views[this.requests[0]?.view ?? this.nextView];
    return clamp(view?.gimbalPitchDeg ?? this.pitchDeg, this.camera.pitchDeg[0], this.camera.pitchDeg[1]);
  }

  /** A person may turn it between flights. */
  release(): void {
    this.turn = undefined;
  }

  prepareFor(sortie: number): void {
    if (sortie === this.sortie) return;
    this.views = this.mission.sorties[sortie]!.waypoints.filter(({ shoot }) => shoot.includes(this.camera.name));
    [this.sortie, this.nextView] = [sortie, 0];
  }

  expect(request: PhotoRequest, target: Target): void {
    const isKnown = request.id === this.lastRequestId || this.requests.some(({ id }) => id === request.id);
    if (request.camera !== this.camera.name || isKnown) return;
    const then = targetAt(target, request.triggerS + this.camera.triggerDelayS);
    const offM = this.views.map(
      ({ positionM, gimbalPitchDeg }) =>
        distance(positionM, then.positionM) + M_PER_DEG * Math.abs(gimbalPitchDeg - then.gimbalPitchDeg),
    );
    // Of two views that are alike, the one that is next is meant.
    const leastM = Math.min(...offM);
    const view = offM.findIndex((eachM, index) => index >= this.nextView && eachM <= leastM + 0.01);
    this.requests.push({ ...request, view: view >= 0 ? view : offM.indexOf(leastM) });
  }

  cancelUnfired(): void {
    this.requests = this.requests.filter(({ triggerS }) => triggerS <= this.connection.clock.nowS);
  }

  aim(): void {
    const { connection, requests, camera } = this;
    while (requests[0] && connection.clock.nowS > requests[0].triggerS + camera.triggerDelayS + STAY_S) {
      const { id, view } = requests.shift()!;
      [this.lastRequestId, this.nextView] = [id, view + 1];
    }
    const { wantedDeg, turn } = this;
    if (turn && !turn.lost && turn.toDeg === wantedDeg) return;
    this.turnTo(wantedDeg);
  }

  private turnTo(toDeg: number): void {
    const { connection } = this;
    const endsDeg = [...this.spanDeg, toDeg];
    const turn = { toDeg, spanDeg: [Math.min(...endsDeg), Math.max(...endsDeg)], doneS: Infinity, lost: false };
    const done = (result?: number) => {
      if (result === RESULT.accepted) turn.doneS = connection.clock.nowS + ROSETTA_GIMBAL.turnS;
      else turn.lost = true;
    };
    const { servo, centreUs, usPerDeg } = ROSETTA_GIMBAL;
    this.turn = turn;
    connection.commands.cancel(COMMAND.setServo);
    connection.command(COMMAND.setServo, [servo, centreUs + usPerDeg * toDeg], { done, ...RESEND });
  }
}
