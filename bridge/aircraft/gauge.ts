import { clamp } from "../../core/math/frames.ts";

const LAG_S = 10;

/** Autopilots report the charge in whole percent. The pilot needs its slope, so the steps are smoothed away. */
export class BatteryGauge {
  pct?: number;
  private ratePctPerS = 0;

  constructor(private readonly enduranceMin: number | "unlimited") {}

  update(reportedPct: number | undefined, flying: boolean, stepS: number): void {
    if (reportedPct === undefined || this.pct === undefined || !flying) {
      this.pct = reportedPct;
      this.ratePctPerS = this.enduranceMin === "unlimited" ? 0 : -100 / (60 * this.enduranceMin);
      return;
    }
    // A critically damped filter of level and slope.
    const errorPct = reportedPct - this.pct;
    this.ratePctPerS += (errorPct * stepS) / LAG_S ** 2;
    this.pct = clamp(this.pct + (this.ratePctPerS + (2 * errorPct) / LAG_S) * stepS, 0, reportedPct + 1);
  }
}
