import type { z } from "zod";
import { decodeText } from "../base/decode.ts";
import { readBytes } from "../base/disk.ts";
import { InputError } from "../base/errors.ts";
import { explainIssue } from "../schema/explain-issue.ts";
export const readJsonText = (path: string): string => decodeText(readBytes(path, 200e6));

/** Reads one of Onceover's own JSON files. `remedy` says how to make a new one. */
export function readJsonFile<Value>(path: string, schema: z.ZodType<Value>, kind: string, remedy: string): Value {
  return parseJsonFile(path, readJsonText(path), schema, kind, remedy);
}

export function parseJsonFile<Value>(
  path: string,
  text: string,
  schema: z.ZodType<Value>,
  kind: string,
  remedy: string,
) {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    const problem = text.trimStart().startsWith("{") ? "its JSON is cut off or damaged" : "it is not JSON";
    throw new InputError(`${path} is no ${kind}: ${problem}. ${remedy}`);
  }
  const result = schema.safeParse(json, { reportInput: true });
  if (result.success) return result.data;
  const version = (json as { version?: unknown } | null)?.version;
  if (typeof version === "number" && version > 1) {
    throw new InputError(`${path} is of version ${version}, from a later release. Update Onceover.`);
  }
  const issue = explainIssue(result.error.issues[0]!);
  throw new InputError(`${path} is no valid ${kind}: ${issue.path.join(".") || "it"} ${issue.problem}. ${remedy}`);
}
