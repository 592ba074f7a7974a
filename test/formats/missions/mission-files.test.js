import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { expectPhotos, read } from "../read.js";
import { commandItem, latLonOf, planOf, siteOf, waypointItem } from "../samples.js";

const PHOTO = commandItem(2000, 0, 0, 1);
const notesOf = ({ notes }) => notes.join(" ");
const lonLat = (eastM, northM) => latLonOf(eastM, northM).reverse().join(",");

describe("MAVLink missions", () => {
  test("PX4 takes a waypoint's yaw, and ArduCopter faces along the leg until it is told to turn", () => {
    const items = [
      waypointItem(0, 0, 5),
      waypointItem(10, 0, 5, 180),
      commandItem(1000, -45),
      PHOTO,
      commandItem(115, 30, 0, 1, 1),
      PHOTO,
    ];
    expectPhotos(read(planOf(items)), [
      [10, 0, 5, -90, -45],
      [10, 0, 5, -120, -45],
    ]);
    expectPhotos(read(planOf(items, { firmwareType: 3 })), [
      [10, 0, 5, 0, -45],
      [10, 0, 5, -30, -45],
    ]);
  });

  test("a distance trigger carries on round a corner, and stops when told", () => {
    const items = [
      waypointItem(0, 0, 5),
      commandItem(206, 4, 0, 1),
      waypointItem(6, 0, 5),
      waypointItem(6, 7, 5),
      commandItem(206, 0),
      waypointItem(6, 30, 5),
    ];
    const tour = read(planOf(items), siteOf({}, { pitchDeg: -90 }));
    expectPhotos(tour, [
      [0, 0, 5, 90, -90],
      [4, 0, 5, 0, -90],
      [6, 2, 5, 90, -90],
      [6, 6, 5, 90, -90],
    ]);
  });

  test("a point of interest turns the aircraft and the gimbal", () => {
    const focus = [195, 3, [0, 0, 0, 0, ...latLonOf(0, 0), 0]];
    expectPhotos(read(planOf([focus, waypointItem(5, 0, 5), PHOTO])), [[5, 0, 5, 180, -45]]);
  });

  test("heights count from the scene's floor at home, and from the file's own altitude elsewhere", () => {
    const items = [waypointItem(5, 0, 5, 0), PHOTO];
    const atHome = read(planOf(items, { home: [...latLonOf(1, 1), 407] }));
    expectPhotos(atHome, [[5, 0, 5, 90, 0]]);
    expect(notesOf(atHome)).toMatch(/altitude puts it at z = 7.0/);
    expectPhotos(read(planOf(items, { home: [...latLonOf(20, 0), 407] })), [[5, 0, 12, 90, 0]]);
    expectPhotos(read(planOf([[16, 0, [0, 0, 0, 0, ...latLonOf(5, 0), 409]], PHOTO])), [[5, 0, 9, 90, 0]]);
  });

  test("a jump repeats, and one without end or with a huge count does not hang", () => {
    const looping = (repeats) => planOf([waypointItem(0, 0, 5, 0), PHOTO, commandItem(177, 1, repeats)]);
    expect(read(looping(2)).routes[0]).toHaveLength(3);
    expect(notesOf(read(looping(-1)))).toMatch(/without end/);
    expect(() => read(planOf([commandItem(177, 1, 1e12)]))).toThrow(/limit/);
    expect(() => read(planOf([waypointItem(0, 0, 5), commandItem(206, 1e-9), waypointItem(9, 0, 5)]))).toThrow(/limit/);
  });

  test("a WPL file's first row is home, however its fields are parted", () => {
    const rows = [
      [0, 1, 0, 16, 0, 0, 0, 0, ...latLonOf(0, 0), 400, 1],
      [1, 0, 3, 16, 0, 0, 0, 0, ...latLonOf(3, 4), 5, 1],
      [2, 0, 3, 115, 90, 0, 0, 0, 0, 0, 0, 1],
      [3, 0, 3, 203, 0, 0, 0, 0, 1, 0, 0, 1],
    ];
    for (const mark of ["\t", "  ", ",", ";"]) {
      expectPhotos(read(`\ufeffQGC WPL 110\r\n${rows.map((row) => row.join(mark)).join("\r\n")}\r\n`), [
        [3, 4, 5, 0, 0],
      ]);
    }
  });

  test("a WPL 120 file has no home row", () => {
    const rows = [
      [0, 1, 0, 16, 0, 0, 0, 90, ...latLonOf(3, 4), 405, 1],
      [1, 0, 2, 203, 0, 0, 0, 0, 1, 0, 0, 1],
    ];
    expectPhotos(read(`QGC WPL 120\n${rows.map((row) => row.join("\t")).join("\n")}\n`), [[3, 4, 5, 0, 0]]);
  });

  test("to ArduCopter a height of zero is the present one", () => {
    const items = [waypointItem(0, 0, 5), waypointItem(10, 0, 0), PHOTO];
    expectPhotos(read(planOf(items, { firmwareType: 3 })), [[10, 0, 5, 0, 0]]);
    expectPhotos(read(planOf(items)), [[10, 0, 0, 0, 0]]);
  });

  test("a file in latitude and longitude names the flag that places the model", () => {
    expect(() => read(planOf([waypointItem(0, 0, 5)]), siteOf({ origin: undefined }))).toThrow(/--home-at.*--origin/);
  });
});

