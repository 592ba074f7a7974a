// The `align` command: control points in, the scenario's origin out.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { encodingWarnings } from "../core/base/decode.ts";
import { makeFolder, readBytes, writeFailure } from "../core/base/disk.ts";
import { InputError } from "../core/base/errors.ts";
import { findPath } from "../core/base/paths.ts";
import type { ProfileName } from "../core/protocol/mavlink/constants.ts";
import { parseLinkAddress } from "../core/protocol/mavlink/link-address.ts";
import { parseCrs } from "../core/scene/geo/crs.ts";
import type { ControlPoint, ModelPoint } from "../core/schema/control-point.ts";
import { readControlPoints } from "../formats/points/control-points.ts";
import { resolveVehicle } from "../scenarios/resolve-vehicle.ts";
import { readSettings } from "../scenarios/settings.ts";
import { alignmentText } from "../site/describe-alignment.ts";
import { fitPlace } from "../site/fit-place.ts";
import { type Context, type Outcome, type SceneFlags, sceneFlags } from "./cli/command.ts";
import { DEFAULT_LINKS, refuseUnused } from "./cli/hardware-options.ts";
import { openModels } from "./open-scene.ts";

export interface AlignFlags extends SceneFlags {
  accuracy?: number;
  pointsCrs?: string;
  vehicle?: ProfileName;
  link?: string;
  wait?: number;
  out?: string;
}

const LIMIT_BYTES = 1e6;
/** Of standing an aircraft on a mark by hand, as an estimate. */
const STANDING_M = 0.05;
const WAIT_S = 30;
const NOT_FOR_ONBOARD =
  "Vision or SLAM starts from wherever the aircraft stands and points. For it, state how exactly that is home instead of this accuracy.";

function openPoints(
  typed: string,
  { accuracy, pointsCrs, vehicle }: AlignFlags,
  warn: Context["warn"],
): (ModelPoint & { accuracyM: number })[] {
  const path = findPath(typed, ".");
  const [bytes, crs] = [readBytes(path, LIMIT_BYTES), pointsCrs === undefined ? undefined : parseCrs(pointsCrs)];
  for (const warning of encodingWarnings(bytes)) warn(`${typed}: ${warning}`);
  try {
    return readControlPoints(bytes, crs).map((point) => {
      if (vehicle && point.site) throw new InputError("it has the points' places already. Leave out --vehicle.");
      if (!vehicle && !point.site)
        throw new InputError(
          "it has no columns lat, lon and alt. Add them, or read them from an aircraft with --vehicle.",
        );
      if (point.accuracyM && accuracy) throw new InputError("it has a column accuracy. Leave out --accuracy.");
      const accuracyM = point.accuracyM ?? accuracy ?? (vehicle && STANDING_M);
      if (accuracyM) return { ...point, accuracyM };
      throw new InputError(
        "it does not say how good the points are, and a few residuals cannot show that. Add a column accuracy, or --accuracy, in metres at 95 %.",
      );
    });
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${typed}: ${error.message}`) : error;
  }
}

/** Readings cost a walk round the site, so none replaces an earlier one. */
function readingsPath(folder: string): string {
  try {
    makeFolder(folder);
  } catch (error) {
    throw writeFailure(folder, error);
  }
  for (let count = 1; ; count++) {
    const path = join(folder, `measured-points${count > 1 ? `-${count}` : ""}.csv`);
    if (!existsSync(path)) return path;
  }
}

export async function alignModel(
  argument: string,
  typed: string,
  flags: AlignFlags,
  context: Context,
): Promise<Outcome> {
  const { vehicle: profile } = flags;
  if (!profile) refuseUnused(flags, ["link", "wait", "out"], "with --vehicle");
  const address = profile && parseLinkAddress(flags.link ?? DEFAULT_LINKS[profile]);
  let points = openPoints(typed, flags, context.warn);
  const { name, input, warnings } = readSettings(argument, { scene: sceneFlags(flags) });
  const { parts, georeference, warnings: ofModels } = await openModels(input, context.progress);
  if (parts.length === 0) {
    throw new InputError(
      "The scene has only stand-ins, which have no exact points. Set origin.accuracyM and origin.bearingAccuracyDeg to those of their source.",
    );
  }
  for (const warning of [...warnings, ...ofModels]) context.warn(warning);
  if (profile && address) {
    const { measurePoints } = await import("./measure-points.ts");
    const [{ gearHeightM }, path] = [resolveVehicle(input.vehicle), readingsPath(flags.out ?? join("out", name))];
    const measuring = { profile, address, waitS: flags.wait ?? WAIT_S, gearHeightM, path, note: context.note };
    points = await measurePoints(points, measuring);
  }
  const alignment = fitPlace(points as ControlPoint[], georeference);
  if (input.positioning?.kind === "onboard") alignment.warnings.push(NOT_FOR_ONBOARD);
  for (const warning of alignment.warnings) context.warn(warning);
  return { json: alignment, text: alignmentText(name, alignment) };
}
