// Compiles the TypeScript, the WebAssembly kernel and the report's viewer into dist/.
import { execFileSync } from "node:child_process";
import { chmodSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { writeGlyphs } from "./glyphs.js";
import { root, sourceStamp, stampFile } from "./stamp.js";

const require = createRequire(import.meta.url);

function runTool(packageName, command, args) {
  const manifest = require.resolve(`${packageName}/package.json`);
  const script = join(dirname(manifest), require(manifest).bin[command]);
  // Standard output is kept for results, so the tools' messages go to standard error.
  execFileSync(process.execPath, [script, ...args], { cwd: root, stdio: ["ignore", 2, 2] });
}

async function bundleViewer() {
  const { build } = await import("esbuild");
  await build({
    absWorkingDir: root,
    entryPoints: {
      "main.bundle": "report/viewer/main.ts",
      "live.bundle": "report/viewer/live.ts",
      style: "report/page/style/index.css",
    },
    outdir: "dist/report",
    loader: { ".woff2": "dataurl" },
    bundle: true,
    minify: true,
    format: "iife",
    target: "es2022",
  });
}

const stamp = sourceStamp();
rmSync(join(root, "dist"), { recursive: true, force: true });
try {
  runTool("assemblyscript", "asc", [
    "core/scene/kernel/assembly/index.ts",
    ...["--outFile", "dist/core/scene/kernel/kernel.wasm", "--enable", "simd", "--runtime", "stub"],
    ...["-O3", "--noAssert", "--use", "abort=", "--disableWarning", "112", "--disableWarning", "201"],
  ]);
  writeGlyphs();
  await bundleViewer();
  runTool("typescript", "tsc", []);
} catch {
  console.error("The build failed; the compiler's messages are above.");
  process.exit(3);
}
chmodSync(join(root, "dist/app/main.js"), 0o755);
writeFileSync(stampFile, stamp);
