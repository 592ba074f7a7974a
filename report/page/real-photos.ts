// The lists of real photos. Each name links to its original, which stays where it is.
import { area, capitalised, count, counted } from "../../core/base/wording.ts";
import type { RealPhotos } from "../real-photos/real-photos.ts";
import { sourcesInWords } from "../real-photos/wording.ts";
import type { PhotoFigures } from "../schema.ts";
import { mmPerPx } from "../wording.ts";
import { html, type Markup, section } from "./html.ts";

const [MOST_OBJECTS, MOST_FILES] = [60, 200];

export function realPhotosSection(figures: PhotoFigures, { entries, linkOf }: RealPhotos): Markup {
  const links = new Map(
    entries.map((entry) => [entry.file, entry.leftOut?.reason === "no photo" ? undefined : linkOf(entry)]),
  );
  const named = (file: string): Markup =>
    links.get(file)
      ? html`<a href="${links.get(file)}" target="_blank" data-photo="${file}">${file}</a>`
      : html`${file}`;
  const listOf = <Item>(
    title: string,
    items: readonly Item[],
    most: number,
    row: (item: Item) => Markup,
  ): Markup | false =>
    items.length > 0 &&
    html`<div class="card files"><h3>${title}</h3><ul>${items.slice(0, most).map(row)}</ul>${
      items.length > most && html`<p>report.json lists all ${count(items.length)}.</p>`
    }</div>`;
  const { best, leftOut, addNothing, files } = figures;
  const lead = `${count(figures.counted)} of ${counted(files, "file")} count: ${sourcesInWords(figures).join("; ")}. photos.csv has a row for each.`;
  return section("photos", "Photos", lead, [
    listOf("The best of each object", best, MOST_OBJECTS, ({ object, photos }) => {
      const each = photos.map(
        (photo) =>
          html`<p>${named(photo.file)} <span>${area(photo.areaM2)} at ${mmPerPx(photo.mmPerPx)} a pixel</span></p>`,
      );
      return html`<li><b>${object}</b><div>${each}</div></li>`;
    }),
    listOf(
      `Left out: ${count(leftOut.length)}`,
      leftOut,
      MOST_FILES,
      ({ file, reason, detail }) =>
        html`<li><b>${capitalised(reason)}</b><p>${named(file)} <span>${detail}</span></p></li>`,
    ),
    addNothing.length > 0 &&
      listOf(`Adding nothing: ${count(addNothing.length)}`, [addNothing], 1, (all) => {
        const more = all.length > MOST_FILES && " and more in report.json";
        return html`<li><span>Others show all that these do, as finely or better.</span><p>${all.slice(0, MOST_FILES).map((file) => html`${named(file)} `)}${more}</p></li>`;
      }),
  ]);
}
