// One set of cameras, written in each program's conventions by three's matrices, must come back the same.
import { Euler, MathUtils, Matrix4, Quaternion, Vector3 } from "three";
import { expect, test } from "vitest";
import { axesOf, distance } from "../../../core/math/frames.ts";
import { placePhotos } from "../../../formats/photos/place-photos.ts";
import { readPoseFile } from "../../../formats/photos/poses/read-poses.ts";
import { readPhotos } from "../../../formats/photos/read-photos.ts";
import { folderWith } from "../../folder.js";
import { scenarioOf } from "../../missions.js";
import { djiTags, encodeGrey, latLonOf, ORIGIN, tiles, withXmp } from "../../photos.js";
import { box, sceneOf } from "../../shapes.js";

const site = { scene: sceneOf(box([-2, -2, 0], [2, 2, 6])), scenario: scenarioOf({ origin: ORIGIN }), knowsHome: true };
const ROUND = [
  { positionM: [-9, 1, 4], yawDeg: -5, pitchDeg: -10, rollDeg: 3 },
  { positionM: [2, -8, 7], yawDeg: 100, pitchDeg: -35, rollDeg: 0 },
  { positionM: [8, 3, 3], yawDeg: -160, pitchDeg: 12, rollDeg: -2 },
  { positionM: [0, 1, 12], yawDeg: 40, pitchDeg: -88, rollDeg: 180 },
];
const picture = tiles(64, 48);
const photosOf = (poses, more) =>
  Object.fromEntries(poses.map((pose, index) => [`card/P ${index}.JPG`, withXmp(picture, djiTags(pose, 50, more))]));

function placed(files, options) {
  const at = folderWith(files);
  const [posesName] = Object.keys(files).filter((name) => !name.startsWith("card/"));
  const photos = files["card/P 0.JPG"] ? readPhotos([at("card")], () => {}) : [];
  return placePhotos(photos, posesName ? [readPoseFile(at(posesName))] : [], { ...site, ...options });
}

function expectPoses({ entries }, poses = ROUND, withinM = 0.01) {
  expect(entries.map(({ leftOut }) => leftOut)).toEqual(poses.map(() => undefined));
  for (const [index, { pose }] of entries.entries()) {
    expect(distance(pose.shot.positionM, poses[index].positionM)).toBeLessThan(withinM);
    for (const axis of ["forward", "up"])
      expect(distance(axesOf(pose.shot)[axis], axesOf(poses[index])[axis])).toBeLessThan(1e-3);
  }
}

/** From the camera, with x right, y down and z forward, to the scene. */
function visionOf(pose) {
  const { forward, left, up } = axesOf(pose);
  const [right, down] = [left, up].map((axis) => new Vector3(...axis).negate());
  return new Matrix4().makeBasis(right, down, new Vector3(...forward)).setPosition(...pose.positionM);
}

function colmapOf(poses) {
  const turn = new Quaternion().setFromEuler(new Euler(2, -1, 0.4));
  const lines = poses.map((pose, index) => {
    const [centre, rotation] = [new Vector3(), new Quaternion()];
    visionOf(pose).decompose(centre, rotation, new Vector3());
    const { w, x, y, z } = rotation.premultiply(turn).invert();
    const translation = centre
      .applyQuaternion(turn)
      .multiplyScalar(0.13)
      .addScalar(5)
      .applyQuaternion(rotation)
      .negate();
    return `${index + 1} ${[w, x, y, z, ...translation].join(" ")} 1 images/P ${index}.jpg\n${index % 2 ? "1.5 2.5 -1 ".repeat(4) : ""}`;
  });
  return {
    "model/images.txt": `# images\n${lines.join("\n")}\n`,
    "model/cameras.txt": "1 SIMPLE_RADIAL 32 24 26 16 12 -0.1\n",
  };
}

test("tags with an RTK fix are above the ellipsoid, and others above the take-off", () => {
  expectPoses(placed(photosOf(ROUND)));
  expectPoses(placed(photosOf(ROUND, { RtkFlag: 0, AbsoluteAltitude: 571 })));
});

