// The structure: painted with coverage for the main view, and plain for the cameras' views.

import { BufferAttribute, BufferGeometry, Float32BufferAttribute, Mesh, type Raycaster, Vector3 } from "three";
import { type Box, boundsOf, boxContains, distance, lerp, type Vec3, vecAt } from "../../core/math/frames.ts";
import { regionContains } from "../../core/math/region.ts";
import { TRIANGLE_STRIDE } from "../../core/scene/geometry.ts";
import { MATERIALS } from "../../core/scene/render/materials.ts";
import { colourOffTarget, OBSTACLE_COLOUR } from "../cause-styles.ts";
import { SampleGrid } from "../sample-grid.ts";
import { type SiteData, SurfaceRole } from "./data.ts";
import { coverageMaterial, photoMaterial } from "./materials.ts";
import { affordableStepM, type Tessellation, tessellate } from "./tessellation.ts";

export interface Picked {
  pointM: Vec3;
  object: string;
  /** -1 off the target. */
  sample: number;
}

const UNCUT_M = 1e9;

/** A colour as the four bytes of a vertex's paint. The fourth fades it toward the backdrop. */
export const paintOf = (colour: number, strength = 255): number =>
  (strength << 24) | ((colour & 0xff) << 16) | (colour & 0xff00) | (colour >> 16);

function geometryOf(tessellation: Tessellation, paints: Uint32Array): BufferGeometry {
  return new BufferGeometry()
    .setIndex(new BufferAttribute(new Uint32Array(tessellation.indices), 1))
    .setAttribute("position", new Float32BufferAttribute(tessellation.positions, 3))
    .setAttribute("normal", new Float32BufferAttribute(tessellation.normals, 3))
    .setAttribute("rim", new Float32BufferAttribute(tessellation.rims, 2))
    .setAttribute("paint", new BufferAttribute(new Uint8Array(paints.buffer), 4, true));
}

export class Surface {
  readonly painted: Mesh;
  readonly plain: Mesh;
  readonly targetBoundsM: Box;
  /** Whether an interior is shown with its roof and near walls cut away. */
  cutOpen = false;
  private readonly grid: SampleGrid;
  private readonly samplesOfVertices: Int32Array;
  private readonly paints: Uint32Array;
  private readonly offTargetPaints: Uint32Array;
  private readonly plainPrimitives: number[];
  private readonly keptMin = new Vector3();
  private readonly keptMax = new Vector3();

  constructor(private readonly site: SiteData) {
    this.grid = new SampleGrid(site.samples);
    this.targetBoundsM = boundsOf(site.samples.localM);
    const whole = tessellate(site, Infinity);
    const fine = site.triangles.length > 0 ? tessellate(site, affordableStepM(site)) : whole;
    this.samplesOfVertices = this.findSamples(fine);
    const paintsOfObjects = site.objects
      .map(({ surfaceClass }) => colourOffTarget(surfaceClass))
      .map((colour) => paintOf(colour, colour === OBSTACLE_COLOUR ? 115 : 190));
    this.offTargetPaints = new Uint32Array(fine.primitives).map(
      (primitive) => paintsOfObjects[site.objectOf[primitive]!]!,
    );
    this.paints = this.offTargetPaints.slice();
    this.painted = new Mesh(geometryOf(fine, this.paints), coverageMaterial(this.keptMin, this.keptMax));
    const tintOf = (primitive: number) => paintOf(MATERIALS[site.objectOf[primitive]! % MATERIALS.length]!);
    this.plain = new Mesh(geometryOf(whole, new Uint32Array(whole.primitives).map(tintOf)), photoMaterial());
    this.plainPrimitives = whole.primitives;
  }

  paint(paintsOfSamples: Uint32Array): void {
    for (let vertex = 0; vertex < this.paints.length; vertex++) {
      const sample = this.samplesOfVertices[vertex]!;
      this.paints[vertex] = sample < 0 ? this.offTargetPaints[vertex]! : paintsOfSamples[sample]!;
    }
    this.painted.geometry.getAttribute("paint").needsUpdate = true;
  }

  /** Moves the cut to the sides that face the eye. */
  face(eyeM: Vector3): void {
    const box = this.cutOpen ? this.site.cutawayM : undefined;
    for (let axis = 0; axis < 3; axis++) {
      this.keptMin.setComponent(axis, box && eyeM.getComponent(axis) < box.min[axis]! ? box.min[axis]! : -UNCUT_M);
      this.keptMax.setComponent(axis, box && eyeM.getComponent(axis) > box.max[axis]! ? box.max[axis]! : UNCUT_M);
    }
  }

  pick(raycaster: Raycaster): Picked | undefined {
    const kept: Box = { min: this.keptMin.toArray(), max: this.keptMax.toArray() };
    const rims = this.plain.geometry.getAttribute("rim").array;
    const hit = raycaster.intersectObject(this.plain).find(({ point, face, barycoord }) => {
      const rim = (axis: number) =>
        barycoord!.dot(new Vector3(rims[2 * face!.a + axis], rims[2 * face!.b + axis], rims[2 * face!.c + axis]));
      return boxContains(kept, point.toArray()) && Math.hypot(rim(0), rim(1)) <= 1;
    });
    if (!hit) return undefined;
    const primitive = this.plainPrimitives[hit.face!.a]!;
    const pointM = hit.point.toArray();
    const object = this.site.objects[this.site.objectOf[primitive]!]!.name;
    return { pointM, object, sample: this.sampleAt(pointM, hit.face!.normal.toArray(), primitive) };
  }

  /** The nearest sample of those wanted, or -1. */
  sampleNear(pointM: Vec3, wanted: (sample: number) => boolean): number {
    const apartM = (sample: number) => distance(pointM, vecAt(this.site.samples.localM, sample));
    const near = [...this.grid.within(pointM, 3 * this.grid.spacingM)].sort(
      (first, second) => apartM(first) - apartM(second),
    );
    return near.find(wanted) ?? near[0] ?? -1;
  }

  private sampleAt(pointM: Vec3, normal: Vec3, primitive: number): number {
    const { objects, objectOf, targetRegionsM, triangles } = this.site;
    const { part, regions } = objects[objectOf[primitive]!]!;
    if (
      part === SurfaceRole.none ||
      (part === SurfaceRole.regions && !regions.some((region) => regionContains(targetRegionsM[region]!, pointM)))
    )
      return -1;
    return this.grid.nearest(pointM, primitive < triangles.length / TRIANGLE_STRIDE ? normal : undefined);
  }

  /** A disc's three vertices all take the sample at its centre. */
  private findSamples({ positions, normals, primitives }: Tessellation): Int32Array {
    const samples = new Int32Array(primitives.length);
    const triangleCount = this.site.triangles.length / TRIANGLE_STRIDE;
    for (let vertex = 0; vertex < samples.length; ) {
      const primitive = primitives[vertex]!;
      const shared = primitive < triangleCount ? 1 : 3;
      let pointM = vecAt(positions, vertex);
      if (shared === 3)
        pointM = lerp(pointM, lerp(vecAt(positions, vertex + 1), vecAt(positions, vertex + 2), 0.5), 2 / 3);
      samples.fill(this.sampleAt(pointM, vecAt(normals, vertex), primitive), vertex, vertex + shared);
      vertex += shared;
    }
    return samples;
  }
}
