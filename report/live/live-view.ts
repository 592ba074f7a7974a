import { exhaustMap, interval } from "rxjs";
import type { GradingSamples } from "../../core/coverage/grading-samples.ts";
import type { Listener } from "../../core/protocol/bus/bus.ts";
import type { Topic } from "../../core/schema/messages.ts";
import type { Mission } from "../../core/schema/mission.ts";
import { html } from "../page/html.ts";
import { pack } from "../page/pack.ts";
import { pageOf, VIEWER } from "../page/shell.ts";
import { siteOf } from "../page/site-data.ts";
import { cutawayOf, Framer } from "../picture/framing.ts";
import { LIVE_TOPICS, type PageData } from "../viewer/data.ts";
import { startViewServer } from "./server.ts";
import { Watcher } from "./watcher.ts";

export const VIEW_LISTENS_TO: Topic[] = [
  "vehicle/state",
  "vehicle/photo",
  "pilot/setpoint",
  "pilot/event",
  "twin/truth",
  "twin/photo",
  "twin/collision",
];

interface LiveViewOptions {
  name: string;
  port: number;
}

const TICK_MS = 200;
/** Grading takes at most this share of the time, so that the view never falls behind the broker. */
const GRADING_SHARE = 0.2;
const BROKER_LOST = { stage: "offline", text: "The flight's broker is not answering." };

function livePage(data: PageData): string {
  return pageOf({
    title: `${data.site.name}: live · Onceover`,
    navigation: html`<span class="eyebrow">This page only watches</span>`,
    body: html`<section id="live">
      <h1>${data.site.name}</h1>
      <p id="status" role="status" data-stage="waiting">Connecting…</p>
      ${VIEWER}
    </section>`,
    packed: pack(data),
    script: "live",
  });
}

/** Serves a page that shows whatever flight of the mission the listener hears. */
export async function startLiveView(
  grading: GradingSamples,
  mission: Mission,
  bus: Listener,
  options: LiveViewOptions,
) {
  const watcher = new Watcher(grading, mission);
  const site = siteOf(options.name, grading, mission, new Framer(grading, cutawayOf(grading.scene, mission)));
  const server = await startViewServer(livePage({ site, progress: watcher.freshProgress()! }), options.port);
  const nowS = () => performance.now() / 1000;
  let [online, gradeAtS] = [true, 0];
  const tick = async () => {
    const startS = nowS();
    const progress = startS >= gradeAtS ? watcher.freshProgress() : undefined;
    const packed = progress && pack(progress);
    if (packed) gradeAtS = startS + (nowS() - startS) / GRADING_SHARE;
    const [poses, status] = [watcher.freshPoses(), online ? watcher.status(startS) : BROKER_LOST];
    if (packed) await server.publish(LIVE_TOPICS.progress, packed, true);
    if (poses.length > 0) await server.publish(LIVE_TOPICS.poses, pack(poses), false);
    await server.publish(LIVE_TOPICS.status, pack(status), true);
  };
  const running = bus.deliveries.subscribe((delivery) => watcher.add(delivery, nowS()));
  running.add(
    bus.online.subscribe((isOnline) => {
      online = isOnline;
    }),
  );
  running.add(interval(TICK_MS).pipe(exhaustMap(tick)).subscribe());
  return {
    url: server.url,
    close(): Promise<void> {
      running.unsubscribe();
      return server.close();
    },
  };
}
