import type { ProfileName } from "../../core/protocol/mavlink/constants.ts";

/** A parameter that every simulator's build of a firmware has. An autopilot without it is surely real. */
export const SIMULATOR_PARAMETER: Partial<Record<ProfileName, string>> = {
  px4: "SIM_BAT_DRAIN",
  ardupilot: "SIM_SPEEDUP",
};
/** How fast two crystals may drift apart, with room to spare. */
const DRIFT = 1e-3;
/** A stamp this far behind the last is from a new boot. */
const REBOOT_S = 1;

/**
 * The vehicle's clock, and how the autopilot's time stamps map onto it. It is the wall clock, unless it follows the
 * stamps of a simulated aircraft, which may run at any speed.
 */
export class Clock {
  nowS = 0;
  /** When the autopilot's stamps read zero, by the quickest message so far. */
  bootS?: number;
  private stampS = 0;

  constructor(readonly followsAircraft: boolean) {}

  /** Whether the wall clock has no say any more. */
  get ledByAircraft(): boolean {
    return this.followsAircraft && this.bootS !== undefined;
  }

  readWall(wallS: number): void {
    if (!this.ledByAircraft) this.nowS = wallS;
  }

  /** When a message with this stamp was made. RosettaDrone leaves its stamps at zero. */
  timeOf(stampMs: number): number {
    if (stampMs === 0) return this.nowS;
    const stampS = stampMs / 1000;
    if (this.bootS === undefined || stampS < this.stampS - REBOOT_S) {
      [this.bootS, this.stampS] = [this.nowS - stampS, stampS];
    }
    if (this.followsAircraft) this.nowS = Math.max(this.nowS, this.bootS + stampS);
    else this.bootS = Math.min(this.nowS - stampS, this.bootS + DRIFT * Math.max(0, stampS - this.stampS));
    this.stampS = Math.max(this.stampS, stampS);
    return this.bootS + stampS;
  }
}
