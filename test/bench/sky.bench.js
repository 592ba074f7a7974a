import { flyInTwin } from "../../dist/app/fly.js";
import { openScenario } from "../../dist/app/open-scene.js";
import { dataFile } from "../field/data.js";
import { median, printHeader, printRow, timePlanOf } from "./measure.js";

const TURNS = [0, 1, 2];
/** A flight takes a second or two, and its time varies by more than the sky costs. */
const FLYING_TURNS = 11;

async function measure(site) {
  const { scene, scenario } = await openScenario(site);
  const { home, inspection } = scenario;
  const source = site === "bridge" ? { builtin: site } : { file: site };
  const plan = (kind) => timePlanOf({ scene: source, home, inspection, positioning: { kind } });
  const plans = TURNS.map(() => ["rtk", "ideal"].map(plan));
  // Both fly the first sorties of the plan for RTK.
  const { mission } = plans[0][0];
  const flyS = async (kind) => {
    const flown = {
      ...mission,
      sorties: mission.sorties.slice(0, 2),
      scenario: { ...scenario, positioning: { kind } },
    };
    return 1 / (await flyInTwin(flown, scene, { seed: 1, brokerUrl: "none" })).realTimeFactor;
  };
  const flying = [];
  // The first flight also compiles the code.
  await flyS("rtk");
  for (let turn = 0; turn < FLYING_TURNS; turn++) flying.push((await flyS("rtk")) / (await flyS("ideal")));
  return [median(plans.map(([rtk, ideal]) => rtk.wallS / ideal.wallS)), median(flying)].map((ratio) =>
    ratio.toFixed(2),
  );
}

export default async function run() {
  printHeader("Site", "Planning", "Flying");
  printRow("the built-in bridge", ...(await measure("bridge")));
  for (const name of ["bridge.obj", "ship.stl"]) printRow(name, ...(await measure(dataFile("scenes", name))));
}
