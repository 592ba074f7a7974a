// What a cloud's classes and colours tell about each of its points.
import type { Cloud } from "../../core/scene/model.ts";

/** The excess green index, (2g - r - b) / (r + g + b), of Woebbecke et al. (1995). The threshold is an estimate. */
const LEAST_EXCESS_GREEN = 0.06;
/** Yellow paint and brown earth have excess green too, but more red than green. */
const LEAST_GREEN_PER_RED = 0.95;

export class PointLabels {
  private readonly classes: Uint8Array;
  private readonly green: Uint8Array;
  private isClassified = false;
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
    if (lasClass > 1) this.isClassified = true;
  }

  /** On any scale that begins at 0. */
  setColour(point: number, red: number, green: number, blue: number): void {
    const sum = red + green + blue;
    const excess = 3 * green - sum;
    // Products in place of && leave no branch to mispredict, which would double the cost.
    this.green[point] = +(excess > LEAST_EXCESS_GREEN * sum) & +(green >= LEAST_GREEN_PER_RED * red) & +(green > blue);
    this.colourCount += +(sum > 0);
    this.pureCount += +(sum > 0) & +(red * green * blue === 0);
    this.hueChanges += +(excess !== this.lastExcess);
    this.lastExcess = excess;
  }

  /** Greys, one colour for all, and the pure hues of a height ramp are not what a camera saw. */
  found(): Pick<Cloud, "lasClasses" | "green"> {
    const hasRealColours = this.hueChanges > 1 && 2 * this.pureCount < this.colourCount;
    return { ...(this.isClassified && { lasClasses: this.classes }), ...(hasRealColours && { green: this.green }) };
  }
}
