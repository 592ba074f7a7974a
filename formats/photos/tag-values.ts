// A photo's EXIF and XMP tags by name. An XMP name has no prefix, since makers and models differ in theirs.
import { DOMParser } from "@xmldom/xmldom";
import ExifReader from "exifreader";

type Tags = Record<string, { value?: unknown; description?: unknown } | undefined>;

/** The Zenmuse XT S declares its namespace twice and leaves its packet unclosed, which no XML parser accepts. */
const LENIENT_PARSER = {
  parseFromString(packet: string) {
    const end = packet.lastIndexOf("</x:xmpmeta>");
    const xml = packet.slice(0, end < 0 ? undefined : end + 12).replace(/(xmlns:\w{1,40}="[^"]{0,200}")\s+\1/g, "$1");
    return new DOMParser({ onError: () => {} }).parseFromString(xml, "application/xml");
  },
};

function numberOf(value: unknown): number | undefined {
  const [top, bottom = 1] = Array.isArray(value) ? value : typeof value === "string" ? value.split("/") : [value];
  const number = String(top).trim() === "" ? Number.NaN : Number(top) / Number(bottom);
  return Number.isFinite(number) ? number : undefined;
}

const byLowerCase = (tags: object = {}): Tags =>
  Object.fromEntries(Object.entries(tags).map(([name, tag]) => [name.toLowerCase(), tag]));

export class TagValues {
  readonly gps: { Latitude?: number; Longitude?: number; Altitude?: number };
  private readonly xmp: Tags;
  private readonly exif: Tags;

  /** Tags that cannot be read are as good as none. */
  constructor(header: Buffer) {
    let groups: { xmp?: object; exif?: object; gps?: TagValues["gps"] } = {};
    try {
      const includeTags = { exif: true, xmp: true, gps: true } as const;
      groups = ExifReader.load(header, {
        expanded: true,
        includeTags,
        domParser: LENIENT_PARSER,
      });
    } catch {}
    [this.xmp, this.exif, this.gps] = [byLowerCase(groups.xmp), byLowerCase(groups.exif), groups.gps ?? {}];
  }

  /** Of the first of these XMP tags that is a number. A dot leads into a structure. */
  number(...names: string[]): number | undefined {
    return names
      .map((name) => {
        const [outer, inner] = name.split(".") as [string, string?];
        const value = this.xmp[outer.toLowerCase()]?.value;
        return numberOf(inner ? (value as Tags | undefined)?.[inner]?.value : value);
      })
      .find((value) => value !== undefined);
  }

  /** Zero stands for unknown in all the EXIF tags that are read. */
  exifNumber(name: string): number | undefined {
    return numberOf(this.exif[name.toLowerCase()]?.value) || undefined;
  }

  text(name: string): string {
    const tag = this.exif[name.toLowerCase()] ?? this.xmp[name.toLowerCase()];
    return String(tag?.description ?? "")
      .replace(/\p{Cc}/gu, "")
      .trim();
  }
}
