// A real photo in the page: small, with a place marked, or large, with the model's outline over it.

import { metres } from "../../core/base/wording.ts";
import { axesOf, distance, subtract, type Vec3 } from "../../core/math/frames.ts";
import { LensModel } from "../../core/scene/lens.ts";
import { equivalentDepthM } from "../../core/scene/optics.ts";
import type { PhotoLens } from "../../core/schema/photo.ts";
import { mmPerPx } from "../wording.ts";
import type { PhotoData } from "./data.ts";
import { button, element, toggle } from "./dom.ts";
import { drawOutline } from "./outline.ts";
import type { Viewport } from "./viewport.ts";

export type RealPhoto = PhotoData & { lens: PhotoLens; file: string };

/** A place on the surface. */
export interface Spot {
  pointM: Vec3;
  normal: Vec3;
}

const OUTLINE_PX = 1200;

export const isReal = (photo: PhotoData): photo is RealPhoto => !!photo.lens && photo.file !== undefined;

const placeIn = (photo: RealPhoto, { pointM }: Spot) =>
  new LensModel(photo.lens).placeOfPoint(axesOf(photo), subtract(pointM, photo.positionM));

function pixelInWords(photo: RealPhoto, spot: Spot): string {
  const depthM = equivalentDepthM(axesOf(photo), subtract(spot.pointM, photo.positionM), spot.normal);
  return mmPerPx((1000 * depthM) / (photo.lens.focalPx * (placeIn(photo, spot)?.scale ?? 1)));
}

function frameOf(photo: RealPhoto, spot: Spot | undefined): HTMLElement {
  const frame = element("div", "frame real");
  frame.style.setProperty("--aspect", String(photo.lens.widthPx / photo.lens.heightPx));
  const absent = () => frame.prepend(element("p", "photo-note", "The photo is not at hand."));
  if (photo.link) {
    const image = Object.assign(element("img", ""), { src: photo.link, alt: photo.file, decoding: "async" });
    image.addEventListener("error", () => {
      image.remove();
      absent();
    });
    frame.append(image);
  } else absent();
  const place = spot && placeIn(photo, spot);
  if (!place) return frame;
  const pin = element("div", "pin picked");
  Object.assign(pin.style, { left: `${100 * place.across}%`, top: `${100 * place.down}%` });
  frame.append(pin);
  return frame;
}

export function openRealPhoto(viewport: Viewport, photo: RealPhoto, spot?: Spot): void {
  const { lens, file, link } = photo;
  const outline = element("canvas", "outline");
  [outline.width, outline.height] = [OUTLINE_PX, Math.round((OUTLINE_PX * lens.heightPx) / lens.widthPx)];
  drawOutline(outline, lens, viewport.shapeSeenBy(photo, OUTLINE_PX));
  const frame = frameOf(photo, spot);
  frame.append(outline);
  const close = Object.assign(
    button(() => dialog.close(), "Close"),
    { autofocus: true },
  );
  const original = Object.assign(element("a", "", "Open the original"), { href: link, target: "_blank" });
  const facts = spot
    ? `${metres(distance(photo.positionM, spot.pointM))} away, ${pixelInWords(photo, spot)} a pixel`
    : "";
  const controls = [toggle("The model's outline", true, (on) => Object.assign(outline, { hidden: !on })), close];
  const dialog = element(
    "dialog",
    "photo",
    element(
      "div",
      "bar-above",
      element("b", "", file),
      element("span", "photo-note", facts),
      ...(link ? [original] : []),
      element("div", "chips", ...controls),
    ),
    frame,
    element("p", "photo-note", "Where the outline lies on the real edges, the pose is right."),
  );
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
}

export function realThumbnail(viewport: Viewport, photo: RealPhoto, spot: Spot): HTMLElement {
  const made = button(
    () => openRealPhoto(viewport, photo, spot),
    frameOf(photo, spot),
    element("b", "", photo.file.split("/").at(-1)!),
    element("span", "", `${pixelInWords(photo, spot)} a pixel`),
  );
  made.title = photo.file;
  return made;
}

/** The names in the page's lists open their photo with the outline, where it has a pose. */
export function listenForNames(viewport: Viewport, photos: readonly PhotoData[]): void {
  for (const link of document.querySelectorAll<HTMLElement>("a[data-photo]")) {
    link.addEventListener("click", (event) => {
      const photo = photos.find(({ file }) => file === link.dataset.photo);
      if (!photo || !isReal(photo) || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      openRealPhoto(viewport, photo);
    });
  }
}
