// Finds the photo that a pose file means, though the file may name another folder or another ending.
import type { PhotoEntry } from "../../core/schema/photo-set.ts";

const partsOf = (name: string): string[] =>
  name
    .normalize()
    .toLowerCase()
    .replace(/(\.(jpe?g|tiff?|png|dng))+$/, "")
    .split(/[\\/]/)
    .reverse();

/** Cards number their photos anew in each folder, so of those with one name the closest path wins. None wins a tie. */
export function finderOf<Photo extends PhotoEntry>(photos: readonly Photo[]): (name: string) => Photo | undefined {
  const byStem = new Map<string, Photo[]>();
  for (const photo of photos) {
    const stem = partsOf(photo.file)[0]!;
    if (photo.leftOut?.reason !== "no photo" && !byStem.get(stem)?.push(photo)) byStem.set(stem, [photo]);
  }
  return (name) => {
    const wanted = partsOf(name);
    const likeness = ({ file, leftOut }: Photo): number =>
      [...partsOf(file), "/"].findIndex((part, at) => part !== wanted[at]) -
      (leftOut?.reason === "duplicate" ? 0.5 : 0);
    const [best, next] = (byStem.get(wanted[0]!) ?? []).toSorted((first, second) => likeness(second) - likeness(first));
    return best && next && likeness(best) === likeness(next) ? undefined : best;
  };
}
