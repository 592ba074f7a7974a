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
