import { dirname, resolve } from "node:path";
import { type Document, isAlias, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit } from "yaml";
import { decodeText } from "../core/base/decode.ts";
import { readBytes } from "../core/base/disk.ts";
import { InputError } from "../core/base/errors.ts";
import { findPath } from "../core/base/paths.ts";
import type { KeyPath } from "../core/schema/explain-issue.ts";
import { aircraftFileSchema, type ScenarioInput } from "../core/schema/scenario/scenario.ts";
import { withPaths } from "../core/schema/scenario/source.ts";
import { withOutlinePaths } from "./outlines/paths.ts";
import { type Locate, tidyScenario, tidySections } from "./tidy.ts";

const LIMIT_BYTES = 1e6;
const LIMIT_NESTING = 50;
/** What a program that writes a path would escape: slashes, quotes and accents. */
const MEANT_ESCAPE = /\\([\\/"]|u[\da-fA-F]{4}|x[A-F][\dA-F])/g;
/** Comments as people add them to JSON, and the fence around an example pasted from a page. */
const NOT_SETTINGS = /^[ \t]*(\/\/ |```).*/gm;

/** Reads YAML or JSON. The paths in the result are absolute. */
export function readScenario(path: string): ScenarioInput {
  const input = parseScenario(decodeText(readBytes(path, LIMIT_BYTES)), path);
  const found = (file: string): string => findPath(file, dirname(resolve(path)));
  const vehicle = input.vehicle?.file && { vehicle: { ...input.vehicle, file: found(input.vehicle.file) } };
  return withOutlinePaths({ ...input, scene: withPaths(input.scene, found), ...vehicle }, found);
}

export function readAircraft(path: string): Pick<ScenarioInput, "vehicle" | "cameras"> {
  const text = decodeText(readBytes(path, LIMIT_BYTES));
  return tidySections(
    ...parseSettings(text, path, "An aircraft's file needs the sections vehicle and cameras."),
    aircraftFileSchema,
  );
}

export function parseScenario(typed: string, name: string): ScenarioInput {
  return tidyScenario(...parseSettings(typed, name, 'Start one with "onceover init MODEL".'));
}

function parseSettings(typed: string, name: string, ifEmpty: string): [value: unknown, locate: Locate] {
  // Text pasted from a web page or a letter brings no-break spaces, and old editors end lines with a bare return.
  const text = typed.replace(/\r\n?/g, "\n").replaceAll("\u00a0", " ").replace(NOT_SETTINGS, "");
  if (/^ {0,2}"sorties": *\[/m.test(text)) {
    throw new InputError(`${name} is a mission, not a scenario. Give it to "onceover fly", or name its scenario here.`);
  }
  checkNesting(text, name);
  const lineCounter = new LineCounter();
  const at = (offset: number): string => `${name}, line ${lineCounter.linePos(offset).line}`;
  // Every value is read as text, and the schema says what it is: so a camera may be called "no", and "3" is a number.
  const options = { schema: "failsafe", merge: true, uniqueKeys: false, prettyErrors: false, lineCounter } as const;
  const document = parseDocument(text, { ...options, logLevel: "silent" });
  const error = document.errors.find(({ code }) => code !== "BAD_DQ_ESCAPE");
  if (error) throw new InputError(`${at(error.pos[0])}: ${explainSyntax(error.code, error.message)}`);
  if (!document.contents) throw new InputError(`${name} holds no settings. ${ifEmpty}`);
  settleScalars(document, text, at);
  return [plainValueOf(document, name), (path) => at(offsetOf(document, path))];
}

function checkNesting(text: string, name: string): void {
  let depth = 0;
  for (const [bracket] of text.replace(/#.*/g, "").matchAll(/[[\]{}]/g)) {
    depth += "[{".includes(bracket) ? 1 : -1;
    if (depth > LIMIT_NESTING) throw new InputError(`${name} nests brackets more than ${LIMIT_NESTING} deep.`);
  }
}

function explainSyntax(code: string, message: string): string {
  if (code === "TAB_AS_INDENT") return "it is indented with a tab. Indent with spaces.";
  if (code === "RESOURCE_EXHAUSTION") return "it is nested too deeply to be a scenario.";
  if (code === "MULTIPLE_DOCS") return 'a second scenario begins after "---". Keep one in a file.';
  return `this is not valid YAML or JSON (${message.slice(0, 120)}). Check the indentation, colons, quotes and brackets.`;
}

function settleScalars(document: Document, text: string, at: (offset: number) => string): void {
  visit(document, {
    Scalar(role, scalar) {
      if (role === "key") return;
      if (scalar.type === "PLAIN" && /^(|~|null)$/i.test(String(scalar.value))) scalar.value = null;
      if (scalar.type !== "QUOTE_DOUBLE") return;
      // In "models\new.obj", \n is no line break.
      const source = text.slice(scalar.range![0] + 1, scalar.range![1] - 1);
      if (/\\./.test(source.replace(MEANT_ESCAPE, ""))) scalar.value = source;
    },
    Map(_, map) {
      const seen = new Set<string>();
      for (const { key } of map.items) {
        if (!isScalar(key)) continue;
        const word = String(key.value);
        if (seen.has(word)) throw new InputError(`${at(key.range![0])}: ${word} is given twice. Keep one.`);
        seen.add(word);
      }
    },
  });
}

function plainValueOf(document: Document, name: string): unknown {
  try {
    return document.toJS();
  } catch (error) {
    throw new InputError(`${name}: ${(error as Error).message}. Put quotes around a value that begins with * or &.`);
  }
}

/** Where a key or a list's entry begins, or else the nearest thing that holds it. */
function offsetOf(document: Document, path: KeyPath): number {
  let node: unknown = document.contents;
  let offset = document.contents?.range?.[0] ?? 0;
  for (const step of path) {
    if (isAlias(node)) node = node.resolve(document);
    const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && key.value === step) : undefined;
    node = isSeq(node) ? node.items[step as number] : pair?.value;
    const marker = pair?.key ?? node;
    if (isNode(marker)) offset = marker.range?.[0] ?? offset;
  }
  return offset;
}
