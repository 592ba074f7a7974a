import { parseXml } from "@rgrove/parse-xml";
import fc from "fast-check";
import { unzipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { distance, wrapDeg } from "../../../../core/math/frames.ts";
import { shotsOf } from "../../../../core/schema/tour.ts";
import { exportMission } from "../../../../formats/missions/export/export-mission.ts";
import { readTour } from "../../../../formats/tours/read-tour.ts";
import { missionOf, porch, porchSortie, scenarioOf, waypoint } from "../../../missions.js";
import { box, sceneOf } from "../../../shapes.js";
import { read } from "../../read.js";
import { eastNorthOf, GIMBAL, ORIGIN } from "../../samples.js";

const scene = porch();
const gimbalOnly = (waypoints) => waypoints.map((each) => ({ ...each, shoot: each.shoot.slice(0, 1) }));
const missionAt = (origin, waypoints = gimbalOnly(porchSortie()), settings = {}) =>
  missionOf(scenarioOf({ origin, cameras: [GIMBAL], ...settings }), [waypoints]);
const exported = (mission, options) =>
  exportMission(mission, scene, { name: "porch", usableFlightS: Infinity, ...options });
const waylinesOf = (data) => Buffer.from(unzipSync(data)["wpmz/waylines.wpml"]).toString();
const numberIn = (text, name) => Number(new RegExp(`${name}>([^<]*)<`).exec(text)[1]);

function mavlinkPhotos(items) {
  const now = {};
  return items.flatMap(({ command, params }) => {
    if (command === 16) Object.assign(now, { place: params.slice(4), headingDeg: params[3] });
    if (command === 115) now.headingDeg = params[0];
    if (command === 1000) now.pitchDeg = params[0];
    return command === 2000 ? [[...now.place, now.headingDeg, now.pitchDeg]] : [];
  });
}

const rowsOf = (text, mark) =>
  text
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => line.split(mark).map(Number));

/** Latitude, longitude, height above home, heading and pitch of each photo, read without the product's readers. */
const PHOTOS_IN = {
  qgc: (text) => mavlinkPhotos(JSON.parse(text).mission.items),
  wpl: (text) => mavlinkPhotos(rowsOf(text, "\t").map((row) => ({ command: row[3], params: row.slice(4, 11) }))),
  litchi: (text) => rowsOf(text, ",").flatMap((row) => (row[10] === 1 ? [[...row.slice(0, 4), row[7]]] : [])),
  dji: (data) =>
    waylinesOf(data)
      .split("<Placemark>")
      .filter((mark) => mark.includes("takePhoto"))
      .map((mark) => [
        .../<coordinates>(.*),(.*)</.exec(mark).slice(1).reverse().map(Number),
        ...["executeHeight", "waypointHeadingAngle", "gimbalPitchRotateAngle"].map((name) => numberIn(mark, name)),
      ]),
  kml: (text, origin) =>
    text
      .split("<Camera>")
      .slice(1)
      .map((view) => {
        const [lat, lon, altitude, heading, tilt] = ["latitude", "longitude", "altitude", "heading", "tilt"].map(
          (name) => numberIn(view, name),
        );
        return [lat, lon, altitude - origin.altitudeAmslM, heading, tilt - 90];
      }),
};
const FLYABLE = ["qgc", "wpl", "dji", "litchi"];

