import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PNG } from "pngjs";
import { PLYLoader } from "three/addons/loaders/PLYLoader.js";
import { afterAll, expect, test } from "vitest";
import { assess } from "../../report/assess.ts";
import { REPORT_FILES, writeReport } from "../../report/write.ts";
import { exactFlight } from "../flights.js";
import { HOSTILE_NAMES, hostileSite } from "./site.js";

const folder = mkdtempSync(join(tmpdir(), "onceover-report-"));
afterAll(() => rmSync(folder, { recursive: true }));
const read = (name) => readFileSync(join(folder, name));

const { grading, mission } = hostileSite();
const flight = exactFlight(mission);
flight.shots.splice(4);
const assessment = assess(grading, mission, flight, { name: HOSTILE_NAMES.site });
writeReport(folder, assessment, { preflight: { flights: [{ coveragePct: 50, minClearanceM: 2, collisions: 0 }] } });

test("it writes the files that it names, and camera views under safe names", () => {
  expect(readdirSync(folder).sort()).toEqual([...REPORT_FILES].sort());
  const views = readdirSync(join(folder, "camera-views"));
  expect(views).toHaveLength(2);
  for (const name of views) expect(name).toMatch(/^\d{5}-[\w-]+\.png$/);
});

test("names stay text in the page, which asks for nothing from outside", () => {
  const page = read("report.html").toString();
  for (const name of Object.values(HOSTILE_NAMES)) expect(page).not.toContain(name);
  expect(page.match(/<\/script>/g)).toHaveLength(2);
  const markup = page.slice(0, page.indexOf("<script")).replace(/base64,[\w+/=]+/g, "");
  expect(markup).not.toMatch(/(src|href)="(?!data:|#)|url\((?!"?data:)|NaN|undefined|Infinity/);
  expect(markup).toContain('id="preflight"');
});

test("names stay text in the CSV files", () => {
  const [heading, firstShot] = read("shots.csv").toString().split("\n");
  expect(heading).toBe("t,camera,x,y,z,yaw_deg,pitch_deg,roll_deg");
  expect(firstShot).toMatch(/^[\d.]+,"'=1\+1 ""<\/script><b>..\/eye",6,-3,2,0,0,0$/);
  expect(read("gaps.csv").toString()).toContain(`,not planned,"'=HYPERLINK(""x""),<img`);
});

test("three reads the PLY, whose colour changes where the flown row of photos ends", () => {
  const { attributes } = new PLYLoader().parse(Uint8Array.from(read("coverage.ply")).buffer);
  expect(attributes.position.count).toBe(grading.samples.count);
  const topOfRowM = 2 + 2 * Math.tan(Math.PI / 6);
  let wrong = 0;
  for (let point = 0; point < attributes.position.count; point++) {
    const [x, z] = [attributes.position.getX(point), attributes.position.getZ(point)];
    const blue = attributes.color.getZ(point) > attributes.color.getX(point);
    if (Math.abs(z - topOfRowM) > 1e-3 && blue !== (x < 10 && z < topOfRowM)) wrong++;
  }
  expect(wrong).toBe(0);
});

test("the picture shows about as much missed as covered", () => {
  const { data } = PNG.sync.read(read("coverage.png"));
  let [blue, orange] = [0, 0];
  for (let at = 0; at < data.length; at += 4) {
    blue += data[at + 2] > data[at] + 50;
    orange += data[at] > data[at + 1] + 50;
  }
  expect(blue).toBeGreaterThan(40_000);
  expect(orange / blue).toBeGreaterThan(0.6);
  expect(orange / blue).toBeLessThan(1.2);
});
