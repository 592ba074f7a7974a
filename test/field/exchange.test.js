// Real logs, real mission files and the peers' tours, against the facts published with them.
import { readFileSync } from "node:fs";
import { unzipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { openScenario } from "../../app/open-scene.ts";
import { openTour } from "../../app/open-tour.ts";
import { sampleForGrading } from "../../core/coverage/grading-samples.ts";
import { distance, pathLengthM } from "../../core/math/frames.ts";
import { shotsOf } from "../../core/schema/tour.ts";
import { recordingOfUlog } from "../../formats/logs/px4-topics.ts";
import { forEachTlogRecord, recordingOfTlog } from "../../formats/logs/tlog.ts";
import { forEachUlogSample } from "../../formats/logs/ulog.ts";
import { exportMission } from "../../formats/missions/export/export-mission.ts";
import { parsePlan } from "../../formats/missions/qgc-plan.ts";
import { parseWpml } from "../../formats/missions/read-wpml.ts";
import { parseWpl } from "../../formats/missions/wpl.ts";
import { childrenOf, readXml } from "../../formats/text/xml.ts";
import { assessTour } from "../../report/assess-tour.ts";
import { read } from "../formats/read.js";
import { ORIGIN, siteOf } from "../formats/samples.js";
import { missionOf, porch, porchSortie, scenarioOf } from "../missions.js";
import { dataFile } from "./data.js";

const sample = (path) => readFileSync(dataFile("hardware", path));
const siteAt = (latDeg, lonDeg, altitudeAmslM) => siteOf({ origin: { latDeg, lonDeg, altitudeAmslM } });
const [ZURICH, CANBERRA, SHENZHEN] = [
  siteAt(47.397742, 8.545594, 489),
  siteAt(-35.363261, 149.16523, 584),
  siteAt(22.5788, 113.9388, 20),
];
const pathOf = ({ routes }) => routes.flat().map(({ positionM }) => positionM);
const tally = (names) => names.reduce((counts, name) => Object.assign(counts, { [name]: (counts[name] ?? 0) + 1 }), {});

test.each([
  ["fc-mbs", 1591, 464, 1.05],
  ["fc-christ", 453, 167, 0.88],
  ["fc-pipe", 1562, 433, 1.08],
  ["sip-BigBen", 693, 526, 0, 99.8],
  ["sip-hoa_hakanaia", 239, 225, 3.64, 100],
  ["sip-solarPlant", 519, 278, 0.72, 99.9],
])("%s scores the peer's length, photos and clearance", async (name, lengthM, photos, clearanceM, coveragePct) => {
  const { scene, scenario } = await openScenario(dataFile("peers", `${name}.yaml`));
  const { tour, hash } = await openTour([dataFile("peers", `${name}.csv`)], scenario);
  const { flown } = assessTour(sampleForGrading(scene, scenario), tour, { name, files: [], hash }).report;
  expect([Math.round(flown.lengthM), flown.photos]).toEqual([lengthM, photos]);
  // A cloud's clearance is to its discs, which are nearer than the points that the published figure is to.
  expect(flown.minClearanceM).toBeLessThan(clearanceM + 0.01);
  if (coveragePct === undefined) return;
  expect(flown.minClearanceM).toBeCloseTo(clearanceM, 1);
  expect(Math.abs(flown.coveragePct - coveragePct)).toBeLessThan(0.2);
});

describe(".tlog", () => {
  test.each([
    ["arducopter_real_2015", 76791, 1161, { HEARTBEAT: 2421, ATTITUDE: 2829 }, 1377.03],
    ["ardusub_real_mavlink2", 35916, 792, { HEARTBEAT: 1056, ATTITUDE: 5245 }, 263.43],
    ["arduplane_vtol_sitl", 23894, 807, { HEARTBEAT: 199, ATTITUDE: 888 }, 207.61],
    ["arducopter_sitl_external_position", 4829, 563, { COMMAND_ACK: 17, VISION_POSITION_ESTIMATE: 428 }, 69.9],
    ["arducopter_sitl_guided", 2290, 385, { COMMAND_ACK: 18, SET_POSITION_TARGET_LOCAL_NED: 257 }, 79.9],
    ["px4_sitl_external_position", 16671, 619, { COMMAND_ACK: 11, VISION_POSITION_ESTIMATE: 345 }, 54.8],
    ["px4_sitl_offboard", 12468, 519, { COMMAND_ACK: 17, SET_POSITION_TARGET_LOCAL_NED: 446 }, 44.9],
  ])("%s has its published frames", (name, frames, positions, counts, durationS) => {
    const [names, timesS] = [[], []];
    forEachTlogRecord(sample(`mavlink/${name}.tlog`), (timeS, frame) => timesS.push(timeS) && names.push(frame?.name));
    expect(names).toHaveLength(frames);
    expect(tally(names)).toMatchObject({ ...counts, LOCAL_POSITION_NED: positions });
    expect(Math.abs(timesS.at(-1) - timesS[0] - durationS)).toBeLessThan(0.06);
  });

  test("the real copter climbs to 13.26 m, and its positions before the fix are left out", () => {
    const log = sample("mavlink/arducopter_real_2015.tlog");
    expect(recordingOfTlog(log).global.every(({ latDeg }) => Math.abs(latDeg + 35.362) < 0.01)).toBe(true);
    const heightsM = pathOf(read(log, siteAt(-35.36233, 149.16575, 590))).map(([, , z]) => z);
    expect(Math.max(...heightsM)).toBeCloseTo(13.26, 2);
  });

  test.each([
    ["arducopter_sitl_guided", CANBERRA, 2],
    ["px4_sitl_offboard", ZURICH, 1],
  ])("%s shoots 45° down from 4 m north, 2 m east and 4 m up", (name, site, photos) => {
    const shots = shotsOf(read(sample(`mavlink/${name}.tlog`), site));
    expect(shots).toHaveLength(photos);
    expect(distance(shots[0].positionM, [2, 4, 4])).toBeLessThan(0.8);
    expect(Math.abs(shots[0].pitchDeg + 45)).toBeLessThan(1);
  });

  test.each([["arducopter_sitl_external_position"], ["px4_sitl_external_position"]])(
    "%s reaches the same point without GPS",
    (name) => {
      const pathM = pathOf(read(sample(`mavlink/${name}.tlog`), CANBERRA));
      expect(Math.min(...pathM.map((pointM) => distance(pointM, [2, 4, 4])))).toBeLessThan(0.5);
    },
  );

  test("a submarine and an aeroplane are refused", () => {
    expect(() => read(sample("mavlink/ardusub_real_mavlink2.tlog"))).toThrow(/type 12/);
    expect(() => read(sample("mavlink/arduplane_vtol_sitl.tlog"))).toThrow(/type 1\)/);
  });
});

