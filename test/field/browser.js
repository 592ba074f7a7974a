import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { PNG } from "pngjs";

export const [WIDE, PHONE] = [
  { width: 1280, height: 900 },
  { width: 375, height: 740 },
];

/** Throws where there is no Chromium, so that a field test never skips. */
export function launchChromium(args = ["--enable-unsafe-swiftshader"]) {
  const executablePath = process.env.PATH.split(delimiter)
    .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)))
    .find((path) => existsSync(path));
  if (!executablePath) throw new Error("Install Chromium, so that it is on the PATH.");
  return chromium.launch({ executablePath, args });
}

/** Opens a page. `faults` gathers its errors, and whatever it asks of anyone but its own server. */
export async function openPage(browser, url, viewport = WIDE) {
  const page = await browser.newPage({ viewport, reducedMotion: "reduce" });
  page.setDefaultTimeout(120_000);
  const faults = [];
  const isOwn = (address) => address === url || address === url.replace("http", "ws") || /^(data|blob):/.test(address);
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => isOwn(request.url()) || faults.push(`requested ${request.url()}`));
  page.on("websocket", (socket) => isOwn(socket.url()) || faults.push(`connected to ${socket.url()}`));
  await page.goto(url);
  return { page, faults };
}

/** The scale is filled in by the first frame. */
export const viewerDrawn = (page) => page.waitForSelector("#scale:not(:empty)");

/** The 3D view's pixels, once any frame that is due has been drawn. */
export async function canvasImage(page) {
  const address = await page.evaluate(async () => {
    await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
    return document.getElementById("canvas").toDataURL();
  });
  return PNG.sync.read(Buffer.from(address.split(",")[1], "base64"));
}

/** The indices of the pixels in the colour of covered surface, whatever their shade. */
export function coveredPixels({ data }) {
  const pixels = [];
  for (let at = 0; at < data.length; at += 4)
    if (data[at + 2] > data[at] + 55 && data[at + 1] > data[at] + 30) pixels.push(at / 4);
  return pixels;
}

export function changedPixels(before, after) {
  let changed = 0;
  for (let at = 0; at < before.data.length; at += 4)
    changed += before.data.readUInt32LE(at) !== after.data.readUInt32LE(at);
  return changed;
}

/** Each figure that the page states beside the number in report.json, with durations in seconds. */
export async function statedFigures(page, report) {
  const stated = await page.$$eval("b[data-figure]", (all) =>
    all.map((each) => [each.dataset.figure, each.textContent]),
  );
  return stated.map(([path, text]) => {
    const terms = [...text.replaceAll(",", "").matchAll(/(\d+(?:\.(\d+))?) ?(h|min|km)?/g)];
    const unitOf = (term) => ({ h: 3600, min: 60, km: 1000 })[term[3]] ?? 1;
    const shown = terms.reduce((sum, term) => sum + term[1] * unitOf(term), 0);
    const lastDigit = unitOf(terms.at(-1)) * 10 ** -(terms.at(-1)[2]?.length ?? 0);
    const actual = path.split(".").reduce((value, key) => value[key], report);
    return { path, text, actual, agrees: Math.abs(shown - actual) <= 0.501 * lastDigit };
  });
}
