/** A run of triangles with a name. It ends where the next one begins. */
export interface NamedObject {
  name: string;
  firstTriangle: number;
}

export interface Mesh {
  kind: "mesh";
  /** x, y, z of each vertex. */
  positions: Float64Array;
  /** Three vertices a triangle, wound either way. */
  indices: Uint32Array;
  /** In rising order; empty where the file names nothing. */
  objects: NamedObject[];
}

export interface Cloud {
  kind: "cloud";
  /** x, y, z of each finite point. */
  positions: Float64Array;
}

export type Model = Mesh | Cloud;

export type UpAxis = "x" | "y" | "z";

/** A model in the file's own units and axes, with whatever the file says about them. */
export interface ModelFile {
  model: Model;
  metresPerUnit?: number;
  /** Where heights have a unit of their own, as in some surveys. */
  metresPerHeightUnit?: number;
  up?: UpAxis;
  /** An EPSG code, WKT or a PROJ string. */
  crs?: string;
  warnings?: string[];
}
