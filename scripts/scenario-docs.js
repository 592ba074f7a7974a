// Writes the JSON Schema and the reference tables of docs/scenario.md from the zod schemas. A test holds them current.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { root } from "./stamp.js";

const MARK = "<!-- From here on, npm run docs writes this page. -->";

function rangeOf({ minimum, maximum, exclusiveMinimum }) {
  const high = Math.abs(maximum) < 1e15 ? maximum : undefined;
  if (Math.abs(minimum) < 1e15) return high === undefined ? `, ${minimum} or more` : `, ${minimum} to ${high}`;
  return exclusiveMinimum === undefined
    ? ""
    : ` above ${exclusiveMinimum}${high === undefined ? "" : `, up to ${high}`}`;
}

/** A key that several forms of a section share gets one row, with all its values. */
function mergedKeys(keys) {
  return [...new Set(keys.map(({ path }) => path))].map((path) => {
    const shapes = keys.filter((entry) => entry.path === path).map(({ shape }) => shape);
    if (new Set(shapes.map((shape) => JSON.stringify(shape))).size === 1) return { path, shape: shapes[0] };
    const descriptions = new Set(shapes.flatMap(({ description }) => description ?? []));
    return { path, shape: { anyOf: shapes, description: [...descriptions].join(" ") } };
  });
}

const pointingOn = ({ path, shape }) => ({
  path,
  shape: { description: `See [below](#${path.toLowerCase()}).`, ...shape },
});

function referenceOf({ scenarioShape, keysOf, describeShape }) {
  const keys = mergedKeys(keysOf(scenarioShape())).filter(({ path }) => !path.startsWith("scene.georeference."));
  const row = ({ path, shape }) => {
    const fallback = shape.default === undefined ? "" : ` Default: ${JSON.stringify(shape.default)}.`;
    const meaning = `${shape.description ?? ""}${fallback}`.trim().replaceAll("|", "\\|");
    return `| \`${path}\` | ${describeShape(shape)}${rangeOf(shape)} | ${meaning} |`;
  };
  const table = (title, rows) => [
    `### ${title}`,
    "",
    "| Key | Value | Meaning |",
    "| --- | --- | --- |",
    ...rows.map(row),
    "",
  ];
  const top = keys.filter(({ path }) => !path.includes("."));
  const within = (name) => keys.filter(({ path }) => path.includes(".") && path.split(/[.[]/)[0] === name);
  const sections = top.filter(({ path }) => within(path).length > 2);
  const rest = top.flatMap((entry) =>
    sections.includes(entry) ? [pointingOn(entry)] : [entry, ...within(entry.path)],
  );
  return [...table("Top level", rest), ...sections.flatMap(({ path }) => table(`\`${path}\``, within(path)))].join(
    "\n",
  );
}

/** What each file should hold, by its path from the root. `schema` is the module core/scenario/json-schema. */
export function scenarioDocs(schema) {
  const [prose] = readFileSync(join(root, "docs/scenario.md"), "utf8").split(MARK);
  return {
    "docs/scenario.md": `${prose}${MARK}\n\n${referenceOf(schema)}`,
    "docs/scenario.schema.json": `${JSON.stringify(schema.scenarioShape(), null, 2)}\n`,
  };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const schema = await import("../dist/scenarios/json-schema.js");
  for (const [path, text] of Object.entries(scenarioDocs(schema))) writeFileSync(join(root, path), text);
}
