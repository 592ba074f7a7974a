import { createSocket } from "node:dgram";
import type { Scene } from "../../core/scene/scene.ts";
import type { Message } from "../../core/schema/messages.ts";
import type { Mission } from "../../core/schema/mission.ts";
import { isTracked } from "../../core/schema/scenario/positioning.ts";
import { Scanner } from "../lidar/scanner.ts";

/** The twin's VLP-16 on UDP. Like the real one, it sends whether or not anything listens. */
export class LidarSender {
  private readonly scanner: Scanner;
  private readonly socket = createSocket("udp4").on("error", () => {});

  constructor(
    scene: Scene,
    private readonly mission: Mission,
    seed: number,
    private readonly to: { host: string; port: number },
  ) {
    this.scanner = new Scanner(scene, mission, seed);
  }

  send(truth: Message<"twin/truth">, sortie: number): void {
    const { scenario, sorties } = this.mission;
    const flown = Math.min(sortie, sorties.length - 1);
    if (!isTracked(scenario.positioning, sorties[flown]!)) return;
    const packets = this.scanner.packetsUntil(truth, flown);
    for (const packet of packets) this.socket.send(packet, this.to.port, this.to.host);
  }

  close(): void {
    this.socket.close();
  }
}
