// E57 (ASTM E2807): an XML index at the end, and for each scan a run of packets with one bit stream a field.
import { Matrix4, Quaternion, Vector3 } from "three";
import { InputError } from "../../core/base/errors.ts";
import { checkPromise, damaged } from "../../core/base/limits.ts";
import type { ModelFile } from "../../core/scene/model.ts";
import { childOf, childrenOf, readXml, type XmlElement } from "../text/xml.ts";
import { PointList } from "./builders.ts";
import type { ByteSource } from "./byte-source.ts";
import { FieldStream, PagedFile } from "./e57-streams.ts";

const DATA_PACKET = 1;
const SYSTEMS = [
  ["cartesianX", "cartesianY", "cartesianZ", "cartesianInvalidState"],
  ["sphericalRange", "sphericalAzimuth", "sphericalElevation", "sphericalInvalidState"],
];

interface Scan {
  count: number;
  sectionAt: number;
  /** The three coordinates and any validity flag, each with its place among all fields. */
  streams: { index: number; stream: FieldStream }[];
  spherical: boolean;
  pose: Matrix4;
}

export function read(source: ByteSource): ModelFile {
  const file = new PagedFile(source);
  const root = readXml(file.xml());
  const scans = childrenOf(childOf(root, "data3D"))
    .filter((scan) => childOf(scan, "points")?.attributes.recordCount !== "0")
    .map(scanOf);
  const total = scans.reduce((sum, { count }) => sum + count, 0);
  const bits = scans.reduce(
    (sum, { count, streams }) => sum + count * streams.reduce((all, { stream }) => all + stream.bits, 0),
    0,
  );
  checkPromise(total, "points", Math.max(1, bits / total || 0) / 8, source.size);
  const points = new PointList(total);
  for (const scan of scans) readScan(file, scan, points);
  const text = childOf(root, "coordinateMetadata")?.text.trim() ?? "";
  return { model: points.toCloud(), metresPerUnit: 1, up: "z", ...(/\d/.test(text) && { crs: { text } }) };
}

function scanOf(scan: XmlElement): Scan {
  const points = childOf(scan, "points");
  const fields = leavesOf(childOf(points, "prototype"));
  const indexOf = (name: string): number => fields.findIndex((field) => field.name === name);
  const names = SYSTEMS.find((system) => system.slice(0, 3).every((name) => indexOf(name) >= 0));
  if (!points || !names) throw new InputError("one of its scans has no coordinates. Export it again with points.");
  const [count, sectionAt] = [Number(points.attributes.recordCount), Number(points.attributes.fileOffset)];
  if (!(Number.isSafeInteger(count) && count > 0 && Number.isSafeInteger(sectionAt) && sectionAt > 0)) {
    throw damaged("a scan does not say where its points are");
  }
  const indices = names.map(indexOf).filter((index) => index >= 0);
  const streams = indices.map((index) => ({ index, stream: new FieldStream(fields[index]!.attributes) }));
  return { count, sectionAt, streams, spherical: names === SYSTEMS[1], pose: poseOf(childOf(scan, "pose")) };
}

const leavesOf = (element: XmlElement | undefined): XmlElement[] =>
  childrenOf(element).flatMap((child) =>
    /^(Structure|Vector)$/.test(child.attributes.type ?? "") ? leavesOf(child) : [child],
  );

function poseOf(pose: XmlElement | undefined): Matrix4 {
  // An empty element means zero.
  const numbers = (part: string, names: string): number[] =>
    [...names].map((name) => Number(childOf(pose, part, name)?.text ?? 0));
  const [translation, rotation] = [numbers("translation", "xyz"), numbers("rotation", "xyzw")];
  if (![...translation, ...rotation].every(Number.isFinite)) throw damaged("a scan's pose is not a set of numbers");
  return new Matrix4().compose(
    new Vector3(...translation),
    new Quaternion(...rotation).normalize(),
    new Vector3(1, 1, 1),
  );
}

function readScan(file: PagedFile, scan: Scan, points: PointList): void {
  const section = file.read(file.logicalOf(scan.sectionAt), 32);
  const end = file.logicalOf(scan.sectionAt) + Number(section.readBigUInt64LE(8));
  let at = file.logicalOf(Number(section.readBigUInt64LE(16)));
  for (let left = scan.count - addReady(scan, scan.count, points); left > 0; left -= addReady(scan, left, points)) {
    if (at >= end) throw damaged("a scan holds fewer points than it promises");
    const packet = file.read(at, Math.max(4, file.read(at, 4).readUInt16LE(2) + 1));
    at += packet.length;
    if (packet[0] !== DATA_PACKET) continue;
    const buffers = buffersOf(packet);
    for (const { index, stream } of scan.streams) stream.feed(buffers[index] ?? Buffer.alloc(0));
  }
}

function buffersOf(packet: Buffer): Buffer[] {
  const count = packet.length < 6 ? Infinity : packet.readUInt16LE(4);
  let end = 6 + 2 * count;
  if (end > packet.length) throw damaged("a packet of points is not valid");
  return Array.from({ length: count }, (_, index) => {
    const from = end;
    end += packet.readUInt16LE(6 + 2 * index);
    return packet.subarray(from, end);
  });
}

/** Takes the records whose every field has arrived, and returns how many there were. */
function addReady({ streams, spherical, pose }: Scan, most: number, points: PointList): number {
  const [first, second, third, invalid] = streams.map(({ stream }) => stream);
  const ready = Math.min(most, ...streams.map(({ stream }) => stream.ready));
  const point = new Vector3();
  for (let record = 0; record < ready; record++) {
    point.set(first!.next(), second!.next(), third!.next());
    if (invalid && invalid.next() !== 0) continue;
    if (spherical) {
      const { x: range, y: azimuth, z: elevation } = point;
      const level = range * Math.cos(elevation);
      point.set(level * Math.cos(azimuth), level * Math.sin(azimuth), range * Math.sin(elevation));
    }
    point.applyMatrix4(pose);
    points.add(point.x, point.y, point.z);
  }
  return ready;
}
