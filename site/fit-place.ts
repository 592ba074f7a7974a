// Fits a model's place and north to control points by weighted least squares, and says how well they are then known.
// The model is taken to be upright and true to scale, so the fit has a shift and a turn about the vertical.

import { quote } from "../core/base/decode.ts";
import { InputError } from "../core/base/errors.ts";
import { metres } from "../core/base/wording.ts";
import { addScaled, RAD_PER_DEG, rounded, subtract, type Vec3, wrapDeg } from "../core/math/frames.ts";
import { median } from "../core/math/statistics.ts";
import { geoFrameOf, turned } from "../core/scene/geo/geo-frame.ts";
import type { ControlPoint } from "../core/schema/control-point.ts";
import type { Georeference, PlacedOrigin } from "../core/schema/scenario/source.ts";
import { SIGMAS_AT_95 } from "../core/verdict/model-place.ts";

export interface Alignment {
  origin: PlacedOrigin & { accuracyM: number; bearingAccuracyDeg: number };
  /** The site's point less the model's, after the fit. */
  residuals: { name: string; levelM: number; heightM: number }[];
  /** How far the model's own CRS was from the fit. */
  crsError?: { levelM: number; heightM: number; bearingDeg: number };
  warnings: string[];
}

/** A point that misses by this much beyond three times its accuracy is a blunder, and not noise. */
const BLUNDER_M = 1;
const MOST_BEARING_DEG = 30;
/** Student's t at 95 %, two-sided, for 2, 3, 4… points: each adds two degrees of freedom to the first one. */
const STUDENT_T = [12.71, 3.19, 2.58, 2.37, 2.27, 2.21, 2.17];

const level = ([x, y]: Vec3): number => Math.hypot(x, y);
const roundedUp = (value: number, decimals: number): number => Math.ceil(value * 10 ** decimals) / 10 ** decimals;

/** What the mean square of so many standard normal deviates exceeds one time in twenty, by Wilson and Hilferty. */
const meanSquareAt95 = (count: number): number => (1 - 2 / (9 * count) + 1.645 * Math.sqrt(2 / (9 * count))) ** 3;

/** `weights` are the inverse variances along one level axis. */
function fitRigid(modelM: readonly Vec3[], siteM: readonly Vec3[], weights: readonly number[]) {
  const sum = (term: (index: number) => number) => weights.reduce((all, weight, at) => all + weight * term(at), 0);
  const weight = sum(() => 1);
  const meanOf = (pointsM: readonly Vec3[]): Vec3 =>
    pointsM.reduce((meanM, pointM, at) => addScaled(meanM, pointM, weights[at]! / weight), [0, 0, 0]);
  const [modelMeanM, siteMeanM] = [meanOf(modelM), meanOf(siteM)];
  const from = modelM.map((pointM) => subtract(pointM, modelMeanM));
  const to = siteM.map((pointM) => subtract(pointM, siteMeanM));
  const sin = sum((at) => from[at]![0] * to[at]![1] - from[at]![1] * to[at]![0]);
  const cos = sum((at) => from[at]![0] * to[at]![0] + from[at]![1] * to[at]![1]);
  const turnDeg = Math.atan2(sin, cos) / RAD_PER_DEG;
  const residualsM = to.map((armM, at) => subtract(armM, turned(from[at]!, turnDeg)));
  const inertia = sum((at) => level(from[at]!) ** 2);
  return {
    ...{ modelMeanM, siteMeanM, turnDeg, residualsM },
    shiftSigmaM: 1 / Math.sqrt(weight),
    turnSigmaDeg: 1 / Math.sqrt(inertia) / RAD_PER_DEG,
    chiSquare: sum((at) => level(residualsM[at]!) ** 2),
    sizeRatio: Math.sqrt(sum((at) => level(to[at]!) ** 2) / inertia),
  };
}

type Fit = ReturnType<typeof fitRigid>;

function accuracyOf(fit: Fit, points: readonly ControlPoint[]) {
  const freedom = 2 * points.length - 3;
  const meanSquare = fit.chiSquare / freedom;
  const scatter = Math.sqrt(Math.max(1, meanSquare));
  const isAsStated = meanSquare <= meanSquareAt95(freedom);
  // An error that all points share, as a base station's, leaves no residual and does not average out.
  const sharedM = points.reduce(
    (sum, { accuracyM }) => sum + (SIGMAS_AT_95.level * fit.shiftSigmaM) ** 2 / accuracyM,
    0,
  );
  // Where the residuals refute the stated accuracy, only they are left to go by, and few of them say little.
  const sigmas = isAsStated
    ? SIGMAS_AT_95
    : {
        line: STUDENT_T[points.length - 2] ?? STUDENT_T.at(-1)!,
        level: Math.sqrt(freedom * (0.05 ** (-2 / freedom) - 1)),
      };
  const worstM = isAsStated ? 0 : Math.max(...fit.residualsM.map(level));
  return {
    isAsStated,
    accuracyM: roundedUp(Math.max(scatter * sharedM, scatter * sigmas.level * fit.shiftSigmaM, worstM), 3),
    bearingAccuracyDeg: roundedUp(scatter * sigmas.line * fit.turnSigmaDeg, 3),
  };
}

