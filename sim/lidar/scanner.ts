// The twin's VLP-16: the packets that a real one would send, byte for byte.
import { createRandom, deriveSeed, gaussian, type Random } from "../../core/math/random.ts";
import type { SensorPose } from "../../core/positioning/sensor-pose.ts";
import {
  AZIMUTH_STEPS,
  BLOCKS,
  framePacket,
  LASERS,
  NEAREST_M,
  PACKET_BYTES,
  PACKET_S,
  RANGE_STEP_M,
  returnAt,
  STAMP_WRAP_S,
  setStamp,
  setWord,
  splitPackets,
  wordAt,
} from "../../core/protocol/vlp16.ts";
import type { Scene } from "../../core/scene/scene.ts";
import { COLUMNS, LOST_RETURNS, RANGE_NOISE_M } from "./beams.ts";
import type { Cylinder } from "./movers.ts";
import { type LidarMission, LidarWorld, type Truth } from "./world.ts";

const COLUMNS_PER_PACKET = 2 * BLOCKS;
const PACKETS_PER_TURN = COLUMNS / COLUMNS_PER_PACKET;
/** The still scene is written with this many draws of its noise, and each packet starts as a copy of one. */
const DRAWS = 8;
const NOISES = 4096;
const REFLECTIVITY = { scene: 30, mover: 70 };

export class Scanner {
  private readonly world: LidarWorld;
  private readonly random: Random;
  private readonly noisesM: Float32Array;
  /** The sensor's clock is its own: this is what it shows at the twin's time 0. */
  private readonly clockS: number;
  private stills: Uint8Array[][] = [];
  private sent: number | undefined;

  /** `errorScale` multiplies the noise. */
  constructor(scene: Scene, mission: LidarMission, seed: number, errorScale = 1) {
    this.world = new LidarWorld(scene, mission, seed);
    this.random = createRandom(deriveSeed(seed, "lidar"));
    this.noisesM = Float32Array.from({ length: NOISES }, () => errorScale * RANGE_NOISE_M * gaussian(this.random));
    this.clockS = STAMP_WRAP_S * this.random();
  }

  /** Where the sensor really stands, for grading. */
  get pose(): SensorPose {
    return this.world.beams.pose;
  }

  /** The packets since the last call, each one UDP datagram. Call it at least ten times a second of flight. */
  packetsUntil(truth: Truth, sortie: number): Uint8Array[] {
    const { world, random } = this;
    if (world.standFor(sortie)) this.stills = Array.from({ length: DRAWS }, () => this.stillTurn());
    const due = Math.floor(truth.timeS / PACKET_S);
    const first = Math.min(this.sent ?? due, due);
    this.sent = due;
    const packets = splitPackets(Buffer.allocUnsafe((due - first) * PACKET_BYTES));
    for (const [index, packet] of packets.entries()) {
      packet.set(this.stills[Math.floor(DRAWS * random())]![(first + index) % PACKETS_PER_TURN]!);
      setStamp(packet, this.clockS + (first + index) * PACKET_S);
    }
    for (const mover of world.moversUntil(truth)) {
      const [from, to] = world.beams.columnsOf(mover.at(truth.timeS), mover.travelM);
      for (const [index, packet] of packets.entries()) {
        const column = ((first + index) % PACKETS_PER_TURN) * COLUMNS_PER_PACKET;
        // Counted from the mover's first column, to the packet's last.
        const past = (column + COLUMNS_PER_PACKET - 1 - from + 2 * COLUMNS) % COLUMNS;
        if (past >= to - from + COLUMNS_PER_PACKET) continue;
        const span = [COLUMNS_PER_PACKET - 1 - past, COLUMNS_PER_PACKET - 1 - past + to - from] as const;
        this.draw(packet, column, span, mover.at((first + index + 0.5) * PACKET_S));
      }
    }
    return packets;
  }

  /** Draws cylinders into a span of a packet's columns. `column` is the packet's first, in the turn. */
  private draw(packet: Uint8Array, column: number, [from, to]: readonly [number, number], cylinders: Cylinder[]): void {
    const { beams } = this.world;
    for (let firing = Math.max(0, from); firing <= Math.min(COLUMNS_PER_PACKET - 1, to); firing++) {
      for (let laser = 0; laser < LASERS; laser++) {
        const beam = (column + firing) * LASERS + laser;
        const rangeM = beams.hitM(beam, cylinders);
        if (rangeM >= beams.sceneRangesM[beam]!) continue;
        const at = returnAt(firing >> 1, firing & 1, laser);
        const behindAnother = packet[at + 2] === REFLECTIVITY.mover && wordAt(packet, at) * RANGE_STEP_M < rangeM;
        if (!behindAnother) this.write(packet, at, rangeM, REFLECTIVITY.mover);
      }
    }
  }

  private write(packet: Uint8Array, at: number, rangeM: number, reflectivity: number): void {
    const returns = rangeM >= NEAREST_M && rangeM < Infinity && this.random() >= LOST_RETURNS;
    const noisyM = rangeM + this.noisesM[Math.floor(NOISES * this.random())]!;
    setWord(packet, at, returns ? Math.round(noisyM / RANGE_STEP_M) : 0);
    packet[at + 2] = returns ? reflectivity : 0;
  }

  private stillTurn(): Uint8Array[] {
    const { sceneRangesM } = this.world.beams;
    const packets = splitPackets(new Uint8Array(PACKETS_PER_TURN * PACKET_BYTES));
    const azimuthGap = (2 * AZIMUTH_STEPS) / COLUMNS;
    for (const [index, packet] of packets.entries()) {
      framePacket(packet, index * BLOCKS * azimuthGap, azimuthGap);
      for (let firing = 0; firing < COLUMNS_PER_PACKET; firing++) {
        for (let laser = 0; laser < LASERS; laser++) {
          const rangeM = sceneRangesM[(index * COLUMNS_PER_PACKET + firing) * LASERS + laser]!;
          this.write(packet, returnAt(firing >> 1, firing & 1, laser), rangeM, REFLECTIVITY.scene);
        }
      }
    }
    return packets;
  }
}
