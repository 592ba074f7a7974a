import { trim } from "../core/protocol/bus/wire.ts";
import type { PhotoRequest, VehicleState } from "../core/schema/messages.ts";
import type { Sortie } from "../core/schema/mission.ts";
import type { Camera } from "../core/schema/scenario/aircraft.ts";
import type { Course } from "./course.ts";

/** A photo is asked for this long before its trigger, so that several setpoints carry the request. */
const NOTICE_S = 0.35;
/** One that is not confirmed this long after its exposure was due counts as missed. */
const CONFIRM_S = 1.5;

interface PendingPhoto extends PhotoRequest {
  waypoint: number;
  exposureS: number;
}

/** Which of a sortie's photos are still to take. Only the vehicle's word counts one as taken. */
export class PhotoScheduler {
  takenCount = 0;
  /** For each camera, how many photos in a row it has missed. */
  readonly missedInRow = new Map<string, number>();
  private untaken: string[][] = [];
  private pending: PendingPhoto[] = [];
  private readonly retaken = new Set<string>();
  private nextId = 0;
  private nextPoint = 0;

  constructor(private readonly cameras: readonly Camera[]) {}

  get awaitsPhotos(): boolean {
    return this.pending.length > 0;
  }

  get untakenCount(): number {
    return this.untaken.reduce((count, cameras) => count + cameras.length, 0);
  }

  beginSortie({ waypoints }: Sortie): void {
    this.untaken = waypoints.map(({ shoot }) => shoot);
    this.retaken.clear();
  }

  beginCourse(): void {
    this.nextPoint = 0;
  }

  untakenAt(waypoint: number | undefined): string[] {
    return this.untaken[waypoint ?? -1] ?? [];
  }

  /** A photo taken while `offTarget` is left to be taken again, but only once. */
  confirm({ timeS, photoIds, mode }: VehicleState, offTarget: boolean): void {
    this.pending = this.pending.filter(({ id, camera, waypoint, exposureS }) => {
      if (photoIds.includes(id)) {
        this.missedInRow.delete(camera);
        if (offTarget && !this.retaken.has(`${waypoint} ${camera}`)) this.retaken.add(`${waypoint} ${camera}`);
        else this.markTaken(waypoint, camera);
        return false;
      }
      if (timeS < exposureS + CONFIRM_S) return true;
      // A vehicle that has stopped drops its requests; that is no fault of the camera.
      if (mode === "following") this.missedInRow.set(camera, (this.missedInRow.get(camera) ?? 0) + 1);
      return false;
    });
  }

  /** Schedules the photos that come up on a course flown as planned; `timeS` is when it is at its progress. */
  schedule(course: Course, timeS: number): void {
    const noticeS = NOTICE_S + Math.max(...this.cameras.map(({ triggerDelayS }) => triggerDelayS));
    for (; this.nextPoint < course.points.length; this.nextPoint++) {
      const inS = course.trajectory.timeOf(this.nextPoint) - course.progressS;
      if (inS > noticeS) return;
      const { shoot, source } = course.points[this.nextPoint]!;
      for (const { name, triggerDelayS } of this.cameras.filter(({ name }) => shoot.includes(name))) {
        const exposureS = timeS + inS;
        const triggerS = trim(exposureS - triggerDelayS);
        this.pending.push({ id: this.nextId++, camera: name, triggerS, exposureS, waypoint: source! });
      }
    }
  }

  requests(timeS: number): PhotoRequest[] {
    return this.pending
      .filter(({ triggerS }) => triggerS > timeS - NOTICE_S)
      .map(({ id, camera, triggerS }) => ({ id, camera, triggerS }));
  }

  private markTaken(waypoint: number, camera: string): void {
    this.untaken[waypoint] = this.untakenAt(waypoint).filter((name) => name !== camera);
    this.takenCount++;
  }
}
