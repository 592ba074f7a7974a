// What is drawn around the structure.

import {
  BoxGeometry,
  BufferGeometry,
  Color,
  Float32BufferAttribute,
  Group,
  Line,
  LineBasicMaterial,
  LineSegments,
  Mesh,
  MeshBasicMaterial,
  type Object3D,
  Points,
  PointsMaterial,
  TorusGeometry,
} from "three";
import { add, addScaled, axesOf, RAD_PER_DEG, type Vec3 } from "../../core/math/frames.ts";
import { edgesOf, ringsOf } from "../../core/math/polygon.ts";
import { polygonOf, type Region } from "../../core/math/region.ts";
import { PATH_COLOUR } from "../cause-styles.ts";
import { CAMERA_COLOURS } from "./colourings.ts";
import { FIX_STYLES, fovDegOf, type PhotoData, type SiteData } from "./data.ts";
import { posesUntil, type TrackPose } from "./track.ts";

export const LAYER_COLOURS = {
  flown: PATH_COLOUR,
  planned: 0xd9730d,
  subspaces: 0xb89600,
  fence: 0xb8321a,
  station: 0x0b7a5c,
};
const VERTICES_PER_FRUSTUM = 16;

const geometryOf = (flatM: ArrayLike<number>) =>
  new BufferGeometry().setAttribute("position", new Float32BufferAttribute(Float32Array.from(flatM), 3));

const ink = (color: number, opacity = 1) =>
  new LineBasicMaterial({ color, opacity, transparent: true, depthWrite: false });

/** The more viewpoints a path has, the fainter it is, so that it never hides the coverage. */
const pathOpacity = ({ viewpointsM }: SiteData) => Math.max(0.3, Math.min(0.8, 22 / Math.sqrt(viewpointsM.length)));

function regionEdgesM(region: Region): Vec3[] {
  const [lowZ, highZ] = [region.min[2], region.max[2]];
  return ringsOf(polygonOf(region))
    .flatMap(edgesOf)
    .flatMap(([from, to]): Vec3[] => [
      [...from, lowZ],
      [...to, lowZ],
      [...from, highZ],
      [...to, highZ],
      [...from, lowZ],
      [...from, highZ],
    ]);
}

export const regionsLayer = (regions: Region[], colour: number): Object3D =>
  new LineSegments(geometryOf(regions.flatMap(regionEdgesM).flat()), ink(colour, 0.8));

export function plannedLayer(site: SiteData): Object3D {
  const lines = site.plannedPathsM.map((pathM) => new Line(geometryOf(pathM), ink(LAYER_COLOURS.planned, 0.9)));
  const dot = new PointsMaterial({
    color: LAYER_COLOURS.planned,
    size: 3 * Math.min(2, devicePixelRatio),
    sizeAttenuation: false,
  });
  return new Group().add(...lines, new Points(geometryOf(site.viewpointsM), dot));
}

/** A tripod under each sensor. */
export function stationsLayer({ stations }: SiteData): Object3D {
  const feetM: Vec3[] = [
    [0.5, 0, -1.3],
    [-0.25, 0.43, -1.3],
    [-0.25, -0.43, -1.3],
  ];
  const legsM = stations.flatMap(({ positionM }) => feetM.flatMap((footM) => [positionM, add(positionM, footM)]));
  return new LineSegments(geometryOf(legsM.flat()), ink(LAYER_COLOURS.station));
}

function frustumEdgesM(site: SiteData, photo: PhotoData, depthM: number): Vec3[] {
  const { forward, left, up } = axesOf(photo);
  const [wideM, highM] = fovDegOf(site, photo).map((fovDeg) => depthM * Math.tan((fovDeg / 2) * RAD_PER_DEG));
  const corner = (leftward: number, upward: number) =>
    addScaled(addScaled(addScaled(photo.positionM, forward, depthM), left, leftward * wideM!), up, upward * highM!);
  const corners = [corner(1, 1), corner(1, -1), corner(-1, -1), corner(-1, 1)];
  return corners.flatMap((cornerM, index) => [photo.positionM, cornerM, cornerM, corners[(index + 1) % 4]!]);
}

/** Each photo's true field of view, in its camera's colour. */
export class Frusta extends LineSegments {
  constructor(
    private readonly site: SiteData,
    private readonly depthM: number,
  ) {
    super(new BufferGeometry(), new LineBasicMaterial({ vertexColors: true }));
  }

  setPhotos(photos: readonly PhotoData[]): void {
    const shades = CAMERA_COLOURS.map((colour) => new Color(colour).multiplyScalar(0.55).toArray());
    const colours = photos.flatMap(({ camera }) => Array(VERTICES_PER_FRUSTUM).fill(shades[camera]).flat());
    this.geometry.dispose();
    this.geometry = geometryOf(photos.flatMap((photo) => frustumEdgesM(this.site, photo, this.depthM).flat()));
    this.geometry.setAttribute("color", new Float32BufferAttribute(colours, 3));
  }

  showFirst(count: number): void {
    this.geometry.setDrawRange(0, VERTICES_PER_FRUSTUM * count);
  }
}

export class FlownPath extends LineSegments {
  private poses: readonly TrackPose[] = [];

  constructor(
    site: SiteData,
    private readonly byPositioning = false,
  ) {
    super(
      new BufferGeometry(),
      byPositioning
        ? Object.assign(ink(0xffffff), { vertexColors: true })
        : ink(LAYER_COLOURS.flown, pathOpacity(site)),
    );
    // Over the planned path, which it mostly follows.
    this.renderOrder = byPositioning ? 2 : 1;
  }

  /** One segment leads to each pose; at the start of a sortie it has no length. */
  setPoses(poses: readonly TrackPose[]): void {
    const segmentsM = new Float32Array(6 * poses.length);
    for (const [index, pose] of poses.entries()) {
      segmentsM.set((poses[index - 1]?.sortie === pose.sortie ? poses[index - 1]! : pose).positionM, 6 * index);
      segmentsM.set(pose.positionM, 6 * index + 3);
    }
    this.poses = poses;
    this.geometry.dispose();
    this.geometry = geometryOf(segmentsM);
    if (!this.byPositioning) return;
    const shades = [PATH_COLOUR, ...FIX_STYLES.map(({ colour }) => colour)].map((colour) =>
      new Color(colour).toArray(),
    );
    const colours = poses.flatMap(({ fix }) => [...shades[fix + 1]!, ...shades[fix + 1]!]);
    this.geometry.setAttribute("color", new Float32BufferAttribute(colours, 3));
  }

  showUntil(timeS: number): void {
    this.geometry.setDrawRange(0, 2 * posesUntil(this.poses, timeS));
  }
}

/** A quadrotor of unit radius, with its nose along x and its front rotors marked. It shows through the structure. */
export function aircraftModel(): Object3D {
  const [dark, bright] = [PATH_COLOUR, 0xe2541b].map(
    (color) => new MeshBasicMaterial({ color, depthTest: false, transparent: true }),
  );
  const model = new Group().add(new Mesh(new BoxGeometry(0.7, 0.35, 0.2), dark));
  for (const angleDeg of [45, 135, 225, 315]) {
    const turn = angleDeg * RAD_PER_DEG;
    const rotor = new TorusGeometry(0.3, 0.05, 6, 20).translate(0.68, 0, 0.08).rotateZ(turn);
    const arm = new BoxGeometry(0.68, 0.09, 0.07).translate(0.34, 0, 0).rotateZ(turn);
    model.add(new Mesh(rotor, Math.cos(turn) > 0 ? bright : dark), new Mesh(arm, dark));
  }
  return model;
}
