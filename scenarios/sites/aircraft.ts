// A twin-engined airliner on its wheels, with its nose toward +x. It is drawn 28 m long and then enlarged.
import { addScaled, lerp, type Vec3 } from "../../core/math/frames.ts";
import type { Mesh } from "../../core/scene/model.ts";
import { Builder, circle, type Ring, spread } from "./builder.ts";

/** To 41 m, the length of a stretched single-aisle jet. */
const SCALE = 1.47;
const CABIN_RADIUS_M = 1.6;
const CABIN_AXIS_Z = 3.7;

/** A slice of a wing or fin. */
interface Section {
  leadingEdgeM: Vec3;
  chordM: number;
}

/** The half thickness of a NACA four-digit aerofoil, 11 % thick, as a share of the chord. */
function halfThickness(x: number): number {
  return 0.55 * (0.2969 * Math.sqrt(x) - 0.126 * x - 0.3516 * x ** 2 + 0.2843 * x ** 3 - 0.1015 * x ** 4);
}

function aerofoil({ leadingEdgeM, chordM }: Section, thickAxis: Vec3): Ring {
  const shares = spread(0, Math.PI, 11).map((angle) => (1 - Math.cos(angle)) / 2);
  const point = (share: number, side: number) =>
    addScaled(addScaled(leadingEdgeM, [-1, 0, 0], share * chordM), thickAxis, side * chordM * halfThickness(share));
  const back = shares.slice(1).toReversed();
  return [...shares.map((share) => point(share, 1)), ...back.map((share) => point(share, -1))];
}

function addLiftingSurface(site: Builder, sections: Section[], thickAxis: Vec3): void {
  const rings = sections.map((section) => aerofoil(section, thickAxis));
  site.loft(rings, "last");
}

function addFuselage(site: Builder): void {
  const ring = (x: number, z: number, radiusM: number) => circle([x, 0, z], [1, 0, 0], radiusM, 36);
  const tail = spread(1, 0, 10).map((share) =>
    ring(-5.5 - 8.5 * share, CABIN_AXIS_Z + 0.95 * share ** 1.6, CABIN_RADIUS_M * (1 - 0.86 * share ** 1.6)),
  );
  const nose = spread(0, 1.5, 12).map((angle) =>
    ring(
      9.8 + 4.2 * Math.sin(angle),
      CABIN_AXIS_Z - 0.5 * Math.sin(angle) ** 2,
      CABIN_RADIUS_M * Math.cos(angle) ** 1.2,
    ),
  );
  site.loft([...tail, ...nose]);
}

function addWing(site: Builder, side: number): void {
  const tip: Section = { leadingEdgeM: [-2.6, side * 13, 3.95], chordM: 1.35 };
  const sections: Section[] = [
    { leadingEdgeM: [3.4, side * 1.2, 2.95], chordM: 5.6 },
    { leadingEdgeM: [1.6, side * 4.8, 3.25], chordM: 3.7 },
    tip,
    { leadingEdgeM: [-3.1, side * 13.5, 4.25], chordM: 1 },
    { leadingEdgeM: [-4, side * 13.9, 5.3], chordM: 0.45 },
  ];
  addLiftingSurface(site, sections, [0, 0, 1]);
}

function addEngine(site: Builder, side: number): void {
  const y = side * 4.8;
  // From the spinner, out through the intake and back along the cowling to the exhaust cone.
  const profileM: [number, number][] = [
    [0.1, 0.01],
    [0.4, 0.2],
    [0.4, 0.62],
    [0, 0.66],
    [0.08, 0.75],
    [0.6, 0.85],
    [1.4, 0.83],
    [2.2, 0.66],
    [2.2, 0.48],
    [2.9, 0.3],
    [3.4, 0.04],
  ];
  site.turn([4.3, y, 2.15], [-1, 0, 0], profileM);
  const pylon: Ring = [
    [3.3, y - 0.08, 2.95],
    [1.2, y - 0.08, 3.3],
    [0, y - 0.08, 3.1],
    [1.6, y - 0.08, 2.5],
  ];
  site.extrude(pylon, [0, 0.16, 0]);
}

function addGear(site: Builder, topM: Vec3, wheelRadiusM: number): void {
  const [x, y] = topM;
  const axleM: Vec3 = [x, y, wheelRadiusM];
  site.tube(axleM, topM, 0.09, "first");
  site.tube(lerp(axleM, topM, 0.4), [x + 0.9, y, topM[2]], 0.05, "none");
  for (const side of [-1, 1]) {
    site.tube([x, y + side * 0.08, wheelRadiusM], [x, y + side * 0.38, wheelRadiusM], wheelRadiusM);
  }
}

export function aircraft(): Mesh {
  const site = new Builder();
  site.object("Fuselage");
  addFuselage(site);
  for (const [name, side] of Object.entries({ Left: 1, Right: -1 })) {
    site.object(`${name} wing`);
    addWing(site, side);
    site.object(`${name} engine`);
    addEngine(site, side);
    site.object(`${name} tailplane`);
    const tailplane: Section[] = [
      { leadingEdgeM: [-10.4, side * 0.4, 4.45], chordM: 2.8 },
      { leadingEdgeM: [-13.1, side * 5, 4.9], chordM: 1.1 },
    ];
    addLiftingSurface(site, tailplane, [0, 0, 1]);
  }
  site.object("Fin");
  const fin: Section[] = [
    { leadingEdgeM: [-8.4, 0, 4.9], chordM: 4.4 },
    { leadingEdgeM: [-12.4, 0, 9.8], chordM: 1.6 },
  ];
  addLiftingSurface(site, fin, [0, 1, 0]);
  site.object("Landing gear");
  addGear(site, [10.4, 0, 2.2], 0.35);
  for (const side of [-1, 1]) addGear(site, [-0.6, side * 2.7, 2.95], 0.52);
  return site.mesh(SCALE);
}
