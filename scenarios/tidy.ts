// Turns a scenario as a person typed it into the one they meant, guided by the schema, or says what is unclear.

import type { z } from "zod";
import { quote } from "../core/base/decode.ts";
import { InputError } from "../core/base/errors.ts";
import { bareWord, nearestWord } from "../core/base/nearest-word.ts";
import { explainIssue, type KeyPath } from "../core/schema/explain-issue.ts";
import { type ScenarioInput, scenarioInputSchema } from "../core/schema/scenario/scenario.ts";
import {
  choicesOf,
  describeShape,
  itemOf,
  keysOf,
  type Shape,
  scenarioShape,
  shapeOf,
  wordsOf,
} from "./json-schema.ts";
import { OUTLINE_ENDING } from "./outlines/paths.ts";

/** Says where a path, spelt as it was typed, stands in the source: "site.yaml, line 4". */
export type Locate = (typed: KeyPath) => string;

interface Place {
  /** With the schema's spelling, and as typed. */
  path: KeyPath;
  typed: KeyPath;
}

const SYNONYMS: [RegExp, string][] = [
  [/^met(er|re)s?$/, "m"],
  [/^centimet(er|re)s?$/, "cm"],
  [/^millimet(er|re)s?$/, "mm"],
  [/^f(oo|ee)t$/, "ft"],
  [/^inch(es)?$/, "in"],
  [/^(ftus|ussurveyf(oo|ee)t)$/, "usft"],
  [/^\+([xyz])$/, "$1"],
];
const COMMA_HINT = "Write decimals with a point: inside brackets, a comma separates values.";

const nameOf = (path: KeyPath): string =>
  path.map((key, index) => (typeof key === "number" ? `[${key}]` : index > 0 ? `.${key}` : key)).join("") ||
  "a scenario";
const isSection = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);
const inside = ({ path, typed }: Place, key: string | number, typedKey = key): Place => ({
  path: [...path, key],
  typed: [...typed, typedKey],
});

export function tidyScenario(typed: unknown, locate: Locate): ScenarioInput {
  return new Tidier(locate, scenarioShape()).parse(typed, scenarioInputSchema);
}

/** The same for a file that holds only some of a scenario's sections. */
export function tidySections<Sections>(typed: unknown, locate: Locate, schema: z.ZodType<Sections>): Sections {
  return new Tidier(locate, shapeOf(schema)).parse(typed, schema);
}

class Tidier {
  private readonly typedPaths = new Map<string, KeyPath>();

  constructor(
    private readonly locate: Locate,
    private readonly root: Shape,
  ) {}

  parse<Sections>(typed: unknown, schema: z.ZodType<Sections>): Sections {
    const tidied = this.value(typed, this.root, { path: [], typed: [] });
    const result = schema.safeParse(tidied, { reportInput: true });
    if (result.success) return result.data;
    const { path, problem } = explainIssue(result.error.issues[0]!);
    throw this.fault({ path, typed: this.typedPaths.get(nameOf(path)) ?? [] }, `${nameOf(path)} ${problem}.`);
  }

  private value(value: unknown, shape: Shape, place: Place): unknown {
    this.typedPaths.set(nameOf(place.path), place.typed);
    const choices = choicesOf(shape);
    const list = choices.find(({ type }) => type === "array");
    const sections = choices.filter(({ type }) => type === "object");
    if (Array.isArray(value) && list) return this.list(value, list, place);
    if (isSection(value) && sections.length > 0) return this.section(value, likeliest(value, sections), place);
    if (typeof value !== "object") {
      const scalar = choices.map((choice) => scalarOf(String(value), choice)).find((each) => each !== undefined);
      if (scalar !== undefined) return scalar;
      // `scene: bridge.obj` and `vehicle: m3e` can each mean only one thing.
      const { file, preset } = sections[0]?.properties ?? {};
      const named = preset && scalarOf(String(value), preset);
      if (named) return { preset: named };
      if (file && (!preset || /[./\\]/.test(String(value)))) return { file: String(value) };
      if (sections[0]?.properties?.outline && OUTLINE_ENDING.test(String(value))) return { outline: String(value) };
    }
    if (list && itemOf(list) && value !== null) return [this.value(value, itemOf(list)!, place)];
    const found = Array.isArray(value)
      ? "a list"
      : isSection(value)
        ? "a section"
        : value === null
          ? "blank"
          : quote(String(value));
    throw this.fault(
      place,
      `${nameOf(place.path)} must be ${describeShape(shape)}, not ${found}.${hintFor(value, choices)}`,
    );
  }

  private list(values: unknown[], shape: Shape, place: Place): unknown[] {
    const length = shape.prefixItems?.length ?? values.length;
    if (values.length !== length) {
      const hint = values.length > length ? ` ${COMMA_HINT}` : "";
      throw this.fault(place, `${nameOf(place.path)} must hold ${length} numbers, not ${values.length}.${hint}`);
    }
    return values.map((each, index) =>
      this.value(each, shape.prefixItems?.[index] ?? itemOf(shape) ?? {}, inside(place, index)),
    );
  }

