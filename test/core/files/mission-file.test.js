import { expect, test } from "vitest";
import { missionHash } from "../../../core/files/mission-file.ts";
import { missionOf, porchSortie, scenarioOf } from "../../missions.js";

const mission = JSON.parse(
  JSON.stringify(missionOf(scenarioOf({ scene: { file: "a.obj", groundZ: 0, hash: "" } }), [porchSortie()])),
);

function* leavesOf(value, path = []) {
  if (typeof value !== "object") yield path;
  else for (const key of Object.keys(value)) yield* leavesOf(value[key], [...path, key]);
}

test("every value of a mission changes its hash, but for the model's path and the time that planning took", () => {
  const ignored = [...leavesOf(mission)].filter((path) => {
    const changed = structuredClone(mission);
    const holder = path.slice(0, -1).reduce((each, key) => each[key], changed);
    holder[path.at(-1)] += 1;
    return missionHash(changed) === missionHash(mission);
  });
  expect(ignored.map((path) => path.join("."))).toEqual(["scenario.scene.file", "summary.planS"]);
});
