// Runs every *.bench.js here, or those named: npm run bench -- kernel flight
import { readdirSync } from "node:fs";
import "./use-built.js";

const all = readdirSync(new URL(".", import.meta.url))
  .filter((file) => file.endsWith(".bench.js"))
  .map((file) => file.replace(".bench.js", ""));
const asked = process.argv.slice(2);
const unknown = asked.filter((name) => !all.includes(name));
if (unknown.length > 0) {
  console.error(`There is no benchmark "${unknown[0]}". Choose from ${all.join(", ")}.`);
  process.exit(2);
}
for (const name of asked.length > 0 ? asked : all) {
  console.log(`\n## ${name}\n`);
  const { default: run } = await import(`./${name}.bench.js`);
  await run();
}
