// Measures in, checks and a verdict out. A figure that was not measured fails.
import type { Check } from "../schema/check.ts";
import type { Scenario } from "../schema/scenario/scenario.ts";
import { type Basis, CHECKS, type CheckId, type Definition } from "./checks.ts";
import type { Measures } from "./measures.ts";
import { valueInWords } from "./wording.ts";

export function judge(id: CheckId, measures: Measures, scenario: Scenario, basis: Basis): Check {
  const definition: Definition = CHECKS[id];
  const { name, bound, unit, remedy } = definition;
  const limit = typeof definition.limit === "number" ? definition.limit : definition.limit(scenario);
  const figure = measures[definition.measure];
  const measured = Number.isFinite(figure?.value);
  const value = measured ? figure!.value : Number.NaN;
  const passed = bound === "at least" ? value >= limit : value <= limit;
  const shown = valueInWords({ value, limit, unit, passed });
  const context = { ...figure, value, shown, passed, limit, basis, scenario, measures };
  return {
    ...{ id, name, passed, value, limit, bound, unit },
    ...(!measured && { value: 0, measured }),
    finding: measured ? definition.finding(context) : `The ${name} could not be measured.`,
    remedy:
      typeof remedy === "function"
        ? remedy(context)
        : typeof remedy === "string"
          ? remedy
          : (remedy[basis] ?? (basis === "photos" ? remedy.tour : undefined) ?? remedy.flight),
  };
}

export const failedOf = (checks: readonly Check[]): Check[] => checks.filter(({ passed }) => !passed);

export const hasFailed = (checks: readonly Check[], ...ids: CheckId[]): boolean =>
  failedOf(checks).some((check) => ids.some((id) => id === check.id));

export const verdictOf = (checks: readonly Check[]): "go" | "no-go" =>
  checks.length > 0 && failedOf(checks).length === 0 ? "go" : "no-go";
