/** Text that is known to be safe in a page. Only the `html` template makes it, so users' text always stays text. */
export class Markup {
  constructor(readonly source: string) {}
}

type Content = Markup | string | number | false | undefined | readonly Content[];

function render(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (Array.isArray(content)) return content.map(render).join("");
  if (content === false || content === undefined) return "";
  return String(content).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function html(strings: TemplateStringsArray, ...contents: Content[]): Markup {
  const unindented = (text: string) => text.replace(/\n\s+/g, "\n");
  return new Markup(strings.map((text, index) => unindented(text) + render(contents[index])).join(""));
}

export function section(id: string, title: string, lead: string, body: Content): Markup {
  return html`<section id="${id}"><h2>${title}</h2><p class="lead">${lead}</p>${body}</section>`;
}

/** The first column names each row; the rest are figures. */
export function table(headings: readonly string[], rows: readonly (readonly Content[])[]): Markup {
  return html`<div class="card scrolls"><table>
    <thead><tr>${headings.map((heading) => html`<th scope="col">${heading}</th>`)}</tr></thead>
    <tbody>${rows.map(([name, ...cells]) => html`<tr><th scope="row">${name}</th>${cells.map((cell) => html`<td>${cell}</td>`)}</tr>`)}</tbody>
  </table></div>`;
}

export const pngAddress = (png: Buffer): string => `data:image/png;base64,${png.toString("base64")}`;
