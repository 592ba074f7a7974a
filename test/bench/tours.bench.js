// The tour solver against TSPLIB's proven optima.
import { createRandom } from "../../dist/core/math/random.js";
import { solvePath } from "../../dist/planner/tsp/solve.js";
import { excessPct, OPTIMA } from "../field/tsplib.js";
import { median, printHeader, printRow, secondsFor } from "./measure.js";

export default function run() {
  printHeader("Instance", "Above the optimum, median of 5 seeds", "Worst", "Time");
  for (const name of Object.keys(OPTIMA)) {
    const runs = [1, 2, 3, 4, 5].map((seed) => secondsFor(() => excessPct(name, solvePath, createRandom(seed))));
    const excesses = runs.map(([, excess]) => excess);
    printRow(
      name,
      `${median(excesses).toFixed(2)} %`,
      `${Math.max(...excesses).toFixed(2)} %`,
      `${median(runs.map(([timeS]) => timeS)).toFixed(2)} s`,
    );
  }
}
