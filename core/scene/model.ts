import type { Vec3 } from "../math/frames.ts";

export type SurfaceClass = "structure" | "land" | "vegetation" | "foundation";

/** A run of triangles with a name. It ends where the next one begins. */
export interface NamedObject {
  name: string;
  firstTriangle: number;
  /** As the standard spells it, such as "IfcBeam". */
  ifcType?: string;
  /** Only where the file states it. */
  surfaceClass?: SurfaceClass;
}

export interface Mesh {
  kind: "mesh";
  /** x, y, z of each vertex. */
  positions: Float64Array;
  /** Three vertices a triangle, wound either way. */
  indices: Uint32Array;
  /** In rising order; empty where the file names nothing. */
  objects: NamedObject[];
  /** IFC's heights of the building's own zero and of its storeys, lowest first, in the frame and unit of `positions`. */
  levels?: { zeroZ: number; storeys: { name: string; z: number }[] };
}

export interface Cloud {
  kind: "cloud";
  /** x, y, z of each finite point. */
  positions: Float64Array;
  /** Each point's ASPRS class; a withheld point is noise, class 7. Left out where no point is classified. */
  lasClasses?: Uint8Array;
  /** 1 where a point has the colour of foliage. Left out where the file has no real colours. */
  green?: Uint8Array;
}

export type Model = Mesh | Cloud;

export type UpAxis = "x" | "y" | "z";

/** What a file says about its place on the Earth. */
export interface StatedCrs {
  /** An EPSG code, WKT or a PROJ string. */
  text?: string;
  /** Where these are stated apart from the text. */
  metresPerUnit?: number;
  metresPerHeightUnit?: number;
  onMap?: MapConversion;
}

/** How IFC puts a model that is drawn around its own origin on the map: it is scaled, then turned, then shifted. */
export interface MapConversion {
  /** The entity or property set that states it. */
  source: string;
  /** Map metres in one of the model's metres, along each of its axes. */
  scale: Vec3;
  yawDeg: number;
  offsetM: Vec3;
  /** The same shift, for a CRS in degrees. */
  lonLatDeg: [lonDeg: number, latDeg: number];
  /** Whether release 0.1 read all but the scale as it is read now. A stored mission's hash depends on this. */
  wasRead: boolean;
}

/** What a program took off map coordinates to keep the model's numbers small. */
export interface MapOffset {
  /** The file or extension that states it. */
  source: string;
  /** With z up, in the units of the CRS. */
  shift: Vec3;
  crsText?: string;
  /** In place of a CRS: the model is in metres east, north and up of this point of the ellipsoid. */
  tangentAtDeg?: [lonDeg: number, latDeg: number];
  /** Why it cannot be used, which matters only if it is needed. */
  fault?: string;
  /** Why it may be another model's, so that it is not used. */
  doubt?: string;
}

/** A model in the file's own units and axes, with whatever the file says about them. */
export interface ModelFile {
  model: Model;
  metresPerUnit?: number;
  up?: UpAxis;
  /** Where the program that wrote the file is known to disregard the format's up axis. */
  writerUp?: UpAxis;
  crs?: StatedCrs;
  offset?: MapOffset;
  warnings?: string[];
}

export interface ReadModel extends ModelFile {
  format: string;
}
