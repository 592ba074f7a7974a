/** The views that each sample still lacks, as photos are added and removed. A photo is the list of its samples. */
export class ViewDeficit {
  /** Negative where a sample has views to spare. */
  readonly lack: Int16Array;
  /** The sum of what is lacking. */
  missing: number;
  /** What is missing with no photo. */
  readonly needed: number;

  constructor(private readonly needs: Uint8Array) {
    this.lack = Int16Array.from(needs);
    this.needed = needs.reduce((sum, need) => sum + need, 0);
    this.missing = this.needed;
  }

  /** Forgets every photo. */
  reset(): void {
    this.lack.set(this.needs);
    this.missing = this.needed;
  }

  /** By how much a photo would lower `missing`. `-x >>> 31` is `x > 0` without a branch. */
  gain(samples: Int32Array): number {
    const { lack } = this;
    let gain = 0;
    for (let index = 0; index < samples.length; index++) gain += -lack[samples[index]!]! >>> 31;
    return gain;
  }

  add(samples: Int32Array): void {
    const { lack } = this;
    for (let index = 0; index < samples.length; index++) this.missing -= Number(lack[samples[index]!]!-- > 0);
  }

  remove(samples: Int32Array): void {
    const { lack } = this;
    for (let index = 0; index < samples.length; index++) this.missing += Number(++lack[samples[index]!]! > 0);
  }
}