  private section(values: Record<string, unknown>, shape: Shape, place: Place): Record<string, unknown> {
    const known = Object.keys(shape.properties ?? {});
    const tidied: Record<string, unknown> = {};
    for (const [typedKey, value] of Object.entries(values)) {
      if (typedKey === "$schema" && place.path.length === 0) continue;
      const key = known.find((each) => bareWord(each) === bareWord(typedKey));
      const here = inside(place, key ?? typedKey, typedKey);
      if (!key) throw this.fault(here, this.explainUnknown(typedKey, known, place));
      if (key in tidied) throw this.fault(here, `${nameOf(here.path)} is given twice. Keep one.`);
      // A heading with nothing under it is harmless, but a blank value may be one that the user forgot.
      const isHeading = choicesOf(shape.properties![key]!).some((each) => each.type === "object" || itemOf(each));
      if (value === undefined || (value === null && isHeading)) continue;
      tidied[key] = this.value(value, shape.properties![key]!, here);
    }
    const missing = shape.required?.find((key) => !(key in tidied));
    if (missing) throw this.fault(place, `${nameOf(place.path)} needs the key ${missing}.`);
    return tidied;
  }

  private explainUnknown(key: string, known: string[], { path }: Place): string {
    const problem = `${nameOf(path)} has no key ${quote(key)}.`;
    if (/^\d+$/.test(key)) return `${problem} ${COMMA_HINT}`;
    if (key.includes(":")) return `${problem} Put a space after the colon.`;
    const everywhere = keysOf(this.root);
    const elsewhere = everywhere.find((each) => bareWord(each.key) === bareWord(key) || each.path === key);
    const nearby = nearestWord(key, known, elsewhere ? 0.3 : 0.45);
    if (nearby) return `${problem} Did you mean ${nearby}?`;
    const nearest = nearestWord(
      key,
      everywhere.map((each) => each.key),
    );
    const home = elsewhere ?? everywhere.find((each) => each.key === nearest);
    if (home) return `${problem} Did you mean ${home.path}? Indent each key under its section.`;
    return `${problem} The nearest is ${nearestWord(key, known, Infinity)}; it takes ${known.join(", ")}.`;
  }

  private fault({ typed }: Place, message: string): InputError {
    return new InputError(`${this.locate(typed)}: ${message}`);
  }
}

/** Of the forms that a section may take, the one that its keys and fixed words suit best. */
function likeliest(values: Record<string, unknown>, forms: Shape[]): Shape {
  const suits = ({ properties = {} }: Shape): number =>
    Object.entries(values).reduce((score, [typedKey, value]) => {
      const shape = properties[nearestWord(typedKey, Object.keys(properties)) ?? ""];
      if (!shape) return score;
      return score + (wordsOf(shape) && scalarOf(String(value), shape) === undefined ? -100 : 1);
    }, 0);
  return forms.length === 1 ? forms[0]! : forms.reduce((best, form) => (suits(form) > suits(best) ? form : best));
}

function scalarOf(text: string, shape: Shape): unknown {
  const words = wordsOf(shape);
  if (words) {
    // Separators are ignored between words, but "-z" is not "z".
    if (/^\s*-/.test(text)) return undefined;
    const meant = SYNONYMS.reduce((word, [pattern, plain]) => word.replace(pattern, plain), bareWord(text));
    return words.find((word) =>
      typeof word === "number" ? word === numberOf(text) : bareWord(String(word)) === meant,
    );
  }
  if (shape.type === "number" || shape.type === "integer") return numberOf(text);
  if (shape.type === "boolean") {
    return /^\s*(true|yes|on)\s*$/i.test(text) ? true : /^\s*(false|no|off)\s*$/i.test(text) ? false : undefined;
  }
  return shape.type === "string" ? text : undefined;
}

const mayBeThousands = (text: string): boolean => /^\s*[+-]?[1-9]\d{0,2},\d{3}\s*$/.test(text);

function numberOf(text: string): number | undefined {
  const plain = text.trim().replace(/^[−–]/, "-").replace(",", ".");
  const isNumber = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(plain) && !mayBeThousands(text);
  return isNumber && Number.isFinite(Number(plain)) ? Number(plain) : undefined;
}

function hintFor(value: unknown, choices: Shape[]): string {
  if (typeof value !== "string") return "";
  if (mayBeThousands(value)) return " That comma could mark decimals or thousands: use a point, or nothing.";
  if (/^\w+:\S/.test(value)) return " Put a space after the colon.";
  if (/[“”‘’]/.test(value)) return " Remove the curly quotes.";
  if (choices.some(({ prefixItems }) => prefixItems)) return " Write a list as [1, 2].";
  return /^[+-]?[\d.]+\s*[a-z°%]/i.test(value) ? " Leave out the unit: the key's name gives it." : "";
}
