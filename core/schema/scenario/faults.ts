// The scenario's `faults` section: what the twin makes go wrong, and when. A real flight ignores it.
import { z } from "zod";
import { nonNegative, positive, vec3 } from "../fields.ts";

const atS = nonNegative.describe("Seconds into the flight.");
const lasting = { atS, durationS: positive.optional().describe("Without it the fault lasts to the end.") };
const passing = (defaultS: number) => ({ atS, durationS: positive.max(86_400).default(defaultS) });
const share = z.number().min(0).max(1);

export const faultSchema = z.discriminatedUnion("kind", [
  z.strictObject({ kind: z.literal("tracker-loss"), ...lasting }),
  z.strictObject({ kind: z.literal("position-jump"), ...lasting, offsetM: vec3.default([2, 0, 0]) }),
  z.strictObject({ kind: z.literal("message-delay"), ...passing(10), delayS: positive.max(60).default(0.2) }),
  z.strictObject({ kind: z.literal("message-loss"), ...passing(10), share: share.default(0.2) }),
  z.strictObject({ kind: z.literal("broker-restart"), ...passing(3) }),
  z.strictObject({
    kind: z.literal("weak-motor"),
    ...lasting,
    motor: z.int().min(1).max(4).default(1).describe("Clockwise from the front left."),
    share: share.default(0.75).describe("Of its thrust that is left."),
  }),
  z.strictObject({ kind: z.literal("stuck-gimbal"), ...lasting }),
  z.strictObject({ kind: z.literal("dead-camera"), ...lasting, camera: z.string().optional() }),
  z.strictObject({
    kind: z.literal("weak-battery"),
    atS,
    share: share.min(0.01).default(0.5).describe("Of its capacity that the battery then aboard really has."),
  }),
  z.strictObject({
    kind: z.literal("gust"),
    ...passing(4),
    speedMps: nonNegative.max(60).default(8).describe("At its peak, on top of the wind."),
    fromDeg: z.number().default(270),
  }),
  z.strictObject({ kind: z.literal("operator"), atS, action: z.enum(["pause", "resume", "return", "land"]) }),
]);

export type Fault = z.infer<typeof faultSchema>;
type FaultOf<Kind extends Fault["kind"]> = Extract<Fault, { kind: Kind }>;

/** The first fault of a kind that is in force at a time. */
export function activeFault<Kind extends Fault["kind"]>(
  faults: readonly Fault[],
  kind: Kind,
  timeS: number,
): FaultOf<Kind> | undefined {
  return activeFaults(faults, kind, timeS)[0];
}

export function activeFaults<Kind extends Fault["kind"]>(
  faults: readonly Fault[],
  kind: Kind,
  timeS: number,
): FaultOf<Kind>[] {
  return faults.filter((fault): fault is FaultOf<Kind> => {
    const durationS = ("durationS" in fault && fault.durationS) || Infinity;
    return fault.kind === kind && timeS >= fault.atS && timeS < fault.atS + durationS;
  });
}

/** Those that began before a flight's end. What the operator says is no fault. */
export const faultsBefore = (faults: readonly Fault[], endS: number): Fault[] =>
  faults.filter(({ kind, atS }) => kind !== "operator" && atS <= endS).sort((first, second) => first.atS - second.atS);
