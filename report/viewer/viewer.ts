// The 3D view of the report and of a live flight: it ties the viewport to its controls.

import type { Object3D } from "three";
import { clock, count, percent } from "../../core/base/wording.ts";
import { addScaled, RAD_PER_DEG } from "../../core/math/frames.ts";
import { cssColour } from "../cause-styles.ts";
import { roundDown } from "../wording.ts";
import { byCertainty, byModel, COLOURINGS, type Colouring, partway } from "./colourings.ts";
import type { CoverageProgress, PageData, SiteData } from "./data.ts";
import { FIX_STYLES } from "./data.ts";
import { button, byId, element, swatch, toggle } from "./dom.ts";
import { Labels } from "./labels.ts";
import {
  aircraftModel,
  FlownPath,
  Frusta,
  LAYER_COLOURS,
  plannedLayer,
  regionsLayer,
  stationsLayer,
} from "./layers.ts";
import { listenForNames } from "./real-photo.ts";
import { CameraViews, showGapList, showInspector } from "./sidebar.ts";
import { type Picked, paintOf, Surface } from "./surface.ts";
import { Timeline } from "./timeline.ts";
import { countUntil, poseAt, posesOf, type TrackPose } from "./track.ts";
import { Viewport } from "./viewport.ts";

/** A pointer that moves farther than this between press and release is turning the view. */
const CLICK_PX = 5;
const LEAST_AIRCRAFT_PX = 13;

const legendEntry = (colour: number, label: string, sharePct: number): HTMLElement =>
  element("li", "", swatch(colour), element("span", "", label), element("b", "", percent(sharePct)));

export class Viewer {
  private readonly site: SiteData;
  private readonly surface: Surface;
  private readonly viewport: Viewport;
  private readonly cameraViews: CameraViews;
  private readonly flownPath: FlownPath;
  private readonly positioningPath: FlownPath;
  private readonly allFrusta: Frusta;
  private readonly latestFrusta: Frusta;
  private readonly timeline = new Timeline(() => this.showMoment());
  private readonly aircraft = aircraftModel();
  private readonly pins = { stations: new Labels("station"), risky: new Labels("risky"), picked: new Labels("picked") };
  private progress: CoverageProgress;
  private poses: TrackPose[] = [];
  private colouring = COLOURINGS.Cause;
  /** How many photos the surface is painted for; infinite for the whole flight. */
  private paintedFor: number | undefined;

  constructor({ site, progress }: PageData) {
    byId("viewer").hidden = false;
    this.site = site;
    this.progress = progress;
    this.surface = new Surface(site);
    this.viewport = new Viewport(byId("canvas"), site, this.surface);
    this.cameraViews = new CameraViews(site, this.viewport);
    this.flownPath = new FlownPath(site);
    this.positioningPath = new FlownPath(site, true);
    this.allFrusta = new Frusta(site, 0.22 * site.standoffM);
    this.latestFrusta = new Frusta(site, site.standoffM);
    this.viewport.scene.add(this.aircraft, this.latestFrusta);
    this.viewport.onFrame = () => this.followCamera();
    this.pins.stations.set(site.stations);
    byId("labels").append(...Object.values(this.pins).map(({ root }) => root));
    this.offerColourings();
    this.offerLayers();
    this.offerViewpoints();
    this.listenForPicks();
    listenForNames(this.viewport, progress.photos);
    // A rendered view must not be taken for a real photo.
    byId("cameras").hidden = !!progress.certainty;
    this.setProgress(progress);
    this.viewport.overview(site.firstYawDeg, -25, true);
  }

  setProgress(progress: CoverageProgress): void {
    const laterPoses = progress.flightNumber === this.progress.flightNumber ? this.poses : [];
    this.progress = progress;
    this.paintedFor = undefined;
    this.poses = posesOf(progress.track);
    this.allFrusta.setPhotos(this.allFrusta.visible ? progress.photos : []);
    this.pins.risky.set(progress.riskyPlaces);
    this.pins.risky.root.classList.toggle("unsafe", progress.unsafe);
    showGapList(this.site, progress, (gap) => this.visit(gap));
    this.addPoses(progress.underway ? laterPoses : []);
  }

  /** Poses come more often than coverage does. Those already known are ignored. */
  addPoses(poses: readonly TrackPose[]): void {
    const knownS = this.poses.at(-1)?.timeS ?? -Infinity;
    this.poses = [...this.poses, ...poses.filter(({ timeS }) => timeS > knownS)];
    this.flownPath.setPoses(this.poses);
    this.showPositioning();
    this.timeline.extendTo(Math.max(this.poses.at(-1)?.timeS ?? 0, this.progress.photos.at(-1)?.timeS ?? 0));
  }

