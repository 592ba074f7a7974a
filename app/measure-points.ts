// `align --vehicle`: the operator stands the aircraft on each point in turn.
import { createInterface } from "node:readline";
import { watchPlace } from "../bridge/aircraft/standing-place.ts";
import { quote } from "../core/base/decode.ts";
import { writeAtomically } from "../core/base/disk.ts";
import { RunError } from "../core/base/errors.ts";
import { metres } from "../core/base/wording.ts";
import type { ProfileName } from "../core/protocol/mavlink/constants.ts";
import { openLink } from "../core/protocol/mavlink/link.ts";
import type { LinkAddress } from "../core/protocol/mavlink/link-address.ts";
import type { ControlPoint, ModelPoint } from "../core/schema/control-point.ts";
import { controlPointsCsv } from "../formats/points/control-points.ts";

interface Measuring {
  profile: ProfileName;
  address: LinkAddress;
  waitS: number;
  gearHeightM: number;
  /** Is written after each point, so that an interruption loses none. */
  path: string;
  note(text: string): void;
}

/** Each point's `accuracyM` is that of standing the aircraft on it; the receiver's own is added. */
export async function measurePoints(
  points: readonly (ModelPoint & { accuracyM: number })[],
  { profile, address, waitS, gearHeightM, path, note }: Measuring,
): Promise<ControlPoint[]> {
  const link = await openLink(address);
  const aircraft = watchPlace(link, profile);
  const keys = createInterface({ input: process.stdin, terminal: false });
  const lines = keys[Symbol.asyncIterator]();
  const measured: ControlPoint[] = [];
  try {
    for (let point = points[0]; point; point = points[measured.length]) {
      note(`Stand the aircraft on ${quote(point.name)}, step back from its antenna, and press Enter.`);
      if ((await lines.next()).done) throw new RunError(`The input ended before ${quote(point.name)} was read.`);
      const place = await aircraft.read(waitS).catch((error: RunError) => note(error.message));
      if (!place) continue;
      const site = { ...place.point, altitudeAmslM: place.point.altitudeAmslM - gearHeightM };
      measured.push({ ...point, site, accuracyM: Math.hypot(point.accuracyM, place.accuracyM) });
      writeAtomically(path, controlPointsCsv(measured));
      note(`Read to ${metres(measured.at(-1)!.accuracyM)}, and kept in ${path}.`);
    }
    return measured;
  } finally {
    keys.close();
    aircraft.stop();
    link.close();
  }
}