test.each(Object.keys(PHOTOS_IN))(
  "%s holds every photo within 2 cm and 0.5°, anywhere and at any bearing",
  (format) => {
    const between = (min, max) => fc.double({ min, max, noNaN: true });
    const origins = fc.record({
      latDeg: between(-75, 75),
      lonDeg: between(-180, 180),
      altitudeAmslM: between(-50, 3000),
      yBearingDeg: between(0, 360),
    });
    const property = fc.property(origins, (origin) => {
      const mission = missionAt(origin);
      const photos = exported(mission, { format }).files.flatMap(({ data }) => PHOTOS_IN[format](data, origin));
      const planned = mission.sorties[0].waypoints.filter(({ shoot }) => shoot.length > 0);
      expect(photos).toHaveLength(planned.length);
      const [cos, sin] = [Math.cos, Math.sin].map((of) => of((origin.yBearingDeg * Math.PI) / 180));
      for (const [index, [latDeg, lonDeg, heightM, headingDeg, pitchDeg]] of photos.entries()) {
        const {
          positionM: [x, y, z],
          yawDeg,
          gimbalPitchDeg,
        } = planned[index];
        expect(
          distance([...eastNorthOf(latDeg, lonDeg, origin), heightM], [x * cos + y * sin, y * cos - x * sin, z]),
        ).toBeLessThan(0.02);
        expect(Math.abs(wrapDeg(headingDeg - (origin.yBearingDeg + 90 - yawDeg)))).toBeLessThan(0.5);
        expect(pitchDeg).toBeCloseTo(gimbalPitchDeg, 1);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 12 });
  },
);

describe("splitting", () => {
  /** Round the end of the wall, so that the straight way home from behind it is blocked. */
  const behind = [-6, -3, 0, 3, 6].flatMap((y) => [2, 4].map((z) => waypoint([11, y, z], 180, 0, ["gimbal"])));
  const [home, above] = [waypoint([0, 0, 0]), waypoint([0, 0, 2])];
  const corners = (y) => [waypoint([1, y, 2]), waypoint([11, y, 2])];
  const mission = missionAt(ORIGIN, [home, above, ...corners(-10), ...behind, ...corners(10).reverse(), above, home]);

  test.each([
    ["qgc", 28],
    ["wpl", 32],
    ["dji", 11],
    ["litchi", 11],
  ])("each %s part keeps the limit, and flies clear from home and back", (format, maxItems) => {
    const { files } = exported(mission, { format, maxItems });
    expect(files.length).toBeGreaterThan(2);
    expect(files.flatMap(({ data }) => PHOTOS_IN[format](data))).toEqual(
      PHOTOS_IN[format](exported(mission, { format }).files[0].data),
    );
    for (const { data, size } of files) {
      expect(size).toBeLessThanOrEqual(maxItems);
      const pathM = read(data)
        .routes[0].map(({ positionM }) => positionM)
        .filter(([, , z]) => z > 0.01);
      for (const [x, y] of [pathM[0], pathM.at(-1)]) expect(Math.hypot(x, y)).toBeLessThan(0.02);
      for (const [index, toM] of pathM.slice(1).entries())
        expect(scene.leastClearanceM(pathM[index], toM)).toBeGreaterThan(1.19);
    }
  });

  test.each(FLYABLE)("halting for each photo must still fit a battery in %s", (format) => {
    const wholeS = exported(mission, { format }).files[0].durationS;
    const { files } = exported(mission, { format, usableFlightS: 0.8 * wholeS });
    expect(files.length).toBeGreaterThan(1);
    for (const { durationS } of files) expect(durationS).toBeLessThanOrEqual(0.8 * wholeS);
  });

  test("a limit that no viewpoint fits is refused", () => {
    expect(() => exported(mission, { format: "qgc", maxItems: 5 })).toThrow(/Raise --max-items/);
  });
});

describe("a station's own home", () => {
  const ownM = [-10, 12, 3];
  const raised = (y, z, shoot) => waypoint([-10, y, z], 0, 0, shoot);
  const photos = [8, 6, 4, 2].map((y) => raised(y, 6, ["gimbal"]));
  const second = [waypoint(ownM), raised(12, 5), ...photos, raised(12, 5), waypoint(ownM)];
  const stations = [{ positionM: [0, 5, 1] }, { positionM: [-15, 12, 1], home: ownM }];
  const scenario = scenarioOf({ origin: ORIGIN, cameras: [GIMBAL], positioning: { kind: "lidar", stations } });
  const mission = missionOf(scenario, [gimbalOnly(porchSortie()), second]);
  const terrace = sceneOf({ terrace: box([-12, 10, 0], [-8, 14, 3]) }, { groundZ: 0 });
  const exportedThere = (options) =>
    exportMission(mission, terrace, { name: "porch", usableFlightS: Infinity, ...options });

  test.each(FLYABLE)("is where its %s file takes off and counts its heights from", (format) => {
    const { files, dangers } = exportedThere({ format });
    const { name, data, home } = files[1];
    expect(PHOTOS_IN[format](files[0].data)[0][2]).toBe(2);
    expect(PHOTOS_IN[format](data).map(([, , heightM]) => heightM)).toEqual([3, 3, 3, 3]);
    expect(home.altitudeAmslM).toBeCloseTo(ORIGIN.altitudeAmslM + 3, 2);
    expect(dangers.join("\n")).toContain(`${name}: Take off from ${home.latDeg}, ${home.lonDeg}`);
    const scored = shotsOf(readTour(Buffer.from(data), { scenario }));
    expect(distance(scored[0].positionM, photos[0].positionM)).toBeLessThan(0.2);
  });

  test("is where the pieces of a cut sortie return to", () => {
    const { files } = exportedThere({ format: "qgc", maxItems: 22 });
    const pieces = files.filter(({ home }) => home.altitudeAmslM > ORIGIN.altitudeAmslM + 1);
    expect(pieces.length).toBeGreaterThan(1);
    for (const { data } of pieces) {
      const [route] = readTour(Buffer.from(data), { scenario }).routes;
      for (const { positionM } of [route[0], route.at(-1)]) expect(distance(positionM, ownM)).toBeLessThan(0.02);
    }
  });

  test("is in the one KML file", () => {
    expect(exportedThere({ format: "kml" })).toMatchObject({ files: [{ photos: 18 }] });
  });
});

test("Litchi's neighbours are 0.6 m apart, though the photos are closer", () => {
  const near = [0, 0, 0, 0, 0, 0, 0.2, 0.3, 0.87].map((y, index) =>
    waypoint([6, y, 2], 10.4 * index, -5 * index, ["gimbal"]),
  );
  const mission = missionAt(ORIGIN, [
    waypoint([0, 0, 0]),
    waypoint([0, 0, 2]),
    ...near,
    waypoint([0, 0, 2]),
    waypoint([0, 0, 0]),
  ]);
  const { files, errorM, errorDeg } = exported(mission, { format: "litchi" });
  const rows = rowsOf(files[0].data, ",");
  const pathM = rows.map(([latDeg, lonDeg, heightM]) => [...eastNorthOf(latDeg, lonDeg), heightM]);
  for (const [index, toM] of pathM.slice(1).entries()) expect(distance(pathM[index], toM)).toBeGreaterThan(0.6);
  expect(rows.every((row) => row.length === 46)).toBe(true);
  expect([files[0].photos, errorM < 0.02, errorDeg <= 0.5]).toEqual([9, true, true]);
});

test("heights above sea level are named as such, and DJI's are put on the ellipsoid", () => {
  const mission = missionAt(ORIGIN);
  const [takeOff] = JSON.parse(exported(mission, { format: "qgc", heights: "amsl" }).files[0].data).mission.items;
  expect(takeOff).toMatchObject({ command: 22, frame: 0, AltitudeMode: 2, Altitude: 402 });
  const waylines = waylinesOf(exported(mission, { format: "dji", heights: "amsl" }).files[0].data);
  expect(waylines).toContain("executeHeightMode>WGS84");
  expect(Math.abs(numberIn(waylines, "executeHeight") - 450)).toBeLessThan(1);
});

test("a format with one shutter says what it loses, and what that costs in coverage", () => {
  const mission = missionOf(scenarioOf({ origin: ORIGIN }), [porchSortie()]);
  mission.summary.coveragePct = 100;
  expect(exported(mission, { format: "qgc" })).toMatchObject({ coveragePct: 100, files: [{ photos: 42 }] });
  const litchi = exported(mission, { format: "litchi" });
  expect(litchi.notCarried[0]).toMatch(/14 photos of "up-front" and "up-rear"/);
  expect(litchi.coveragePct).toBeLessThan(20);
});

test("the other tool's dangers are named, and no file returns by itself", () => {
  const { dangers, files } = exported(missionAt(ORIGIN), { format: "qgc" });
  expect(dangers.join(" ")).toMatch(/plain GNSS.*from 14 of 16 waypoints.*Take off from 47.4, 8.5/);
  expect(JSON.parse(files[0].data).mission.items.at(-1).command).toBe(21);
  expect(waylinesOf(exported(missionAt(ORIGIN), { format: "dji" }).files[0].data)).not.toMatch(/goHome|goBack/);
});

test.each(FLYABLE)("%s gives no safe return height behind a mast, since a return climbs less near home", (format) => {
  const mast = sceneOf({ mast: box([3, -1, 0], [5, 1, 25]) }, { groundZ: 0 });
  const returnFrom = (...pointsM) => {
    const out = [[0, 0, 0], [0, 0, 2], ...pointsM].map((pointM) => waypoint(pointM));
    const mission = missionAt(ORIGIN, [...out, waypoint(pointsM.at(-1), 0, 0, ["gimbal"]), ...out.toReversed()]);
    const { dangers } = exportMission(mission, mast, { name: "mast", usableFlightS: Infinity, format });
    return dangers.find((danger) => /return-to-launch/i.test(danger));
  };
  expect(returnFrom([0, 4, 5], [7, 4, 5], [7, 0, 5])).toMatch(/^Near home.*from 3 of 7 waypoints/);
  expect(returnFrom([0, 4, 5])).toMatch(/clear with a return height of 31 m/);
});

describe("for the autopilots", () => {
  const slow = missionAt(ORIGIN, undefined, { vehicle: { maxSpeedMps: 0.4 } });
  const itemsFor = (autopilot, mission = slow) =>
    JSON.parse(exported(mission, { format: "qgc", autopilot }).files[0].data).mission.items;

  test("each of ArduCopter's legs sets the speeds that it needs, so a pause loses them for one leg at most", () => {
    let [from, kinds] = [undefined, []];
    const legs = itemsFor("ardupilot").flatMap(({ command, params }) => {
      if (command === 178 && params[1] === 0.4) kinds.push(params[0]);
      if (command !== 16) return [];
      const leg = { from, to: params.slice(4), kinds };
      [from, kinds] = [leg.to, []];
      return leg.from ? [leg] : [];
    });
    for (const { from, to, kinds } of legs) {
      const level = from[0] !== to[0] || from[1] !== to[1];
      expect(kinds).toEqual([level && 1, to[2] > from[2] && 2, to[2] < from[2] && 3].filter(Boolean));
    }
    expect(new Set(legs.flatMap(({ kinds }) => kinds))).toEqual(new Set([1, 2, 3]));
  });

  test("the speeds that no item limits are named as dangers, in each release's units", () => {
    const dangersFor = (autopilot) => exported(slow, { format: "qgc", autopilot }).dangers.join(" ");
    expect(dangersFor("px4")).toMatch(/MPC_XY_CRUISE to 0.4, MPC_Z_V_AUTO_UP to 0.4, MPC_Z_V_AUTO_DN to 0.4/);
    expect(dangersFor("ardupilot")).toMatch(/WP_SPD to 0.4 \(before 4.7, WPNAV_SPEED to 40\).*WPNAV_SPEED_UP to 40/);
    expect(
      itemsFor("px4")
        .filter(({ command }) => command === 178)
        .map(({ params }) => params[0]),
    ).toEqual([1]);
    expect(exported(slow, { format: "wpl" }).settings.join(" ")).toMatch(
      /WP_RADIUS_M to 0.2 .*WPNAV_RADIUS to 20.*Alt Warn to 0/,
    );
  });

  test.each(["px4", "ardupilot"])("the gimbal of %s is locked to the horizon, and not to north", (autopilot) => {
    const flags = itemsFor(autopilot).flatMap(({ command, params }) => (command === 1000 ? params[4] : []));
    expect(new Set(flags)).toEqual(new Set([12]));
  });

  test("a WPL file says by its version whether row 0 is home", () => {
    const startOf = (autopilot) => {
      const { data } = exported(slow, { format: "wpl", autopilot }).files[0];
      return [data.split("\n")[0], rowsOf(data, "\t")[0][3]];
    };
    expect([startOf("px4"), startOf("ardupilot")]).toEqual([
      ["QGC WPL 120", 22],
      ["QGC WPL 110", 16],
    ]);
  });

  test("no waypoint for ArduCopter is at a height of zero whole centimetres", () => {
    const pier = sceneOf({ pier: box([-2, -2, -5], [2, 2, 0]) }, { groundZ: -5 });
    const out = [
      [0, 0, 0],
      [0, 0, 2],
      [5, 0, 2],
    ].map((pointM) => waypoint(pointM));
    const photos = [0, 0.004, -0.009].map((z, index) => waypoint([5, index, z], 180, 0, ["gimbal"]));
    const mission = missionAt(ORIGIN, [...out, ...photos, ...out.toReversed()], {
      fence: { min: [-30, -30, -5], max: [30, 30, 30] },
    });
    const { files } = exportMission(mission, pier, { name: "pier", usableFlightS: Infinity, format: "wpl" });
    expect(PHOTOS_IN.wpl(files[0].data).map(([, , heightM]) => Math.trunc(100 * Math.fround(heightM)))).toEqual([
      1, 1, -1,
    ]);
  });
});

describe("a DJI route", () => {
  test("is no slower than 1 m/s, and says so where the plan is", () => {
    const { files, dangers } = exported(missionAt(ORIGIN, undefined, { vehicle: { maxSpeedMps: 0.4 } }), {
      format: "dji",
    });
    const speeds = waylinesOf(files[0].data).matchAll(/<wpml:\w+Speed>([^<]*)/g);
    expect(new Set([...speeds].map(([, speed]) => speed))).toEqual(new Set(["1"]));
    expect(dangers.join(" ")).toMatch(/cannot be slower than 1 m\/s.*0.4 m\/s/);
  });

  test.each([
    ["m3e", 77, 0, 66, undefined],
    ["m30", 67, 0, 52, "wide"],
    ["m30t", 67, 1, 53, "wide,ir"],
    ["m3d", 91, 0, 80, "wide"],
    ["m3td", 91, 1, 81, "wide,ir"],
    ["m4e", 99, 0, 88, undefined],
    ["m4t", 99, 1, 89, undefined],
    ["m4d", 100, 0, 98, undefined],
    ["m4td", 100, 1, 99, undefined],
    ["m300", 60, 0, 42, undefined],
    ["m300-h20t", 60, 0, 43, undefined],
    ["m300-h20n", 60, 0, 61, undefined],
    ["m350-h30", 89, 0, 82, undefined],
    ["m350-h30t", 89, 0, 83, undefined],
  ])("for %s names aircraft %i/%i, camera %i and its lenses", (aircraft, ...expected) => {
    const text = waylinesOf(exported(missionAt(ORIGIN), { format: "dji", aircraft }).files[0].data);
    const numbers = ["droneEnumValue", "droneSubEnumValue", "payloadEnumValue"].map((name) => numberIn(text, name));
    expect([...numbers, /:payloadLensIndex>([^<]*)/.exec(text)?.[1]]).toEqual(expected);
  });
});

test("a mission that passes too near is not exported", () => {
  const waypoints = gimbalOnly(porchSortie());
  waypoints[3].positionM = [7.6, 0, 2];
  expect(() => exported(missionAt(ORIGIN, waypoints), { format: "wpl" })).toThrow(/within 0.40 m/);
});

test("users' text stays text, and out of the path", () => {
  const name = '../<b a="1">&]]>\u0001=x';
  const waypoints = porchSortie().map((each) => ({ ...each, shoot: each.shoot.slice(0, 1).map(() => "<i>&") }));
  const [file] = exported(missionAt(ORIGIN, waypoints, { cameras: [{ ...GIMBAL, name: "<i>&" }] }), {
    format: "kml",
    name,
  }).files;
  expect(file.name).toBe("b-a-1-x-kml.kml");
  expect(parseXml(file.data).root.text).toContain(name.replace("\u0001", " "));
  expect(file.data).not.toMatch(/<[bi]\b/);
});

test.each(["qgc", "wpl", "litchi", "dji"])("a %s export says which lens the coverage needs", (format) => {
  const mission = missionAt(ORIGIN, undefined, { cameras: [{ ...GIMBAL, focalLengthMm: 162 }] });
  const settings = exported(mission, { format }).settings.join(" ");
  expect(settings).toMatch(/pixels wide, with no crop/);
  expect(settings.includes("does not choose the lens")).toBe(format !== "dji");
});