test("a photo that lost its fix takes the take-off's height from those that had one", () => {
  const lost = photosOf(ROUND, { RtkFlag: 16, AbsoluteAltitude: 430 });
  const set = placed(
    { ...photosOf(ROUND), "card/P 2.JPG": lost["card/P 2.JPG"] },
    { scenario: { ...site.scenario, home: [0, 0, -7] } },
  );
  expectPoses(set);
  expect(set.entries.map(({ pose }) => pose.shared.levelM > 1)).toEqual([false, false, true, false]);
});

test("a COLMAP model of any scale is carried onto the tags, with its lens at the photos' size", () => {
  const set = placed({ ...colmapOf(ROUND), ...photosOf(ROUND) });
  expectPoses(set);
  expect(set.entries[0].pose.shot.lens).toMatchObject({ widthPx: 64, focalPx: 52, distortion: [-0.1, 0, 0, 0, 0] });
});

test("the gimbal settles how a COLMAP model of one straight row is turned", () => {
  const row = [-6, -2, 2, 6].map((x) => ({ positionM: [x, -8, 4], yawDeg: 90, pitchDeg: -15, rollDeg: 0 }));
  expectPoses(placed({ ...colmapOf(row), ...photosOf(row) }), row);
});

test("omega, phi and kappa need no photos and no place", () => {
  const rows = ROUND.map((pose, index) => {
    const angles = new Euler().setFromRotationMatrix(
      visionOf(pose).multiply(new Matrix4().makeRotationX(Math.PI)),
      "XYZ",
    );
    return [`P ${index}.JPG`, ...pose.positionM, ...[angles.x, angles.y, angles.z].map(MathUtils.radToDeg)].join("\t");
  });
  const text = `# Cameras (4)\n# PhotoID\tX\tY\tZ\tOmega\tPhi\tKappa\n${rows.join("\n")}`;
  expectPoses(placed({ "opk.txt": text }, { scenario: scenarioOf() }));
});

test("Metashape's cameras lead through its chunk to the Earth's centre", () => {
  const [lat, lon] = [ORIGIN.latDeg, ORIGIN.lonDeg].map(MathUtils.degToRad);
  const up = new Vector3(Math.cos(lat) * Math.cos(lon), Math.cos(lat) * Math.sin(lon), Math.sin(lat));
  const east = new Vector3(-Math.sin(lon), Math.cos(lon), 0);
  const rows = ["x", "y", "z"].flatMap((axis) => [east, up.clone().cross(east), up].map((column) => column[axis]));
  const primeM = 6378137 / Math.sqrt(1 - 0.00669438 * Math.sin(lat) ** 2);
  const originM = up
    .clone()
    .multiplyScalar(primeM + 448.39)
    .sub(new Vector3(0, 0, 0.00669438 * primeM * Math.sin(lat)));
  const cameras = ROUND.map((pose, index) => {
    const matrix = visionOf({ ...pose, positionM: pose.positionM.map((valueM) => valueM / 4) }).transpose();
    return `<camera id="${index}" sensor_id="0" label="P ${index}"><transform>${matrix.elements.join(" ")}</transform></camera>`;
  });
  const xml = `<?xml version="1.0"?><document version="1.5.0"><chunk><sensors><sensor id="0" type="frame"><calibration>
    <resolution width="64" height="48"/><f>51</f><p1>0.002</p1></calibration></sensor></sensors>
    <cameras><group>${cameras.join("")}</group><camera id="9" label="unaligned"/></cameras>
    <transform><rotation>${rows.join(" ")}</rotation><translation>${originM.toArray().join(" ")}</translation><scale>4</scale></transform></chunk></document>`;
  const set = placed({ "cameras.xml": xml, ...photosOf(ROUND) });
  expectPoses(set);
  expect(set.entries[0].pose.shot.lens.distortion).toEqual([0, 0, 0, 0.002, 0]);
  expectPoses(placed({ "cameras.xml": xml }, { heights: "ellipsoid" }));
});

test.each([
  ["level", 0],
  ["down", 90],
])("geotags whose pitch of 0 looks %s are told by which way meets the model", (_, offsetDeg) => {
  const poses = ROUND.slice(0, 3).map((pose) => ({ ...pose, pitchDeg: -10, rollDeg: 0 }));
  const rows = poses.map(({ positionM, yawDeg, pitchDeg }, index) =>
    [`P${index}.JPG`, ...latLonOf(positionM), 400 + positionM[2], 90 - yawDeg, pitchDeg + offsetDeg, 0].join(),
  );
  expectPoses(placed({ "tags.csv": `name,latitude,longitude,altitude,yaw,pitch,roll\n${rows.join("\n")}` }), poses);
});

