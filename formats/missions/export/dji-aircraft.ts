export interface DjiModel {
  title: string;
  /** WPML's numbers for the aircraft and its variant, and for the camera. DJI Fly names no camera. */
  drone: [number, number];
  payload?: number;
  /** How far the gimbal tilts up; where DJI's figure was not at hand, a modest one. */
  topPitchDeg: number;
}

export const DJI_AIRCRAFT = {
  m3e: { title: "Mavic 3E", drone: [77, 0], payload: 66, topPitchDeg: 35 },
  m3t: { title: "Mavic 3T", drone: [77, 1], payload: 67, topPitchDeg: 35 },
  m3m: { title: "Mavic 3M", drone: [77, 2], payload: 68, topPitchDeg: 35 },
  m30: { title: "Matrice 30", drone: [67, 0], payload: 52, topPitchDeg: 45 },
  m30t: { title: "Matrice 30T", drone: [67, 1], payload: 53, topPitchDeg: 45 },
  m300: { title: "Matrice 300 with an H20", drone: [60, 0], payload: 42, topPitchDeg: 30 },
  m350: { title: "Matrice 350 with an H20", drone: [89, 0], payload: 42, topPitchDeg: 30 },
  mini4pro: { title: "Mini 4 Pro", drone: [68, 0], topPitchDeg: 30 },
} satisfies Record<string, DjiModel>;

export type DjiAircraft = keyof typeof DJI_AIRCRAFT;
