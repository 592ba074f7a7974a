import type { z } from "zod";
export type KeyPath = (string | number)[];

/** A zod issue in plain words. Of a union's complaints, the one from the form that came closest is kept. */
export function explainIssue(issue: z.core.$ZodIssue): { path: KeyPath; problem: string } {
  const path = issue.path as KeyPath;
  if (issue.code === "invalid_union" && issue.errors.length > 0) {
    const mismatches = (issues: z.core.$ZodIssue[]): number =>
      issues.filter(({ code }) => code.startsWith("invalid") || code === "unrecognized_keys").length;
    const closest = issue.errors.reduce((best, each) => (mismatches(each) < mismatches(best) ? each : best));
    const inner = explainIssue(closest[0]!);
    return { path: [...path, ...inner.path], problem: inner.problem };
  }
  if (issue.code === "too_small" || issue.code === "too_big") {
    const [words, limit] =
      issue.code === "too_small"
        ? [issue.inclusive ? "at least" : "more than", issue.minimum]
        : [issue.inclusive ? "at most" : "less than", issue.maximum];
    if (issue.origin === "array") return { path, problem: `must hold ${words} ${limit}` };
    return {
      path,
      problem: issue.origin === "string" ? "is blank" : `is ${issue.input}, but must be ${words} ${limit}`,
    };
  }
  if (issue.code === "invalid_type" && issue.input === undefined) return { path, problem: "is missing" };
  if (issue.code === "invalid_type" && issue.expected === "int") return { path, problem: "must be a whole number" };
  return { path, problem: `is not valid: ${issue.message}` };
}
