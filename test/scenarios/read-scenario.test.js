import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import * as schema from "../../scenarios/json-schema.ts";
import { parseScenario, readScenario } from "../../scenarios/read-scenario.ts";
import { scenarioDocs } from "../../scripts/scenario-docs.js";
import { folderWith } from "../folder.js";

const CLEAN = `scene:
  file: new/Brücke 2.obj
  unit: ft
inspection:
  standoffM: 1.5
  rangeM: [1, 3]
planner:
  returnHome: false
`;
const JSON_FORM =
  '{\n\t"$schema": "x",\n\t"scene": {"file": "new\\\\Br\\u00fccke 2.obj", "unit": "ft"},\n\t"inspection": {"standoffM": 1.5, "rangeM": [1, 3]}, "planner": {"returnHome": false}\n}';

test.each([
  ["a byte-order mark and CRLF", `\ufeff${CLEAN.replaceAll("\n", "\r\n")}`],
  ["UTF-16", Buffer.from(`\ufeff${CLEAN}`, "utf16le")],
  ["UTF-16 with no mark, big-endian", Buffer.from(CLEAN, "utf16le").swap16()],
  ["Windows-1252", Buffer.from(CLEAN, "latin1")],
  ["capitals", CLEAN.toUpperCase()],
  ["other spellings", CLEAN.replace("standoffM", "stand_off_m").replace("ft", "Feet").replace("false", "No")],
  ["quoted numbers and a decimal comma", CLEAN.replace("1.5", "1,5").replace("[1, 3]", `["1", ' 3']`)],
  ["a Windows path in double quotes", CLEAN.replace("new/Brücke 2.obj", '".\\new\\Brücke 2.obj"')],
  ["decomposed accents", CLEAN.normalize("NFD")],
  ["an empty heading", `${CLEAN}vehicle:\n`],
  ["JSON with tabs and a comment", `// exported\n${JSON_FORM}`],
])("%s changes nothing", (_, data) => {
  const path = folderWith({ "clean.yaml": CLEAN, "typed.yaml": data, "new/Brücke 2.obj": "v" });
  expect(readScenario(path("typed.yaml"))).toEqual(readScenario(path("clean.yaml")));
  expect(readScenario(path("typed.yaml")).scene).toEqual({ file: path("new/Brücke 2.obj"), unit: "ft" });
});

test.each([
  [CLEAN.replace("standoffM", "standof"), /line 5: inspection has no key "standof"\. Did you mean standoffM\?/],
  [`${CLEAN}clearanceM: 1`, /line 9: .*Did you mean inspection\.clearanceM\?/],
  [CLEAN.replace("1.5", "-1"), /line 5: inspection\.standoffM is -1, but must be more than 0/],
  [CLEAN.replace("1.5", "1,500"), /line 5: .*decimals or thousands/],
  [CLEAN.replace("1.5", "150 cm"), /line 5: .*Leave out the unit/],
  [CLEAN.replace(" 1.5", ""), /line 5: inspection\.standoffM must be a number/],
  [CLEAN.replace("[1, 3]", "[1,5, 3]"), /line 6: .*2 numbers, not 3.*point/],
  [CLEAN.replace("ft", "yards"), /line 3: scene\.unit must be m, cm, mm/],
  [CLEAN.replace("unit: ft", "up: -z"), /line 3: scene\.up must be x, y or z/],
  [CLEAN.replace("  unit", "\tunit"), /line 3: .*tab/],
  [`${CLEAN}Planner: {}`, /line 9: planner is given twice/],
  [
    `${CLEAN}targets:\n  - object: a\n  - { min: [0, 0, 0], max: [1, -1, 1] }`,
    /line 11: targets\[1\].*min must be below/,
  ],
  [`${CLEAN}targets:\n  - objcet: a`, /line 10: .*Did you mean object\?/],
  ["home: [0, 0, 0]", /needs the key scene/],
  ["# nothing", /holds no settings/],
  [`scene: ${"[".repeat(1e4)}`, /nests/],
  [`${"- ".repeat(1e4)}a`, /nest/],
])("fault %# is named", (text, message) => expect(() => parseScenario(text, "site.yaml")).toThrow(message));

test("a name that looks like a number or a truth value stays text", () => {
  const { cameras } = parseScenario("scene: a.obj\ncameras: [{ name: 007, fovDeg: [60, 60], pitchDeg: 0 }]", "a.yaml");
  expect(cameras[0].name).toBe("007");
});

test("the reference and the JSON Schema are current; if not, run `npm run docs`", () => {
  for (const [path, text] of Object.entries(scenarioDocs(schema))) {
    expect(readFileSync(new URL(`../../${path}`, import.meta.url), "utf8").replaceAll("\r\n", "\n")).toBe(text);
  }
});
