// What a run of the tracker tells a person, as it goes and at its end.
import { attitudeOf } from "../../core/math/frames.ts";
import { trim, trimAttitude, trimVec } from "../../core/protocol/bus/wire.ts";
import type { Fix, TrackerStatus } from "../../core/schema/messages.ts";
import type { PoseFit } from "./localise.ts";

function sensorOf({ pose, agreement }: PoseFit) {
  const { yawDeg, pitchDeg: tiltDeg, rollDeg } = trimAttitude(attitudeOf(pose));
  return { positionM: trimVec(pose.positionM), yawDeg, tiltDeg, rollDeg, agreementPct: trim(100 * agreement) };
}

function describeSensor(fit: PoseFit): string {
  const { positionM, yawDeg, tiltDeg, rollDeg, agreementPct } = sensorOf(fit);
  return (
    `The sensor is at [${positionM.map((value) => value.toFixed(2)).join(", ")}], with yaw ${yawDeg.toFixed(1)}°, ` +
    `tilt ${tiltDeg.toFixed(1)}° and roll ${rollDeg.toFixed(1)}°; ${agreementPct.toFixed(0)} % of the beams agree with the model.`
  );
}

export class TrackLog {
  private readonly counts = { fixes: 0, coasted: 0, losses: 0 };
  private readonly rows: string[] = [];
  private described: PoseFit | undefined;
  private said = "";

  constructor(
    private readonly say: (line: string) => void,
    private readonly keepsFixes: boolean,
  ) {}

  addFix({ timeS, positionM, velocityMps = [0, 0, 0], sigmaM, coasting = false }: Fix): void {
    this.counts.fixes++;
    this.counts.coasted += Number(coasting);
    if (this.keepsFixes) this.rows.push([timeS, ...positionM, ...velocityMps, ...sigmaM, Number(coasting)].join());
  }

  /** Coasting is too common to be worth a line. */
  addStatus({ state, station, reason }: TrackerStatus, fit: PoseFit | undefined): void {
    if (fit && !fit.refusal && fit !== this.described) this.say(describeSensor(fit));
    this.described = fit;
    const line = `Station ${station}: ${state}${reason ? `; ${reason}` : ""}.`;
    if (state === "coasting" || line === this.said) return;
    if (state === "lost" && this.counts.fixes > 0) this.counts.losses++;
    this.said = line;
    this.say(line);
  }

  csv(): string {
    return ["t,x,y,z,vx,vy,vz,sigma_x,sigma_y,sigma_z,coasting", ...this.rows, ""].join("\n");
  }

  outcome(fit: PoseFit | undefined): { json: unknown; text: string; noGo: boolean } {
    const { fixes, coasted, losses } = this.counts;
    const place = fit && (fit.refusal ? `The sensor's pose was refused: ${fit.refusal}.` : describeSensor(fit));
    const track =
      fixes > 0 ? `Fixes: ${fixes}, of which ${coasted} predicted. Losses: ${losses}.` : "No aircraft was found.";
    return {
      json: { sensor: fit && !fit.refusal ? sensorOf(fit) : null, refusal: fit?.refusal ?? null, ...this.counts },
      text: `${place ?? "No whole turn of the sensor came."}\n${track}`,
      noGo: fit?.refusal !== undefined,
    };
  }
}
