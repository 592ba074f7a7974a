// The twin's motion as PX4's simulator interface wants it: raw sensors, in forward, right and down.
import { add, scale, toBody, type Vec3 } from "../../core/math/frames.ts";
import { gaussian, type Random } from "../../core/math/random.ts";
import type { Fields } from "../../core/protocol/mavlink/dialect.ts";
import type { NedFrame } from "../../core/protocol/mavlink/ned.ts";
import type { GeoFrame } from "../../core/scene/geo/geo-frame.ts";
import { GRAVITY_MPS2 } from "../../core/schema/scenario/aircraft.ts";
import type { Motion } from "../physics/motion.ts";

/** Estimates, for each sample. PX4 takes a sensor without noise for one that is stuck. */
const NOISE = { accelMps2: 0.03, gyroRadPerS: 0.002, gauss: 0.001, heightM: 0.05 };
/** Central Europe's field, with no declination: north, east and down. */
const FIELD_GAUSS: Vec3 = [0.215, 0, 0.43];
/** Bits of `fields_updated`. */
const UPDATED = { inertial: 0b111111, compass: 0b111 << 6, barometer: 0b1101 << 9 };

export class HilSensors {
  private readonly homeAmslM: number;

  constructor(
    private readonly geo: GeoFrame,
    private readonly frame: NedFrame,
    private readonly random: Random,
  ) {
    this.homeAmslM = geo.toGeo(frame.originM).altitudeAmslM;
  }

  /** `all` adds the compass and the barometer, which are slower. */
  inertial({ axes, accelMps2, spinRadPerS, positionM }: Motion, all: boolean): Partial<Fields<"HIL_SENSOR">> {
    const sensed = (inScene: Vec3, noise: number): Vec3 => {
      const [forward, left, up] = toBody(axes, inScene);
      return [forward, -left, -up].map((value) => value + noise * gaussian(this.random)) as Vec3;
    };
    const [xacc, yacc, zacc] = sensed(add(accelMps2, [0, 0, GRAVITY_MPS2]), NOISE.accelMps2);
    const [xgyro, ygyro, zgyro] = sensed(spinRadPerS, NOISE.gyroRadPerS);
    const fast = { xacc, yacc, zacc, xgyro, ygyro, zgyro, fields_updated: UPDATED.inertial };
    if (!all) return fast;
    const [xmag, ymag, zmag] = sensed(this.frame.vectorOfNed(FIELD_GAUSS), NOISE.gauss);
    const heightM = this.homeAmslM + positionM[2] - this.frame.originM[2] + NOISE.heightM * gaussian(this.random);
    // The standard atmosphere, in hectopascals.
    const air = {
      abs_pressure: 1013.25 * (1 - 2.25577e-5 * heightM) ** 5.25588,
      pressure_alt: heightM,
      temperature: 20,
    };
    return {
      ...fast,
      xmag,
      ymag,
      zmag,
      ...air,
      fields_updated: UPDATED.inertial | UPDATED.compass | UPDATED.barometer,
    };
  }

  satellites(positionM: Vec3, velocityMps: Vec3, accuracyM: number): Partial<Fields<"HIL_GPS">> {
    const { latDeg, lonDeg, altitudeAmslM } = this.geo.toGeo(positionM);
    const [vn, ve, vd] = scale(this.frame.nedOfVector(velocityMps), 100);
    const quality = { eph: 100 * accuracyM, epv: 150 * accuracyM, satellites_visible: 18 };
    return {
      lat: 1e7 * latDeg,
      lon: 1e7 * lonDeg,
      alt: 1000 * altitudeAmslM,
      vn,
      ve,
      vd,
      vel: Math.hypot(vn, ve),
      cog: 65_535,
      ...quality,
    };
  }
}
