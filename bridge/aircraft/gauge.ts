import { clamp } from "../../core/math/frames.ts";

const LAG_S = 10;

/** Autopilots report the charge in whole percent. The pilot needs its slope, so the steps are smoothed away. */
export class BatteryGauge {
  pct?: number;
  private ratePctPerS = 0;

  constructor(private readonly enduranceMin: number | "unlimited") {}

  update(reportedPct: number | undefined, flying: boolean, stepS: number): void {
    const nominalPctPerS = this.enduranceMin === "unlimited" ? 0 : -100 / (60 * this.enduranceMin);
    if (this.pct === undefined || !flying) {
      [this.pct, this.ratePctPerS] = [reportedPct, nominalPctPerS];
      return;
    }
    // A battery that is no longer reported goes on draining, and the pilot must still come home in time.
    if (reportedPct === undefined) {
      this.pct = Math.max(0, this.pct + Math.min(this.ratePctPerS, nominalPctPerS) * stepS);
      return;
    }
    // A critically damped filter of level and slope.
    const errorPct = reportedPct - this.pct;
    this.ratePctPerS += (errorPct * stepS) / LAG_S ** 2;
    this.pct = clamp(this.pct + (this.ratePctPerS + (2 * errorPct) / LAG_S) * stepS, 0, reportedPct + 1);
  }
}
