import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { csvOf } from "../../../core/base/csv.ts";
import { writeAtomically } from "../../../core/base/disk.ts";
import { replaceResults } from "../../../core/base/results.ts";
import { folderWith } from "../../folder.js";

const EARLIER = { "report.json": "old", "stale.png": "old", "notes.txt": "mine" };
const contentsOf = (folder) =>
  Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), "utf8")]));

test("new results replace the old and the outdated, and leave the user's files", async () => {
  const path = folderWith({ ...EARLIER, ".staging-999999999-left/report.json": "from a killed run" });
  await replaceResults(path(), ["stale.png"], (staging) => writeFileSync(join(staging, "report.json"), "new"));
  expect(contentsOf(path())).toEqual({ "report.json": "new", "notes.txt": "mine" });
});

test("a run that fails leaves the earlier results whole", async () => {
  const path = folderWith(EARLIER);
  const run = replaceResults(path(), ["stale.png"], (staging) => {
    writeFileSync(join(staging, "report.json"), "new");
    throw new Error("The broker went away.");
  });
  await expect(run).rejects.toThrow("broker");
  expect(contentsOf(path())).toEqual(EARLIER);
});

test("a file in place of the folder is named as the cause", async () => {
  const path = folderWith(EARLIER);
  await expect(replaceResults(path("notes.txt"), [], () => {})).rejects.toThrow(/a file stands where a folder belongs/);
  expect(() => writeAtomically(path("notes.txt/a"), "")).toThrow(/a file stands where a folder belongs/);
  expect(contentsOf(path())).toEqual(EARLIER);
});

test("text in a CSV cell stays text", () => {
  expect(csvOf([["=1+1", 'a "b", c', -1.5, undefined]])).toBe(`'=1+1,"a ""b"", c",-1.5,\n`);
});
