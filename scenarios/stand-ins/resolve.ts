// Turns stand-ins as they were typed into those that a mission stores.

import { parse } from "node:path";
import { quote } from "../../core/base/decode.ts";
import { InputError } from "../../core/base/errors.ts";
import { growBox, rounded } from "../../core/math/frames.ts";
import type { Polygon } from "../../core/math/polygon.ts";
import { footprintOf } from "../../core/scene/footprint.ts";
import { type GeoFrame, geoFrameOf } from "../../core/scene/geo/geo-frame.ts";
import type { Scene } from "../../core/scene/scene.ts";
import type { ReadOutlines } from "../../core/schema/outline-file.ts";
import { askedPositioning, fliesBy } from "../../core/schema/scenario/positioning.ts";
import type { ScenarioInput } from "../../core/schema/scenario/scenario.ts";
import type { Origin } from "../../core/schema/scenario/source.ts";
import { MAX_STAND_INS, type StandIn, type StandInInput } from "../../core/schema/scenario/stand-in.ts";
import { groundUnder } from "../outlines/ground-under.ts";
import { OutlineSource, type SceneOutline } from "../outlines/source.ts";
import { MissingHeight } from "./missing-height.ts";
import { originOfStandIns } from "./place.ts";

/**
 * Estimates. An outline from a map carries the error of the imagery and the lean of a roof in it; typed figures come
 * from a tape or a drawing. A height is more often guessed than measured.
 */
const UNCERTAINTY = { typedM: 2, mapM: 5, shareOfHeight: 0.1 };
/** Growing an outline compares each edge with all others. */
const MAX_CORNERS = 500;
const MAX_HEIGHT_M = 2000;
const LINES_SHOWN = 6;

interface ResolvedStandIns {
  /** With the stand-ins as they are stored, and the origin that they gave. */
  input: ScenarioInput;
  standIns: StandIn[];
  chosen: string[];
  warnings: string[];
}

/** One polygon or cylinder of an entry. */
type Shape = Omit<SceneOutline, "polygon"> & { keys: Pick<StandIn, keyof Polygon | "centre" | "diameterM"> };

function checkSettings({ scene, positioning }: ScenarioInput, hasModel: boolean): void {
  if (fliesBy(askedPositioning(positioning), "lidar")) {
    throw new InputError(
      "A LiDAR tracker finds its own place, and tells the aircraft from the site, by the model's surfaces. A stand-in's " +
        "are not the real ones. Use other positioning, or a keepOut in place of the stand-in.",
    );
  }
  const reading = { unit: "m", scale: 1, up: "z", crs: "none" } as const;
  const unused = (["unit", "scale", "up", "crs"] as const).find((key) => (scene[key] ?? reading[key]) !== reading[key]);
  if (unused && !hasModel) {
    throw new InputError(`scene.${unused} is for model files, and stand-ins are in metres with z up. Remove it.`);
  }
}

class StandInResolver {
  readonly chosen: string[] = [];
  readonly source: OutlineSource;

  /** `seaFrame` is the scene's place, where its height above the sea is known. */
  constructor(
    read: ReadOutlines,
    frame: GeoFrame | undefined,
    private readonly seaFrame: GeoFrame | undefined,
    private readonly model: Scene | undefined,
    private readonly flatZ: number,
    origin: Origin | undefined,
  ) {
    const originM = origin && (origin.positionM ?? [0, 0, 0]);
    this.source = new OutlineSource(
      read,
      frame,
      model?.boundsM ?? (originM && growBox({ min: originM, max: originM }, 0)),
    );
  }

