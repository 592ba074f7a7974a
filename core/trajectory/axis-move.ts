// Motion along one axis, be it metres or degrees: change speed at the limit, cruise, change speed at the limit.

export interface AxisMove {
  length: number;
  startSpeed: number;
  endSpeed: number;
  topSpeed: number;
  acceleration: number;
}

/** A move fitted to a duration. */
export interface TimedMove extends AxisMove {
  durationS: number;
  cruiseSpeed: number;
}

export function quickestS({ length, startSpeed, endSpeed, topSpeed, acceleration }: AxisMove): number {
  const meanSquare = (startSpeed ** 2 + endSpeed ** 2) / 2;
  const peak = Math.min(topSpeed, Math.sqrt(acceleration * length + meanSquare));
  if (peak <= 0) return 0;
  const cruiseLength = length - (peak ** 2 - meanSquare) / acceleration;
  return (2 * peak - startSpeed - endSpeed) / acceleration + cruiseLength / peak;
}

/** Infinite where there is room to halt on the way. */
export function slowestS({ length, startSpeed, endSpeed, acceleration }: AxisMove): number {
  const troughSquared = (startSpeed ** 2 + endSpeed ** 2) / 2 - acceleration * length;
  if (troughSquared <= 0) return Infinity;
  return (startSpeed + endSpeed - 2 * Math.sqrt(troughSquared)) / acceleration;
}

/** The greatest value in a range that passes a test, which all lower values pass too. */
export function greatestPassing(low: number, high: number, passes: (value: number) => boolean, halvings = 44): number {
  if (passes(high)) return high;
  for (let round = 0; round < halvings; round++) {
    const middle = (low + high) / 2;
    if (passes(middle)) low = middle;
    else high = middle;
  }
  return low;
}

/** `durationS` must lie between the quickest and the slowest. */
export function fitMove(move: AxisMove, durationS: number): TimedMove {
  const { length, startSpeed, endSpeed, topSpeed, acceleration } = move;
  const rampExcess = (speed: number, cruise: number) =>
    ((speed - cruise) * Math.abs(speed - cruise)) / (2 * acceleration);
  const [mean, swing] = [(startSpeed + endSpeed) / 2, (acceleration * durationS) / 2];
  const cruiseSpeed = greatestPassing(
    Math.max(0, mean - swing),
    Math.min(topSpeed, mean + swing),
    (cruise) => cruise * durationS + rampExcess(startSpeed, cruise) + rampExcess(endSpeed, cruise) <= length,
  );
  return { ...move, durationS, cruiseSpeed };
}

export function progressAt(move: TimedMove, timeS: number): { distance: number; speed: number } {
  const { length, startSpeed, endSpeed, acceleration, durationS, cruiseSpeed } = move;
  const leftS = Math.max(0, durationS - timeS);
  if (leftS * acceleration <= Math.abs(cruiseSpeed - endSpeed)) {
    const speed = endSpeed + Math.sign(cruiseSpeed - endSpeed) * acceleration * leftS;
    return { distance: length - (leftS * (speed + endSpeed)) / 2, speed };
  }
  const elapsedS = Math.max(0, timeS);
  const rampS = Math.min(elapsedS, Math.abs(cruiseSpeed - startSpeed) / acceleration);
  const speed = startSpeed + Math.sign(cruiseSpeed - startSpeed) * acceleration * rampS;
  return { distance: (rampS * (startSpeed + speed)) / 2 + (elapsedS - rampS) * speed, speed };
}
