// QGroundControl's .plan.
import { z } from "zod";
import { quote } from "../../core/base/decode.ts";
import { InputError } from "../../core/base/errors.ts";
import { damaged } from "../../core/base/limits.ts";
import { AUTOPILOT, QUADROTOR } from "../../core/protocol/mavlink/constants.ts";
import type { GeoPoint } from "../../core/schema/scenario/source.ts";
import type { Tour } from "../../core/schema/tour.ts";
import type { TourContext } from "../tours/context.ts";
import { MissionInterpreter } from "./interpreter.ts";
import { FRAME, interpretItems, type MissionItem } from "./mavlink-items.ts";

const simpleSchema = z.object({
  command: z.int(),
  frame: z.int(),
  doJumpId: z.int().default(0),
  params: z.array(z.number().nullable()).max(7),
  /** Early versions keep the position apart from the first four parameters. */
  coordinate: z.array(z.number()).length(3).optional(),
});

const complexSchema = z.object({
  complexItemType: z.string(),
  TransectStyleComplexItem: z.object({ Items: z.array(simpleSchema) }).optional(),
});

const planSchema = z.object({
  mission: z.object({
    firmwareType: z.number().optional(),
    hoverSpeed: z.number().optional(),
    plannedHomePosition: z.tuple([z.number(), z.number(), z.number().nullable()]),
    items: z.array(z.union([complexSchema, simpleSchema])),
  }),
});

interface QgcPlan {
  autopilot: number;
  home: GeoPoint;
  speedMps: number;
  items: MissionItem[];
}

function itemOf({ command, frame, doJumpId, params, coordinate = [] }: z.infer<typeof simpleSchema>): MissionItem {
  const all = [...params, ...coordinate];
  return { id: doJumpId, command, frame, params: Array.from({ length: 7 }, (_, at) => all[at] ?? Number.NaN) };
}

function itemsOf(item: z.infer<typeof planSchema>["mission"]["items"][number]): MissionItem[] {
  if (!("complexItemType" in item)) return [itemOf(item)];
  if (item.TransectStyleComplexItem) return item.TransectStyleComplexItem.Items.map(itemOf);
  throw new InputError(
    `it holds a ${quote(item.complexItemType)} pattern, whose waypoints QGroundControl does not store. ` +
      "Upload the plan to a vehicle, download it again and save that; or score the flight's log.",
  );
}

export function parsePlan(text: string): QgcPlan {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    throw damaged("its JSON is cut off or not valid");
  }
  const { data, error } = planSchema.safeParse(json);
  if (!data) {
    const where = error.issues[0]!.path.join(".");
    throw new InputError(
      `it is no QGroundControl plan: ${where} is missing or wrong. Save it again from QGroundControl.`,
    );
  }
  const { firmwareType = AUTOPILOT.px4, hoverSpeed = 0, plannedHomePosition, items } = data.mission;
  const [latDeg, lonDeg, altitudeAmslM] = plannedHomePosition;
  const home = { latDeg, lonDeg, altitudeAmslM: altitudeAmslM ?? 0 };
  return { autopilot: firmwareType, home, speedMps: hoverSpeed, items: items.flatMap(itemsOf) };
}

export function readPlan(text: string, context: TourContext): Tour {
  const { autopilot, home, speedMps, items } = parsePlan(text);
  const interpreter = new MissionInterpreter(context);
  interpreter.setHome(home);
  interpreter.setSpeed(speedMps);
  interpretItems(interpreter, items, autopilot === AUTOPILOT.ardupilot);
  return interpreter.tour("QGroundControl plan");
}

const ALTITUDE_MODE: Record<number, number> = { [FRAME.home]: 1, [FRAME.amsl]: 2 };

export interface FencePolygon {
  corners: GeoPoint[];
  inclusion: boolean;
}

/** JSON writes NaN as null, which is what QGroundControl expects. */
export function planText({ autopilot, home, speedMps, items }: QgcPlan, fence: readonly FencePolygon[]): string {
  const plan = {
    fileType: "Plan",
    geoFence: {
      circles: [],
      polygons: fence.map(({ corners, inclusion }) => ({
        inclusion,
        polygon: corners.map(({ latDeg, lonDeg }) => [latDeg, lonDeg]),
        version: 1,
      })),
      version: 2,
    },
    groundStation: "QGroundControl",
    mission: {
      cruiseSpeed: speedMps,
      firmwareType: autopilot,
      globalPlanAltitudeMode: ALTITUDE_MODE[items.find(({ frame }) => frame !== FRAME.command)!.frame],
      hoverSpeed: speedMps,
      items: items.map(({ id, command, frame, params }) => ({
        ...(frame !== FRAME.command && {
          AMSLAltAboveTerrain: null,
          Altitude: params[6],
          AltitudeMode: ALTITUDE_MODE[frame],
        }),
        autoContinue: true,
        command,
        doJumpId: id,
        frame,
        params,
        type: "SimpleItem",
      })),
      plannedHomePosition: [home.latDeg, home.lonDeg, home.altitudeAmslM],
      vehicleType: QUADROTOR,
      version: 2,
    },
    rallyPoints: { points: [], version: 2 },
    version: 1,
  };
  return `${JSON.stringify(plan, null, 4)}\n`;
}
