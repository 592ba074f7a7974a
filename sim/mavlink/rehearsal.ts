// The twin as a MAVLink aircraft of one profile, at the far end of a link.

import type { Subscription } from "rxjs";
import { add, type Vec3 } from "../../core/math/frames.ts";
import { createRandom, deriveSeed, type Random } from "../../core/math/random.ts";
import { encodeFrame, type Frame } from "../../core/protocol/mavlink/codec.ts";
import type { ProfileName } from "../../core/protocol/mavlink/constants.ts";
import type { Link } from "../../core/protocol/mavlink/link.ts";
import type { Scene } from "../../core/scene/scene.ts";
import { TICK_S } from "../../core/schema/messages.ts";
import type { Mission } from "../../core/schema/mission.ts";
import { fliesBy, isTracked } from "../../core/schema/scenario/positioning.ts";
import type { Scenario } from "../../core/schema/scenario/scenario.ts";
import type { Exposure } from "../rig.ts";
import { Twin } from "../twin.ts";
import { ArduCopter } from "./arducopter.ts";
import { Cameras, type Send } from "./cameras.ts";
import { Guidance } from "./guidance.ts";
import type { Imitation } from "./imitation.ts";
import { Px4 } from "./px4.ts";
import { RosettaDrone } from "./rosettadrone.ts";
import { placeOf, type SimulatedAircraft } from "./simulated.ts";

const IMITATIONS = { px4: Px4, ardupilot: ArduCopter, rosettadrone: RosettaDrone };
/** An autopilot's origin is wherever it first had a fix, which is rarely home. */
const ORIGIN_OFF_HOME_M: Vec3 = [3, -2, 1];

export interface RehearsalSettings {
  profile: ProfileName;
  seed: number;
  northDeg?: number;
  /** The share of frames that the link loses, each way. */
  lossShare?: number;
  parameters?: Record<string, number | null>;
  rallyPoints?: number;
  /** In real time, how long ago the last tick was. */
  sinceTickS?: () => number;
}

export class RehearsalAircraft implements SimulatedAircraft {
  readonly stepS = TICK_S;
  readonly leadS = TICK_S / 2;
  readonly imitation: Imitation;
  lossShare: number;
  readonly guidance: Guidance;
  private readonly cameras: Cameras;
  private readonly random: Random;
  private readonly listening: Subscription;
  private outbox: Buffer[] = [];
  private sequence = 0;

  static async create(mission: Mission, scene: Scene, link: Link, settings: RehearsalSettings) {
    // A DJI aircraft hovers on sensors of its own, and no fix from outside reaches it.
    const hoversAlone = settings.profile === "rosettadrone" && fliesBy(mission.scenario.positioning, "lidar");
    const scenario: Scenario = hoversAlone
      ? { ...mission.scenario, positioning: { kind: "rtk", withoutSky: "onboard" } }
      : mission.scenario;
    const twin = await Twin.create({ ...mission, scenario }, scene, settings.seed);
    return new RehearsalAircraft(twin, mission, link, settings);
  }

  private constructor(
    private readonly twin: Twin,
    mission: Mission,
    private readonly link: Link,
    { profile, seed, northDeg, lossShare = 0, parameters, rallyPoints, sinceTickS = () => 0 }: RehearsalSettings,
  ) {
    const { geo, frame } = placeOf(mission, northDeg);
    const { send } = this;
    frame.originM = add(frame.originM, ORIGIN_OFF_HOME_M);
    this.lossShare = lossShare;
    this.random = createRandom(deriveSeed(seed, "radio"));
    const [guidance, cameras] = [new Guidance(twin, frame), new Cameras(mission.scenario, send)];
    [this.guidance, this.cameras] = [guidance, cameras];
    const tracks = (): boolean => isTracked(mission.scenario.positioning, mission.sorties[twin.sortie]!);
    this.imitation = new IMITATIONS[profile]({
      guidance,
      cameras,
      geo,
      isTracked: tracks,
      send,
      parameters,
      rallyPoints,
    });
    this.listening = link.batches.subscribe((frames) => this.receive(frames, twin.timeS + sinceTickS()));
  }

  get timeS(): number {
    return this.twin.timeS;
  }

  get stampS(): number {
    return this.twin.timeS;
  }

  get armed(): boolean {
    return this.imitation.armed;
  }

  get collision() {
    return this.twin.collision;
  }

  truth() {
    return this.twin.truth();
  }

  prepareFor(sortie: number): void {
    this.guidance.sortie = sortie;
  }

  advance(): Exposure[] {
    const exposures = this.guidance.tick(this.cameras.take());
    // A bridge on a fast clock keeps time by this message, so it comes first and is never lost.
    this.outbox.push(encodeFrame("SYSTEM_TIME", { time_boot_ms: 1000 * this.timeS }, { system: 1, component: 1 }));
    for (const exposure of exposures) this.cameras.report(exposure);
    if (Number.isInteger(this.timeS)) this.cameras.sendHeartbeats();
    this.imitation.tick();
    this.flush();
    return exposures;
  }

  free(): void {
    this.listening.unsubscribe();
    this.twin.free();
  }

  private readonly send: Send = (name, fields, component = 1) => {
    const frame = encodeFrame(name, fields, { system: 1, component }, this.sequence++ & 0xff);
    if (this.random() >= this.lossShare) this.outbox.push(frame);
  };

  private receive(frames: readonly Frame[], timeS: number): void {
    for (const frame of frames.filter(() => this.random() >= this.lossShare)) {
      this.imitation.receive(frame, timeS);
      this.cameras.receive(frame, timeS);
    }
    this.flush();
  }

  private flush(): void {
    if (this.outbox.length > 0) this.link.write(Buffer.concat(this.outbox));
    this.outbox = [];
  }
}
