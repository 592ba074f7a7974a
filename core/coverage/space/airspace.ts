import {
  add,
  addScaled,
  type Box,
  boundsOf,
  boxCentre,
  boxContains,
  clampToBox,
  depthInM,
  distance,
  growBox,
  lerp,
  scale,
  type Vec3,
} from "../../math/frames.ts";
import {
  depthInOutlineM,
  depthInRegionM,
  growRegion,
  legStaysInOutline,
  legTouchesRegion,
  movedIntoOutline,
  type Region,
} from "../../math/region.ts";
import { type PositioningMap, positioningMapOf } from "../../positioning/positioning-map.ts";
import { StationView } from "../../positioning/station-view.ts";
import { type Rooms, roomAt } from "../../scene/rooms.ts";
import type { Scene } from "../../scene/scene.ts";
import type { Station } from "../../schema/scenario/positioning.ts";
import type { Scenario } from "../../schema/scenario/scenario.ts";
import { OpenAir } from "./open-air.ts";

export type AirspaceSettings = Pick<Scenario, "home" | "fence" | "keepOut" | "origin"> & {
  inspection: Pick<Scenario["inspection"], "clearanceM" | "marginM" | "vegetationMarginM">;
  scene?: Pick<Scenario["scene"], "beyondSurvey" | "georeference">;
  /** Without it, the aircraft is taken to know its place equally well everywhere. */
  positioning?: Scenario["positioning"] | undefined;
};

/** The scenario as it is for the sorties of one LiDAR station: satellites play no part, and home may be its own. */
export const trackedBy = (scenario: Scenario, station: Station | undefined): Scenario =>
  station
    ? { ...scenario, home: station.home ?? scenario.home, positioning: { ...scenario.positioning, kind: "lidar" } }
    : scenario;

/** Kept in hand at a point, so that legs can start from it and rounding to millimetres cannot spoil it. */
const SPARE_M = 4e-3;
/** The share of a place's extra margin that a leg must keep, since that may rise a little between its two ends. */
const PASSING_SHARE = 0.85;
/** Where `nudge` looks for a way out of a LiDAR's shadow. */
const SIDESTEPS = [0.2, 0.45].flatMap((stepM) =>
  [0, 1, 2].flatMap((axis) => [stepM, -stepM].map((signedM) => [0, 0, 0].with(axis, signedM) as Vec3)),
);

/** A fence too thin for the margin leaves its middle. */
function shrink(box: Box, byM: number): Box {
  const { min, max } = growBox(box, -byM);
  const middle = growBox({ min: boxCentre(box), max: boxCentre(box) }, SPARE_M);
  return boundsOf([
    ...clampToBox({ min: box.min, max: middle.min }, min),
    ...clampToBox({ min: middle.max, max: box.max }, max),
  ]);
}

/**
 * Where a plan may put the aircraft's centre: the margin is kept on top of the clearance, the fence and the keep-outs.
 * It is wider where the positioning is worse, and there is no airspace where there is no position.
 */
export class Airspace {
  readonly homeM: Vec3;
  /** From every surface: the clearance and the margin. */
  readonly keepM: number;
  readonly boundsM: Box;
  /** On a site with land. A mission of release 0.1 has no `beyondSurvey`, and keeps the airspace that it was planned in. */
  readonly openAir: OpenAir | undefined;
  readonly positioning: PositioningMap | undefined;

  /** `boundsM` stands for all of the fence but its outline. */
  private readonly fence: Region;
  private readonly keepOut: Region[];
  private readonly homeRooms: { rooms: Rooms; number: number }[];

  /** Given a LiDAR station, only the part in which that sees the aircraft, on the side of the station's own home. */
  static of(scene: Scene, scenario: Scenario, station: Station | undefined): Airspace {
    const view = station && new StationView(scene, station, scenario);
    return new Airspace(scene, trackedBy(scenario, station), view);
  }

