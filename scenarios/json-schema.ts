import { z } from "zod";
import { scenarioInputSchema } from "../core/schema/scenario/scenario.ts";

/** The part of JSON Schema that the scenario's zod schemas turn into. */
export interface Shape {
  type?: string;
  description?: string;
  default?: unknown;
  const?: unknown;
  enum?: unknown[];
  properties?: Record<string, Shape>;
  required?: string[];
  items?: Shape | boolean;
  prefixItems?: Shape[];
  anyOf?: Shape[];
  oneOf?: Shape[];
}

export const shapeOf = (schema: z.ZodType): Shape => z.toJSONSchema(schema, { io: "input" }) as Shape;

let wholeShape: Shape | undefined;

/** What editors check a scenario against, and what guides the reading of one. */
export function scenarioShape(): Shape {
  wholeShape ??= { title: "Onceover scenario", ...shapeOf(scenarioInputSchema) } as Shape;
  return wholeShape;
}

export const choicesOf = (shape: Shape): Shape[] => (shape.anyOf ?? shape.oneOf)?.flatMap(choicesOf) ?? [shape];

export const wordsOf = (shape: Shape): unknown[] | undefined =>
  shape.enum ?? ("const" in shape ? [shape.const] : undefined);

export const itemOf = ({ items }: Shape): Shape | undefined => (typeof items === "object" ? items : undefined);

/** What a value must be, in words. */
export function describeShape(shape: Shape): string {
  const phrases = choicesOf(shape).flatMap((choice) => wordsOf(choice)?.map(String) ?? [describeType(choice)]);
  const distinct = [...new Set(phrases)];
  return distinct.length > 1 ? `${distinct.slice(0, -1).join(", ")} or ${distinct.at(-1)}` : distinct[0]!;
}

function describeType({ type, prefixItems }: Shape): string {
  if (prefixItems) return `a list of ${prefixItems.length} numbers`;
  const phrases: Record<string, string> = {
    number: "a number",
    integer: "a whole number",
    boolean: "true or false",
    string: "text",
    array: "a list",
    object: "a section of keys",
  };
  return phrases[type ?? ""] ?? "anything";
}

/** Every key with its dotted path, sections before what they hold. `[]` marks a list. */
export function keysOf(shape: Shape, prefix = ""): { path: string; key: string; shape: Shape }[] {
  return choicesOf(shape).flatMap((choice) => {
    const item = itemOf(choice);
    if (item) return keysOf(item, `${prefix}[]`);
    return Object.entries(choice.properties ?? {}).flatMap(([key, inner]) => {
      const path = prefix ? `${prefix}.${key}` : key;
      return [{ path, key, shape: inner }, ...keysOf(inner, path)];
    });
  });
}
