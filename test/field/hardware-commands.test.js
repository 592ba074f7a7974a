// The commands around an aircraft, as an operator uses them. It needs OpenSSL, and Python for a pair of serial ports.

import { execFileSync } from "node:child_process";
import { appendFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { filter, firstValueFrom } from "rxjs";
import { expect, onTestFinished, test, vi } from "vitest";
import { startBroker } from "../../app/mqtt/broker.ts";
import { mqttNetwork } from "../../app/mqtt/client.ts";
import { messagesOn } from "../../core/protocol/bus/bus.ts";
import { readFlightLog } from "../../report/recorder/read-log.ts";
import { onceover, start, startOnceover } from "../onceover.js";
import { freeUdpUrl, planAndClear, resultOf, yardFolder } from "../yard.js";
import { RACES_SOCKETS } from "./retry.js";

const REHEARSE = ["fly", "mission.json", "--vehicle", "px4", "--link", "twin", "--wait", "300"];
const NULL_MODEM = `
import os, pty, select, sys, tty
ends = [pty.openpty() for _ in range(2)]
for _, port in ends: tty.setraw(port)
print(*(os.ttyname(port) for _, port in ends), file=sys.stderr, flush=True)
a, b = (end for end, _ in ends)
while True:
    for end in select.select([a, b], [], [])[0]: os.write(b if end == a else a, os.read(end, 4096))
`;

async function clearedYard() {
  const path = yardFolder({ positioning: { kind: "rtk" } });
  await planAndClear("yard.json", path());
  return path;
}

async function brokerForTest() {
  const broker = await startBroker();
  onTestFinished(() => broker.close());
  return broker.url;
}

test("without --arm the checklist is all, and with it a changed mission, a changed model or no verdict is refused", async () => {
  const path = await clearedYard();
  const dry = await resultOf(onceover([...REHEARSE, "--speed", "50", "--json"], path()));
  expect(dry).toMatchObject({ armed: false, ready: true });
  expect(dry.checklist.map(({ name }) => name)).toEqual(
    expect.arrayContaining(["link", "failsafes", "battery", "home", "positioning"]),
  );

  const expectRefusal = async (reason) =>
    expect(await onceover([...REHEARSE, "--arm"], path())).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(reason),
    });
  const mission = readFileSync(path("mission.json"), "utf8");
  writeFileSync(path("mission.json"), mission.replace('"maxSpeedMps": 1,', '"maxSpeedMps": 2,'));
  await expectRefusal(/is of another mission/);
  writeFileSync(path("mission.json"), mission);
  rmSync(path("preflight.json"));
  await expectRefusal(/There is no preflight.json/);
  appendFileSync(path("yard.obj"), "v 2 0 0\nv 2 1 0\nv 2 0 3\nf -1 -2 -3\n");
  await expectRefusal(/The model has changed/);

  const silent = await onceover(
    ["fly", "mission.json", "--vehicle", "px4", "--link", await freeUdpUrl(), "--wait", "1"],
    path(),
  );
  expect(silent).toMatchObject({ status: 3, stderr: expect.stringMatching(/No autopilot was heard on udp:/) });
  expect(await onceover(["fly", "mission.json", "--arm"], path())).toMatchObject({ status: 2 });
});

test(
  "Ctrl-C in the air holds, however often it comes, and the keys bring the aircraft home",
  RACES_SOCKETS,
  async () => {
    const [path, url] = [await clearedYard(), await brokerForTest()];
    const bus = await mqttNetwork(url, "uav")(["vehicle/state"]);
    onTestFinished(() => bus.close());
    const state = (test) => firstValueFrom(messagesOn(bus, "vehicle/state").pipe(filter(test)));
    const fly = startOnceover([...REHEARSE, "--arm", "--speed", "10", "--broker", url, "--out", "flown"], path());
    await state(({ mode, positionM }) => mode === "following" && Math.hypot(positionM[0], positionM[1]) > 2);
    fly.child.kill("SIGINT");
    const { timeS } = await state(({ mode }) => mode === "holding");
    fly.child.kill("SIGINT");
    const later = await state((now) => now.timeS > timeS + 10);
    expect(later.mode).toBe("holding");
    expect(Math.hypot(...later.velocityMps)).toBeLessThan(0.15);
    fly.child.stdin.write("h\n");
    expect((await fly.ended).status).toBe(1);
    const { flight } = await readFlightLog(path("flown/flight.mcap"));
    expect(flight).toMatchObject({
      vehicle: "simulated px4",
      collisions: [],
      endReason: "the operator said to return",
    });
    expect(Math.hypot(...flight.track.at(-1).positionM)).toBeLessThan(0.4);
  },
);

test(
  "a mission flies over a serial line and a broker with TLS and passwords, and no file or message holds a password",
  RACES_SOCKETS,
  async () => {
    const path = await clearedYard();
    const password = "kept-out-of-every-log";
    const subject = ["-subj", "/CN=broker", "-addext", "subjectAltName=IP:127.0.0.1"];
    execFileSync(
      "openssl",
      ["req", "-x509", "-newkey", "rsa:2048", "-nodes", "-keyout", "key.pem", "-out", "cert.pem", ...subject],
      { cwd: path(), stdio: "ignore" },
    );
    writeFileSync(path("users.txt"), `crew command ${password}\n`);
    const broker = startOnceover(
      ["broker", "--port", "0", "--users", "users.txt", "--cert", "cert.pem", "--key", "key.pem"],
      path(),
    );
    const url = (await broker.says(/mqtts:\S+/))[0].replace("//", `//crew:${password}@`);
    const untrusted = await onceover(["fly", "mission.json", "--broker", url], path());
    expect(untrusted).toMatchObject({ status: 3, stderr: expect.stringMatching(/NODE_EXTRA_CA_CERTS/) });

    vi.stubEnv("NODE_EXTRA_CA_CERTS", path("cert.pem"));
    onTestFinished(() => vi.unstubAllEnvs());
    const [, near, far] = await start("python3", ["-c", NULL_MODEM]).says(/(\/dev\/\S+) (\/dev\/\S+)\n/);
    const shared = ["mission.json", "--vehicle", "ardupilot", "--broker", url];
    const sim = startOnceover(["sim", ...shared, "--link", `serial://${far}`, "--speed", "8"], path());
    const flags = [
      "--link",
      `serial://${near}:921600`,
      "--clock",
      "aircraft",
      "--wait",
      "300",
      "--arm",
      "--out",
      "flown",
    ];
    const flown = await onceover(["fly", ...shared, ...flags], path());
    expect(flown.status, flown.stdout + flown.stderr).toBe(0);

    const files = readdirSync(path("flown"), { recursive: true, withFileTypes: true }).filter((entry) =>
      entry.isFile(),
    );
    const texts = files.map((entry) => readFileSync(`${entry.parentPath ?? entry.path}/${entry.name}`, "latin1"));
    expect(files.length).toBeGreaterThan(4);
    expect(
      [...texts, JSON.stringify([untrusted, flown, await sim.ended])].filter((text) => text.includes(password)),
    ).toEqual([]);
  },
);
