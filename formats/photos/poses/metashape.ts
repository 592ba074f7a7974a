// The cameras that Agisoft Metashape exports as XML.
import { add, dot, scale, type Vec3, vecAt } from "../../../core/math/frames.ts";
import type { PhotoLens } from "../../../core/schema/photo.ts";
import { allOf, descendants, firstOf, numberIn, textIn } from "../../text/markup.ts";
import type { XmlElement } from "../../text/xml.ts";
import { axesOfVision, placeOfEarthCentred, type SolvedPose, type SolvedPoses, unreadable } from "./pose-file.ts";

const numbersIn = (element: XmlElement | undefined, name: string): number[] =>
  textIn(element, name).split(/\s+/).filter(Boolean).map(Number);

function lensOf(sensor: XmlElement | undefined): PhotoLens | undefined {
  const calibration = allOf(sensor, "calibration").at(-1);
  const { width, height } = firstOf(calibration, "resolution")?.attributes ?? {};
  const term = (name: string): number => numberIn(calibration, name) ?? 0;
  if (!term("f") || !width || !height) return undefined;
  return {
    ...{ widthPx: Number(width), heightPx: Number(height), focalPx: term("f") },
    centrePx: [term("cx"), term("cy")],
    // Its p1 is OpenCV's p2.
    ...(sensor!.attributes.type !== "fisheye" && { distortion: ["k1", "k2", "p2", "p1", "k3"].map(term) }),
  };
}

/** From a chunk's or a component's own frame to Earth-centred coordinates, or to local ones. */
function similarityOf(transform: XmlElement | undefined): { turn(vector: Vec3): Vec3; move(pointM: Vec3): Vec3 } {
  const [rows, shiftM] = [numbersIn(transform, "rotation"), numbersIn(transform, "translation")];
  const turn = (vector: Vec3): Vec3 =>
    rows.length === 9 ? ([0, 1, 2].map((row) => dot(vecAt(rows, row), vector)) as Vec3) : vector;
  const factor = numberIn(transform, "scale") ?? 1;
  return {
    turn,
    move: (pointM) => add(scale(turn(pointM), factor), shiftM.length === 3 ? vecAt(shiftM, 0) : [0, 0, 0]),
  };
}

export function readMetashape(root: XmlElement): SolvedPoses {
  const chunk = firstOf(root, "chunk");
  if (!chunk) throw unreadable("it is XML with no chunk of Metashape's cameras");
  const byId = (group: string, name: string, id: string | undefined) =>
    allOf(firstOf(chunk, group), name).find(({ attributes }) => attributes.id === id);
  const poses = descendants(firstOf(chunk, "cameras") ?? chunk, ["camera"]).flatMap((camera): SolvedPose[] => {
    const matrix = numbersIn(camera, "transform");
    // A camera that was not aligned has none.
    if (matrix.length !== 16) return [];
    const { label = "", sensor_id: sensorId, component_id: componentId } = camera.attributes;
    const transform = firstOf(byId("components", "component", componentId), "transform") ?? firstOf(chunk, "transform");
    const { turn, move } = similarityOf(transform);
    const column = (index: number): Vec3 => [matrix[index]!, matrix[index + 4]!, matrix[index + 8]!];
    const axes = axesOfVision(turn(column(0)), turn(column(1)), turn(column(2)));
    return [{ name: label, positionM: move(column(3)), axes, lens: lensOf(byId("sensors", "sensor", sensorId)) }];
  });
  const isOnEarth = poses.every(({ positionM }) => Math.abs(placeOfEarthCentred(positionM).heightM) < 1e4);
  const frame = isOnEarth ? placeOfEarthCentred : "free";
  return { kind: "Metashape cameras", poses, frame };
}
