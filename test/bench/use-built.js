// As under vitest, a test helper that imports the source gets what the build made of it.
import { register } from "node:module";

register("./resolve-built.js", import.meta.url);
