import { readFileSync } from "node:fs";
import { dataFile } from "./data.js";

/** Proven optima, from TSPLIB (Reinelt, 1991). */
export const OPTIMA = { kroA100: 21282, pcb442: 50778, pr1002: 259045, pcb3038: 137694 };

/** How far above the optimum a solver's tour is. */
export function excessPct(name, solvePath, random) {
  const [, section] = readFileSync(dataFile("tsplib", `${name}.tsp`), "utf8").split("NODE_COORD_SECTION");
  const rows = section.split("\n").map((line) => line.trim().split(/\s+/).map(Number));
  const cities = rows.filter((row) => row.length === 3).map(([, x, y]) => [x, y, 0]);
  const points = [...cities, cities[0]];
  const cost = (a, b) => Math.round(Math.sqrt((points[a][0] - points[b][0]) ** 2 + (points[a][1] - points[b][1]) ** 2));
  const tour = [0, ...solvePath({ points, cost, random, kicks: cities.length })];
  if (new Set(tour).size !== cities.length) throw new Error(`The tour of ${name} misses a city.`);
  return 100 * (tour.reduce((sum, city, at) => sum + cost(tour.at(at - 1), city), 0) / OPTIMA[name] - 1);
}