  constructor(
    readonly scene: Scene,
    { home, fence, keepOut, inspection, scene: source = {}, origin, positioning }: AirspaceSettings,
    readonly view?: StationView,
  ) {
    const { beyondSurvey } = source;
    this.homeM = home;
    this.openAir = beyondSurvey && OpenAir.of(scene, beyondSurvey, inspection.vegetationMarginM);
    this.keepM = inspection.clearanceM + inspection.marginM;
    this.positioning = positioning && positioningMapOf(scene, { home, origin, positioning, scene: source }, this.keepM);
    this.boundsM = shrink(fence, inspection.marginM);
    const aboveHomeM = addScaled(home, [0, 0, 1], this.keepM);
    this.homeRooms = (scene.geometry.rooms ?? []).map((rooms) => ({ rooms, number: roomAt(rooms, aboveHomeM) }));
    this.fence = growRegion(fence, -inspection.marginM);
    this.keepOut = keepOut.map((region) => growRegion(region, inspection.marginM));
  }

  /**
   * How far a point can move before it is too near a surface, a keep-out or the fence's outline, up to `maxM`; negative
   * if it already is.
   */
  slackM(pointM: Vec3, maxM: number): number {
    const slackM = this.shapeSlackM(pointM, maxM);
    if (slackM <= 0 || !this.positioning) return slackM;
    const extraM = this.positioning.extraMarginM(pointM);
    if (extraM === 0) return slackM;
    if (extraM === Infinity) return -this.positioning.stepM / 3;
    const fullM = slackM < maxM - SPARE_M ? slackM : this.shapeSlackM(pointM, maxM + extraM);
    return Math.min(fullM, depthInM(this.boundsM, pointM)) - extraM;
  }

  /** The same with the usual margin everywhere. Unlike `slackM`, it changes no faster than the point moves. */
  shapeSlackM(pointM: Vec3, maxM: number): number {
    let slackM = this.roomM(pointM, this.keepM + maxM + SPARE_M) - this.keepM - SPARE_M;
    for (const region of this.keepOut) slackM = Math.min(slackM, -depthInRegionM(region, pointM) - SPARE_M);
    slackM = Math.min(slackM, depthInOutlineM(this.fence, pointM) - SPARE_M);
    if (!this.view) return slackM;
    // How far off a shadow's edge lies is not known, so no more than a sliver is claimed on either side of it.
    slackM = Math.min(slackM, this.view.fanSlackM(pointM));
    return slackM > 0 ? Math.min(slackM, this.view.holds(pointM) ? SPARE_M : -SPARE_M) : slackM;
  }

  /** False on the far side of a sparse scan's surface, whatever gaps it has. */
  isOnHomeSide(pointM: Vec3): boolean {
    return this.homeRooms.every(({ rooms, number }) => roomAt(rooms, pointM) === number);
  }

  holds(pointM: Vec3): boolean {
    return boxContains(this.boundsM, pointM) && this.isOnHomeSide(pointM) && this.slackM(pointM, SPARE_M) > 0;
  }

  /** Whether the straight leg between two points of the airspace stays in it. */
  holdsLeg(fromM: Vec3, toM: Vec3): boolean {
    for (const region of this.keepOut) if (legTouchesRegion(region, fromM, toM)) return false;
    if (!legStaysInOutline(this.fence, fromM, toM)) return false;
    if (this.openAir?.surfaces.keepsClearance(fromM, toM, this.keepM + SPARE_M / 4) === false) return false;
    for (const { rooms, number } of this.homeRooms) {
      const steps = Math.ceil(distance(fromM, toM) / rooms.sizeM);
      for (let step = 1; step < steps; step++)
        if (roomAt(rooms, lerp(fromM, toM, step / steps)) !== number) return false;
    }
    return (
      this.scene.keepsClearance(fromM, toM, this.keepM + SPARE_M / 4) &&
      (this.view?.holdsLeg(fromM, toM) ?? true) &&
      this.keepsPositioning(fromM, toM)
    );
  }

