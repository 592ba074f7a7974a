import { expect, test } from "vitest";
import { distance, rounded } from "../../../core/math/frames.ts";
import { shotsOf } from "../../../core/schema/tour.ts";
import { readTour } from "../../../formats/tours/read-tour.ts";
import { scenarioOf } from "../../missions.js";
import { latLonOf, ORIGIN } from "../../photos.js";

const read = (text) => readTour(Buffer.from(text), { scenario: scenarioOf({ origin: ORIGIN }) });
const aimsOf = (tour) => shotsOf(tour).map(({ yawDeg, pitchDeg }) => [rounded(yawDeg, 0), rounded(pitchDeg, 0)]);

const litchi = (...rows) =>
  read(
    [
      "latitude,longitude,altitude(m),heading(deg),curvesize(m),gimbalmode,gimbalpitchangle,actiontype1,photo_distinterval",
      ...rows.map(([pointM, ...cells]) => [...latLonOf(pointM), 4, ...cells].join()),
    ].join("\n"),
  );

function wpml(...points) {
  const marks = points.map(
    ([pointM, inside]) =>
      `<Placemark><Point><coordinates>${latLonOf(pointM).reverse()}</coordinates></Point><executeHeight>4</executeHeight>${inside}</Placemark>`,
  );
  return read(
    `<kml><Document><Folder><executeHeightMode>relativeToStartPoint</executeHeightMode>${marks.join("")}</Folder></Document></kml>`,
  );
}
const tags = (tree) =>
  Object.entries(tree)
    .map(([name, inner]) => `<${name}>${typeof inner === "object" ? tags(inner) : inner}</${name}>`)
    .join("");
const heading = (waypointHeadingAngle, waypointHeadingPathMode = "followBadArc") =>
  tags({
    waypointHeadingParam: { waypointHeadingMode: "smoothTransition", waypointHeadingAngle, waypointHeadingPathMode },
  });
const group = (actionTriggerType, actionActuatorFunc, actionActuatorFuncParam = "") =>
  tags({
    actionGroup: {
      actionGroupEndIndex: 1,
      actionTrigger: { actionTriggerType, actionTriggerParam: 9.99 },
      action: { actionActuatorFunc, actionActuatorFuncParam },
    },
  });

test("photos along a Litchi leg share its turn and its tilt", () => {
  expect(aimsOf(litchi([[0, 0], 0, 0, 2, 0, -1, 9.99], [[20, 0], 60, 0, 2, -40, -1, 9.99]))).toEqual([
    [60, -20],
    [30, -40],
  ]);
});

test.each([
  ["followBadArc", 60],
  ["counterClockwise", -120],
])("photos along a DJI leg that turns %s share its turn and its tilt", (way, halfwayDeg) => {
  const actions =
    group("betweenAdjacentPoints", "gimbalEvenlyRotate", { gimbalPitchRotateAngle: -40 }) +
    group("multipleDistance", "takePhoto");
  expect(aimsOf(wpml([[0, 0], heading(0, way) + actions], [[20, 0], heading(60)]))).toEqual([
    [halfwayDeg, -20],
    [30, -40],
  ]);
});

test("a Litchi curve cuts its corner, and skips the waypoints' photos", () => {
  const tour = litchi([[-20, 0], 0, 0.2, 2, 0, 1, -1], [[0, 0], 0, 8, 2, 0, 1, -1], [[0, 20], 0, 0.2, 2, 0, 1, -1]);
  const nearestM = (pointM) => Math.min(...tour.routes[0].map(({ positionM }) => distance(positionM, [...pointM, 4])));
  expect(
    [
      [-8, 0],
      [-2, 2],
      [0, 8],
    ].map((pointM) => rounded(nearestM(pointM), 2)),
  ).toEqual([0, 0, 0]);
  expect(nearestM([0, 0])).toBeCloseTo(Math.hypot(2, 2), 2);
  expect([shotsOf(tour), tour.unchecked]).toEqual([[], []]);
});

test.each([
  ["toPointAndStopWithDiscontinuityCurvature", 0, 0, true],
  ["toPointAndPassWithContinuityCurvature", 0.2, 1, true],
  ["toPointAndPassWithContinuityCurvature", 0.2, 0, false],
  ["toPointAndStopWithContinuityCurvature", 0, 0, false],
  ["coordinateTurn", 5, 1, false],
])(
  "the path of a DJI turn %s of %f m, with straight lines %i, is known: %s",
  (waypointTurnMode, turnM, useStraightLine, isKnown) => {
    const turn = tags({ waypointTurnParam: { waypointTurnMode, waypointTurnDampingDist: turnM }, useStraightLine });
    expect(wpml([[-20, 0], ""], [[0, 0], turn], [[0, 20], ""]).unchecked.length === 0).toBe(isKnown);
  },
);
