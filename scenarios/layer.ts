import type { ScenarioInput } from "../core/schema/scenario/scenario.ts";

/** Settings to lay over a scenario. Those of the scene may still be text, as a flag gives them. */
export type ScenarioOverrides = Partial<Omit<ScenarioInput, "scene">> & { scene?: object };

const isSection = (value: unknown): value is object =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** Sections are merged key by key; a list replaces a list, and a fence a fence. */
export function layerScenario(under: ScenarioInput, over: ScenarioOverrides): ScenarioInput {
  return merged(under, over) as ScenarioInput;
}

function merged(under: object, over: object): object {
  const result: Record<string, unknown> = { ...under };
  for (const [key, value] of Object.entries(over)) {
    const below = result[key];
    if (value !== undefined)
      result[key] = key !== "fence" && isSection(below) && isSection(value) ? merged(below, value) : value;
  }
  return result;
}
