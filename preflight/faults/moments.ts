// A sortie as moments at which a fault may strike, and the stretches that the unlucky ones make.
import { distance, type Vec3 } from "../../core/math/frames.ts";
import { trim, trimVec } from "../../core/protocol/bus/wire.ts";
import type { TimedPoint } from "../../core/schema/flight.ts";
import type { Stretch } from "../../core/schema/preflight.ts";

const APART = { distanceM: 0.4, timeS: 1 };

export interface Moment extends TimedPoint {
  /** The pad, during a take-off or a landing. */
  padM?: Vec3;
}

export function momentsOf(path: readonly TimedPoint[], padUnder: (positionM: Vec3) => Vec3 | undefined): Moment[] {
  const moments: Moment[] = [];
  for (const point of path) {
    const last = moments.at(-1);
    const isNear =
      last && point.timeS - last.timeS < APART.timeS && distance(point.positionM, last.positionM) < APART.distanceM;
    if (!isNear || point === path.at(-1)) moments.push({ ...point, padM: padUnder(point.positionM) });
  }
  return moments;
}

/** The places that a response can take the aircraft to: those of so many seconds before the fault, and after it. */
export type Reach = [backS: number, aheadS: number];

/** The times at which a fault reaches one of the bad moments, as [from, to, the bad place]. */
export type Span = [fromS: number, toS: number, positionM: Vec3];

/** What lies between two moments is bad if either of them is. */
export function spansOf(
  moments: readonly Moment[],
  isBad: (moment: Moment) => boolean,
  [backS, aheadS]: Reach,
): Span[] {
  const endS = moments.at(-1)!.timeS;
  return moments.flatMap((moment, index): Span[] => {
    if (!isBad(moment)) return [];
    const [before, after] = [moments[index - 1] ?? moment, moments[index + 1] ?? moment];
    return [[Math.max(0, before.timeS - aheadS), Math.min(endS, after.timeS + backS), moment.positionM]];
  });
}

export function stretchesOf(sortie: number, spans: readonly Span[]): Stretch[] {
  const stretches: Stretch[] = [];
  for (const [fromS, toS, positionM] of spans.toSorted((first, second) => first[0] - second[0])) {
    const last = stretches.at(-1);
    if (last && fromS <= last.toS) last.toS = Math.max(last.toS, trim(toS));
    else stretches.push({ sortie, fromS: trim(fromS), toS: trim(toS), positionM: trimVec(positionM) });
  }
  return stretches;
}
