// DJI's WPML: a .kmz with the editable template and the route that is flown.

import { zipSync } from "fflate";
import { pathLengthM, rounded, wrapDeg } from "../../../core/math/frames.ts";
import { ellipsoidHeightM } from "../../../core/scene/geo/geo-frame.ts";
import type { Waypoint } from "../../../core/schema/mission.ts";
import { sensorOf } from "../../../core/schema/scenario/aircraft.ts";
import type { Scenario } from "../../../core/schema/scenario/scenario.ts";
import { DJI_ROUTE, ROUTE_APPS, routeAppOf } from "../../../core/trajectory/route.ts";
import { applicable } from "../../helpers.ts";
import { kmlText, type XmlTree } from "../../text/markup.ts";
import { lensOf, PASS_POINT, STOP_AT_POINT, WIDE_MM } from "../read-wpml.ts";
import { DJI_AIRCRAFT, type DjiAircraft, type DjiModel, isDjiAircraft } from "./dji-aircraft.ts";
import type { ExportFlight, Visit } from "./flight.ts";
import {
  DJI_SPACING,
  djiProfile,
  durationS,
  type ExportContext,
  type FlightProfile,
  SETTLE_S,
  type Writer,
} from "./writer.ts";

type Action = [name: string, params: XmlTree];

const KML_ELEMENTS = ["kml", "Document", "Folder", "Placemark", "Point", "coordinates"];
/** One fixed date, so that the same mission gives the same file. */
const STAMP = { createTime: Date.UTC(2024, 0, 1), updateTime: Date.UTC(2024, 0, 1) };
const MAIN_GIMBAL = { payloadPositionIndex: 0 };
const LEAST_RETURN_M = 20;

/** WPML's names for the lenses whose photos are stored. "visable" is DJI's own spelling. */
function storedLenses({ cameras }: Scenario, model: DjiModel): string | undefined {
  const focalLengthMm = lensOf(cameras)?.focalLengthMm;
  if (focalLengthMm === undefined) return model.lenses;
  const hasThermal = cameras.some((camera) => sensorOf(camera) === "thermal");
  if (model.zoomsAcrossLenses || !model.payload) return hasThermal ? "visable,ir" : undefined;
  return `${focalLengthMm > WIDE_MM ? "zoom" : "wide"}${hasThermal ? ",ir" : ""}`;
}

class WpmlBuilder {
  private readonly context: ExportContext;
  private readonly model: DjiModel;
  private readonly flight: ExportFlight;
  private readonly profile: FlightProfile;

  constructor(context: ExportContext, model: DjiModel, flight: ExportFlight, profile: FlightProfile) {
    [this.context, this.model, this.flight, this.profile] = [context, model, flight, profile];
  }

  template(): string {
    const above = this.context.frame.datum === "home" ? "relativeToStartPoint" : "EGM96";
    const Folder = {
      templateType: "waypoint",
      templateId: 0,
      waylineCoordinateSysParam: { coordinateMode: "WGS84", heightMode: above },
      autoFlightSpeed: this.profile.speedMps,
      globalHeight: this.heightsOf(this.flight.visits[0]!).height,
      caliFlightEnable: 0,
      gimbalPitchMode: "usePointSetting",
      globalWaypointHeadingParam: this.headingParam(0, "followWayline"),
      globalWaypointTurnMode: STOP_AT_POINT,
      globalUseStraightLine: 1,
      Placemark: this.flight.visits.map((visit, index) => ({
        ...this.point(visit, index),
        ...this.heightsOf(visit),
        ...this.motion(visit, index),
        useGlobalHeight: 0,
        useGlobalSpeed: Number(this.speedAfter(visit) === this.profile.speedMps),
        useGlobalHeadingParam: 0,
        useGlobalTurnParam: Number(!this.passes(index)),
        gimbalPitchAngle: visit.gimbalPitchDeg,
        useStraightLine: 1,
        actionGroup: this.actionGroups(visit, index),
        isRisky: 0,
      })),
      payloadParam: MAIN_GIMBAL,
    };
    const folder = this.model.payload ? { Folder } : {};
    return this.document({ author: "Onceover", ...STAMP, missionConfig: this.config(), ...folder });
  }

  waylines(): string {
    const { flight, profile, context } = this;
    const Folder = {
      templateId: 0,
      executeHeightMode: context.frame.datum === "home" ? "relativeToStartPoint" : "WGS84",
      waylineId: 0,
      distance: rounded(pathLengthM(flight.visits.map(({ positionM }) => positionM)), 2),
      duration: Math.round(durationS(flight, profile, context.scenario)),
      autoFlightSpeed: profile.speedMps,
      Placemark: flight.visits.map((visit, index) => ({
        ...this.point(visit, index),
        executeHeight: this.heightsOf(visit).ellipsoidHeight,
        ...this.motion(visit, index, { waypointHeadingAngleEnable: 1 }),
        useStraightLine: 1,
        actionGroup: this.actionGroups(visit, index),
        waypointGimbalHeadingParam: { waypointGimbalPitchAngle: visit.gimbalPitchDeg, waypointGimbalYawAngle: 0 },
        isRisky: 0,
        waypointWorkType: 0,
      })),
    };
    return this.document({ missionConfig: this.config(), Folder });
  }

