import { parseXml, XmlElement } from "@rgrove/parse-xml";
import { decodeText } from "../../core/base/decode.ts";
import { cutOff, damaged } from "../../core/base/limits.ts";

export type { XmlElement };

/** The root element. Entities are never expanded or fetched. */
export function readXml(bytes: Buffer): XmlElement {
  const text = decodeText(bytes).replace(/\0+$/, "").trim();
  try {
    return parseXml(text, { ignoreUndefinedEntities: true }).root!;
  } catch (error) {
    if (error instanceof RangeError) throw damaged("its XML is nested too deeply");
    const { message, pos = 0 } = error as Error & { pos?: number };
    if (pos > text.length - 200) throw cutOff("its XML does not end");
    throw damaged(`its XML is not valid: ${message.split("\n")[0]!.slice(0, 120)}`);
  }
}

export function childrenOf(element: XmlElement | undefined, name?: string): XmlElement[] {
  const elements = element?.children.filter((child) => child instanceof XmlElement) ?? [];
  return name === undefined ? elements : elements.filter((child) => child.name === name);
}

/** Follows a path of names, taking the first child of each. */
export function childOf(element: XmlElement | undefined, ...path: string[]): XmlElement | undefined {
  return path.reduce((parent, name) => childrenOf(parent, name)[0], element);
}
