/** Computes each key's value once. */
export function memoised<Key, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const values = new Map<Key, Value>();
  return (key) => {
    if (!values.has(key)) values.set(key, compute(key));
    return values.get(key)!;
  };
}

/** By bisection, the greatest whole number from `low` to `high` that passes, or else `low`. */
export function lastPassing(low: number, high: number, passes: (value: number) => boolean): number {
  let [passing, failing] = [low, high + 1];
  while (failing - passing > 1) {
    const middle = (passing + failing) >> 1;
    if (passes(middle)) passing = middle;
    else failing = middle;
  }
  return passing;
}

/** The notes that apply, where each is written as `condition && "note"`. */
export const applicable = (...notes: (string | false)[]): string[] => notes.filter((note) => note !== false);
