export interface DjiModel {
  title: string;
  /** WPML's numbers for the aircraft and its variant, and for the camera. DJI Fly names no camera. */
  drone: [number, number];
  payload?: number;
  /** The lenses whose photos are stored, where DJI requires each photo to name them. */
  lenses?: string;
  /** Its visible lenses are one camera, which changes between them as it zooms. */
  zoomsAcrossLenses?: boolean;
  /** How far the gimbal tilts up; where DJI's figure was not at hand, a modest one. */
  topPitchDeg: number;
}

const H_SERIES = { H20: 42, H20T: 43, H20N: 61, H30: 82, H30T: 83 };

const matrice = (size: 300 | 350, camera: keyof typeof H_SERIES): DjiModel => ({
  title: `Matrice ${size} with an ${camera}`,
  drone: [size === 300 ? 60 : 89, 0],
  payload: H_SERIES[camera],
  topPitchDeg: camera.startsWith("H30") ? 60 : 30,
});

/** The numbers are from DJI's Cloud API documents, but for the Matrice 4 series, whose are from others' files and tables. */
export const DJI_AIRCRAFT = {
  m3e: { title: "Mavic 3E", drone: [77, 0], payload: 66, zoomsAcrossLenses: true, topPitchDeg: 35 },
  m3t: { title: "Mavic 3T", drone: [77, 1], payload: 67, zoomsAcrossLenses: true, topPitchDeg: 35 },
  m3m: { title: "Mavic 3M", drone: [77, 2], payload: 68, zoomsAcrossLenses: true, topPitchDeg: 35 },
  m30: { title: "Matrice 30", drone: [67, 0], payload: 52, lenses: "wide", topPitchDeg: 45 },
  m30t: { title: "Matrice 30T", drone: [67, 1], payload: 53, lenses: "wide,ir", topPitchDeg: 45 },
  m3d: { title: "Matrice 3D", drone: [91, 0], payload: 80, lenses: "wide", topPitchDeg: 35 },
  m3td: { title: "Matrice 3TD", drone: [91, 1], payload: 81, lenses: "wide,ir", topPitchDeg: 35 },
  m4e: { title: "Matrice 4E", drone: [99, 0], payload: 88, zoomsAcrossLenses: true, topPitchDeg: 35 },
  m4t: { title: "Matrice 4T", drone: [99, 1], payload: 89, zoomsAcrossLenses: true, topPitchDeg: 35 },
  m4d: { title: "Matrice 4D", drone: [100, 0], payload: 98, zoomsAcrossLenses: true, topPitchDeg: 35 },
  m4td: { title: "Matrice 4TD", drone: [100, 1], payload: 99, zoomsAcrossLenses: true, topPitchDeg: 35 },
  m300: matrice(300, "H20"),
  "m300-h20t": matrice(300, "H20T"),
  "m300-h20n": matrice(300, "H20N"),
  "m300-h30": matrice(300, "H30"),
  "m300-h30t": matrice(300, "H30T"),
  m350: matrice(350, "H20"),
  "m350-h20t": matrice(350, "H20T"),
  "m350-h20n": matrice(350, "H20N"),
  "m350-h30": matrice(350, "H30"),
  "m350-h30t": matrice(350, "H30T"),
  mini4pro: { title: "Mini 4 Pro", drone: [68, 0], topPitchDeg: 60 },
} satisfies Record<string, DjiModel>;

export type DjiAircraft = keyof typeof DJI_AIRCRAFT;

export const isDjiAircraft = (name: string): name is DjiAircraft => Object.hasOwn(DJI_AIRCRAFT, name);