  private document(Document: XmlTree): string {
    const namespace = this.model.payload ? "http://www.dji.com/wpmz/1.0.6" : "http://www.uav.com/wpmz/1.0.2";
    return kmlText({ "@xmlns:wpml": namespace, Document }, (name) =>
      KML_ELEMENTS.includes(name) ? name : `wpml:${name}`,
    );
  }

  /** The route is the only way that is known to be clear, so the aircraft keeps to it even with no radio, and lands at its end. */
  private config(): XmlTree {
    const { context, flight, model } = this;
    const takeOffM = flight.takesOff ? context.frame.aboveHomeM(flight.visits[0]!.positionM) : 0;
    return {
      flyToWaylineMode: "safely",
      finishAction: flight.lands ? "autoLand" : "noAction",
      exitOnRCLost: "goContinue",
      executeRCLostAction: "hover",
      takeOffSecurityHeight: model.payload && Math.max(this.profile.leastTakeOffM, takeOffM),
      globalTransitionalSpeed: this.profile.speedMps,
      globalRTHHeight: model.payload && Math.max(LEAST_RETURN_M, context.returnHeightM),
      droneInfo: { droneEnumValue: model.drone[0], droneSubEnumValue: model.drone[1] },
      waylineAvoidLimitAreaMode: model.payload && 0,
      payloadInfo: model.payload && { payloadEnumValue: model.payload, payloadSubEnumValue: 0, ...MAIN_GIMBAL },
    };
  }

  private point({ positionM }: Visit, index: number): XmlTree {
    const { latDeg, lonDeg } = this.context.frame.positionOf(positionM);
    return { Point: { coordinates: `${lonDeg.toFixed(8)},${latDeg.toFixed(8)}` }, index };
  }

  /** Above the start point, DJI gives both the same value. */
  private heightsOf({ positionM }: Visit) {
    const position = this.context.frame.positionOf(positionM);
    const ellipsoidHeight =
      this.context.frame.datum === "home" ? position.heightM : rounded(ellipsoidHeightM(position), 3);
    return { ellipsoidHeight, height: position.heightM };
  }

  private headingDegOf(yawDeg: number): number {
    return rounded(wrapDeg(this.context.frame.headingDegOf(yawDeg)), 2);
  }

  private headingParam(headingDeg: number, mode: string, extra: XmlTree = {}): XmlTree {
    return {
      waypointHeadingMode: mode,
      waypointHeadingAngle: headingDeg,
      waypointPoiPoint: "0.000000,0.000000,0.000000",
      ...extra,
      waypointHeadingPathMode: "followBadArc",
      waypointHeadingPoiIndex: 0,
    };
  }

  private passes(index: number): boolean {
    const { visits } = this.flight;
    const isEnd = index === 0 || index === visits.length - 1;
    return !!this.profile.followsPlan && !isEnd && visits[index]?.route?.halts === false;
  }

  private speedAfter({ route }: Visit): number {
    return (this.profile.followsPlan && route?.speedMps) || this.profile.speedMps;
  }

  private motion(visit: Visit, index: number, headingExtra?: XmlTree): XmlTree {
    return {
      waypointSpeed: this.speedAfter(visit),
      waypointHeadingParam: this.headingParam(this.headingDegOf(visit.yawDeg), "smoothTransition", headingExtra),
      waypointTurnParam: this.passes(index)
        ? { waypointTurnMode: PASS_POINT, waypointTurnDampingDist: DJI_ROUTE.turnM }
        : { waypointTurnMode: STOP_AT_POINT, waypointTurnDampingDist: 0 },
    };
  }

  private shutter(): Action {
    const payloadLensIndex = storedLenses(this.context.scenario, this.model);
    return ["takePhoto", { ...MAIN_GIMBAL, useGlobalPayloadLensIndex: 0, payloadLensIndex }];
  }

  /** A wide lens that is a camera of its own has no zoom, and neither has DJI Fly. */
  private zoom(): Action[] {
    const focalLength = lensOf(this.context.scenario.cameras)?.focalLengthMm;
    if (!focalLength || !this.model.payload || (focalLength <= WIDE_MM && !this.model.zoomsAcrossLenses)) return [];
    return [["zoom", { focalLength, ...MAIN_GIMBAL }]];
  }

