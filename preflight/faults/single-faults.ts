// For each single fault, the stretches of the flight in which it would end in contact, and those in which it could. Both
// are worked out from the room that the response needs; `npm run bench -- faults` holds the second to flights.
import type { GradingSamples } from "../../core/coverage/grading-samples.ts";
import { ABANDONED_S } from "../../core/protocol/bus/gate.ts";
import { trim } from "../../core/protocol/bus/wire.ts";
import type { Mission } from "../../core/schema/mission.ts";
import { SINGLE_FAULTS, type SingleFault } from "../../core/schema/preflight.ts";
import { isTracked } from "../../core/schema/scenario/positioning.ts";
import { padUnder, type Timing, waysHomeOf } from "../ways-home.ts";
import { Dangers, type Luck, USUAL, WORST } from "./dangers.ts";
import { type Moment, momentsOf, type Reach, type Span, spansOf, stretchesOf } from "./moments.ts";
import { type Upsets, upsetsOf } from "./upsets.ts";

const REACH = {
  halt: [0, 2],
  retreat: [3, 2],
  gust: [0, 6],
} satisfies Record<string, Reach>;
/** A larger jump of the position is refused by the bridge and by the twin. */
const UNNOTICED_JUMP_M = { tracked: 1, own: 0.6 };

interface FlownSortie {
  moments: Moment[];
  tracked: boolean;
  /** How long a full battery lasts. */
  fullS: number;
  isHomeWithin: ReturnType<typeof waysHomeOf>;
}

function spansByFault(
  { moments, tracked, fullS, isHomeWithin }: FlownSortie,
  dangers: Dangers,
  upsets: Upsets,
): Record<SingleFault["id"], Span[]> {
  const { luck } = dangers;
  const when = (isBad: (moment: Moment) => boolean, reach: Reach): Span[] =>
    spansOf(moments, isBad, luck.reaches ? reach : [0, 0]);
  const thrown = (byM: number, reach: Reach): Span[] =>
    when(({ positionM }) => byM === Infinity || dangers.lacksRoom(positionM, luck.upsetScale * byM), reach);
  const cutOff = (shareOfCharge: number): Span[] =>
    when((moment) => !moment.padM && !isHomeWithin(moment, shareOfCharge * (fullS - moment.timeS)), REACH.halt);

  // The bridge can keep an autopilot steering without a tracker, but one that has lost its satellites lands in place.
  const positionLost = [
    ...when(dangers.failsToDivertBlind, REACH.retreat),
    ...(tracked ? [] : when(dangers.failsToLandBlind, REACH.retreat)),
  ];
  const jumpM = luck.jumpShare * (tracked ? UNNOTICED_JUMP_M.tracked : UNNOTICED_JUMP_M.own);
  // A jump that goes unnoticed stays for the rest of the sortie.
  const shifted = spansOf(moments, ({ positionM, padM }) => dangers.lacksRoom(positionM, jumpM, padM), [0, Infinity]);
  const abandoned = when((moment) => moment.timeS + ABANDONED_S + dangers.landingS(moment) >= fullS, REACH.halt);
  const calledOff = cutOff(1);
  return {
    "position-lost": positionLost,
    "position-jump": [...positionLost, ...shifted],
    adrift: when(dangers.failsAdrift, REACH.retreat),
    "pilot-lost": tracked ? [...abandoned, ...when(dangers.failsToLandBlind, REACH.halt)] : abandoned,
    gust: thrown(upsets.gustM, REACH.gust),
    "weak-motor": [...thrown(upsets.weakMotorM, REACH.halt), ...calledOff],
    "dead-motor": thrown(upsets.deadMotorM, REACH.halt),
    "weak-battery": cutOff(0.5 * luck.chargeShare),
    "called-off": calledOff,
  };
}

export async function singleFaultsOf(
  grading: GradingSamples,
  mission: Mission,
  timing: Timing,
): Promise<SingleFault[]> {
  const { scenario } = mission;
  const upsets = await upsetsOf(grading.scene, mission);
  const sorties = timing.paths.map((path, sortie) => ({
    moments: momentsOf(path, (positionM) => padUnder(mission, sortie, positionM)),
    tracked: isTracked(scenario.positioning, mission.sorties[sortie]!),
    fullS: timing.batteryS / (1 - scenario.vehicle.reservePct / 100),
    isHomeWithin: waysHomeOf(grading, mission, sortie, path),
  }));
  const flightS = timing.paths.reduce((sumS, path) => sumS + path.at(-1)!.timeS, 0);
  const sharesWith = (luck: Luck) => {
    const dangers = new Dangers(grading.scene, scenario, luck);
    const bySortie = sorties.map((flown) => spansByFault(flown, dangers, upsets));
    return (id: SingleFault["id"]): SingleFault["contact"] => {
      const stretches = bySortie.flatMap((spans, sortie) => stretchesOf(sortie, spans[id]));
      const badS = stretches.reduce((sumS, { fromS, toS }) => sumS + toS - fromS, 0);
      return { sharePct: Math.min(100, trim((100 * badS) / (flightS || 1))), stretches };
    };
  };
  const [usual, worst] = [sharesWith(USUAL), sharesWith(WORST)];
  return SINGLE_FAULTS.map((id) => ({ id, contact: usual(id), atRisk: worst(id) }));
}
