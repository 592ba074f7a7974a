// The script of report.html. Without WebGL the page keeps its rendered picture.
import { byId } from "./dom.ts";
import { readPageData } from "./unpack.ts";
import { Viewer } from "./viewer.ts";
import { hasWebGl } from "./viewport.ts";

async function start(): Promise<void> {
  byId("print").hidden = false;
  byId("print").addEventListener("click", () => window.print());
  if (!hasWebGl()) return;
  try {
    new Viewer(await readPageData());
  } catch (error) {
    byId("viewer").hidden = true;
    throw error;
  }
}

start();
