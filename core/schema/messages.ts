// Every message on the bus, by topic. Times are seconds on the vehicle's clock, the only clock that the parts share.

import { z } from "zod";
import { nonNegative, vec3 } from "./fields.ts";
import { FIX_STATES } from "./scenario/positioning.ts";

/** Stands in every topic. Fields may be added within a version; none changes its meaning. */
export const BUS_VERSION = 1;
/** The time between two states of the vehicle, each of which the pilot answers with a setpoint. */
export const TICK_S = 0.1;

const timeS = z.number();
const attitude = { yawDeg: z.number(), pitchDeg: z.number(), rollDeg: z.number() };

const vehicleInfo = z.object({
  /** "sim" for the twin, else the autopilot's profile. */
  kind: z.string(),
  seed: z.int().optional(),
  /** From a bridge: the time at which the autopilot's own clock read zero. */
  bootS: timeS.optional(),
  /** From a bridge that keeps a simulated aircraft's time. The simulator must then wait for it, at any speed. */
  lockstep: z.boolean().optional(),
});

/** What the vehicle believes about itself. */
const vehicleState = z.object({
  sequence: z.int(),
  timeS,
  mode: z.enum(["grounded", "arming", "following", "holding", "landing", "manual", "crashed"]),
  /** Why it is in `manual`, or why it did not take off. */
  reason: z.string().optional(),
  positionM: vec3,
  velocityMps: vec3,
  ...attitude,
  /** Since the last position fix that the vehicle accepted. */
  fixAgeS: nonNegative,
  /** What gives the position, and its error as the source reckons it: one standard deviation, level and vertical. */
  positioning: z
    .object({ state: z.enum(FIX_STATES), sigmaM: z.tuple([nonNegative, nonNegative]).optional() })
    .optional(),
  /** The pilot that holds the lease, if one does. */
  pilotId: z.string().nullable(),
  /** Since the last setpoint that the vehicle accepted, and how long after its state that one came. */
  setpointAgeS: nonNegative,
  linkDelayS: nonNegative,
  /** Counts from 0, and rises once a fresh battery is in and the vehicle may fly again. */
  battery: z.int(),
  batteryPct: z.number().nullable(),
  /** Thrust asked of each motor, smoothed: front left, front right, rear right, rear left. */
  motorsPct: z.tuple([z.number(), z.number(), z.number(), z.number()]).optional(),
  gimbalPitchDeg: z.number().nullable(),
  /** The photos taken in the last second or two. */
  photoIds: z.array(z.int()),
});

const photo = z.object({
  id: z.int(),
  /** Of the exposure. */
  timeS,
  camera: z.string(),
  positionM: vec3,
  ...attitude,
  motion: z.object({ speedMps: nonNegative, turnRateDegPerS: nonNegative }).optional(),
});

/** Where the aircraft should be at `timeS`. Between setpoints the vehicle carries it forward by its rates. */
const target = z.object({
  timeS,
  positionM: vec3,
  velocityMps: vec3,
  accelMps2: vec3,
  yawDeg: z.number(),
  yawRateDegPerS: z.number(),
  gimbalPitchDeg: z.number(),
  gimbalRateDegPerS: z.number(),
  /** A point a little further along the path, at which to stop should no more setpoints come. */
  refugeM: vec3,
});

/** All that the pilot wants, so that any one setpoint makes up for those lost before it. */
const setpoint = z.object({
  pilotId: z.string().min(1),
  /** Those of the state that this answers. */
  sequence: z.int(),
  timeS,
  /** `hold` keeps the vehicle where it is, on the ground or in the air. `release` also gives up the lease. */
  mode: z.enum(["hold", "follow", "land", "release"]),
  target,
  /** Each is repeated until it is due, and taken once. */
  photos: z.array(z.object({ id: z.int(), camera: z.string(), triggerS: timeS })),
  /** Above the vehicle's own count, this asks for a fresh battery. */
  battery: z.int(),
  sortie: z.int(),
  phase: z.enum(["ground", "takeoff", "cruise", "landing"]),
  /** Sent on the ground. A bridge arms only for the mission that the twin has cleared. */
  missionHash: z.string().optional(),
});

const pilotEvent = z.object({
  pilotId: z.string().min(1),
  timeS,
  state: z.enum([
    "waiting",
    "starting",
    "inspecting",
    "holding",
    "retreating",
    "returning",
    "diverting",
    "landing",
    "ended",
  ]),
  reason: z.string(),
  /** Set where a failsafe or the operator caused the change. */
  cause: z.string().optional(),
  /** Set on `ended`: whether the whole mission was flown. */
  completed: z.boolean().optional(),
});

/** Obeyed once, from `timeS` on. One that arrives more than two seconds late is dropped. */
const operatorCommand = z.object({
  id: z.string().min(1),
  timeS,
  action: z.enum(["pause", "resume", "return", "land"]),
});

/** A measured position of the aircraft's centre. A source that has none stays silent. */
const fix = z.object({
  timeS,
  positionM: vec3,
  sigmaM: z.tuple([nonNegative, nonNegative, nonNegative]),
  velocityMps: vec3.optional(),
  /** The aircraft has been hidden for under a second, and this is a prediction. */
  coasting: z.boolean().optional(),
});

const trackerStatus = z.object({
  timeS,
  /** The same moment on the sensor's own clock, by which a simulated sensor sees how far behind the tracker is. */
  sensorS: z.number().optional(),
  state: z.enum(["localising", "searching", "tracking", "coasting", "lost"]),
  /** The index of the station at which the sensor is expected. */
  station: z.int(),
  /** Why the sensor's pose was refused, or that the sensor is silent. */
  reason: z.string().optional(),
});

const truth = z.object({ timeS, positionM: vec3, ...attitude, batteryPct: z.number() });

export const MESSAGES = {
  "vehicle/info": vehicleInfo,
  "vehicle/state": vehicleState,
  "vehicle/photo": photo,
  /** What a bridge or its autopilot has to tell the operator. */
  "vehicle/notice": z.object({ timeS, text: z.string() }),
  "pilot/setpoint": setpoint,
  "pilot/event": pilotEvent,
  "operator/command": operatorCommand,
  "tracker/fix": fix,
  "tracker/status": trackerStatus,
  // The one topic that is not JSON: VLP-16 packets, end to end.
  "lidar/packets": z.custom<Uint8Array>(),
  // The twin's true state, for grading only: nothing that flies the aircraft listens to these.
  "twin/truth": truth,
  "twin/photo": photo,
  "twin/collision": z.object({ timeS, positionM: vec3 }),
};

export type Topic = keyof typeof MESSAGES;
export type Message<Name extends Topic> = z.infer<(typeof MESSAGES)[Name]>;
/** A message with its topic, by which it can be told apart. */
export type Envelope = { [Name in Topic]: { topic: Name; message: Message<Name> } }[Topic];

export const TOPICS = Object.keys(MESSAGES) as Topic[];

export type VehicleState = Message<"vehicle/state">;
export type Photo = Message<"vehicle/photo">;
export type Setpoint = Message<"pilot/setpoint">;
export type Target = Setpoint["target"];
export type PhotoRequest = Setpoint["photos"][number];
export type PilotEvent = Message<"pilot/event">;
export type OperatorCommand = Message<"operator/command">;
export type TrackerStatus = Message<"tracker/status">;
export type Fix = Message<"tracker/fix">;