  /** The aircraft arrives with the first view's heading, so it turns only for a later one. */
  private actionsFor({ yawDeg, gimbalPitchDeg }: Waypoint, before: Waypoint | undefined): Action[] {
    const turn = before && {
      aircraftHeading: this.headingDegOf(yawDeg),
      aircraftPathMode: wrapDeg(yawDeg - before.yawDeg) > 0 ? "counterClockwise" : "clockwise",
    };
    const tilt = {
      gimbalHeadingYawBase: this.model.payload ? "north" : "aircraft",
      gimbalRotateMode: "absoluteAngle",
      gimbalPitchRotateEnable: 1,
      gimbalPitchRotateAngle: gimbalPitchDeg,
      gimbalRollRotateEnable: 0,
      gimbalRollRotateAngle: 0,
      gimbalYawRotateEnable: 0,
      gimbalYawRotateAngle: 0,
      gimbalRotateTimeEnable: 0,
      gimbalRotateTime: 0,
      ...MAIN_GIMBAL,
    };
    const actions: Action[] = [
      ["gimbalRotate", tilt],
      ...this.zoom(),
      ["hover", { hoverTime: SETTLE_S }],
      this.shutter(),
    ];
    return turn ? [["rotateYaw", turn], ...actions] : actions;
  }

  /** What is done at a waypoint, and on the leg from it to one that is passed. */
  private actionGroups({ views }: Visit, index: number): XmlTree[] {
    const { visits } = this.flight;
    const atHalt = views.flatMap((view, at) => this.actionsFor(view, views[at - 1]));
    // The lens is set before the first photo, which may be taken on the move.
    const atStart = index === 0 && views.length === 0 ? this.zoom() : [];
    const here = this.passes(index) ? views.map(() => this.shutter()) : [...atStart, ...atHalt];
    const onLeg: Action[] = this.passes(index + 1)
      ? [["gimbalEvenlyRotate", { gimbalPitchRotateAngle: visits[index + 1]!.gimbalPitchDeg, ...MAIN_GIMBAL }]]
      : [];
    const group = (actions: Action[], id: number, endIndex: number, actionTriggerType: string): XmlTree[] =>
      actions.length === 0
        ? []
        : [
            {
              actionGroupId: id,
              actionGroupStartIndex: index,
              actionGroupEndIndex: endIndex,
              actionGroupMode: "sequence",
              actionTrigger: { actionTriggerType },
              action: actions.map(([name, params], actionId) => ({
                actionId,
                actionActuatorFunc: name,
                actionActuatorFuncParam: params,
              })),
            },
          ];
    const id = this.context.scenario.inspection.capture === "moving" && this.profile.followsPlan ? 2 * index : index;
    return [...group(here, id, index, "reachPoint"), ...group(onLeg, id + 1, index + 1, "betweenAdjacentPoints")];
  }
}

export function djiWriter(context: ExportContext, aircraft: DjiAircraft): Writer {
  const model: DjiModel = DJI_AIRCRAFT[aircraft];
  const isEnterprise = model.payload !== undefined;
  const { scenario } = context;
  const { preset } = scenario.vehicle;
  const app = ROUTE_APPS[isEnterprise ? "dji-pilot" : "dji-fly"];
  const usual = djiProfile(scenario, {
    limit: app.mostWaypoints,
    leastMps: DJI_ROUTE.leastSpeedMps,
    hasRtk: isEnterprise,
  });
  const isForAnother = isDjiAircraft(preset) && preset !== aircraft;
  const another = `The mission was planned and checked for the ${preset} aircraft's size, cameras and battery. Leave --aircraft out, or plan again for that aircraft, from a preset or a file of your own.`;
  const followsPlan = routeAppOf(scenario.vehicle) === app;
  const profile = { ...usual, followsPlan, departures: applicable(...usual.departures, isForAnother && another) };
  const consumer = [
    "DJI Fly has no import: save a dummy mission and overwrite its .kmz under Android/data/dji.go.v5/files/waypoint/. " +
      "This layout follows users' reports, not a specification, and the app may curve the legs. Try it in the open first.",
  ];
  const enterprise = applicable(
    !followsPlan &&
      `The route is for the ${model.title}; --aircraft names another. Give the scenario that aircraft's camera, size and battery.`,
    followsPlan && !isDjiAircraft(preset) && `The route is for the ${model.title}; --aircraft names another.`,
    followsPlan &&
      scenario.inspection.capture === "moving" &&
      "Most photos are taken without halting, as DJI's specification describes it. Try the route in the open first.",
    "With no radio the aircraft keeps to the route. Its obstacle sensing may halt it near the structure.",
  );
  return {
    title: `DJI route for the ${model.title}`,
    extension: "kmz",
    unit: "waypoint",
    spacing: DJI_SPACING,
    fires: storedLenses(scenario, model)?.endsWith(",ir") ? "main and thermal" : "main",
    pitchRangeDeg: [-90, model.topPitchDeg],
    profile,
    size: ({ visits }) => visits.length,
    write([flight]) {
      const builder = new WpmlBuilder(context, model, flight!, profile);
      const files = {
        "wpmz/template.kml": Buffer.from(builder.template()),
        "wpmz/waylines.wpml": Buffer.from(builder.waylines()),
      };
      return zipSync(files, { mtime: new Date(2024, 0, 1) });
    },
    omits: ["The fence and keep-outs."],
    settings: isEnterprise ? enterprise : consumer,
  };
}
