// Runs every `sh` block of the manual, page by page, as a reader would: in a folder that holds a model.
import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { commands } from "../../app/commands/index.ts";
import { folderWith } from "../folder.js";
import { onceover } from "../onceover.js";
import { box, objOf } from "../shapes.js";

const root = fileURLToPath(new URL("../..", import.meta.url));
const pages = [
  "README.md",
  ...readdirSync(join(root, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const blocksOf = (text, language) =>
  [...text.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms"))].map(([, code]) => code);

/** A kiosk with a canopy. */
const MODEL = objOf([...box([0, 0, 0], [3, 2, 3]), ...box([-1.5, 0, 3], [3, 2, 3.2])]);

function expectKnownFlags(line) {
  const [name, ...words] = line.replace(/\s[#>|&].*/, "").split(/\s+/);
  const spec = commands.find(({ usage }) => usage.split(" ")[0] === name);
  expect(spec, line).toBeDefined();
  const known = [...spec.options.map(({ long }) => long), "--help"];
  expect(
    words.filter((word) => word.startsWith("--") && !known.includes(word)),
    line,
  ).toEqual([]);
}

describe.each(pages)("%s", (page) => {
  const text = readFileSync(join(root, page), "utf8");

  test("its commands run, and those that need hardware or time use flags that exist", () => {
    const path = folderWith({
      "model.obj": MODEL,
      "bin/onceover": `#!/bin/sh\nexec "${process.execPath}" "${join(root, "dist/app/main.js")}" "$@"\n`,
    });
    chmodSync(path("bin/onceover"), 0o755);
    const env = { ...process.env, PATH: `${path("bin")}:${process.env.PATH}` };
    const { status, stdout, stderr } = spawnSync("bash", ["-exc", blocksOf(text, "sh").join("\n")], {
      cwd: path(),
      env,
      encoding: "utf8",
    });
    expect(status, stdout + stderr).toBe(0);
    for (const [, line] of blocksOf(text, "console")
      .join("")
      .matchAll(/^\$ (?:npx )?onceover (\w.*)/gm))
      expectKnownFlags(line);
  });

  test("its links lead somewhere", () => {
    const targets = [...text.matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, target]) => target);
    expect(targets.filter((target) => !existsSync(join(root, dirname(page), target)))).toEqual([]);
  });
});

test.each(commands.map((spec) => [spec.usage.split(" ")[0], spec]))(
  "%s --help has examples with flags that exist",
  async (name, spec) => {
    expect((await onceover([name, "--help"])).stdout).toContain(`Examples:\n  onceover ${name}`);
    for (const example of spec.examples) expectKnownFlags(example);
  },
);
