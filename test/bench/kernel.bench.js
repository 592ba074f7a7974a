// The kernel against three-mesh-bvh, on the same queries from JavaScript, on one thread.
import { BufferAttribute, BufferGeometry, DoubleSide, Ray, Vector3 } from "three";
import { MeshBVH, SAH } from "three-mesh-bvh";
import { openScenario } from "../../dist/app/open-scene.js";
import { addScaled, normalise, subtract } from "../../dist/core/math/frames.js";
import { createRandom, gaussianVec } from "../../dist/core/math/random.js";
import { samplePositionM, sampleSurface, targetAreaM2 } from "../../dist/core/scene/samples.js";
import { dataFile } from "../field/data.js";
import { median, printHeader, printRow, secondsFor } from "./measure.js";

const QUERIES = 200_000;

function compare(label, ours, theirs) {
  const rounds = [1, 2, 3].map(() => [secondsFor(ours), secondsFor(theirs)]);
  const [oursS, theirsS] = [0, 1].map((side) => median(rounds.map((round) => round[side][0])));
  const rate = (timeS) => (QUERIES / timeS / 1e6).toFixed(2);
  const [[, ourHits], [, theirHits]] = rounds[0];
  printRow(label, rate(oursS), rate(theirsS), (theirsS / oursS).toFixed(1), `${ourHits} and ${theirHits}`);
}

async function measure(name, site) {
  const { scene: grounded, scenario } = await openScenario(site);
  const scene = grounded.withGround(null);
  const { triangles, originM } = scene.geometry;
  const bvh = new MeshBVH(new BufferGeometry().setAttribute("position", new BufferAttribute(triangles, 3)), {
    strategy: SAH,
  });
  // Sight lines as planning asks for them: from a stand-off away, in any direction, to just short of the surface.
  const { standoffM } = scenario.inspection;
  const samples = sampleSurface(scene, [], targetAreaM2(scene, []) / (QUERIES + 2), 1);
  const random = createRandom(1);
  const lengthM = standoffM - 0.01;
  const lines = Array.from({ length: QUERIES }, (_, sample) => {
    const direction = normalise(gaussianVec(random, 1));
    const eyeM = addScaled(samplePositionM(samples, sample), direction, -standoffM);
    const ray = new Ray(new Vector3(...subtract(eyeM, originM)), new Vector3(...direction));
    return { eyeM, direction, endM: addScaled(eyeM, direction, lengthM), ray };
  });
  const rays = Float64Array.from(lines.flatMap(({ eyeM, direction }) => [...eyeM, ...direction, 1000]));
  const distancesM = new Float32Array(QUERIES);
  const count = (test) => () => lines.reduce((sum, line) => sum + Number(test(line)), 0);
  const nearest = {};

  compare(
    `${name}, occlusion`,
    count(({ eyeM, endM }) => !scene.inSight(eyeM, endM)),
    count(({ ray }) => bvh.raycastFirst(ray, DoubleSide, 0, lengthM) !== null),
  );
  compare(
    `${name}, first hit`,
    () => {
      scene.castRays(rays, distancesM);
      return distancesM.reduce((sum, distanceM) => sum + Number(distanceM < lengthM), 0);
    },
    count(({ ray }) => bvh.raycastFirst(ray, DoubleSide, 0, 1000)?.distance < lengthM),
  );
  compare(
    `${name}, distance`,
    count(({ eyeM }) => scene.surfaceDistanceM(eyeM) < standoffM / 2),
    count(({ ray }) => bvh.closestPointToPoint(ray.origin, nearest).distance < standoffM / 2),
  );
}

export default async function run() {
  printHeader("Scene and query", "Kernel, million a second", "three-mesh-bvh", "Ratio", "Positive answers from each");
  await measure("machine-shop", "machine-shop");
  if (process.env.ONCEOVER_DATA) await measure("bridge.obj", dataFile("scenes", "bridge.obj"));
}