  /** The path in the colours of its positioning, with each one's share of the time. */
  private showPositioning(): void {
    const { positioningPath, poses } = this;
    const shown = positioningPath.parent !== null && positioningPath.visible;
    positioningPath.setPoses(shown ? poses : []);
    positioningPath.showUntil(this.timeline.timeS);
    const entries = FIX_STYLES.flatMap(({ label, colour }, index) => {
      const share = shown ? poses.filter(({ fix }) => fix === index).length / poses.length : 0;
      return share > 0 ? [legendEntry(colour, `Path: ${label}`, 100 * share)] : [];
    });
    byId("path-legend").replaceChildren(...entries);
  }

  private offerColourings(): void {
    const { certainty, reconstructability } = this.progress;
    const offered = {
      ...COLOURINGS,
      ...(certainty && { Certainty: byCertainty }),
      ...(reconstructability && { "3D model": byModel }),
    };
    const buttons = Object.entries(offered).map(([label, colouring]) => {
      const choose = () => {
        for (const other of buttons) other.ariaChecked = String(other === made);
        this.colouring = colouring;
        this.paintedFor = undefined;
        this.showMoment();
      };
      const made: HTMLElement = Object.assign(button(choose, label), {
        role: "radio",
        ariaChecked: String(colouring === this.colouring),
      });
      return made;
    });
    byId("colourings").append(...buttons);
  }

  private offerLayers(): void {
    const { site, viewport, surface, pins } = this;
    const offer = (label: string, colour: number, on: boolean, drawn?: Object3D, also?: (on: boolean) => void) => {
      if (drawn) viewport.scene.add(drawn);
      const chip = toggle(label, on, (visible) => {
        if (drawn) drawn.visible = visible;
        also?.(visible);
        viewport.redraw();
      });
      chip.style.setProperty("--colour", cssColour(colour));
      byId("layers").append(chip);
    };
    const showing = (labels: Labels) => (on: boolean) => Object.assign(labels.root, { hidden: !on });
    offer(this.progress.certainty ? "Order of the photos" : "Flown path", LAYER_COLOURS.flown, true, this.flownPath);
    if (this.progress.underway || posesOf(this.progress.track).some(({ fix }) => fix >= 0)) {
      offer("Positioning", FIX_STYLES[1]!.colour, false, this.positioningPath, () => this.showPositioning());
    }
    if (!this.progress.certainty)
      offer("Planned path", LAYER_COLOURS.planned, this.progress.underway, plannedLayer(site));
    offer("Frusta", 0x3f8fc0, false, this.allFrusta, (on) => {
      this.allFrusta.setPhotos(on ? this.progress.photos : []);
      this.allFrusta.showFirst(this.photosTaken());
    });
    if (site.subspacesM.length > 0) {
      offer("Subspaces", LAYER_COLOURS.subspaces, false, regionsLayer(site.subspacesM, LAYER_COLOURS.subspaces));
    }
    offer("Fence", LAYER_COLOURS.fence, false, regionsLayer(site.fenceM, LAYER_COLOURS.fence));
    if (site.stations.length > 0)
      offer("Stations", LAYER_COLOURS.station, true, stationsLayer(site), showing(pins.stations));
    offer("Risky places", LAYER_COLOURS.fence, this.progress.unsafe, undefined, showing(pins.risky));
    if (site.cutawayM) offer("Cut open", 0x586880, true, undefined, (cutOpen) => Object.assign(surface, { cutOpen }));
  }

  private offerViewpoints(): void {
    const { firstYawDeg } = this.site;
    const views = {
      Overview: [firstYawDeg, -25],
      Behind: [firstYawDeg + 180, -25],
      Top: [90, -89],
      Below: [firstYawDeg, 32],
    } as const;
    for (const [label, [yawDeg, pitchDeg]] of Object.entries(views)) {
      byId("viewpoints").append(button(() => this.viewport.overview(yawDeg, pitchDeg), label));
    }
  }

  private listenForPicks(): void {
    const canvas = byId("canvas");
    let pressed: PointerEvent | undefined;
    canvas.addEventListener("pointerdown", (event) => {
      pressed = event;
    });
    canvas.addEventListener("click", (event) => {
      if (pressed && Math.hypot(event.x - pressed.x, event.y - pressed.y) > CLICK_PX) return;
      this.inspect(this.surface.pick(this.viewport.rayAt(event)));
    });
  }

