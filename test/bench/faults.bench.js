// Random faults at random times, beside what pre-flight said of each. ONCEOVER_FLIGHTS sets another number of flights.
import { availableParallelism } from "node:os";
import { Piscina } from "piscina";
import { printHeader, printRow } from "./measure.js";

const FLIGHTS = Number(process.env.ONCEOVER_FLIGHTS ?? 2000);
/** Errors beyond the usual size are not rare, but few of them point at the nearest surface. */
const MOST_UNSTATED_SHARE = 0.05;

const COLUMNS = {
  Flights: () => true,
  Contacts: ({ contact }) => contact,
  "Called survivable": ({ calledSurvivable }) => calledSurvivable,
  "Contacts among those": ({ contact, calledSurvivable }) => contact && calledSurvivable,
  "Called contact": ({ calledContact }) => calledContact,
  "Contacts among these": ({ contact, calledContact }) => contact && calledContact,
};

function printCounts(title, flights, groupOf, columns) {
  printHeader(title, ...columns);
  const groups = [...new Set(flights.map(groupOf))].sort();
  const counts = (some) => columns.map((column) => some.filter(COLUMNS[column]).length);
  for (const group of groups) printRow(group, ...counts(flights.filter((flight) => groupOf(flight) === group)));
  printRow("all", ...counts(flights));
  console.log();
}

const describe = ({ index, vehicle, site, faults, struckS }) =>
  `${index}: ${vehicle}, ${site.structure}, ${site.kind}, at ${struckS.toFixed(1)} s of the plan, ${JSON.stringify(faults)}`;

export default async function run() {
  const pool = new Piscina({
    filename: new URL("../fault-flights.js", import.meta.url).href,
    name: "faultFlight",
    maxThreads: availableParallelism(),
    execArgv: ["--import", new URL("use-built.js", import.meta.url).href],
  });
  async function fly(index) {
    const flight = await pool.run(index).catch((error) => {
      console.log(`Flight ${index} failed: ${error.message}`);
      process.exitCode = 1;
    });
    if (!flight) return [];
    if (flight.contact) console.log(`Contact in flight ${describe(flight)}`);
    return flight;
  }
  const flights = (await Promise.all(Array.from({ length: FLIGHTS }, (_, index) => fly(index)))).flat();
  await pool.destroy();
  const [single, double] = [1, 2].map((count) => flights.filter(({ faults }) => faults.length === count));
  const wayOf = ({ vehicle, site }) => `${vehicle}, ${site.kind}`;
  printCounts("One fault", single, ({ row }) => row, Object.keys(COLUMNS));
  printCounts("One fault, flown by", single, wayOf, Object.keys(COLUMNS).slice(0, 4));
  printCounts("Two faults, flown by", double, wayOf, ["Flights", "Contacts"]);

  // Close to a structure a lost position is never called survivable, so the lesser statement is held to flights too.
  const unstated = (some) => some.filter(({ contact, calledContact }) => contact && !calledContact);
  const rows = [...new Set(single.map(({ row }) => row))].map((id) => single.filter(({ row }) => row === id));
  const understated = rows.filter((some) => unstated(some).length > MOST_UNSTATED_SHARE * some.length);
  const wrong = {
    "ended in contact with a fault whose danger is often understated": understated.flatMap(unstated),
    "ended before their fault": flights.filter(({ faults }) => faults.length === 0),
    "hid a failsafe or a live fault": flights.filter(({ hidden }) => hidden),
    "ended in contact after one fault that was called survivable": single.filter(COLUMNS["Contacts among those"]),
  };
  for (const [what, some] of Object.entries(wrong)) {
    console.log([`${some.length} flights ${what}.`, ...some.map(describe)].join("\n  "));
    if (some.length > 0) process.exitCode = 1;
  }
}
