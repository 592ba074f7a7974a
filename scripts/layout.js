// The import rule, on a map from each source file to the files that it imports.

/** Each layer of core imports only itself and those before it. */
const LAYERS = [
  "math",
  "base",
  "schema",
  "files",
  "scene",
  "protocol",
  "positioning",
  "trajectory",
  "coverage",
  "verdict",
];
/** What a part may import beside core and itself. */
const USES = { preflight: ["planner", "pilot", "sim"] };

const partOf = (file) => file.split("/")[0];
const layerOf = (file) => LAYERS.indexOf(file.split("/")[1]);

function forbids(file, target) {
  const [part, used] = [partOf(file), partOf(target)];
  if (part === "core") return used !== "core" || layerOf(target) > layerOf(file);
  return part !== "app" && ![part, "core", ...(USES[part] ?? [])].includes(used);
}

function circlesIn(imports) {
  const [circles, done] = [[], new Set()];
  const visit = (file, path) => {
    if (path.includes(file)) circles.push([...path.slice(path.indexOf(file)), file]);
    else if (!done.has(file)) {
      for (const target of new Set(imports.get(file))) visit(target, [...path, file]);
      done.add(file);
    }
  };
  for (const file of imports.keys()) visit(file, []);
  return circles;
}

/** The parts that use each file of core, directly or through other files of core. */
function usersOf(imports) {
  const users = new Map([...imports.keys()].filter((file) => partOf(file) === "core").map((file) => [file, new Set()]));
  const reach = (file, part) => {
    if (users.get(file)?.has(part) !== false) return;
    users.get(file).add(part);
    for (const target of imports.get(file)) reach(target, part);
  };
  for (const [file, targets] of imports) {
    if (partOf(file) !== "core") for (const target of targets) reach(target, partOf(file));
  }
  return users;
}

export function breachesOf(imports) {
  const users = [...usersOf(imports)];
  return [
    ...users.filter(([file]) => layerOf(file) < 0).map(([file]) => `${file} is in no layer of core.`),
    ...[...imports].flatMap(([file, targets]) =>
      targets.filter((target) => forbids(file, target)).map((target) => `${file} may not import ${target}.`),
    ),
    ...circlesIn(imports).map((circle) => `These import one another in a circle: ${circle.join(" > ")}.`),
    ...users
      .filter(([, parts]) => parts.size < 2)
      .map(([file, [part]]) => (part ? `Only ${part} uses ${file}, so it belongs there.` : `Nothing uses ${file}.`)),
  ];
}
