import { add, addScaled, cross, normalise, subtract, tangentsOf, type Vec3 } from "../../core/math/frames.ts";
import type { Mesh, NamedObject } from "../../core/scene/model.ts";

/** A closed outline. Rings that are joined have the same number of points. */
export type Ring = Vec3[];

/** Which ends of a solid are closed. An end that rests on the ground or on another solid is left open. */
type Caps = "both" | "first" | "last" | "none";

/** `count` values from `first` to `last`, evenly apart. */
export function spread(first: number, last: number, count: number): number[] {
  return Array.from({ length: count }, (_, index) => first + ((last - first) * index) / (count - 1));
}

/** Each item with the one that follows it. */
export function pairs<Item>(items: readonly Item[]): [Item, Item][] {
  return items.slice(1).map((next, index) => [items[index]!, next]);
}

export function circle(centreM: Vec3, axis: Vec3, radiusM: number, sides: number): Ring {
  const [first, second] = tangentsOf(normalise(axis));
  return Array.from({ length: sides }, (_, side) => {
    const angle = (2 * Math.PI * side) / sides;
    return addScaled(addScaled(centreM, first, radiusM * Math.cos(angle)), second, radiusM * Math.sin(angle));
  });
}

/** Assembles a mesh from simple solids, one named object after another. */
export class Builder {
  private readonly positions: number[] = [];
  private readonly indices: number[] = [];
  private readonly objects: NamedObject[] = [];

  /** What is added from here on belongs to this object. */
  object(name: string): void {
    this.objects.push({ name, firstTriangle: this.indices.length / 3 });
  }

  /** A convex face of no thickness. */
  face(corners: Ring): void {
    const first = this.addRing(corners);
    for (let corner = 2; corner < corners.length; corner++) {
      this.indices.push(first, first + corner - 1, first + corner);
    }
  }

  /** A skin over convex rings. */
  loft(rings: Ring[], caps: Caps = "both"): void {
    const sides = rings[0]!.length;
    for (const [near, far] of pairs(rings.map((ring) => this.addRing(ring)))) {
      for (let side = 0; side < sides; side++) {
        const next = (side + 1) % sides;
        this.indices.push(near + side, near + next, far + next, near + side, far + next, far + side);
      }
    }
    if (caps === "both" || caps === "first") this.face(rings[0]!.toReversed());
    if (caps === "both" || caps === "last") this.face(rings.at(-1)!);
  }

  extrude(outline: Ring, byM: Vec3, caps: Caps = "both"): void {
    this.loft([outline, outline.map((corner) => add(corner, byM))], caps);
  }

  /** An upright box by the centre of its base; its first end is the base. */
  block([x, y, z]: Vec3, [sizeX, sizeY, sizeZ]: Vec3, caps: Caps = "last"): void {
    const base: Ring = [
      [x - sizeX / 2, y - sizeY / 2, z],
      [x + sizeX / 2, y - sizeY / 2, z],
      [x + sizeX / 2, y + sizeY / 2, z],
      [x - sizeX / 2, y + sizeY / 2, z],
    ];
    this.extrude(base, [0, 0, sizeZ], caps);
  }

  /** A bar of rectangular section, whose width lies level. */
  beam(fromM: Vec3, toM: Vec3, widthM: number, depthM = widthM, caps: Caps = "none"): void {
    const along = normalise(subtract(toM, fromM));
    const across = normalise(cross(Math.abs(along[2]) < 0.999 ? [0, 0, 1] : [1, 0, 0], along));
    const deep = cross(along, across);
    const corner = (wide: number, high: number) =>
      addScaled(addScaled(fromM, across, (wide * widthM) / 2), deep, (high * depthM) / 2);
    this.extrude([corner(-1, -1), corner(1, -1), corner(1, 1), corner(-1, 1)], subtract(toM, fromM), caps);
  }

  /** A solid of revolution. Each step of the profile is a distance along the axis and a radius. */
  turn(fromM: Vec3, axis: Vec3, profileM: [number, number][], caps: Caps = "both", sides = 24): void {
    const rings = profileM.map(([alongM, radiusM]) => circle(addScaled(fromM, axis, alongM), axis, radiusM, sides));
    this.loft(rings, caps);
  }

  tube(fromM: Vec3, toM: Vec3, radiusM: number, caps: Caps = "both"): void {
    const axis = subtract(toM, fromM);
    this.extrude(circle(fromM, axis, radiusM, radiusM < 0.1 ? 10 : 20), axis, caps);
  }

  /** A pressure vessel: a cylinder with dished ends. */
  vessel(fromM: Vec3, axis: Vec3, lengthM: number, radiusM: number): void {
    const end = spread(0.15, Math.PI / 2, 6).map((angle): [number, number] => [
      0.5 * radiusM * (1 - Math.cos(angle)),
      radiusM * Math.sin(angle),
    ]);
    const otherEnd = end.toReversed().map(([alongM, acrossM]): [number, number] => [lengthM - alongM, acrossM]);
    this.turn(fromM, axis, [...end, ...otherEnd]);
  }

  mesh(scale = 1): Mesh {
    return {
      kind: "mesh",
      // Rounded to the micrometre, so that a site's hash does not depend on the last bit of a platform's sine.
      positions: Float64Array.from(this.positions, (value) => Math.round(scale * value * 1e6) / 1e6 + 0),
      indices: Uint32Array.from(this.indices),
      objects: this.objects,
    };
  }

  private addRing(ring: Ring): number {
    const first = this.positions.length / 3;
    this.positions.push(...ring.flat());
    return first;
  }
}
