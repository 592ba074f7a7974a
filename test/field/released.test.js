// What every released version wrote must still open whole, and its flags must still exist.
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { commands } from "../../app/commands/index.ts";
import { missionHash, readMission } from "../../core/files/mission-file.ts";
import { preflightSchema } from "../../core/schema/preflight.ts";
import { goFor } from "../../core/verdict/arming.ts";
import { CHECKS } from "../../core/verdict/checks.ts";
import { reportSchema } from "../../report/schema.ts";
import { folderWith } from "../folder.js";
import { onceover } from "../onceover.js";
import { dataFile } from "./data.js";

const released = (...names) => dataFile("..", "released", ...names);
const foldersIn = (path) =>
  readdirSync(path, { withFileTypes: true }).flatMap((each) => (each.isDirectory() ? [each.name] : []));
const jsonOf = (path) => JSON.parse(readFileSync(path, "utf8"));

describe.each(foldersIn(released()))("release %s", (commit) => {
  test("every command and flag still exists", () => {
    for (const line of readFileSync(released(commit, "flags.txt"), "utf8").trim().split("\n")) {
      const [name, ...flags] = line.split(" ");
      const { options } = commands.find(({ usage }) => usage.split(" ")[0] === name);
      expect(
        options.map(({ long }) => long),
        name,
      ).toEqual(expect.arrayContaining(flags));
    }
  });

  describe.each(foldersIn(released(commit)))("%s", (site) => {
    const stored = (name) => jsonOf(released(commit, site, name));
    function copy() {
      const path = folderWith();
      for (const name of readdirSync(released(commit, site), { recursive: true })) {
        if (/\.\w+$/.test(name)) cpSync(released(commit, site, name), path(name));
      }
      const run = async (...args) => {
        const { status, stdout, stderr } = await onceover([...args, "--json"], path());
        expect(status, stdout.slice(0, 2000) + stderr).toBe(0);
        return JSON.parse(stdout);
      };
      return { path, run };
    }

    test("the mission, the report and the verdict lose nothing, and each check gets its id", () => {
      const mission = readMission(released(commit, site, "mission.json"));
      const { scenario, ...rest } = stored("mission.json");
      expect(mission).toMatchObject({ ...rest, scenario: { ...scenario, scene: { hash: scenario.scene.hash } } });
      expect(missionHash(mission)).toBe(stored("preflight.json").missionHash);
      for (const [name, schema] of [
        ["report.json", reportSchema],
        ["preflight.json", preflightSchema],
      ]) {
        const opened = schema.parse(stored(name));
        expect(opened).toMatchObject(stored(name));
        for (const { id, name } of opened.checks) expect(CHECKS[id].name).toBe(name);
      }
    });

    test("the log gives its report again, and its photos can be scored", async () => {
      const { run } = copy();
      const before = stored("report.json");
      const report = await run("report", "flight.mcap", "--out", "again");
      const { ofInspectablePct, ...unchanged } = before.flown;
      expect(report).toMatchObject({
        verdict: before.verdict,
        flown: unchanged,
        causes: before.causes,
        gaps: before.gaps,
      });
      // Release 0.1 also counted what was covered but not inspectable.
      expect(report.flown.ofInspectablePct).toBeLessThanOrEqual(ofInspectablePct + 1e-9);
      expect(report.flown.ofInspectablePct).toBeGreaterThan(ofInspectablePct - 1);
      const scored = await run("score", "mission.json", "shots.csv", "--out", "score");
      expect(scored.flown.coveragePct).toBeCloseTo(before.flown.coveragePct, 1);
    });

    test("the scenario plans, and the mission flies, exports and gets a pre-flight", async () => {
      const { run } = copy();
      const { planned, flown } = stored("report.json");
      expect((await run("plan", "scenario.yaml", "--seed", "3", "--out", "plan")).coveragePct).toBeGreaterThan(
        planned.coveragePct - 2,
      );
      expect((await run("fly", "mission.json", "--out", "flight")).flown.coveragePct).toBeCloseTo(flown.coveragePct, 0);
      expect((await run("export", "mission.json", "--format", "qgc", "--out", "export")).files).not.toEqual([]);
      expect((await run("preflight", "mission.json", "--flights", "1", "--out", "verdict")).verdict).toBe("go");
    });

    test("the verdict and the shards open, and ask for a new pre-flight", async () => {
      const { path } = copy();
      expect(goFor(readMission(path("mission.json")), path("preflight.json"))).toMatch(
        /release 0.*Run "onceover preflight"/,
      );
      const { status, stderr } = await onceover(
        ["preflight", "mission.json", "--merge", "shards", "--out", "merged"],
        path(),
      );
      expect([status, stderr]).toEqual([2, expect.stringMatching(/another release.*onceover preflight/)]);
    });
  });
});
