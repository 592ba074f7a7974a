import { closeSync, openSync, readFileSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import { expect, test } from "vitest";
import { LogSink } from "../../../report/recorder/log-sink.ts";
import { folderWith } from "../../folder.js";

test("a log whose disk fails in flight is told of at once, and is kept whole elsewhere", async () => {
  const path = folderWith()("flight.mcap");
  const warnings = [];
  const sink = new LogSink(path, (text) => warnings.push(text));
  await sink.write(Buffer.from("before, "));
  await expect.poll(() => readFileSync(path, "utf8")).toBe("before, ");
  // A file that is open only for reading refuses each write, on any system.
  closeSync(sink.file);
  sink.file = openSync(path, "r");
  await sink.write(Buffer.from("during, "));
  await expect.poll(() => warnings.length).toBe(1);
  await sink.write(Buffer.from("after"));
  const sparePath = warnings[0].match(/goes to (.*)\.$/)[1];
  expect(() => sink.close()).toThrow(`The whole log is in ${sparePath}`);
  expect(readFileSync(sparePath, "utf8")).toBe("before, during, after");
  rmSync(dirname(sparePath), { recursive: true });
});
