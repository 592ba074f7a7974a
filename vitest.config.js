import { dirname, join, relative, resolve } from "node:path";
import { defineConfig } from "vitest/config";
import { root } from "./scripts/stamp.js";

/**
 * Tests import the source, and get what the build made of it. That is the code users run, and Node loads it natively:
 * through vitest's module runner the hot loops are several times slower.
 */
const built = {
  name: "built",
  enforce: "pre",
  resolveId(specifier, importer) {
    if (!importer || !/^\..*\.ts$/.test(specifier)) return undefined;
    return join(root, "dist", relative(root, resolve(dirname(importer), specifier))).replace(/ts$/, "js");
  },
};

const project = (name, test) => ({
  plugins: [built],
  test: { name, server: { deps: { external: [/[\\/]dist[\\/]/] } }, ...test },
});

export default defineConfig({
  test: {
    // By default one core is left idle, which is half of a small machine.
    maxWorkers: "100%",
    projects: [
      project("unit", {
        include: ["test/**/*.test.js"],
        exclude: ["test/field/**", "test/firmware/**"],
        testTimeout: 120_000,
        hookTimeout: 120_000,
      }),
      project("field", {
        include: ["test/field/**/*.test.js"],
        testTimeout: 900_000,
        hookTimeout: 900_000,
        fileParallelism: false,
      }),
      project("firmware", {
        include: ["test/firmware/**/*.test.js"],
        globalSetup: "test/firmware/plans.js",
        testTimeout: 3_600_000,
        fileParallelism: false,
      }),
    ],
  },
});
