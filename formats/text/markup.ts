// What KML and DJI's WPML share.

import { quote } from "../../core/base/decode.ts";
import { InputError } from "../../core/base/errors.ts";
import { childrenOf, type XmlElement } from "./xml.ts";

const KML_NAMESPACE = "http://www.opengis.net/kml/2.2";

/** Files bind their namespaces to prefixes of their own choosing. */
export const localName = ({ name }: XmlElement): string => name.slice(name.indexOf(":") + 1);

export const allOf = (parent: XmlElement | undefined, name: string): XmlElement[] =>
  childrenOf(parent).filter((child) => localName(child) === name);

export const firstOf = (parent: XmlElement | undefined, ...path: string[]): XmlElement | undefined =>
  path.reduce((element, name) => allOf(element, name)[0], parent);

export const textIn = (parent: XmlElement | undefined, ...path: string[]): string =>
  firstOf(parent, ...path)?.text.trim() ?? "";

export function finite(text: string, name: string): number {
  const value = text.trim() === "" ? Number.NaN : Number(text);
  if (Number.isFinite(value)) return value;
  throw new InputError(`it has ${quote(text)} for ${name}, where a number belongs. Export it again.`);
}

/** Undefined where the element is missing or empty. */
export function numberIn(parent: XmlElement | undefined, ...path: string[]): number | undefined {
  const text = textIn(parent, ...path);
  return text === "" ? undefined : finite(text, path.at(-1)!);
}

/** Elements by name. A list repeats its element, and a key that starts with "@" is an attribute. */
export interface XmlTree {
  [name: string]: string | number | undefined | XmlTree | XmlTree[];
}

/** What XML cannot hold at all, such as a control character, becomes a space. */
const escaped = (value: string | number): string =>
  String(value)
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, " ")
    .replace(/[&<>"]/g, (mark) => ({ "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" })[mark]!);

function linesOf(name: string, content: XmlTree[string], indent: string, qualify: (name: string) => string): string[] {
  if (content === undefined || name.startsWith("@")) return [];
  if (Array.isArray(content)) return content.flatMap((each) => linesOf(name, each, indent, qualify));
  const tag = qualify(name);
  if (typeof content !== "object") return [`${indent}<${tag}>${escaped(content)}</${tag}>`];
  const entries = Object.entries(content);
  const attributes = entries.map(([key, value]) =>
    key.startsWith("@") ? ` ${key.slice(1)}="${escaped(String(value))}"` : "",
  );
  const children = entries.flatMap(([key, value]) => linesOf(key, value, `${indent}  `, qualify));
  return [`${indent}<${tag}${attributes.join("")}>`, ...children, `${indent}</${tag}>`];
}

/** `qualify` gives an element's name its prefix. */
export function kmlText(root: XmlTree, qualify = (name: string) => name): string {
  const lines = linesOf("kml", { "@xmlns": KML_NAMESPACE, ...root }, "", qualify);
  return `<?xml version="1.0" encoding="UTF-8"?>\n${lines.join("\n")}\n`;
}

/** In document order, and without recursion, since a file may nest to any depth. */
export function descendants(root: XmlElement, names: readonly string[]): XmlElement[] {
  const found: XmlElement[] = [];
  for (const pending = [root]; pending.length > 0; ) {
    const element = pending.pop()!;
    if (names.includes(localName(element))) found.push(element);
    else for (const child of childrenOf(element).reverse()) pending.push(child);
  }
  return found;
}

/** The numbers of each position in a KML shape, as text. People put spaces after the commas, which KML forbids. */
export const tuplesIn = (shape: XmlElement | undefined): string[][] =>
  textIn(shape, "coordinates")
    .split(/(?<=[^\s,])\s+(?=[^\s,])/)
    .map((tuple) => tuple.split(","));
