/** Letter case, accents' encoding and separators aside, so that `stand_off_m` is `standoffM`. */
export const bareWord = (word: string): string =>
  word
    .normalize("NFC")
    .toLowerCase()
    .replace(/[\s_-]/g, "");

/** Edits that turn one word into the other, with a swap of neighbours counted as one. */
function editDistance(a: string, b: string): number {
  const rows = Array.from({ length: a.length + 1 }, (_, i) => Array.from({ length: b.length + 1 }, (_, j) => i + j));
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      rows[i]![j] = Math.min(
        rows[i - 1]![j]! + 1,
        rows[i]![j - 1]! + 1,
        rows[i - 1]![j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1),
        swapped ? rows[i - 2]![j - 2]! + 1 : Infinity,
      );
    }
  }
  return rows[a.length]![b.length]!;
}

/** The known word most like a mistyped one, unless more than `tolerance` of it would have to change. */
export function nearestWord(word: string, known: Iterable<string>, tolerance = 0.3): string | undefined {
  const typed = bareWord(word.slice(0, 200));
  let nearest: string | undefined;
  let least = tolerance;
  for (const candidate of known) {
    const bare = bareWord(candidate);
    const change = editDistance(typed, bare) / Math.max(typed.length, bare.length);
    // A key typed without its unit is closer than its letters suggest.
    const score = typed.length > 2 && bare.includes(typed) ? change / 2 : change;
    if (score < least) [nearest, least] = [candidate, score];
  }
  return nearest;
}
