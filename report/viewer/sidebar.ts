// Beside the 3D view: the cameras' latest photos, what is known of a picked point, and the largest gaps.
import { area, clock, count, counted, metres, place } from "../../core/base/wording.ts";
import { add, distance, vecAt } from "../../core/math/frames.ts";
import { CAUSE_STYLES } from "../cause-styles.ts";
import { Certainty } from "../real-photos/real-photos.ts";
import { CAMERA_COLOURS } from "./colourings.ts";
import { type CoverageProgress, PHOTOS_EACH, type PhotoData, type SiteData } from "./data.ts";
import { button, byId, element, swatch } from "./dom.ts";
import { placeIn } from "./labels.ts";
import { isReal, realThumbnail } from "./real-photo.ts";
import type { Picked } from "./surface.ts";
import type { Viewport } from "./viewport.ts";

/** One frame for each camera. */
export class CameraViews {
  private readonly frames: { canvas: HTMLCanvasElement; caption: HTMLElement; shownS?: number | undefined }[];

  constructor(
    { cameras }: SiteData,
    private readonly viewport: Viewport,
  ) {
    this.frames = cameras.map(() => ({
      canvas: Object.assign(element("canvas", ""), { width: 1, height: 1 }),
      caption: element("span", "", "no photo yet"),
    }));
    const figures = this.frames.map(({ canvas, caption }, index) =>
      element(
        "figure",
        "",
        element("div", "frame", canvas),
        element("figcaption", "", element("b", "", swatch(CAMERA_COLOURS[index]!), cameras[index]!.name), caption),
      ),
    );
    byId("cameras").append(element("h3", "", "Latest photos"), element("div", "thumbs", ...figures));
  }

  show(photos: readonly PhotoData[], taken: number): void {
    for (const [camera, frame] of this.frames.entries()) {
      const photo = photos.findLast((each, index) => index < taken && each.camera === camera);
      if (photo?.timeS === frame.shownS) continue;
      frame.shownS = photo?.timeS;
      frame.canvas.style.visibility = photo ? "" : "hidden";
      frame.caption.textContent = photo ? clock(photo.timeS) : "no photo yet";
      if (photo) this.viewport.developPhoto(photo, frame.canvas);
    }
  }
}

function thumbnail(
  site: SiteData,
  viewport: Viewport,
  photo: PhotoData,
  number: number,
  picked: Picked,
  onClick: () => void,
): HTMLElement {
  const canvas = element("canvas", "");
  viewport.developPhoto(photo, canvas);
  const pin = element("div", "pin picked");
  const placed = placeIn(viewport.cameraOf(photo), picked.pointM);
  Object.assign(pin.style, placed);
  const made = button(
    onClick,
    element("div", "frame", canvas, ...(placed ? [pin] : [])),
    element("b", "", site.cameras[photo.camera]!.name),
    element("span", "", `#${count(number)} · ${metres(distance(photo.positionM, picked.pointM))}`),
  );
  made.title = `Go to ${clock(photo.timeS)}`;
  return made;
}

function explain(
  { causeNames, minViews }: SiteData,
  progress: CoverageProgress,
  sample: number,
): [HTMLElement, string] {
  if (sample < 0)
    return [element("h3", "", "Not a target"), "The aircraft keeps clear of it, but does not inspect it."];
  const cause = causeNames[progress.causes[sample]!]!;
  if (progress.underway && cause === "missed in flight")
    return [element("h3", "", "Not yet covered"), "The plan covers it."];
  const { colour, label, meaning, remedy } = CAUSE_STYLES[cause];
  const photoCount = progress.photoCounts[sample]!;
  const seen = `Seen in ${counted(photoCount, "photo")}, at best ${Number(progress.bestMmPerPx[sample]!.toPrecision(2))} mm a pixel.`;
  const tooFew = `${seen} That makes ${counted(progress.views[sample]!, "distinct view")} of the ${minViews} needed.`;
  const when = `Covered at ${clock(progress.photos[progress.coveredAtPhoto[sample]!]?.timeS ?? 0)}.`;
  const covered = progress.certainty ? seen : `${seen} ${when}`;
  const doubt =
    progress.certainty?.[sample] === Certainty.perhaps ? " The poses are too uncertain to be sure of that." : "";
  const text = cause === "covered" ? covered : photoCount > 0 ? tooFew : `${meaning} ${remedy}`;
  return [element("h3", "", swatch(colour), label), text + doubt];
}

interface InspectorActions {
  close(): void;
  seek(timeS: number): void;
}

/** The photos that saw a point, or why none did. */
export function showInspector(
  site: SiteData,
  progress: CoverageProgress,
  viewport: Viewport,
  picked: Picked,
  actions: InspectorActions,
): void {
  const { sample } = picked;
  const [heading, text] = explain(site, progress, sample);
  const listed = sample < 0 ? 0 : Math.min(PHOTOS_EACH, progress.photoCounts[sample]!);
  const thumbnails = [...progress.photosOf.subarray(PHOTOS_EACH * sample, PHOTOS_EACH * sample + listed)].map(
    (index) => {
      const photo = progress.photos[index]!;
      if (isReal(photo))
        return realThumbnail(viewport, photo, { ...picked, normal: vecAt(site.samples.normals, sample) });
      return thumbnail(site, viewport, photo, index + 1, picked, () => actions.seek(photo.timeS));
    },
  );
  const close = button(actions.close, "×");
  close.className = "close";
  close.ariaLabel = "Close";
  byId("inspector").replaceChildren(
    close,
    heading,
    element("p", "where", `${picked.object} at ${place(add(picked.pointM, site.originM))}`),
    element("p", "", text),
    element("div", progress.certainty ? "thumbs wide" : "thumbs", ...thumbnails),
  );
}

export function showGapList(
  { objects, originM }: SiteData,
  { gaps, underway }: CoverageProgress,
  visit: (gap: CoverageProgress["gaps"][number]) => void,
): void {
  const group = (title: string, closable: boolean) => {
    const rows = gaps
      .filter(({ cause }) => CAUSE_STYLES[cause].closable === closable)
      .map((gap) => {
        const { colour, label } = CAUSE_STYLES[gap.cause];
        const where = objects.length > 1 ? gap.object : `at ${place(add(gap.positionM, originM))}`;
        const words = element("div", "", element("b", "", label), element("span", "", where));
        return button(() => visit(gap), swatch(colour), words, area(gap.areaM2));
      });
    return rows.length > 0 ? [element("h3", "", title), ...rows] : [];
  };
  const rows = [
    ...group("Largest gaps that a flight could close", true),
    ...group("Largest gaps beyond this aircraft", false),
  ];
  const none = element(
    "p",
    "",
    underway ? "Gaps are listed when the flight ends." : "No visible surface is left uncovered.",
  );
  byId("gap-list").replaceChildren(...(rows.length > 0 ? rows : [none]));
}
