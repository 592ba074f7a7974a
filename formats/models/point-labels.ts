// What a cloud's classes and colours tell about each of its points.
import type { Cloud } from "../../core/scene/model.ts";

/** The excess green index, (2g - r - b) / (r + g + b), of Woebbecke et al. (1995). The threshold is an estimate. */
const LEAST_EXCESS_GREEN = 0.06;
/** Yellow paint and brown earth have excess green too, but more red than green. */
const LEAST_GREEN_PER_RED = 0.95;

/** A sample of a large cloud tells whether its colours are real. */
const ALWAYS_SAMPLED = 1000;
const SAMPLE_STEP = 16;

/** 1 or 0, from the sign bit: a comparison would be a branch, which colours make the processor mispredict. */
const isNegative = (value: number): number => Math.floor(value) >>> 31;

export class PointLabels {
  private readonly classes: Uint8Array;
  private readonly green: Uint8Array;
  private classBits = 0;
  private colourCount = 0;
  private pureCount = 0;
  private hueChanges = 0;
  private lastExcess = 0;

  /** Memory that is never written to costs nothing, so both lists are made. */
  constructor(count: number) {
    this.classes = new Uint8Array(count);
    this.green = new Uint8Array(count);
  }

  setClass(point: number, lasClass: number): void {
    this.classes[point] = lasClass;
    this.classBits |= lasClass;
  }

  /** On any scale that begins at 0. */
  setColour(point: number, red: number, green: number, blue: number): void {
    const sum = red + green + blue;
    const excess = 3 * green - sum;
    const isGreen = isNegative(LEAST_EXCESS_GREEN * sum - excess) & isNegative(LEAST_GREEN_PER_RED * red - green);
    this.green[point] = isGreen & isNegative(blue - green);
    if (point > ALWAYS_SAMPLED && point % SAMPLE_STEP !== 0) return;
    if (sum > 0) this.colourCount++;
    if (sum > 0 && Math.min(red, green, blue) === 0) this.pureCount++;
    if (excess !== this.lastExcess) this.hueChanges++;
    this.lastExcess = excess;
  }

  /** Greys, one colour for all, and the pure hues of a height ramp are not what a camera saw. */
  found(): Pick<Cloud, "lasClasses" | "green"> {
    const hasRealColours = this.hueChanges > 1 && 2 * this.pureCount < this.colourCount;
    return { ...(this.classBits > 1 && { lasClasses: this.classes }), ...(hasRealColours && { green: this.green }) };
  }
}
