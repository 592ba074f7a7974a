// A square corner between two points of a scan juts out by up to half their gap. Where that is more than the clearance,
// the scan cannot vouch for it.
import { add, type Box, boundsOf, boxCentre, boxSize, norm, type Vec3 } from "../../core/math/frames.ts";
import { DISC_STRIDE, type Geometry } from "../../core/scene/geometry.ts";

interface SparsePlace {
  boxM: Box;
  areaM2: number;
  widestGapM: number;
}

interface SparseScan {
  /** Of the scanned surface. */
  sharePct: number;
  /** The largest first. */
  places: SparsePlace[];
}

const BLOCKS_ACROSS = 12;
const MOST_PLACES = 20;
/** Any scan has a few wide gaps by chance. */
const NOTABLE_PCT = 1;

function isSparse({ discGapsM }: Geometry, disc: number, clearanceM: number): boolean {
  return (discGapsM?.[disc] ?? 0) > 2 * clearanceM;
}

export function sparseScanOf(geometry: Geometry, clearanceM: number): SparseScan {
  const { discs, discAreasM2, discGapsM, originM } = geometry;
  const blockM = Math.max(clearanceM, norm(boxSize(boundsOf(discs, DISC_STRIDE))) / BLOCKS_ACROSS);
  const blocks = new Map<string, number[]>();
  const centreOf = (disc: number): Vec3 => [...discs.subarray(DISC_STRIDE * disc, DISC_STRIDE * disc + 3)] as Vec3;
  for (let disc = 0; disc < discAreasM2.length; disc++) {
    if (!isSparse(geometry, disc, clearanceM)) continue;
    const key = centreOf(disc)
      .map((valueM) => Math.floor(valueM / blockM))
      .join();
    (blocks.get(key) ?? blocks.set(key, []).get(key)!).push(disc);
  }
  const places = [...blocks.values()].map((members) => ({
    boxM: boundsOf(members.flatMap((disc) => add(centreOf(disc), originM))),
    areaM2: members.reduce((sum, disc) => sum + discAreasM2[disc]!, 0),
    widestGapM: members.reduce((widestM, disc) => Math.max(widestM, discGapsM![disc]!), 0),
  }));
  const sparseM2 = places.reduce((sum, { areaM2 }) => sum + areaM2, 0);
  return {
    sharePct: sparseM2 > 0 ? (100 * sparseM2) / discAreasM2.reduce((sum, areaM2) => sum + areaM2) : 0,
    places: places.sort((a, b) => b.areaM2 - a.areaM2).slice(0, MOST_PLACES),
  };
}

export function sparseWarning(geometry: Geometry, clearanceM: number): string | undefined {
  const { sharePct, places } = sparseScanOf(geometry, clearanceM);
  if (sharePct < NOTABLE_PCT) return undefined;
  const worst = places.slice(0, 3);
  const where = worst.map(({ boxM }) => `[${boxCentre(boxM).map(Math.round).join(", ")}]`).join(", ");
  const widestM = Math.max(...worst.map(({ widestGapM }) => widestGapM));
  return (
    `The scan is too sparse to vouch for the ${clearanceM} m clearance on ${sharePct.toFixed(0)} % of its surface, ` +
    `most of all near ${where}, where gaps reach ${widestM.toFixed(1)} m. The gaps are treated as solid, but something ` +
    "may jut out between the points. Scan those places again, or raise inspection.clearanceM."
  );
}
