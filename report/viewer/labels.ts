import { type Camera, Vector3 } from "three";
import type { Marker } from "../page/extras.ts";
import { element } from "./dom.ts";

/** Where a point falls in a camera's picture, as CSS lengths; nothing if it is out of frame. */
export function placeIn(camera: Camera, pointM: Marker["positionM"]): { left: string; top: string } | undefined {
  const { x, y, z } = new Vector3(...pointM).project(camera);
  return Math.max(Math.abs(x), Math.abs(y), Math.abs(z)) > 1
    ? undefined
    : { left: `${50 + 50 * x}%`, top: `${50 - 50 * y}%` };
}

/** Pins that follow points of the scene. */
export class Labels {
  readonly root = element("div", "");
  private markers: readonly Marker[] = [];

  constructor(private readonly kind: string) {}

  set(markers: readonly Marker[]): void {
    this.markers = markers;
    const pins = markers.map(({ label }) =>
      element("div", `pin ${this.kind}`, ...(label ? [element("span", "", label)] : [])),
    );
    this.root.replaceChildren(...pins);
  }

  follow(camera: Camera): void {
    for (const [index, { positionM }] of this.markers.entries()) {
      const pin = this.root.children[index] as HTMLElement;
      const place = placeIn(camera, positionM);
      pin.hidden = !place;
      Object.assign(pin.style, place);
    }
  }
}
