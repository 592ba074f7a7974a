// DJI's WPML: a .kmz with the editable template and the route that is flown.

import { zipSync } from "fflate";
import { pathLengthM, rounded, wrapDeg } from "../../../core/math/frames.ts";
import { ellipsoidHeightM } from "../../../core/scene/geo/geo-frame.ts";
import type { Waypoint } from "../../../core/schema/mission.ts";
import { kmlText, type XmlTree } from "../../text/markup.ts";
import { STOP_AT_POINT } from "../read-wpml.ts";
import { DJI_AIRCRAFT, type DjiAircraft, type DjiModel } from "./dji-aircraft.ts";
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

const KML_ELEMENTS = ["kml", "Document", "Folder", "Placemark", "Point", "coordinates"];
/** One fixed date, so that the same mission gives the same file. */
const STAMP = { createTime: Date.UTC(2024, 0, 1), updateTime: Date.UTC(2024, 0, 1) };
const MAIN_GIMBAL = { payloadPositionIndex: 0 };
const LEAST_RETURN_M = 20;
/** The aircraft refuses a slower route, though DJI's specification allows one. */
const LEAST_SPEED_MPS = 1;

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
        ...this.motion(visit),
        useGlobalHeight: 0,
        useGlobalSpeed: 1,
        useGlobalHeadingParam: 0,
        useGlobalTurnParam: 1,
        gimbalPitchAngle: visit.gimbalPitchDeg,
        useStraightLine: 1,
        actionGroup: this.actionGroup(visit, index),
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
        ...this.motion(visit, { waypointHeadingAngleEnable: 1 }),
        useStraightLine: 1,
        actionGroup: this.actionGroup(visit, index),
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

  private motion({ yawDeg }: Visit, headingExtra?: XmlTree): XmlTree {
    return {
      waypointSpeed: this.profile.speedMps,
      waypointHeadingParam: this.headingParam(this.headingDegOf(yawDeg), "smoothTransition", headingExtra),
      waypointTurnParam: { waypointTurnMode: STOP_AT_POINT, waypointTurnDampingDist: 0 },
    };
  }

  /** The aircraft arrives with the first view's heading, so it turns only for a later one. */
  private actionsFor({ yawDeg, gimbalPitchDeg }: Waypoint, before: Waypoint | undefined): [string, XmlTree][] {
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
    const actions: [string, XmlTree][] = [
      ["gimbalRotate", tilt],
      ["hover", { hoverTime: SETTLE_S }],
      ["takePhoto", { ...MAIN_GIMBAL, useGlobalPayloadLensIndex: 0, payloadLensIndex: this.model.lenses }],
    ];
    return turn ? [["rotateYaw", turn], ...actions] : actions;
  }

  private actionGroup({ views }: Visit, index: number): XmlTree | undefined {
    if (views.length === 0) return undefined;
    return {
      actionGroupId: index,
      actionGroupStartIndex: index,
      actionGroupEndIndex: index,
      actionGroupMode: "sequence",
      actionTrigger: { actionTriggerType: "reachPoint" },
      action: views
        .flatMap((view, at) => this.actionsFor(view, views[at - 1]))
        .map(([name, params], actionId) => ({ actionId, actionActuatorFunc: name, actionActuatorFuncParam: params })),
    };
  }
}

export function djiWriter(context: ExportContext, aircraft: DjiAircraft): Writer {
  const model: DjiModel = DJI_AIRCRAFT[aircraft];
  const isEnterprise = model.payload !== undefined;
  const profile = djiProfile(context.scenario, {
    limit: isEnterprise ? 65_535 : 99,
    leastMps: LEAST_SPEED_MPS,
    hasRtk: isEnterprise,
  });
  const consumer = [
    "DJI Fly has no import: save a dummy mission and overwrite its .kmz under Android/data/dji.go.v5/files/waypoint/. " +
      "This layout follows users' reports, not a specification, and the app may curve the legs. Try it in the open first.",
  ];
  const enterprise = [
    `The route is for the ${model.title}; --aircraft names another. Give the scenario that aircraft's camera, size and battery.`,
    "With no radio the aircraft keeps to the route. Its obstacle sensing may halt it near the structure.",
  ];
  return {
    title: `DJI route for the ${model.title}`,
    extension: "kmz",
    unit: "waypoint",
    spacing: DJI_SPACING,
    fires: "main",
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
