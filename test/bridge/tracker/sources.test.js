import { createSocket } from "node:dgram";
import { once } from "node:events";
import fc from "fast-check";
import { bufferCount, firstValueFrom, map, timeout } from "rxjs";
import { expect, test } from "vitest";
import { CaptureReader } from "../../../bridge/tracker/pcap.ts";
import { runTracker, trackerListensTo } from "../../../bridge/tracker/run-tracker.ts";
import { broadcastsOn, datagramsAt, parseSource } from "../../../bridge/tracker/sources.ts";
import { distance } from "../../../core/math/frames.ts";
import { localNetwork, messagesOn } from "../../../core/protocol/bus/bus.ts";
import { Scanner } from "../../../sim/lidar/scanner.ts";
import { ethernetFrame, pcapOf, trackedMission, truthAt, yard } from "../../lidar.js";

function pcapngOf(datagrams) {
  const block = (type, body) => {
    const bytes = Buffer.alloc(12 + 4 * Math.ceil(body.length / 4));
    bytes.writeUInt32LE(type, 0);
    for (const at of [4, bytes.length - 4]) bytes.writeUInt32LE(bytes.length, at);
    body.copy(bytes, 8);
    return bytes;
  };
  const packets = datagrams.map(ethernetFrame).map((frame) => {
    const body = Buffer.concat([Buffer.alloc(20), frame]);
    for (const at of [12, 16]) body.writeUInt32LE(frame.length, at);
    return block(6, body);
  });
  const section = block(0x0a0d0d0a, Buffer.from("4d3c2b1a01000000ffffffffffffffff", "hex"));
  return Buffer.concat([section, block(1, Buffer.from("0100000000000400", "hex")), ...packets]);
}

test.each([
  ["pcap", pcapOf],
  ["pcapng", pcapngOf],
])("a %s gives back its datagrams, however it is cut into pieces", (_, write) => {
  fc.assert(
    fc.property(
      fc.array(fc.uint8Array({ maxLength: 60 }), { maxLength: 6 }),
      fc.integer({ min: 1, max: 200 }),
      (datagrams, size) => {
        const [file, reader, read] = [write(datagrams), new CaptureReader(), []];
        for (let at = 0; at < file.length; at += size) read.push(...reader.push(file.subarray(at, at + size)));
        expect(read.map((bytes) => [...bytes])).toEqual(datagrams.map((bytes) => [...bytes]));
      },
    ),
    { seed: 1, numRuns: 50 },
  );
});

test("a file of another kind, and a damaged capture, are refused", () => {
  expect(() => new CaptureReader().push(Buffer.from("v 0 0 0\n".repeat(9)))).toThrow(/not a pcap/);
  expect(() => new CaptureReader().push(pcapOf([new Uint8Array(9)]).fill(255, 32, 36))).toThrow(/damaged/);
});

test("a source is a UDP address, the bus or a file", () => {
  expect(parseSource("udp://localhost")).toEqual({ kind: "udp", host: "127.0.0.1", port: 2368 });
  expect(parseSource("C:\\logs\\a.pcap").kind).toBe("file");
  for (const text of ["tcp://127.0.0.1:1", "udp://", "udp://127.0.0.1:99999"])
    expect(() => parseSource(text)).toThrow(/not valid/);
});

test.each(["udp://127.0.0.1:0", "bus"])("packets from %s become fixes on the vehicle's clock", async (text) => {
  const [scene, mission, network, stop] = [
    yard(),
    trackedMission({ home: [7, 0, 2] }),
    localNetwork(),
    new AbortController(),
  ];
  const source = parseSource(text);
  const [trackerBus, bus] = [await network(trackerListensTo(source)), await network(["tracker/fix", "tracker/status"])];
  let running;
  const port = await new Promise((onListening) => {
    running = runTracker(mission, scene, trackerBus, { source, signal: stop.signal, onListening });
    if (source.kind === "bus") onListening();
  });
  const fixes = [];
  messagesOn(bus, "tracker/fix").subscribe((fix) => fixes.push(fix));
  const [scanner, socket] = [new Scanner(scene, mission, 1), createSocket("udp4")];
  const pathAt = (timeS) => [7, 0.5 * timeS, 2];
  scanner.packetsUntil(truthAt(0, pathAt(0)), 0);
  for (let tick = 1; tick <= 20; tick++) {
    const packets = scanner.packetsUntil(truthAt(tick / 10, pathAt(tick / 10)), 0);
    const answer = firstValueFrom(messagesOn(bus, "tracker/status"));
    if (source.kind === "bus") bus.publish("lidar/packets", Buffer.concat(packets));
    else
      for (const packet of packets)
        await new Promise((sent) => socket.send(packet, port, "127.0.0.1", () => setImmediate(sent)));
    await answer;
    bus.publish("vehicle/state", { timeS: 500 + tick / 10 });
  }
  stop.abort();
  socket.close();
  await running;
  expect(fixes.length).toBeGreaterThan(12);
  expect(distance(fixes.at(-1).positionM, pathAt(fixes.at(-1).timeS - 500))).toBeLessThan(0.15);
});

test("a sensor's broadcasts are listened for on its network, and only its neighbours are heard", () => {
  const eth0 = [{ address: "192.168.1.100", netmask: "255.255.252.0", cidr: "192.168.1.100/22", internal: false }];
  const { addresses, isNeighbour } = broadcastsOn("192.168.1.100", { eth0 });
  expect(addresses).toEqual(["192.168.3.255", "255.255.255.255"]);
  expect(["192.168.1.201", "192.168.4.1"].map(isNeighbour)).toEqual([true, false]);
  expect(broadcastsOn("0.0.0.0", { eth0 }).addresses).toEqual([]);
});

// Only Linux has broadcasts on its loopback network.
test.runIf(process.platform === "linux")("a broadcast arrives once, as a packet sent to the address does", async () => {
  const socket = createSocket("udp4");
  await once(socket.bind(0, "127.0.0.1"), "listening");
  socket.setBroadcast(true);
  const send = (port) =>
    socket.send("broadcast", port, "127.255.255.255", () =>
      setTimeout(() => socket.send("direct", port, "127.0.0.1"), 20),
    );
  const heard = await firstValueFrom(
    datagramsAt("127.0.0.1", 0, send).pipe(map(String), bufferCount(2), timeout(10_000)),
  );
  socket.close();
  expect(heard.sort()).toEqual(["broadcast", "direct"]);
});