test("a Litchi mission in feet aims at its point of interest and takes timed photos", () => {
  const header =
    "latitude,longitude,altitude(ft),heading(deg),gimbalmode,actiontype1,speed(m/s),poi_latitude,poi_longitude,poi_altitude(ft),photo_timeinterval";
  const rows = [
    [...latLonOf(0, -3.048), 10, 0, 1, 1, 2, ...latLonOf(0, 0), 0, 2],
    [...latLonOf(5, -3.048), 10, 0, 0, -1, 2, 0, 0, 0, -1],
  ];
  expectPhotos(read([header, ...rows].join("\n")), [
    [0, -3.048, 3.048, 90, -45],
    [4, -3.048, 3.048, 90, -45],
  ]);
});

describe("markup", () => {
  const route = (
    mode,
    heightM,
  ) => `<kml xmlns:w="dji"><Document><Folder><w:executeHeightMode>${mode}</w:executeHeightMode>
    <Placemark><Point><coordinates>${lonLat(3, 4)}</coordinates></Point><w:executeHeight>${heightM}</w:executeHeight>
    <w:actionGroup><w:action><w:actionActuatorFunc>orientedShoot</w:actionActuatorFunc><w:actionActuatorFuncParam>
    <w:gimbalPitchRotateAngle>-30</w:gimbalPitchRotateAngle><w:gimbalYawRotateAngle>-90</w:gimbalYawRotateAngle>
    </w:actionActuatorFuncParam></w:action></w:actionGroup></Placemark></Folder></Document></kml>`;
  const kmz = (text) =>
    zipSync({ "wpmz/template.kml": Buffer.from("<kml/>"), "wpmz/waylines.wpml": Buffer.from(text) });

  test("DJI's WGS84 heights are above the ellipsoid, which lies some 48 m under the sea at Zurich", () => {
    expectPhotos(read(kmz(route("relativeToStartPoint", 5))), [[3, 4, 5, 180, -30]]);
    expectPhotos(read(kmz(route("WGS84", 453))), [[3, 4, 5, 180, -30]], 1);
    expect(() => read(kmz(route("constructor", 5)))).toThrow(/no known datum/);
  });

  test("a zip bomb is refused", () => {
    const bomb = zipSync({ "waylines.wpml": new Uint8Array(101e6) }, { level: 1 });
    expect(() => read(bomb)).toThrow(/unpacks to more than/);
  });

  test("a KML line is a path, on which a camera's timer can place photos", () => {
    const line = (mode) => `<kml><Placemark><LineString><altitudeMode>${mode}</altitudeMode>
      <coordinates>${lonLat(0, 0)},405\n${lonLat(0, 10)}, 405</coordinates></LineString></Placemark></kml>`;
    expectPhotos(read(line("absolute"), siteOf({}, { photoEveryS: 2 })), [[0, 6, 5, 90, 0]]);
    expect(notesOf(read(line("absolute")))).toMatch(/--photo-every/);
    expect(() => read(line("clampToGround"))).toThrow(/no line above the ground/);
  });
});
