import fc from "fast-check";
import { unzipSync } from "fflate";
import { expect, test } from "vitest";
import { InputError } from "../../../core/base/errors.ts";
import { shotsOf } from "../../../core/schema/tour.ts";
import { exportMission } from "../../../formats/missions/export/export-mission.ts";
import { missionOf, porch, porchSortie } from "../../missions.js";
import { read } from "../read.js";
import { siteOf, tlogOf, ulogOf } from "../samples.js";

const site = siteOf();
const waypoints = porchSortie().toSpliced(4, 12);
const written = (format) =>
  exportMission(missionOf(site.scenario, [waypoints]), porch(), { format, name: "porch", usableFlightS: Infinity })
    .files[0].data;

const FILES = {
  tour: "x,y,z,pitch_deg,yaw_deg,is_viewpoint\n0,0,0,0,0,0\n1.5,0,2,-10,90,1\n3.5,0,2,-30,70,1\n",
  shots: "t,camera,x,y,z,yaw_deg,pitch_deg,roll_deg\n1.5,gimbal,1,2,3,4,5,6\n2.5,gimbal,2,2,3,4,5,6\n",
  tlog: tlogOf(),
  ulog: ulogOf(),
  waylines: unzipSync(written("dji"))["wpmz/waylines.wpml"],
  ...Object.fromEntries(["qgc", "wpl", "dji", "litchi", "kml"].map((format) => [format, written(format)])),
};

const share = fc.noBias(fc.nat(9999)).map((step) => step / 1e4);
const NUMBERS = ["", "-1", "1e308", "1e999", "NaN", "null", "99999999999", "0", "1e-300", '"x"', "177", "206"];

/** Each takes a file and gives a damaged copy. */
const damage = fc.oneof(
  share.map((at) => (bytes) => bytes.subarray(0, Math.floor(at * bytes.length))),
  fc.tuple(share, fc.uint8Array({ minLength: 1, maxLength: 8 })).map(([at, noise]) => (bytes) => {
    const copy = Buffer.from(bytes);
    Buffer.from(noise).copy(copy, Math.floor(at * bytes.length));
    return copy;
  }),
  fc.tuple(share, fc.nat(200)).map(([at, length]) => (bytes) => {
    const from = Math.floor(at * bytes.length);
    return Buffer.concat([bytes.subarray(0, from), bytes.subarray(from + length)]);
  }),
  fc.tuple(share, fc.constantFrom(...NUMBERS)).map(([at, word]) => (bytes) => {
    const [text, from] = [bytes.toString("latin1"), Math.floor(at * bytes.length)];
    return Buffer.from(text.slice(0, from) + text.slice(from).replace(/\b\d[\d.]*/, word), "latin1");
  }),
);

test.each(Object.keys(FILES))("a cut or corrupt %s file gives a sound tour or a clear error", (name) => {
  const property = fc.property(fc.array(damage, { minLength: 1, maxLength: 3 }), (damages) => {
    let tour;
    try {
      tour = read(
        damages.reduce((bytes, spoil) => spoil(bytes), Buffer.from(FILES[name])),
        site,
      );
    } catch (error) {
      if (error instanceof InputError) return;
      throw error;
    }
    const numbers = [...tour.routes.flat(), ...shotsOf(tour)].flatMap(({ positionM, yawDeg }) => [
      ...positionM,
      yawDeg,
    ]);
    expect(numbers.length > 0 && numbers.every(Number.isFinite)).toBe(true);
  });
  fc.assert(property, { seed: 1, numRuns: 120 });
});
