import type { Attitude, Vec3 } from "../../math/frames.ts";
import { type Envelope, MESSAGES, type Topic } from "../../schema/messages.ts";

/** Four decimals keep a tenth of a millimetre and halve a message. Adding zero turns -0, which JSON lacks, into 0. */
export const trim = (value: number): number => Math.round(value * 1e4) / 1e4 + 0;
export const trimVec = (vector: Vec3): Vec3 => [trim(vector[0]), trim(vector[1]), trim(vector[2])];

export function trimAttitude({ yawDeg, pitchDeg, rollDeg }: Attitude): Attitude {
  return { yawDeg: trim(yawDeg), pitchDeg: trim(pitchDeg), rollDeg: trim(rollDeg) };
}

export const encode = (message: unknown): Buffer =>
  message instanceof Uint8Array ? Buffer.from(message) : Buffer.from(JSON.stringify(message));

const utf8 = new TextDecoder();

/** Undefined for an unknown topic, and for a payload that is malformed or holds a number that is not finite. */
export function decode(topic: string, payload: Uint8Array): Envelope | undefined {
  if (!Object.hasOwn(MESSAGES, topic)) return undefined;
  if (topic === "lidar/packets") return { topic, message: payload };
  try {
    return { topic, message: MESSAGES[topic as Topic].parse(JSON.parse(utf8.decode(payload))) } as Envelope;
  } catch {
    return undefined;
  }
}
