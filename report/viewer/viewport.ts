// The canvas and its camera. It draws only when something has changed.
import {
  type Camera,
  Color,
  FloatType,
  Mesh,
  OrthographicCamera,
  PerspectiveCamera,
  PlaneGeometry,
  Raycaster,
  Scene,
  Vector2,
  Vector3,
  WebGLRenderer,
  WebGLRenderTarget,
} from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import {
  addScaled,
  axesOf,
  boxCentre,
  boxSize,
  distance,
  dot,
  norm,
  RAD_PER_DEG,
  subtract,
  type Vec3,
  vecAt,
} from "../../core/math/frames.ts";
import { EARTH } from "../../core/scene/render/materials.ts";
import { viewFitting } from "../../core/scene/render/view.ts";
import { roundDown } from "../wording.ts";
import { fovDegOf, type PhotoData, type SiteData } from "./data.ts";
import { groundMaterial, shapeMaterial } from "./materials.ts";
import type { Surface } from "./surface.ts";

const BACKDROP = 0xeef2f6;
const SKY = 0xbcd5ec;
const FOV_DEG = 32;
const GLIDE_MS = 500;

const displayColour = (colour: number) =>
  new Vector3(colour >> 16, (colour >> 8) & 255, colour & 255).divideScalar(255);

function somePointsOf(flatM: Float32Array): Vec3[] {
  const kept = Math.min(2000, flatM.length / 3);
  return Array.from({ length: kept }, (_, index) => vecAt(flatM, Math.floor((index * flatM.length) / 3 / kept)));
}

/** Asked first, since three logs an error where there is none. */
export const hasWebGl = (): boolean => document.createElement("canvas").getContext("webgl2") !== null;

