// Real firmware flies a whole inspection through the bridge. docs/firmware.md says how to set each one up.
import { filter, firstValueFrom, interval, mergeAll, timeout } from "rxjs";
import { expect, onTestFinished, test } from "vitest";
import { startBroker } from "../../app/mqtt/broker.ts";
import { encodeFrame } from "../../core/protocol/mavlink/codec.ts";
import { openLink } from "../../core/protocol/mavlink/link.ts";
import { parseLinkAddress } from "../../core/protocol/mavlink/link-address.ts";
import { readFlightLog } from "../../report/recorder/read-log.ts";
import { onceover, startOnceover } from "../onceover.js";
import { freeUdpUrl, planAndClear, resultOf, YARD_LIDAR, yardFolder } from "../yard.js";

const { ONCEOVER_PX4, ONCEOVER_PX4_HIL = "tcp://127.0.0.1:4560", ONCEOVER_ARDUCOPTER } = process.env;
const BOOT_S = 600;
/** Firmware in its own simulator does not say that it is simulated, so it needs all that a real aircraft does. */
const FLIGHTS = 59;

/** These tests arm what they find, so it must first show a parameter that only a simulator's build has. */
async function expectSimulator(address, parameter) {
  const link = await openLink(parseLinkAddress(address));
  const request = encodeFrame(
    "PARAM_REQUEST_READ",
    { param_id: parameter, param_index: -1, target_system: 1 },
    { system: 255, component: 190 },
  );
  const asking = interval(500).subscribe(() => link.write(request));
  const answers = link.batches.pipe(
    mergeAll(),
    filter(({ name, fields }) => name === "PARAM_VALUE" && fields.param_id === parameter),
  );
  try {
    await firstValueFrom(answers.pipe(timeout(1000 * BOOT_S)));
  } finally {
    asking.unsubscribe();
    link.close();
  }
}

async function expectInspection(path, flags) {
  const fly = ["fly", "mission.json", "--json", "--out"];
  const twin = await resultOf(onceover([...fly, "twin"], path()));
  const firmware = ["--arm", "--clock", "aircraft", "--wait", String(BOOT_S), ...flags];
  const { verdict, flown } = await resultOf(onceover([...fly, "firmware", ...firmware], path()));
  const { flight, mission } = await readFlightLog(path("firmware/flight.mcap"));
  const figures = ({ ofInspectablePct, minClearanceM, trackingRmsM, durationS }) => ({
    ofInspectablePct,
    minClearanceM,
    trackingRmsM,
    durationS,
  });
  console.table({
    twin: { ...figures(twin.flown), photos: mission.summary.photos },
    firmware: { ...figures(flown), photos: flight.shots.length },
  });
  expect(verdict).toBe("go");
  expect(flight).toMatchObject({ completed: true, collisions: [] });
  // With eight viewpoints, a tenth of a metre of error at one of them moves the coverage by a point.
  expect(Math.abs(flown.ofInspectablePct - twin.flown.ofInspectablePct)).toBeLessThan(2);
}

test("an autopilot's address is given", () => {
  expect(ONCEOVER_PX4 ?? ONCEOVER_ARDUCOPTER, "Set ONCEOVER_PX4 or ONCEOVER_ARDUCOPTER.").toBeDefined();
});

test.runIf(ONCEOVER_PX4)("PX4 flies the twin's aircraft on the LiDAR tracker", async () => {
  const path = yardFolder({ positioning: YARD_LIDAR });
  await planAndClear("yard.json", path(), FLIGHTS);
  const [broker, lidar] = [await startBroker(), await freeUdpUrl()];
  onTestFinished(() => broker.close());
  const hil = ["--hil", ONCEOVER_PX4_HIL, "--lidar-to", lidar, "--speed", "10"];
  await startOnceover(["sim", "mission.json", "--broker", broker.url, ...hil], path()).says(/waits for PX4/);
  await expectSimulator(ONCEOVER_PX4, "SIM_BAT_DRAIN");
  await expectInspection(path, [
    "--vehicle",
    "px4",
    "--link",
    ONCEOVER_PX4,
    "--broker",
    broker.url,
    "--tracker",
    lidar,
  ]);
});

test.runIf(ONCEOVER_ARDUCOPTER)("ArduCopter flies its own simulated aircraft on satellites", async () => {
  const path = yardFolder({ positioning: { kind: "rtk" }, origin: { accuracyM: 0.02, bearingAccuracyDeg: 0.05 } });
  await planAndClear("yard.json", path(), FLIGHTS);
  await expectSimulator(ONCEOVER_ARDUCOPTER, "SIM_SPEEDUP");
  const oneTrigger = ["--shutter", "up-front=trigger", "--shutter", "up-rear=trigger"];
  await expectInspection(path, [
    "--vehicle",
    "ardupilot",
    "--link",
    ONCEOVER_ARDUCOPTER,
    "--north",
    "40",
    ...oneTrigger,
  ]);
});