test.each([
  ["px4_quad_sitl_takeoff", 69, 313, 2.58],
  ["px4_quad_real_ground", 20, 95],
  ["px4_vtol_real_hop", 70, 636, 1.05],
])("%s.ulg has its published topics and heights", (name, topicCount, positions, spanM) => {
  const [log, topics] = [sample(`ulog/${name}.ulg`), []];
  forEachUlogSample(log, (topic, instance) => topics.push(`${topic} ${instance}`));
  const counts = tally(topics);
  expect([Object.keys(counts).length, counts["vehicle_local_position 0"]]).toEqual([topicCount, positions]);
  const heightsM = recordingOfUlog(log).local.map(({ enuM }) => enuM[2]);
  if (spanM) expect(Math.abs(Math.max(...heightsM) - Math.min(...heightsM) - spanM)).toBeLessThan(0.03);
  expect(pathOf(read(log, ZURICH)).length).toBeGreaterThan(10);
});

describe("mission files", () => {
  const commandsOf = (name) =>
    parsePlan(sample(`missions/${name}.plan`).toString()).items.map(({ command }) => command);

  test("plans hold their published commands", () => {
    expect(commandsOf("px4_simple")).toEqual([22, 16, 2000, 16, 16, 20]);
    expect(commandsOf("ardupilot_pyramids")).toEqual([22, ...Array(9).fill(16)]);
    expect(commandsOf("px4_survey")).toHaveLength(13);
    expect(() => commandsOf("px4_structure_scan")).toThrow(/StructureScan.*does not store/);
    const shots = shotsOf(read(sample("missions/px4_simple.plan"), ZURICH));
    expect(shots.map(({ positionM }) => positionM.map(Math.round))).toEqual([[77, 3, 50]]);
    expect(shotsOf(read(sample("missions/px4_survey.plan"), ZURICH)).length).toBeGreaterThanOrEqual(6);
  });

  test("the WPL and Litchi samples hold their published rows", () => {
    const wpl = sample("missions/ardupilot_indoor.waypoints");
    expect(parseWpl(wpl.toString())).toMatchObject({
      home: { latDeg: -35.363261, lonDeg: 149.16523 },
      items: { length: 4 },
    });
    expect(pathOf(read(wpl, CANBERRA))).toHaveLength(6);
    expect(pathOf(read(sample("missions/litchi.csv"), siteAt(21.2568, -157.8072, 0)))).toHaveLength(52);
  });

  const waylinesOf = (name) =>
    parseWpml(readXml(Buffer.from(unzipSync(sample(`dji/${name}.kmz`))["wpmz/waylines.wpml"])));
  const actionsOf = (waylines) =>
    tally(
      waylines
        .flatMap(({ points }) => points)
        .flatMap(({ groups }) => groups)
        .flatMap(({ actions }) => actions.map(({ name }) => name)),
    );

  test("DJI's routes hold their published points and actions", () => {
    const [route] = waylinesOf("enterprise_waypoint");
    expect(route.points).toHaveLength(6);
    expect(route.points[0].position).toMatchObject({
      lonDeg: 113.938831009663,
      latDeg: 22.578839083348,
      heightM: 54.346750023,
    });
    expect(actionsOf([route])).toEqual({
      orientedShoot: 13,
      gimbalEvenlyRotate: 5,
      takePhoto: 3,
      focus: 3,
      gimbalRotate: 2,
      zoom: 1,
    });
    const tour = read(sample("dji/enterprise_waypoint.kmz"), SHENZHEN);
    expect(shotsOf(tour)).toHaveLength(16);
    // DJI's own distance is along its curves.
    expect(Math.abs(pathLengthM(pathOf(tour)) / 183.63 - 1)).toBeLessThan(0.03);
    const mapping = waylinesOf("enterprise_mapping3d");
    expect([mapping.length, mapping.flatMap(({ points }) => points).length]).toEqual([5, 33]);
    expect(actionsOf(mapping)).toEqual({ gimbalRotate: 8, takePhoto: 8 });
    expect(read(sample("dji/enterprise_mapping3d.kmz"), SHENZHEN).routes).toHaveLength(5);
  });
});