  /** Whether a leg that has the usual margin also has a position all along, and the margin for its error. */
  keepsPositioning(fromM: Vec3, toM: Vec3): boolean {
    const { positioning } = this;
    if (!positioning) return true;
    const lengthM = distance(fromM, toM);
    const steps = Math.ceil((2 * lengthM) / positioning.stepM);
    const pointM: Vec3 = [0, 0, 0];
    for (let step = 1, knownM = 0; step < steps; step++) {
      for (let axis = 0; axis < 3; axis++) pointM[axis] = fromM[axis]! + ((toM[axis]! - fromM[axis]!) * step) / steps;
      const neededM = PASSING_SHARE * positioning.extraMarginM(pointM, true);
      knownM -= lengthM / steps;
      if (neededM === 0 || neededM <= knownM) continue;
      if (neededM === Infinity) return false;
      knownM = Math.min(this.shapeSlackM(pointM, neededM + this.keepM), depthInM(this.boundsM, pointM)) + 2 * SPARE_M;
      if (knownM < neededM) return false;
    }
    return true;
  }

  /** Whether a point is in the airspace, with the legs to it and, if the path goes on, from it. */
  holdsVia(fromM: Vec3, pointM: Vec3, toM: Vec3 | undefined): boolean {
    return this.holds(pointM) && this.holdsLeg(fromM, pointM) && (!toM || this.holdsLeg(pointM, toM));
  }

  /**
   * A point of the airspace reached by backing away from the nearest surfaces, if one lies within `withinM`. It first
   * tries for `room` times the distance that it must keep.
   */
  nudge(pointM: Vec3, withinM: number, room = 1): Vec3 | undefined {
    let movedM = this.intoFence(pointM);
    for (let step = 0; step < 6; step++) {
      let shortM = (step === 0 ? room : 1) * this.keepM + 2 * SPARE_M - this.roomM(movedM, 2 * this.keepM);
      if (shortM <= 0 && this.positioning) {
        // The sky opens with the distance from a surface, so a point in the shade backs away too.
        const extraM = this.positioning.extraMarginM(movedM);
        const wantedM = this.keepM + extraM + 2 * SPARE_M;
        shortM = extraM === Infinity ? this.keepM / 2 : wantedM - this.roomM(movedM, wantedM);
      }
      if (shortM <= 0) return this.holds(movedM) ? movedM : this.sidestep(movedM);
      // Overshooting leaves room for a leg past a convex corner; it fades so that a narrow slot is still found.
      const stepM = shortM + (0.15 * this.keepM) / 3 ** step;
      movedM = this.intoFence(addScaled(movedM, this.towardRoom(movedM), stepM));
      if (distance(movedM, pointM) > withinM) return undefined;
    }
    return undefined;
  }

  /** The distance to the nearest surface or to the end of the open air, up to `maxM`; negative beyond that end. */
  private roomM(pointM: Vec3, maxM: number): number {
    const clearanceM = this.scene.clearanceM(pointM, maxM);
    if (!this.openAir || clearanceM <= 0) return clearanceM;
    const roomM = this.openAir.surfaces.surfaceDistanceM(pointM, clearanceM);
    return this.openAir.contains(pointM) ? roomM : -roomM;
  }

  private towardRoom(pointM: Vec3): Vec3 {
    const { scene, openAir, keepM } = this;
    if (!openAir) return scene.awayFromSurface(pointM);
    const nearer =
      openAir.surfaces.surfaceDistanceM(pointM, 2 * keepM) < scene.clearanceM(pointM, 2 * keepM)
        ? openAir.surfaces
        : scene;
    return scale(nearer.awayFromSurface(pointM), openAir.contains(pointM) ? 1 : -1);
  }

  private intoFence(pointM: Vec3): Vec3 {
    return clampToBox(this.boundsM, movedIntoOutline(this.fence, pointM, 2 * SPARE_M));
  }

  private sidestep(pointM: Vec3): Vec3 | undefined {
    return this.view && SIDESTEPS.map((stepM) => add(pointM, stepM)).find((besideM) => this.holds(besideM));
  }
}