  private inspect(picked: Picked | undefined): void {
    byId("inspector").hidden = !picked;
    this.pins.picked.set(picked ? [{ positionM: picked.pointM, label: "" }] : []);
    const actions = { close: () => this.inspect(undefined), seek: (timeS: number) => this.timeline.seek(timeS) };
    if (picked) showInspector(this.site, this.progress, this.viewport, picked, actions);
    this.viewport.redraw();
  }

  private visit({ positionM, toward, roomM, spanM, object, cause }: CoverageProgress["gaps"][number]): void {
    const wantedM = Math.min(2 * spanM + 3 * this.site.standoffM, 2 * this.viewport.sizeM);
    this.viewport.look(addScaled(positionM, toward, wantedM), positionM);
    this.viewport.peel = { atM: positionM, roomM: 0.9 * roomM };
    this.timeline.seek(this.timeline.durationS);
    const ofThisCause = (sample: number) => this.site.causeNames[this.progress.causes[sample]!] === cause;
    this.inspect({ pointM: positionM, object, sample: this.surface.sampleNear(positionM, ofThisCause) });
  }

  private photosTaken(): number {
    const { photos } = this.progress;
    return countUntil(photos.length, (index) => photos[index]!.timeS, this.timeline.timeS);
  }

  private showMoment(): void {
    const { site, progress, timeline } = this;
    const taken = this.photosTaken();
    const finished = timeline.atEnd && !progress.underway;
    if (this.paintedFor !== (finished ? Infinity : taken)) {
      this.paintedFor = finished ? Infinity : taken;
      const colouring = this.colouring(site, progress);
      this.paint(finished ? colouring : partway(colouring, site, progress, taken));
      this.cameraViews.show(progress.photos, taken);
      const lastS = progress.photos[taken - 1]?.timeS ?? 0;
      this.latestFrusta.setPhotos(
        finished ? [] : progress.photos.slice(0, taken).filter(({ timeS }) => timeS > lastS - 0.2),
      );
    }
    for (const path of [this.flownPath, this.positioningPath]) path.showUntil(timeline.timeS);
    this.allFrusta.showFirst(taken);
    const pose = poseAt(this.poses, timeline.timeS);
    this.aircraft.visible = !!pose;
    if (pose) this.aircraft.position.set(...pose.positionM);
    this.aircraft.rotation.z = (pose?.yawDeg ?? 0) * RAD_PER_DEG;
    this.showReadout(pose, progress.photos[taken - 1]?.coveragePct ?? 0);
    this.viewport.redraw();
  }

  private showReadout(pose: TrackPose | undefined, coveragePct: number): void {
    const { timeS, durationS, atEnd } = this.timeline;
    const reading = (value: string, label: string) => element("span", "", element("b", "", value), ` ${label}`);
    byId("readout").replaceChildren(
      reading(clock(timeS), `of ${clock(durationS)}`),
      reading(percent(coveragePct), "of the target"),
      ...(pose && pose.batteryPct >= 0
        ? [reading(`${count(pose.batteryPct)} %`, `battery, sortie ${pose.sortie + 1}`)]
        : []),
      ...(pose && pose.fix >= 0 && this.positioningPath.visible ? [reading(FIX_STYLES[pose.fix]!.label, "")] : []),
    );
    for (const cursor of document.querySelectorAll(".chart .cursor")) {
      for (const end of ["x1", "x2"]) cursor.setAttribute(end, `${(100 * timeS) / (durationS || 1)}%`);
      cursor.setAttribute("visibility", atEnd ? "hidden" : "visible");
    }
  }

  private paint({ bands, bandOf }: Colouring): void {
    const paints = bands.map(({ colour }) => paintOf(colour));
    const counts = bands.map(() => 0);
    const ofSamples = new Uint32Array(this.progress.causes.length);
    for (let sample = 0; sample < ofSamples.length; sample++) {
      const band = bandOf(sample);
      counts[band]!++;
      ofSamples[sample] = paints[band]!;
    }
    this.surface.paint(ofSamples);
    const entries = bands.map(({ colour, label }, band) =>
      legendEntry(colour, label, (100 * counts[band]!) / ofSamples.length),
    );
    byId("legend").title = "Shares of the whole target";
    byId("legend").replaceChildren(...entries.filter((_, band) => counts[band]! > 0));
  }

  private followCamera(): void {
    const { pixelsPerM, camera } = this.viewport;
    const scaleM = roundDown(120 / pixelsPerM);
    byId("scale").textContent = `${Number(scaleM.toPrecision(1))} m`;
    byId("scale").style.width = `${scaleM * pixelsPerM}px`;
    this.aircraft.scale.setScalar(Math.max(this.site.aircraftRadiusM, LEAST_AIRCRAFT_PX / pixelsPerM));
    for (const labels of Object.values(this.pins)) labels.follow(camera);
  }
}
