// What is taken from each vertex of a PLY file: its place and, in a cloud, its class, colour and opacity.
import { damaged } from "../../core/base/limits.ts";
import type { Cloud } from "../../core/scene/model.ts";
import { PointList } from "./builders.ts";
import { PointLabels } from "./point-labels.ts";

/** Of a Gaussian splat. A real surface is many splats deep, so it keeps its shape without its faintest ones. */
const LEAST_OPACITY = 0.05;
const LEAST_OPACITY_LOGIT = Math.log(LEAST_OPACITY / (1 - LEAST_OPACITY));
/** A splat's colour is a half, plus its first spherical harmonic times this. */
const HARMONIC_0 = 0.5 / Math.sqrt(Math.PI);

/** How to read each wanted property from wherever the vertex is kept. */
export type PropertyReader<Place> = (index: number) => (place: Place, at: number) => number;

export class PlyVertices {
  readonly points: PointList;
  readonly isSplat: boolean;
  invisibleCount = 0;
  private readonly names: string[];
  private readonly labels: PointLabels | undefined;

  constructor(names: string[], count: number, isCloud: boolean) {
    if (!["x", "y", "z"].every((axis) => names.includes(axis))) {
      throw damaged("its header gives the vertices no x, y and z");
    }
    this.names = names;
    this.points = new PointList(count);
    this.labels = isCloud ? new PointLabels(count) : undefined;
    this.isSplat = isCloud && ["opacity", "scale_0", "rot_0"].every((name) => names.includes(name));
  }

  /** A function that adds one vertex. */
  adder<Place>(readerOf: PropertyReader<Place>): (place: Place, at: number) => void {
    const { points, labels, names, isSplat } = this;
    const find = (pattern: string) => {
      const index = names.findIndex((name) => new RegExp(`^(${pattern})$`).test(name));
      return index < 0 ? undefined : readerOf(index);
    };
    const [x, y, z] = [find("x")!, find("y")!, find("z")!];
    const lasClass = labels && find("(scalar_)?classification");
    const opacity = isSplat ? find("opacity") : undefined;
    const [red, green, blue] = ["red", "green", "blue"].map((colour, channel) => {
      const harmonic = isSplat && find(`f_dc_${channel}`);
      if (harmonic) return (place: Place, at: number) => Math.max(0, 0.5 + HARMONIC_0 * harmonic(place, at));
      return labels && find(`(diffuse_)?${colour}|${colour[0]}`);
    });
    return (place, at) => {
      if (opacity && opacity(place, at) < LEAST_OPACITY_LOGIT) {
        this.invisibleCount++;
        return;
      }
      if (lasClass) labels.setClass(points.count, lasClass(place, at));
      if (red && green && blue) labels!.setColour(points.count, red(place, at), green(place, at), blue(place, at));
      points.add(x(place, at), y(place, at), z(place, at));
    };
  }

  toCloud(): Cloud {
    return this.points.toCloud(this.labels);
  }
}