export class Viewport {
  readonly scene = new Scene();
  readonly camera = new PerspectiveCamera(FOV_DEG);
  readonly sizeM: number;
  /** Called before each frame is drawn, with the camera in place. */
  onFrame = (): void => {};
  /** While the view turns about this point, whatever is more than `roomM` in front of it is left out. */
  peel: { atM: Vec3; roomM: number } | undefined;
  private readonly renderer: WebGLRenderer;
  private readonly controls: OrbitControls;
  private readonly photoScene = new Scene();
  private readonly photosDue = new Map<HTMLCanvasElement, () => void>();
  private glide: ((nowMs: number) => void) | undefined;
  private frameDue = false;

  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly site: SiteData,
    private readonly surface: Surface,
  ) {
    this.sizeM = Math.max(norm(boxSize(surface.targetBoundsM)), 4 * site.standoffM);
    this.renderer = new WebGLRenderer({ canvas, antialias: true, preserveDrawingBuffer: true });
    this.camera.up.set(0, 0, 1);
    this.controls = new OrbitControls(this.camera, canvas);
    this.controls.zoomToCursor = true;
    this.controls.maxDistance = 30 * this.sizeM;
    this.controls.listenToKeyEvents(canvas);
    this.controls.addEventListener("change", this.redraw);
    // A reader who scrolls down the page must not be caught by the view's zoom.
    window.addEventListener("scroll", () => Object.assign(this.controls, { enableZoom: false }));
    for (const type of ["pointermove", "pointerdown"]) {
      canvas.addEventListener(type, () => Object.assign(this.controls, { enableZoom: true }));
    }
    canvas.addEventListener("webglcontextrestored", this.redraw);
    this.photoScene.add(surface.plain);
    if (site.groundZ !== null) this.addGround(site.groundZ);
    this.scene.add(surface.painted).background = new Color(BACKDROP);
    this.photoScene.background = new Color(SKY);
    this.resize();
    new ResizeObserver(() => this.resize()).observe(canvas);
  }

  readonly redraw = (): void => {
    if (!this.frameDue) requestAnimationFrame((nowMs) => this.draw(nowMs));
    this.frameDue = true;
  };

  /** At the depth of the point that the view turns about. */
  get pixelsPerM(): number {
    return this.focalPx / this.controls.getDistance();
  }

  /** Fits the target and the path in the view. */
  overview(yawDeg: number, pitchDeg: number, atOnce = false): void {
    const { samples, plannedPathsM } = this.site;
    const axes = axesOf({ yawDeg, pitchDeg, rollDeg: 0 });
    const { clientWidth, clientHeight } = this.canvas;
    const framedM = [samples.localM, ...plannedPathsM].flatMap(somePointsOf);
    const { positionM } = viewFitting(framedM, axes, clientWidth, 0.94 * clientHeight, this.focalPx);
    const aheadM = dot(subtract(boxCentre(this.surface.targetBoundsM), positionM), axes.forward);
    this.look(positionM, addScaled(positionM, axes.forward, aheadM), atOnce);
  }

  look(fromM: Vec3, atM: Vec3, atOnce = false): void {
    const [startEye, startTarget] = [this.camera.position.clone(), this.controls.target.clone()];
    const instant = atOnce || matchMedia("(prefers-reduced-motion: reduce)").matches;
    const startMs = instant ? -Infinity : performance.now();
    this.glide = (nowMs) => {
      const share = Math.min(1, Math.max(0, (nowMs - startMs) / GLIDE_MS));
      const eased = share * share * (3 - 2 * share);
      this.camera.position.lerpVectors(startEye, new Vector3(...fromM), eased);
      this.controls.target.lerpVectors(startTarget, new Vector3(...atM), eased);
      this.controls.update();
      if (share === 1) this.glide = undefined;
    };
    this.redraw();
  }

  rayAt({ offsetX, offsetY }: MouseEvent): Raycaster {
    const raycaster = new Raycaster();
    const { clientWidth, clientHeight } = this.canvas;
    raycaster.setFromCamera(
      new Vector2((2 * offsetX) / clientWidth - 1, 1 - (2 * offsetY) / clientHeight),
      this.camera,
    );
    raycaster.near = this.camera.near;
    return raycaster;
  }

  /** The camera that took a photo, with the true frustum. */
  cameraOf(photo: PhotoData): PerspectiveCamera {
    const [wideDeg, highDeg] = fovDegOf(this.site, photo);
    const aspect = Math.tan((wideDeg / 2) * RAD_PER_DEG) / Math.tan((highDeg / 2) * RAD_PER_DEG);
    const camera = new PerspectiveCamera(highDeg, aspect, this.site.standoffM / 10, 20 * this.sizeM);
    const { forward, up } = axesOf(photo);
    camera.position.set(...photo.positionM);
    camera.up.set(...up);
    camera.lookAt(...addScaled(photo.positionM, forward, 1));
    camera.updateMatrixWorld();
    return camera;
  }

  /** With the next frame, draws a photo onto a canvas by way of a corner of the main one. */
  developPhoto(photo: PhotoData, onto: HTMLCanvasElement): void {
    this.photosDue.set(onto, () => {
      const { renderer, canvas } = this;
      const camera = this.cameraOf(photo);
      const longPx = Math.min(200 * devicePixelRatio, canvas.width, canvas.height);
      onto.width = Math.max(1, Math.round(longPx * Math.min(1, camera.aspect)));
      onto.height = Math.max(1, Math.round(longPx * Math.min(1, 1 / camera.aspect)));
      renderer.setViewport(0, 0, onto.width, onto.height);
      renderer.render(this.photoScene, camera);
      onto.getContext("2d")!.drawImage(canvas, 0, onto.height - canvas.height);
    });
    this.redraw();
  }

  /** The model alone as a photo's camera sees it, by rows from the bottom: each pixel's normal, and its depth or 0. */
  shapeSeenBy(photo: PhotoData, longPx: number): { widthPx: number; heightPx: number; pixels: Float32Array } {
    const { renderer } = this;
    const camera = this.cameraOf(photo);
    const [widthPx, heightPx] = [camera.aspect, 1 / camera.aspect].map((share) =>
      Math.ceil(longPx * Math.min(1, share)),
    ) as [number, number];
    const [target, material] = [new WebGLRenderTarget(widthPx, heightPx, { type: FloatType }), shapeMaterial()];
    const pixels = new Float32Array(4 * widthPx * heightPx);
    renderer.setRenderTarget(target);
    renderer.setClearColor(0, 0);
    renderer.render(new Mesh(this.surface.plain.geometry, material), camera);
    renderer.readRenderTargetPixels(target, 0, 0, widthPx, heightPx, pixels);
    renderer.setRenderTarget(null);
    target.dispose();
    material.dispose();
    return { widthPx, heightPx, pixels };
  }

  private get focalPx(): number {
    return this.canvas.clientHeight / 2 / Math.tan((FOV_DEG / 2) * RAD_PER_DEG);
  }

  private resize(): void {
    const { clientWidth, clientHeight } = this.canvas;
    const [widthPx, heightPx] = [clientWidth, clientHeight].map((size) =>
      Math.round(size * Math.min(2, devicePixelRatio)),
    );
    if (!widthPx || !heightPx || (widthPx === this.canvas.width && heightPx === this.canvas.height)) return;
    this.renderer.setSize(widthPx, heightPx, false);
    this.camera.aspect = clientWidth / clientHeight;
    this.redraw();
  }

  private draw(nowMs: number): void {
    const { camera, renderer, canvas, controls, peel } = this;
    this.glide?.(nowMs);
    const peeled = peel && distance(peel.atM, controls.target.toArray()) < 1e-3;
    camera.near = Math.max(controls.getDistance() / 40, peeled ? controls.getDistance() - peel.roomM : 0);
    camera.far = 2 * controls.getDistance() + 20 * this.sizeM;
    camera.updateProjectionMatrix();
    camera.updateMatrixWorld();
    this.surface.face(camera.position);
    this.onFrame();
    for (const develop of this.photosDue.values()) develop();
    this.photosDue.clear();
    renderer.setViewport(0, 0, canvas.width, canvas.height);
    renderer.render(this.scene, camera);
    this.frameDue = false;
    if (this.glide) this.redraw();
  }

  /** The structure's outline from above, which the ground shows as a soft shadow. */
  private castShadow(x: number, y: number, sideM: number, groundZ: number) {
    const above: Camera = new OrthographicCamera(-sideM / 2, sideM / 2, sideM / 2, -sideM / 2, 0, 4 * sideM);
    above.position.set(x, y, groundZ + 4.002 * sideM);
    const target = new WebGLRenderTarget(256, 256, { samples: 4 });
    this.renderer.setRenderTarget(target);
    this.renderer.setClearAlpha(0);
    this.renderer.render(this.photoScene, above);
    this.renderer.setRenderTarget(null);
    return { texture: target.texture, x, y, sideM };
  }

  private addGround(groundZ: number): void {
    const [x, y] = boxCentre(this.surface.targetBoundsM);
    const shadow = this.castShadow(x, y, 1.6 * this.sizeM, groundZ);
    const plane = new PlaneGeometry(12 * this.sizeM, 12 * this.sizeM, 8, 8).translate(x, y, groundZ);
    const gridM = roundDown(this.sizeM / 12);
    this.scene.add(new Mesh(plane, groundMaterial({ colour: displayColour(BACKDROP), gridM, shadow })));
    this.photoScene.add(new Mesh(plane, groundMaterial({ colour: displayColour(EARTH), gridM: 0.5 })));
  }
}