test("a pose whose photo is not on the card does not count, and a photo of another site is named", () => {
  const { "card/P 3.JPG": _, ...three } = photosOf(ROUND);
  const far = withXmp(picture, djiTags({ ...ROUND[0], positionM: [0, 30_000, 5] }, 50));
  const { entries } = placed({ ...colmapOf(ROUND), ...three, "card/far.jpg": far });
  expect(entries.flatMap(({ file, leftOut }) => (leftOut ? `${file}: ${leftOut.reason}` : []))).toEqual([
    "images/P 3.jpg: missing",
    "far.jpg: another site",
  ]);
});

test("a solved pose does not make a black photo count", () => {
  const { entries } = placed({
    "opk.csv": "name,x,y,z,omega,phi,kappa\nP 0.JPG,0,-9,4,90,0,0",
    "card/P 0.JPG": encodeGrey(64, 48, () => 3),
  });
  expect(entries.map(({ leftOut }) => leftOut?.reason)).toEqual(["black"]);
});

test("the marks of one mission leave the photos of another where they are", () => {
  const markAt = (pointM) => `1\t1.0\t[2200]\t${latLonOf(pointM).join(",Lat\t")},Lon\t452.39,Ellh\t50,Q`;
  const xOf = (files) =>
    placed({ "card/a/DJI_0001.JPG": photosOf(ROUND)["card/P 0.JPG"], ...files, "card/P 0.JPG": "x" }).entries.find(
      ({ file }) => file === "a/DJI_0001.JPG",
    ).pose.shot.positionM[0];
  expect(xOf({ "card/a/m.MRK": markAt([-8, 1]) })).toBeCloseTo(-8, 1);
  expect(xOf({ "card/m/m.MRK": markAt([20, 1]) })).toBeCloseTo(-9, 1);
  expect(xOf({ "card/b/m.MRK": markAt([-8, 1]), "card/b/DJI_0001.JPG": picture })).toBeCloseTo(-9, 1);
});

test("neither an accuracy of 0 nor a rounded list passes for an RTK fix", () => {
  const levelM = (files) => {
    const { shared, own } = placed(files).entries[0].pose;
    return Math.hypot(shared.levelM, own.levelM);
  };
  const listOf = (name, pointM, heightM, more) =>
    `name,latitude,longitude,altitude,yaw,pitch${more ? ",accuracy" : ""}\n${[name, ...latLonOf(pointM), heightM, 90, 0]}${more}`;
  const [first] = ROUND;
  expect(levelM({ "tags.csv": listOf("P.JPG", [-9, 1], 404, ",0") })).toBeGreaterThan(1);
  expect(levelM(photosOf([first], { RtkFlag: undefined, GPSXYAccuracy: 0 }))).toBeGreaterThan(1);
  expect(levelM({ "tags.csv": listOf("P 0.JPG", [-9, 1], 452.39, ""), ...photosOf([first]) })).toBeLessThan(0.03);
  expect(levelM({ "tags.csv": listOf("P 0.JPG", [-9, 2], 452.39, ""), ...photosOf([first]) })).toBeCloseTo(1, 1);
});

test.each([
  ["name,x,y,z,yaw_deg,latitude,longitude,altitude\nw1,-9,0,4,0,47,8,404", undefined, "geotag list"],
  ["name,latitude,longitude,altitude(m),heading(deg)\nw1,47,8,4,90", undefined, "geotag list"],
  ["name,latitude,longitude,altitude(m),heading(deg)\na.jpg,47,8,4,90", "geotag list", "geotag list"],
])("a route with named waypoints stays a route: %s", (text, alone, besidePhotos) => {
  const path = folderWith({ "a.csv": text })("a.csv");
  expect([readPoseFile(path)?.kind, readPoseFile(path, true)?.kind]).toEqual([alone, besidePhotos]);
});

test("a tour's curvature is no kappa", () => {
  expect(readPoseFile(folderWith({ "a.csv": "name,x,y,z,yaw,kappa\nw1,-9,0,4,0,0.1" })("a.csv"))).toBeUndefined();
});
