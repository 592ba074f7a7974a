// Where on the Earth a disarmed aircraft stands, and how well that is known. Nothing here can arm it.

import { interval, map } from "rxjs";
import { RunError } from "../../core/base/errors.ts";
import { centroidOf, distance, type Vec3 } from "../../core/math/frames.ts";
import { OPEN_LEVEL_DOP, RANGE_SIGMA_M } from "../../core/positioning/receiver.ts";
import { GPS_FIX, type ProfileName } from "../../core/protocol/mavlink/constants.ts";
import type { Link } from "../../core/protocol/mavlink/link.ts";
import { geoFrameOf } from "../../core/scene/geo/geo-frame.ts";
import type { GeoPoint } from "../../core/schema/scenario/source.ts";
import { SIGMAS_AT_95 } from "../../core/verdict/model-place.ts";
import { Clock } from "./clock.ts";
import { Connection } from "./connection.ts";
import { PROFILES } from "./profiles.ts";
import type { Telemetry } from "./telemetry.ts";

/** Every profile reports its place at least twice a second. */
const READINGS = 6;
const FRESH_S = 1.5;
const STILL_MPS = 0.15;
/** Receivers flatter themselves, so none is believed to be better than this, as one standard deviation. Estimates. */
const LEAST_SIGMA_M = { fixed: RANGE_SIGMA_M.fixed * OPEN_LEVEL_DOP, float: 0.5, single: 1.5 };

export interface StandingPlace {
  /** Of the aircraft's centre. */
  point: GeoPoint;
  /** On the level, at 95 %. */
  accuracyM: number;
}

/** Gathers an unbroken run of readings at rest. */
export class PlaceReader {
  /** Why there is no place yet. */
  lack = "No autopilot is heard. Check that the aircraft is on, and the address in --link.";
  private readings: { point: GeoPoint; sigmaM: number; timeS: number }[] = [];

  constructor(private readonly sinceS: number) {}

  read({ heartbeat, global, gpsFix = 0, gpsAccuracyM }: Telemetry): StandingPlace | undefined {
    if (!heartbeat) return undefined;
    if (heartbeat.armed) return this.restart("The aircraft is armed. Disarm it before anyone goes near.");
    if (!global?.point || gpsFix < GPS_FIX.threeD) return this.restart("The aircraft has no satellite fix.");
    if (Math.hypot(...global.nedMps) > STILL_MPS) return this.restart("The aircraft's position still moves.");
    const lastS = this.readings.at(-1)?.timeS ?? this.sinceS;
    if (global.timeS <= lastS) return undefined;
    if (global.timeS > lastS + FRESH_S) this.readings = [];
    this.lack = "The aircraft's position comes too seldom. Check the link.";
    const kind = gpsFix === GPS_FIX.rtkFixed ? "fixed" : gpsFix === GPS_FIX.rtkFloat ? "float" : "single";
    const sigmaM = Math.max(LEAST_SIGMA_M[kind], gpsAccuracyM?.[0] ?? 0);
    this.readings.push({ point: global.point, sigmaM, timeS: global.timeS });
    return this.readings.length >= READINGS ? this.mean() : undefined;
  }

  private restart(lack: string): undefined {
    [this.lack, this.readings] = [lack, []];
  }

  /** A receiver's error changes over minutes, so the mean is no more accurate than one reading. */
  private mean(): StandingPlace {
    const { readings } = this;
    const frame = geoFrameOf({ origin: readings[0]!.point, scene: {}, home: [0, 0, 0] })!;
    const pointsM = readings.map(({ point }) => frame.toScene(point));
    const meanM = centroidOf(pointsM);
    const scatterM = Math.max(...pointsM.map((pointM) => distance(pointM.with(2, meanM[2]) as Vec3, meanM)));
    const sigmaM = Math.max(...readings.map((reading) => reading.sigmaM));
    return { point: frame.toGeo(meanM), accuracyM: Math.hypot(SIGMAS_AT_95.level * sigmaM, scatterM) };
  }
}

/** Keeps a link alive until `stop`, so that the aircraft can be carried from point to point. */
export function watchPlace(link: Link, profile: ProfileName) {
  const [clock, startMs] = [new Clock(false), performance.now()];
  const connection = new Connection(PROFILES[profile], clock, [], (bytes) => link.write(bytes));
  const readWall = () => clock.readWall((performance.now() - startMs) / 1000);
  const running = link.batches.subscribe((frames) => {
    readWall();
    for (const frame of frames) connection.receive(frame);
  });
  const ticks = interval(50).pipe(map(readWall));
  running.add(ticks.subscribe(() => connection.tick()));
  const read = (waitS: number) =>
    new Promise<StandingPlace>((resolve, reject) => {
      const [reader, untilS] = [new PlaceReader(clock.nowS), clock.nowS + waitS];
      const reading = ticks.subscribe(() => {
        const place = reader.read(connection.telemetry);
        if (!place && clock.nowS < untilS) return;
        reading.unsubscribe();
        if (place) resolve(place);
        else reject(new RunError(reader.lack));
      });
    });
  return { read, stop: () => running.unsubscribe() };
}