  standInsOf(entry: StandInInput, index: number): StandIn[] {
    const key = `scene.standIns[${index}]`;
    const shapes = this.shapesOf(key, entry);
    if (shapes.length > MAX_STAND_INS) throw tooMany();
    const file = typeof entry.outline === "string" ? entry.outline : undefined;
    const isFromMap = file !== undefined || (entry.centre !== undefined && !Array.isArray(entry.centre));
    return shapes.map((shape) => {
      const name =
        entry.name ??
        (shape.name?.replace(/[\p{Cc}\s]+/gu, " ").trim() || (file ? parse(file).name : `stand-in ${index + 1}`));
      const footprint = footprintOf(shape.keys);
      const under = groundUnder(footprint, this.model, this.flatZ);
      const baseZ = entry.baseZ ?? rounded(under.highZ, 3);
      const heightM = entry.heightM ?? this.statedHeightM(shape, footprint, baseZ);
      if (heightM === undefined && file) {
        throw new MissingHeight(file, shapes.length > 1 ? ` for ${quote(name)}` : "", shape.topAmslM !== undefined);
      }
      if (heightM === undefined) throw new InputError(`${key} needs heightM: its highest point above the ground.`);
      if (!(heightM > 0 && heightM <= MAX_HEIGHT_M)) {
        throw new InputError(
          `${key}: by its file, ${quote(name)} is ${heightM} m tall. Check the ground's height, or give heightM.`,
        );
      }
      const usualM = Math.max(isFromMap ? UNCERTAINTY.mapM : UNCERTAINTY.typedM, UNCERTAINTY.shareOfHeight * heightM);
      const { uncertaintyM = rounded(usualM, 1), role = "target" } = entry;
      const filledIn = [
        entry.heightM === undefined && `heightM: ${heightM} (from the file)`,
        entry.uncertaintyM === undefined && `uncertaintyM: ${uncertaintyM} (an estimate)`,
        entry.baseZ === undefined && this.model && `baseZ: ${baseZ}`,
      ].filter(Boolean);
      if (filledIn.length > 0) this.chosen.push(`${key} ${quote(name)}: ${filledIn.join(", ")}`);
      // It stays above the flat ground, which is found from the lowest surface and must not sink for it.
      const footZ = Math.max((entry.baseZ ?? under.lowZ) - uncertaintyM, Math.min(this.flatZ, baseZ));
      return {
        name,
        role,
        ...shape.keys,
        heightM,
        uncertaintyM,
        baseZ,
        footZ: Math.min(rounded(footZ, 3), entry.footZ ?? Infinity),
      };
    });
  }

  private shapesOf(key: string, { outline, holes, centre, diameterM }: StandInInput): Shape[] {
    if (outline) {
      return this.source
        .outlinesOf(key, { outline, holes }, MAX_CORNERS)
        .map(({ polygon, ...stated }) => ({ ...stated, keys: polygon }));
    }
    const [x, y] = this.source.pointOf(`${key}.centre`, centre!);
    return [{ keys: { centre: [rounded(x, 3), rounded(y, 3)], diameterM } }];
  }

  private statedHeightM({ heightM, topAmslM }: Shape, { outline }: Polygon, baseZ: number): number | undefined {
    const baseAmslM = this.seaFrame?.toGeo([...outline[0]!, baseZ]).altitudeAmslM;
    const stated = [
      heightM,
      topAmslM !== undefined && baseAmslM !== undefined ? topAmslM - baseAmslM : undefined,
    ].filter((each) => each !== undefined);
    return stated.length > 0 ? rounded(Math.max(...stated), 3) : undefined;
  }
}

const tooMany = (): InputError =>
  new InputError(`scene.standIns: there are more than ${MAX_STAND_INS} shapes. Keep those near the flight.`);

function describeOrigin({ latDeg, lonDeg, altitudeUnknown }: Origin): string {
  const height = altitudeUnknown ? "; exports also need scene.groundAmslM, the ground's height above sea level" : "";
  return `origin: latitude ${latDeg}, longitude ${lonDeg} (the stand-in's middle${height})`;
}

/** `model` holds the scene's real models, if it has any. */
export function resolveStandIns(typed: ScenarioInput, model: Scene | undefined, read: ReadOutlines): ResolvedStandIns {
  const { groundAmslM: _, standIns: entries = [], ...scene } = typed.scene;
  if (entries.length > 0) checkSettings(typed, model !== undefined);
  const lowestZ = model?.boundsM.min[2] ?? typed.origin?.positionM?.[2] ?? 0;
  const flatZ = typeof scene.groundZ === "number" ? scene.groundZ : Math.min(lowestZ, typed.home?.[2] ?? Infinity);
  const ownOrigin = originOfStandIns(typed, model !== undefined, flatZ, read);
  const origin = ownOrigin ?? typed.origin;
  const frame = geoFrameOf({ origin, scene, home: model?.boundsM.min ?? origin?.positionM ?? [0, 0, 0] });
  const resolver = new StandInResolver(read, frame, origin?.altitudeUnknown ? undefined : frame, model, flatZ, origin);
  const standIns = entries.flatMap((entry, index) => resolver.standInsOf(entry, index));
  if (standIns.length > MAX_STAND_INS) throw tooMany();
  const more = resolver.chosen.length - LINES_SHOWN;
  return {
    input: { ...typed, scene: { ...scene, ...(standIns.length > 0 && { standIns }) }, ...(origin && { origin }) },
    standIns,
    chosen: [
      ...resolver.chosen.slice(0, LINES_SHOWN),
      ...(more > 0 ? [`scene.standIns: likewise for ${more} more`] : []),
      ...(ownOrigin ? [describeOrigin(ownOrigin)] : []),
    ],
    warnings: resolver.source.warnings,
  };
}
