// Two of Foxglove's standard schemas, so that its 3D panel shows a log with no set-up.
import { z } from "zod";
import { type Attitude, RAD_PER_DEG, type Vec3 } from "../../core/math/frames.ts";
import { trim } from "../../core/protocol/bus/wire.ts";

const time = z.object({ sec: z.int(), nsec: z.int() });
const vector = z.object({ x: z.number(), y: z.number(), z: z.number() });
const quaternion = vector.extend({ w: z.number() });

export const FRAME_TRANSFORM = {
  name: "foxglove.FrameTransform",
  schema: z.object({
    timestamp: time,
    parent_frame_id: z.string(),
    child_frame_id: z.string(),
    translation: vector,
    rotation: quaternion,
  }),
};

export const POSE_IN_FRAME = {
  name: "foxglove.PoseInFrame",
  schema: z.object({
    timestamp: time,
    frame_id: z.string(),
    pose: z.object({ position: vector, orientation: quaternion }),
  }),
};

type LoggedPose = Attitude & { positionM: Vec3 };

const timeOf = (timeMs: number) => ({ sec: Math.floor(timeMs / 1000), nsec: (timeMs % 1000) * 1e6 });
const vectorOf = ([x, y, z]: Vec3) => ({ x, y, z });

/** A pitch that is positive up is a negative turn about y. */
function quaternionOf({ yawDeg, pitchDeg, rollDeg }: Attitude) {
  const half = (angleDeg: number) => (angleDeg * RAD_PER_DEG) / 2;
  const [cosYaw, sinYaw] = [Math.cos(half(yawDeg)), Math.sin(half(yawDeg))];
  const [cosPitch, sinPitch] = [Math.cos(half(-pitchDeg)), Math.sin(half(-pitchDeg))];
  const [cosRoll, sinRoll] = [Math.cos(half(rollDeg)), Math.sin(half(rollDeg))];
  return {
    x: trim(sinRoll * cosPitch * cosYaw - cosRoll * sinPitch * sinYaw),
    y: trim(cosRoll * sinPitch * cosYaw + sinRoll * cosPitch * sinYaw),
    z: trim(cosRoll * cosPitch * sinYaw - sinRoll * sinPitch * cosYaw),
    w: trim(cosRoll * cosPitch * cosYaw + sinRoll * sinPitch * sinYaw),
  };
}

export function bodyTransform(pose: LoggedPose, timeMs: number): z.infer<typeof FRAME_TRANSFORM.schema> {
  return {
    timestamp: timeOf(timeMs),
    parent_frame_id: "scene",
    child_frame_id: "body",
    translation: vectorOf(pose.positionM),
    rotation: quaternionOf(pose),
  };
}

export function poseInScene(pose: LoggedPose, timeMs: number): z.infer<typeof POSE_IN_FRAME.schema> {
  return {
    timestamp: timeOf(timeMs),
    frame_id: "scene",
    pose: { position: vectorOf(pose.positionM), orientation: quaternionOf(pose) },
  };
}
