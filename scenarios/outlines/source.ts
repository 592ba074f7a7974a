// The polygons that an `outline` key stands for, in the scene frame.
import { basename } from "node:path";
import { quote } from "../../core/base/decode.ts";
import { InputError } from "../../core/base/errors.ts";
import { counted, metres } from "../../core/base/wording.ts";
import type { Box } from "../../core/math/frames.ts";
import { boundsOfRing, mapPolygon, type Polygon, type Xy } from "../../core/math/polygon.ts";
import type { GeoFrame } from "../../core/scene/geo/geo-frame.ts";
import type { MapOutline, ReadOutlines } from "../../core/schema/outline-file.ts";
import { cleanPolygon } from "./clean.ts";

/** An outline farther than this from the site belongs to another. */
const REACH_M = 5000;

export interface SceneOutline extends Omit<MapOutline, keyof Polygon> {
  polygon: Polygon;
}

export const NO_READER: ReadOutlines = (path) => {
  throw new Error(`No reader was passed in for ${path}.`);
};

export class OutlineSource {
  readonly warnings: string[] = [];

  /** `siteM` is undefined where there is nothing yet that an outline could be far from. */
  constructor(
    private readonly read: ReadOutlines,
    private readonly frame: GeoFrame | undefined,
    private readonly siteM: Box | undefined,
  ) {}

  /** `key` names the setting in errors. A file gives all of its polygons that are near the site. */
  outlinesOf(
    key: string,
    { outline, holes }: { outline: Xy[] | string; holes?: Xy[][] },
    maxCorners: number,
  ): SceneOutline[] {
    if (typeof outline !== "string") {
      const polygon = cleanPolygon({ outline, holes }, `${key}.outline`, maxCorners);
      this.checkNear(`${key}.outline`, this.gapM(outline));
      return [{ polygon }];
    }
    const subject = `${key}: ${basename(outline)}`;
    const { outlines, others, warnings = [] } = this.read(outline);
    this.warnings.push(...warnings.map((warning) => `${subject}: ${warning}`));
    const near = this.nearOnes(subject, outlines);
    const leftOut = [
      others > 0 && `${others} of its shapes, being points, open lines or links`,
      near.length < outlines.length &&
        `${counted(outlines.length - near.length, "polygon")} over ${REACH_M / 1000} km away`,
    ];
    for (const what of leftOut) if (what) this.warnings.push(`${subject}: left out ${what}.`);
    return near.map((each) => {
      const { outline: _, holes: __, ...stated } = each;
      const which = each.name
        ? ` ${quote(each.name)}`
        : outlines.length > 1
          ? ` number ${outlines.indexOf(each) + 1}`
          : "";
      const inScene = mapPolygon(each, (corner) => this.toScene(corner));
      const placeOf = (corner: Xy) => this.describe(corner);
      return { ...stated, polygon: cleanPolygon(inScene, `${subject}: the polygon${which}`, maxCorners, placeOf) };
    });
  }

  /** A point that was typed as [x, y], or as latitude and longitude. */
  pointOf(key: string, typed: Xy | { latDeg: number; lonDeg: number }): Xy {
    if (Array.isArray(typed)) {
      this.checkNear(key, this.gapM([typed]));
      return typed;
    }
    const lonLat: Xy = [typed.lonDeg, typed.latDeg];
    this.nearOnes(key, [{ outline: [lonLat] }], "Exchange latDeg and lonDeg.");
    return this.toScene(lonLat);
  }

  private nearOnes(subject: string, outlines: MapOutline[], remedy = "The longitude must come first."): MapOutline[] {
    if (!this.frame) {
      throw new InputError(
        `${subject} is in latitude and longitude, but the scene has no place on the Earth. Give origin or scene.crs, ` +
          "or give [x, y] in the scene frame.",
      );
    }
    const gapsOf = (change: (corner: Xy) => Xy): number[] =>
      outlines.map(({ outline }) => this.gapM(outline.map((corner) => this.toScene(change(corner)))));
    const gapsM = gapsOf((corner) => corner);
    const near = outlines.filter((_, index) => gapsM[index]! <= REACH_M);
    if (near.length > 0) return near;
    if (gapsOf(([lon, lat]) => [lat, lon]).some((gapM) => gapM <= REACH_M)) {
      throw new InputError(`${subject} lies on the site only if latitude and longitude are swapped. ${remedy}`);
    }
    this.checkNear(
      subject,
      gapsM.reduce((least, gapM) => Math.min(least, gapM)),
    );
    return near;
  }

  private checkNear(subject: string, gapM: number): void {
    if (gapM <= REACH_M) return;
    const middle = (axis: number): number => (this.siteM!.min[axis]! + this.siteM!.max[axis]!) / 2;
    const site = this.siteM ? `, which is around ${this.describe([middle(0), middle(1)])}` : "";
    throw new InputError(
      `${subject} lies ${gapM < 1e6 ? metres(gapM) : "far"} from the model${site}. ` +
        "Check that it is of this site, and that the model's place and unit are right.",
    );
  }

  /** Between the boxes around the site and around some corners, seen from above. */
  private gapM(corners: readonly Xy[]): number {
    if (!corners.flat().every(Number.isFinite)) return Infinity;
    const { siteM } = this;
    if (!siteM || corners.length === 0) return 0;
    const { min, max } = boundsOfRing(corners, 0, 0);
    return Math.hypot(
      ...[0, 1].map((axis) => Math.max(0, min[axis]! - siteM.max[axis]!, siteM.min[axis]! - max[axis]!)),
    );
  }

  private toScene([lonDeg, latDeg]: Xy): Xy {
    if (Math.abs(latDeg) >= 90) return [Number.NaN, Number.NaN];
    const [x, y] = this.frame!.toScene({ latDeg, lonDeg, altitudeAmslM: 0 });
    return [x, y];
  }

  private describe([x, y]: Xy): string {
    const inScene = `[${x.toFixed(1)}, ${y.toFixed(1)}]`;
    const place = this.frame?.toGeo([x, y, 0]);
    return place ? `${inScene} (latitude ${place.latDeg.toFixed(6)}, longitude ${place.lonDeg.toFixed(6)})` : inScene;
  }
}
