import {
  type Axes,
  add,
  addScaled,
  attitudeOf,
  axesOf,
  cross,
  headingDeg,
  norm,
  RAD_PER_DEG,
  toScene,
  type Vec3,
} from "../../math/frames.ts";
import type { Photo } from "../../schema/messages.ts";
import { type Camera, isGimbal } from "../../schema/scenario/aircraft.ts";
import { trim, trimAttitude, trimVec } from "./wire.ts";

/** The aircraft at the moment of an exposure, in the scene frame. */
interface BodyState {
  positionM: Vec3;
  velocityMps: Vec3;
  axes: Axes;
  spinRadPerS: Vec3;
}

interface MountAim {
  camera: Camera;
  pitchDeg: number;
  rateDegPerS: number;
}

/** A gimbal stays level and pitches; a fixed mount tilts with the body. */
function viewOf({ camera, pitchDeg, rateDegPerS }: MountAim, body: BodyState): { axes: Axes; spinRadPerS: Vec3 } {
  if (isGimbal(camera)) {
    const axes = axesOf({ yawDeg: headingDeg(body.axes) + camera.yawDeg, pitchDeg, rollDeg: 0 });
    return { axes, spinRadPerS: addScaled([0, 0, body.spinRadPerS[2]], axes.left, -rateDegPerS * RAD_PER_DEG) };
  }
  const { forward, left, up } = axesOf({ yawDeg: camera.yawDeg, pitchDeg, rollDeg: 0 });
  const axes = { forward: toScene(body.axes, forward), left: toScene(body.axes, left), up: toScene(body.axes, up) };
  return { axes, spinRadPerS: body.spinRadPerS };
}

export function photoOf(id: number, timeS: number, aim: MountAim, body: BodyState): Photo {
  const { axes, spinRadPerS } = viewOf(aim, body);
  return {
    id,
    timeS: trim(timeS),
    camera: aim.camera.name,
    positionM: trimVec(add(body.positionM, toScene(body.axes, aim.camera.offsetM))),
    ...trimAttitude(attitudeOf(axes)),
    motion: {
      speedMps: trim(norm(cross(body.velocityMps, axes.forward))),
      turnRateDegPerS: trim(norm(cross(spinRadPerS, axes.forward)) / RAD_PER_DEG),
    },
  };
}
