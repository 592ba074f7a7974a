import { isUtf8 } from "node:buffer";
import { parseXml, XmlElement } from "@rgrove/parse-xml";
import { decodeText, encodingWarnings } from "../../core/base/decode.ts";
import { cutOff, damaged } from "../../core/base/limits.ts";

export type { XmlElement };

/** An editor that saves a file as UTF-8 leaves its declaration as it was, so valid UTF-8 counts for more. */
function declaredDecoder(bytes: Buffer): InstanceType<typeof TextDecoder> | undefined {
  const declared = /^<\?xml[^>]*encoding\s*=\s*["']([\w-]+)/.exec(bytes.toString("latin1", 0, 200))?.[1];
  try {
    return declared && !/^utf/i.test(declared) && !isUtf8(bytes) ? new TextDecoder(declared) : undefined;
  } catch {
    return undefined;
  }
}

export const xmlEncodingWarnings = (bytes: Buffer): string[] => (declaredDecoder(bytes) ? [] : encodingWarnings(bytes));

/** The root element. Entities are never expanded or fetched. */
export function readXml(bytes: Buffer): XmlElement {
  const text = (declaredDecoder(bytes)?.decode(bytes) ?? decodeText(bytes)).replace(/\0+$/, "").trim();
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