function refuseBlunder(points: readonly ControlPoint[], fit: Fit, mirrored: Fit): void {
  const excessesM = fit.residualsM.map((residualM, at) => level(residualM) - 3 * points[at]!.accuracyM);
  const worst = excessesM.indexOf(Math.max(...excessesM));
  if (excessesM[worst]! <= BLUNDER_M) return;
  const cause =
    mirrored.chiSquare < fit.chiSquare / 100
      ? "They fit its mirror image. Check that x and y, or latitude and longitude, are not swapped."
      : `On site they lie ${fit.sizeRatio.toPrecision(3)} times as far apart. Check each point, that x, y and z are in metres with z up, and scene.unit.`;
  throw new InputError(
    `The points do not fit the model: ${quote(points[worst]!.name)} is ${metres(level(fit.residualsM[worst]!))} off. ${cause}`,
  );
}

/** The point whose height fits worst. One wrong height moves the mean, so each is measured from the median. */
function worstHeightOf(points: readonly ControlPoint[], { residualsM }: Fit) {
  const medianM = median(residualsM.map(([, , z]) => z));
  return points
    .map(({ name, accuracyM }, at) => {
      const offM = Math.abs(residualsM[at]![2] - medianM);
      return { name, offM, excessM: offM - 3 * accuracyM };
    })
    .reduce((worst, each) => (each.excessM > worst.excessM ? each : worst));
}

function refuseWrongHeight(points: readonly ControlPoint[], fit: Fit): void {
  const { name, offM, excessM } = worstHeightOf(points, fit);
  if (excessM <= BLUNDER_M) return;
  throw new InputError(
    `The points do not fit the model: ${quote(name)} is ${metres(offM)} off in height against the rest. ` +
      "Check that all heights are above sea level or all above the ellipsoid, and that the model is level.",
  );
}

/** Such points fit the model's mirror image as well as the model. */
const lieInLine = (points: readonly ControlPoint[], fit: Fit, mirrored: Fit): boolean =>
  points.length > 2 && mirrored.chiSquare < fit.chiSquare + SIGMAS_AT_95.level ** 2;

function warningsOf(points: readonly ControlPoint[], fit: Fit, mirrored: Fit, isAsStated: boolean): string[] {
  const offInHeight = worstHeightOf(points, fit);
  return [
    points.length === 2 &&
      "Two points check only the distance between them, so a swap or an error across their line goes unseen. Add a third.",
    lieInLine(points, fit, mirrored) &&
      "The points lie in one line, so a mirrored model goes unseen. Add one to the side of it.",
    !isAsStated &&
      "The residuals are larger than the points' stated accuracy allows, so the result is widened to match them. Check the worst point, or add more.",
    offInHeight.excessM > 0.1 &&
      `The height of ${quote(offInHeight.name)} does not fit. If the model is tilted, no origin mends that: level the model.`,
  ].filter((warning) => typeof warning === "string");
}

/** `georeference` is the model's own map, if it has one. */
export function fitPlace(points: readonly ControlPoint[], georeference?: Georeference): Alignment {
  const modelM = points.map(({ positionM }) => positionM);
  const frameAt = (home: Vec3) =>
    geoFrameOf({ origin: georeference ? undefined : points[0]!.site, scene: { georeference }, home })!;
  const { toScene } = frameAt(georeference ? modelM[0]! : [0, 0, 0]);
  const siteM = points.map(({ site }) => toScene(site));
  const weights = points.map(({ accuracyM }) => (SIGMAS_AT_95.level / accuracyM) ** 2);
  const fit = fitRigid(modelM, siteM, weights);
  if (!Number.isFinite(fit.chiSquare)) {
    throw new InputError("The points lie outside the model's map. Check that latitude and longitude are not swapped.");
  }
  const mirrorM = modelM.map(([x, y, z]): Vec3 => [y, x, z]);
  const mirrored = fitRigid(mirrorM, siteM, weights);
  refuseBlunder(points, fit, mirrored);
  refuseWrongHeight(points, fit);
  const { isAsStated, ...accuracy } = accuracyOf(fit, points);
  if (!(accuracy.bearingAccuracyDeg <= MOST_BEARING_DEG && accuracy.accuracyM <= 100)) {
    throw new InputError(
      "The points lie too close together, for their accuracy, to give north. Take them from opposite ends of the site.",
    );
  }
  const frame = frameAt(fit.siteMeanM);
  const { latDeg, lonDeg, altitudeAmslM } = frame.toGeo(fit.siteMeanM);
  const shiftM = subtract(fit.siteMeanM, fit.modelMeanM);
  return {
    origin: {
      ...{ latDeg: rounded(latDeg, 9), lonDeg: rounded(lonDeg, 9), altitudeAmslM: rounded(altitudeAmslM, 3) },
      positionM: fit.modelMeanM.map((valueM) => rounded(valueM, 4)) as Vec3,
      yBearingDeg: rounded(wrapDeg(frame.gridNorthDeg - fit.turnDeg), 4),
      ...(georeference && { correctsCrs: true }),
      ...accuracy,
    },
    residuals: fit.residualsM.map((residualM, at) => ({
      name: points[at]!.name,
      levelM: rounded(level(residualM), 3),
      heightM: rounded(residualM[2], 3),
    })),
    ...(georeference && {
      crsError: {
        levelM: rounded(level(shiftM), 3),
        heightM: rounded(shiftM[2], 3),
        bearingDeg: rounded(-fit.turnDeg, 4),
      },
    }),
    warnings: warningsOf(points, fit, mirrored, isAsStated),
  };
}
