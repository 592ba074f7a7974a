import { startBroker } from "../../app/mqtt/broker.ts";
import { folderWith } from "../folder.js";
import { start } from "../onceover.js";

export async function freeUrl() {
  const broker = await startBroker();
  await broker.close();
  return broker.url;
}

export async function startMosquitto(url) {
  const settings = `listener ${new URL(url).port} 127.0.0.1\nallow_anonymous true\nset_tcp_nodelay true\n`;
  const mosquitto = start("mosquitto", ["-c", folderWith({ "mosquitto.conf": settings })("mosquitto.conf")]);
  await mosquitto.says(/running/);
  return mosquitto.child;
}
