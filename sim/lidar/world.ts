// What the LiDAR has before it as a flight goes on. Both the packets and the cheaper model are made from this.
import { axesOf, clamp, distance, lerp, normalise, type Vec3 } from "../../core/math/frames.ts";
import { createRandom, deriveSeed } from "../../core/math/random.ts";
import { type Outline, outlineOf } from "../../core/positioning/outline.ts";
import type { Scene } from "../../core/scene/scene.ts";
import type { Message } from "../../core/schema/messages.ts";
import type { Mission } from "../../core/schema/mission.ts";
import { type Station, stationOf, type Walker } from "../../core/schema/scenario/positioning.ts";
import { Beams, setUp } from "./beams.ts";
import { aircraftCylinders, type Cylinder, walkerCylinders } from "./movers.ts";

export type Truth = Omit<Message<"twin/truth">, "batteryPct">;
export type LidarMission = Pick<Mission, "scenario" | "sorties">;

/** A body whose shape is known at any time since the last truth, and how far it may have moved meanwhile. */
interface Mover {
  at(timeS: number): Cylinder[];
  travelM: number;
}

export class LidarWorld {
  readonly outline: Outline;
  station!: Station;
  beams!: Beams;
  private readonly walkers: Walker[];
  private last: { timeS: number; positionM: Vec3; up: Vec3 } | undefined;

  constructor(
    private readonly scene: Scene,
    private readonly mission: LidarMission,
    private readonly seed: number,
  ) {
    this.outline = outlineOf(mission.scenario.vehicle);
    this.walkers = mission.scenario.positioning.walkers ?? [];
  }

  /** Carries the tripod to a sortie's station, and returns whether that is a new one. */
  standFor(sortie: number): boolean {
    const index = this.mission.sorties[sortie]?.station ?? 0;
    const station = stationOf(this.mission.scenario.positioning, { station: index })!;
    if (station === this.station) return false;
    this.station = station;
    this.beams = new Beams(this.scene, setUp(station, createRandom(deriveSeed(this.seed, "tripod", index))));
    return true;
  }

  /** The movers from the last truth to this one: the aircraft, and then the walkers. */
  moversUntil(truth: Truth): Mover[] {
    const next = { timeS: truth.timeS, positionM: truth.positionM, up: axesOf(truth).up };
    const last = this.last ?? next;
    const spanS = next.timeS - last.timeS;
    this.last = next;
    const aircraft: Mover = {
      at: (timeS) => {
        const share = spanS > 0 ? clamp((timeS - last.timeS) / spanS, 0, 1) : 1;
        return aircraftCylinders(
          this.outline,
          lerp(last.positionM, next.positionM, share),
          normalise(lerp(last.up, next.up, share)),
        );
      },
      travelM: distance(last.positionM, next.positionM) + this.outline.topM * distance(last.up, next.up),
    };
    const walkers = this.walkers.map((walker) => ({
      at: (timeS: number) => walkerCylinders(walker, timeS),
      // A swinging leg moves faster than its owner.
      travelM: 1.7 * walker.speedMps * spanS,
    }));
    return [aircraft, ...walkers];
  }
}
