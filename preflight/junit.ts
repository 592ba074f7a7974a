import type { Check } from "../core/schema/check.ts";
import type { Preflight } from "../core/schema/preflight.ts";
import { limitInWords, valueInWords } from "../core/verdict/wording.ts";
import { oddsOf } from "./summary.ts";

/** XML 1.0 cannot hold control characters or halves of a surrogate pair, even as references. */
const escaped = (text: string): string =>
  text.replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, " ").replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

function testCase(suite: string, check: Check): string[] {
  const figures = `${valueInWords(check)}; it must be ${limitInWords(check)}.`;
  return [
    `    <testcase classname="${suite}" name="${escaped(check.name)}">`,
    ...(check.passed ? [] : [`      <failure message="${escaped(check.finding)}">${escaped(check.remedy)}</failure>`]),
    `      <system-out>${escaped(`${figures} ${check.finding}`)}</system-out>`,
    "    </testcase>",
  ];
}

/** One test case for each check, as CI servers read them. */
export function junitOf(preflight: Preflight): string {
  const {
    name,
    checks,
    verdict,
    armable = false,
    whyNotArmable = [],
    missionHash,
    seed,
    flights,
    warnings,
  } = preflight;
  const suite = escaped(`preflight.${name}`);
  const counts = `tests="${checks.length}" failures="${checks.filter(({ passed }) => !passed).length}" errors="0"`;
  const properties = Object.entries({ verdict, armable, missionHash, seed, flights: flights.length });
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites name="onceover" ${counts}>`,
    `  <testsuite name="${suite}" ${counts} skipped="0">`,
    "    <properties>",
    ...properties.map(([key, value]) => `      <property name="${key}" value="${value}"/>`),
    "    </properties>",
    ...checks.flatMap((check) => testCase(suite, check)),
    `    <system-out>${[oddsOf(preflight), ...whyNotArmable, ...warnings].map(escaped).join("\n")}</system-out>`,
    "  </testsuite>",
    "</testsuites>",
    "",
  ].join("\n");
}