describe("exports have the structure of the real samples", () => {
  const mission = missionOf(scenarioOf({ origin: ORIGIN }), [porchSortie()]);
  const written = (format) =>
    exportMission(mission, porch(), { format, name: "porch", usableFlightS: Infinity }).files[0].data;

  test(".plan", () => {
    const keysOf = (value, path = "") =>
      value && typeof value === "object"
        ? Object.entries(value).flatMap(([key, inner]) => keysOf(inner, Array.isArray(value) ? path : `${path}.${key}`))
        : [path];
    const keys = (text) =>
      new Set(keysOf({ ...JSON.parse(text), geoFence: Object.keys(JSON.parse(text).geoFence).join() }));
    expect(keys(written("qgc"))).toEqual(keys(sample("missions/px4_simple.plan")));
  });

  test("WPL and Litchi", () => {
    const [real, ours] = [sample("missions/ardupilot_indoor.waypoints").toString(), written("wpl")].map((text) =>
      text
        .trim()
        .split(/\r?\n/)
        .map((line) => line.split("\t")),
    );
    expect([ours[0], ours[1].slice(0, 4)]).toEqual([real[0], real[1].slice(0, 4)]);
    expect(ours.slice(1).every((row) => row.length === real[1].length)).toBe(true);
    expect(written("litchi").split("\n")[0]).toBe(sample("missions/litchi.csv").toString().split(/\r?\n/)[0]);
  });

  test.each([
    ["wpmz/waylines.wpml", ["hoverTime"]],
    ["wpmz/template.kml", ["hoverTime", "useGlobalHeight"]],
  ])("%s", (file, onlyInSpecification) => {
    const pathsOf = (element, path = "") => [
      path,
      ...childrenOf(element).flatMap((child) => pathsOf(child, `${path}/${child.name}`)),
    ];
    const [real, ours] = [sample("dji/enterprise_waypoint.kmz"), written("dji")].map(
      (zip) => new Set(pathsOf(readXml(Buffer.from(unzipSync(zip)[file])))),
    );
    const namesOnlyIn = (paths, others) =>
      [...paths].filter((path) => !others.has(path)).map((path) => path.split(":").at(-1));
    expect(namesOnlyIn(ours, real).sort()).toEqual(onlyInSpecification);
    const missing = namesOnlyIn(
      [...real].filter((path) => !/(Func|payload)Param\//.test(path)),
      ours,
    );
    expect(missing.filter((name) => !name.startsWith("takeOffRefPoint"))).toEqual([]);
  });
});
