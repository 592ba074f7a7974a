// A second ground station, on a link of its own. It changes modes, moves sticks and uploads missions.
import { createSocket } from "node:dgram";
import { filter, firstValueFrom, interval, mergeAll, share, startWith, timeout } from "rxjs";
import { expect, onTestFinished } from "vitest";
import { modeParameters, PROFILES } from "../../bridge/aircraft/profiles.ts";
import { encodeFrame } from "../../core/protocol/mavlink/codec.ts";
import { AUTOPILOT, BASE_MODE, COMMAND, GROUND_STATION } from "../../core/protocol/mavlink/constants.ts";
import { LAYOUT_BY_ID, LAYOUT_BY_NAME, layOut } from "../../core/protocol/mavlink/layout.ts";
import { openLink } from "../../core/protocol/mavlink/link.ts";
import { parseLinkAddress } from "../../core/protocol/mavlink/link-address.ts";
import { PORTS } from "./autopilots.js";

const TARGET = "target_system:u8 target_component:u8";
/** Messages that Onceover itself never speaks. */
const FURTHER_MESSAGES = {
  MISSION_REQUEST: [40, `${TARGET} seq:u16`],
  MISSION_CURRENT: [42, "seq:u16"],
  MISSION_REQUEST_INT: [51, `${TARGET} seq:u16`],
  MANUAL_CONTROL: [69, "target:u8 x:i16 y:i16 z:i16 r:i16 buttons:u16"],
  CURRENT_MODE: [436, "standard_mode:u8 custom_mode:u32 intended_custom_mode:u32"],
  MISSION_ITEM_INT: [
    73,
    `${TARGET} seq:u16 frame:u8 command:u16 current:u8 autocontinue:u8`,
    "param1:f32 param2:f32 param3:f32 param4:f32 x:i32 y:i32 z:f32",
  ],
};
for (const [name, definition] of Object.entries(FURTHER_MESSAGES)) {
  const layout = layOut(name, definition);
  LAYOUT_BY_NAME.set(name, layout);
  LAYOUT_BY_ID.set(layout.id, layout);
}

const ADDRESS = { system: 254, component: 190 };
/** On the wall clock. */
const PATIENCE_MS = 180_000;
const ARDUCOPTER_RADIO_PORT = 5501;
const COMMAND_FRAME = 2;

export class GroundStation {
  /** The latest of each message from the autopilot. */
  latest = {};
  texts = [];

  /** These tests arm what they find, so it must first show a parameter that only a simulator's build has. */
  static async connect(autopilot) {
    const link = await openLink(parseLinkAddress(`udp://127.0.0.1:${PORTS.groundStation}`));
    onTestFinished(() => link.close());
    const station = new GroundStation(autopilot, link);
    const param_id = autopilot.simulatorParameter;
    await station.repeat(
      () => station.send("PARAM_REQUEST_READ", { param_id, param_index: -1 }),
      ({ name, fields }) => name === "PARAM_VALUE" && fields.param_id === param_id,
    );
    for (const name of [autopilot.modeMessage, "ATTITUDE", ...autopilot.sendsOnlyIfAsked])
      await station.command(COMMAND.setMessageInterval, LAYOUT_BY_NAME.get(name).id, 1e5);
    return station;
  }

  constructor(autopilot, link) {
    Object.assign(this, { autopilot, link });
    this.frames = link.batches.pipe(
      mergeAll(),
      filter(({ system, component }) => system === 1 && component === 1),
      share(),
    );
    this.frames.subscribe(({ name, fields }) => {
      this.latest[name] = fields;
      if (name === "STATUSTEXT") this.texts.push(`${this.stampS} ${fields.text}`);
    });
  }

  /** On the autopilot's own clock. */
  get stampS() {
    return this.latest.ATTITUDE?.time_boot_ms / 1000;
  }

  get mode() {
    const number = this.latest[this.autopilot.modeMessage]?.custom_mode;
    return Object.entries(this.autopilot.modes).find(([, known]) => known === number)?.[0] ?? number?.toString(16);
  }

  get armed() {
    return (this.latest.HEARTBEAT?.base_mode & BASE_MODE.armed) !== 0;
  }

  send(name, fields) {
    this.link.write(encodeFrame(name, { target_system: 1, target_component: 1, ...fields }, ADDRESS));
  }

  /** Says something again and again, until a frame passes the test. */
  async repeat(say, isAnswer) {
    const answer = firstValueFrom(this.frames.pipe(filter(isAnswer), timeout(PATIENCE_MS)));
    const saying = interval(500).pipe(startWith(0)).subscribe(say);
    return (await answer.finally(() => saying.unsubscribe())).fields;
  }

  command(command, ...values) {
    const numbered = Object.fromEntries(values.map((value, index) => [`param${index + 1}`, value]));
    return this.repeat(
      () => this.send("COMMAND_LONG", { command, ...numbered }),
      ({ name, fields }) => name === "COMMAND_ACK" && fields.command === command && fields.result === 0,
    );
  }

  setMode(name) {
    const { vehicle, modes } = this.autopilot;
    return this.command(COMMAND.setMode, ...modeParameters(PROFILES[vehicle], modes[name]));
  }

  /** Until then PX4 does not count this station, so that the loss of the bridge is the loss of all of them. */
  sendHeartbeats() {
    this.tenTimesASecond(() => this.send("HEARTBEAT", { type: GROUND_STATION, autopilot: AUTOPILOT.none }));
  }

  /** PX4 takes a joystick. ArduCopter's simulated radio takes pulses on a port, and has its throttle low until then. */
  centreSticks() {
    if (this.autopilot.vehicle === "px4")
      return this.tenTimesASecond(() => this.send("MANUAL_CONTROL", { target: 1, z: 500 }));
    const radio = createSocket("udp4");
    onTestFinished(() => radio.close());
    // The fifth channel is the mode switch, which stays where the simulator has it.
    const pulsesUs = Uint16Array.from([1500, 1500, 1500, 1500, 1800, 1000, 1000, 1800]);
    radio.send(pulsesUs, ARDUCOPTER_RADIO_PORT, "127.0.0.1");
  }

  tenTimesASecond(act) {
    this.frames.subscribe(({ name }) => name === "ATTITUDE" && act());
  }

  async upload(items) {
    const asked = this.frames.pipe(filter(({ name }) => name.startsWith("MISSION_REQUEST")));
    let begun = false;
    const answering = asked.subscribe(({ fields: { seq } }) => {
      const { command, frame, params } = items[seq];
      const [param1, param2, param3, param4, x, y, z] = params;
      const scale = frame === COMMAND_FRAME ? 1 : 1e7;
      const place = { x: scale * x, y: scale * y, z };
      begun = true;
      this.send("MISSION_ITEM_INT", { seq, frame, command, autocontinue: 1, param1, param2, param3, param4, ...place });
    });
    const { type } = await this.repeat(
      () => begun || this.send("MISSION_COUNT", { count: items.length }),
      ({ name }) => name === "MISSION_ACK",
    );
    answering.unsubscribe();
    expect(type, `The mission was refused: ${this.texts.at(-1)}`).toBe(0);
  }
}
